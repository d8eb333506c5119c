//! Under `devloader watch`, tells the watcher which paths the program depends on, and how each looked at the time.
//!
//! The report is a file that every process and thread of the program appends to. Each record is written at once, so a
//! crash loses none, and before the path is read, so an edit in between is not missed.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::SystemTime;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::{paths, system};

/// Names the report. Only the watcher sets it.
pub const VARIABLE: &str = "DEVLOADER_WATCH_REPORT";

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum State {
    Missing,
    Folder,
    File { size: u64, modified: Option<SystemTime> },
}

impl State {
    pub fn of(path: &Path) -> Self {
        match fs::metadata(path) {
            Ok(found) if found.is_dir() => Self::Folder,
            Ok(found) => Self::File { size: found.len(), modified: found.modified().ok() },
            Err(_) => Self::Missing,
        }
    }
}

/// A line of the report, as JSON.
pub type Record = (PathBuf, State);

struct Report {
    file: File,
    noted: FxHashSet<PathBuf>,
}

static REPORT: LazyLock<Option<Mutex<Report>>> = LazyLock::new(|| {
    let file = File::options().append(true).open(std::env::var_os(VARIABLE)?).ok()?;
    Some(Mutex::new(Report { file, noted: FxHashSet::default() }))
});

/// A file that is about to be read or loaded. What a package manager installed does not count.
#[inline]
pub fn uses(path: &Path) {
    if let Some(report) = &*REPORT
        && (!paths::in_node_modules(path) || paths::is_compiled(path))
    {
        note(report, path);
    }
}

/// Paths where an import was not found.
pub fn misses<'a>(tried: impl IntoIterator<Item = &'a Path>) {
    if let Some(report) = &*REPORT {
        tried.into_iter().for_each(|path| note(report, path));
    }
}

fn note(report: &Mutex<Report>, path: &Path) {
    let mut report = report.lock().unwrap_or_else(PoisonError::into_inner);
    if !report.noted.insert(path.to_owned()) {
        return;
    }
    let path = system::without_virtual_folder(path).unwrap_or_else(|| path.to_owned());
    if let Ok(record) = serde_json::to_string(&(&path, State::of(&path))) {
        // The watcher may be gone, which is no concern of the program's.
        let _ = report.file.write_all(format!("{record}\n").as_bytes());
    }
}
