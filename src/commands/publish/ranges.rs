//! Turns `workspace:` and `catalog:` ranges into ones that a registry can serve.

use serde_json::{Map, Value};
use yaml_rust2::Yaml;

use crate::commands::workspace::Workspace;
use crate::error::{Error, Result};
use crate::files::manifest::{DEPENDENCY_FIELDS, Manifest};
use crate::files::{self, paths};

/// Returns warnings.
pub fn make_real(workspace: &Workspace, package: &Manifest, fields: &mut Map<String, Value>) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for field in DEPENDENCY_FIELDS {
        let Some(Value::Object(ranges)) = fields.get_mut(field) else { continue };
        for (name, written) in ranges.clone() {
            let Some(written) =
                written.as_str().filter(|range| range.contains("workspace:") || range.starts_with("catalog:"))
            else {
                continue;
            };
            let place = format!("\"{field}\" > \"{name}\" in {}", package.file.display());
            let is_needed = field != "devDependencies";
            match real_range(workspace, package, &name, written) {
                Ok(range) => ranges[&name] = range.into(),
                // Nobody who installs the package reads this entry.
                Err(_) if !is_needed => drop(ranges.shift_remove(&name)),
                Err(reason) => return Err(Error::command(format!("{place} is \"{written}\", but {reason}."))),
            }
            if is_needed && workspace.named(&name).is_some_and(|dependency| dependency.is_private()) {
                warnings.push(format!("{place} is a private package, which those who install this one cannot get."));
            }
        }
    }
    Ok(warnings)
}

fn real_range(workspace: &Workspace, package: &Manifest, name: &str, written: &str) -> Result<String, String> {
    let range = match written.strip_prefix("catalog:").map(str::trim) {
        Some(catalog) => from_catalog(workspace, if catalog.is_empty() { "default" } else { catalog }, name)?,
        None => written.to_owned(),
    };
    let real = |part: &str| match part.trim().strip_prefix("workspace:") {
        Some(wanted) => from_workspace(workspace, package, name, wanted),
        None => Ok(part.trim().to_owned()),
    };
    Ok(range.split("||").map(real).collect::<Result<Vec<_>, _>>()?.join(" || "))
}

fn from_workspace(workspace: &Workspace, package: &Manifest, name: &str, wanted: &str) -> Result<String, String> {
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
    Ok(match dependency.name().filter(|real_name| *real_name != name) {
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
