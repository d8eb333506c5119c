//! `init`: writes the settings that the workspace's manifests call for, as far as they break nothing.

mod changes;
mod document;
mod flowconfig;
mod replacements;
mod switching;
mod tool_lines;
mod trial;

use std::path::Path;

use serde_json::Value;

use super::console::STRONG;
use super::tsconfigs::{self, KEY, OutOfStep, Tsconfigs};
use super::workspace::{Workspace, entrances, readable};
use super::{SUCCESS, Status};
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::project::settings::{Settings, is_object_of_objects, strings};
use changes::Change;
use document::Document;
use trial::Trial;

const NOTHING_FOUND: &str =
    "No package points at its source, so there is nothing to set. TypeScript files run as they are.
To run a package from source, put a condition first in its \"exports\" and run this again:
  \"exports\": { \"development\": \"./src/index.ts\", \"default\": \"./dist/index.js\" }";

pub fn run(workspace: &Workspace, dry_run: bool) -> Result<Status> {
    workspace.packages.iter().try_for_each(|package| readable(package))?;
    let (console, root) = (workspace.console, &workspace.packages[0]);
    let present = workspace.projects.search(root.folder())?;
    let tsconfigs = Tsconfigs::of(workspace);
    let wanted = changes::wanted(workspace, &present);
    refuse_to_take_anothers_key(root, &present, &wanted.changes)?;
    let (changes, harmful) = match wanted.changes.is_empty() {
        true => Default::default(),
        false => Trial::new(workspace, &present, &tsconfigs).sift(&wanted.changes),
    };
    let conditions = changes::conditions_after(&present, &changes);
    let conditions_in = |folder: &Path| {
        let nearest = workspace.projects.search(folder).ok().and_then(|settings| settings.conditions.clone());
        let own = nearest.filter(|setting| setting.file.parent() != root.file.parent());
        own.map_or_else(|| conditions.clone(), |setting| setting.value.clone())
    };
    let out_of_step = tsconfigs.out_of_step(workspace, conditions_in);

    // Everything is worked out before anything is written, so that a file we cannot read leaves all as it was.
    let documents = edit(workspace, &present, &changes, &out_of_step)?;
    documents.iter().filter(|_| !dry_run).try_for_each(Document::check_writable)?;
    let untyped = tsconfigs::types::untyped(workspace, |config| out_of_step.lacking_in(config));
    for document in &documents {
        if !dry_run {
            document.save()?;
        }
        let verb = if dry_run { "Would change" } else { "Changed" };
        console.say(format_args!("{STRONG}{verb} {}{STRONG:#}", document.file.display()));
        console.diff(&document.original, &document.text);
    }
    let left: Vec<_> = wanted.left.into_iter().chain(harmful).collect();
    if documents.is_empty() {
        console.say(why_unchanged(workspace, &present, !left.is_empty()));
    }
    left.iter().for_each(|(change, reason)| console.say(format_args!("Left out {change}: {reason}.")));
    if !conditions.is_empty() {
        explain_tsconfigs(workspace, &tsconfigs, &out_of_step);
    }
    untyped.iter().for_each(|untyped| console.say(format_args!("{}\n  {}", untyped.message(), untyped.fix())));
    switching::print(workspace);
    tool_lines::print(workspace);
    Ok(SUCCESS)
}

fn refuse_to_take_anothers_key(root: &Manifest, present: &Settings, changes: &[Change]) -> Result<()> {
    let conditions = changes::conditions_after(present, changes);
    match root.get("conditions") {
        Some(Value::Object(modes)) if is_object_of_objects(modes) && conditions != present.conditions() => {
            Err(Error::command(format!(
                "\"conditions\" in {} belongs to another tool. Put CONDITIONS={conditions:?} in a .noderc file beside it.",
                root.file.display(),
            )))
        }
        _ => Ok(()),
    }
}

/// The files that change.
fn edit(workspace: &Workspace, present: &Settings, changes: &[Change], tsconfigs: &OutOfStep) -> Result<Vec<Document>> {
    let root = &workspace.packages[0];
    let mut manifest = Document::read(&root.file)?;
    for (keys, value) in changes::edits(root, present, changes) {
        match strings(&value) {
            Some(list) => manifest.set_list(&keys, &list)?,
            None => manifest.set(&keys, &value.to_string())?,
        }
    }
    let mut documents = vec![manifest];
    for (file, list) in &tsconfigs.unset {
        let mut document = Document::read(file)?;
        document.set_list(&["compilerOptions", KEY], list)?;
        documents.push(document);
    }
    let added = ["source", "main"].map(str::to_owned);
    let main_fields = if changes.contains(&Change::SourceField) { &added } else { present.main_fields() };
    for file in workspace.packages.iter().map(|package| package.folder().join(".flowconfig")) {
        if file.is_file() && !main_fields.is_empty() {
            let mut document = Document::read(&file)?;
            document.text = flowconfig::with_main_fields(&document.text, main_fields);
            documents.push(document);
        }
    }
    documents.retain(Document::is_changed);
    Ok(documents)
}

fn why_unchanged(workspace: &Workspace, present: &Settings, has_left_out: bool) -> &'static str {
    let needs_nothing =
        |package: &std::sync::Arc<Manifest>| entrances::runs_from_source(workspace, package, &workspace.root);
    if has_left_out {
        "Nothing was changed."
    } else if !present.is_empty() {
        "The settings are in place. Nothing was changed."
    } else if workspace.packages.iter().any(needs_nothing) {
        "The packages that point at their source run from it with no setting. Nothing was changed."
    } else {
        NOTHING_FOUND
    }
}

fn explain_tsconfigs(workspace: &Workspace, tsconfigs: &Tsconfigs, out_of_step: &OutOfStep) {
    let left = |file: &Path, reason: &str| workspace.console.say(format_args!("Left {}: {reason}.", file.display()));
    for (file, missing) in &out_of_step.explicit {
        left(file, &format!("it has \"{KEY}\" of its own. Add {missing:?} if tsc should read the source there"));
    }
    if let Some(files) = tsconfigs::first_of(&out_of_step.undecided) {
        workspace.console.say(format_args!(
            "Left {files}: this workspace has chosen where \"{KEY}\" go. Set them where tsc should read the source."
        ));
    }
    for (file, user) in &out_of_step.blocked {
        left(
            file,
            &format!("{} uses it with a \"moduleResolution\" under which tsc refuses \"{KEY}\"", user.display()),
        );
    }
    let legacy: Vec<_> = tsconfigs.legacy.iter().map(|config| config.file.clone()).collect();
    if let Some(files) = tsconfigs::first_of(&legacy) {
        workspace.console.say(format_args!(
            "Left {files}: \"{KEY}\" needs TypeScript 5, and \"moduleResolution\" to be \"nodenext\" or \"bundler\"."
        ));
    }
    for (file, fault) in &tsconfigs.faults {
        left(file, fault.message.trim_end_matches('.'));
    }
}
