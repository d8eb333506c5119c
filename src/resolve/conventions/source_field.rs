//! A package's `source` field: its forms, and when it is used.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::main_fields;
use super::source_aliases::Aliases;
use crate::error::{Code, Result};
use crate::files::manifest::Manifest;
use crate::files::{paths, stub_mark, system};
use crate::project::settings;
use crate::resolve::context::Context;
use crate::resolve::record::Record;
use crate::resolve::subpaths;

pub enum Source<'a> {
    /// `true`: the usual files are the source.
    InPlace,
    /// The entry file or the source folder, from the package's folder.
    Path(&'a str),
    Aliases(Aliases<'a>),
}

impl<'a> Source<'a> {
    /// Other tools give the key other forms, such as Parcel's list of pages. Those are not ours.
    pub fn of(manifest: &'a Manifest) -> Option<Self> {
        match manifest.get("source")? {
            Value::Bool(true) => Some(Self::InPlace),
            Value::String(path) if !path.trim().is_empty() => Some(Self::Path(path.trim())),
            Value::Object(map) if !settings::is_object_of_objects(map) => Some(Self::Aliases(Aliases::new(map))),
            _ => None,
        }
    }
}

pub fn is_built_entry(path: &Path) -> bool {
    let candidates = [path.to_owned(), paths::append(path, ".js"), path.join("index.js")];
    candidates.iter().any(|file| system::is_file(file) && !stub_mark::is_stub(file))
}

/// Whether none of the JavaScript that plain Node would enter the package by is there.
pub fn is_unbuilt(manifest: &Manifest) -> bool {
    let Some(exports) = manifest.get("exports") else {
        return !is_built_entry(&paths::join(manifest.folder(), manifest.text("main").unwrap_or("index")));
    };
    let leaves = subpaths::leaves(exports);
    let targets =
        leaves.iter().filter(|leaf| leaf.is_for_node()).map(|leaf| paths::join(manifest.folder(), leaf.target));
    !targets.filter(|file| paths::is_script(file) && !paths::is_compiled(file)).any(|file| is_built_entry(&file))
}

pub(super) fn is_source_dependency(context: &Context, manifest: &Manifest) -> bool {
    context.projects.consumer_of(manifest.folder(), context.settings).is_some()
}

/// The `source` of an own package, unless the mode turns it off.
pub(super) fn of<'m>(context: &Context, manifest: &'m Manifest) -> Option<Source<'m>> {
    Source::of(manifest).filter(|_| !context.projects.mode.is_production())
}

/// Whether a setting asks for the source. Without one, it is used only where Node would fail.
pub(super) fn is_preferred(context: &Context, manifest: &Manifest) -> bool {
    let comes_first = main_fields::before_source(context.settings, manifest)
        .is_some_and(|mut earlier| !earlier.any(|value| is_built_entry(&paths::join(manifest.folder(), value))));
    comes_first || is_demanded(context, manifest)
}

/// Whether the source is asked for with no alternative, where `mainFields` lists some.
pub(super) fn is_demanded(context: &Context, manifest: &Manifest) -> bool {
    context.prefers_source() || is_source_dependency(context, manifest)
}

pub(super) fn is_used(context: &Context, manifest: &Manifest) -> bool {
    of(context, manifest).is_some() && (is_preferred(context, manifest) || is_unbuilt(manifest))
}

/// `written` from `folder`, which it may not leave.
pub(super) fn inside(
    context: &Context,
    record: &mut Record,
    manifest: &Manifest,
    folder: &Path,
    key: &str,
    written: &str,
) -> Result<PathBuf> {
    let path = paths::join(folder, written);
    if path.starts_with(folder) {
        return Ok(path);
    }
    let file = manifest.file.display();
    let message = format_args!("Invalid \"{key}\" target \"{written}\" in {file} (it leads out of its package)");
    Err(record.refuse(context.error(Code::InvalidPackageTarget, message)))
}
