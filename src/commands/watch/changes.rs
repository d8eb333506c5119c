//! Notices that something which one run of the program used is no longer as that run saw it.
//!
//! Folders are watched, not files, since editors save by replacing a file. An event is only a reason to look: what
//! counts is the state of the path, so duplicates are harmless and an edit made before its watch began is not lost.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant, SystemTime};

use notify::event::ModifyKind;
use notify::{EventKind, EventKindMask, PathOp, RecommendedWatcher, Watcher};
use rustc_hash::{FxHashMap, FxHashSet};
use tempfile::NamedTempFile;

use super::patterns::Patterns;
use crate::commands::Context;
use crate::error::{Error, Result};
use crate::files::witness::{Record, State};
use crate::files::{Disk, paths};

const POLL_EVERY: Duration = Duration::from_millis(500);
/// A save takes several steps, and a formatter or `git checkout` writes many files.
const SETTLE: Duration = Duration::from_millis(75);
/// Windows and macOS watch a whole tree at no cost. On Windows a watch on an inner folder would also keep those above
/// it from being renamed.
const WATCHES_TREES: bool = cfg!(any(windows, target_os = "macos"));
/// A new one of these takes effect although nothing has read it.
const SETTINGS_FILES: [&str; 3] = ["package.json", "tsconfig.json", ".noderc"];

pub struct Change {
    pub kind: &'static str,
    pub path: PathBuf,
}

struct Known {
    state: State,
    /// The nearest folder above it that exists, and so is watched.
    anchor: PathBuf,
    is_included: bool,
}

pub struct Changes<'a> {
    context: &'a Context,
    patterns: &'a Patterns,
    project: PathBuf,
    started: SystemTime,
    report: NamedTempFile,
    /// The start of a record whose end has not been written yet.
    unread: Vec<u8>,
    disk: Disk,
    known: FxHashMap<PathBuf, Known>,
    /// To be compared with the disk at the next look.
    doubted: FxHashSet<PathBuf>,
    included_folders: FxHashSet<PathBuf>,
    watched: FxHashSet<PathBuf>,
    unwatched: Vec<PathBuf>,
    watches_project: bool,
    /// Without one we poll.
    watcher: Option<(RecommendedWatcher, Receiver<notify::Result<notify::Event>>)>,
    polled: Instant,
}

impl<'a> Changes<'a> {
    pub fn new(context: &'a Context, patterns: &'a Patterns, polls: bool) -> Result<Self> {
        let report = NamedTempFile::with_prefix("devloader-watch-");
        let mut changes = Self {
            context,
            patterns,
            project: context.invocation.host.projects(None).root(&context.folder).to_path_buf(),
            started: SystemTime::now(),
            report: report.map_err(Error::io("write in", &std::env::temp_dir()))?,
            unread: Vec::new(),
            disk: Disk::default(),
            known: FxHashMap::default(),
            doubted: FxHashSet::default(),
            included_folders: FxHashSet::default(),
            watched: FxHashSet::default(),
            unwatched: Vec::new(),
            watches_project: false,
            watcher: None,
            polled: Instant::now(),
        };
        if !polls {
            let (sender, events) = mpsc::channel();
            match RecommendedWatcher::new(sender, notify::Config::default().with_event_kinds(EventKindMask::CORE)) {
                Ok(watcher) => changes.watcher = Some((watcher, events)),
                Err(error) => changes.fall_back_on_polling(&error),
            }
        }
        changes.find_included(State::of);
        Ok(changes)
    }

    pub fn report_path(&self) -> &Path {
        self.report.path()
    }

    /// Watches `paths` from their present state.
    pub fn add(&mut self, paths: impl IntoIterator<Item = PathBuf>) {
        for path in paths {
            self.learn(&path, State::of(&path), false);
        }
    }

    /// Waits up to `patience` for a change.
    pub fn next(&mut self, patience: Duration) -> Option<Change> {
        self.take_events(patience);
        self.read_report();
        // A path is compared only once its folder is watched, so that nothing falls between the two.
        while !self.unwatched.is_empty() || !self.doubted.is_empty() {
            self.watch_new_folders();
            let mut changed = std::mem::take(&mut self.doubted);
            changed.retain(|path| self.compare(path).is_some());
            if !changed.is_empty() {
                std::thread::sleep(SETTLE);
            }
            let mut changed: Vec<PathBuf> = changed.into_iter().collect();
            changed.sort();
            if let Some(change) = changed.into_iter().find_map(|path| Some(Change { kind: self.compare(&path)?, path }))
            {
                return Some(change);
            }
        }
        None
    }

