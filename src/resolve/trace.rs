//! The steps of a resolution, recorded on request by the code that takes them.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::files::paths;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Step {
    Note(String),
    /// A manifest key or a setting that chose the way on. Errors repeat these.
    Decision(String),
    Read(PathBuf),
    Missing(PathBuf),
    Found(PathBuf),
}

impl Step {
    pub fn missing(&self) -> Option<&Path> {
        if let Self::Missing(path) = self { Some(path) } else { None }
    }
}

/// Each recording method takes a closure or a borrow, so a trace that is off costs one check.
#[derive(Debug)]
pub struct Trace {
    steps: Option<Vec<Step>>,
    /// Where a package was looked for in vain. A watcher needs these, and a reader does not.
    pub package_folders: Vec<PathBuf>,
}

impl Trace {
    pub fn on() -> Self {
        Self { steps: Some(Vec::new()), package_folders: Vec::new() }
    }

    pub fn off() -> Self {
        Self { steps: None, package_folders: Vec::new() }
    }

    pub fn is_on(&self) -> bool {
        self.steps.is_some()
    }

    pub fn steps(&self) -> &[Step] {
        self.steps.as_deref().unwrap_or_default()
    }

    fn record(&mut self, step: impl FnOnce() -> Step) {
        if let Some(steps) = &mut self.steps {
            let step = step();
            let is_repeated = match step {
                Step::Missing(_) => steps.contains(&step),
                _ => steps.last() == Some(&step),
            };
            if !is_repeated {
                steps.push(step);
            }
        }
    }

    pub fn note(&mut self, text: impl FnOnce() -> String) {
        self.record(|| Step::Note(text()));
    }

    pub fn decision(&mut self, text: impl FnOnce() -> String) {
        self.record(|| Step::Decision(text()));
    }

    pub fn read(&mut self, file: &Path) {
        self.record(|| Step::Read(file.to_owned()));
    }

    pub fn not_installed(&mut self, from: &Path, name: &str) {
        if self.is_on() {
            self.package_folders.extend(paths::node_modules_folders(from).map(|modules| paths::join(&modules, name)));
        }
    }

    pub fn tried(&mut self, path: &Path, exists: bool) {
        self.record(|| if exists { Step::Found(path.to_owned()) } else { Step::Missing(path.to_owned()) });
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Note(text) | Self::Decision(text) => f.write_str(text),
            Self::Read(file) => write!(f, "Read {}", file.display()),
            Self::Missing(path) => write!(f, "Tried {}: not there", path.display()),
            Self::Found(path) => write!(f, "Found {}", path.display()),
        }
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps().iter().try_for_each(|step| writeln!(f, "  {step}"))
    }
}
