//! Answers what `tsc` knows from seeing the whole program: is this name a type, a constant, a class?
//!
//! Other files are parsed only when a question comes up, and only as far as the answer leads.

pub(super) mod builder;
pub(super) mod constants;
pub(super) mod describe;
pub mod findings;
pub(super) mod kinds;
pub(super) mod lookup;
pub(super) mod modules;
pub(super) mod outline;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::paths;
use lookup::Lookup;
use modules::{Modules, Place};
use outline::Meaning;

/// The names that a module has at run time.
#[derive(Debug, Default)]
pub struct Exports {
    pub names: Vec<String>,
    /// CommonJS files and builtins behind `export *`, whose names only Node can tell.
    pub opaque: Vec<String>,
    /// `export =`, or no module syntax at all: `module.exports` is whatever the code makes it.
    pub is_commonjs_style: bool,
    /// Every file that the answer came from.
    pub files: Vec<PathBuf>,
}

/// What the loader and the commands ask about a file without compiling it.
pub struct OtherFiles<'c>(pub(super) Modules<'c>);

fn is_commonjs_style(file: &Place) -> bool {
    file.entity().assigned.is_some() || !file.outline.survey.has_module_syntax
}

impl OtherFiles<'_> {
    /// The names that importers of `file` get, through every `export *`.
    pub fn exports(&self, file: &Path) -> Option<Exports> {
        let root = self.0.file(file)?;
        let mut exports = Exports { is_commonjs_style: is_commonjs_style(&root), ..Exports::default() };
        let (mut names, mut files) = (FxHashSet::default(), FxHashSet::from_iter([root.file.clone()]));
        let mut pending = VecDeque::from([root]);
        while let Some(module) = pending.pop_front() {
            exports.files.push(module.file.to_path_buf());
            for (name, id) in &module.entity().members {
                let is_value = || Lookup::new(&self.0).follow(&module.with(*id), Meaning::Value).exists_at_run_time();
                if (name != "default" || *module.file == *file) && is_value() && names.insert(name.clone()) {
                    exports.names.push(name.clone());
                }
            }
            for star in module.entity().stars.iter().filter(|star| !star.is_type_only) {
                let target = self.0.resolve(&star.specifier, &module.file);
                match target.as_ref().and_then(|file| self.0.file(file)).filter(|other| !is_commonjs_style(other)) {
                    Some(other) => pending.extend(files.insert(other.file.clone()).then_some(other)),
                    None => exports.opaque.push(
                        target.map_or_else(|| star.specifier.clone(), |file| file.to_string_lossy().into_owned()),
                    ),
                }
            }
        }
        Some(exports)
    }

    /// Whether `file`, or any module that it imports, awaits at its top level. Such a graph cannot be required.
    /// `known` holds earlier answers, without which a long chain of packages would be walked once for each.
    pub fn awaits_at_top_level(&self, file: &Path, known: &mut FxHashMap<PathBuf, bool>) -> bool {
        let mut seen = FxHashSet::from_iter([file.to_owned()]);
        let mut pending = vec![file.to_owned()];
        while let Some(next) = pending.pop() {
            let answer = known.get(&next).copied();
            let Some(module) = self.0.file(&next).filter(|_| answer != Some(false)) else { continue };
            if answer == Some(true) || module.outline.survey.top_level_await.is_some() {
                known.insert(file.to_owned(), true);
                return true;
            }
            let imported = module.outline.requests.iter().filter_map(|specifier| self.0.resolve(specifier, &next));
            pending.extend(imported.filter(|file| paths::is_script(file) && seen.insert(file.clone())));
        }
        known.extend(seen.into_iter().map(|file| (file, false)));
        false
    }
}
