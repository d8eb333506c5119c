//! The settings of Yarn 2 and later: every `.yarnrc.yml` from the package upwards, the user's, and `YARN_` variables.

use std::path::{Path, PathBuf};

use base64_simd::STANDARD;
use serde_json::Value;

use super::npmrc::Npmrc;
use super::routes::{Route, Routes, entries, expand, read_yaml, variable};
use crate::error::Result;

/// Yarn's name for a setting, its variable, and npm's name where npm has the setting.
const SETTINGS: [(&str, &str, Option<&str>); 11] = [
    ("npmRegistryServer", "YARN_NPM_REGISTRY_SERVER", None),
    ("npmPublishRegistry", "YARN_NPM_PUBLISH_REGISTRY", None),
    ("npmAuthToken", "YARN_NPM_AUTH_TOKEN", None),
    ("npmAuthIdent", "YARN_NPM_AUTH_IDENT", None),
    ("npmPublishAccess", "YARN_NPM_PUBLISH_ACCESS", Some("access")),
    ("npmPublishProvenance", "YARN_NPM_PUBLISH_PROVENANCE", Some("provenance")),
    ("enableStrictSsl", "YARN_ENABLE_STRICT_SSL", Some("strict-ssl")),
    ("httpsCaFilePath", "YARN_HTTPS_CA_FILE_PATH", Some("cafile")),
    ("httpsProxy", "YARN_HTTPS_PROXY", Some("https-proxy")),
    ("httpProxy", "YARN_HTTP_PROXY", Some("proxy")),
    ("nodeLinker", "YARN_NODE_LINKER", None),
];

/// Each source of settings with its name, the strongest first.
pub struct Yarn(Vec<(PathBuf, Value)>);

impl Yarn {
    pub fn read(folder: &Path) -> Result<Self> {
        let from_variable = |(key, name, _): &(&str, &str, _)| {
            let value = variable(name)?;
            let value = value.parse::<bool>().map_or(Value::from(value), Value::from);
            Some((PathBuf::from(name), Value::from_iter([(*key, value)])))
        };
        let mut layers: Vec<_> = SETTINGS.iter().filter_map(from_variable).collect();
        let name = variable("YARN_RC_FILENAME").unwrap_or_else(|| ".yarnrc.yml".to_owned());
        let home = std::env::home_dir().map(|home| home.join(".yarnrc.yml"));
        for file in folder.ancestors().map(|up| up.join(&name)).chain(home) {
            let settings = read_yaml(&file)?;
            layers.push((file, settings));
        }
        Ok(Self(layers))
    }

    fn get(&self, keys: &[&str]) -> Option<(&Value, &Path)> {
        self.0.iter().find_map(|(file, settings)| {
            let value = keys.iter().fold(settings, |node, key| &node[*key]);
            (!value.is_null()).then_some((value, file.as_path()))
        })
    }

    fn route(&self, keys: &[&str]) -> Option<Route> {
        let (url, file) = self.get(keys)?;
        Some(Route::new(&expand(url.as_str()?), file.display()))
    }

    fn scope_routes(&self, key: &str) -> Routes {
        let scopes = self.0.iter().flat_map(|(_, settings)| entries(&settings["npmScopes"]));
        let route = |(scope, _): (&String, _)| Some((format!("@{scope}"), self.route(&["npmScopes", scope, key])?));
        Routes { default: None, scopes: scopes.filter_map(route).collect() }
    }

    pub fn routes(&self) -> Routes {
        let default = self.route(&["npmPublishRegistry"]).or_else(|| self.route(&["npmRegistryServer"]));
        Routes { default, ..self.scope_routes("npmPublishRegistry") }
    }

    /// Scopes that Yarn installs from one registry and, for want of `npmPublishRegistry`, would publish to the default.
    pub fn install_only_routes(&self) -> Routes {
        let (mut routes, publishing) =
            (self.scope_routes("npmRegistryServer"), self.scope_routes("npmPublishRegistry"));
        let has_general_rule = self.get(&["npmPublishRegistry"]).is_some();
        routes.scopes.retain(|scope, _| !has_general_rule && !publishing.scopes.contains_key(scope));
        routes
    }

    pub fn uses_plug_and_play(&self) -> bool {
        self.get(&["nodeLinker"]).is_none_or(|(linker, _)| linker == "pnp")
    }

    pub fn add_options(&self, npmrc: &mut Npmrc) {
        for (key, _, npm_key) in SETTINGS {
            if let Some((npm_key, (value, file))) = npm_key.zip(self.get(&[key])) {
                npmrc.add(npm_key, value, file);
            }
        }
    }

    /// A scope's or the general login names no registry, so it is given only where Yarn itself would go there.
    pub fn add_login(&self, route: &Route, scope: Option<&str>, is_yarns_choice: bool, npmrc: &mut Npmrc) {
        let is_this_registry = |key: &&String| {
            let named = Route::new(&expand(key), "");
            named.agrees_with(route) || named.url == route.key()
        };
        let registries = self.0.iter().flat_map(|(_, settings)| entries(&settings["npmRegistries"]));
        let of_registry = registries.map(|(key, _)| key).find(is_this_registry).map(|key| vec!["npmRegistries", key]);
        let of_scope = scope.filter(|_| is_yarns_choice).map(|scope| vec!["npmScopes", &scope[1..]]);
        let general = (is_yarns_choice && of_registry.is_none()).then(Vec::new);
        for holder in [of_scope, of_registry, general].into_iter().flatten() {
            let secret = |key| {
                let (value, file) = self.get(&[&holder[..], &[key]].concat())?;
                Some((expand(value.as_str()?), file)).filter(|(secret, _)| !secret.is_empty() && !secret.contains("${"))
            };
            if let Some((token, file)) = secret("npmAuthToken") {
                return npmrc.add(&format!("{}:_authToken", route.key()), &token.into(), file);
            }
            if let Some((ident, file)) = secret("npmAuthIdent") {
                let encoded = if ident.contains(':') { STANDARD.encode_to_string(ident) } else { ident };
                return npmrc.add(&format!("{}:_auth", route.key()), &encoded.into(), file);
            }
        }
    }
}
