//! Resolution for the `resolve` hook.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use nodejs_built_in_modules::is_nodejs_builtin_module;
use rustc_hash::FxHashMap;

use super::Loader;
use crate::files::cache::Generation;
use crate::files::{paths, url};
use crate::resolve::{Departure, Failure, Importer, Kind, Request, Resolution, Resolver, Target};

#[derive(Debug, Clone)]
pub enum ImportTarget {
    Url(String),
    /// Node releases escape some characters differently, so Node has to make this URL.
    Path {
        path: PathBuf,
        suffix: String,
    },
}

#[derive(Debug, Clone)]
pub enum ImportAnswer {
    Found {
        target: ImportTarget,
        format: Option<&'static str>,
        is_departure: bool,
    },
    /// Node, or the next hook, decides.
    Pass,
    Failed(Box<Failure>),
}

impl ImportAnswer {
    pub(super) fn of(resolver: &Resolver, resolution: Resolution) -> Self {
        let is_departure = resolution.departure != Departure::None;
        let (target, format) = match resolution.target {
            _ if resolution.is_doubtful && !is_departure => return Self::Pass,
            Target::Url(_) => return Self::Pass,
            Target::Builtin(name) => (ImportTarget::Url(name), None),
            Target::File { path, suffix } => {
                // With the format given, Node reads no manifest for it. Compiled files get theirs as they load.
                let format = match paths::is_compiled(&path) {
                    true => None,
                    false => resolver
                        .module_type(&path)
                        .map(|format| format.as_str())
                        .or(paths::ends_with(&path, ".json").then_some("json")),
                };
                let url = url::from_plain_path(&path).filter(|_| suffix.is_empty());
                (url.map_or(ImportTarget::Path { path, suffix }, ImportTarget::Url), format)
            }
        };
        Self::Found { target, format, is_departure }
    }
}

/// A static import of a module, resolved when the module was compiled.
pub struct Link {
    pub specifier: String,
    pub answer: ImportAnswer,
    /// The target, if it will have to be compiled.
    pub compiled_file: Option<PathBuf>,
}

/// The imports that Node is about to ask for, by the URL of their module or, for CommonJS, its path. They count as
/// resolved when that module was loaded, so they need no fresh look at the disk.
#[derive(Default)]
pub struct Expected(Mutex<FxHashMap<String, (Generation, Vec<Link>)>>);

impl Expected {
    fn modules(&self) -> MutexGuard<'_, FxHashMap<String, (Generation, Vec<Link>)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn insert(&self, url: &str, generation: Generation, links: Vec<Link>) {
        if !links.is_empty() {
            self.modules().insert(url.to_owned(), (generation, links));
        }
    }

    pub fn take(&self, url: &str, specifier: &str) -> Option<(Generation, Link)> {
        let mut modules = self.modules();
        let (generation, links) = modules.get_mut(url)?;
        let found = (*generation, links.remove(links.iter().position(|link| link.specifier == specifier)?));
        if links.is_empty() {
            modules.remove(url);
        }
        Some(found)
    }
}

impl Loader {
    /// `conditions` is given where other hooks may have changed Node's.
    pub fn resolve_import(
        &self,
        specifier: &str,
        parent_url: Option<&str>,
        conditions: Option<&[String]>,
    ) -> ImportAnswer {
        let resolver = &self.compiler().resolver;
        let disk = &resolver.projects.disk;
        let expected = parent_url.and_then(|url| self.expected.take(url, specifier));
        let is_expected = expected.is_some();
        if let Some((_, link)) =
            expected.filter(|(generation, _)| *generation == disk.generation() && conditions.is_none())
        {
            return link.answer;
        }
        if is_nodejs_builtin_module(specifier) || self.is_left_to_package_map(specifier) {
            return ImportAnswer::Pass;
        }
        let parent = parent_url.map(url::parse);
        let importer = match &parent {
            None => Importer::Entry,
            // On Node 20, `mock.module()` names a CommonJS caller by its path.
            Some(None) => match parent_url.map(Path::new).filter(|path| path.is_absolute()) {
                Some(file) => Importer::File(file),
                None => return ImportAnswer::Pass,
            },
            Some(Some(parent)) if parent.ends_in_slash => Importer::Folder(&parent.path),
            Some(Some(parent)) => Importer::File(&parent.path),
        };
        if !is_expected {
            self.refresh_for(importer, specifier);
        }
        match resolver.resolve(&Request { conditions, ..Request::new(specifier, importer, Kind::Import) }) {
            Ok(resolution) => ImportAnswer::of(resolver, resolution),
            Err(failure) => ImportAnswer::Failed(failure),
        }
    }

    /// User code may have changed the disk since the last request. Installed packages that find each other are
    /// spared the check, as they are by Node; a failure there still brings a fresh look.
    pub(super) fn refresh_for(&self, importer: Importer, specifier: &str) {
        let is_installed = matches!(importer, Importer::File(file) if paths::in_node_modules(file));
        let names_a_place = specifier.starts_with("file:") || Path::new(specifier).is_absolute();
        if !is_installed || names_a_place {
            self.compiler().resolver.projects.disk.refresh();
        }
    }

    pub(super) fn is_left_to_package_map(&self, specifier: &str) -> bool {
        self.flags.maps_packages && !specifier.starts_with(['.', '/', '#']) && url::scheme(specifier).is_none()
    }
}
