//! A parsed package.json.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::{paths, system, text};

pub const DEPENDENCY_FIELDS: [&str; 4] =
    ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ModuleType {
    Module,
    CommonJs,
}

impl ModuleType {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Module => "module",
            Self::CommonJs => "commonjs",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Module, Self::CommonJs].into_iter().find(|kind| kind.as_str() == name)
    }
}

#[derive(Debug)]
pub struct Fault {
    pub reason: String,
    /// Past one of our limits. Node is not asked to try instead, since it could hang or run out of memory.
    pub refused: bool,
}

#[derive(Debug)]
pub struct Manifest {
    pub file: PathBuf,
    /// Empty if there is a fault.
    pub fields: Map<String, Value>,
    pub fault: Option<Fault>,
}

impl Manifest {
    /// A file that cannot be opened counts as absent, as it does in Node.
    pub fn read(file: PathBuf) -> Option<Self> {
        match system::read(&file, text::MAX_CONFIG_BYTES) {
            Ok(bytes) => Some(Self::from_bytes(file, bytes)),
            Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::FileTooLarge) => {
                Some(Self { file, fields: Map::new(), fault: Some(Fault { reason: error.to_string(), refused: true }) })
            }
            Err(_) => None,
        }
    }

    pub fn from_bytes(file: PathBuf, bytes: Vec<u8>) -> Self {
        match parse(bytes) {
            Ok(fields) => Self { file, fields, fault: None },
            Err(fault) => Self { file, fields: Map::new(), fault: Some(fault) },
        }
    }

    pub fn folder(&self) -> &Path {
        paths::folder_of(&self.file)
    }

    /// A field that is `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.fields.get(key).filter(|value| !value.is_null())
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.get(key)?.as_str().filter(|text| !text.is_empty())
    }

    pub fn name(&self) -> Option<&str> {
        self.text("name")
    }

    pub fn module_type(&self) -> Option<ModuleType> {
        ModuleType::from_name(self.text("type")?)
    }

    pub fn is_private(&self) -> bool {
        self.get("private").is_some_and(|value| value == true || value == "true")
    }

    pub fn only_sets_type(&self) -> bool {
        self.fields.contains_key("type") && self.fields.keys().all(|key| key == "type" || key == "sideEffects")
    }

    pub fn dependencies(&self) -> impl Iterator<Item = &str> {
        let lists = DEPENDENCY_FIELDS.into_iter().filter_map(|field| self.get(field)?.as_object());
        lists.flat_map(Map::keys).map(String::as_str)
    }
}

fn parse(bytes: Vec<u8>) -> Result<Map<String, Value>, Fault> {
    let invalid = |reason: &str| Fault { reason: reason.to_owned(), refused: false };
    if text::is_utf16(&bytes) {
        return Err(invalid("it is saved as UTF-16, and Node reads only UTF-8"));
    }
    match serde_json::from_str(&text::decode(bytes)) {
        Ok(Value::Object(fields)) => Ok(fields),
        Ok(_) => Err(invalid("it is not a JSON object")),
        Err(error) => Err(Fault { reason: text::describe_json_error(&error), refused: text::is_too_deep(&error) }),
    }
}
