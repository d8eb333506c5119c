//! The one resolver: Node's algorithm, with the project's conventions at fixed points of it.
//!
//! Names in capitals in the comments are steps of Node's own specification of the algorithm.

pub mod conventions;
mod failure;
mod package;
mod pnp;
mod probe;
mod specifier;
pub mod subpaths;
mod targets;
pub mod trace;
mod walk;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;
use crate::files::manifest::{Manifest, ModuleType};
use crate::files::{paths, system};
use crate::project::Projects;
use trace::Trace;
use walk::{Look, Walk};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Import,
    Require,
}

/// What the Node that we resolve for was started with, and what its version does.
#[derive(Debug, Clone, Default)]
pub struct NodeOptions {
    /// From `--conditions`.
    pub conditions: Vec<String>,
    /// `module-sync` is on wherever `require()` can load an ES module.
    pub requires_modules: bool,
    pub preserve_symlinks: bool,
    pub preserve_symlinks_main: bool,
    pub allows_hash_slash: bool,
    pub ignores_odd_exports: bool,
    /// `NODE_PATH` and the like.
    pub global_folders: Vec<PathBuf>,
    pub plug_and_play: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Importer<'a> {
    File(&'a Path),
    /// The REPL, `node -e`, or a tool that names only a folder.
    Folder(&'a Path),
    /// The specifier is the program's entry point, given as an absolute path or URL.
    Entry,
}

impl<'a> Importer<'a> {
    /// For a path that a person or a tool gave, which may be a file or a folder, and need not exist.
    pub fn at(path: &'a Path) -> Self {
        if system::is_folder(path) { Self::Folder(path) } else { Self::File(path) }
    }

    pub fn folder(self) -> Option<&'a Path> {
        match self {
            Self::File(file) => Some(paths::folder_of(file)),
            Self::Folder(folder) => Some(folder),
            Self::Entry => None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    pub specifier: &'a str,
    pub importer: Importer<'a>,
    pub kind: Kind,
    /// In place of Node's own. The project's are still added.
    pub conditions: Option<&'a [String]>,
    /// For `require`: the folders to search, in place of the importer's `node_modules` or its own folder.
    pub search_folders: Option<&'a [PathBuf]>,
    /// For `require`: the keys of `require.extensions`, where they are not Node's three.
    pub require_extensions: Option<&'a [String]>,
    /// Such as `.ios`: tried before the extension, wherever one is filled in.
    pub platforms: &'a [String],
    /// The folder of the package to enter, which need not be installed. The specifier is then a subpath such as `./a`.
    pub package: Option<&'a Path>,
    /// Resolves as if `preferSource` were on.
    pub prefers_source: bool,
}

impl<'a> Request<'a> {
    pub fn new(specifier: &'a str, importer: Importer<'a>, kind: Kind) -> Self {
        Self {
            specifier,
            importer,
            kind,
            conditions: None,
            search_folders: None,
            require_extensions: None,
            platforms: &[],
            package: None,
            prefers_source: false,
        }
    }
}

/// How far an answer is ours rather than Node's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Departure {
    /// Node gives the same answer.
    None,
    /// TypeScript's habits found the file. A bundler has habits of its own, and may go first.
    Habit,
    /// A setting or a manifest's convention decided. Its failure stands even where Node would find a file.
    Setting,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Target {
    /// `suffix` is the query and fragment of an import.
    File { path: PathBuf, suffix: String },
    /// With its `node:` prefix.
    Builtin(String),
    /// A URL of some other scheme.
    Url(String),
}

#[derive(Debug, Clone)]
pub struct Resolution {
    pub target: Target,
    pub departure: Departure,
    /// Node has a deprecation warning to give about this one, or its releases disagree on it.
    pub is_doubtful: bool,
    /// The own package whose manifest was last followed.
    pub package: Option<Arc<Manifest>>,
}

impl Resolution {
    pub fn path(&self) -> Option<&Path> {
        match &self.target {
            Target::File { path, .. } => Some(path),
            Target::Builtin(_) | Target::Url(_) => None,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Failure {
    /// Worded as Node words it, since programs match on the start of such messages.
    pub error: Error,
    /// Lines that say who decided, what was tried and what to do. Empty where Node's error tells all.
    pub notes: String,
    /// The next step alone, which the notes end with.
    pub advice: Option<String>,
    pub departure: Departure,
    /// The file that was asked for, which `import.meta.resolve` returns although it is missing.
    pub missing: Option<PathBuf>,
}

impl Failure {
    pub fn message(&self) -> String {
        [self.error.message.as_str(), &self.notes].concat()
    }
}

pub type Answer = Result<Resolution, Box<Failure>>;

pub struct Resolver {
    pub projects: Arc<Projects>,
    pub node: NodeOptions,
    pnp: pnp::Manifests,
}

impl Resolver {
    pub fn new(projects: Arc<Projects>, node: NodeOptions) -> Self {
        Self { projects, node, pnp: pnp::Manifests::default() }
    }

    /// A failure is never taken from what is cached: it is tried again on a fresh view of the disk, with a trace.
    pub fn resolve(&self, request: &Request) -> Answer {
        self.attempt(request).map_or_else(|| self.explain(request).0, Ok)
    }

    /// For callers that have no use for the reason of a failure.
    pub fn attempt(&self, request: &Request) -> Option<Resolution> {
        let mut trace = if tracing::enabled!(tracing::Level::DEBUG) { Trace::on() } else { Trace::off() };
        let answer = Walk::run(self, request, &mut trace, Look::Quick);
        tracing::debug!(specifier = request.specifier, importer = ?request.importer, "resolve\n{trace}");
        answer.ok()
    }

    pub fn resolve_with_trace(&self, request: &Request) -> (Answer, Trace) {
        let mut trace = Trace::on();
        match Walk::run(self, request, &mut trace, Look::Quick) {
            Ok(resolution) => (Ok(resolution), trace),
            Err(_) => self.explain(request),
        }
    }

    pub fn explain(&self, request: &Request) -> (Answer, Trace) {
        self.projects.disk.refresh();
        let mut trace = Trace::on();
        (Walk::run(self, request, &mut trace, Look::Thorough), trace)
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
