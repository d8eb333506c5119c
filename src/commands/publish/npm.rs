//! The calls to npm, which chooses the files, runs the scripts and talks to the registry.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};

use crate::commands::process;
use crate::commands::workspace::Workspace;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::paths;

/// Tells a script that calls us again that its package is being packed already.
const BUSY_WITH: &str = "DEVLOADER_PACKING";

pub struct Npm<'a> {
    program: PathBuf,
    workspace: &'a Workspace<'a>,
    package: &'a Manifest,
    ignores_scripts: bool,
}

/// The lifecycle script of `package`, started by us, that this process belongs to.
pub fn running_script(package: &Manifest) -> Option<String> {
    std::env::var_os(BUSY_WITH).filter(|busy| busy == package.folder())?;
    Some(std::env::var("npm_lifecycle_event").unwrap_or_default())
}

impl<'a> Npm<'a> {
    pub fn new(workspace: &'a Workspace, package: &'a Manifest, ignores_scripts: bool) -> Result<Self> {
        if let Some(script) = running_script(package) {
            let file = package.file.display();
            return Err(Error::command(format!(
                "The \"{script}\" script of {file} packs its own package, which would never end."
            )));
        }
        let program =
            which::which("npm").map_err(|_| Error::command("Packing needs npm, which is not on the PATH."))?;
        process::share_standard_streams();
        Ok(Self { program, workspace, package, ignores_scripts })
    }

    fn command(&self, folder: &Path, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        command.current_dir(folder).env(BUSY_WITH, self.package.folder()).args(arguments).arg("--no-update-notifier");
        // `npm run -w` and `npm exec -w` leave these behind, and they would apply a second time.
        for inherited in ["npm_config_workspace", "npm_config_workspaces", "npm_config_include_workspace_root"] {
            command.env_remove(inherited);
        }
        command
    }

    /// Returns the tarball. npm's own summary is kept back, since it describes one that is about to change.
    pub fn pack(&self, destination: &Path) -> Result<PathBuf> {
        let mut command =
            self.command(self.package.folder(), &["pack", "--dry-run=false", "--json=false", "--loglevel=error"]);
        command.arg("--pack-destination").arg(destination).args(self.ignores_scripts.then_some("--ignore-scripts"));
        let failed = Error::io("run", &self.program);
        let mut child = command.stdout(Stdio::piped()).spawn().map_err(&failed)?;
        for line in
            child.stdout.take().into_iter().flat_map(|output| BufReader::new(output).split(b'\n')).map_while(Result::ok)
        {
            let text = String::from_utf8_lossy(&line);
            if !(text.trim_end().ends_with(".tgz") && destination.join(text.trim()).is_file()) {
                let _ = writeln!(std::io::stdout(), "{text}");
            }
        }
        succeeded("npm pack", child.wait().map_err(&failed)?)?;
        let made = std::fs::read_dir(destination).into_iter().flatten().flatten().next();
        made.map(|entry| entry.path()).ok_or_else(|| Error::command("npm pack made no tarball."))
    }

    /// npm runs no script for a tarball, so those around publishing are run one by one.
    pub fn run_script(&self, name: &str) -> Result<()> {
        let has_script = self.package.get("scripts").is_some_and(|scripts| scripts.get(name).is_some());
        let is_our_caller = std::env::var("npm_lifecycle_event").is_ok_and(|event| event == name);
        if !has_script || is_our_caller || self.ignores_scripts || self.config_ignores_scripts() {
            return Ok(());
        }
        let mut command = self.command(self.package.folder(), &["run", name]);
        // Otherwise `prepublish` and `postpublish` would run around it.
        command.args((name == "publish").then_some("--ignore-scripts"));
        succeeded(&format!("The \"{name}\" script"), command.status().map_err(Error::io("run", &self.program))?)
    }

    fn config_ignores_scripts(&self) -> bool {
        let answer = self.command(self.config_folder(), &["config", "get", "ignore-scripts"]).output();
        answer.is_ok_and(|answer| answer.stdout.trim_ascii() == b"true")
    }

    pub fn publish(&self, tarball: &Path, flags: &[String]) -> Result<()> {
        let mut command = self.command(self.config_folder(), &["publish"]);
        command.arg(tarball);
        let mut flags = flags.iter();
        while let Some(flag) = flags.next() {
            let (name, value) = flag.split_once('=').map_or((flag.as_str(), None), |(name, value)| (name, Some(value)));
            if !["--userconfig", "--globalconfig", "--provenance-file", "--cafile"].contains(&name) {
                command.arg(flag);
                continue;
            }
            let file = value.or_else(|| flags.next().map(String::as_str));
            command.arg(name).args(file.map(|file| paths::join(&self.workspace.context.folder, file)));
        }
        succeeded("npm publish", command.status().map_err(Error::io("run", &self.program))?)
    }

    /// Where the `.npmrc` lies that counts. In a member of its workspaces, npm would publish the folder, not a tarball.
    fn config_folder(&self) -> &Path {
        let (root, folder) = (&self.workspace.root, self.package.folder());
        let is_npm_workspace = self.workspace.disk.manifest(root).is_some_and(|root| root.get("workspaces").is_some());
        let shares_config = root.join("pnpm-workspace.yaml").is_file() && !folder.join(".npmrc").is_file();
        if is_npm_workspace || shares_config { root } else { folder }
    }
}

fn succeeded(what: &str, status: ExitStatus) -> Result<()> {
    if status.success() { Ok(()) } else { Err(Error::command(format!("{what} failed ({status})."))) }
}
