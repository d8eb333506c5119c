//! `monorepoConfig`'s `srcWorkspaces`: packages that are found by name with no link.

use std::path::PathBuf;

use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::{self};
use crate::project::workspaces;
use crate::resolve::context::{Context, Look};

fn folder_named(context: &Context, name: &str) -> Result<Option<PathBuf>> {
    if context.settings.src_workspaces.is_none() {
        return Ok(None);
    }
    let packages = workspaces::src_packages(context.disk, context.settings, |_| context.look == Look::Quick)?;
    Ok(packages.get(name).cloned())
}

pub fn lists(context: &Context, manifest: &Manifest) -> bool {
    let folder = manifest.name().and_then(|name| folder_named(context, name).ok().flatten());
    folder.is_some_and(|folder| folder == manifest.folder())
}

/// The folder of the package `name`, for this importer.
pub fn find(context: &Context, name: &str) -> Result<Option<PathBuf>> {
    // An installed package may depend on a published version of the same name.
    let has_its_own = || !context.is_own(context.folder) && files::find_installed(context.folder, name).is_some();
    Ok(folder_named(context, name)?.filter(|_| !has_its_own()))
}
