//! Lists the packages of a workspace, reading its globs as its own package manager does.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use yaml_rust2::Yaml;

use super::derived::ByName;
use super::settings::{self, Settings};
use crate::error::{Code, Error, Result};
use crate::files::manifest::Manifest;
use crate::files::shell_glob::{self, Glob};
use crate::files::{Disk, glob, paths, system, text, yaml};

/// Who reads a list of globs. They agree on all but what is said here.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Reader {
    /// A later glob undoes a `!` that covers it. `\` is a slash, and a slash in front is dropped.
    Npm,
    /// Passes over `bower_components`.
    Pnpm,
    /// Ignores globs with `!`.
    YarnClassic,
    /// A `!` also takes away what lies below its folders, and members may have members.
    Yarn,
    /// Lerna, and `srcWorkspaces`.
    Plain,
}

/// The globs of `workspaces`. A member that holds only Yarn's `nohoist` list there has none.
pub(super) fn listed_in(manifest: &Manifest) -> Vec<String> {
    let listed = manifest.get("workspaces").map(|listed| listed.get("packages").unwrap_or(listed));
    listed.map(texts).unwrap_or_default()
}

fn texts(list: &Value) -> Vec<String> {
    let items = list.as_array().map_or(std::slice::from_ref(list), Vec::as_slice);
    items.iter().filter_map(settings::strings).flatten().collect()
}

/// The root package and every member, whichever tool lists them.
pub fn members(disk: &Disk, root: &Path) -> Result<Vec<Arc<Manifest>>> {
    let managed = managed_folders(disk, root)?;
    let mut folders = BTreeSet::from([root.to_owned()]);
    if let Some(lerna) = read_jsonc(&root.join("lerna.json")) {
        let default = managed.is_none().then(|| vec!["packages/*".to_owned()]);
        folders.extend(expand(root, &lerna.get("packages").map(texts).or(default).unwrap_or_default(), Reader::Plain)?);
    }
    if let Some(rush) = read_jsonc(&root.join("rush.json")) {
        // Rush takes no globs.
        let written =
            rush["projects"].as_array().into_iter().flatten().filter_map(|item| item["projectFolder"].as_str());
        folders.extend(written.map(|folder| paths::join(root, folder.replace('\\', "/"))));
    }
    folders.extend(managed.into_iter().flatten());
    Ok(folders.iter().filter_map(|folder| disk.manifest(folder)).collect())
}

/// The folders that the package manager links, if it has a list. pnpm does not read `workspaces`.
fn managed_folders(disk: &Disk, root: &Path) -> Result<Option<BTreeSet<PathBuf>>> {
    let pnpm = yaml::read(&root.join("pnpm-workspace.yaml"))?;
    if let Some(listed) = pnpm.as_ref().and_then(|pnpm| pnpm["packages"].as_vec()) {
        let globs: Vec<String> = listed.iter().filter_map(Yaml::as_str).map(str::to_owned).collect();
        return expand(root, &globs, Reader::Pnpm).map(Some);
    }
    let Some(manifest) = disk.manifest(root).filter(|manifest| !listed_in(manifest).is_empty()) else {
        return Ok(None);
    };
    let reader = reader_of(&manifest);
    let (mut folders, mut pending, mut seen) = (BTreeSet::new(), vec![manifest], BTreeSet::new());
    while let Some(manifest) = pending.pop() {
        let found = expand(manifest.folder(), &listed_in(&manifest), reader)?;
        let nested = found.iter().filter(|folder| reader == Reader::Yarn && seen.insert(disk.real_folder(folder)));
        pending.extend(nested.filter_map(|folder| disk.manifest(folder)));
        folders.extend(found);
    }
    Ok(Some(folders))
}

fn reader_of(root: &Manifest) -> Reader {
    let has = |name: &str| system::is_file(&root.folder().join(name));
    match root.text("packageManager") {
        Some(manager) if manager.starts_with("yarn@1.") => Reader::YarnClassic,
        Some(manager) if manager.starts_with("yarn@") => Reader::Yarn,
        None if has(".yarnrc.yml") => Reader::Yarn,
        None if has("yarn.lock") && !has("package-lock.json") => Reader::YarnClassic,
        _ => Reader::Npm,
    }
}

fn read_jsonc(file: &Path) -> Option<Value> {
    text::parse_jsonc(&text::read(file, text::MAX_CONFIG_BYTES).ok()?).ok()
}

/// The packages under `srcWorkspaces`, by name. `is_enough` tells whether an older list still serves.
pub fn src_packages(disk: &Disk, settings: &Settings, is_enough: impl Fn(&ByName) -> bool) -> Result<Arc<ByName>> {
    settings.src_packages.get(disk, is_enough, || {
        let globs = settings.src_workspaces.as_ref().map_or(&[][..], |setting| &setting.value);
        let manifests = expand(&settings.root, globs, Reader::Plain)?
            .into_iter()
            .filter_map(|folder| disk.manifest(&disk.real_folder(&folder)));
        Ok(manifests.filter_map(|manifest| Some((manifest.name()?.to_owned(), manifest.folder().to_owned()))).collect())
    })
}

