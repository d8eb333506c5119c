//! Reads a tsconfig and merges its bases as `tsc` does: a path is relative to the file that it is written in.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::bases;
use crate::error::{Code, Error, Result};
use crate::files::{paths, text};

/// Reading recurses once per base.
const MAX_FILES: usize = 100;

/// Stands for the folder of the tsconfig that is being compiled, whichever base it is written in.
const CONFIG_DIR: &str = "${configDir}";

const PATH_OPTIONS: [&str; 5] = ["baseUrl", "outDir", "declarationDir", "rootDir", "rootDirs"];

/// A path or a pattern, with forward slashes, and the folder that it starts from.
#[derive(Debug, Clone)]
pub struct Placed {
    pub folder: PathBuf,
    pub written: String,
}

impl Placed {
    pub fn new(written: &str, written_in: &Path, config_dir: &Path) -> Self {
        let written = written.replace('\\', "/");
        match written.strip_prefix(CONFIG_DIR) {
            Some(rest) => Self { folder: config_dir.to_owned(), written: format!("./{rest}") },
            None => Self { folder: written_in.to_owned(), written },
        }
    }

    pub fn path(&self) -> PathBuf {
        paths::join(&self.folder, &self.written)
    }
}

/// `compilerOptions`, with those that name a place made absolute.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub values: Map<String, Value>,
    /// Where `paths` was written, which its targets start from unless there is a `baseUrl`.
    pub paths_folder: PathBuf,
}

impl Options {
    /// A `null` takes an inherited value away.
    pub fn lay_over(&mut self, written: &Value, written_in: &Path, config_dir: &Path) {
        let absolute = |value: &Value| match value.as_str() {
            Some(path) => Placed::new(path, written_in, config_dir).path().to_string_lossy().into(),
            None => value.clone(),
        };
        for (name, value) in written.as_object().into_iter().flatten() {
            let value = match value {
                _ if !PATH_OPTIONS.contains(&name.as_str()) => value.clone(),
                Value::Array(items) => items.iter().map(absolute).collect(),
                one => absolute(one),
            };
            if name == "paths" {
                self.paths_folder = written_in.to_owned();
            }
            if value.is_null() {
                self.values.shift_remove(name);
            } else {
                self.values.insert(name.clone(), value);
            }
        }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Merged {
    pub options: Options,
    /// The `compilerOptions` of a `ts-node` block, null if it has none. They take the place of inherited ones whole.
    pub for_ts_node: Option<Value>,
    pub files: Option<Vec<Placed>>,
    pub include: Option<Vec<Placed>>,
    pub exclude: Option<Vec<Placed>>,
    /// These alone are not inherited.
    pub references: Vec<PathBuf>,
    /// Each before those that it overrides.
    pub bases: Vec<PathBuf>,
}

/// `inputs` gets each path whose change could change the answer.
pub fn read(file: &Path, inputs: &mut Vec<PathBuf>) -> Result<Merged> {
    let mut reader = Reader { top: file, inputs, open: Vec::new(), count: 0, merged: Merged::default() };
    reader.merge(file)?;
    reader.merged.bases.reverse();
    Ok(reader.merged)
}

/// The options in `file`, without those of its bases.
pub fn read_alone(file: &Path) -> Option<Merged> {
    let (mut merged, folder) = (Merged::default(), paths::folder_of(file));
    merged.options.lay_over(read_json(file).ok()?.get("compilerOptions")?, folder, folder);
    Some(merged)
}

fn read_json(file: &Path) -> Result<Value> {
    let text = text::read(file, text::MAX_CONFIG_BYTES).map_err(|error| error.to_string());
    match text.and_then(|text| text::parse_jsonc(&text)) {
        Ok(json) if json.is_object() => Ok(json),
        Ok(_) => Err(fault(file, "it is not a JSON object")),
        Err(reason) => Err(fault(file, &reason)),
    }
}

fn fault(file: &Path, reason: &str) -> Error {
    Error::new(Code::Tsconfig, format!("Cannot use {}: {reason}.", file.display()))
}

struct Reader<'a> {
    top: &'a Path,
    inputs: &'a mut Vec<PathBuf>,
    /// The files that are being read, each extending the next.
    open: Vec<PathBuf>,
    count: usize,
    merged: Merged,
}

impl Reader<'_> {
    /// Lays the bases of `file`, and then `file` itself, over what has been read.
    fn merge(&mut self, file: &Path) -> Result<()> {
        self.count += 1;
        if self.open.iter().any(|open| open == file) {
            return Err(fault(self.top, &format!("\"extends\" is circular, and leads back to {}", file.display())));
        }
        if self.count > MAX_FILES {
            return Err(fault(
                self.top,
                &format!("\"extends\" leads through more than the limit of {MAX_FILES} files"),
            ));
        }
        let json = read_json(file)?;
        let (folder, config_dir) = (paths::folder_of(file), paths::folder_of(self.top));
        self.open.push(file.to_owned());
        let extends = &json["extends"];
        for written in extends.as_array().map_or(std::slice::from_ref(extends), Vec::as_slice) {
            let base = match written {
                Value::Null => continue,
                Value::String(written) => bases::find(written, folder, self.inputs),
                _ => Err("\"extends\" must be a path or a list of paths".to_owned()),
            };
            self.merge(&base.map_err(|reason| fault(file, &reason))?)?;
        }
        self.open.pop();

        let merged = &mut self.merged;
        merged.options.lay_over(&json["compilerOptions"], folder, config_dir);
        if let Some(options) = json["ts-node"].get("compilerOptions") {
            merged.for_ts_node = Some(options.clone());
        } else if json["ts-node"].is_object() {
            merged.for_ts_node.get_or_insert_default();
        }
        for (key, list) in
            [("files", &mut merged.files), ("include", &mut merged.include), ("exclude", &mut merged.exclude)]
        {
            if let Some(items) = json[key].as_array() {
                let written = items.iter().filter_map(Value::as_str);
                *list = Some(written.map(|written| Placed::new(written, folder, config_dir)).collect());
            }
        }
        if self.open.is_empty() {
            let listed = json["references"].as_array().into_iter().flatten().filter_map(|item| item["path"].as_str());
            let places = listed.map(|written| Placed::new(written, folder, config_dir).path());
            let to_file =
                |path: PathBuf| if paths::ends_with(&path, ".json") { path } else { path.join("tsconfig.json") };
            merged.references = places.map(to_file).collect();
        } else {
            merged.bases.push(file.to_owned());
        }
        Ok(())
    }
}
