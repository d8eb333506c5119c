//! Which tsconfig files need `customConditions`, so that `tsc` reads the same files that run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::workspace::Workspace;
use crate::error::Error;
use crate::files::{self, paths, text};
use crate::project::settings::strings;
use crate::project::tsconfig::Tsconfig;

pub const KEY: &str = "customConditions";

#[derive(Default)]
pub struct Tsconfigs {
    /// Those whose module resolution reads `exports`. `tsc` refuses the option in the others.
    modern: Vec<Arc<Tsconfig>>,
    pub legacy: Vec<Arc<Tsconfig>>,
    pub faults: Vec<(PathBuf, Error)>,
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

    /// The files to change, each with the whole list that it should have. `wanted` gives a folder's conditions.
    pub fn out_of_step(
        &self,
        workspace: &Workspace,
        wanted: impl Fn(&Path) -> Vec<String>,
    ) -> BTreeMap<PathBuf, Vec<String>> {
        let mut changes = BTreeMap::<PathBuf, Vec<String>>::new();
        let mut own_options = BTreeMap::new();
        for config in &self.modern {
            let present = config.options.get(KEY).and_then(strings).unwrap_or_default();
            let mut missing = wanted(paths::folder_of(&config.file));
            missing.retain(|condition| !present.contains(condition));
            if missing.is_empty() {
                continue;
            }
            let list = changes.entry(self.holder(workspace, config, &mut own_options).clone()).or_insert(present);
            missing.retain(|condition| !list.contains(condition));
            list.extend(missing);
        }
        changes
    }

    /// The file in which one change serves most projects: the base that has the option or sets the resolution.
    fn holder<'c>(
        &self,
        workspace: &Workspace,
        config: &'c Tsconfig,
        own_options: &mut BTreeMap<PathBuf, Value>,
    ) -> &'c PathBuf {
        let mut setting = |key: &str| {
            std::iter::once(&config.file).chain(&config.bases).find(|file| {
                own_options.entry((*file).clone()).or_insert_with(|| options_written_in(file)).get(key).is_some()
            })
        };
        let base = [KEY, "moduleResolution", "module"].into_iter().find_map(&mut setting);
        let is_usable = |base: &&PathBuf| {
            is_own(workspace, base) && !self.legacy.iter().any(|old| old.file == **base || old.bases.contains(base))
        };
        base.filter(is_usable).unwrap_or(&config.file)
    }
}

fn is_own(workspace: &Workspace, file: &Path) -> bool {
    file.starts_with(&workspace.root) && !paths::in_node_modules(file)
}

fn options_written_in(file: &Path) -> Value {
    let json = text::read(file, text::MAX_CONFIG_BYTES).ok().and_then(|text| text::parse_jsonc(&text).ok());
    json.map(|json| json["compilerOptions"].clone()).unwrap_or_default()
}

fn reads_exports(workspace: &Workspace, config: &Tsconfig) -> bool {
    let option = |name| config.text(name).map(str::to_ascii_lowercase);
    match (option("moduleResolution").as_deref(), option("module").as_deref()) {
        (Some(resolution), _) => !matches!(resolution, "node" | "node10" | "classic"),
        (None, Some(module)) if module.starts_with("node") || module == "preserve" => true,
        // The default resolution reads `exports` from TypeScript 6 on.
        (None, _) => typescript_major(workspace, paths::folder_of(&config.file)).is_none_or(|major| major >= 6),
    }
}

fn typescript_major(workspace: &Workspace, folder: &Path) -> Option<u32> {
    let manifest = workspace.disk.manifest(&files::find_installed(folder, "typescript")?)?;
    manifest.text("version")?.split('.').next()?.parse().ok()
}
