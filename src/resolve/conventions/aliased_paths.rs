//! Applies a package's `source` aliases to the paths in it.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value;

use super::source_aliases::Aliases;
use super::source_field::{self, Source};
use crate::error::{Code, Error, Result};
use crate::files::manifest::Manifest;
use crate::files::{glob, paths, stub_mark};
use crate::resolve::answer::Departure;
use crate::resolve::context::Context;
use crate::resolve::probe;
use crate::resolve::record::{File, Package, Record};

pub enum Aliased {
    NoAlias,
    Missing,
    Found(File),
}

impl Aliased {
    fn file(self) -> Option<File> {
        if let Self::Found(file) = self { Some(file) } else { None }
    }
}

/// A path in an own package that has aliases.
pub struct AliasedPath {
    manifest: Arc<Manifest>,
    /// From the package's folder.
    inner: String,
}

impl AliasedPath {
    pub fn at(context: &Context, path: &Path) -> Option<Self> {
        let folder = context.disk.real_folder(paths::folder_of(path));
        let manifest =
            context.disk.package(&folder).filter(|manifest| manifest.get("source").is_some_and(Value::is_object))?;
        (context.is_own(&folder) && source_field::of(context, &manifest).is_some())
            .then(|| Self { inner: paths::relative(manifest.folder(), &context.disk.in_real_folder(path)), manifest })
    }

    /// Whether the alias goes before the path itself.
    pub fn is_preferred(&self, context: &Context) -> bool {
        source_field::is_preferred(context, &self.manifest)
    }

    pub fn find(&self, context: &Context, record: &mut Record) -> Result<Aliased> {
        match Source::of(&self.manifest) {
            Some(Source::Aliases(aliases)) => find(context, record, &self.manifest, &aliases, &self.inner),
            _ => Ok(Aliased::NoAlias),
        }
    }

    /// What the path itself gave, unless that shows an unbuilt package.
    pub fn rescue(&self, context: &Context, record: &mut Record, plain: Option<File>) -> Result<Option<File>> {
        let is_built = plain.as_ref().is_some_and(|file| !stub_mark::is_stub(&file.path));
        if is_built || !source_field::is_unbuilt(&self.manifest) {
            return Ok(plain);
        }
        Ok(self.find(context, record)?.file().or(plain))
    }
}

/// After a miss in the source, what the path itself gave stands only if it is not code, as package.json is not.
pub fn unless_a_script(record: &mut Record, plain: Option<File>) -> Option<File> {
    let Some(file) = plain.as_ref().filter(|file| paths::is_script(&file.path)) else { return plain };
    record.trace.decision(|| format!("{} is not used, since it may be an old build", file.path.display()));
    record.depart(Departure::Setting);
    None
}

/// Aliases beat `exports`: they are tried on the subpath itself where its target led nowhere.
pub fn find_subpath(
    context: &Context,
    record: &mut Record,
    package: &Package,
    aliases: &Aliases,
    rest: &str,
) -> Result<Option<File>> {
    let written = if rest.is_empty() { "index.js" } else { &rest[1..] };
    let path = source_field::inside(context, record, package.manifest, package.folder, "source", written)?;
    Ok(find(context, record, package.manifest, aliases, &paths::relative(package.folder, &path))?.file())
}

fn find(
    context: &Context,
    record: &mut Record,
    manifest: &Manifest,
    aliases: &Aliases,
    inner: &str,
) -> Result<Aliased> {
    if aliases.pairs().iter().any(|(from, _)| glob::wildcards(from) > glob::MAX_WILDCARDS) {
        let (file, limit) = (manifest.file.display(), glob::MAX_WILDCARDS);
        let message = format!("A \"source\" alias in {file} has more than the limit of {limit} wildcards.");
        return Err(Error::new(Code::Limit, message));
    }
    let Some((from, to)) = aliases.apply(inner).filter(|_| inner != "package.json") else {
        return Ok(Aliased::NoAlias);
    };
    record
        .trace
        .decision(|| format!("\"source\" > \"{from}\" in {} turns \"{inner}\" into \"{to}\"", manifest.file.display()));
    let path = source_field::inside(context, record, manifest, manifest.folder(), "source", &to)?;
    let found = probe::find_source(context, record, &path)?.inspect(|_| record.depart(Departure::Setting));
    Ok(found.map_or(Aliased::Missing, Aliased::Found))
}
