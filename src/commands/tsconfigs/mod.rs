//! Which tsconfig files need `customConditions`, so that `tsc` reads the same files that run.

pub mod types;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::workspace::{Workspace, scripts_of};
use crate::error::Error;
use crate::files::{self, paths, text};
use crate::project::tsconfig::Tsconfig;

pub const KEY: &str = "customConditions";

#[derive(Default)]
pub struct Tsconfigs {
    /// Those whose module resolution reads `exports`. `tsc` refuses the option in the others.
    pub modern: Vec<Arc<Tsconfig>>,
    pub legacy: Vec<Arc<Tsconfig>>,
    pub faults: Vec<(PathBuf, Error)>,
}

/// What the tsconfig files lack of the conditions that they should have.
#[derive(Default)]
pub struct OutOfStep {
    /// The files that can be given the option, each with its list.
    pub unset: BTreeMap<PathBuf, Vec<String>>,
    /// The files that have a value of their own, each with what that lacks.
    pub explicit: BTreeMap<PathBuf, Vec<String>>,
    /// The files that cannot take the option, each with a use of it under which `tsc` would refuse it.
    pub blocked: BTreeMap<PathBuf, PathBuf>,
    /// The files with no value, in a workspace that turns the condition on and off file by file.
    pub undecided: Vec<PathBuf>,
}

/// Such as `a.json and 2 more`.
pub fn first_of(files: &[PathBuf]) -> Option<String> {
    let (first, others) = files.split_first()?;
    let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
    Some(format!("{}{more}", first.display()))
}

impl OutOfStep {
    /// What `config` gets once the files that lack the option have it.
    pub fn lacking_in(&self, config: &Tsconfig) -> Vec<String> {
        config.files().filter_map(|file| self.unset.get(&file)).flatten().cloned().collect()
    }
}

impl Tsconfigs {
    /// Each package's tsconfig.json, and the projects that those refer to.
    pub fn of(workspace: &Workspace) -> Self {
        let mut found = Self::default();
        let mut pending: Vec<PathBuf> =
            workspace.packages.iter().rev().map(|package| package.folder().join("tsconfig.json")).collect();
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(file) = pending.pop() {
            if !is_own(workspace, &file) || !seen.insert(file.clone()) {
                continue;
            }
            match workspace.projects.tsconfig_at(&file) {
                Ok(None) => {}
                Ok(Some(config)) => {
                    pending.extend(config.references());
                    let only_lists_projects = config.options.is_empty() && config.references().next().is_some();
                    if !only_lists_projects {
                        if reads_exports(workspace, &config) { &mut found.modern } else { &mut found.legacy }
                            .push(config);
                    }
                }
                Err(error) => found.faults.push((file, error)),
            }
        }
        found
    }

    /// `wanted` gives a folder's conditions.
    pub fn out_of_step(&self, workspace: &Workspace, wanted: impl Fn(&Path) -> Vec<String>) -> OutOfStep {
        let mut found = OutOfStep::default();
        let refusers = std::cell::LazyCell::new(|| refusers(workspace));
        let refuser_of = |file: &PathBuf| refusers.iter().find(|(_, bases)| bases.contains(file)).map(|(by, _)| by);
        let mut written = BTreeMap::new();
        for config in &self.modern {
            let mut missing = wanted(config.folder());
            missing.retain(|condition| !config.list(KEY).any(|present| present == condition));
            if missing.is_empty() {
                continue;
            }
            let mut setting = |key: &str| {
                let mut files = config.files();
                files.find(|file| {
                    written.entry(file.clone()).or_insert_with(|| options_written_in(file)).get(key).is_some()
                })
            };
            let (changes, file) = match setting(KEY) {
                Some(file) if is_own(workspace, &file) => (&mut found.explicit, file),
                Some(_) => (&mut found.explicit, config.file.clone()),
                // To have none is then a choice too, such as for a test of the builds.
                None if missing.iter().all(|condition| self.is_chosen_by_file(workspace, condition)) => {
                    found.undecided.push(config.file.clone());
                    continue;
                }
                None => {
                    // One change serves most projects in the base that sets the resolution.
                    let base = ["moduleResolution", "module"].into_iter().find_map(&mut setting);
                    let is_usable = |base: &PathBuf| {
                        is_own(workspace, base) && !is_published_preset(workspace, base) && refuser_of(base).is_none()
                    };
                    let file = base.filter(is_usable).unwrap_or_else(|| config.file.clone());
                    if let Some(refuser) = refuser_of(&file) {
                        found.blocked.insert(file, refuser.clone());
                        continue;
                    }
                    (&mut found.unset, file)
                }
            };
            let list = changes.entry(file).or_default();
            missing.retain(|condition| !list.contains(condition));
            list.extend(missing);
        }
        found
    }

