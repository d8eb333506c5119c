//! From a path to a file, with no manifest: the path itself, other extensions, or the `index` of a folder.

use std::path::{Path, PathBuf};

use super::answer::Departure;
use super::context::Context;
use super::conventions::extensions::Rule;
use super::conventions::fallbacks;
use super::conventions::habits::{self, Named};
use super::record::{File, Record};
use crate::error::Result;
use crate::files::{paths, system};

const NODE_EXTENSIONS: [&str; 3] = [".js", ".json", ".node"];

#[derive(Debug, Clone, Copy)]
pub struct Probe {
    pub named: Named,
    /// Whether Node itself adds extensions and `index` here.
    pub node_fills_in: bool,
    /// Whether a folder's package.json is read for its entry.
    pub reads_manifests: bool,
    pub only_folder: bool,
}

impl Probe {
    pub fn exact(named: Named) -> Self {
        Self { named, node_fills_in: false, reads_manifests: true, only_folder: false }
    }

    pub fn required(specifier: &str, named: Named) -> Self {
        let only_folder = matches!(specifier.rsplit('/').next(), Some("" | "." | ".."));
        Self { node_fills_in: true, only_folder, ..Self::exact(named) }
    }

    pub fn main() -> Self {
        Self { node_fills_in: true, ..Self::exact(Named::ByPackage) }
    }

    pub fn source() -> Self {
        Self { node_fills_in: true, reads_manifests: false, ..Self::exact(Named::AsSource) }
    }

    /// `LOAD_AS_FILE`
    pub fn file(self, context: &Context, record: &mut Record, path: &Path) -> Result<Option<File>> {
        let mut search = Search { context, record, probe: self, rule: Rule::at(context, paths::folder_of(path))? };
        Ok(if self.only_folder { None } else { search.as_named(path)?.or_else(|| search.with_extension(path)) })
    }

    /// `LOAD_INDEX`
    pub fn index(self, context: &Context, record: &mut Record, folder: &Path) -> Result<Option<File>> {
        let mut search = Search { context, record, probe: self, rule: Rule::at(context, folder)? };
        Ok(search.with_extension(&folder.join("index")))
    }
}

/// The file or the `index` at a path that a convention gives as source.
pub fn find_source(context: &Context, record: &mut Record, path: &Path) -> Result<Option<File>> {
    match Probe::source().file(context, record, path)? {
        None if system::is_folder(path) => Probe::source().index(context, record, path),
        found => Ok(found),
    }
}

/// The search in one folder.
struct Search<'a, 'r> {
    context: &'a Context<'a>,
    record: &'a mut Record<'r>,
    probe: Probe,
    rule: Rule,
}

impl Search<'_, '_> {
    /// The path itself, or the same with another extension in place of its own.
    fn as_named(&mut self, path: &Path) -> Result<Option<File>> {
        if let Some(candidates) = self.rule.replacements(path) {
            return self.first_replacement(path, &candidates);
        }
        if habits::swaps(path).next().is_some() && habits::typescript_wins(self.context, path, self.probe.named) {
            // A TypeScript file that imports its own `.js` name means a file that was written by hand.
            let importer = self.context.importer_file();
            let mut sources =
                habits::swapped(path).filter(|file| paths::is_typescript(file) && Some(&**file) != importer);
            if let Some(file) = sources.find_map(|source| self.record.try_file(&source)) {
                return Ok(Some(self.by_habit(file, || path.to_owned())));
            }
        }
        Ok(match self.record.try_file(path) {
            Some(file) if habits::come_first(self.context, self.probe.named) => {
                Some(fallbacks::source_beside_stub(self.record, file, habits::swapped(path)))
            }
            found => found.or_else(|| self.swap_by_habit(path)),
        })
    }

