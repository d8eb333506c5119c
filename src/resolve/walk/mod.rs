//! Node's algorithm. Its steps call each other in a circle, so they are methods of one [`Walk`], in a file per subject.
//!
//! Names in capitals in the comments are steps of Node's own specification of the algorithm.

mod conditions;
mod entry;
mod package;
mod path;
mod specifier;
mod state;
mod targets;

pub use state::{Findings, Walk};
