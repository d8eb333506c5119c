//! What the resolver answers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Error;
use crate::files::manifest::Manifest;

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
