//! Turborepo hashes a task by its own package and by the tasks that it depends on. A task that reads another package's
//! source, and waits for no build, is replayed from the cache after that source has changed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::finding::Finding;
use super::spelling;
use crate::commands::workspace::{Workspace, entrances, scripts_of};
use crate::files::manifest::Manifest;
use crate::files::{glob, paths, text};
use crate::project::settings::strings;
use crate::resolve::subpaths::place;

const VARIABLE: &str = "DEVLOADER_MODE";
const NAME_THE_VARIABLE: &str = "Add \"DEVLOADER_MODE\" to \"globalEnv\".";

/// Tasks that read no dependency.
const SELF_CONTAINED: [&str; 5] = ["format", "fmt", "prettier", "clean", "spell"];

fn read(folder: &Path) -> Option<(PathBuf, Value)> {
    ["turbo.json", "turbo.jsonc"].into_iter().map(|name| folder.join(name)).find_map(|file| {
        let json = text::parse_jsonc(&text::read(&file, text::MAX_CONFIG_BYTES).ok()?).ok()?;
        Some((file, json))
    })
}

/// Turborepo 1 calls them `pipeline`.
fn tasks_key(config: &Value) -> &'static str {
    if config.get("pipeline").is_some() { "pipeline" } else { "tasks" }
}

fn list(value: &Value) -> Vec<String> {
    strings(value).unwrap_or_default()
}

/// The tasks as they are for one package.
struct Tasks<'a> {
    name: &'a str,
    root: &'a Value,
    own: Value,
}

impl Tasks<'_> {
    fn definitions(&self, task: &str) -> [&Value; 2] {
        let shared = &self.root[tasks_key(self.root)];
        [&self.own[tasks_key(&self.own)][task], shared.get(format!("{}#{task}", self.name)).unwrap_or(&shared[task])]
    }

    fn get(&self, task: &str, key: &str) -> &Value {
        self.definitions(task).into_iter().find_map(|definition| definition.get(key)).unwrap_or(&Value::Null)
    }

    fn list(&self, task: &str, key: &str) -> Vec<String> {
        let nearest = list(self.get(task, key));
        let extends = nearest.iter().any(|item| item == "$TURBO_EXTENDS$");
        [nearest, if extends { list(&self.definitions(task)[1][key]) } else { Vec::new() }].concat()
    }

    fn is_cached(&self, task: &str) -> bool {
        self.definitions(task).iter().any(|it| it.is_object())
            && self.get(task, "cache") != false
            && self.get(task, "persistent") != true
    }

    fn hashes(&self, task: &str, dependency: &Manifest, path: &str) -> bool {
        let mut tasks = vec![task.to_owned()];
        let mut next = 0;
        while let Some(task) = tasks.get(next) {
            next += 1;
            let new: Vec<String> = self.list(task, "dependsOn").into_iter().filter(|it| !tasks.contains(it)).collect();
            tasks.extend(new);
        }
        let is_of_dependency =
            |task: &String| task.starts_with('^') || task.split_once('#').map(|it| it.0) == dependency.name();
        let covers = |pattern: &String| {
            let fixed = pattern.trim_start_matches("./").split('*').next().unwrap_or_default();
            (pattern.contains('*') && path.starts_with(fixed)) || fixed.starts_with(path)
        };
        let reaches_out = |input: &String| {
            input.starts_with("../") || input.strip_prefix("$TURBO_ROOT$/").is_some_and(|it| covers(&it.to_owned()))
        };
        tasks.iter().any(|task| is_of_dependency(task) || self.list(task, "inputs").iter().any(reaches_out))
            || list(&self.root["globalDependencies"]).iter().any(covers)
    }
}

