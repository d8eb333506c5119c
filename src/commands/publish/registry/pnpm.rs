//! pnpm's settings: `pnpm-workspace.yaml`, the files in its own config folder, and its variables.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::npmrc::Npmrc;
use super::routes::{Route, Routes, entries, expand, read_yaml, variable};
use crate::error::Result;
use crate::files::text;

/// pnpm's name for a setting, and npm's.
const SHARED: [(&str, &str); 13] = [
    ("access", "access"),
    ("tag", "tag"),
    ("provenance", "provenance"),
    ("ignoreScripts", "ignore-scripts"),
    ("scriptShell", "script-shell"),
    ("nodeOptions", "node-options"),
    ("strictSsl", "strict-ssl"),
    ("cafile", "cafile"),
    ("httpsProxy", "https-proxy"),
    ("httpProxy", "proxy"),
    ("noProxy", "noproxy"),
    ("gitChecks", "git-checks"),
    ("publishBranch", "publish-branch"),
];

#[derive(Default)]
pub struct Pnpm {
    pub routes: Routes,
    /// Where `pnpm login` has stored a token. pnpm goes there if nothing else names a registry.
    pub logins: Routes,
}

fn setting(name: &str) -> Option<String> {
    let name = format!("pnpm_config_{}", name.replace('-', "_"));
    variable(&name).or_else(|| variable(&name.to_uppercase()))
}

fn config_folder() -> Option<PathBuf> {
    if let Some(folder) = variable("XDG_CONFIG_HOME") {
        return Some(Path::new(&folder).join("pnpm"));
    }
    if let Some(folder) = variable("LOCALAPPDATA").filter(|_| cfg!(windows)) {
        return Some(Path::new(&folder).join("pnpm/config"));
    }
    Some(std::env::home_dir()?.join(if cfg!(target_os = "macos") {
        "Library/Preferences/pnpm"
    } else {
        ".config/pnpm"
    }))
}

/// `project_npmrcs` are the `.npmrc` files that count, the weakest first. What npm can use is added to `npmrc`.
pub fn read(root: &Path, project_npmrcs: &[PathBuf], npmrc: &mut Npmrc) -> Result<Pnpm> {
    let mut pnpm = Pnpm::default();
    let global = |name: &str| config_folder().map(|folder| folder.join(name));
    let user_files = [setting("npmrc-auth-file").or_else(|| setting("userconfig")).map(PathBuf::from)];
    let user_files = user_files.into_iter().chain([global("rc"), global("auth.ini")]).flatten();
    user_files.chain(project_npmrcs.iter().cloned()).for_each(|file| npmrc.add_file(&file));

    for file in global("config.yaml").into_iter().chain([root.join("pnpm-workspace.yaml")]) {
        let settings = read_yaml(&file)?;
        add_routes(&settings, &file, &mut pnpm.routes);
        SHARED.iter().for_each(|(theirs, ours)| npmrc.add(ours, &settings[theirs], &file));
        if !file.starts_with(root) {
            add_logins(&settings["_auth"], &file, &mut pnpm.logins, npmrc);
        }
    }

    let environment = Path::new("pnpm's variables");
    if let Some(url) = setting("registry") {
        pnpm.routes.set("default", &url, "pnpm_config_registry");
    }
    if let Some(logins) = setting("_auth").and_then(|json| serde_json::from_str(&json).ok()) {
        add_logins(&logins, environment, &mut pnpm.routes, npmrc);
    }
    for key in SHARED.iter().map(|(_, ours)| *ours).chain(["dry-run", "otp"]) {
        let value = setting(key).map(|value| value.parse::<bool>().map_or(Value::from(value), Value::from));
        npmrc.add(key, &value.unwrap_or_default(), environment);
    }
    for (name, value) in std::env::vars_os() {
        let name = name.to_string_lossy();
        if let Some(key) = name.strip_prefix("pnpm_config_").filter(|key| key.starts_with("//")) {
            npmrc.add(key, &value.to_string_lossy().into(), environment);
        }
    }
    Ok(pnpm)
}

/// `registries` either maps scopes to addresses, or addresses to `{ scopes }`.
fn add_routes(settings: &Value, file: &Path, routes: &mut Routes) {
    for (key, value) in entries(&settings["registries"]) {
        if let Some(url) = value.as_str() {
            routes.set(key, &expand(url), file.display());
        }
        for scope in value["scopes"].as_array().into_iter().flatten().filter_map(Value::as_str) {
            routes.set(scope, &expand(key), file.display());
        }
    }
    for (key, url) in entries(settings).filter_map(|(key, value)| Some((key, value.as_str()?))) {
        routes.set_by_key(key, &expand(url), file.display());
    }
}

fn add_logins(logins: &Value, file: &Path, routes: &mut Routes, npmrc: &mut Npmrc) {
    for (url, scopes) in entries(logins) {
        for (scope, login) in entries(scopes) {
            routes.set(scope, url, file.display());
            npmrc.add(&format!("{}:_authToken", Route::new(url, "").key()), &login["authToken"], file);
        }
    }
}

/// The project's pnpmfile, if it holds all of `words`. It is code, so only pnpm can tell what it does.
pub fn pnpmfile_with(root: &Path, words: &[&str]) -> Option<PathBuf> {
    let settings = read_yaml(&root.join("pnpm-workspace.yaml")).unwrap_or_default();
    let named = crate::project::settings::strings(&settings["pnpmfile"]).unwrap_or_default();
    let mut files =
        named.iter().map(String::as_str).chain([".pnpmfile.cjs", ".pnpmfile.mjs"]).map(|name| root.join(name));
    files.find(|file| {
        text::read(file, text::MAX_CONFIG_BYTES).is_ok_and(|code| words.iter().all(|word| code.contains(word)))
    })
}
