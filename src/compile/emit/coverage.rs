//! Jest counts the statements and functions of the code that it is given, and a team's thresholds were set on
//! ts-jest's. So for Jest, what we add is counted just where `tsc`'s output has something to count.

use super::state::Emitter;
use crate::compile::request::Consumer;

pub const UNCOUNTED: &str = "/* istanbul ignore next */";

impl Emitter<'_, '_> {
    pub fn is_counted(&self) -> bool {
        self.job.consumer == Consumer::Jest
    }

    /// What goes before a generated statement that `tsc` has no match for.
    pub fn uncounted(&self) -> &'static str {
        if self.is_counted() { UNCOUNTED } else { "" }
    }

    /// Stands in for a statement that `tsc` has at `at`.
    pub fn count(&mut self, at: u32) {
        if self.is_counted() {
            self.put_for(at, "0;");
        }
    }

    /// Writes text that `tsc` maps to `at`, which may be on another line.
    pub fn put_for(&mut self, at: u32, text: impl std::fmt::Display) {
        let piece = self.edits.text(if self.is_counted() { at } else { self.edits.cursor() }, text);
        self.edits.push(piece);
    }
}
