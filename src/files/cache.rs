//! Caches keyed by path whose entries last for one generation of the [`Disk`](super::Disk).

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::system::{self, Stamp};

pub type Generation = u64;

/// Keyed by `OsString`, which hashes in one pass where `PathBuf` goes component by component.
pub type PathMap<V> = DashMap<OsString, V, FxBuildHasher>;

/// A cache that grows past this starts again, so that a process that lives for weeks stays small.
const MAX_ENTRIES: usize = 50_000;

pub fn path_map<V>() -> PathMap<V> {
    // Two threads at most compete, and every shard costs start-up time.
    DashMap::with_hasher_and_shard_amount(FxBuildHasher, 4)
}

fn insert_bounded<V>(map: &PathMap<V>, key: &Path, value: V) {
    if map.len() >= MAX_ENTRIES {
        map.clear();
    }
    map.insert(key.into(), value);
}

/// Values that are cheap enough to work out again in each generation.
pub struct Memo<V>(PathMap<(Generation, V)>);

impl<V> Default for Memo<V> {
    fn default() -> Self {
        Self(path_map())
    }
}

impl<V: Clone> Memo<V> {
    pub fn get(&self, generation: Generation, key: &Path, compute: impl FnOnce() -> V) -> V {
        if let Some(entry) = self.0.get(key.as_os_str()).filter(|entry| entry.0 == generation) {
            return entry.1.clone();
        }
        let value = compute();
        insert_bounded(&self.0, key, (generation, value.clone()));
        value
    }
}

/// Values parsed from files. They carry over to the next generation if none of those files has changed.
pub struct FileCache<V>(PathMap<Parsed<V>>);

struct Parsed<V> {
    value: V,
    checked: Generation,
    read_at: SystemTime,
    inputs: Vec<(PathBuf, Option<Stamp>)>,
}

impl<V> Parsed<V> {
    fn is_current(&self) -> bool {
        self.inputs.iter().all(|(file, stamp)| {
            stamp.is_none_or(|stamp| stamp.had_settled(self.read_at)) && system::stamp(file) == *stamp
        })
    }
}

impl<V> Default for FileCache<V> {
    fn default() -> Self {
        Self(path_map())
    }
}

impl<V: Clone> FileCache<V> {
    /// `parse` lists the files that its answer depends on, missing ones too.
    pub fn get(&self, generation: Generation, key: &Path, parse: impl FnOnce(&mut Vec<PathBuf>) -> V) -> V {
        if let Some(mut entry) = self.0.get_mut(key.as_os_str())
            && (entry.checked == generation || entry.is_current())
        {
            entry.checked = generation;
            return entry.value.clone();
        }
        let read_at = SystemTime::now();
        let mut files = Vec::new();
        let value = parse(&mut files);
        let inputs = files.into_iter().map(|file| (system::stamp(&file), file)).map(|(stamp, file)| (file, stamp));
        let parsed = Parsed { value: value.clone(), checked: generation, read_at, inputs: inputs.collect() };
        insert_bounded(&self.0, key, parsed);
        value
    }

    /// The files behind all entries, less those that were missing.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for entry in &self.0 {
            files.extend(entry.inputs.iter().filter(|(_, stamp)| stamp.is_some()).map(|(file, _)| file.clone()));
        }
        files
    }
}
