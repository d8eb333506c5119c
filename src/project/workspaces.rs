//! Lists the packages that a workspace's globs name.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use yaml_rust2::Yaml;

use super::derived::ByName;
use super::settings::{self, Settings};
use crate::error::{Code, Error, Result};
use crate::files::manifest::Manifest;
use crate::files::{Disk, glob, paths, text, yaml};

/// Each `{a,b}` multiplies the work of matching.
const MAX_ALTERNATIVES: usize = 1024;

/// The root package and every member, whichever tool lists them.
pub fn members(disk: &Disk, root: &Path) -> Result<Vec<Arc<Manifest>>> {
    let mut globs = Vec::new();
    if let Some(listed) = disk.manifest(root).as_ref().and_then(|manifest| manifest.get("workspaces")) {
        globs.extend(settings::strings(listed.get("packages").unwrap_or(listed)).unwrap_or_default());
    }
    if let Some(pnpm) = yaml::read(&root.join("pnpm-workspace.yaml"))? {
        globs.extend(pnpm["packages"].as_vec().into_iter().flatten().filter_map(Yaml::as_str).map(str::to_owned));
    }
    if let Some(lerna) = read_jsonc(&root.join("lerna.json")) {
        let default = globs.is_empty().then(|| vec!["packages/*".to_owned()]);
        globs.extend(settings::strings(&lerna["packages"]).or(default).unwrap_or_default());
    }
    if let Some(rush) = read_jsonc(&root.join("rush.json")) {
        let projects = rush["projects"].as_array().into_iter().flatten();
        globs.extend(projects.filter_map(|project| project["projectFolder"].as_str()).map(str::to_owned));
    }
    let mut folders = expand(root, &globs)?;
    folders.insert(root.to_owned());
    Ok(folders.iter().filter_map(|folder| disk.manifest(folder)).collect())
}

fn read_jsonc(file: &Path) -> Option<Value> {
    text::parse_jsonc(&text::read(file, text::MAX_CONFIG_BYTES).ok()?).ok()
}

/// The packages under `srcWorkspaces`, by name. `is_enough` tells whether an older list still serves.
pub fn src_packages(disk: &Disk, settings: &Settings, is_enough: impl Fn(&ByName) -> bool) -> Result<Arc<ByName>> {
    settings.src_packages.get(disk, is_enough, || {
        let globs = settings.src_workspaces.as_ref().map_or(&[][..], |setting| &setting.value);
        let manifests =
            expand(&settings.root, globs)?.into_iter().filter_map(|folder| disk.manifest(&disk.real_folder(&folder)));
        Ok(manifests.filter_map(|manifest| Some((manifest.name()?.to_owned(), manifest.folder().to_owned()))).collect())
    })
}

/// The folders that `globs` match. One that starts with `!` takes folders away.
fn expand(root: &Path, globs: &[String]) -> Result<BTreeSet<PathBuf>> {
    let mut folders = BTreeSet::new();
    let mut excluded = Vec::new();
    for written in globs {
        check_size(root, written)?;
        let pattern = written.trim_start_matches('!').trim_start_matches("./").trim_end_matches('/');
        if written.starts_with('!') {
            excluded.push(pattern);
            continue;
        }
        let segments: Vec<&str> = pattern.split('/').collect();
        let fixed = segments.iter().take_while(|segment| !segment.contains(['*', '?', '[', '{'])).count();
        let (start, rest) = (paths::join(root, segments[..fixed].join("/")), segments[fixed..].join("/"));
        if rest.is_empty() || rest == "**" {
            folders.insert(start.clone());
        }
        let depth = if rest.contains("**") { usize::MAX } else { segments.len() - fixed };
        let is_searched = |entry: &walkdir::DirEntry| {
            let name = entry.file_name().as_encoded_bytes();
            entry.depth() == 0 || !(entry.file_type().is_file() || name == b"node_modules" || name.starts_with(b"."))
        };
        let found = walkdir::WalkDir::new(&start).max_depth(depth).into_iter().filter_entry(is_searched).flatten();
        let matches =
            |folder: &PathBuf| *folder != start && fast_glob::glob_match(&rest, paths::relative(&start, folder));
        folders.extend(found.map(walkdir::DirEntry::into_path).filter(matches));
    }
    folders.retain(|folder| {
        let name = paths::relative(root, folder);
        !excluded
            .iter()
            .any(|pattern| fast_glob::glob_match(pattern, &name) || fast_glob::glob_match(pattern, format!("{name}/")))
    });
    Ok(folders)
}

fn check_size(root: &Path, pattern: &str) -> Result<()> {
    let alternatives =
        pattern.split('{').skip(1).fold(1_usize, |count, group| count.saturating_mul(group.split(',').count()));
    if alternatives <= MAX_ALTERNATIVES
        && glob::wildcards(pattern) <= glob::MAX_WILDCARDS
        && pattern.len() <= paths::MAX_LENGTH
    {
        return Ok(());
    }
    let (start, wildcards): (String, _) = (pattern.chars().take(60).collect(), glob::MAX_WILDCARDS);
    let limits = format!("{wildcards} wildcards and {MAX_ALTERNATIVES} alternatives");
    Err(Error::new(
        Code::Limit,
        format!("The workspace glob \"{start}…\" in {} is past the limit of {limits}.", root.display()),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Tree;

    fn listed(file: &str, text: &str) -> Vec<String> {
        let packages = ["packages/a", "packages/b", "packages/b/test/c", "packages/a/node_modules/d", "apps/e"];
        let tree = Tree::new(&[("package.json", "{}"), (file, text)]);
        packages.iter().for_each(|folder| tree.write(&format!("{folder}/package.json"), "{}"));
        let found = members(&Disk::default(), tree.root()).unwrap();
        found.iter().map(|manifest| paths::relative(tree.root(), manifest.folder())).collect()
    }

    #[test]
    fn every_tool_lists_its_members() {
        let both = [".", "packages/a", "packages/b"];
        assert_eq!(listed("package.json", r#"{"workspaces":{"packages":["./packages/*/"]}}"#), both);
        assert_eq!(listed("pnpm-workspace.yaml", "packages:\n  - packages/**\n  - '!**/test/**'\n"), both);
        assert_eq!(listed("lerna.json", "{}"), both);
        assert_eq!(listed("rush.json", r#"{/* c */"projects":[{"projectFolder":"apps/e"}]}"#), [".", "apps/e"]);
        assert_eq!(listed("package.json", r#"{"workspaces":["{apps/*,packages/a}"]}"#), [".", "apps/e", "packages/a"]);
    }

    #[test]
    fn a_pathological_glob_is_refused() {
        assert_eq!(expand(Path::new("."), &["{a,b}".repeat(40)]).unwrap_err().code, Code::Limit);
    }
}
