//! What is worked out from a project's settings by a walk over its workspace.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, PoisonError, RwLock};

use crate::error::Result;
use crate::files::Disk;
use crate::files::cache::Generation;

/// The folders of packages, by their names.
pub type ByName = BTreeMap<String, PathBuf>;

/// From the real folder of each source dependency to that of the project's package that brings it in.
pub type Consumers = BTreeMap<PathBuf, PathBuf>;

/// A value, and when it was worked out.
#[derive(Debug, Default)]
pub struct Derived<T>(RwLock<Option<(Generation, Arc<T>)>>);

impl<T> Derived<T> {
    /// The walk is too slow to repeat for every import, so it is redone only when its result falls short.
    pub fn get(
        &self,
        disk: &Disk,
        is_enough: impl Fn(&T) -> bool,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let generation = disk.generation();
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some((_, value)) = known.filter(|(when, value)| *when == generation || is_enough(value)) {
            return Ok(value);
        }
        let value = Arc::new(compute()?);
        *self.0.write().unwrap_or_else(PoisonError::into_inner) = Some((generation, Arc::clone(&value)));
        Ok(value)
    }
}
