//! The places to which the importer's tsconfig sends a path: by `paths` and `baseUrl`, and from `outDir` to the source.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::Result;
use crate::files::paths;
use crate::project::tsconfig::Tsconfig;
use crate::resolve::context::Context;
use crate::resolve::record::Package;

pub fn importer_tsconfig(context: &Context) -> Result<Option<Arc<Tsconfig>>> {
    match context.importer_file().filter(|_| context.is_own(context.folder)) {
        Some(file) => context.projects.tsconfig_for(file, context.settings),
        None => Ok(None),
    }
}

/// `paths` never reach into installed packages.
pub fn candidates(context: &Context, config: &Tsconfig, name: &str) -> impl Iterator<Item = PathBuf> {
    config.candidates(name).into_iter().filter(|path| context.is_own(path))
}

/// Under `baseUrl`, a file named like the package that it wraps would otherwise import itself.
pub fn is_runnable(context: &Context, file: &Path) -> bool {
    !paths::is_declaration(file) && Some(file) != context.importer_file()
}

/// A package's own `imports` and `exports` may name its output. `tsc` reads the source behind it, and so do we.
pub fn sources_of_output(
    context: &Context,
    package: &Package,
    target: &Path,
) -> Result<Option<(Arc<Tsconfig>, Vec<PathBuf>)>> {
    if !package.is_own
        || !context.importer_is_compiled()
        || context.disk.scope(context.folder).is_none_or(|scope| scope.file != package.manifest.file)
    {
        return Ok(None);
    }
    let Some(config) = importer_tsconfig(context)? else { return Ok(None) };
    let Some(inner) = config.out_dir().and_then(|output| target.strip_prefix(output).ok()) else { return Ok(None) };
    let roots = config.text("rootDir").map_or(vec!["src", "."], |root| vec![root]);
    let sources = roots.iter().map(|root| paths::join(config.folder(), root).join(inner)).collect();
    Ok(Some((config, sources)))
}
