//! The `extensions` setting.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Result;
use crate::files::{paths, system};
use crate::project::settings::{Extensions, Setting};
use crate::resolve::Departure;
use crate::resolve::walk::{File, Walk};

/// The setting as it holds in one folder. Installed code has none.
pub struct Rule(Option<Arc<Setting<Extensions>>>);

impl Rule {
    pub fn list(&self) -> Option<&[String]> {
        match &self.0.as_ref()?.value {
            Extensions::List(list) => Some(list),
            Extensions::Map(_) => None,
        }
    }

    /// What to try for `path`, in order, if the setting covers its extension.
    pub fn replacements(&self, path: &Path) -> Option<Vec<PathBuf>> {
        match &self.0.as_ref()?.value {
            Extensions::Map(rules) => {
                let (old, others) = rules.iter().find(|(key, _)| paths::ends_with(path, key))?;
                Some(others.iter().map(|new| paths::replace_end(path, old, new)).collect())
            }
            Extensions::List(list) => {
                let old = list.iter().filter(|item| paths::ends_with(path, item)).max_by_key(|item| item.len())?;
                let others = list.iter().filter(|new| *new != old).map(|new| paths::replace_end(path, old, new));
                Some(std::iter::once(path.to_owned()).chain(others).collect())
            }
        }
    }
}

impl Walk<'_> {
    pub fn extension_rule(&self, folder: &Path) -> Result<Rule> {
        let (projects, folder) = (&self.resolver.projects, self.disk.real_folder(folder));
        Ok(Rule(if projects.is_own(&folder, &self.settings) {
            projects.extensions(&folder, &self.settings)?
        } else {
            None
        }))
    }

    pub fn first_replacement(&mut self, path: &Path, rule: &Rule, candidates: &[PathBuf]) -> Result<Option<File>> {
        self.note_rule(rule);
        let mut candidates = candidates.iter();
        let found = candidates.find_map(|candidate| self.try_file(candidate));
        let found = found.map(|file| self.source_beside_stub(file, candidates.cloned()));
        match &found {
            Some(file) if file.path.as_os_str() == path.as_os_str() => {}
            Some(_) => self.depart(Departure::Setting),
            // The setting leaves the file itself out, so Node must not be asked to find it.
            None if system::is_file(path) => {
                self.depart(Departure::Setting);
                return Err(self.file_not_found(path.to_owned(), false));
            }
            None => {}
        }
        Ok(found)
    }

    pub fn first_appended(&mut self, stem: &Path, rule: &Rule, list: &[String]) -> Option<File> {
        self.note_rule(rule);
        let file = list.iter().find_map(|extension| self.try_filled_in(stem, extension, rule))?;
        self.depart(Departure::Setting);
        Some(file)
    }

    fn note_rule(&mut self, Rule(setting): &Rule) {
        let Some(setting) = setting.as_ref().filter(|_| self.trace.is_on()) else { return };
        let text = format!("\"extensions\" in {} is {}", setting.file.display(), setting.value.to_json());
        if !self.trace.steps().iter().any(|step| step.to_string() == text) {
            self.trace.decision(|| text);
        }
    }
}
