//! `--include` and `--exclude`: files, folders or globs, from the working folder.

use std::path::{Path, PathBuf};

use crate::files::{Disk, paths};

struct Pattern {
    /// The real path of the part that has no wildcard.
    base: PathBuf,
    glob: Option<String>,
    /// It began with `!`.
    is_negated: bool,
}

impl Pattern {
    fn new(folder: &Path, text: &str) -> Self {
        let is_name = |text: &str| folder.join(text).exists();
        let negated = text.strip_prefix('!').filter(|_| !is_name(text));
        let text = paths::with_slashes(Path::new(negated.unwrap_or(text)));
        // `[id]` may well be the name of a folder.
        let starts = [0].into_iter().chain(text.match_indices('/').map(|(at, _)| at + 1));
        let glob_start = starts.into_iter().find(|&start| {
            let name = text[start..].split('/').next().unwrap_or_default();
            name.contains(['*', '?', '[', '{']) && !is_name(&text[..start + name.len()])
        });
        let (base, glob) = text.split_at(glob_start.unwrap_or(text.len()));
        Self {
            base: Disk::default().real_path(&paths::join(folder, base)),
            glob: glob_start.map(|_| glob.trim_end_matches('/').to_owned()),
            is_negated: negated.is_some(),
        }
    }

    /// A folder that matches covers all that it holds.
    fn covers(&self, path: &Path) -> bool {
        let Some(glob) = &self.glob else { return path.starts_with(&self.base) };
        // Other workspace packages lie outside the working folder, and `**/generated` means theirs too.
        let base = self
            .base
            .ancestors()
            .find(|up| path.starts_with(up))
            .filter(|up| *up == self.base || glob.starts_with("**"));
        let below = base.and_then(|base| path.strip_prefix(base).ok());
        below.is_some_and(|below| {
            below
                .ancestors()
                .any(|part| part != Path::new("") && fast_glob::glob_match(glob, paths::with_slashes(part)))
        })
    }

    /// Hidden and installed files are looked for only by name.
    fn may_enter(&self, entry: &walkdir::DirEntry) -> bool {
        let (name, glob) = (entry.file_name().to_string_lossy(), self.glob.as_deref().unwrap_or_default());
        let names_hidden = || {
            glob.split(['/', '{', ','])
                .any(|part| part.starts_with('.') && fast_glob::glob_match(part.trim_end_matches('}'), &*name))
        };
        let is_too_deep =
            || !glob.contains("**") && entry.depth() >= glob.split('/').count() && !self.covers(entry.path());
        entry.depth() == 0
            || ((name != "node_modules" || glob.contains("node_modules"))
                && (!name.starts_with('.') || names_hidden())
                && !is_too_deep())
    }
}

pub struct Patterns {
    included: Vec<Pattern>,
    excluded: Vec<Pattern>,
}

/// What `--include` comes to on the disk now.
#[derive(Default)]
pub struct Included {
    /// With the named paths that are not there yet.
    pub files: Vec<PathBuf>,
    /// Where more could appear.
    pub folders: Vec<PathBuf>,
}

impl Patterns {
    pub fn new(folder: &Path, included: &[String], excluded: &[String]) -> Self {
        let parse = |texts: &[String]| texts.iter().map(|text| Pattern::new(folder, text)).collect();
        Self { included: parse(included), excluded: parse(excluded) }
    }

    pub fn excludes(&self, path: &Path) -> bool {
        last_word(&self.excluded, path)
    }

    pub fn includes(&self, path: &Path) -> bool {
        last_word(&self.included, path) && !self.excludes(path)
    }

    pub fn find_included(&self) -> Included {
        let mut found = Included::default();
        for pattern in self.included.iter().filter(|pattern| !pattern.is_negated) {
            if !pattern.base.exists() {
                found.files.push(pattern.base.clone());
            }
            let entries = walkdir::WalkDir::new(&pattern.base).into_iter();
            for entry in
                entries.filter_entry(|entry| pattern.may_enter(entry) && !self.excludes(entry.path())).flatten()
            {
                if entry.file_type().is_dir() {
                    found.folders.push(entry.into_path());
                } else if self.includes(entry.path()) {
                    found.files.push(entry.into_path());
                }
            }
        }
        found
    }
}

fn last_word(patterns: &[Pattern], path: &Path) -> bool {
    patterns.iter().rfind(|pattern| pattern.covers(path)).is_some_and(|pattern| !pattern.is_negated)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Tree;

    #[test]
    fn includes_find_files_folders_and_globs() {
        let files = [".env", "a.sql", "db/b.sql", "db/c.txt", "[id]/d.txt", ".git/e.sql", "node_modules/f.sql"];
        let tree = Tree::new(&files.map(|name| (name, "")));
        let find = |texts: &[&str]| {
            let texts: Vec<String> = texts.iter().map(|&text| text.to_owned()).collect();
            let found = Patterns::new(tree.root(), &texts, &[]).find_included().files;
            let mut names: Vec<String> = found.iter().map(|file| paths::relative(tree.root(), file)).collect();
            names.sort();
            names.join(" ")
        };
        assert_eq!(find(&["**/*.sql"]), "a.sql db/b.sql");
        assert_eq!(find(&["./db/", "!**/*.txt"]), "db/b.sql");
        assert_eq!(find(&["*.{sql,txt}", ".en*"]), ".env a.sql");
        assert_eq!(find(&["[id]/*", "later.txt"]), "[id]/d.txt later.txt");
    }

    #[test]
    fn a_leading_double_star_excludes_in_other_packages_too() {
        let tree = Tree::new(&[("app/main.ts", "")]);
        let patterns = Patterns::new(&tree.path("app"), &[], &["**/generated".to_owned(), "data/*".to_owned()]);
        let names = ["lib/generated/a.ts", "app/data/deep/a.json", "lib/data/a.json", "app/main.ts"];
        assert_eq!(names.map(|name| patterns.excludes(&tree.path(name))), [true, true, false, false]);
    }
}
