//! Compiles the files that a module imports on another thread, while V8 works on that module.
//!
//! It is all speculation. A failure here is dropped, and met again if the file is really loaded. The thread is not
//! known to Node, so it never keeps a process alive.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::prepare::{Prepared, Preparer};
use crate::error::catch_panic;
use crate::files::manifest::ModuleType;
use crate::files::paths;

/// The thread rests once this much is waiting to be loaded, until half of it has been.
/// More would cost memory, and is no faster.
const MAX_WAITING_BYTES: usize = 1 << 20;

/// After this long without work the thread ends, and what nobody asked for is freed.
const IDLE: Duration = Duration::from_secs(3);

/// Enough that ordinary files never need a stack of their own.
const STACK: usize = 64 << 20;

/// The order in which Node will ask for files. Work done in another would fill the waiting room with the wrong ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    DepthFirst,
    BreadthFirst,
}

enum Slot {
    Queued,
    Working,
    Ready(Box<Prepared>),
    Done,
}

#[derive(Default)]
struct State {
    queue: VecDeque<PathBuf>,
    slots: FxHashMap<OsString, Slot>,
    waiting_bytes: usize,
    is_running: bool,
    /// Waking a thread is a system call, so each side says when it needs one.
    is_resting: bool,
    is_awaited: bool,
}

impl State {
    fn add(&mut self, mut files: Vec<PathBuf>, order: Order) {
        if order == Order::DepthFirst {
            files.reverse();
        }
        for file in files {
            let is_new = !self.slots.contains_key(file.as_os_str());
            match (self.slots.entry(file.clone().into()).or_insert(Slot::Queued), order) {
                // One that is queued already is needed sooner than was thought. Its old place is then passed over.
                (Slot::Queued, Order::DepthFirst) => self.queue.push_front(file),
                (_, Order::BreadthFirst) if is_new => self.queue.push_back(file),
                _ => {}
            }
        }
    }

    fn next(&mut self) -> Option<PathBuf> {
        while self.waiting_bytes < MAX_WAITING_BYTES {
            let file = self.queue.pop_front()?;
            if let Some(slot @ Slot::Queued) = self.slots.get_mut(file.as_os_str()) {
                *slot = Slot::Working;
                return Some(file);
            }
        }
        None
    }
}

struct Shared {
    preparer: Arc<Preparer>,
    import_order: Order,
    state: Mutex<State>,
    has_work: Condvar,
    has_finished: Condvar,
}

pub struct Ahead(Arc<Shared>);

impl Ahead {
    pub fn new(preparer: Arc<Preparer>, import_order: Order) -> Self {
        Self(Arc::new(Shared {
            preparer,
            import_order,
            state: Mutex::default(),
            has_work: Condvar::new(),
            has_finished: Condvar::new(),
        }))
    }

    pub fn add(&self, prepared: &Prepared) {
        let mut state = self.0.state();
        state.add(prepared.compiled_targets(), self.0.order_after(prepared));
        if !state.is_running && !state.queue.is_empty() {
            let shared = Arc::clone(&self.0);
            // Without a thread, files are simply compiled when they are loaded.
            state.is_running = std::thread::Builder::new()
                .name("devloader".to_owned())
                .stack_size(STACK)
                .spawn(move || shared.work())
                .is_ok();
        }
        self.0.wake(&mut state);
    }

    /// What was prepared for `path`, if anything. From now on the file is the caller's.
    pub fn take(&self, path: &Path) -> Option<Prepared> {
        let mut state = self.0.state();
        while matches!(state.slots.get(path.as_os_str()), Some(Slot::Working)) {
            state.is_awaited = true;
            state = self.0.has_finished.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        let Some(Slot::Ready(prepared)) = state.slots.insert(path.into(), Slot::Done) else { return None };
        state.waiting_bytes -= prepared.size();
        self.0.wake(&mut state);
        Some(*prepared)
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn order_after(&self, prepared: &Prepared) -> Order {
        let is_required = prepared.loaded.as_ref().is_some_and(|loaded| loaded.format == ModuleType::CommonJs);
        if is_required { Order::DepthFirst } else { self.import_order }
    }

    fn wake(&self, state: &mut State) {
        if state.is_resting && !state.queue.is_empty() && state.waiting_bytes < MAX_WAITING_BYTES / 2 {
            state.is_resting = false;
            self.has_work.notify_one();
        }
    }

    fn work(&self) {
        while let Some(file) = self.wait_for_file() {
            let prepared = catch_panic(|| self.prepare(&file)).ok().flatten();
            let mut state = self.state();
            if let Some(prepared) = &prepared {
                state.add(prepared.compiled_targets(), self.order_after(prepared));
            }
            state.waiting_bytes += prepared.as_ref().map_or(0, Prepared::size);
            state.slots.insert(file.into(), prepared.map_or(Slot::Done, |prepared| Slot::Ready(Box::new(prepared))));
            if std::mem::take(&mut state.is_awaited) {
                self.has_finished.notify_all();
            }
        }
    }

    fn wait_for_file(&self) -> Option<PathBuf> {
        let mut state = self.state();
        loop {
            if let Some(file) = state.next() {
                return Some(file);
            }
            state.is_resting = true;
            state = self
                .has_work
                .wait_timeout_while(state, IDLE, |state| state.is_resting)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
            if state.is_resting {
                state.slots.retain(|_, slot| matches!(slot, Slot::Done));
                *state = State { slots: std::mem::take(&mut state.slots), ..State::default() };
                return None;
            }
        }
    }

    fn prepare(&self, file: &Path) -> Option<Prepared> {
        self.preparer.compiler.resolver.projects.is_settled(paths::folder_of(file)).then_some(())?;
        self.preparer.prepare_ahead(file)
    }
}
