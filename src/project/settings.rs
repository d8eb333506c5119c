//! The settings, and the forms that each may take.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::derived::{ByName, Consumers, Derived};
use super::noderc::Noderc;
use crate::error::{Code, Error, Result};

use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::log;

/// Listing these would send `require` to an `import` target, or a running program to a declaration file.
const NEVER_ADDED: [&str; 5] = ["types", "import", "require", "node", "default"];

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Mode(String);

impl Mode {
    pub fn named(name: Option<&str>) -> Self {
        match name.map(str::trim) {
            None | Some("" | "development") => Self("dev".to_owned()),
            Some(name) => Self(name.to_owned()),
        }
    }

    pub fn name(&self) -> &str {
        &self.0
    }

    pub fn is_dev(&self) -> bool {
        self.0 == "dev"
    }

    pub fn is_production(&self) -> bool {
        self.0 == "production"
    }
}

impl Default for Mode {
    fn default() -> Self {
        Self::named(None)
    }
}

#[derive(Debug, PartialEq)]
pub struct Setting<T> {
    pub value: T,
    pub file: PathBuf,
}

type Names = Option<Arc<Setting<Vec<String>>>>;

#[derive(Debug, PartialEq)]
pub enum Extensions {
    /// Longest key first, so that `.web.js` is matched before `.js`.
    Map(Vec<(String, Vec<String>)>),
    List(Vec<String>),
}

#[derive(Debug, Default)]
pub struct Settings {
    pub root: PathBuf,
    /// The nearest folder that gave any setting.
    pub nearest: Option<PathBuf>,
    pub conditions: Names,
    pub extensions: Option<Arc<Setting<Extensions>>>,
    pub main_fields: Names,
    pub source_dependencies: Names,
    pub src_workspaces: Names,
    /// Its value is false in any mode but `dev`.
    pub prefer_source: Option<Arc<Setting<bool>>>,
    pub(super) source_packages: Derived<Consumers>,
    pub(super) src_packages: Derived<ByName>,
}

impl Settings {
    pub fn none(root: PathBuf) -> Self {
        Self { root, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.nearest.is_none()
    }

    /// The conditions to add in this mode.
    pub fn conditions(&self) -> &[String] {
        self.conditions.as_ref().map_or(&[], |setting| &setting.value)
    }

    pub fn main_fields(&self) -> &[String] {
        self.main_fields.as_ref().map_or(&[], |setting| &setting.value)
    }

    pub fn prefers_source(&self) -> bool {
        self.prefer_source.as_ref().is_some_and(|setting| setting.value)
    }

    /// Each key that is set, with its value and its file.
    pub fn entries(&self) -> Vec<(&'static str, Value, &Path)> {
        fn names<'a>(key: &'static str, setting: &'a Names) -> Option<(&'static str, Value, &'a Path)> {
            setting.as_ref().map(|setting| (key, json!(setting.value), setting.file.as_path()))
        }
        let extensions =
            self.extensions.as_ref().map(|setting| ("extensions", setting.value.to_json(), &*setting.file));
        let entries = [
            names("conditions", &self.conditions),
            extensions,
            names("mainFields", &self.main_fields),
            names("sourceDependencies", &self.source_dependencies),
            names("srcWorkspaces", &self.src_workspaces),
            self.prefer_source.as_ref().map(|setting| ("preferSource", setting.value.into(), &*setting.file)),
        ];
        entries.into_iter().flatten().collect()
    }

    /// The `Settings` of `index.d.ts`, less the mode.
    pub fn to_json(&self) -> Value {
        let mut all = json!({
            "root": self.root.to_string_lossy(), "conditions": [], "extensions": null, "mainFields": [],
            "sourceDependencies": [], "srcWorkspaces": [], "preferSource": false, "files": {},
        });
        for (key, value, file) in self.entries() {
            all[key] = value;
            all["files"][key] = file.to_string_lossy().into();
        }
        all
    }
}

impl Extensions {
    pub fn to_json(&self) -> Value {
        match self {
            Self::Map(rules) => Value::Object(rules.iter().map(|(key, list)| (key.clone(), json!(list))).collect()),
            Self::List(list) => json!(list),
        }
    }
}

