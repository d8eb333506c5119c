//! What a package manager's settings say about registries, in one form for all of them.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;
use yaml_rust2::Yaml;

use crate::error::Result;
use crate::files::yaml;

#[derive(Debug, Clone)]
pub struct Route {
    pub url: String,
    /// Who says so: a file, a variable or a flag.
    pub source: String,
}

impl Route {
    pub fn new(url: &str, source: impl ToString) -> Self {
        Self { url: format!("{}/", url.trim().trim_end_matches('/')), source: source.to_string() }
    }

    /// npm lists an address with `***` for what looks secret.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let fits = |masked: &Self, plain: &Self| {
            masked
                .url
                .split_once("***")
                .is_some_and(|(start, end)| plain.url.starts_with(start) && plain.url.ends_with(end))
        };
        self.url.eq_ignore_ascii_case(&other.url) || fits(self, other) || fits(other, self)
    }

    /// The address as `.npmrc` puts it before a credential: `//host/path/`.
    pub fn key(&self) -> &str {
        self.url.find("//").map_or(&self.url, |start| &self.url[start..])
    }

    /// The address with no user name or password.
    pub fn shown(&self) -> String {
        let Some((scheme, rest)) = self.url.split_once("//") else { return self.url.clone() };
        let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
        format!("{scheme}//{}/{path}", authority.rsplit('@').next().unwrap_or(authority))
    }
}

#[derive(Debug, Default)]
pub struct Routes {
    pub default: Option<Route>,
    /// By scope, with its `@`.
    pub scopes: BTreeMap<String, Route>,
}

impl Routes {
    /// `scope` is `default` or `@` for the packages that no other route takes. A later route replaces an earlier.
    pub fn set(&mut self, scope: &str, url: &str, source: impl ToString) {
        let route = Route::new(url, source);
        match scope {
            "default" | "@" => self.default = Some(route),
            scope => drop(self.scopes.insert(format!("@{}", scope.trim_start_matches('@')), route)),
        }
    }

    /// Takes `registry` and `@scope:registry`, and passes over other keys.
    pub fn set_by_key(&mut self, key: &str, url: &str, source: impl ToString) {
        match key.strip_suffix(":registry") {
            Some(scope) if scope.starts_with('@') => self.set(scope, url, source),
            None if key == "registry" => self.set("default", url, source),
            _ => {}
        }
    }

    pub fn of_scope(&self, scope: Option<&str>) -> Option<&Route> {
        self.scopes.get(scope?)
    }
}

/// A YAML file as JSON, which is `null` if there is no such file.
pub fn read_yaml(file: &Path) -> Result<Value> {
    fn to_json(node: Yaml) -> Value {
        match node {
            Yaml::String(text) | Yaml::Real(text) => text.into(),
            Yaml::Integer(number) => number.to_string().into(),
            Yaml::Boolean(flag) => flag.into(),
            Yaml::Array(items) => items.into_iter().map(to_json).collect(),
            Yaml::Hash(map) => {
                map.into_iter().filter_map(|(key, value)| Some((key.into_string()?, to_json(value)))).collect()
            }
            _ => Value::Null,
        }
    }
    Ok(yaml::read(file)?.map(to_json).unwrap_or_default())
}

pub fn entries(value: &Value) -> impl Iterator<Item = (&String, &Value)> {
    value.as_object().into_iter().flatten()
}

pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// Fills in `${NAME}`, `${NAME-fallback}`, `${NAME:-fallback}` and `${NAME?}`. One that is not set stays as it is.
pub fn expand(text: &str) -> String {
    let mut pieces = text.split("${");
    let mut expanded = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let filled = piece.split_once('}').and_then(|(inner, rest)| {
            let (name, fallback) = match inner.split_once('-') {
                Some((name, fallback)) => (name.trim_end_matches(':'), Some(fallback)),
                None => inner.strip_suffix('?').map_or((inner, None), |name| (name, Some(""))),
            };
            let value = std::env::var(name).ok().filter(|value| !value.is_empty() || !inner.contains(":-"));
            Some(value.or(fallback.map(str::to_owned))? + rest)
        });
        expanded.push_str(&filled.unwrap_or_else(|| format!("${{{piece}")));
    }
    expanded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_variable_that_is_not_set_takes_its_fallback_or_stays() {
        let expanded = expand("${UNSET_A:-http://a-b}/${UNSET_B-b}/${UNSET_C?}${UNSET_D}");
        assert_eq!(expanded, "http://a-b/b/${UNSET_D}");
    }

    #[test]
    fn a_password_is_never_shown() {
        assert_eq!(Route::new("https://me:s@cret@host.test/@a", "").shown(), "https://host.test/@a/");
    }
}
