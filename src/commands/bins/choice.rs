//! Which file a bin means now.

use std::path::PathBuf;

use serde_json::Value;

use super::declared::Bin;
use crate::commands::process::find_entry_point;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::{paths, stub_mark};
use crate::resolve::{Resolver, subpaths};

pub fn choose(resolver: &Resolver, package: &Manifest, bin: &Bin) -> Result<PathBuf> {
    let settings = resolver.projects.settings(package.folder())?;
    let added = [settings.conditions(), &resolver.node.conditions].concat();
    let is_active = |key: &str| subpaths::NODE_CONDITIONS.contains(&key) || added.iter().any(|name| name == key);
    let place = format!("{} in {}", subpaths::place(bin.field, &[bin.name]), package.file.display());
    let mut tried = Vec::new();
    for target in candidates(bin.target, &is_active) {
        let path = paths::join(package.folder(), target);
        if !path.starts_with(package.folder()) {
            return Err(Error::command(format!("{place} is \"{target}\", which leads out of its package.")));
        }
        // A stub would run the source as an import, where it cannot tell that it is the program.
        if let Some(file) = find_entry_point(resolver, &path).filter(|file| !stub_mark::is_stub(file)) {
            return Ok(file);
        }
        tried.push(format!("\n  Tried {}", path.display()));
    }
    Err(Error::command(match tried.is_empty() {
        true => format!("{place} has no path for the conditions {:?}. Give it a \"default\".", added),
        false => {
            format!("{place} leads to no file:{}\nBuild the package, or point the bin at its source.", tried.concat())
        }
    }))
}

/// The paths to try in turn. As in `exports`, the first active condition decides, whether or not its file exists.
fn candidates<'a>(target: &'a Value, is_active: &dyn Fn(&str) -> bool) -> Vec<&'a str> {
    match target {
        Value::String(path) => subpaths::alternatives(path),
        Value::Array(items) => items.iter().flat_map(|item| candidates(item, is_active)).collect(),
        Value::Object(conditions) => {
            let active = conditions.iter().filter(|(key, _)| is_active(key));
            active.map(|(_, target)| candidates(target, is_active)).find(|paths| !paths.is_empty()).unwrap_or_default()
        }
        _ => Vec::new(),
    }
}
