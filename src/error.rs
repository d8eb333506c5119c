//! The error that every layer reports: a `code` that programs branch on and a message for people.

use std::any::Any;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Code {
    ImportNotFound,
    RequireNotFound,
    DirectoryImport,
    InvalidSpecifier,
    InvalidPackageConfig,
    InvalidPackageTarget,
    PathNotExported,
    ImportNotDefined,
    UnknownBuiltin,
    Syntax,
    Settings,
    Tsconfig,
    Limit,
    Io,
    Command,
    Panic,
}

impl Code {
    /// Node's own code wherever Node has one for the same fault.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::ImportNotFound => "ERR_MODULE_NOT_FOUND",
            Self::RequireNotFound => "MODULE_NOT_FOUND",
            Self::DirectoryImport => "ERR_UNSUPPORTED_DIR_IMPORT",
            Self::InvalidSpecifier => "ERR_INVALID_MODULE_SPECIFIER",
            Self::InvalidPackageConfig => "ERR_INVALID_PACKAGE_CONFIG",
            Self::InvalidPackageTarget => "ERR_INVALID_PACKAGE_TARGET",
            Self::PathNotExported => "ERR_PACKAGE_PATH_NOT_EXPORTED",
            Self::ImportNotDefined => "ERR_PACKAGE_IMPORT_NOT_DEFINED",
            Self::UnknownBuiltin => "ERR_UNKNOWN_BUILTIN_MODULE",
            Self::Syntax => "ERR_INVALID_TYPESCRIPT_SYNTAX",
            Self::Settings => "ERR_DEVLOADER_SETTINGS",
            Self::Tsconfig => "ERR_DEVLOADER_TSCONFIG",
            Self::Limit => "ERR_DEVLOADER_LIMIT",
            Self::Io => "ERR_DEVLOADER_IO",
            Self::Command => "ERR_DEVLOADER_COMMAND",
            Self::Panic => "ERR_DEVLOADER_PANIC",
        }
    }

    pub fn is_not_found(self) -> bool {
        matches!(self, Self::ImportNotFound | Self::RequireNotFound | Self::DirectoryImport)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    pub code: Code,
    pub message: String,
}

impl Error {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    pub fn command(message: impl Into<String>) -> Self {
        Self::new(Code::Command, message)
    }

    /// For `map_err`. `verb` is what could not be done to `path`.
    pub fn io(verb: &str, path: &Path) -> impl Fn(std::io::Error) -> Self {
        move |error| Self::new(Code::Io, format!("Cannot {verb} {}: {error}.", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Runs `work` and reports a panic as an error, since we are a guest in someone else's process.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let message = format!(
            "devloader hit a bug of its own: {}. Please report it, with the output of DEVLOADER_LOG=debug.",
            describe_panic(payload.as_ref())
        );
        Error::new(Code::Panic, message)
    })
}

fn describe_panic(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or_else(|| payload.downcast_ref::<&str>().copied()).unwrap_or("no details")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        let error = catch_panic(|| panic!("index {} is out of range", 7)).unwrap_err();
        assert_eq!(error.code, Code::Panic);
        assert!(error.message.contains("index 7 is out of range"));
    }
}
