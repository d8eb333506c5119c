//! The one resolver: Node's algorithm in `walk`, which calls the project's `conventions` at fixed points.

mod answer;
mod attempt;
mod context;
pub mod conventions;
mod failure;
mod probe;
mod record;
mod request;
pub mod subpaths;
pub mod trace;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::manifest::ModuleType;
use crate::files::{paths, witness};
use crate::project::Projects;
pub use answer::{Answer, Departure, Failure, Resolution, Target};
use context::Look;
pub use request::{Importer, Kind, NodeOptions, Request};
use trace::{Step, Trace};

pub struct Resolver {
    pub projects: Arc<Projects>,
    pub node: NodeOptions,
}

fn report_use(resolution: &Resolution) {
    if let Some(path) = resolution.path() {
        witness::uses(path);
    }
}

impl Resolver {
    pub fn new(projects: Arc<Projects>, node: NodeOptions) -> Self {
        Self { projects, node }
    }

    /// A failure is never taken from what is cached: it is tried again on a fresh view of the disk, with a trace.
    pub fn resolve(&self, request: &Request) -> Answer {
        self.attempt(request).map(Ok).unwrap_or_else(|| {
            let (answer, trace) = self.explain(request);
            if !request.importer.folder().is_some_and(paths::in_node_modules) {
                let packages = trace.package_folders.iter().map(PathBuf::as_path);
                witness::misses(trace.steps().iter().filter_map(Step::missing).chain(packages));
            }
            answer.inspect(report_use)
        })
    }

    /// For callers that have no use for the reason of a failure.
    pub fn attempt(&self, request: &Request) -> Option<Resolution> {
        let mut trace = if tracing::enabled!(tracing::Level::DEBUG) { Trace::on() } else { Trace::off() };
        let answer = attempt::run(&self.projects, &self.node, request, &mut trace, Look::Quick);
        tracing::debug!(specifier = request.specifier, importer = ?request.importer, "resolve\n{trace}");
        answer.inspect(report_use).ok()
    }

    pub fn resolve_with_trace(&self, request: &Request) -> (Answer, Trace) {
        let mut trace = Trace::on();
        match attempt::run(&self.projects, &self.node, request, &mut trace, Look::Quick) {
            Ok(resolution) => (Ok(resolution), trace),
            Err(_) => self.explain(request),
        }
    }

    pub fn explain(&self, request: &Request) -> (Answer, Trace) {
        self.projects.disk.refresh();
        let mut trace = Trace::on();
        (attempt::run(&self.projects, &self.node, request, &mut trace, Look::Thorough), trace)
    }

    /// What the name of `file` and its package's `type` say. Where they are silent, the file's text decides.
    pub fn module_type(&self, file: &Path) -> Option<ModuleType> {
        match file.extension()?.to_str()? {
            "mjs" | "mts" => Some(ModuleType::Module),
            "cjs" | "cts" => Some(ModuleType::CommonJs),
            "js" | "jsx" | "ts" | "tsx" => self.projects.disk.scope(paths::folder_of(file))?.module_type(),
            _ => None,
        }
    }
}
