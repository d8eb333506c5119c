//! The ways in which a project points at its source. `docs/conventions.md` gives their order of precedence.
//!
//! Those named `through_…` wrap the step that they take precedence over, and call it where they have nothing to say.

pub mod custom_conditions;
pub mod extensions;
mod fallbacks;
pub mod habits;
mod main_fields;
pub mod source_aliases;
pub mod source_field;
mod src_workspaces;
mod tsconfig_paths;
