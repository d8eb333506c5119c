//! The calls to npm, which reads the flags and talks to the registry.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use super::registry::npmrc::Npmrc;
use super::registry::routes::Route;
use super::registry::{Destination, NpmRoutes};
use crate::error::{Error, Result};
use crate::files::paths;

/// `npm run -w` and `npm exec -w` leave these behind, and they would apply a second time.
pub const WORKSPACE_VARIABLES: [&str; 3] =
    ["npm_config_workspace", "npm_config_workspaces", "npm_config_include_workspace_root"];

/// What npm never hands to a script, and what we set ourselves in order to read its answer.
const NOT_FOR_SCRIPTS: [&str; 11] = [
    "allow-scripts",
    "if-present",
    "include-workspace-root",
    "min-release-age",
    "min-release-age-exclude",
    "workspace",
    "workspaces",
    "json",
    "long",
    "loglevel",
    "update-notifier",
];

pub struct Npm {
    program: PathBuf,
    flags: Vec<String>,
    /// Where it runs, which decides the `.npmrc` that it reads.
    folder: PathBuf,
    /// In another manager's project that is a folder of ours, or npm would object to `devEngines` and `.npmrc`.
    neutral: Option<TempDir>,
}

/// npm's settings after its files, variables and flags, as `npm config list` prints them.
#[derive(Default)]
pub struct Config {
    entries: Vec<Entry>,
    pub routes: NpmRoutes,
    /// Whether stdout is meant for a program.
    pub asks_for_json: bool,
}

struct Entry {
    key: String,
    value: Value,
    is_default: bool,
}

/// Only its owner may look inside, since it may come to hold a token.
pub fn private_folder() -> Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("devloader-").tempdir().map_err(Error::io("write to", &std::env::temp_dir()))
}

impl Npm {
    /// With no `folder`, it runs in a neutral one. `flags` were typed in `working_folder`.
    pub fn new(folder: Option<&Path>, flags: &[String], working_folder: &Path) -> Result<Self> {
        let program =
            which::which("npm").map_err(|_| Error::command("Packing needs npm, which is not on the PATH."))?;
        let flags = with_absolute_paths(flags, working_folder);
        if let Some(folder) = folder {
            return Ok(Self { program, flags, folder: folder.to_owned(), neutral: None });
        }
        let neutral = private_folder()?;
        let manifest = neutral.path().join("package.json");
        std::fs::write(&manifest, "{}").map_err(Error::io("write", &manifest))?;
        Ok(Self { program, flags, folder: neutral.path().to_owned(), neutral: Some(neutral) })
    }

    pub fn program(&self) -> &Path {
        &self.program
    }

    /// Gives the neutral folder its settings.
    pub fn take_settings(&self, npmrc: &Npmrc) -> Result<()> {
        let Some(file) = self.neutral.as_ref().map(|folder| folder.path().join(".npmrc")) else { return Ok(()) };
        std::fs::write(&file, npmrc.to_text()).map_err(Error::io("write", &file))
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(&self.program);
        command.current_dir(&self.folder).args(arguments).arg("--no-update-notifier");
        for name in WORKSPACE_VARIABLES {
            command.env_remove(name);
        }
        command
    }

    /// npm is asked because it has many ways to spell a flag. `npmrc` tells where our own file's lines came from.
    pub fn config(&self, npmrc: &Npmrc) -> Result<Config> {
        let mut command = self.command(&["config", "list"]);
        command.args(&self.flags).args(["--long", "--json=false", "--loglevel=error"]);
        let output = captured("npm config list", &mut command)?;
        let config = Config::parse(&String::from_utf8_lossy(&output.stdout), npmrc);
        let asks_for_json = self.flags.iter().any(|flag| flag == "--json" || flag == "--json=true");
        match config.entries.iter().any(|entry| entry.key == "dry-run") {
            true => Ok(Config { asks_for_json, ..config }),
            false => Err(Error::command("npm did not list its settings, so its flags cannot be honoured.")),
        }
    }

    pub fn publish(&self, tarball: &Path, destination: &Destination) -> Result<()> {
        let mut command = self.command(&["publish"]);
        command.arg(tarball).args(&self.flags);
        // Only npm lends the registry of its `scope` option to packages outside that scope.
        command.args(self.neutral.as_ref().map(|_| "--scope="));
        if destination.is_news_to_npm {
            let url = &destination.route.url;
            command.arg(format!("--registry={url}"));
            command.args(destination.scope.as_ref().map(|scope| format!("--{scope}:registry={url}")));
        }
        let status = command.status().map_err(Error::io("run", &self.program))?;
        if status.success() { Ok(()) } else { Err(Error::command(format!("npm publish failed ({status})."))) }
    }
}