/// The folders that `globs` match. One that starts with `!` takes folders away.
fn expand(root: &Path, globs: &[String], reader: Reader) -> Result<BTreeSet<PathBuf>> {
    let (mut included, mut excluded) = (Vec::new(), Vec::<Vec<Glob>>::new());
    for written in globs {
        let pattern = written.trim_start_matches('!');
        let marks = written.len() - pattern.len();
        let pattern = match reader {
            Reader::Npm => pattern.replace('\\', "/"),
            _ if pattern.starts_with('/') || (marks > 0 && reader == Reader::YarnClassic) => continue,
            _ => pattern.to_owned(),
        };
        let alternatives = Glob::parse(&pattern).ok_or_else(|| past_the_limit(root, written))?;
        if marks % 2 == 1 {
            excluded.push(alternatives);
        } else if marks == 0 || reader == Reader::Npm {
            let names: Vec<&str> = pattern.split('/').filter(|name| !matches!(*name, "" | ".")).collect();
            excluded.retain(|earlier| reader != Reader::Npm || !earlier.iter().any(|glob| glob.matches(&names)));
            included.extend(alternatives);
        }
    }
    let mut folders = BTreeSet::new();
    for glob in included {
        let is_kept = |folder: &PathBuf| {
            let way = paths::relative(root, folder);
            let names: Vec<&str> = way.split('/').collect();
            let is_skipped = match reader {
                Reader::Pnpm => names.contains(&"bower_components") || names.contains(&"node_modules"),
                Reader::Npm => names.contains(&"node_modules"),
                _ => false,
            };
            let from = if reader == Reader::Yarn { names.len().min(glob.fixed_depth() + 1) } else { names.len() };
            let is_taken_away = |depth| excluded.iter().flatten().any(|glob| glob.matches(&names[..depth]));
            !is_skipped && !(from..=names.len()).any(is_taken_away)
        };
        folders.extend(glob.folders(root).into_iter().filter(is_kept));
    }
    Ok(folders)
}

fn past_the_limit(root: &Path, pattern: &str) -> Error {
    let start: String = pattern.chars().take(60).collect();
    let (wildcards, groups, alternatives) = (glob::MAX_WILDCARDS, shell_glob::MAX_GROUPS, shell_glob::MAX_ALTERNATIVES);
    let limits = format!("{wildcards} wildcards, {groups} groups and {alternatives} alternatives");
    Error::new(
        Code::Limit,
        format!("The workspace glob \"{start}…\" in {} is past the limit of {limits}.", root.display()),
    )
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

    /// Each row is what that tool listed: npm 11, pnpm 10.34, Yarn 1.22, Yarn 4.18 and Lerna 9.
    #[test]
    fn each_package_manager_reads_globs_in_its_own_way() {
        use Reader::{Npm, Plain, Pnpm, Yarn, YarnClassic};
        let all = [Npm, Pnpm, Yarn, YarnClassic];
        let cases: [(&str, &[Reader], &str); 16] = [
            ("p/*", &all, "p/a p/b"),
            ("./p//a/ q/../p/b", &all, "p/a p/b"),
            (".cfg/* p/.* q/x{1..1}", &all, ".cfg/e p/.h q/x1"),
            ("q/x[!1] p/{a,b/c} q/@(x1|z)", &all, "p/a p/b/c q/x1 q/x2"),
            ("p/!(a)", &[Npm, YarnClassic, Plain], "p/b"),
            ("p/* !p", &all, "p/a p/b"),
            ("!./p/b/ p/*", &[Npm, Pnpm, Yarn], "p/a"),
            ("p/* !p/b", &[YarnClassic], "p/a p/b"),
            ("p/** !p/b", &[Npm, Plain], "p/a p/b/c p/bower_components/w"),
            ("p/** !p/b", &[Pnpm], "p/a p/b/c"),
            ("p/** !p/b", &[Yarn], "p/a p/bower_components/w"),
            ("p/** !p/b/** p/b/c", &[Npm], "p/a p/b p/b/c p/bower_components/w"),
            ("p/** !p/b/** p/b/c", &[Pnpm], "p/a"),
            ("q/**/* !**/x2/**", &[Npm, Pnpm, Yarn], "q/x1"),
            (r"/q p\a !!p/b", &[Npm], "p/a p/b q"),
            (r"/q p\a !!p/b", &[Pnpm, YarnClassic], ""),
        ];
        let tree = Tree::new(&[]);
        for folder in "p/a p/b p/b/c p/.h p/a/node_modules/n p/bower_components/w q q/x1 q/x2 .cfg/e".split(' ') {
            tree.write(&format!("{folder}/package.json"), "{}");
        }
        for (globs, readers, expected) in cases {
            for reader in readers {
                let list: Vec<String> = globs.split(' ').map(str::to_owned).collect();
                let found = expand(tree.root(), &list, *reader).unwrap();
                let packages = found.iter().filter(|folder| folder.join("package.json").exists());
                let names: Vec<String> = packages.map(|folder| paths::relative(tree.root(), folder)).collect();
                assert_eq!(names.join(" "), expected, "{globs} for {reader:?}");
            }
        }
    }

    #[test]
    fn only_yarn_takes_the_members_of_a_member() {
        for (manager, count) in [("yarn@4.1.0", 3), ("npm@11.0.0", 2)] {
            let root = format!(r#"{{"packageManager":"{manager}","workspaces":["a"]}}"#);
            let inner = r#"{"workspaces":["b"]}"#;
            let tree = Tree::new(&[("package.json", &root), ("a/package.json", inner), ("a/b/package.json", "{}")]);
            assert_eq!(members(&Disk::default(), tree.root()).unwrap().len(), count);
        }
    }

    #[test]
    fn a_pathological_glob_is_refused() {
        assert_eq!(expand(Path::new("."), &["{a,b}".repeat(40)], Reader::Npm).unwrap_err().code, Code::Limit);
    }
}