    fn compare(&mut self, path: &Path) -> Option<&'static str> {
        let known = self.known.get(path)?;
        match (known.state, State::of(path)) {
            (State::Missing, State::Missing) => {
                // A folder on the way to it may have come or gone.
                let anchor = self.anchor(path);
                self.known.get_mut(path)?.anchor = anchor;
                None
            }
            (before, now) if before == now => None,
            // Tools write a file, load it and remove it. To restart for that would never end.
            (State::File { modified, .. }, State::Missing) if modified > Some(self.started) && !known.is_included => {
                None
            }
            (State::Missing, _) => Some("add"),
            (_, State::Missing) => Some("unlink"),
            _ => Some("change"),
        }
    }

    fn read_report(&mut self) {
        let _ = self.report.read_to_end(&mut self.unread);
        let end = self.unread.iter().rposition(|byte| *byte == b'\n').map_or(0, |last| last + 1);
        let whole: Vec<u8> = self.unread.drain(..end).collect();
        for (path, state) in whole.split(|byte| *byte == b'\n').flat_map(serde_json::from_slice::<Record>) {
            self.learn(&path, state, false);
        }
    }

    fn learn(&mut self, path: &Path, state: State, is_included: bool) {
        let path = self.disk.real_path(path);
        if self.known.contains_key(&path) || self.patterns.excludes(&path) {
            return;
        }
        let anchor = self.anchor(&path);
        self.known.insert(path.clone(), Known { state, anchor, is_included });
        if paths::is_script(&path) && state != State::Missing && !is_included {
            let is_own = |folder: &&Path| folder.starts_with(&self.project) && !paths::in_node_modules(folder);
            let folders = path.ancestors().skip(1).take_while(is_own);
            let mut files: Vec<PathBuf> = folders.flat_map(|up| SETTINGS_FILES.map(|name| up.join(name))).collect();
            files.retain(|file| !self.known.contains_key(file));
            self.add(files);
        }
        self.doubted.insert(path);
    }

    fn anchor(&mut self, path: &Path) -> PathBuf {
        let anchor = path.ancestors().skip(1).find(|up| self.watched.contains(*up) || up.is_dir()).unwrap_or(path);
        if self.watch(anchor) {
            self.doubted.insert(path.to_owned());
        }
        anchor.to_owned()
    }

    fn watch(&mut self, folder: &Path) -> bool {
        let is_new = !self.watched.contains(folder) && self.watched.insert(folder.to_owned());
        self.unwatched.extend(is_new.then(|| folder.to_owned()));
        is_new
    }

    fn watch_new_folders(&mut self) {
        let folders = std::mem::take(&mut self.unwatched);
        let has_included = folders.iter().any(|folder| self.included_folders.contains(folder));
        // In one batch, since macOS starts its stream anew for each, and reports nothing meanwhile.
        let (inside, others): (Vec<_>, Vec<_>) =
            folders.into_iter().partition(|folder| WATCHES_TREES && folder.starts_with(&self.project));
        let mut batch: Vec<PathOp> = others.into_iter().map(PathOp::watch_non_recursive).collect();
        if !inside.is_empty() && !std::mem::replace(&mut self.watches_project, true) {
            batch.push(PathOp::watch_recursive(&self.project));
        }
        if cfg!(target_os = "macos") && !batch.is_empty() {
            self.doubted.extend(self.known.keys().cloned());
        }
        while let Some((watcher, _)) = self.watcher.as_mut().filter(|_| !batch.is_empty()) {
            let Err(failure) = watcher.update_paths(batch) else { break };
            if matches!(failure.source.kind, notify::ErrorKind::MaxFilesWatch) {
                self.fall_back_on_polling(&failure.source);
            }
            // Otherwise the folder has just gone, or is not ours to read.
            batch = failure.remaining;
        }
        if has_included {
            self.find_included(|_| State::Missing);
        }
    }

    fn fall_back_on_polling(&mut self, error: &notify::Error) {
        self.context.console.warn(format_args!("The system cannot report changes, so the files are polled: {error}"));
        self.watcher = None;
    }

    /// `state_before` is for the files that are not known yet.
    fn find_included(&mut self, state_before: fn(&Path) -> State) {
        let found = self.patterns.find_included();
        found.files.iter().for_each(|file| self.learn(file, state_before(file), true));
        for folder in found.folders {
            self.watch(&folder);
            self.included_folders.insert(folder);
        }
    }

    fn take_events(&mut self, patience: Duration) {
        // Sleeping through the events gathers a burst of them into one look.
        std::thread::sleep(patience);
        let Some((_, events)) = &self.watcher else {
            if self.polled.elapsed() >= POLL_EVERY {
                self.polled = Instant::now();
                self.doubt_everything();
            }
            return;
        };
        let (mut touched, mut moved) = (FxHashSet::default(), FxHashSet::default());
        for event in events.try_iter().collect::<Vec<_>>() {
            match event {
                Ok(event) if !event.need_rescan() => {
                    touched.extend(event.paths.iter().map(|path| paths::folder_of(path).to_owned()));
                    if !matches!(event.kind, EventKind::Modify(ModifyKind::Data(_) | ModifyKind::Metadata(_))) {
                        moved.extend(event.paths);
                    }
                }
                _ => self.doubt_everything(),
            }
        }
        if touched.is_empty() {
            return;
        }
        // The watch of a folder does not carry over to a new one of the same name.
        let has_moved = |folder: &Path| !moved.is_empty() && folder.ancestors().any(|up| moved.contains(up));
        self.watched.retain(|folder| !has_moved(folder));
        let affected =
            self.known.iter().filter(|(_, known)| touched.contains(&known.anchor) || has_moved(&known.anchor));
        self.doubted.extend(affected.map(|(path, _)| path.clone()));
        let is_news = |path: &PathBuf| {
            self.included_folders.contains(paths::folder_of(path)) && (self.patterns.includes(path) || path.is_dir())
        };
        if moved.iter().any(is_news) {
            self.find_included(|_| State::Missing);
        }
    }

    fn doubt_everything(&mut self) {
        self.watched.clear();
        self.doubted.extend(self.known.keys().cloned());
        self.find_included(|_| State::Missing);
    }
}
