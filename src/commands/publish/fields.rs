//! Which top-level fields a published manifest has.

use serde_json::{Map, Value};

use super::contents::Contents;
use super::manager::Manager;
use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::project::settings::{is_object_of_objects, malformed, strings};

/// What pnpm lets `publishConfig` override.
const OVERRIDABLE: [&str; 18] = [
    "bin",
    "engines",
    "type",
    "imports",
    "main",
    "module",
    "typings",
    "types",
    "exports",
    "browser",
    "esnext",
    "es2015",
    "unpkg",
    "umd:main",
    "os",
    "cpu",
    "libc",
    "typesVersions",
];

/// npm's and Node's fields, and those without which a package loses its types.
const STANDARD: [&str; 42] = [
    "name",
    "version",
    "description",
    "keywords",
    "homepage",
    "bugs",
    "license",
    "author",
    "contributors",
    "maintainers",
    "funding",
    "files",
    "exports",
    "imports",
    "type",
    "main",
    "browser",
    "bin",
    "man",
    "directories",
    "repository",
    "scripts",
    "gypfile",
    "config",
    "dependencies",
    "devDependencies",
    "peerDependencies",
    "peerDependenciesMeta",
    "bundleDependencies",
    "bundledDependencies",
    "optionalDependencies",
    "overrides",
    "engines",
    "os",
    "cpu",
    "libc",
    "devEngines",
    "private",
    "publishConfig",
    "types",
    "typings",
    "typesVersions",
];

const OWN: [&str; 8] = [
    "conditions",
    "extensions",
    "mainFields",
    "sourceDependencies",
    "monorepoConfig",
    "conditionalBin",
    "fields",
    "preferSource",
];

/// The scripts that have done their work once the package is packed.
const PACKING_SCRIPTS: [&str; 6] = ["prepublishOnly", "prepack", "prepare", "postpack", "publish", "postpublish"];

/// Only pnpm, from 11 on, lets `publishConfig` rename a package.
fn may_rename(manager: &Manager) -> bool {
    manager.is_pnpm_from_11() != Some(false)
}

pub fn published_name<'m>(package: &'m Manifest, manager: &Manager) -> Option<&'m str> {
    let renamed = package.get("publishConfig").and_then(|config| config.get("name")?.as_str());
    renamed.filter(|name| !name.is_empty() && may_rename(manager)).or(package.name())
}

pub fn strip_as_pnpm(fields: &mut Map<String, Value>) {
    fields.retain(|key, _| key != "packageManager" && key != "pnpm");
    if let Some(Value::Object(scripts)) = fields.get_mut("scripts") {
        scripts.retain(|name, _| !PACKING_SCRIPTS.contains(&name.as_str()));
    }
}

pub fn apply_publish_config(package: &Manifest, manager: &Manager, fields: &mut Map<String, Value>) {
    let Some(Value::Object(config)) = package.get("publishConfig") else { return };
    let is_override = |key: &str| OVERRIDABLE.contains(&key) || (key == "name" && may_rename(manager));
    let (overrides, rest): (Map<_, _>, Map<_, _>) = config.clone().into_iter().partition(|(key, _)| is_override(key));
    fields.extend(overrides);
    if rest.is_empty() {
        fields.shift_remove("publishConfig");
    } else {
        fields.insert("publishConfig".to_owned(), rest.into());
    }
}

pub fn select(package: &Manifest, contents: &Contents, fields: &mut Map<String, Value>) -> Result<()> {
    let listed = listed(package)?;
    let is_named = |key: &str| listed.iter().flatten().any(|name| name == key);
    let is_refused = |key: &str| package.get("fields").and_then(|map| map.get(key)) == Some(&Value::Bool(false));
    fields.retain(|key, value| match key.as_str() {
        "name" | "version" => true,
        key if is_refused(key) || (OWN.contains(&key) && !belongs_to_another_tool(key, value)) => false,
        key if listed.is_some() => STANDARD.contains(&key) || is_named(key),
        // Bundlers read `source` too, so it stays where it still leads somewhere.
        "source" => match value {
            Value::String(path) => contents.has(path) || contents.has(&format!("{path}/*")),
            other => !other.is_boolean() && !other.is_object(),
        },
        _ => true,
    });
    Ok(())
}

fn belongs_to_another_tool(key: &str, value: &Value) -> bool {
    match (key, value) {
        ("conditions" | "extensions", Value::Object(map)) => is_object_of_objects(map),
        ("extensions" | "fields", Value::Array(items)) => !items.is_empty() && items.iter().all(Value::is_object),
        _ => false,
    }
}

fn listed(package: &Manifest) -> Result<Option<Vec<String>>> {
    let Some(value) = package.get("fields").filter(|value| !belongs_to_another_tool("fields", value)) else {
        return Ok(None);
    };
    let names = match value {
        Value::Object(map) if map.iter().all(|(key, value)| value.is_boolean() || key == "exports") => {
            Some(map.keys().cloned().collect())
        }
        other => strings(other),
    };
    let form = r#"a list such as ["module"] or an object such as {"module": true, "exports": ["import"]}"#;
    names.map(Some).ok_or_else(|| malformed(&package.file, "fields", value, form))
}
