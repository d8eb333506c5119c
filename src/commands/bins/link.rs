//! `link`: launchers in `node_modules/.bin` for the workspace's bins.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::{declared, launcher};
use crate::commands::workspace::{Workspace, readable};
use crate::commands::writing::{self, Access};
use crate::commands::{Context, FAILURE, SUCCESS, Status};
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::paths;

/// Each launcher's path, with the package and the name of its bin.
type Plan<'a> = BTreeMap<PathBuf, (&'a Manifest, &'a str)>;

pub fn link(context: &Context) -> Result<Status> {
    // This is the `postinstall` script of a package that someone else has installed.
    if paths::in_node_modules(&context.folder) {
        return Ok(SUCCESS);
    }
    context.in_workspace(|workspace| {
        let mut faults = Vec::new();
        let plan = plan(workspace, &mut faults);
        if faults.is_empty() {
            remove_outdated(workspace, &plan)?;
        }
        for (file, (package, name)) in &plan {
            faults.extend(write(workspace, file, package, name).err());
        }
        if plan.is_empty() && faults.is_empty() {
            workspace.console.say("No package of the workspace has a bin.");
        }
        faults.iter().for_each(|fault| workspace.console.error(fault));
        Ok(if faults.is_empty() { SUCCESS } else { FAILURE })
    })
}

fn bin_folder(workspace: &Workspace, folder: &Path) -> PathBuf {
    workspace.disk.real_path(&folder.join("node_modules").join(".bin"))
}

fn plan<'a>(workspace: &'a Workspace, faults: &mut Vec<Error>) -> Plan<'a> {
    let mut plan = Plan::new();
    for package in &workspace.packages {
        faults.extend(readable(package).err());
        for bin in declared::all(package) {
            let (name, file) = (bin.name, package.file.display());
            if !declared::is_valid_name(name) {
                faults.push(Error::command(format!("{name:?} in {file} cannot be a bin: a name is not a path.")));
                continue;
            }
            // pnpm and Yarn 1 give each package a `.bin` of its own, which comes before the root's.
            let has_own_link = |user: &&std::sync::Arc<Manifest>| {
                package.name().is_some_and(|package_name| {
                    user.dependencies().any(|dependency| dependency == package_name)
                        && (*workspace.disk.real_folder(&user.folder().join("node_modules").join(package_name))
                            == *package.folder()
                            || is_replaceable(workspace, &bin_folder(workspace, user.folder()).join(name), package))
                })
            };
            let users = workspace.packages.iter().filter(has_own_link).map(|user| user.folder());
            for folder in users.chain([workspace.root.as_path()]) {
                let launcher = bin_folder(workspace, folder).join(name);
                let (first, _) = *plan.entry(launcher.clone()).or_insert((package, name));
                if first.file != package.file {
                    let (launcher, first) = (launcher.display(), first.file.display());
                    workspace.console.warn(format_args!("{launcher} runs the bin of {first}, not that of {file}."));
                }
            }
        }
    }
    plan
}

fn is_replaceable(workspace: &Workspace, file: &Path, package: &Manifest) -> bool {
    launcher::is_launcher(file) || launcher::leads_into(workspace.disk, file, package)
}

fn write(workspace: &Workspace, file: &Path, package: &Manifest, name: &str) -> Result<()> {
    let is_taken = |file: &Path| file.exists() && !is_replaceable(workspace, file, package);
    let (cmd, powershell) = (paths::append(file, ".cmd"), paths::append(file, ".ps1"));
    if let Some(taken) = [file, &cmd].into_iter().find(|file| is_taken(file)) {
        let (taken, manifest) = (taken.display(), package.file.display());
        workspace.console.warn(format_args!(
            "{taken} is not the bin of {manifest}, so it stays. Remove it and link again, or use \"devloader run\"."
        ));
        return Ok(());
    }
    let folder = paths::folder_of(file);
    let cli = workspace.own_entry(folder, "/cli", "lib/cli/index.cjs");
    let script = launcher::script(&cli, &paths::relative(folder, package.folder()), name);
    writing::replace(file, script.as_bytes(), Access::Executable)?;
    writing::replace(&cmd, launcher::CMD.as_bytes(), Access::Executable)?;
    // PowerShell prefers this form where a package manager has left one.
    if is_replaceable(workspace, &powershell, package) {
        writing::replace(&powershell, launcher::POWERSHELL.as_bytes(), Access::Executable)?;
    }
    workspace.console.say(format_args!("Linked {}", file.display()));
    Ok(())
}

fn remove_outdated(workspace: &Workspace, plan: &Plan) -> Result<()> {
    let folders = workspace.packages.iter().map(|package| package.folder()).chain([workspace.root.as_path()]);
    let listings = folders.filter_map(|folder| std::fs::read_dir(bin_folder(workspace, folder)).ok());
    for file in listings.flatten().flatten().map(|entry| entry.path()) {
        let is_planned = ["", ".cmd", ".ps1"].iter().any(|end| plan.contains_key(&paths::replace_end(&file, end, "")));
        if !is_planned && launcher::is_launcher(&file) {
            writing::remove(&file)?;
            workspace.console.say(format_args!("Removed {}", file.display()));
        }
    }
    Ok(())
}
