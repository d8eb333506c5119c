//! Turns `workspace:`, `catalog:` and `jsr:` ranges into ones that a registry can serve.

use serde_json::{Map, Value};
use yaml_rust2::Yaml;

use super::fields::published_name;
use super::manager::Manager;
use crate::commands::workspace::Workspace;
use crate::error::{Error, Result};
use crate::files::manifest::{DEPENDENCY_FIELDS, Manifest};
use crate::files::{self, paths};

pub fn make_real(
    workspace: &Workspace,
    manager: &Manager,
    package: &Manifest,
    fields: &mut Map<String, Value>,
) -> Result<()> {
    for field in DEPENDENCY_FIELDS {
        let Some(Value::Object(ranges)) = fields.get_mut(field) else { continue };
        for (name, written) in ranges.clone() {
            let is_local = |range: &&str| {
                range.contains("workspace:") || range.starts_with("catalog:") || range.starts_with("jsr:")
            };
            let Some(written) = written.as_str().filter(is_local) else { continue };
            match real_range(workspace, manager, package, &name, written) {
                Ok(range) => ranges[&name] = range.into(),
                // Nobody who installs the package reads this entry.
                Err(_) if field == "devDependencies" => drop(ranges.shift_remove(&name)),
                Err(reason) => {
                    let place = place(package, field, &name);
                    return Err(Error::command(format!("{place} is \"{written}\", but {reason}.")));
                }
            }
        }
    }
    Ok(())
}

/// A warning for each dependency that those who install the package could not get.
pub fn out_of_reach(workspace: &Workspace, package: &Manifest) -> Vec<String> {
    let is_bundled = |name: &str| {
        let mut lists = ["bundleDependencies", "bundledDependencies"].into_iter().filter_map(|key| package.get(key));
        lists.any(|list| list == true || list.as_array().is_some_and(|names| names.iter().any(|it| it == name)))
    };
    let mut warnings = Vec::new();
    for field in DEPENDENCY_FIELDS.into_iter().filter(|field| *field != "devDependencies") {
        let ranges = package.get(field).and_then(Value::as_object).into_iter().flatten();
        for (name, range) in ranges.filter_map(|(name, range)| Some((name, range.as_str()?))) {
            let is_private = || workspace.named(name).is_some_and(|dependency| dependency.is_private());
            let what = match range.split_once(':') {
                _ if is_bundled(name) => continue,
                Some(("workspace" | "catalog", _)) if is_private() => "a private package",
                Some(("link" | "portal" | "patch", _)) => "a path on this machine",
                Some(("file", path)) if path.starts_with("..") => "a path on this machine",
                _ => continue,
            };
            let place = place(package, field, name);
            warnings.push(format!("{place} is {what}, which those who install this one cannot get."));
        }
    }
    warnings
}

fn place(package: &Manifest, field: &str, name: &str) -> String {
    format!("\"{field}\" > \"{name}\" in {}", package.file.display())
}

fn real_range(
    workspace: &Workspace,
    manager: &Manager,
    package: &Manifest,
    name: &str,
    written: &str,
) -> Result<String, String> {
    let range = match written.strip_prefix("catalog:").map(str::trim) {
        Some(catalog) => from_catalog(workspace, if catalog.is_empty() { "default" } else { catalog }, name)?,
        None => written.to_owned(),
    };
    if let Some(wanted) = range.strip_prefix("jsr:") {
        return from_jsr(name, wanted);
    }
    if !range.contains("workspace:") {
        return Ok(range);
    }
    let real = |part: &str| match part.trim().strip_prefix("workspace:") {
        Some(wanted) => from_workspace(workspace, manager, package, name, wanted),
        None => Ok(part.trim().to_owned()),
    };
    Ok(range.split("||").map(real).collect::<Result<Vec<_>, _>>()?.join(" || "))
}

/// JSR serves `@scope/name` to npm's clients as `@jsr/scope__name`. `wanted` is a range, a name, or `name@range`.
fn from_jsr(name: &str, wanted: &str) -> Result<String, String> {
    let (name, range) = match wanted.strip_prefix('@') {
        Some(named) => named.split_once('@').unwrap_or((named, "")),
        None => (name.strip_prefix('@').unwrap_or_default(), wanted),
    };
    let (scope, name) = name.split_once('/').ok_or("the name of a JSR package has a scope")?;
    Ok(format!("npm:@jsr/{scope}__{name}{}{range}", if range.is_empty() { "" } else { "@" }))
}

fn from_workspace(
    workspace: &Workspace,
    manager: &Manager,
    package: &Manifest,
    name: &str,
    wanted: &str,
) -> Result<String, String> {
    let at = |folder: std::path::PathBuf| workspace.disk.manifest(&workspace.disk.real_folder(&folder));
    let (real_name, range) = wanted.rsplit_once('@').filter(|(alias, _)| !alias.is_empty()).unwrap_or((name, wanted));
    let (dependency, range) = if wanted.starts_with('.') || range.contains('/') {
        (at(paths::join(package.folder(), wanted)), "*")
    } else {
        let member = workspace.named(real_name).and_then(|member| at(member.folder().to_owned()));
        (member.or_else(|| at(files::find_installed(package.folder(), name)?)), range)
    };
    let dependency = dependency.ok_or("the workspace has no such package")?;
    let range = match range {
        "" | "*" | "^" | "~" => {
            let version = dependency
                .text("version")
                .ok_or_else(|| format!("{} has no \"version\"", dependency.file.display()))?;
            format!("{}{version}", range.trim_matches('*'))
        }
        range => range.to_owned(),
    };
    Ok(match published_name(&dependency, manager).filter(|real_name| *real_name != name) {
        Some(real_name) => format!("npm:{real_name}@{range}"),
        None => range,
    })
}

/// pnpm and Yarn keep catalogs in their YAML files, and Bun in the root's package.json.
fn from_catalog(workspace: &Workspace, catalog: &str, name: &str) -> Result<String, String> {
    let ways: &[&[&str]] = &[&["catalogs", catalog, name], &["catalog", name]];
    let ways = &ways[..if catalog == "default" { 2 } else { 1 }];
    for file in ["pnpm-workspace.yaml", ".yarnrc.yml"] {
        let Some(yaml) = files::yaml::read(&workspace.root.join(file)).map_err(|error| error.message)? else {
            continue;
        };
        for way in ways {
            match way.iter().fold(&yaml, |node, key| &node[*key]) {
                Yaml::String(range) | Yaml::Real(range) => return Ok(range.clone()),
                Yaml::Integer(major) => return Ok(major.to_string()),
                _ => {}
            }
        }
    }
    let root =
        workspace.disk.manifest(&workspace.root).map(|root| Value::Object(root.fields.clone())).unwrap_or_default();
    let mut places =
        [&root, &root["workspaces"]].into_iter().flat_map(|holder| ways.iter().map(move |way| (holder, way)));
    let range = places.find_map(|(holder, way)| way.iter().fold(holder, |node, key| &node[*key]).as_str());
    range.map(str::to_owned).ok_or_else(|| format!("the catalog \"{catalog}\" does not list it"))
}
