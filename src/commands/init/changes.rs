//! The settings that a workspace's manifests call for, each as a change that can be made or left out by itself.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde_json::Value;

use crate::commands::source_conditions;
use crate::commands::workspace::{Workspace, scripts_of};
use crate::files::manifest::Manifest;
use crate::files::{paths, system};
use crate::project::settings::{Setting, Settings, is_object_of_objects};
use crate::project::tsconfig::outputs::Outputs;
use crate::resolve::conventions::habits;
use crate::resolve::conventions::source_field::Source;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Change {
    Condition(String),
    SourceField,
    Extensions(BTreeMap<&'static str, Vec<String>>),
    PreferSource,
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Condition(name) => write!(f, "the condition \"{name}\""),
            Self::SourceField => f.write_str("\"source\" in \"mainFields\""),
            Self::Extensions(_) => f.write_str("\"extensions\""),
            Self::PreferSource => f.write_str("\"preferSource\""),
        }
    }
}

#[derive(Default)]
pub struct Wanted {
    pub changes: Vec<Change>,
    /// What the manifests call for but is not ours to set, each with the reason.
    pub left: Vec<(Change, String)>,
}

pub fn wanted(workspace: &Workspace, present: &Settings) -> Wanted {
    let root = &workspace.packages[0];
    let is_set_in = |file: &Path| format!("{} has a value of its own", file.display());
    let mut wanted = Wanted::default();
    let mut want = |change: Change, obstacle: Option<String>| {
        if !wanted.changes.iter().chain(wanted.left.iter().map(|(left, _)| left)).any(|known| *known == change) {
            match obstacle {
                Some(reason) => wanted.left.push((change, reason)),
                None => wanted.changes.push(change),
            }
        }
    };
    let conditions = present
        .conditions
        .as_deref()
        .filter(|setting| is_closed(root, setting))
        .map(|setting| is_set_in(&setting.file));
    for name in workspace.packages.iter().flat_map(|package| source_conditions::of(package)) {
        if !present.conditions().iter().any(|known| known == name) {
            let is_reached = workspace.packages.iter().any(|package| source_conditions::is_reached(package, name));
            let hidden = (!is_reached).then(|| "an earlier key always matches first. Move it to the top".to_owned());
            want(Change::Condition(name.to_owned()), conditions.clone().or(hidden));
        }
    }
    let has_source_field = workspace.packages.iter().any(|package| Source::of(package).is_some());
    if has_source_field && !present.main_fields().iter().any(|field| field == "source") {
        want(Change::SourceField, present.main_fields.as_ref().map(|setting| is_set_in(&setting.file)));
    }
    let extensions = extensions(workspace);
    if !extensions.is_empty() && present.extensions.is_none() && root.get("extensions").is_none() {
        want(Change::Extensions(extensions), None);
    }
    let mapped: Vec<_> =
        workspace.packages[1..].iter().filter(|it| has_source_only_by_tsconfig(workspace, it)).collect();
    if !mapped.is_empty() && present.prefer_source.is_none() {
        // A bundler may put in what the source lacks, such as constants, so only the user can tell that it runs.
        let bundled = mapped.iter().find(|package| !is_built_by_tsc(package, root));
        let reason =
            |name| format!("{name} may need more than tsc to build. Set it to true if that source runs as it is");
        want(Change::PreferSource, bundled.map(|package| reason(package.name().unwrap_or("a package"))));
    }
    wanted
}

/// A list can grow and keep all that it says. An empty one says "none", and a `.noderc` would be hidden.
fn is_closed(root: &Manifest, setting: &Setting<Vec<String>>) -> bool {
    let for_dev = match root.get("conditions") {
        Some(Value::Object(modes)) => modes.get("dev").or(modes.get("development")),
        plain => plain,
    };
    setting.file != root.file || for_dev.is_some_and(|list| list.as_array().is_some_and(Vec::is_empty))
}

