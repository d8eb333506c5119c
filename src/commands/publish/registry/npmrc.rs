//! The lines of `.npmrc` files, and the one that is put together for npm where it stands in for another manager.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::routes::{Routes, expand};
use crate::files::{paths, text};

/// What bears on packing and publishing. npm warns about the keys that only pnpm knows.
const CARRIED: [&str; 22] = [
    "access",
    "auth-type",
    "ca",
    "ca[]",
    "cafile",
    "cert",
    "dry-run",
    "force",
    "https-proxy",
    "ignore-scripts",
    "key",
    "node-options",
    "noproxy",
    "otp",
    "provenance",
    "proxy",
    "registry",
    "scope",
    "script-shell",
    "strict-ssl",
    "tag",
    "fetch-timeout",
];

struct Line {
    key: String,
    /// As written, with its quotes and variables.
    value: String,
    file: PathBuf,
}

/// A later line overrides an earlier.
#[derive(Default)]
pub struct Npmrc(Vec<Line>);

impl Npmrc {
    pub fn read(file: &Path) -> Self {
        let mut npmrc = Self::default();
        npmrc.add_file(file);
        npmrc
    }

    pub fn add_file(&mut self, file: &Path) {
        let text = text::read(file, text::MAX_CONFIG_BYTES).unwrap_or_default();
        let lines = text.lines().map(str::trim).take_while(|line| !line.starts_with('['));
        for line in lines.filter(|line| !line.is_empty() && !line.starts_with([';', '#'])) {
            let (key, value) = line.split_once('=').unwrap_or((line, "true"));
            let (key, value) = (key.trim().trim_matches(['"', '\'']).to_owned(), value.trim().to_owned());
            self.0.push(Line { key, value, file: file.to_owned() });
        }
    }

    /// Does nothing for a value that is absent, or that needs a variable which is not set.
    pub fn add(&mut self, key: &str, value: &Value, file: &Path) {
        let value = match value {
            Value::String(text) if !expand(text).contains("${") => Value::from(expand(text)).to_string(),
            Value::Bool(flag) => flag.to_string(),
            _ => return,
        };
        self.0.push(Line { key: key.to_owned(), value, file: file.to_owned() });
    }

    pub fn get(&self, key: &str) -> Option<String> {
        self.0.iter().rfind(|line| line.key == key).map(Line::plain_value)
    }

    pub fn file_of(&self, key: &str) -> Option<&Path> {
        self.0.iter().rfind(|line| line.key == key).map(|line| line.file.as_path())
    }

    pub fn routes(&self) -> Routes {
        let mut routes = Routes::default();
        self.0.iter().for_each(|line| routes.set_by_key(&line.key, &line.plain_value(), line.file.display()));
        routes
    }

    /// The text for another folder.
    pub fn to_text(&self) -> String {
        let is_carried = |line: &&Line| line.key.starts_with(['/', '@', '_', '$']) || CARRIED.contains(&&*line.key);
        let write = |line: &Line| {
            if line.key.ends_with("file") && !line.plain_value().starts_with('~') {
                let file = paths::join(paths::folder_of(&line.file), line.plain_value());
                return format!("{}={}\n", line.key, Value::from(file.to_string_lossy()));
            }
            format!("{}={}\n", line.key, line.value)
        };
        self.0.iter().filter(is_carried).map(write).collect()
    }
}

impl Line {
    fn plain_value(&self) -> String {
        let unquoted = || self.value.split([';', '#']).next().unwrap_or_default().trim().trim_matches('\'').to_owned();
        expand(&serde_json::from_str::<String>(&self.value).unwrap_or_else(|_| unquoted()))
    }
}
