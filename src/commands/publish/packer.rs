//! Has the files packed: by pnpm or Yarn in their own projects, and by npm elsewhere or where they cannot be used.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::manager::{Kind, Manager};
use super::npm::{Npm, captured, private_folder};
use super::registry::{Registries, pnpm};
use super::scripts::{Scripts, script};
use super::stand_in;
use super::tarball::Tarball;
use crate::commands::bins::declared;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::paths;

pub struct Packer<'a> {
    pub manager: &'a Manager,
    pub registries: &'a Registries,
    pub npm: &'a Npm,
    pub scripts: &'a Scripts<'a>,
}

pub struct Raw {
    pub tarball: Tarball,
    /// The manifest in the working tree, as it was while the files were packed.
    pub written: Manifest,
    pub by: Kind,
}

/// The folder that `publishConfig.directory` names, if it is not the package's own.
pub fn other_folder(package: &Manifest) -> Option<PathBuf> {
    let directory = package.get("publishConfig")?.get("directory")?.as_str()?;
    Some(paths::join(package.folder(), directory)).filter(|folder| folder != package.folder())
}

impl Packer<'_> {
    /// Refuses, before any script has run, what npm cannot do in another manager's place.
    pub fn check(&self) -> Result<()> {
        let (package, kind) = (self.scripts.package, self.manager.kind);
        if kind != Kind::Pnpm && other_folder(package).is_some() {
            let file = package.file.display();
            return Err(Error::command(format!(
                "\"publishConfig\" in {file} names a \"directory\" with a manifest of its own. Run this in that folder."
            )));
        }
        if self.own_program().is_some() {
            return Ok(());
        }
        let root = &self.scripts.workspace.root;
        if let Some(file) = pnpm::pnpmfile_with(root, &["beforePacking"]).filter(|_| kind == Kind::Pnpm) {
            let file = file.display();
            return Err(Error::command(format!(
                "Nothing was packed, because only pnpm can run the beforePacking hook of {file}. \
                 Put pnpm on the PATH, and keep plain paths in \"bin\"."
            )));
        }
        Ok(())
    }

    pub fn pack(&self) -> Result<Raw> {
        let (scripts, package) = (self.scripts, self.scripts.package);
        let output = private_folder()?;
        let by = if self.own_program().is_some() { self.manager.kind } else { Kind::Npm };
        // Yarn cannot be kept from running `prepack` and `postpack`, and knows no `prepare`.
        let run = |name| if by == Kind::Yarn { Ok(()) } else { scripts.run(name).map_err(|error| self.hint(error)) };
        run("prepack")?;
        if !self.npm_runs_prepare() || by != Kind::Npm {
            run("prepare")?;
        }
        let folder = other_folder(package).unwrap_or_else(|| package.folder().to_owned());
        let file = folder.join("package.json");
        let written = Manifest::read(file.clone());
        let written = written.ok_or_else(|| Error::command(format!("There is no {} to pack.", file.display())))?;
        captured(&format!("{by} pack"), &mut self.command(&folder, output.path()))?;
        let made = std::fs::read_dir(output.path()).into_iter().flatten().flatten().next();
        let made = made.ok_or_else(|| Error::command(format!("{by} pack made no tarball.")))?.path();
        let mut tarball = Tarball::read(&made).map_err(Error::io("read", &made))?;
        if by == Kind::Npm {
            stand_in::adjust_files(scripts.workspace, self.manager, &written, &mut tarball)?;
        }
        // Yarn packs it, tokens and all, and nobody who installs the package has a use for it.
        tarball.retain(|name| name != ".npmrc");
        run("postpack")?;
        Ok(Raw { tarball, written, by })
    }

    fn own_program(&self) -> Option<&Path> {
        let (scripts, package) = (self.scripts, self.scripts.package);
        let has_odd_bin = declared::in_field(&package.fields, "bin").iter().any(|bin| !bin.target.is_string());
        let may_not_run = |name| {
            script(package, name).is_some() && (scripts.config.is_on("ignore-scripts") || scripts.would_upload(name))
        };
        let would_run_too_much =
            self.manager.kind == Kind::Yarn && ["prepack", "postpack"].into_iter().any(may_not_run);
        self.manager.program.as_deref().filter(|_| !has_odd_bin && !would_run_too_much)
    }

    fn hint(&self, error: Error) -> Error {
        match self.scripts.yarn.is_none() && self.registries.uses_plug_and_play() {
            true => Error::command(format!("{} Under Plug'n'Play, run \"yarn devloader\".", error.message)),
            false => error,
        }
    }

    /// Before 11, npm runs `prepare` in spite of `--ignore-scripts`. Elsewhere it is given a shell that does nothing.
    fn npm_runs_prepare(&self) -> bool {
        cfg!(windows) && self.scripts.config.npm_major().is_some_and(|major| major < 11)
    }

    fn command(&self, folder: &Path, output: &Path) -> Command {
        let Some(program) = self.own_program() else { return self.npm_command(folder, output) };
        let mut command = Command::new(program);
        command.arg("pack");
        if self.manager.kind == Kind::Yarn {
            self.scripts.prepare(command.arg("--out").arg(output.join("package.tgz")));
            return command;
        }
        command.current_dir(self.scripts.package.folder()).arg("--config.ignore-scripts=true");
        command.arg("--pack-destination").arg(output);
        for name in ["npm_config_dry_run", "NPM_CONFIG_DRY_RUN", "pnpm_config_dry_run", "PNPM_CONFIG_DRY_RUN"] {
            command.env_remove(name);
        }
        command
    }

    fn npm_command(&self, folder: &Path, output: &Path) -> Command {
        let mut command = self.npm.command(&["pack", "--ignore-scripts", "--dry-run=false", "--loglevel=error"]);
        command.arg("--pack-destination").arg(output);
        if !cfg!(windows) {
            command.arg("--script-shell=true");
        } else if self.scripts.config.is_on("dry-run") {
            // npm empties `npm_config_dry_run` for its scripts, and reads this spelling as well.
            command.env("npm_config_dry-run", "true");
        }
        // In the package's folder npm takes the ignore files of its `workspaces` root too, but also checks `devEngines`.
        let (workspace, kind) = (self.scripts.workspace, self.manager.kind);
        let has_engines = |folder| workspace.disk.manifest(folder).is_some_and(|it| it.get("devEngines").is_some());
        match kind == Kind::Pnpm || (kind != Kind::Npm && [folder, &workspace.root].into_iter().any(has_engines)) {
            true => command.arg(folder),
            false => command.current_dir(folder),
        };
        command
    }
}