/// The settings of one folder laid over those from `above` it.
pub(super) fn layer(
    above: Arc<Settings>,
    manifest: Option<&Manifest>,
    noderc: Option<&Noderc>,
    mode: &Mode,
) -> Result<Arc<Settings>> {
    if let Some((file, fault)) = manifest.and_then(|manifest| Some((&manifest.file, manifest.fault.as_ref()?))) {
        log::warn_once(format!("no settings were read from {}: {}.", file.display(), fault.reason));
    }
    let in_manifest = |key| Field::of(manifest?, key);
    let in_noderc =
        |key| noderc.and_then(|noderc| Some(Field { key, value: noderc.values.get(key)?, file: &noderc.file }));
    let conditions = first([in_manifest("conditions"), in_noderc("CONDITIONS")], |field| field.conditions(mode))?;
    let extensions = first([in_manifest("extensions"), in_noderc("EXTENSIONS")], Field::extensions)?;
    let main_fields = first([in_manifest("mainFields")], |field| field.names(r#"["source", "main"]"#).map(Some))?;
    let source_dependencies = manifest.map(source_dependencies_of).transpose()?.flatten();
    let src_workspaces = first([in_manifest("monorepoConfig")], Field::src_workspaces)?;
    let lists = [&conditions, &main_fields, &source_dependencies, &src_workspaces];
    let prefer_source = first([in_manifest("preferSource")], |field| Ok(Some(field.flag()? && mode.is_dev())))?;
    let others = extensions.iter().map(|set| &set.file).chain(prefer_source.iter().map(|set| &set.file));
    let Some(file) = lists.into_iter().flatten().map(|set| &set.file).chain(others).next() else {
        return Ok(above);
    };
    Ok(Arc::new(Settings {
        nearest: Some(paths::folder_of(file).to_owned()),
        conditions: conditions.or_else(|| above.conditions.clone()),
        extensions: extensions.or_else(|| above.extensions.clone()),
        main_fields: main_fields.or_else(|| above.main_fields.clone()),
        source_dependencies: source_dependencies.or_else(|| above.source_dependencies.clone()),
        src_workspaces: src_workspaces.or_else(|| above.src_workspaces.clone()),
        prefer_source: prefer_source.or_else(|| above.prefer_source.clone()),
        ..Settings::none(above.root.clone())
    }))
}

pub(super) fn extensions_of(manifest: &Manifest) -> Result<Option<Arc<Setting<Extensions>>>> {
    first([Field::of(manifest, "extensions")], Field::extensions)
}

pub fn source_dependencies_of(manifest: &Manifest) -> Result<Names> {
    first([Field::of(manifest, "sourceDependencies")], |field| field.names(r#"["ui-kit", "@acme/*"]"#).map(Some))
}

/// The first of `fields` that is ours. `parse` gives nothing for a key that belongs to another tool.
fn first<'a, T, const N: usize>(
    fields: [Option<Field<'a>>; N],
    parse: impl Fn(&Field<'a>) -> Result<Option<T>>,
) -> Result<Option<Arc<Setting<T>>>> {
    for field in fields.into_iter().flatten() {
        if let Some(value) = parse(&field)? {
            return Ok(Some(Arc::new(Setting { value, file: field.file.to_owned() })));
        }
    }
    Ok(None)
}

/// One string or a list of them, none blank.
pub fn strings(value: &Value) -> Option<Vec<String>> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().map(|item| item.as_str().map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)).collect()
}

pub fn malformed(file: &Path, key: &str, value: &Value, form: &str) -> Error {
    let found: String = value.to_string().chars().take(120).collect();
    Error::new(Code::Settings, format!("\"{key}\" in {} must be {form}, but it is {found}.", file.display()))
}

struct Field<'a> {
    key: &'a str,
    value: &'a Value,
    file: &'a Path,
}

impl<'a> Field<'a> {
    fn of(manifest: &'a Manifest, key: &'a str) -> Option<Self> {
        Some(Self { key, value: manifest.get(key)?, file: &manifest.file })
    }

    fn malformed(&self, form: &str) -> Error {
        malformed(self.file, self.key, self.value, form)
    }

    fn names(&self, example: &str) -> Result<Vec<String>> {
        strings(self.value).ok_or_else(|| self.malformed(&format!("a list of names such as {example}")))
    }

    fn flag(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.malformed("true or false"))
    }

    fn conditions(&self, mode: &Mode) -> Result<Option<Vec<String>>> {
        let list = |value| {
            strings(value).ok_or_else(|| {
                self.malformed(
                    r#"a list of names such as ["development"], or a list per mode such as {"dev": ["development"]}"#,
                )
            })
        };
        let mut chosen = Vec::new();
        match self.value {
            Value::Object(modes) if is_object_of_objects(modes) => return Ok(None),
            Value::Object(modes) => {
                for (name, value) in modes {
                    let names = list(value)?;
                    if Mode::named(Some(name)) == *mode {
                        chosen = names;
                    }
                }
                // A list for `pack` alone says nothing about running, so it hides nothing further up.
                if modes.len() == 1 && modes.contains_key("publish") {
                    return Ok(None);
                }
            }
            plain => chosen = list(plain).map(|names| if mode.is_dev() { names } else { Vec::new() })?,
        }
        chosen.retain(|name| !NEVER_ADDED.contains(&name.as_str()));
        Ok(Some(chosen))
    }

    fn extensions(&self) -> Result<Option<Extensions>> {
        let is_extension = |text: &str| text.len() > 1 && text.starts_with('.') && !text.contains(['/', '\\']);
        let list = |value| strings(value).filter(|list| list.iter().all(|item| is_extension(item)));
        let parsed = match self.value {
            Value::Array(items) if !items.is_empty() && items.iter().all(Value::is_object) => return Ok(None),
            Value::Object(rules) if is_object_of_objects(rules) && !rules.keys().any(|key| is_extension(key)) => {
                return Ok(None);
            }
            Value::Object(rules) => {
                let rule = |(key, value): (&String, _)| {
                    Some((key.trim().to_owned(), list(value)?)).filter(|rule| is_extension(&rule.0))
                };
                rules.iter().map(rule).collect::<Option<Vec<_>>>().map(|mut rules| {
                    rules.sort_by_key(|(key, _)| std::cmp::Reverse(key.len()));
                    Extensions::Map(rules)
                })
            }
            plain => list(plain).map(Extensions::List),
        };
        let form = r#"a list such as [".js", ".ts"] or a map such as {".js": [".ts", ".js"]}, with a dot before each extension"#;
        parsed.map(Some).ok_or_else(|| self.malformed(form))
    }

    fn src_workspaces(&self) -> Result<Option<Vec<String>>> {
        let malformed = || self.malformed(r#"an object such as {"srcWorkspaces": ["packages/*"]}"#);
        let config = self.value.as_object().ok_or_else(malformed)?;
        let globs = config.get("srcWorkspaces").or_else(|| config.get("sourceWorkspaces"));
        globs.map(|globs| strings(globs).ok_or_else(malformed)).transpose()
    }
}

/// The shape of Babel's `conditions`, among others.
pub fn is_object_of_objects(map: &Map<String, Value>) -> bool {
    !map.is_empty() && map.values().all(Value::is_object)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(fields: Value, mode: &str) -> Result<Arc<Settings>> {
        let manifest =
            Manifest { file: "package.json".into(), fields: fields.as_object().unwrap().clone(), fault: None };
        layer(Arc::default(), Some(&manifest), None, &Mode::named(Some(mode)))
    }

    #[test]
    fn conditions_follow_the_mode() {
        let per_mode = json!({ "conditions": { "dev": [" a ", "types"], "production": "b" } });
        assert_eq!(read(per_mode.clone(), "dev").unwrap().conditions(), ["a"]);
        assert_eq!(read(per_mode, "production").unwrap().conditions(), ["b"]);
        assert!(read(json!({ "conditions": ["a"] }), "production").unwrap().conditions().is_empty());
    }

    #[test]
    fn keys_of_other_tools_are_ignored() {
        let fields = json!({ "conditions": { "BABEL_8": { "default": false } }, "extensions": [{ "id": "theme" }] });
        assert!(read(fields, "dev").unwrap().is_empty());
    }

    #[test]
    fn a_malformed_setting_shows_the_right_form() {
        let error = read(json!({ "mainFields": [1] }), "dev").unwrap_err();
        let expected =
            r#""mainFields" in package.json must be a list of names such as ["source", "main"], but it is [1]."#;
        assert_eq!(error.message, expected);
        for fields in
            [json!({ "extensions": ["ts"] }), json!({ "conditions": { "other": 1 } }), json!({ "monorepoConfig": [] })]
        {
            assert_eq!(read(fields, "dev").unwrap_err().code, Code::Settings);
        }
    }
}
