//! The resolver as bundlers, linters and test runners use it.

mod builds;
mod production;
pub mod specifiers;
mod stubs;
mod view;

use std::path::{Path, PathBuf};

use super::host::Host;
use crate::compile::Compiler;
use crate::error::Result;
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::project::settings::Mode;
use crate::project::source_dependencies;
use crate::resolve::{Answer, Departure, Failure, Request, Resolution, Target};
use production::Production;
pub use production::StaleBuild;
pub use stubs::is_stub;
use view::{Dependencies, View};

pub struct ToolResolver {
    view: View,
    production: Option<Production>,
}

pub struct Finding {
    pub answer: Answer,
    pub dependencies: Dependencies,
    /// Whether the file that was found belongs to an installed package.
    pub is_installed: bool,
    pub stale: Option<StaleBuild>,
}

impl ToolResolver {
    /// `root` is the tool's own idea of the working folder.
    pub fn new(host: Host, root: &Path) -> Self {
        Self { view: View::new(Self::host_at(host, root), root), production: None }
    }

    /// In `production` mode a bundler takes source where there is no build. A test runner in that mode is there to
    /// test the builds, so it does not.
    pub fn for_bundler(host: Host, root: &Path) -> Self {
        let host = Self::host_at(host, root);
        let dev = host.mode.is_production().then(|| View::new(Host { mode: Mode::default(), ..host.clone() }, root));
        Self { view: View::new(host, root), production: dev.map(Production::new) }
    }

    fn host_at(mut host: Host, root: &Path) -> Host {
        host.plug_and_play |= pnp::find_closest_pnp_manifest_path(root).is_some();
        host
    }

    /// The compiler, and through it the resolver, for the disk as it is now.
    pub fn current(&mut self) -> &Compiler {
        self.view.current()
    }

    /// The compiler that knows which files are source, which the `production` mode does not.
    pub fn for_source(&mut self) -> &Compiler {
        self.source_view().current()
    }

    fn source_view(&mut self) -> &mut View {
        self.production.as_mut().map_or(&mut self.view, |production| &mut production.dev)
    }

    /// The names and folders of the packages in `node_modules` that are own code, which tools leave alone by default.
    pub fn source_dependencies(&mut self) -> Result<Vec<(String, PathBuf)>> {
        let root = self.view.root().to_owned();
        let projects = &self.for_source().resolver.projects;
        let closure = source_dependencies::closure(&projects.disk, &*projects.settings(&root)?)?;
        let folders =
            closure.folders().filter(|folder| paths::in_node_modules(folder) && !projects.mode.is_production());
        Ok(folders
            .filter_map(|folder| Some((projects.disk.manifest(folder)?.name()?.to_owned(), folder.clone())))
            .collect())
    }

    /// The answer is never a stub.
    pub fn resolve(&mut self, request: &Request) -> Finding {
        let mut dependencies = Dependencies::default();
        let answer = self.view.resolve(request, &mut dependencies);
        let (answer, stale) = match &mut self.production {
            Some(production) => production.choose(request, answer, &mut dependencies),
            None => (answer, None),
        };
        let answer = answer.and_then(|found| self.past_stub(found, &mut dependencies));
        for list in [&mut dependencies.files, &mut dependencies.missing] {
            list.sort_unstable();
            list.dedup();
        }
        let file = answer.as_ref().ok().and_then(Resolution::path);
        let is_installed = file.is_some_and(|file| !self.source_view().is_own(file));
        Finding { answer, dependencies, is_installed, stale }
    }

    fn past_stub(&self, found: Resolution, dependencies: &mut Dependencies) -> Answer {
        let Target::File { path, suffix } = &found.target else { return Ok(found) };
        if !is_stub(path) {
            return Ok(found);
        }
        dependencies.files.push(path.clone());
        let departure = Departure::Setting;
        let source = stubs::source_of(path).map_err(|error| {
            Box::new(Failure { error, notes: String::new(), advice: None, departure, missing: None })
        })?;
        let path = self.view.compiler.resolver.projects.disk.real_path(&source);
        Ok(Resolution { target: Target::File { path, suffix: suffix.clone() }, departure, ..found })
    }

    /// For a stub that the tool's own resolver found, through an alias or a main field that only it reads.
    pub fn stub_source(&self, file: &Path) -> Result<Option<PathBuf>> {
        is_stub(file).then(|| stubs::source_of(file)).transpose()
    }

    /// The same, as a module that passes the source's exports on.
    pub fn stub_replacement(&mut self, file: &Path, format: Option<ModuleType>) -> Result<Option<String>> {
        is_stub(file).then(|| stubs::forwarding_code(self.for_source(), file, format)).transpose()
    }
}
