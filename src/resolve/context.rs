//! What stays the same throughout one resolution. Conventions read it and cannot change it.

use std::fmt;
use std::path::Path;

use super::request::{Importer, Kind, NodeOptions, Request};
use crate::error::{Code, Error};
use crate::files::{Disk, paths, system};
use crate::project::Projects;
use crate::project::settings::Settings;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Quick,
    /// After a failure: the workspace is searched again for new packages, and the error gets its notes.
    Thorough,
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub projects: &'a Projects,
    pub disk: &'a Disk,
    pub node: &'a NodeOptions,
    pub request: &'a Request<'a>,
    /// The importer's folder.
    pub folder: &'a Path,
    pub settings: &'a Settings,
    pub look: Look,
    /// Node's way has failed, and TypeScript's habits may now apply more widely.
    pub is_second_try: bool,
}

impl<'a> Context<'a> {
    pub fn importer_file(&self) -> Option<&'a Path> {
        match self.request.importer {
            Importer::File(file) => Some(file),
            Importer::Folder(_) | Importer::Entry => None,
        }
    }

    pub fn is_entry(&self) -> bool {
        matches!(self.request.importer, Importer::Entry)
    }

    pub fn prefers_source(&self) -> bool {
        self.settings.prefers_source() || (self.request.prefers_source && !self.projects.mode.is_production())
    }

    pub fn importer_is_compiled(&self) -> bool {
        self.importer_file().is_some_and(paths::is_compiled)
    }

    pub fn is_own(&self, folder: &Path) -> bool {
        self.projects.is_own(&self.disk.real_folder(folder), self.settings)
    }

    /// `what`, and who asked, as Node words it.
    pub fn error(&self, code: Code, what: fmt::Arguments) -> Error {
        let message = match (self.request.importer, self.request.kind) {
            (Importer::Entry, _) => what.to_string(),
            (Importer::File(from) | Importer::Folder(from), Kind::Import) => {
                format!("{what} imported from {}", from.display())
            }
            (Importer::File(from) | Importer::Folder(from), Kind::Require) => {
                format!("{what}\nRequire stack:\n- {}", from.display())
            }
        };
        Error::new(code, message)
    }

    pub fn not_found(&self) -> Error {
        let code = if self.request.kind == Kind::Import { Code::ImportNotFound } else { Code::RequireNotFound };
        self.error(code, format_args!("Cannot find module '{}'", self.request.specifier))
    }

    pub fn package_not_found(&self, name: &str) -> Error {
        match self.request.kind {
            Kind::Import => self.error(Code::ImportNotFound, format_args!("Cannot find package '{name}'")),
            Kind::Require => self.not_found(),
        }
    }

    pub fn file_not_found(&self, path: &Path, ends_in_slash: bool) -> Error {
        let shown = path.display();
        match self.request.kind {
            Kind::Require => self.not_found(),
            Kind::Import if ends_in_slash || system::is_folder(path) => self.error(
                Code::DirectoryImport,
                format_args!("Directory import '{shown}' is not supported resolving ES modules"),
            ),
            Kind::Import => self.error(Code::ImportNotFound, format_args!("Cannot find module '{shown}'")),
        }
    }
}
