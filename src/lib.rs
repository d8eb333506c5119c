//! The addon behind `@x/devloader`. `docs/architecture.md` describes the layers; each uses only those listed before it:
//! [`files`], [`project`], [`resolve`], [`compile`], [`loader`], [`commands`], and the binding to Node.

#[cfg(not(test))]
mod binding;
pub mod commands;
pub mod compile;
pub mod error;
pub mod files;
pub mod loader;
pub mod log;
pub mod project;
pub mod resolve;
#[cfg(test)]
mod testing;