/// A value to write, under its keys.
pub type Edit = (Vec<&'static str>, Value);

pub fn edits(root: &Manifest, present: &Settings, changes: &[Change]) -> Vec<Edit> {
    let mut edits = Vec::new();
    let conditions = conditions_after(present, changes);
    if conditions != present.conditions() {
        let keys = match root.get("conditions") {
            Some(Value::Object(modes)) if modes.contains_key("development") => vec!["conditions", "development"],
            Some(Value::Object(modes)) if !is_object_of_objects(modes) => vec!["conditions", "dev"],
            _ => vec!["conditions"],
        };
        edits.push((keys, conditions.into()));
    }
    for change in changes {
        match change {
            Change::Condition(_) => {}
            Change::SourceField => edits.push((vec!["mainFields"], vec!["source", "main"].into())),
            Change::Extensions(rules) => {
                edits.extend(rules.iter().map(|(key, list)| (vec!["extensions", key], list.clone().into())));
            }
            Change::PreferSource => edits.push((vec!["preferSource"], true.into())),
        }
    }
    edits
}

pub fn conditions_after(present: &Settings, changes: &[Change]) -> Vec<String> {
    let added =
        changes.iter().filter_map(|change| if let Change::Condition(name) = change { Some(name) } else { None });
    present.conditions().iter().chain(added).cloned().collect()
}

/// `root` as it would be after `edits`.
pub fn edited(root: &Manifest, edits: Vec<Edit>) -> Manifest {
    let mut fields = Value::Object(root.fields.clone());
    for (keys, value) in edits {
        *keys.iter().fold(&mut fields, |node, key| &mut node[*key]) = value;
    }
    Manifest { file: root.file.clone(), fields: fields.as_object().cloned().unwrap_or_default(), fault: None }
}

/// For targets such as `./src/index.js` that have TypeScript beside them.
fn extensions(workspace: &Workspace) -> BTreeMap<&'static str, Vec<String>> {
    let mut rules = BTreeMap::<_, Vec<String>>::new();
    for package in &workspace.packages {
        for target in source_conditions::leaves_of(package).map(|(_, leaf)| leaf.target).chain(package.text("main")) {
            let path = paths::join(package.folder(), target);
            let swap = habits::swaps(&path).find(|(old, new)| system::is_file(&paths::replace_end(&path, old, new)));
            let Some((old, new)) = swap else { continue };
            let others = rules.entry(old).or_default();
            if !others.iter().any(|known| known == new) {
                others.push(new.to_owned());
            }
        }
    }
    // The source comes first, since a build in place leaves JavaScript beside it that goes stale.
    for (old, others) in &mut rules {
        others.push((*old).to_owned());
    }
    rules
}

/// Such a package runs from its source only until it is built.
fn has_source_only_by_tsconfig(workspace: &Workspace, package: &Manifest) -> bool {
    if Source::of(package).is_some() || !source_conditions::of(package).is_empty() {
        return false;
    }
    let outputs = Outputs::of(workspace.projects.tsconfigs(), package);
    let exported =
        source_conditions::leaves_of(package).filter(|(field, leaf)| *field == "exports" && leaf.is_for_node());
    let main = package.text("main").filter(|_| package.get("exports").is_none());
    let mut targets = exported.map(|(_, leaf)| leaf.target.replace('*', "index")).chain(main.map(str::to_owned));
    targets.any(|target| outputs.source_of(&paths::join(package.folder(), target)).is_some())
}

/// The package's own build commands decide, and then the root's. One that names no compiler may run anything.
fn is_built_by_tsc(package: &Manifest, root: &Manifest) -> bool {
    const BUNDLERS: [&str; 12] = [
        "tsup", "tsdown", "rollup", "rolldown", "vite", "esbuild", "webpack", "rspack", "rslib", "unbuild", "parcel",
        "babel",
    ];
    let [own, shared] = [package, root].map(words_of_builds);
    let verdict = |words: &[&str]| {
        let bundles = words.iter().any(|word| BUNDLERS.contains(word));
        (bundles || words.iter().any(|word| ["tsc", "tsgo"].contains(word))).then_some(!bundles)
    };
    verdict(&own).or_else(|| verdict(&shared)).unwrap_or(own.is_empty() && shared.is_empty())
}

fn words_of_builds(package: &Manifest) -> Vec<&str> {
    let tasks = package.get("wireit").and_then(Value::as_object).into_iter().flatten();
    let of_wireit = tasks.filter_map(|(name, task)| Some((name.as_str(), task.get("command")?.as_str()?)));
    let builds =
        scripts_of(package).chain(of_wireit).filter(|(name, _)| name.contains("build") || name.contains("compile"));
    builds.flat_map(|(_, command)| command.split(|it: char| !it.is_alphanumeric())).collect()
}
