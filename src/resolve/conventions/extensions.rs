//! The `extensions` setting.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Result;
use crate::files::paths;
use crate::project::settings::{Extensions, Setting};
use crate::resolve::context::Context;
use crate::resolve::trace::Trace;

/// The setting as it holds in one folder. Installed code has none.
#[derive(Clone)]
pub struct Rule(Option<Arc<Setting<Extensions>>>);

impl Rule {
    pub fn at(context: &Context, folder: &Path) -> Result<Self> {
        let folder = context.disk.real_folder(folder);
        let is_own = context.projects.is_own(&folder, context.settings);
        Ok(Self(if is_own { context.projects.extensions(&folder, context.settings)? } else { None }))
    }

    pub fn note(&self, trace: &mut Trace) {
        let Some(setting) = self.0.as_ref().filter(|_| trace.is_on()) else { return };
        let text = format!("\"extensions\" in {} is {}", setting.file.display(), setting.value.to_json());
        if !trace.steps().iter().any(|step| step.to_string() == text) {
            trace.decision(|| text);
        }
    }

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
