//! Reads one tsconfig and its bases through `oxc_resolver`, noting each file that it opens.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use oxc_resolver::{FileMetadata, FileSystem, ResolveError, ResolveOptions, ResolverGeneric, TsConfig};
use serde_json::{Map, Value};

use super::Tsconfig;
use crate::error::{Code, Error, Result};
use crate::files::{paths, system, text};

/// `oxc_resolver` recurses once per base.
const MAX_FILES: usize = 100;

#[derive(Default)]
struct Record {
    files: Vec<PathBuf>,
    options: Map<String, Value>,
    references: Vec<String>,
    fault: Option<String>,
}

/// Gives `oxc_resolver` our encodings and limits.
#[derive(Clone, Default)]
struct RecordingFiles(Arc<Mutex<Record>>);

impl RecordingFiles {
    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn read_json(file: &Path) -> Result<Value, String> {
    text::parse_jsonc(&text::read(file, text::MAX_CONFIG_BYTES).map_err(|error| error.to_string())?)
}

impl FileSystem for RecordingFiles {
    fn new(_yarn_pnp: bool) -> Self {
        Self::default()
    }

    /// Called for manifests.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let json = read_json(path).map_err(|reason| io::Error::new(io::ErrorKind::NotFound, reason))?;
        Ok(json.to_string().into_bytes())
    }

    /// Called for tsconfig files, the one that overrides before the one that it overrides. So the first value wins.
    fn read_to_string(&self, path: &Path) -> io::Result<String> {
        let mut record = self.record();
        record.files.push(path.to_owned());
        let json = if record.files.len() > MAX_FILES {
            Err(format!("\"extends\" leads through more than the limit of {MAX_FILES} files"))
        } else {
            read_json(path)
        };
        let json = json.map_err(|reason| {
            record.fault = Some(match &record.files[..] {
                [first, _, ..] if !system::is_file(path) => {
                    // `oxc_resolver` has tried the name with `.json` added.
                    let base = paths::replace_end(path, ".json", "");
                    format!(
                        "Cannot use {}: \"extends\" leads to {}, which does not exist.",
                        first.display(),
                        base.display()
                    )
                }
                _ => format!("Cannot use {}: {reason}.", path.display()),
            });
            io::Error::other(reason)
        })?;
        if record.files.len() == 1 {
            let references = json["references"].as_array().into_iter().flatten();
            record.references =
                references.filter_map(|reference| reference["path"].as_str()).map(str::to_owned).collect();
        }
        for (name, value) in json["compilerOptions"].as_object().into_iter().flatten() {
            record.options.entry(name).or_insert_with(|| value.clone());
        }
        Ok(json.to_string())
    }

    fn metadata(&self, path: &Path) -> io::Result<FileMetadata> {
        let is_folder = system::kind(path).ok_or(io::ErrorKind::NotFound)? == system::Kind::Folder;
        Ok(FileMetadata::new(!is_folder, is_folder, false))
    }

    fn symlink_metadata(&self, path: &Path) -> io::Result<FileMetadata> {
        match system::entry(path) {
            Some(entry) if entry.is_link => Ok(FileMetadata::new(false, false, true)),
            _ => self.metadata(path),
        }
    }

    fn read_link(&self, path: &Path) -> Result<PathBuf, ResolveError> {
        system::link_target(path).ok_or_else(|| io::Error::from(io::ErrorKind::InvalidInput).into())
    }

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf> {
        std::fs::canonicalize(path)
    }
}

/// Options for an `oxc_resolver` that looks for packages from `folder`, under Plug'n'Play too.
pub fn lookup_options(folder: &Path) -> ResolveOptions {
    let yarn_pnp = pnp::find_closest_pnp_manifest_path(folder).is_some();
    ResolveOptions { cwd: Some(folder.to_owned()), yarn_pnp, ..ResolveOptions::default() }
}

pub fn read(file: &Path, inputs: &mut Vec<PathBuf>) -> Option<Result<Tsconfig>> {
    inputs.push(file.to_owned());
    if !system::is_file(file) {
        return None;
    }
    let files = RecordingFiles::default();
    let merged = ResolverGeneric::new_with_file_system(files.clone(), lookup_options(paths::folder_of(file)))
        .resolve_tsconfig(file);
    let record = std::mem::take(&mut *files.record());
    let bases: Vec<PathBuf> = record.files.into_iter().skip(1).collect();
    inputs.extend_from_slice(&bases);
    Some(match merged {
        Ok(merged) => Ok(Tsconfig {
            file: file.to_owned(),
            options: record.options,
            bases,
            references: record.references,
            merged,
        }),
        Err(error) => {
            // A base that is missing may yet be installed, and any of these folders may be where.
            inputs.extend(paths::node_modules_folders(paths::folder_of(file)));
            let message = record.fault.unwrap_or_else(|| format!("Cannot use {}: {error}.", file.display()));
            Err(Error::new(Code::Tsconfig, message))
        }
    })
}

/// The options in the nearest tsconfig of an installed package, without those of its bases.
pub fn read_alone(folder: &Path) -> Option<Tsconfig> {
    let file = paths::within_package(folder).map(|up| up.join("tsconfig.json")).find(|file| system::is_file(file))?;
    let options = read_json(&file).ok()?["compilerOptions"].as_object()?.clone();
    Some(Tsconfig { file, options, bases: Vec::new(), references: Vec::new(), merged: Arc::new(TsConfig::default()) })
}
