//! `init`: writes the settings that the workspace's manifests call for.

mod detect;
mod document;
mod flowconfig;
mod tool_lines;

use std::path::Path;

use serde_json::Value;

use super::console::STRONG;
use super::tsconfigs::{self, Tsconfigs};
use super::workspace::{Workspace, readable};
use super::{SUCCESS, Status};
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::project::settings::is_object_of_objects;
use detect::Wanted;
use document::Document;

pub fn run(workspace: &Workspace, dry_run: bool) -> Result<Status> {
    workspace.packages.iter().try_for_each(|package| readable(package))?;
    let (console, manifest) = (workspace.console, &workspace.packages[0]);
    let present = workspace.projects.search(manifest.folder())?;
    let wanted = detect::settings(workspace, &present);

    // Everything is worked out before anything is written, so that a file we cannot read leaves all as it was.
    let mut documents = vec![edit_manifest(manifest, &wanted, &Wanted::from(&*present))?];
    documents.extend(edit_tsconfigs(workspace, &wanted.conditions)?);
    for package in &workspace.packages {
        let file = package.folder().join(".flowconfig");
        if file.is_file() && !wanted.main_fields.is_empty() {
            let mut document = Document::read(&file)?;
            document.text = flowconfig::with_main_fields(&document.text, &wanted.main_fields);
            documents.push(document);
        }
    }
    documents.retain(Document::is_changed);
    documents.iter().filter(|_| !dry_run).try_for_each(Document::check_writable)?;
    for document in &documents {
        if !dry_run {
            document.save()?;
        }
        let verb = if dry_run { "Would change" } else { "Changed" };
        console.say(format_args!("{STRONG}{verb} {}{STRONG:#}", document.file.display()));
        console.diff(&document.original, &document.text);
    }
    if documents.is_empty() {
        console.say(if present.is_empty() { NOTHING_FOUND } else { "The settings are in place. Nothing was changed." });
    }
    tool_lines::print(workspace);
    Ok(SUCCESS)
}

const NOTHING_FOUND: &str =
    "No package points at its source, so there is nothing to set. TypeScript files run as they are.
To run a package from source, put a condition first in its \"exports\" and run this again:
  \"exports\": { \"development\": \"./src/index.ts\", \"default\": \"./dist/index.js\" }";

fn edit_manifest(manifest: &Manifest, wanted: &Wanted, present: &Wanted) -> Result<Document> {
    let mut document = Document::read(&manifest.file)?;
    if wanted.conditions != present.conditions {
        match manifest.get("conditions") {
            Some(Value::Object(modes)) if is_object_of_objects(modes) => {
                return Err(Error::command(format!(
                    "\"conditions\" in {} belongs to another tool. Put CONDITIONS={:?} in a .noderc file beside it.",
                    manifest.file.display(),
                    wanted.conditions
                )));
            }
            Some(Value::Object(modes)) => {
                let mode = if modes.contains_key("development") { "development" } else { "dev" };
                document.set_list(&["conditions", mode], &wanted.conditions)?;
            }
            _ => document.set_list(&["conditions"], &wanted.conditions)?,
        }
    }
    if wanted.main_fields != present.main_fields {
        document.set_list(&["mainFields"], &wanted.main_fields)?;
    }
    if manifest.get("extensions").is_none() {
        for (extension, others) in &wanted.extensions {
            document.set_list(&["extensions", extension], others)?;
        }
    }
    Ok(document)
}

fn edit_tsconfigs(workspace: &Workspace, conditions: &[String]) -> Result<Vec<Document>> {
    let found = Tsconfigs::of(workspace);
    found.faults.iter().for_each(|(_, fault)| workspace.console.warn(fault));
    for config in found.legacy.iter().filter(|_| !conditions.is_empty()) {
        workspace.console.say(format_args!(
            "Left {}: for \"{}\", its \"moduleResolution\" has to be \"nodenext\" or \"bundler\".",
            config.file.display(),
            tsconfigs::KEY
        ));
    }
    let root_file = &workspace.packages[0].file;
    let wanted = |folder: &Path| {
        let nearest = workspace.projects.search(folder).ok().and_then(|settings| settings.conditions.clone());
        let own = nearest.filter(|setting| setting.file.parent() != root_file.parent());
        own.map_or_else(|| conditions.to_vec(), |setting| setting.value.clone())
    };
    let edit = |(file, list): (std::path::PathBuf, Vec<String>)| {
        let mut document = Document::read(&file)?;
        document.set_list(&["compilerOptions", tsconfigs::KEY], &list).map(|()| document)
    };
    found.out_of_step(workspace, wanted).into_iter().map(edit).collect()
}
