//! From a path to a file: the path itself, other extensions, or the `index` of a folder.

use std::path::Path;

use super::Departure;
use super::conventions::{extensions::Rule, habits};
use super::walk::{File, Walk};
use crate::error::Result;
use crate::files::paths;
use crate::files::system::{self, Kind};

const NODE_EXTENSIONS: [&str; 3] = [".js", ".json", ".node"];

/// Who wrote the path, which decides when TypeScript's habits apply to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Named {
    /// A relative or absolute specifier.
    ByImporter,
    /// A subpath or an entry field. Node's way goes first, so that JavaScript and TypeScript importers agree.
    ByPackage,
    /// A target of an installed package's `exports` or `imports`, which means exactly what it says.
    ByInstalledTarget,
    /// A convention that points at source, where habits always apply.
    AsSource,
}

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
}

impl Walk<'_> {
    pub fn find(&mut self, path: &Path, probe: Probe) -> Result<Option<File>> {
        if probe.named == Named::AsSource {
            return self.find_unaliased(path, probe);
        }
        self.through_source_aliases(path, probe)
    }

    pub fn find_unaliased(&mut self, path: &Path, probe: Probe) -> Result<Option<File>> {
        let rule = self.extension_rule(paths::folder_of(path))?;
        if !probe.only_folder {
            if let Some(file) = self.find_as_named(path, probe, &rule)? {
                return Ok(Some(file));
            }
            if let Some(file) = self.find_with_extension(path, probe, &rule) {
                return Ok(Some(file));
            }
        }
        if !system::is_folder(path) {
            return Ok(None);
        }
        if probe.node_fills_in {
            return if probe.reads_manifests {
                self.load_main(path, probe, false)
            } else {
                self.find_index(path, probe)
            };
        }
        let has_list = self.extension_rule(path)?.list().is_some();
        if !has_list && !self.has_habits(&path.join("index"), probe) {
            return Ok(None);
        }
        let has_entry =
            probe.reads_manifests && self.disk.manifest(path).is_some_and(|manifest| !manifest.only_sets_type());
        let found = if has_entry { self.load_main(path, Probe::main(), true)? } else { self.find_index(path, probe)? };
        Ok(found.inspect(|_| self.depart(if has_list { Departure::Setting } else { Departure::Habit })))
    }

    /// The path itself, or the same with another extension in place of its own.
    fn find_as_named(&mut self, path: &Path, probe: Probe, rule: &Rule) -> Result<Option<File>> {
        if let Some(candidates) = rule.replacements(path) {
            return self.first_replacement(path, rule, &candidates);
        }
        Ok(match self.try_file(path) {
            Some(file) if self.habits_come_first(probe) => {
                let swapped = habits::swaps(path).map(|(old, new)| paths::replace_end(path, old, new));
                Some(self.source_beside_stub(file, swapped))
            }
            found => found.or_else(|| self.swap_extension_by_habit(path, probe)),
        })
    }

    pub fn find_index(&mut self, folder: &Path, probe: Probe) -> Result<Option<File>> {
        let rule = self.extension_rule(folder)?;
        Ok(self.find_with_extension(&folder.join("index"), probe, &rule))
    }

    fn find_with_extension(&mut self, stem: &Path, probe: Probe, rule: &Rule) -> Option<File> {
        if let Some(list) = rule.list() {
            return self.first_appended(stem, rule, list).or_else(|| self.add_node_extension(stem, probe, rule));
        }
        if self.habits_come_first(probe) {
            self.add_extension_by_habit(stem, probe, rule).or_else(|| self.add_node_extension(stem, probe, rule))
        } else {
            self.add_node_extension(stem, probe, rule).or_else(|| self.add_extension_by_habit(stem, probe, rule))
        }
    }

    fn add_node_extension(&mut self, stem: &Path, probe: Probe, rule: &Rule) -> Option<File> {
        if !probe.node_fills_in {
            return None;
        }
        let extensions: Vec<&str> = match self.request.require_extensions {
            Some(extensions) => extensions.iter().map(String::as_str).collect(),
            None => NODE_EXTENSIONS.to_vec(),
        };
        extensions.into_iter().find_map(|extension| self.try_filled_in(stem, extension, rule))
    }

    /// Tries `stem` with `extension`. The path that results obeys `extensions` as a written one would.
    pub fn try_filled_in(&mut self, stem: &Path, extension: &str, rule: &Rule) -> Option<File> {
        let platforms = self.request.platforms.iter().map(String::as_str);
        platforms.chain([""]).find_map(|platform| {
            let path = paths::append(stem, &[platform, extension].concat());
            match rule.replacements(&path).filter(|_| rule.list().is_none()) {
                Some(candidates) => self.first_replacement(&path, rule, &candidates).ok().flatten(),
                None => self.try_file(&path),
            }
        })
    }

    pub fn try_file(&mut self, path: &Path) -> Option<File> {
        let entry = system::entry(path).filter(|entry| entry.kind == Kind::File);
        self.trace.tried(path, entry.is_some());
        entry.map(|entry| File { path: path.to_owned(), is_link: entry.is_link, suffix: String::new() })
    }
}