pub fn check(workspace: &Workspace, findings: &mut Vec<Finding>) {
    let Some((file, config)) = read(&workspace.root) else { return };
    let mut stale = BTreeMap::new();
    let root = &workspace.packages[0];
    for package in &workspace.packages[1..] {
        let own = read(package.folder()).map(|(_, own)| own).unwrap_or_default();
        let tasks = Tasks { name: package.name().unwrap_or_default(), root: &config, own };
        let reads_code = |task: &&str| tasks.is_cached(task) && !SELF_CONTAINED.iter().any(|word| task.contains(word));
        for task in scripts_of(package).map(|(name, _)| name).filter(reads_code) {
            // What the root depends on is part of every hash.
            let names = package.dependencies().filter(|name| !root.dependencies().any(|known| known == *name));
            let mut dependencies = names.filter_map(|name| workspace.named(name));
            let is_missed = |dependency: &&std::sync::Arc<Manifest>| {
                !stale.contains_key(task)
                    && !tasks.hashes(task, dependency, &paths::relative(&workspace.root, dependency.folder()))
                    && entrances::runs_from_source(workspace, dependency, package.folder())
            };
            if let Some(dependency) = dependencies.find(is_missed) {
                stale.insert(task, (tasks.name, dependency.name().unwrap_or_default()));
            }
        }
    }
    let is_mode_hashed = hashes_mode(&config);
    let is_mode_a_finding = !is_mode_hashed && uses_modes(workspace);
    for (task, (package, dependency)) in stale {
        let message = format!(
            "{package} runs {dependency} from its source, but \"{task}\" is not hashed by it. \
             After an edit there, Turborepo replays the old result."
        );
        let mut fix = format!(
            "Add the task \"transit\": {{ \"dependsOn\": [\"^transit\"] }}, and \"transit\" to \"dependsOn\" of \"{task}\"."
        );
        if !is_mode_hashed && !is_mode_a_finding {
            fix.push_str(" To use modes, add \"DEVLOADER_MODE\" to \"globalEnv\" too.");
        }
        findings
            .push(Finding::warning("turbo-stale-cache", &file, message, fix).at(place(tasks_key(&config), &[task])));
    }
    if is_mode_a_finding {
        let is_passed = config["envMode"] == "loose"
            || tasks_key(&config) == "pipeline"
            || names_mode(&config["globalPassThroughEnv"]);
        let message = match is_passed {
            true => "DEVLOADER_MODE is no part of the hash, so Turborepo replays one mode's result for another.",
            false => "Turborepo keeps DEVLOADER_MODE from its tasks, so they run in dev mode whatever it is set to.",
        };
        findings.push(Finding::warning("turbo-strips-mode", &file, message, NAME_THE_VARIABLE).at("\"globalEnv\""));
    }
}

fn names_mode(variables: &Value) -> bool {
    list(variables).iter().any(|pattern| glob::is_match(pattern, VARIABLE))
}

/// A task that names it shows that the user has chosen which tasks need it.
fn hashes_mode(config: &Value) -> bool {
    let mut tasks = config[tasks_key(config)].as_object().into_iter().flatten();
    names_mode(&config["globalEnv"]) || tasks.any(|(_, task)| names_mode(&task["env"]))
}

fn uses_modes(workspace: &Workspace) -> bool {
    let workflows = std::fs::read_dir(workspace.root.join(".github/workflows")).into_iter().flatten().flatten();
    let mut workflows = workflows.filter_map(|entry| text::read(&entry.path(), text::MAX_CONFIG_BYTES).ok());
    let has_modes = |package: &Manifest| {
        let mut modes = spelling::lists_in(package).into_iter().filter_map(|(mode, _)| mode);
        modes.any(|mode| !["dev", "development", "publish"].contains(&mode))
            || scripts_of(package).any(|(_, script)| script.contains(VARIABLE) && script.contains("turbo"))
    };
    workspace.context.invocation.host.mode.name() != "dev"
        || workspace.packages.iter().any(|package| has_modes(package))
        || workflows.any(|workflow| workflow.contains(VARIABLE))
}
