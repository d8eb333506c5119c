//! `pack` and `publish`. The project's package manager packs into a temporary folder, and the manifest is cleaned
//! inside that tarball, so the working tree is never touched. npm uploads it.

pub mod clean;
pub mod contents;
pub mod entry_points;
mod fields;
mod git_checks;
pub mod manager;
pub mod missing;
mod npm;
mod packed;
pub mod packer;
mod ranges;
mod registry;
pub mod scripts;
mod stand_in;
mod tarball;
mod targets;

use std::sync::Arc;

use serde_json::Value;

use super::arguments::PackOptions;
use super::console::{STRONG, count};
use super::workspace::{Workspace, readable};
use super::writing::{self, Access};
use super::{SUCCESS, Status, process};
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::project::workspaces;
use git_checks::GitChecks;
use manager::{Kind, Manager};
use npm::{Config, Npm};
use packed::Packed;
use packer::Packer;
use registry::{Destination, Registries};
use scripts::Scripts;

pub fn pack(workspace: &Workspace, options: &PackOptions) -> Result<Status> {
    let flags = [(options.dry_run, "--dry-run"), (options.ignore_scripts, "--ignore-scripts")];
    let flags: Vec<String> = flags.iter().filter(|(is_on, _)| *is_on).map(|(_, flag)| (*flag).to_owned()).collect();
    let job = Job::new(workspace, current_package(workspace)?, "pack", &flags)?;
    let packed = job.pack(&[], options.dry_run)?;
    let folder = &workspace.context.folder;
    let folder = options.pack_destination.as_ref().map_or_else(|| folder.clone(), |to| paths::join(folder, to));
    let file = folder.join(packed.file_name());
    if options.dry_run {
        let (file, files, by) = (file.display(), count(packed.files, "file"), packed.by);
        workspace.console.say(format_args!("Would write {file} with {files}, packed by {by}."));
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
    if scripts::running_script(&package).is_some_and(|script| script == "publish") {
        return Ok(SUCCESS);
    }
    refuse_if_private(&package)?;
    let mut flags = flags.to_vec();
    let git_checks = GitChecks::take_from(&mut flags);
    refuse_other_packages(&flags)?;
    let mut job = Job::new(workspace, package, "publish", &flags)?;
    // A doubt is raised before any script has run. Scripts may change the manifest, so it is asked again after them.
    let planned = job.destination(&job.package)?;
    git_checks.run(workspace, &job.registries.npmrc, job.manager.kind == Kind::Pnpm)?;
    let before: &[&str] =
        if job.manager.kind == Kind::Npm { &["prepublishOnly"] } else { &["prepublishOnly", "prepublish"] };
    let packed = job.pack(before, job.config.is_on("dry-run") && !job.config.asks_for_json)?;
    refuse_if_private(&packed.manifest)?;
    let destination = job.destination(&packed.manifest)?;
    if packer::other_folder(&job.package).is_some() && !planned.route.agrees_with(&destination.route) {
        let (outer, inner) = (job.package.file.display(), packed.manifest.file.display());
        return Err(Error::command(format!(
            "Nothing was published, because {outer} and {inner} lead to different registries. Make them agree."
        )));
    }
    job.upload(&packed, &destination)?;
    ["publish", "postpublish"].into_iter().try_for_each(|script| job.scripts().run(script))?;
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

fn refuse_if_private(package: &Manifest) -> Result<()> {
    match package.is_private() {
        true => Err(Error::command(format!("{} is \"private\", so it is not published.", package.file.display()))),
        false => Ok(()),
    }
}

fn refuse_other_packages(flags: &[String]) -> Result<()> {
    const CHOOSERS: [&str; 11] =
        ["-w", "-ws", "--ws", "--workspace", "--workspaces", "-r", "--recursive", "-F", "--filter", "-C", "--prefix"];
    let is_chooser = |flag: &String| CHOOSERS.contains(&flag.split('=').next().unwrap_or_default());
    if flags.iter().any(is_chooser) || flags.first().is_some_and(|first| !first.starts_with('-')) {
        return Err(Error::command(
            "This publishes one package, in its folder. For all: npm exec --workspaces -- devloader publish",
        ));
    }
    match flags.iter().any(|flag| flag == "--") {
        true => Err(Error::command("npm would take what follows \"--\" for packages, not for flags. Leave it out.")),
        false => Ok(()),
    }
}

/// One package, with all that is known of the tools that would pack and publish it.
struct Job<'a> {
    workspace: &'a Workspace<'a>,
    package: Arc<Manifest>,
    command: &'static str,
    manager: Manager,
    registries: Registries,
    npm: Npm,
    config: Config,
}

impl<'a> Job<'a> {
    fn new(workspace: &'a Workspace, package: Arc<Manifest>, command: &'static str, flags: &[String]) -> Result<Self> {
        if let Some(script) = scripts::running_script(&package) {
            let file = package.file.display();
            return Err(Error::command(format!(
                "The \"{script}\" script of {file} packs its own package, which would never end."
            )));
        }
        process::share_standard_streams();
        let (root, folder) = (workspace.root.as_path(), package.folder());
        let manager = Manager::of(workspace).with_program(folder);
        // In a member of its workspaces, npm reads the root's `.npmrc`, and would publish the folder, not a tarball.
        let is_member = workspace.disk.manifest(root).is_some_and(|root| root.get("workspaces").is_some())
            && workspaces::members(workspace.disk, root)?.iter().any(|member| member.folder() == folder);
        let npm_folder = if is_member { root } else { folder };
        let registries = Registries::read(&manager, root, folder, npm_folder)?;
        let npm = Npm::new((manager.kind == Kind::Npm).then_some(npm_folder), flags, &workspace.context.folder)?;
        npm.take_settings(&registries.npmrc)?;
        let config = npm.config(&registries.npmrc)?;
        Ok(Self { workspace, package, command, manager, registries, npm, config })
    }

    fn scripts(&self) -> Scripts<'_> {
        Scripts {
            workspace: self.workspace,
            package: &self.package,
            config: &self.config,
            npm: self.npm.program(),
            yarn: self.manager.program.as_deref().filter(|_| self.manager.kind == Kind::Yarn),
            command: self.command,
        }
    }

    fn pack(&self, scripts_before: &[&str], shows_changes: bool) -> Result<Packed> {
        let scripts = self.scripts();
        let packer = Packer { manager: &self.manager, registries: &self.registries, npm: &self.npm, scripts: &scripts };
        packer.check()?;
        scripts_before.iter().try_for_each(|name| scripts.run(name))?;
        Packed::new(self.workspace, &self.manager, &self.package, packer.pack()?, shows_changes)
    }

    fn destination(&self, package: &Manifest) -> Result<Destination> {
        let name = fields::published_name(package, &self.manager).unwrap_or_default();
        let config = package.get("publishConfig").unwrap_or(&Value::Null);
        self.registries.destination(&self.manager, &self.config.routes, name, config)
    }

    fn upload(&mut self, packed: &Packed, destination: &Destination) -> Result<()> {
        let config = packed.manifest.get("publishConfig").unwrap_or(&Value::Null);
        self.registries.add_login(destination, &self.config.routes, config);
        self.npm.take_settings(&self.registries.npmrc)?;
        let verb = if self.config.is_on("dry-run") { "Would publish" } else { "Publishing" };
        let (id, url, source) = (packed.id(), destination.route.shown(), &destination.route.source);
        let line = format!("{verb} {id} to {STRONG}{url}{STRONG:#} (from {source})");
        match self.config.asks_for_json {
            true => anstream::eprintln!("{}", self.workspace.console.shorten(&line)),
            false => self.workspace.console.say(line),
        }
        let folder = npm::private_folder()?;
        let file = folder.path().join(packed.file_name());
        writing::create(&file, &packed.bytes)?;
        self.npm.publish(&file, destination)
    }
}
