//! What a step leaves behind: the files that it tried, and whether it departed from Node. A convention can change
//! nothing else.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use nodejs_built_in_modules::is_nodejs_builtin_module;

use super::answer::{Departure, Target};
use super::trace::Trace;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::system;

/// A file that exists, before links are resolved.
#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub is_link: bool,
    pub suffix: String,
}

#[derive(Debug)]
pub enum Located {
    File(File),
    Other(Target),
}

impl Located {
    pub fn builtin(specifier: &str) -> Option<Self> {
        let name = specifier.strip_prefix("node:").unwrap_or(specifier);
        is_nodejs_builtin_module(specifier).then(|| Self::Other(Target::Builtin(format!("node:{name}"))))
    }
}

/// What came of entering a package. After nothing, `require` goes on to the next `node_modules`.
pub type Entered = Result<Option<Located>>;

/// A package being entered.
pub struct Package<'a> {
    /// Where its files are looked for. Under `--preserve-symlinks` this is not the manifest's real folder.
    pub folder: &'a Path,
    pub manifest: &'a Arc<Manifest>,
    pub is_own: bool,
}

pub struct Record<'a> {
    pub trace: &'a mut Trace,
    pub departure: Departure,
    /// The first file that was asked for by name and is not there.
    pub missing: Option<PathBuf>,
}

impl<'a> Record<'a> {
    pub fn new(trace: &'a mut Trace) -> Self {
        Self { trace, departure: Departure::None, missing: None }
    }

    pub fn depart(&mut self, departure: Departure) {
        self.departure = self.departure.max(departure);
    }

    /// `error`, as one that stands even where Node would find a file.
    pub fn refuse(&mut self, error: Error) -> Error {
        self.depart(Departure::Setting);
        error
    }

    pub fn try_file(&mut self, path: &Path) -> Option<File> {
        let entry = system::entry(path).filter(|entry| entry.kind == system::Kind::File);
        self.trace.tried(path, entry.is_some());
        entry.map(|entry| File { path: path.to_owned(), is_link: entry.is_link, suffix: String::new() })
    }
}
