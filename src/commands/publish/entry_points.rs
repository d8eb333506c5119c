//! The paths by which a published package is entered.

use std::path::Path;

use serde_json::{Map, Value};

use super::contents::{Contents, normalize};
use crate::commands::bins::declared;
use crate::commands::source_conditions::{is_custom, is_for_types};
use crate::files::paths;
use crate::resolve::subpaths::{self, place};

/// Which files to look into.
pub type Counts = fn(&Path) -> bool;

/// Whether a published file that counts has a specifier that starts so.
pub type IsImported<'a> = &'a dyn Fn(&str, Counts) -> bool;

const SCRIPT_ENDS: &[&str] = &["", ".js", ".json", ".node", ".mjs", "/index.js", "/index.json", "/index.node"];
const TYPES_ENDS: &[&str] = &["", ".d.ts", ".ts", "/index.d.ts"];

pub struct EntryPoint<'a> {
    pub field: &'static str,
    /// `.` for all but the other keys of `exports` and `imports`.
    pub subpath: &'a str,
    pub is_for_types: bool,
    /// Such as `"exports" > "." > "import"`.
    pub place: String,
    pub target: &'a str,
    /// Whether plain Node comes here, rather than a bundler or `tsc`.
    pub is_for_node: bool,
    /// Whether it stands under a custom condition, and so is dropped if it is not packed.
    pub is_optional: bool,
    /// What a reader of this field may add to the path.
    ends: &'static [&'static str],
}

pub fn of(fields: &Map<String, Value>) -> Vec<EntryPoint<'_>> {
    let mut entries = Vec::new();
    for field in ["exports", "imports"] {
        for leaf in fields.get(field).map(subpaths::leaves).unwrap_or_default() {
            if field == "exports" || !subpaths::is_package_target(leaf.target) {
                let (place, is_for_node) = (place(field, &leaf.keys), leaf.is_for_node());
                let ends: &[&str] = if leaf.conditions().any(is_for_types) { TYPES_ENDS } else { &[""] };
                entries.push(EntryPoint {
                    field,
                    subpath: leaf.subpath(),
                    is_for_types: ends == TYPES_ENDS,
                    place,
                    target: leaf.target,
                    is_for_node,
                    is_optional: leaf.conditions().any(is_custom),
                    ends,
                });
            }
        }
    }
    let scripts = ["main", "module", "browser"].map(|field| (field, SCRIPT_ENDS));
    for (field, ends) in scripts.into_iter().chain([("types", TYPES_ENDS), ("typings", TYPES_ENDS)]) {
        if let Some(target) = fields.get(field).and_then(Value::as_str).filter(|target| !target.is_empty()) {
            let is_for_node = field == "main" && !fields.contains_key("exports");
            entries.push(EntryPoint {
                field,
                subpath: ".",
                is_for_types: ends == TYPES_ENDS,
                place: place(field, &[]),
                target,
                is_for_node,
                is_optional: false,
                ends,
            });
        }
    }
    for bin in declared::in_field(fields, "bin") {
        let entry = |target| EntryPoint {
            field: "bin",
            subpath: ".",
            is_for_types: false,
            place: place("bin", &[bin.name]),
            target,
            is_for_node: true,
            is_optional: false,
            ends: &[""],
        };
        entries.extend(bin.target.as_str().map(entry));
    }
    entries
}

impl EntryPoint<'_> {
    pub fn path(&self) -> String {
        normalize(self.target)
    }

    pub fn is_bin(&self) -> bool {
        self.field == "bin"
    }

    /// Whether a manager packs it whatever `files` and the ignore files say.
    pub fn is_always_packed(&self) -> bool {
        matches!(self.field, "main" | "browser" | "bin")
    }

    /// An entry of `imports` that nothing published uses is no way into the package.
    pub fn is_reachable(&self, is_imported: IsImported, counts: Counts) -> bool {
        self.field != "imports" || is_imported(self.subpath.split('*').next().unwrap_or_default(), counts)
    }

    pub fn declarations_beside(&self) -> Option<String> {
        let ends = [(".js", ".d.ts"), (".mjs", ".d.mts"), (".cjs", ".d.cts")];
        ends.iter().find_map(|(script, types)| Some(format!("{}{types}", self.target.strip_suffix(script)?)))
    }

    pub fn is_in(&self, contents: &Contents) -> bool {
        // The folder mappings that old Node releases had.
        let target =
            if self.target.ends_with('/') && self.ends.len() == 1 { &format!("{}*", self.target) } else { self.target };
        // `tsc` reads `a.d.ts` where it is sent to `a.js`.
        let declarations = self.declarations_beside().filter(|_| self.is_for_types);
        declarations.is_some_and(|file| contents.has(&file))
            || self.ends.iter().any(|end| contents.has(&format!("{target}{end}")))
    }

    /// Node refuses to strip types inside `node_modules`.
    pub fn is_typescript_for_node(&self) -> bool {
        self.is_for_node && paths::is_source(Path::new(self.target))
    }
}
