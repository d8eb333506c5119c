//! Finds the file that `extends` names. `oxc_resolver` looks in packages, under Plug'n'Play too.

use std::io;
use std::path::{Path, PathBuf};

use oxc_resolver::{FileMetadata, FileSystem, ResolveError, ResolveOptions, ResolverGeneric};

use crate::files::{paths, system, text};

/// `inputs` gets each path whose change could change the answer.
pub fn find(written: &str, folder: &Path, inputs: &mut Vec<PathBuf>) -> Result<PathBuf, String> {
    let name = written.replace('\\', "/");
    if name.starts_with('.') || Path::new(&name).has_root() {
        let path = paths::join(folder, &name);
        let mut candidates = [path.clone(), paths::append(&path, ".json"), path.join("tsconfig.json")].into_iter();
        return candidates
            .find(|file| {
                inputs.push(file.clone());
                system::is_file(file)
            })
            .ok_or_else(|| format!("\"extends\" leads to {}, which does not exist", path.display()));
    }
    let list = |names: &[&str]| names.iter().map(|name| (*name).to_owned()).collect();
    let options = ResolveOptions {
        condition_names: list(&["require", "types", "node"]),
        extensions: list(&[".json"]),
        main_fields: list(&["tsconfig"]),
        main_files: list(&["tsconfig"]),
        ..lookup_options(folder)
    };
    match ResolverGeneric::new_with_file_system(CarefulFiles, options).resolve(folder, &name) {
        Ok(found) => {
            inputs.push(found.path().to_owned());
            Ok(found.into_path_buf())
        }
        Err(_) => {
            // It may yet be installed, and any of these folders may be where.
            inputs.extend(paths::node_modules_folders(folder));
            Err(format!("\"extends\" names \"{written}\", which no installed package provides"))
        }
    }
}

/// Options for an `oxc_resolver` that looks for packages from `folder`, under Plug'n'Play too.
pub fn lookup_options(folder: &Path) -> ResolveOptions {
    let yarn_pnp = pnp::find_closest_pnp_manifest_path(folder).is_some();
    ResolveOptions { cwd: Some(folder.to_owned()), yarn_pnp, ..ResolveOptions::default() }
}

/// Gives `oxc_resolver` our encodings and limits.
#[derive(Clone, Default)]
struct CarefulFiles;

impl FileSystem for CarefulFiles {
    fn new(_yarn_pnp: bool) -> Self {
        Self
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.read_to_string(path).map(String::into_bytes)
    }

    fn read_to_string(&self, path: &Path) -> io::Result<String> {
        let json = text::read(path, text::MAX_CONFIG_BYTES).ok().and_then(|text| text::parse_jsonc(&text).ok());
        Ok(json.ok_or(io::ErrorKind::NotFound)?.to_string())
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
