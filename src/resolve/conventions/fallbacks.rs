//! Fallback targets in own code: `"./esm/index.js|./src/index.ts"`. Arrays are Node's syntax, and walked with it.

use std::path::PathBuf;

use crate::error::Result;
use crate::files::{paths, stub_mark, system};
use crate::resolve::targets::{Entry, Outcome};
use crate::resolve::walk::{File, Located, Walk};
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

    /// `file`, unless it is a stub and one of `others` exists.
    pub fn source_beside_stub(&mut self, file: File, mut others: impl Iterator<Item = PathBuf>) -> File {
        if paths::is_compiled(&file.path) {
            return file;
        }
        let source = others.find(|other| system::is_file(other)).filter(|_| stub_mark::is_stub(&file.path));
        source.and_then(|source| self.try_file(&source)).inspect(|_| self.depart(Departure::Setting)).unwrap_or(file)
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
