//! What `doctor` reports. `docs/doctor.md` lists the codes, which never change.

use std::fmt;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::commands::console::{BAD, DOUBTFUL, FAINT, STRONG};
use crate::commands::workspace::Workspace;
use crate::files::paths;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Finding {
    pub code: &'static str,
    pub severity: Severity,
    pub file: PathBuf,
    /// The keys within the file, such as `"exports" > "."`. Empty for the file as a whole.
    pub keys: String,
    pub message: String,
    pub fix: String,
}

impl Finding {
    pub fn error(code: &'static str, file: &Path, message: impl Into<String>, fix: impl Into<String>) -> Self {
        let (message, fix) = (message.into(), fix.into());
        Self { code, severity: Severity::Error, file: file.to_owned(), keys: String::new(), message, fix }
    }

    pub fn warning(code: &'static str, file: &Path, message: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(code, file, message, fix) }
    }

    /// An error only where something really fails.
    pub fn new(
        fails: bool,
        code: &'static str,
        file: &Path,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) -> Self {
        if fails { Self::error(code, file, message, fix) } else { Self::warning(code, file, message, fix) }
    }

    pub fn at(self, keys: impl Into<String>) -> Self {
        Self { keys: keys.into(), ..self }
    }

    fn severity_name(&self) -> &'static str {
        if self.severity == Severity::Error { "error" } else { "warning" }
    }

    pub fn to_json(&self, workspace: &Workspace) -> Value {
        let place = format!("{} {}", paths::relative(&workspace.root, &self.file), self.keys);
        json!({
            "code": self.code, "severity": self.severity_name(), "place": place.trim_end(),
            "file": self.file.to_string_lossy(), "message": self.message, "fix": self.fix,
        })
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colour = if self.severity == Severity::Error { BAD } else { DOUBTFUL };
        write!(f, "{colour}{}{colour:#} {FAINT}{}{FAINT:#} ", self.severity_name(), self.code)?;
        write!(
            f,
            "{STRONG}{}{STRONG:#}{}{}",
            self.file.display(),
            if self.keys.is_empty() { "" } else { " " },
            self.keys
        )?;
        write!(f, "\n  {}\n  Fix: {}", self.message, self.fix)
    }
}