    /// Whether the root's tsconfig has it for those that extend it, or some files have it while others turn it off.
    fn is_chosen_by_file(&self, workspace: &Workspace, condition: &str) -> bool {
        let names_it = |config: &Arc<Tsconfig>| config.list(KEY).any(|name| name == condition);
        let with_value = self.modern.iter().filter(|config| config.options.contains_key(KEY));
        let (on, off): (Vec<_>, Vec<_>) = with_value.partition(|config| names_it(config));
        on.iter().any(|config| !off.is_empty() || config.files().any(|file| file.parent() == Some(&workspace.root)))
    }
}

fn is_own(workspace: &Workspace, file: &Path) -> bool {
    file.starts_with(&workspace.root) && !paths::in_node_modules(file) && !workspace.is_ignored(file)
}

/// A base that other people extend, whose projects have no use for this workspace's conditions.
fn is_published_preset(workspace: &Workspace, base: &Path) -> bool {
    let package = workspace.disk.package(paths::folder_of(base));
    package.is_some_and(|it| {
        it.folder() != workspace.root && !it.is_private() && it.name().is_some_and(|name| name.contains("config"))
    })
}

/// Each tsconfig or script that resolves in the old way, such as a second build for CommonJS, with the files it reads.
fn refusers(workspace: &Workspace) -> Vec<(PathBuf, Vec<PathBuf>)> {
    let is_tsconfig = |file: &PathBuf| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.contains("tsconfig") && name.ends_with(".json")
    };
    let read = |file: &Path| workspace.projects.tsconfig_at(file).ok().flatten();
    let mut found = Vec::new();
    for package in &workspace.packages {
        for config in workspace.files_of(package).filter(is_tsconfig).filter_map(|file| read(&file)) {
            // A file that says nothing of modules is only a base for others.
            let decides = ["module", "moduleResolution"].iter().any(|key| config.text(key).is_some());
            if (decides || config.file.ends_with("tsconfig.json")) && !reads_exports(workspace, &config) {
                found.push((config.file.clone(), config.files().collect()));
            }
        }
        for (_, script) in scripts_of(package) {
            for command in script.split(['&', ';', '|']).filter(|command| overrides_resolution(command)) {
                let words: Vec<&str> = command.split_whitespace().collect();
                let named = words.windows(2).find(|pair| ["-p", "--project"].contains(&pair[0])).map(|pair| pair[1]);
                let path = paths::join(package.folder(), named.unwrap_or("."));
                let config = read(&if path.is_dir() { path.join("tsconfig.json") } else { path });
                found.extend(config.map(|config| (package.file.clone(), config.files().collect())));
            }
        }
    }
    found
}

fn overrides_resolution(command: &str) -> bool {
    let command = command.to_ascii_lowercase();
    let words: Vec<&str> = command.split_whitespace().collect();
    words.windows(2).any(|pair| pair[0] == "--moduleresolution" && is_old_resolution(pair[1]))
}

fn is_old_resolution(name: &str) -> bool {
    matches!(name, "node" | "node10" | "classic")
}

fn options_written_in(file: &Path) -> Value {
    let json = text::read(file, text::MAX_CONFIG_BYTES).ok().and_then(|text| text::parse_jsonc(&text).ok());
    json.map(|json| json["compilerOptions"].clone()).unwrap_or_default()
}

fn reads_exports(workspace: &Workspace, config: &Tsconfig) -> bool {
    let option = |name| config.text(name).map(str::to_ascii_lowercase);
    let major = typescript_major(workspace, config.folder());
    match (option("moduleResolution").as_deref(), option("module").as_deref()) {
        // TypeScript 4 does not know the option.
        _ if major.is_some_and(|major| major < 5) => false,
        (Some(resolution), _) => !is_old_resolution(resolution),
        (None, Some(module)) if module.starts_with("node") || module == "preserve" => true,
        // The default resolution reads `exports` from TypeScript 6 on.
        (None, _) => major.is_none_or(|major| major >= 6),
    }
}

/// Of the installed TypeScript, or else of the nearest range that asks for one.
fn typescript_major(workspace: &Workspace, folder: &Path) -> Option<u32> {
    let major = |version: &str| version.trim_start_matches(['^', '~']).split('.').next()?.parse().ok();
    let installed = files::find_installed(folder, "typescript").and_then(|found| workspace.disk.manifest(&found));
    installed.and_then(|manifest| major(manifest.text("version")?)).or_else(|| {
        let mut manifests = folder
            .ancestors()
            .take_while(|up| up.starts_with(&workspace.root))
            .filter_map(|up| workspace.disk.manifest(up));
        manifests.find_map(|manifest| major(manifest.get("devDependencies")?.get("typescript")?.as_str()?))
    })
}
