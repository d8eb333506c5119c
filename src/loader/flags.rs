//! The Node flags that bear on loading, from the command line and from `NODE_OPTIONS`.

use std::path::{Path, PathBuf};

use super::host::Host;
use crate::files::{Disk, url};

const PACKAGE_NAME: &str = "@x/devloader";
const OWN_ENTRIES: [&str; 4] = ["", "/register", "/loader.mjs", "/register.cjs"];

#[derive(Debug, Default)]
pub struct Flags {
    pub conditions: Vec<String>,
    pub preserve_symlinks: bool,
    pub preserve_symlinks_main: bool,
    /// A debugger, a coverage tool or Node's own support will read source maps.
    pub wants_source_maps: bool,
    pub enables_source_maps: bool,
    pub collects_coverage: bool,
    /// Node finds packages in a way that we do not know.
    pub maps_packages: bool,
    /// The permission model does not see what an addon writes, so we keep to it ourselves.
    pub is_restricted: bool,
    /// `--loader` puts hooks on the hooks thread.
    pub has_loader: bool,
    /// We are the only preload, so no hook can have been registered before ours, and none need be consulted.
    pub is_alone: bool,
}

impl Flags {
    pub fn parse(host: &Host) -> Self {
        let mut flags = Self { collects_coverage: host.collects_coverage, ..Self::default() };
        flags.preserve_symlinks = std::env::var_os("NODE_PRESERVE_SYMLINKS").is_some_and(|value| value == "1");
        let (mut is_preloaded, mut has_company) = (false, host.plug_and_play);
        let from_environment = split_node_options(host.node_options.as_deref().unwrap_or_default());
        let mut arguments = from_environment.iter().chain(&host.exec_argv);
        while let Some(argument) = arguments.next() {
            let (name, inline) =
                argument.split_once('=').map_or((argument.as_str(), None), |(name, value)| (name, Some(value)));
            let mut value = || inline.or_else(|| arguments.next().map(String::as_str)).unwrap_or_default();
            flags.is_restricted |= matches!(name, "--permission" | "--experimental-permission");
            match name.replace('_', "-").as_str() {
                "-C" | "--conditions" => flags.conditions.push(value().to_owned()),
                "-r" | "--require" | "--import" if is_own_entry(value(), &host.package_folder) => is_preloaded = true,
                "-r" | "--require" | "--import" => has_company = true,
                "--loader" | "--experimental-loader" => (flags.has_loader, has_company) = (true, true),
                "--experimental-test-module-mocks"
                | "--experimental-policy"
                | "--experimental-vfs"
                | "--permission" => has_company = true,
                "--experimental-config-file" | "--experimental-default-config-file" | "--config-file" => {
                    has_company = true
                }
                "--experimental-permission" | "--experimental-default-type" => has_company = true,
                "--experimental-package-map" => (flags.maps_packages, has_company) = (true, true),
                "--preserve-symlinks" => flags.preserve_symlinks = true,
                "--preserve-symlinks-main" => flags.preserve_symlinks_main = true,
                "--experimental-test-coverage" => flags.collects_coverage = true,
                "--enable-source-maps" => flags.enables_source_maps = true,
                "--inspect" | "--inspect-brk" | "--inspect-wait" => flags.wants_source_maps = true,
                _ => {}
            }
        }
        // VS Code's debugger opens the inspector from a preload, with no flag.
        let is_debugged = std::env::var_os("VSCODE_INSPECTOR_OPTIONS").is_some();
        flags.wants_source_maps |= flags.collects_coverage || flags.enables_source_maps || is_debugged;
        flags.is_alone = is_preloaded && !has_company;
        flags
    }
}

fn is_own_entry(preload: &str, package_folder: &Path) -> bool {
    if preload.strip_prefix(PACKAGE_NAME).is_some_and(|entry| OWN_ENTRIES.contains(&entry)) {
        return true;
    }
    let path = std::path::absolute(url::to_path(preload).unwrap_or_else(|| PathBuf::from(preload))).unwrap_or_default();
    let path = Disk::default().real_path(&crate::files::paths::join(Path::new(""), path));
    ["loader.mjs", "register.cjs"].iter().any(|name| path == package_folder.join(name))
}

/// Node's own rules: spaces separate, double quotes group, and within them a backslash escapes.
pub fn split_node_options(text: &str) -> Vec<String> {
    let (mut arguments, mut is_quoted, mut starts_anew) = (Vec::<String>::new(), false, true);
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        let kept = match character {
            '\\' if is_quoted => characters.next(),
            ' ' if !is_quoted => {
                starts_anew = true;
                None
            }
            '"' => {
                is_quoted = !is_quoted;
                None
            }
            other => Some(other),
        };
        match (kept, arguments.last_mut()) {
            (Some(kept), Some(last)) if !starts_anew => last.push(kept),
            (Some(kept), _) => {
                arguments.push(kept.into());
                starts_anew = false;
            }
            (None, _) => {}
        }
    }
    arguments
}

/// `host`'s `NODE_OPTIONS` with the loader added, by a URL that holds wherever a child process starts.
pub fn node_options_with_loader(host: &Host) -> String {
    let existing = host.node_options.as_deref().unwrap_or_default().trim();
    let flag = format!("--import={}", url::from_path(&host.package_folder.join("loader.mjs")));
    if split_node_options(existing).contains(&flag) {
        existing.to_owned()
    } else {
        format!("{existing} {flag}").trim_start().to_owned()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(node_options: &str, exec_argv: &[&str]) -> Flags {
        let exec_argv = exec_argv.iter().map(|&argument| argument.to_owned()).collect();
        Flags::parse(&Host { node_options: Some(node_options.to_owned()), exec_argv, ..Host::default() })
    }

    #[test]
    fn conditions_come_from_both_places() {
        assert_eq!(
            flags(r#" -C "a \"b\""  --conditions=c"#, &["--conditions", "d"]).conditions,
            [r#"a "b""#, "c", "d"]
        );
    }

    #[test]
    fn another_preload_is_company() {
        assert!(flags("--import @x/devloader", &["-r", "@x/devloader/register"]).is_alone);
        assert!(!flags("--import @x/devloader", &["--import=./setup.mjs"]).is_alone);
        assert!(!flags("", &[]).is_alone);
    }

    #[test]
    fn the_loader_is_added_once() {
        let host = |options: &str| Host {
            package_folder: "/a b".into(),
            node_options: Some(options.to_owned()),
            ..Host::default()
        };
        let once = node_options_with_loader(&host("-r x"));
        assert_eq!(once, "-r x --import=file:///a%20b/loader.mjs");
        assert_eq!(node_options_with_loader(&host(&once)), once);
    }
}
