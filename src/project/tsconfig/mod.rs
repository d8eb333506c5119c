//! Finds the tsconfig that governs a file. `oxc_resolver` follows `extends` and works out `paths`.

mod reader;

pub use reader::lookup_options;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value};

use super::settings::Settings;
use super::{Projects, source_dependencies};
use crate::error::Result;
use crate::files::cache::FileCache;
use crate::files::{glob, paths, system};

#[derive(Debug)]
pub struct Tsconfig {
    pub file: PathBuf,
    /// The merged `compilerOptions`. `oxc_resolver` keeps only some of those that change what `tsc` emits.
    pub options: Map<String, Value>,
    /// The files that it extends, each before those that it overrides.
    pub bases: Vec<PathBuf>,
    /// Followed only as far as needed, where `oxc_resolver` would read every project that is referred to.
    references: Vec<String>,
    merged: Arc<oxc_resolver::TsConfig>,
}

impl Tsconfig {
    pub fn flag(&self, name: &str) -> Option<bool> {
        self.options.get(name)?.as_bool()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.options.get(name)?.as_str()
    }

    /// Where `paths`, or else `baseUrl`, sends a bare specifier.
    pub fn candidates(&self, specifier: &str) -> Vec<PathBuf> {
        self.merged.resolve_path_alias_or_base_url(specifier)
    }

    /// Its own file, and then its bases.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        std::iter::once(&self.file).chain(&self.bases).cloned()
    }

    pub fn out_dir(&self) -> Option<&Path> {
        self.merged.compiler_options.out_dir.as_deref()
    }

    pub fn references(&self) -> impl Iterator<Item = PathBuf> {
        let listed = self.references.iter().map(|reference| paths::join(paths::folder_of(&self.file), reference));
        listed.map(|path| if system::is_folder(&path) { path.join("tsconfig.json") } else { path })
    }

    pub fn includes(&self, file: &Path) -> bool {
        let config = &self.merged;
        if config.files.iter().flatten().any(|listed| listed == file) {
            return true;
        }
        let matches = |pattern: &PathBuf| {
            let (pattern, file) = (paths::with_slashes(pattern), paths::with_slashes(file));
            glob::is_match(&pattern, &file) || glob::is_match(&format!("{}/**", pattern.trim_end_matches('/')), &file)
        };
        let included = match &config.include {
            Some(patterns) => patterns.iter().any(matches),
            None => config.files.is_none() && file.starts_with(paths::folder_of(&self.file)),
        };
        included && !config.exclude.iter().flatten().any(matches)
    }
}

#[derive(Default)]
pub struct Tsconfigs(FileCache<Option<Result<Arc<Tsconfig>>>>);

impl Tsconfigs {
    pub(super) fn files(&self) -> Vec<PathBuf> {
        self.0.inputs()
    }
}

impl Projects {
    pub fn tsconfig_at(&self, file: &Path) -> Result<Option<Arc<Tsconfig>>> {
        let read = |inputs: &mut _| reader::read(file, inputs).map(|read| read.map(Arc::new));
        self.tsconfigs.0.get(self.disk.generation(), file, read).transpose()
    }

    /// The nearest tsconfig that includes `file`, itself or through `references`, as an editor finds it.
    /// A file that none includes, such as an excluded test, gets the nearest.
    pub fn tsconfig_for(&self, file: &Path, settings: &Settings) -> Result<Option<Arc<Tsconfig>>> {
        let file = self.disk.in_real_folder(&system::without_virtual_folder(file).unwrap_or_else(|| file.to_owned()));
        let folder = paths::folder_of(&file);
        if !paths::in_node_modules(folder) {
            return self.governing(&file);
        }
        // A published tsconfig often extends one that was never published.
        let own = self.governing(&file).unwrap_or_else(|_| reader::read_alone(folder).map(Arc::new));
        match source_dependencies::consumer_of(self, folder, settings) {
            // A solution file hands its options out by folder, and a package's code is most often under `src`.
            Some(consumer) if own.is_none() => self.governing(&consumer.join("src").join("index.ts")),
            _ => Ok(own),
        }
    }

    fn governing(&self, file: &Path) -> Result<Option<Arc<Tsconfig>>> {
        let mut nearest = None;
        for folder in paths::within_package(paths::folder_of(file)) {
            let config = match self.tsconfig_at(&folder.join("tsconfig.json")) {
                Ok(Some(config)) => config,
                Err(error) if nearest.is_none() => return Err(error),
                _ => continue,
            };
            if let Some(including) = self.including(&config, file, &mut Vec::new()) {
                return Ok(Some(including));
            }
            nearest.get_or_insert(config);
        }
        Ok(nearest)
    }

    /// A referenced project comes first, since `tsc --build` compiles a file with the project that is referred to.
    fn including(&self, config: &Arc<Tsconfig>, file: &Path, seen: &mut Vec<PathBuf>) -> Option<Arc<Tsconfig>> {
        let includes = config.includes(file);
        seen.push(config.file.clone());
        for reference in config.references() {
            // A project in another folder need not be read when this one has the file.
            if seen.contains(&reference) || (includes && !file.starts_with(paths::folder_of(&reference))) {
                continue;
            }
            let referenced = self.tsconfig_at(&reference).ok().flatten();
            if let Some(found) = referenced.and_then(|referenced| self.including(&referenced, file, seen)) {
                return Some(found);
            }
        }
        includes.then(|| Arc::clone(config))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::settings::Mode;
    use crate::testing::Tree;

    fn governing(tree: &Tree, file: &str) -> Result<Arc<Tsconfig>> {
        Projects::new(None, Mode::default()).tsconfig_for(&tree.path(file), &Settings::default()).map(Option::unwrap)
    }

    #[test]
    fn a_later_base_wins_and_the_file_itself_wins_over_both() {
        let tree = Tree::new(&[
            ("tsconfig.json", r#"{"extends":["./a","./b.json"],"compilerOptions":{"jsx":"react"}}"#),
            ("a.json", r#"{"extends":"./base.json","compilerOptions":{"esModuleInterop":false,"alwaysStrict":true}}"#),
            ("b.json", r#"{"extends":"./base.json","compilerOptions":{"esModuleInterop":true,"jsx":"preserve"}}"#),
            ("base.json", r#"{"compilerOptions":{"isolatedModules":true}}"#),
        ]);
        let config = governing(&tree, "main.ts").unwrap();
        assert_eq!(config.text("jsx"), Some("react"));
        assert_eq!(
            ["esModuleInterop", "alwaysStrict", "isolatedModules"].map(|name| config.flag(name)),
            [Some(true); 3]
        );
    }

    #[test]
    fn references_are_followed_and_may_form_a_cycle() {
        let tree = Tree::new(&[
            ("[id]/tsconfig.json", r#"{"files":[],"references":[{"path":"./web.json"},{"path":"./gone"}]}"#),
            ("[id]/web.json", r#"{"include":["web"],"exclude":["**/*.test.ts"],"references":[{"path":"."}]}"#),
        ]);
        assert_eq!(governing(&tree, "[id]/web/a/b.ts").unwrap().file, tree.path("[id]/web.json"));
        assert_eq!(governing(&tree, "[id]/web/b.test.ts").unwrap().file, tree.path("[id]/tsconfig.json"));
    }

    #[test]
    fn an_extends_cycle_is_an_error() {
        let tree = Tree::new(&[
            ("tsconfig.json", r#"{"extends":"./a.json"}"#),
            ("a.json", r#"{"extends":"./tsconfig.json"}"#),
        ]);
        assert!(governing(&tree, "main.ts").unwrap_err().message.contains("circular"));
    }
}
