//! The projects, resolver and compiler that suit a host and its flags.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use super::flags::Flags;
use super::host::Host;
use crate::compile::{Compiler, Runtime};
use crate::project::Projects;
use crate::resolve::{NodeOptions, Resolver};

impl Host {
    /// Shared by all threads, so that workers and the hooks thread make the same choice of settings.
    pub fn shared_projects(&self) -> Arc<Projects> {
        static ALL: Mutex<Vec<Arc<Projects>>> = Mutex::new(Vec::new());
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        let is_alike =
            |other: &&Arc<Projects>| other.mode == self.mode && *other.variables() == self.tsconfig_variables;
        if let Some(projects) = all.iter().find(is_alike) {
            return Arc::clone(projects);
        }
        let projects = self.projects(std::env::current_dir().ok().as_deref());
        if let Some(script) = &self.script {
            projects.expect_entry(script);
        }
        all.push(Arc::clone(&projects));
        projects
    }

    pub fn projects(&self, working_folder: Option<&Path>) -> Arc<Projects> {
        Arc::new(Projects::new(working_folder, self.mode.clone()).with_variables(self.tsconfig_variables.clone()))
    }

    pub fn compiler(&self, projects: Arc<Projects>, flags: &Flags) -> Compiler {
        let node = NodeOptions {
            conditions: flags.conditions.clone(),
            requires_modules: self.requires_modules,
            preserve_symlinks: flags.preserve_symlinks,
            preserve_symlinks_main: flags.preserve_symlinks_main,
            allows_hash_slash: self.capabilities.allows_hash_slash,
            ignores_odd_exports: self.capabilities.ignores_odd_exports,
            global_folders: self.global_folders.clone(),
            plug_and_play: self.plug_and_play,
        };
        let runtime = Runtime {
            has_using: self.capabilities.has_using,
            helpers: self.package_folder.join("lib").join("runtime"),
        };
        Compiler::new(Resolver::new(projects, node), runtime)
    }
}
