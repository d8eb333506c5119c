//! `monorepoConfig`'s `devFiles` and `prodFiles`: the folder in which a package's subpaths start, by mode.

use super::{source_entry, source_field, src_workspaces};
use crate::files::system;
use crate::project::settings;
use crate::resolve::answer::Departure;
use crate::resolve::context::Context;
use crate::resolve::record::{Entered, Located, Package, Record};

/// `published` is what the package gives without this convention.
pub fn enter(context: &Context, record: &mut Record, package: &Package, rest: &str, published: Entered) -> Entered {
    let manifest = package.manifest;
    if !src_workspaces::lists(context, manifest) {
        return published;
    }
    let (key, default) = if context.projects.mode.is_production() { ("prodFiles", "lib") } else { ("devFiles", "src") };
    let written = match manifest.get("monorepoConfig").and_then(|config| config.get(key)) {
        Some(value) => {
            value.as_str().ok_or_else(|| settings::malformed(&manifest.file, key, value, "a folder such as \"src\""))?
        }
        None => default,
    };
    let folder = source_field::inside(context, record, manifest, package.folder, key, written.trim())?;
    record.trace.decision(|| format!("\"{key}\" of {} is \"{written}\"", manifest.file.display()));
    match source_entry::find_below(context, record, &folder, rest)? {
        Some(file) => {
            record.depart(Departure::Setting);
            Ok(Some(Located::File(file)))
        }
        // A package with no such folder has no build step to be out of date with.
        None if !system::is_folder(&folder) => published,
        None => source_entry::unless_a_build(context, record, package, &folder, published),
    }
}
