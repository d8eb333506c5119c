//! The state of one resolution. The steps are methods of [`Walk`], spread over the sibling modules by subject.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::trace::Trace;
use super::{Answer, Departure, Failure, Importer, Kind, Request, Resolution, Resolver, Target};
use crate::error::{Code, Result};
use crate::files::manifest::Manifest;
use crate::files::{Disk, paths, url};
use crate::project::settings::Settings;

/// A file that exists, before links are resolved.
#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub is_link: bool,
    pub suffix: String,
}

#[derive(Debug)]
pub enum Located {
    File(File),
    Other(Target),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Quick,
    /// After a failure: the workspace is searched again for new packages, and the error gets its notes.
    Thorough,
}

pub struct Walk<'a> {
    pub resolver: &'a Resolver,
    pub disk: &'a Disk,
    pub request: &'a Request<'a>,
    /// The importer's folder.
    pub folder: &'a Path,
    pub settings: Arc<Settings>,
    pub trace: &'a mut Trace,
    pub look: Look,
    pub departure: Departure,
    pub is_doubtful: bool,
    /// The first file that was asked for by name and is not there.
    pub missing: Option<PathBuf>,
    /// The own package whose manifest was last followed. An error's advice is about it.
    pub entered: Option<Arc<Manifest>>,
    /// The condition, other than Node's own, under which the current target stands.
    pub custom_condition: Option<String>,
    /// Off while an installed package that did not ship a condition's target is read again.
    pub adds_conditions: bool,
    /// Whether a list of targets was followed past a missing one.
    pub tried_fallback: bool,
}

impl<'a> Walk<'a> {
    pub fn run(resolver: &Resolver, request: &Request, trace: &mut Trace, look: Look) -> Answer {
        let folder = importer_folder(request);
        let (settings, fault) = match resolver.projects.settings(&folder) {
            Ok(settings) => (settings, None),
            Err(error) => (Arc::default(), Some(error)),
        };
        let mut walk = Walk {
            resolver,
            disk: &resolver.projects.disk,
            request,
            folder: &folder,
            settings,
            trace,
            look,
            departure: Departure::None,
            is_doubtful: false,
            missing: None,
            entered: None,
            custom_condition: None,
            adds_conditions: true,
            tried_fallback: false,
        };
        match fault.map_or_else(|| walk.locate(), Err).and_then(|located| walk.finish(located)) {
            Ok(target) => Ok(Resolution {
                target,
                departure: walk.departure,
                is_doubtful: walk.is_doubtful,
                package: walk.entered,
            }),
            Err(error) => {
                if matches!(error.code, Code::Settings | Code::Tsconfig | Code::Limit) {
                    walk.depart(Departure::Setting);
                }
                let (notes, advice) = walk.notes(&error).unzip();
                let notes = notes.unwrap_or_default();
                Err(Box::new(Failure { error, notes, advice, departure: walk.departure, missing: walk.missing }))
            }
        }
    }

    fn finish(&mut self, located: Located) -> Result<Target> {
        let file = match located {
            Located::File(file) => file,
            Located::Other(target) => return Ok(target),
        };
        let node = &self.resolver.node;
        let is_entry = matches!(self.request.importer, Importer::Entry);
        let path = if if is_entry { node.preserve_symlinks_main } else { node.preserve_symlinks } {
            // Node then keeps the URL as it was written, escapes and all.
            self.is_doubtful = true;
            file.path
        } else if file.is_link {
            self.disk.real_path(&file.path)
        } else {
            self.disk.in_real_folder(&file.path)
        };
        let folder = paths::folder_of(&path);
        if folder.as_os_str() != self.folder.as_os_str() {
            self.resolver.projects.note_consumer(folder, &self.settings);
        }
        // Node reads the file's scope for its `type`.
        if [".js", ".jsx", ".ts", ".tsx"].iter().any(|extension| paths::ends_with(&path, extension)) {
            match self.scope(folder) {
                Err(error) if self.departure == Departure::Setting || paths::is_compiled(&path) => return Err(error),
                Err(_) => self.is_doubtful = true,
                Ok(_) => {}
            }
        }
        let suffix = if self.request.kind == Kind::Import { file.suffix } else { String::new() };
        Ok(Target::File { path, suffix })
    }

    pub fn depart(&mut self, departure: Departure) {
        self.departure = self.departure.max(departure);
    }

    pub fn importer_file(&self) -> Option<&'a Path> {
        match self.request.importer {
            Importer::File(file) => Some(file),
            Importer::Folder(_) | Importer::Entry => None,
        }
    }

    pub fn importer_is_compiled(&self) -> bool {
        self.importer_file().is_some_and(paths::is_compiled)
    }

    pub fn is_own(&self, folder: &Path) -> bool {
        self.resolver.projects.is_own(&self.disk.real_folder(folder), &self.settings)
    }

    pub fn manifest(&mut self, folder: &Path) -> Result<Option<Arc<Manifest>>> {
        let manifest = self.disk.manifest(&self.disk.real_folder(folder));
        if let Some(manifest) = &manifest {
            self.trace.read(&manifest.file);
        }
        self.checked(manifest)
    }

    pub fn scope(&mut self, folder: &Path) -> Result<Option<Arc<Manifest>>> {
        self.checked(self.disk.scope(folder))
    }

    fn checked(&mut self, manifest: Option<Arc<Manifest>>) -> Result<Option<Arc<Manifest>>> {
        let Some((file, fault)) =
            manifest.as_ref().and_then(|manifest| Some((&manifest.file, manifest.fault.as_ref()?)))
        else {
            return Ok(manifest);
        };
        if fault.refused {
            self.depart(Departure::Setting);
        }
        self.trace.decision(|| format!("{} cannot be read: {}", file.display(), fault.reason));
        Err(self.error(Code::InvalidPackageConfig, format_args!("Invalid package config {}", file.display())))
    }
}

/// The entry point has no importer, so it stands in for one.
fn importer_folder<'r>(request: &Request<'r>) -> Cow<'r, Path> {
    request.importer.folder().map_or_else(
        || {
            let path = url::to_path(request.specifier).unwrap_or_else(|| request.specifier.into());
            paths::folder_of(&path).to_owned().into()
        },
        Cow::Borrowed,
    )
}
