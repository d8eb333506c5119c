//! The one set of rules by which every file is compiled: a single pass that edits the text, guided by the syntax tree.
//!
//! [`visit`] sends each node to its rule, and each other file holds the rules for one part of the language.

mod classes;
mod coverage;
mod enums;
mod exports;
mod file;
mod imports;
mod jsx;
mod jsx_text;
mod literals;
mod mocks;
mod names;
mod namespaces;
mod references;
mod scan;
mod state;
mod statements;
mod types;
mod using;
mod visit;

pub use mocks::may_hoist;
pub use scan::has_jsx;
pub use state::Job;

use super::text::Rendered;
use state::Emitter;

/// The code, and the specifiers that it still imports.
pub fn emit<'a>(job: &'a Job<'a, 'a>, is_for_map: bool) -> (Rendered, Vec<String>) {
    let program = &job.parsed.program;
    let mut emitter = Emitter::new(job, &program.comments);
    emitter.program(program);
    (emitter.edits.render(is_for_map), emitter.linkage.specifiers)
}
