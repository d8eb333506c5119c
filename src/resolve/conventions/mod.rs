//! The ways in which a project points at its source. `docs/conventions.md` gives their order of precedence.
//!
//! Each is a set of functions that read a [`Context`](super::context::Context) and write at most to a
//! [`Record`](super::record::Record). None of them sees the walk, which calls them at fixed points.

pub(super) mod aliased_paths;
pub mod custom_conditions;
pub(super) mod dev_files;
pub(super) mod extensions;
pub(super) mod fallbacks;
pub mod habits;
pub(super) mod main_fields;
pub(super) mod second_try;
pub mod source_aliases;
pub(super) mod source_entry;
pub mod source_field;
pub(super) mod src_workspaces;
pub(super) mod tsconfig_outputs;
pub(super) mod tsconfig_paths;
