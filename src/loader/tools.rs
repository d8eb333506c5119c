//! The resolver as bundlers, linters and test runners use it. They watch files, so nothing is chosen for good.

use std::path::{Path, PathBuf};

use super::flags::Flags;
use super::host::Host;
use crate::compile::Compiler;
use crate::error::Result;
use crate::files::paths;
use crate::project::source_dependencies;
use crate::resolve::trace::Step;
use crate::resolve::{Answer, Request, Resolution};

pub struct ToolResolver {
    host: Host,
    root: PathBuf,
    compiler: Compiler,
}

/// What a watcher has to look at to notice that an answer has changed.
#[derive(Debug, Default)]
pub struct Dependencies {
    pub files: Vec<PathBuf>,
    pub missing: Vec<PathBuf>,
}

impl ToolResolver {
    /// `root` is the tool's own idea of the working folder.
    pub fn new(mut host: Host, root: &Path) -> Self {
        host.plug_and_play |= pnp::find_closest_pnp_manifest_path(root).is_some();
        let compiler = host.compiler(host.projects(Some(root)), &Flags::parse(&host));
        Self { host, root: root.to_owned(), compiler }
    }

    /// The compiler, and through it the resolver, for the disk as it is now.
    pub fn current(&mut self) -> &Compiler {
        let projects = &self.compiler.resolver.projects;
        projects.disk.refresh();
        if projects.has_outdated_choice() {
            *self = Self::new(self.host.clone(), &self.root);
        }
        &self.compiler
    }

    /// Whether the file that was found belongs to an installed package.
    pub fn is_installed(&self, found: &Resolution) -> bool {
        let projects = &self.compiler.resolver.projects;
        let is_own = |folder| projects.settings(folder).is_ok_and(|settings| projects.is_own(folder, &settings));
        found.path().is_some_and(|file| !is_own(paths::folder_of(file)))
    }

    /// The names and folders of the packages in `node_modules` that are own code, which tools leave alone by default.
    pub fn source_dependencies(&mut self) -> Result<Vec<(String, PathBuf)>> {
        let root = self.root.clone();
        let projects = &self.current().resolver.projects;
        let closure = source_dependencies::closure(projects, &*projects.settings(&root)?)?;
        let folders =
            closure.folders().filter(|folder| paths::in_node_modules(folder) && !projects.mode.is_production());
        Ok(folders
            .filter_map(|folder| Some((projects.disk.manifest(folder)?.name()?.to_owned(), folder.clone())))
            .collect())
    }

    pub fn resolve(&mut self, request: &Request) -> (Answer, Dependencies) {
        let root = self.root.clone();
        let resolver = &self.current().resolver;
        let (answer, trace) = resolver.resolve_with_trace(request);
        let mut dependencies = Dependencies::default();
        for step in trace.steps() {
            match step {
                Step::Read(file) => dependencies.files.push(file.clone()),
                Step::Missing(file) => dependencies.missing.push(file.clone()),
                Step::Note(_) | Step::Decision(_) | Step::Found(_) => {}
            }
        }
        dependencies.files.extend(resolver.projects.settings_files(&root));
        (answer, dependencies)
    }
}
