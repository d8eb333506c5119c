//! The places to which the importer's tsconfig sends a specifier: `paths`, `baseUrl`, `rootDirs` and `moduleSuffixes`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::project::tsconfig::Tsconfig;
use crate::resolve::context::Context;

pub fn importer_tsconfig(context: &Context) -> Result<Option<Arc<Tsconfig>>> {
    if context.is_entry() || !context.is_own(context.folder) {
        return Ok(None);
    }
    let config = match context.importer_file() {
        Some(file) => context.projects.tsconfig_for(file, context.settings)?,
        None => context.projects.tsconfig_for(&context.folder.join("index.ts"), context.settings)?,
    };
    // tsx takes `paths` from its tsconfig for every file.
    config.map_or_else(|| context.projects.tsconfigs().chosen_config(), |config| Ok(Some(config)))
}

/// For a bare specifier. `paths` never reach into installed packages.
pub fn mapped(context: &Context, config: &Tsconfig, name: &str) -> Vec<PathBuf> {
    let own = config.candidates(name).into_iter().filter(|path| context.is_own(path));
    own.flat_map(|path| with_suffixes(config, path)).collect()
}

/// For a relative specifier, whose plain `path` has no file.
pub fn elsewhere(config: &Tsconfig, path: &Path) -> Vec<PathBuf> {
    let roots: Vec<&Path> = config.list("rootDirs").map(Path::new).collect();
    let inner =
        roots.iter().filter_map(|root| path.strip_prefix(root).ok()).min_by_key(|inner| inner.as_os_str().len());
    let others = roots.iter().filter_map(|root| Some(paths::join(root, inner?))).filter(|other| other != path);
    std::iter::once(path.to_owned()).chain(others).flat_map(|path| with_suffixes(config, path)).skip(1).collect()
}

/// `path`, and then what each of `moduleSuffixes` makes of it: before its extension, or as a name or an `index`.
fn with_suffixes(config: &Tsconfig, path: PathBuf) -> Vec<PathBuf> {
    let has_extension = paths::is_script(&path) || paths::ends_with(&path, ".json");
    let extension = path.extension().filter(|_| has_extension).map(|end| format!(".{}", end.to_string_lossy()));
    let suffixes = || config.list("moduleSuffixes").filter(|suffix| !suffix.is_empty());
    let end = extension.as_deref().unwrap_or_default();
    let names = suffixes().map(|suffix| paths::replace_end(&path, end, &[suffix, end].concat()));
    let indexes = suffixes().filter(|_| !has_extension).map(|suffix| path.join(format!("index{suffix}")));
    std::iter::once(path.clone()).chain(names).chain(indexes).collect()
}

/// The package that `path` lies within, if that is not the importer's. `paths` may name its output.
pub fn other_package(context: &Context, path: &Path) -> Option<Arc<Manifest>> {
    let package = context.disk.package(paths::folder_of(path))?;
    (!context.folder.starts_with(package.folder())).then_some(package)
}

/// Under `baseUrl`, a file named like the package that it wraps would otherwise import itself.
pub fn is_runnable(context: &Context, file: &Path) -> bool {
    !paths::is_declaration(file) && Some(file) != context.importer_file()
}
