//! Which of a manifest's missing files would fail those who install the package, and which do no harm.

use std::path::Path;

use serde_json::{Map, Value};

use super::contents::Contents;
use super::entry_points::{self, EntryPoint};
use crate::commands::source_conditions::leaves_of;
use crate::files::manifest::Manifest;
use crate::files::paths;

pub struct Missing<'a> {
    pub entry: EntryPoint<'a>,
    /// Why the package works without it, if it does.
    pub excuse: Option<&'static str>,
}

pub struct Check<'a> {
    /// As it is in the working tree.
    pub package: &'a Manifest,
    /// As it is published.
    pub fields: &'a Map<String, Value>,
    pub contents: &'a Contents<'a>,
    /// Whether a published file has a specifier that starts so.
    pub is_imported: entry_points::IsImported<'a>,
}

/// Whether `code` has a string that starts with `start`.
pub fn has_specifier(code: &str, start: &str) -> bool {
    code.match_indices(start).any(|(at, _)| code[..at].ends_with(['"', '\'', '`']))
}

impl<'a> Check<'a> {
    pub fn missing(&self) -> Vec<Missing<'a>> {
        let (present, absent): (Vec<_>, Vec<_>) =
            entry_points::of(self.fields).into_iter().partition(|entry| entry.is_in(self.contents));
        let judge = |entry| Missing { excuse: self.excuse(&entry, &present), entry };
        absent.into_iter().filter(|entry| entry.is_reachable(self.is_imported, |_| true)).map(judge).collect()
    }

    fn excuse(&self, entry: &EntryPoint, present: &[EntryPoint]) -> Option<&'static str> {
        let mut working = present.iter().filter(|other| other.field != "imports" && !other.is_for_types);
        let runs = working.clone().any(|other| other.is_for_node && other.subpath == "." && !other.is_bin());
        let has_exports = self.fields.get("exports").is_some_and(|exports| !exports.is_null());
        let has_work = working.any(|other| other.path() != "package.json");
        if entry.is_for_types {
            // Where `tsc` reads `types` and not `exports`, the only other way that it knows is `main`.
            let is_read_too = |other: &&EntryPoint| match entry.field {
                "exports" | "imports" => other.field == entry.field && other.subpath == entry.subpath,
                _ => other.subpath == "." && (other.field != "exports" || !self.fields.contains_key("main")),
            };
            let has_types = present.iter().filter(is_read_too).any(|other| {
                let beside = other.declarations_beside();
                (other.is_for_types && entry.field != "exports") || beside.is_some_and(|file| self.contents.has(&file))
            });
            let has_none_to_give =
                || has_work && !entry.is_in(&Contents::OnDisk(self.package.folder())) && !self.has_typescript();
            let excuse = has_types.then_some("tsc finds other declarations");
            return excuse
                .or_else(|| has_none_to_give().then_some("the package is plain JavaScript, and loads without"));
        }
        match entry.field {
            "main" | "module" | "browser" if has_exports && has_work => Some("\"exports\" is read in its place"),
            "module" if runs => Some("bundlers fall back to \"main\""),
            "main" if self.is_left_from_npm_init(entry) => Some("the package has no code that would be there"),
            "main" if !has_exports && self.contents.has("index.js") => Some("Node falls back to index.js"),
            "exports" if has_work && self.is_idle_pattern(entry) => Some("the package's other entry points work"),
            _ => None,
        }
    }

    /// Whether anything here could be built into declarations.
    fn has_typescript(&self) -> bool {
        let walk = walkdir::WalkDir::new(self.package.folder()).into_iter();
        let mut files = walk.filter_entry(|entry| entry.depth() == 0 || entry.file_name() != "node_modules").flatten();
        files.any(|file| file.file_name() == "tsconfig.json" || paths::is_source(file.path()))
    }

    /// `npm init` writes `"main": "index.js"` into packages of commands, configs and assets too.
    fn is_left_from_npm_init(&self, entry: &EntryPoint) -> bool {
        let on_disk = Contents::OnDisk(self.package.folder());
        let sources = ["index.js", "index.ts", "index.tsx", "src/index.js", "src/index.ts", "src/index.tsx"];
        entry.path() == "index.js" && self.package.get("source").is_none() && !sources.iter().any(|it| on_disk.has(it))
    }

    /// A pattern that stands for no build: it leads to the source for the workspace's own use, or to nothing at all.
    fn is_idle_pattern(&self, entry: &EntryPoint) -> bool {
        if !entry.target.contains('*') && !entry.target.ends_with('/') {
            return false;
        }
        let is_source = |target: &str| target.starts_with("./src/") || paths::is_source(Path::new(target));
        let has_source_too =
            leaves_of(self.package).any(|(_, leaf)| leaf.subpath() == entry.subpath && is_source(leaf.target));
        let folder = paths::join(self.package.folder(), entry.target.split('*').next().unwrap_or_default());
        let is_left_out =
            folder.is_dir() && !self.contents.has(&format!("{}*", entry.target.split('*').next().unwrap_or_default()));
        is_source(entry.target) || !(has_source_too || is_left_out)
    }
}
