//! tsconfig's `customConditions`, which lead to the source of own packages where no `conditions` are set.

use std::path::{Path, PathBuf};

use super::habits;
use crate::error::Result;
use crate::files::{paths, system};
use crate::resolve::context::Context;
use crate::resolve::subpaths::NODE_CONDITIONS;

/// Set by other runtimes and bundlers for themselves. Some of them take source, but never for Node.
const PLATFORMS: [&str; 24] = [
    "browser",
    "react-native",
    "react-server",
    "worker",
    "workerd",
    "worklet",
    "edge",
    "edge-light",
    "edge-routine",
    "netlify",
    "fastly",
    "deno",
    "bun",
    "electron",
    "expo",
    "ios",
    "android",
    "native",
    "web",
    "svelte",
    "solid",
    "astro",
    "style",
    "sass",
];

pub fn is_for_another_platform(condition: &str) -> bool {
    PLATFORMS.contains(&condition)
}

/// The tsconfig that offers `condition` to this program, if one does.
pub(in crate::resolve) fn offering(context: &Context, condition: &str) -> Result<Option<PathBuf>> {
    let is_for_types = condition == "types" || condition.starts_with("types@");
    if is_for_types || NODE_CONDITIONS.contains(&condition) || is_for_another_platform(condition) {
        return Ok(None);
    }
    let importer = context.is_own(context.folder).then(|| context.importer_file().unwrap_or(context.folder));
    let offered = context.projects.custom_conditions(importer, context.settings)?;
    Ok(offered.filter(|offered| offered.value.iter().any(|name| name == condition)).map(|offered| offered.file.clone()))
}

/// Whether a target of the package in `folder` is source, and not one build among several. It need not exist.
pub(in crate::resolve) fn is_source(folder: &Path, target: &Path) -> bool {
    let is_under = |name: &str| target.starts_with(folder.join(name));
    !paths::is_declaration(target)
        && (paths::is_compiled(target)
            || is_under("src")
            || is_under("source")
            || habits::swapped(target).any(|file| system::is_file(&file)))
}
