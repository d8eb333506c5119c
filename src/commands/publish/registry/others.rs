//! The registries named in the files of Yarn 1, Bun, Lerna and Rush.

use std::path::Path;

use super::npmrc::Npmrc;
use super::routes::{Routes, expand, variable};
use crate::files::text;

fn lines_of(file: &Path) -> Vec<String> {
    let text = text::read(file, text::MAX_CONFIG_BYTES).unwrap_or_default();
    text.lines().map(str::trim).filter(|line| !line.starts_with('#')).map(str::to_owned).collect()
}

fn unquoted(text: &str) -> &str {
    text.trim().trim_matches(['"', '\''])
}

/// Lines such as `"@acme:registry" "https://…"`.
pub fn yarn_classic(folder: &Path) -> Routes {
    let mut routes = Routes::default();
    let home = std::env::home_dir();
    let folders: Vec<&Path> = folder.ancestors().chain(home.as_deref()).collect();
    for file in folders.iter().rev().map(|up| up.join(".yarnrc")) {
        for line in lines_of(&file) {
            if let Some((key, url)) = line.split_once(char::is_whitespace) {
                routes.set_by_key(unquoted(key), unquoted(url), file.display());
            }
        }
    }
    if let Some(url) = variable("YARN_REGISTRY") {
        routes.set("default", &url, "YARN_REGISTRY");
    }
    routes
}

/// Each registry is an address, or a table with `url`. These routes only ever raise a doubt, so a glance will do.
pub fn bun(root: &Path) -> Routes {
    let mut routes = Routes::default();
    let global = variable("XDG_CONFIG_HOME").map(Into::into).or_else(std::env::home_dir);
    for file in global.map(|folder| folder.join(".bunfig.toml")).into_iter().chain([root.join("bunfig.toml")]) {
        let mut table = String::new();
        for line in lines_of(&file) {
            if let Some(header) = line.strip_prefix('[') {
                table = header.split(']').next().unwrap_or_default().to_owned();
            }
            let Some((key, value)) = line.split_once('=') else { continue };
            let path = format!("{table}.{}", key.trim()).replace(['"', '\''], "");
            let value = value.split_once("url").filter(|_| value.trim().starts_with('{')).map_or(value, |(_, url)| url);
            let Some(url) = value.split(['"', '\'']).nth(1) else { continue };
            let url = url.strip_prefix('$').and_then(variable).unwrap_or_else(|| expand(url));
            match path.trim_start_matches('.').trim_end_matches(".url").split('.').collect::<Vec<_>>()[..] {
                ["install", "registry"] => routes.set("default", &url, file.display()),
                ["install", "scopes", scope] => routes.set(scope, &url, file.display()),
                _ => {}
            }
        }
    }
    routes
}

pub fn lerna(root: &Path) -> Routes {
    let (mut routes, file) = (Routes::default(), root.join("lerna.json"));
    let json = text::read(&file, text::MAX_CONFIG_BYTES).ok().and_then(|text| text::parse_jsonc(&text).ok());
    let json = json.unwrap_or_default();
    if let Some(url) = json["command"]["publish"]["registry"].as_str().or(json["registry"].as_str()) {
        routes.set("default", url, file.display());
    }
    routes
}

pub fn rush(root: &Path) -> Routes {
    Npmrc::read(&root.join("common/config/rush/.npmrc-publish")).routes()
}
