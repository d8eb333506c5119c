//! Fallback targets in own code: `"./esm/index.js|./src/index.ts"`. Arrays are Node's syntax, and walked with it.

use crate::error::Result;
use crate::files::{paths, stub_mark, system};
use crate::resolve::targets::{Entry, Outcome};
use crate::resolve::walk::{Located, Walk};
use crate::resolve::{Departure, subpaths};

impl Walk<'_> {
    pub fn first_existing_part(&mut self, entry: &Entry, target: &str) -> Result<Outcome> {
        // A file may really have `|` in its name, and Node runs that.
        let whole = target.replace('*', entry.matched.capture.unwrap_or("*"));
        if system::is_file(&paths::join(entry.package.folder, whole)) {
            return self.string_target(entry, target);
        }
        self.depart(Departure::Setting);
        let parts = subpaths::alternatives(target);
        parts.iter().try_for_each(|part| self.check_target(entry, part))?;
        let mut first_missing = None;
        for part in parts {
            let outcome = self.string_target(entry, part)?;
            if !self.is_unbuilt_target(&outcome) {
                return Ok(outcome);
            }
            first_missing.get_or_insert(outcome);
        }
        Ok(first_missing.unwrap_or(Outcome::NoMatch))
    }

    /// A stub only stands in for a build, so the source that it would load is taken directly.
    pub fn is_unbuilt_target(&self, outcome: &Outcome) -> bool {
        match outcome {
            Outcome::Missing(_) => true,
            Outcome::Found(Located::File(file)) => stub_mark::is_stub(&file.path),
            _ => false,
        }
    }
}
