//! What is known of the running program: its entry, and whose `customConditions` hold where no `conditions` are set.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::settings::Setting;
use super::tsconfig::Tsconfig;
use crate::error::Result;
use crate::files::{Disk, paths, system};

pub type CustomConditions = Option<Arc<Setting<Vec<String>>>>;

#[derive(Default)]
pub struct Program {
    /// The script on Node's command line. Preloads run before Node resolves it.
    script: OnceLock<PathBuf>,
    entry: OnceLock<PathBuf>,
    has_met_typescript: AtomicBool,
    /// Set once, so that a package is never half source and half build.
    chosen: OnceLock<CustomConditions>,
}

impl Program {
    pub fn expect_entry(&self, script: PathBuf) {
        self.script.get_or_init(|| script);
    }

    pub fn note_entry(&self, file: &Path) {
        self.entry.get_or_init(|| file.to_owned());
    }

    pub fn note_file(&self, file: &Path) {
        if !self.has_met_typescript() && paths::is_typescript(file) && !paths::in_node_modules(file) {
            self.has_met_typescript.store(true, Ordering::Relaxed);
        }
    }

    pub fn has_met_typescript(&self) -> bool {
        self.has_met_typescript.load(Ordering::Relaxed)
    }

    pub fn chosen(&self) -> Option<&Setting<Vec<String>>> {
        self.chosen.get()?.as_deref()
    }

    /// An entry in own code decides. Where it is an installed tool, such as a test runner, or there is none, the first
    /// TypeScript `importer` whose tsconfig has any stands in for it. So does a folder, which is all that some tools give.
    pub fn custom_conditions(
        &self,
        disk: &Disk,
        importer: Option<&Path>,
        tsconfig_for: impl Fn(&Path) -> Result<Option<Arc<Tsconfig>>>,
    ) -> Result<CustomConditions> {
        if let Some(chosen) = self.chosen.get() {
            return Ok(chosen.clone());
        }
        let script = self.script.get().filter(|file| paths::is_typescript(file) && system::is_file(file));
        let entry = self.entry.get().or(script).map(|file| disk.real_path(file));
        let entry = entry.filter(|file| !paths::in_node_modules(file));
        let runs_own_script = || self.script.get().is_some_and(|file| !paths::in_node_modules(&disk.real_path(file)));
        let in_folder = |folder: &Path| (!runs_own_script()).then(|| folder.join("index.ts"));
        let importer =
            || importer.and_then(|path| if system::is_folder(path) { in_folder(path) } else { Some(path.to_owned()) });
        let decider = entry.clone().or_else(importer).filter(|file| paths::is_typescript(file));
        let config = decider.as_deref().map(tsconfig_for).transpose()?.flatten();
        let found = config.and_then(|config| {
            let value: Vec<String> = config.list("customConditions").map(str::to_owned).collect();
            (!value.is_empty()).then(|| Arc::new(Setting { value, file: config.file.clone() }))
        });
        Ok(if entry.is_some() || found.is_some() { self.chosen.get_or_init(|| found).clone() } else { None })
    }
}
