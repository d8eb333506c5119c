//! `pack` and `publish`. npm packs into a temporary folder, and the manifest is cleaned inside that tarball, so the
//! working tree is never touched.

pub mod clean;
pub mod contents;
pub mod entry_points;
mod fields;
mod npm;
mod ranges;
mod tarball;
mod targets;

use std::path::Path;
use std::sync::Arc;

use super::arguments::PackOptions;
use super::console::{STRONG, count};
use super::workspace::{Workspace, readable};
use super::writing::{self, Access};
use super::{SUCCESS, Status};
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::paths;
use contents::Contents;
use npm::Npm;
use tarball::Tarball;

struct Packed {
    file_name: String,
    bytes: Vec<u8>,
    files: usize,
}

pub fn pack(workspace: &Workspace, options: &PackOptions) -> Result<Status> {
    let package = current_package(workspace)?;
    let npm = Npm::new(workspace, &package, options.ignore_scripts)?;
    let packed = make(workspace, &package, &npm, options.dry_run)?;
    let folder = &workspace.context.folder;
    let folder = options.pack_destination.as_ref().map_or_else(|| folder.clone(), |to| paths::join(folder, to));
    let file = folder.join(&packed.file_name);
    if options.dry_run {
        workspace.console.say(format_args!("Would write {} with {}.", file.display(), count(packed.files, "file")));
        return Ok(SUCCESS);
    }
    if file.symlink_metadata().is_err() {
        writing::create(&file, &packed.bytes)?;
    } else if tarball::is_ours(&file) {
        writing::replace(&file, &packed.bytes, Access::Plain)?;
    } else {
        let file = file.display();
        return Err(Error::command(format!(
            "{file} was not made by devloader. Remove it, or give --pack-destination."
        )));
    }
    // The name alone, as npm prints it, so that a script can take it.
    workspace.console.say(file.display());
    Ok(SUCCESS)
}

pub fn publish(workspace: &Workspace, flags: &[String]) -> Result<Status> {
    let package = current_package(workspace)?;
    // A "publish" script that calls us is run again as the lifecycle script of that name.
    if npm::running_script(&package).is_some_and(|script| script == "publish") {
        return Ok(SUCCESS);
    }
    if package.is_private() {
        return Err(Error::command(format!("{} is \"private\", so it is not published.", package.file.display())));
    }
    let has_flag = |name: &str| flags.iter().any(|flag| flag == name || *flag == format!("{name}=true"));
    if flags.iter().any(|flag| matches!(flag.split('=').next(), Some("-w" | "-ws" | "--workspace" | "--workspaces"))) {
        return Err(Error::command(
            "This publishes one package, in its folder. For all: npm exec --workspaces -- devloader publish",
        ));
    }
    let npm = Npm::new(workspace, &package, has_flag("--ignore-scripts"))?;
    npm.run_script("prepublishOnly")?;
    let packed = make(workspace, &package, &npm, has_flag("--dry-run"))?;
    let folder = temporary_folder()?;
    let file = folder.path().join(&packed.file_name);
    writing::create(&file, &packed.bytes)?;
    npm.publish(&file, flags)?;
    ["publish", "postpublish"].into_iter().try_for_each(|script| npm.run_script(script))?;
    Ok(SUCCESS)
}

fn current_package(workspace: &Workspace) -> Result<Arc<Manifest>> {
    let package = workspace.disk.package(&workspace.context.folder);
    let package = package.ok_or_else(|| Error::command("Run this in the folder of the package."))?;
    readable(&package)?;
    match ["name", "version"].into_iter().find(|key| package.text(key).is_none()) {
        Some(key) => Err(Error::command(format!(
            "{} has no \"{key}\". Run this in a package that has one.",
            package.file.display()
        ))),
        None => Ok(package),
    }
}

fn temporary_folder() -> Result<tempfile::TempDir> {
    tempfile::Builder::new().prefix("devloader-").tempdir().map_err(Error::io("write to", &std::env::temp_dir()))
}

fn make(workspace: &Workspace, package: &Manifest, npm: &Npm, shows_changes: bool) -> Result<Packed> {
    let folder = temporary_folder()?;
    let file = npm.pack(folder.path())?;
    let tarball = Tarball::read(&file).map_err(Error::io("read", &file))?;
    // Scripts may have changed versions, and this manifest too.
    workspace.disk.refresh();
    let written = Manifest::from_bytes(package.file.clone(), tarball.manifest.clone());
    readable(&written)?;
    let contents = Contents::Packed(&tarball.files);
    let cleaned = clean::clean(workspace, &written, &contents)?;
    let text = format!("{:#}\n", serde_json::Value::Object(cleaned.fields.clone()));
    if shows_changes {
        let before = format!("{:#}\n", serde_json::Value::Object(written.fields));
        let verdict = if before == text { "is packed as it is" } else { "changes in the tarball" };
        workspace.console.say(format_args!("{STRONG}{} {verdict}{STRONG:#}", package.file.display()));
        workspace.console.diff(&before, &text);
    }
    cleaned.warnings.iter().for_each(|warning| workspace.console.warn(warning));
    refuse_if_broken(&package.file, &cleaned, &tarball)?;
    let bins: Vec<String> = entry_points::of(&cleaned.fields)
        .into_iter()
        .filter(|entry| entry.is_bin())
        .map(|entry| entry.path())
        .collect();
    let bytes = tarball.rewrite(&text, &bins).map_err(Error::io("rewrite", &file))?;
    let file_name = file.file_name().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Packed { file_name, bytes, files: tarball.files.len() })
}

fn refuse_if_broken(manifest: &Path, cleaned: &clean::Cleaned, tarball: &Tarball) -> Result<()> {
    let contents = Contents::Packed(&tarball.files);
    let mut faults: Vec<String> = tarball.stubs.iter().map(|stub| format!("{stub} is a stub, not a build")).collect();
    for entry in entry_points::of(&cleaned.fields).iter().filter(|entry| !entry.is_in(&contents)) {
        let on_disk = entry.is_in(&Contents::OnDisk(paths::folder_of(manifest)));
        let reason = if on_disk { "which \"files\" or an ignore file leaves out" } else { "which does not exist" };
        faults.push(format!("{} is \"{}\", {reason}", entry.place, entry.target));
    }
    if faults.is_empty() {
        return Ok(());
    }
    let (manifest, faults) = (manifest.display(), faults.join("\n  "));
    let remedy = if tarball.stubs.is_empty() {
        "Build the package"
    } else {
        "Run \"devloader stub --clean\", build the package"
    };
    Err(Error::command(format!(
        "Nothing was packed, because {manifest} would lead to files that its users cannot run:\n  {faults}\n{remedy}, and see that \"files\" covers the build."
    )))
}
