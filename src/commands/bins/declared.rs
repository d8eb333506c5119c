//! The bins that a manifest declares, in `bin` and `conditionalBin`.

use serde_json::{Map, Value};

use crate::files::manifest::Manifest;

pub struct Bin<'a> {
    pub name: &'a str,
    pub field: &'static str,
    /// A path, `a|b`, a list, or an object of conditions.
    pub target: &'a Value,
}

/// `conditionalBin` wins name by name.
pub fn all(package: &Manifest) -> Vec<Bin<'_>> {
    let mut bins = in_field(&package.fields, "conditionalBin");
    let mut plain = in_field(&package.fields, "bin");
    plain.retain(|bin| !bins.iter().any(|winner| winner.name == bin.name));
    bins.extend(plain);
    bins
}

pub fn find<'a>(package: &'a Manifest, name: &str) -> Option<Bin<'a>> {
    all(package).into_iter().find(|bin| bin.name == name)
}

pub fn in_field<'a>(fields: &'a Map<String, Value>, field: &'static str) -> Vec<Bin<'a>> {
    match fields.get(field) {
        None | Some(Value::Null) => Vec::new(),
        Some(Value::Object(map)) if !holds_conditions(map) => {
            map.iter().map(|(name, target)| Bin { name: without_scope(name), field, target }).collect()
        }
        Some(target) => {
            let name = fields.get("name").and_then(Value::as_str).map(without_scope);
            name.map(|name| Bin { name, field, target }).into_iter().collect()
        }
    }
}

fn without_scope(name: &str) -> &str {
    name.strip_prefix('@').and_then(|scoped| scoped.split_once('/')).map_or(name, |(_, name)| name)
}

/// Whether the keys are conditions for the one bin that is named after the package, rather than names.
fn holds_conditions(map: &Map<String, Value>) -> bool {
    let is_usual =
        |key: &String| ["development", "production", "source", "import", "require", "node"].contains(&&**key);
    map.contains_key("default") || (map.len() > 1 && map.keys().all(is_usual))
}

/// A name becomes a file in `.bin`, on Windows too.
pub fn is_valid_name(name: &str) -> bool {
    !matches!(name, "" | "." | "..")
        && !name.contains(|character: char| character.is_control() || "/\\:".contains(character))
}
