//! TypeScript's habits: `./a.js` may mean `a.ts`, and extensions and `index` may be left out.

use std::path::Path;

use super::extensions::Rule;
use crate::files::paths;
use crate::resolve::Departure;
use crate::resolve::probe::{Named, Probe};
use crate::resolve::walk::{File, Walk};

const SWAPS: [(&str, &str); 6] =
    [(".js", ".ts"), (".js", ".tsx"), (".js", ".jsx"), (".jsx", ".tsx"), (".mjs", ".mts"), (".cjs", ".cts")];
const SOURCE_FIRST: [&str; 4] = [".ts", ".tsx", ".js", ".jsx"];

/// An installed package that ships both is meant to be run from its JavaScript.
const BUILD_FIRST: [&str; 4] = [".js", ".ts", ".tsx", ".jsx"];

/// The extension of `path` and each that may stand in for it.
pub fn swaps(path: &Path) -> impl Iterator<Item = (&'static str, &'static str)> {
    SWAPS.into_iter().filter(|(old, _)| paths::ends_with(path, old))
}

impl Walk<'_> {
    pub fn has_habits(&self, path: &Path, probe: Probe) -> bool {
        match probe.named {
            Named::AsSource => true,
            Named::ByInstalledTarget => false,
            Named::ByImporter | Named::ByPackage => {
                self.importer_is_compiled() || self.is_in_source_package(paths::folder_of(path))
            }
        }
    }

    /// `tsc` would have written `a.js` beside `a.json`, so in its output the script wins.
    pub fn habits_come_first(&self, probe: Probe) -> bool {
        probe.named == Named::AsSource || (probe.named == Named::ByImporter && self.importer_is_compiled())
    }

    pub fn swap_extension_by_habit(&mut self, path: &Path, probe: Probe) -> Option<File> {
        swaps(path).next().filter(|_| self.has_habits(path, probe))?;
        let file = swaps(path).find_map(|(old, new)| self.try_file(&paths::replace_end(path, old, new)))?;
        self.depart(Departure::Habit);
        Some(file)
    }

    pub fn add_extension_by_habit(&mut self, stem: &Path, probe: Probe, rule: &Rule) -> Option<File> {
        if paths::is_script(stem) || !self.has_habits(stem, probe) {
            return None;
        }
        let is_build = !self.habits_come_first(probe) && !self.is_own(paths::folder_of(stem));
        let order = if is_build { BUILD_FIRST } else { SOURCE_FIRST };
        let file = order.into_iter().find_map(|extension| self.try_filled_in(stem, extension, rule))?;
        self.depart(Departure::Habit);
        Some(file)
    }

    fn is_in_source_package(&self, folder: &Path) -> bool {
        let Some(manifest) = self.disk.package(&self.disk.real_folder(folder)).filter(|_| self.is_own(folder)) else {
            return false;
        };
        self.is_source_dependency(&manifest)
            || self.is_in_src_workspaces(&manifest)
            || self.uses_source_field(&manifest)
    }
}
