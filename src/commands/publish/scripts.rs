//! The lifecycle scripts. No manager runs them for a tarball, and `npm pack` would tell them that it is no dry run,
//! so they are started here, with the variables that `npm publish` gives them.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use super::npm::{Config, WORKSPACE_VARIABLES, as_text};
use crate::commands::console::FAINT;
use crate::commands::process;
use crate::commands::workspace::Workspace;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::paths;

/// Tells a script that calls us again that its package is being packed already.
const BUSY_WITH: &str = "DEVLOADER_PACKING";

/// Commands that may upload whatever the variables say, as pnpm 12 and Yarn do, unless given `--dry-run` themselves.
const DEAF_TO_DRY_RUN: [&str; 4] = ["yarn", "pnpm", "bun", "changeset"];

pub struct Scripts<'a> {
    pub workspace: &'a Workspace<'a>,
    pub package: &'a Manifest,
    pub config: &'a Config,
    pub npm: &'a Path,
    /// Only Yarn can give a script its dependencies under Plug'n'Play.
    pub yarn: Option<&'a Path>,
    /// `pack` or `publish`.
    pub command: &'static str,
}

/// The lifecycle script of `package`, started by us, that this process belongs to.
pub fn running_script(package: &Manifest) -> Option<String> {
    std::env::var_os(BUSY_WITH).filter(|busy| busy == package.folder())?;
    Some(std::env::var("npm_lifecycle_event").unwrap_or_default())
}

pub fn script<'m>(package: &'m Manifest, name: &str) -> Option<&'m str> {
    package.get("scripts")?.get(name)?.as_str().filter(|script| !script.trim().is_empty())
}

impl Scripts<'_> {
    pub fn run(&self, name: &str) -> Result<()> {
        let (console, package) = (self.workspace.console, self.package);
        let Some(script) = script(package, name) else { return Ok(()) };
        if self.config.is_on("ignore-scripts") || self.is_our_caller(name) {
            return Ok(());
        }
        if self.would_upload(name) {
            console.warn(format_args!("The \"{name}\" script was left out, since it would publish even in a dry run."));
            return Ok(());
        }
        let mut command = match self.yarn {
            Some(yarn) => {
                let mut command = Command::new(yarn);
                command.args(["run", name]);
                command
            }
            None => self.in_shell(name, script),
        };
        self.prepare(&mut command);
        if self.command == "publish" && !self.config.asks_for_json {
            console.say(format_args!("{FAINT}> {name}: {script}{FAINT:#}"));
        }
        let status = command.status().map_err(Error::io("run", Path::new(command.get_program())))?;
        if status.success() { Ok(()) } else { Err(Error::command(format!("The \"{name}\" script failed ({status})."))) }
    }

    /// Whether this is a dry run in which the script, or one that it names, would upload all the same.
    pub fn would_upload(&self, name: &str) -> bool {
        let (mut pending, mut seen) = (vec![name], vec![name]);
        while let Some(name) = pending.pop().filter(|_| self.config.is_on("dry-run")) {
            for line in script(self.package, name).unwrap_or_default().split(['&', '|', ';', '\n']) {
                let words: Vec<&str> = line.split_whitespace().collect();
                let has = |word: &str| words.contains(&word);
                if has("publish") && DEAF_TO_DRY_RUN.into_iter().any(has) && !has("--dry-run") && !has("devloader") {
                    return true;
                }
                let runs_script = ["run", "pnpm", "yarn", "run-s", "run-p"].into_iter().any(has);
                for word in words.iter().filter(|word| runs_script && script(self.package, word).is_some()) {
                    if !seen.contains(word) {
                        seen.push(word);
                        pending.push(word);
                    }
                }
            }
        }
        false
    }

    /// Gives a command that runs scripts the folder and the variables that they should have.
    pub fn prepare(&self, command: &mut Command) {
        command.current_dir(self.package.folder()).env(BUSY_WITH, self.package.folder()).envs(self.config.variables());
        // pnpm 11 reads only its own spelling.
        command.envs(self.config.is_on("dry-run").then_some(("pnpm_config_dry_run", "true")));
        let tag = self.config.variables().find(|(name, _)| name == "npm_config_tag");
        command.envs(tag.map(|(_, tag)| ("pnpm_config_tag", tag)));
        for inherited in WORKSPACE_VARIABLES {
            command.env_remove(inherited);
        }
    }

    /// As when `"publish": "devloader publish"` is run by name.
    fn is_our_caller(&self, name: &str) -> bool {
        let is_this_package = |file| self.workspace.disk.real_path(Path::new(&file)) == self.package.file;
        std::env::var("npm_lifecycle_event").is_ok_and(|event| event == name)
            && std::env::var_os("npm_package_json").is_none_or(is_this_package)
    }

    fn in_shell(&self, name: &str, script: &str) -> Command {
        let (context, package) = (self.workspace.context, self.package);
        let mut command = shell(self.config.text("script-shell"), script);
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let folders = paths::node_modules_folders(package.folder()).map(|modules| modules.join(".bin"));
        command.env("PATH", process::join_folders(folders.chain(std::env::split_paths(&inherited))));
        command.envs([("npm_lifecycle_event", name), ("npm_lifecycle_script", script), ("npm_command", self.command)]);
        command.envs([("NODE", &context.invocation.node), ("npm_node_execpath", &context.invocation.node)]);
        command.env("INIT_CWD", &context.folder).env("npm_package_json", &package.file);
        command.envs(self.config.text("node-options").map(|options| ("NODE_OPTIONS", options)));
        if std::env::var_os("npm_execpath").is_none() {
            command.env("npm_execpath", self.workspace.disk.real_path(self.npm));
        }
        // A script before this one may have changed the version.
        let now = Manifest::read(package.file.clone());
        for key in ["name", "version", "config", "engines", "bin"] {
            if let Some(value) = now.as_ref().unwrap_or(package).get(key) {
                add_field(&mut command, &format!("npm_package_{key}"), value);
            }
        }
        command
    }
}

fn add_field(command: &mut Command, name: &str, value: &Value) {
    match value {
        Value::Object(map) => map.iter().for_each(|(key, value)| add_field(command, &format!("{name}_{key}"), value)),
        Value::Array(items) => {
            items.iter().enumerate().for_each(|(index, item)| add_field(command, &format!("{name}_{index}"), item));
        }
        plain => drop(command.env(name, as_text(plain))),
    }
}

fn shell(chosen: Option<&str>, script: &str) -> Command {
    #[cfg(windows)]
    if chosen.is_none_or(|shell| Path::new(shell).file_stem().is_some_and(|name| name.eq_ignore_ascii_case("cmd"))) {
        let mut command = Command::new(std::env::var_os("ComSpec").unwrap_or_else(|| "cmd.exe".into()));
        // cmd.exe takes the line as it stands between the outer quotes, with none of the usual escapes.
        std::os::windows::process::CommandExt::raw_arg(&mut command, format!("/d /s /c \"{script}\""));
        return command;
    }
    let mut command = Command::new(chosen.unwrap_or("sh"));
    command.args(["-c", script]);
    command
}
