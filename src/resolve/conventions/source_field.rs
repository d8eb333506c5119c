//! A package's `source` field: when it is used, and its forms as an entry file or a folder.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::source_aliases::Aliases;
use crate::error::{Code, Error, Result};
use crate::files::manifest::Manifest;
use crate::files::{paths, stub_mark, system, url};
use crate::project::{settings, source_dependencies};
use crate::resolve::package::Package;
use crate::resolve::probe::Probe;
use crate::resolve::walk::{File, Located, Walk};
use crate::resolve::{Departure, Kind, subpaths};

/// The step that a convention takes precedence over.
pub type Otherwise<'s, 'w> = &'s dyn Fn(&mut Walk<'w>) -> Result<Option<Located>>;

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

/// Whether plain Node would fail here for want of a build.
pub fn needs_build(result: &Result<Option<Located>>) -> bool {
    match result {
        Ok(Some(Located::File(file))) => stub_mark::is_stub(&file.path),
        Ok(found) => found.is_none(),
        Err(error) => error.code.is_not_found(),
    }
}

impl<'w> Walk<'w> {
    pub fn is_source_dependency(&self, manifest: &Manifest) -> bool {
        source_dependencies::consumer_of(&self.resolver.projects, manifest.folder(), &self.settings).is_some()
    }

    /// The `source` of an own package, unless the mode turns it off.
    pub fn source_field<'m>(&self, manifest: &'m Manifest) -> Option<Source<'m>> {
        Source::of(manifest).filter(|_| !self.resolver.projects.mode.is_production())
    }

    /// Whether a setting asks for the source. Without one, it is used only where Node would fail.
    pub fn prefers_source(&self, manifest: &Manifest) -> bool {
        self.main_fields_choose_source(manifest) || self.is_source_dependency(manifest)
    }

    pub fn uses_source_field(&self, manifest: &Manifest) -> bool {
        self.source_field(manifest).is_some() && (self.prefers_source(manifest) || is_unbuilt(manifest))
    }

    pub fn through_source_field(
        &mut self,
        package: &Package,
        rest: &str,
        otherwise: Otherwise<'_, 'w>,
    ) -> Result<Option<Located>> {
        let Some(source) = self.source_field(package.manifest) else { return otherwise(self) };
        let is_preferred = self.prefers_source(package.manifest);
        // It must be seen whether a custom condition matches. Aliases are applied along the way.
        let published = otherwise(self);
        let is_rescue = !is_preferred && needs_build(&published) && is_unbuilt(package.manifest);
        if self.custom_condition.is_some() || !(is_preferred || is_rescue) {
            return published;
        }
        let found = match source {
            Source::InPlace => return published,
            Source::Aliases(aliases) if !matches!(published, Ok(Some(_))) => {
                self.alias_subpath(package, &aliases, rest)?
            }
            Source::Aliases(_) => return published,
            Source::Path(written) => {
                let path = self.inside(package.manifest, package.folder, "source", written)?;
                let is_folder = system::is_folder(&path);
                if !is_folder && !rest.is_empty() {
                    return published;
                }
                let reason = if is_preferred { "the settings ask for it" } else { "the package is not built" };
                self.trace.decision(|| {
                    format!("\"source\" in {} is \"{written}\", and {reason}", package.manifest.file.display())
                });
                let found = if is_folder { self.find_below(&path, rest)? } else { self.find(&path, Probe::source())? };
                let may_pass_over = is_rescue || (rest.is_empty() && !self.is_source_dependency(package.manifest));
                if found.is_none() && !may_pass_over {
                    return self.unless_a_build(package, &path, published);
                }
                found
            }
        };
        Ok(match found {
            Some(file) => {
                self.depart(Departure::Setting);
                Some(Located::File(file))
            }
            None => published?,
        })
    }

    /// The file that the subpath `rest` means under a source folder.
    pub fn find_below(&mut self, folder: &Path, rest: &str) -> Result<Option<File>> {
        if rest.is_empty() {
            return self.find_index(folder, Probe::source());
        }
        let (path, suffix) = match self.request.kind {
            Kind::Require => (Some(paths::join(folder, format!(".{rest}"))), String::new()),
            Kind::Import => {
                url::join(folder, &format!(".{rest}")).map_or((None, String::new()), |to| (Some(to.path), to.suffix))
            }
        };
        let Some(path) = path.filter(|path| path.starts_with(folder)) else {
            self.depart(Departure::Setting);
            let (specifier, folder) = (self.request.specifier, folder.display());
            return Err(self
                .error(Code::InvalidSpecifier, format_args!("Invalid module \"{specifier}\" leads out of {folder}")));
        };
        Ok(self.find(&path, Probe::source())?.map(|file| File { suffix, ..file }))
    }

    /// After a miss under `source`, the package's usual answer stands only if it cannot be an old build.
    pub fn unless_a_build(
        &mut self,
        package: &Package,
        source: &Path,
        published: Result<Option<Located>>,
    ) -> Result<Option<Located>> {
        if let Ok(Some(Located::File(File { path, .. }))) = &published {
            let is_at_the_top = paths::folder_of(&self.disk.in_real_folder(path)) == package.manifest.folder();
            if is_at_the_top
                || !paths::is_script(path)
                || paths::is_compiled(path)
                || self.disk.in_real_folder(path).starts_with(source)
            {
                return published;
            }
            self.trace.decision(|| format!("{} is not used, since it may be an old build", path.display()));
        }
        self.depart(Departure::Setting);
        Err(self.not_found())
    }

    /// `written` from `folder`, which it may not leave.
    pub fn inside(&mut self, manifest: &Manifest, folder: &Path, key: &str, written: &str) -> Result<PathBuf, Error> {
        let path = paths::join(folder, written);
        if path.starts_with(folder) {
            return Ok(path);
        }
        self.depart(Departure::Setting);
        let file = manifest.file.display();
        Err(self.error(
            Code::InvalidPackageTarget,
            format_args!("Invalid \"{key}\" target \"{written}\" in {file} (it leads out of its package)"),
        ))
    }
}