/// Runs a command whose output matters to the user only if it fails.
pub fn captured(what: &str, command: &mut Command) -> Result<Output> {
    let program = PathBuf::from(command.get_program());
    let output = command.stdin(Stdio::null()).output().map_err(Error::io("run", &program))?;
    if output.status.success() {
        return Ok(output);
    }
    let said = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes)).concat();
    Err(Error::command(format!("{what} failed ({}):\n{}", output.status, said.trim_end())))
}

fn with_absolute_paths(flags: &[String], folder: &Path) -> Vec<String> {
    let mut flags = flags.iter();
    let mut absolute = Vec::new();
    while let Some(flag) = flags.next() {
        let (name, value) = flag.split_once('=').map_or((flag.as_str(), None), |(name, value)| (name, Some(value)));
        if !["--userconfig", "--globalconfig", "--provenance-file", "--cafile", "--cache"].contains(&name) {
            absolute.push(flag.clone());
        } else if let Some(file) = value.or_else(|| flags.next().map(String::as_str)) {
            let file = if file.starts_with('~') { file.into() } else { paths::join(folder, file) };
            absolute.push(format!("{name}={}", file.display()));
        }
    }
    absolute
}

impl Config {
    /// The listing has a heading for each source, and puts what is overridden in comments. The JSON form names no
    /// sources, and leaves out any address that looks secret.
    fn parse(listing: &str, npmrc: &Npmrc) -> Self {
        let mut config = Self::default();
        let (mut level, mut source) = ("", "");
        for line in listing.lines().take_while(|line| !line.starts_with("; \"publishConfig\"")) {
            if let Some(heading) = line.strip_prefix("; \"").and_then(|rest| rest.split_once("\" config from ")) {
                (level, source) = heading;
            }
            let Some((key, value)) = line.split_once(" = ") else { continue };
            if let Some(url) = value.split('"').nth(1).filter(|_| level == "default" && key.ends_with("registry")) {
                config.routes.built_in = Some(Route::new(url, "npm's default"));
            }
            let Some(value) = serde_json::from_str::<Value>(value).ok().filter(|_| !key.starts_with(';')) else {
                continue;
            };
            if let Some(url) = value.as_str() {
                let routes = &mut config.routes;
                match level {
                    "default" => {}
                    "cli" => routes.flags.set_by_key(key, url, format_args!("--{key}")),
                    "env" => [&mut routes.variables, &mut routes.configured]
                        .into_iter()
                        .for_each(|routes| routes.set_by_key(key, url, format_args!("npm_config_{key}"))),
                    _ => {
                        let copied_from = npmrc.file_of(key).filter(|_| level == "project");
                        routes.configured.set_by_key(key, url, copied_from.unwrap_or(Path::new(source)).display());
                    }
                }
            }
            config.entries.push(Entry { key: key.to_owned(), value, is_default: level == "default" });
        }
        config.routes.borrowed_scope = config.text("scope").map(|scope| format!("@{}", scope.trim_start_matches('@')));
        config
    }

    fn get(&self, key: &str) -> Option<&Value> {
        self.entries.iter().rfind(|entry| entry.key == key).map(|entry| &entry.value)
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value == true)
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str().filter(|text| !text.is_empty())
    }

    pub fn npm_major(&self) -> Option<u32> {
        self.text("npm-version")?.split('.').next()?.parse().ok()
    }

    /// The variables by which npm hands its settings and flags on to a script, and so to any npm that it starts.
    pub fn variables(&self) -> impl Iterator<Item = (String, String)> {
        let is_handed_on = |entry: &&Entry| {
            !entry.is_default && !entry.key.starts_with(['/', '@', '_']) && !NOT_FOR_SCRIPTS.contains(&&*entry.key)
        };
        let handed_on = self.entries.iter().filter(is_handed_on);
        let variable = |entry: &Entry| (format!("npm_config_{}", entry.key.replace('-', "_")), as_text(&entry.value));
        // The listing masks what looks secret. A script finds such a setting in the same file that npm did.
        handed_on.map(variable).filter(|(_, value)| !value.contains("***"))
    }
}

/// A value as npm puts it in a variable.
pub fn as_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null | Value::Bool(false) => String::new(),
        Value::Array(items) => items.iter().map(as_text).collect::<Vec<_>>().join("\n\n"),
        other => other.to_string(),
    }
}
