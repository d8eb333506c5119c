//! The project as it is on disk now, in one mode. Tools watch files, so nothing is chosen for good.

use std::path::{Path, PathBuf};

use crate::compile::Compiler;
use crate::files::paths;
use crate::loader::flags::Flags;
use crate::loader::host::Host;
use crate::resolve::trace::Step;
use crate::resolve::{Answer, Request};

pub struct View {
    host: Host,
    root: PathBuf,
    pub compiler: Compiler,
}

/// What a watcher has to look at to notice that an answer has changed.
#[derive(Debug, Default)]
pub struct Dependencies {
    pub files: Vec<PathBuf>,
    pub missing: Vec<PathBuf>,
}

impl View {
    pub fn new(host: Host, root: &Path) -> Self {
        let compiler = host.compiler(host.projects(Some(root)), &Flags::parse(&host));
        Self { host, root: root.to_owned(), compiler }
    }

    pub fn current(&mut self) -> &Compiler {
        let projects = &self.compiler.resolver.projects;
        projects.disk.refresh();
        if projects.has_outdated_choice() {
            *self = Self::new(self.host.clone(), &self.root);
        }
        &self.compiler
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn is_own(&self, file: &Path) -> bool {
        let (projects, folder) = (&self.compiler.resolver.projects, paths::folder_of(file));
        projects.settings(folder).is_ok_and(|settings| projects.is_own(folder, &settings))
    }

    /// Adds what the answer depends on to `dependencies`.
    pub fn resolve(&mut self, request: &Request, dependencies: &mut Dependencies) -> Answer {
        let (answer, trace) = self.current().resolver.resolve_with_trace(request);
        for step in trace.steps() {
            match step {
                Step::Read(file) => dependencies.files.push(file.clone()),
                Step::Missing(file) => dependencies.missing.push(file.clone()),
                Step::Note(_) | Step::Decision(_) | Step::Found(_) => {}
            }
        }
        dependencies.files.extend(self.compiler.resolver.projects.settings_files(&self.root));
        answer
    }
}