    fn first_replacement(&mut self, path: &Path, candidates: &[PathBuf]) -> Result<Option<File>> {
        self.rule.note(self.record.trace);
        let mut candidates = candidates.iter();
        let found = candidates.find_map(|candidate| self.record.try_file(candidate));
        let found = found.map(|file| fallbacks::source_beside_stub(self.record, file, candidates.cloned()));
        match &found {
            Some(file) if file.path.as_os_str() == path.as_os_str() => {}
            Some(_) => self.record.depart(Departure::Setting),
            // The setting leaves the file itself out, so Node must not be asked to find it.
            None if system::is_file(path) => {
                self.record.missing.get_or_insert_with(|| path.to_owned());
                return Err(self.record.refuse(self.context.file_not_found(path, false)));
            }
            None => {}
        }
        Ok(found)
    }

    fn swap_by_habit(&mut self, path: &Path) -> Option<File> {
        habits::swaps(path).next().filter(|_| habits::apply(self.context, path, self.probe.named))?;
        let file = habits::swapped(path).find_map(|other| self.record.try_file(&other))?;
        self.record.depart(Departure::Habit);
        Some(file)
    }

    fn with_extension(&mut self, stem: &Path) -> Option<File> {
        if self.rule.list().is_some() {
            self.add_listed(stem).or_else(|| self.add_as_node(stem))
        } else if habits::come_first(self.context, self.probe.named) {
            self.add_by_habit(stem).or_else(|| self.add_as_node(stem))
        } else {
            self.add_typescript(stem).or_else(|| self.add_as_node(stem)).or_else(|| self.add_by_habit(stem))
        }
    }

    fn add_typescript(&mut self, stem: &Path) -> Option<File> {
        if paths::is_script(stem) || !habits::typescript_wins(self.context, stem, self.probe.named) {
            return None;
        }
        let file = [".ts", ".tsx"].iter().find_map(|extension| self.try_filled_in(stem, extension))?;
        Some(self.by_habit(file, || paths::append(stem, ".js")))
    }

    /// A bundler's own habits may take the old `output`, so it has to be told that ours decide. Only those who ask for
    /// a trace need to know, which spares a running program the look.
    fn by_habit(&mut self, file: File, output: impl FnOnce() -> PathBuf) -> File {
        self.record.depart(Departure::Habit);
        let output = (self.record.trace.is_on() && paths::is_typescript(&file.path)).then(output);
        if let Some(output) = output.filter(|output| system::is_file(output)) {
            self.record.trace.note(|| format!("It wins over {}, which may be its old output", output.display()));
            self.record.depart(Departure::Setting);
        }
        file
    }

    fn add_listed(&mut self, stem: &Path) -> Option<File> {
        let rule = self.rule.clone();
        rule.note(self.record.trace);
        let file = rule.list()?.iter().find_map(|extension| self.try_filled_in(stem, extension))?;
        self.record.depart(Departure::Setting);
        Some(file)
    }

    fn add_as_node(&mut self, stem: &Path) -> Option<File> {
        match self.context.request.require_extensions {
            _ if !self.probe.node_fills_in => None,
            Some(extensions) => extensions.iter().find_map(|extension| self.try_filled_in(stem, extension)),
            None => NODE_EXTENSIONS.iter().find_map(|extension| self.try_filled_in(stem, extension)),
        }
    }

    fn add_by_habit(&mut self, stem: &Path) -> Option<File> {
        let extensions = habits::extensions(self.context, stem, self.probe.named);
        let file = extensions.iter().find_map(|extension| self.try_filled_in(stem, extension))?;
        Some(self.by_habit(file, || paths::append(stem, ".js")))
    }

    /// Tries `stem` with `extension`. The path that results obeys `extensions` as a written one would.
    fn try_filled_in(&mut self, stem: &Path, extension: &str) -> Option<File> {
        let platforms = self.context.request.platforms.iter().map(String::as_str);
        platforms.chain([""]).find_map(|platform| {
            let path = paths::append(stem, &[platform, extension].concat());
            match self.rule.replacements(&path).filter(|_| self.rule.list().is_none()) {
                Some(candidates) => self.first_replacement(&path, &candidates).ok().flatten(),
                None => self.record.try_file(&path),
            }
        })
    }
}
