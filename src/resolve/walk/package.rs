//! Finds a package by name, and the file in it that a subpath means.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::state::Walk;
use crate::error::{Code, Result};
use crate::files::manifest::Manifest;
use crate::files::{self, paths, url};
use crate::resolve::conventions::habits::Named;
use crate::resolve::conventions::{dev_files, source_entry};
use crate::resolve::probe::Probe;
use crate::resolve::record::{Entered, Located, Package};
use crate::resolve::request::Kind;
use crate::resolve::subpaths::split_package;

impl Walk<'_> {
    /// `PACKAGE_RESOLVE`. `require` comes here too, for a target of `imports` that names a package.
    pub(super) fn package_resolve(&mut self, specifier: &str, from: &Path) -> Result<Located> {
        if let Some(builtin) = Located::builtin(specifier) {
            return Ok(builtin);
        }
        let Some((name, rest)) = split_package(specifier) else {
            let message = format_args!("Invalid module \"{specifier}\" is not a valid package name");
            return Err(self.context.error(Code::InvalidSpecifier, message));
        };
        // Node reads the name as part of a URL.
        self.findings.is_doubtful |=
            name.is_empty() || name.ends_with(['/', '.']) || name.contains(['?', '#', '\t', '\n', '\r']);
        let folder = match self.own_exports(name, from)? {
            Some(folder) => Some(folder),
            None => self.plug_and_play_folder(name, from)?.or_else(|| files::find_installed(from, name)),
        };
        let Some(folder) = folder else {
            self.record.trace.note(|| format!("No node_modules folder at or above {} has \"{name}\"", from.display()));
            self.record.trace.not_installed(from, name);
            return Err(self.context.package_not_found(name));
        };
        self.enter_package(&folder, rest, Kind::Import)?.ok_or_else(|| self.context.package_not_found(name))
    }

    /// `PACKAGE_SELF_RESOLVE`: the folder of the package around `from`, if it has this name and `exports`.
    pub(super) fn own_exports(&mut self, name: &str, from: &Path) -> Result<Option<PathBuf>> {
        let scope = self.scope(from)?.filter(|scope| scope.name() == Some(name) && self.has_exports(scope));
        Ok(scope.map(|scope| scope.folder().to_owned()))
    }

    /// Where Yarn's table puts the dependency `name` of the package at `from`. Nothing, if no table covers `from`.
    pub(super) fn plug_and_play_folder(&mut self, name: &str, from: &Path) -> Result<Option<PathBuf>> {
        if !self.context.node.plug_and_play {
            return Ok(None);
        }
        // A package in Yarn's global cache has no table above it.
        let projects = self.context.projects;
        let starts = [from, &self.context.settings.root, projects.working_folder().unwrap_or(from)];
        projects.plug_and_play.folder_of(self.context.disk, &starts, name, from).map_err(|reason| {
            self.record.trace.note(|| format!("Plug'n'Play: {reason}"));
            self.context.package_not_found(name)
        })
    }

    fn has_exports(&self, manifest: &Manifest) -> bool {
        match manifest.get("exports") {
            Some(Value::Bool(_) | Value::Number(_)) => !self.context.node.ignores_odd_exports,
            exports => exports.is_some(),
        }
    }

    /// `rest` is empty or starts with a slash. `style` says whose rules fill in a path that `exports` does not cover.
    pub(super) fn enter_package(&mut self, found_at: &Path, rest: &str, style: Kind) -> Entered {
        let real = self.context.disk.real_folder(found_at);
        let folder = if self.context.node.preserve_symlinks { found_at } else { &real };
        let is_own = self.context.is_own(folder);
        self.record.trace.note(|| {
            let link = if *real == *found_at { String::new() } else { format!(", a link to {}", real.display()) };
            format!("The package is {}{link} ({})", found_at.display(), if is_own { "own code" } else { "installed" })
        });
        let manifest = self.manifest(folder)?;
        let Some(manifest) = &manifest else { return self.without_exports(found_at, folder, rest, style) };
        let package = Package { folder, manifest, is_own };
        if is_own {
            self.findings.entered = Some(Arc::clone(manifest));
            self.findings.wanted = None;
            if !rest.is_empty() && !self.has_exports(manifest) {
                self.want(manifest, &paths::join(folder, format!(".{rest}")));
            }
        }
        let published = match self.has_exports(manifest) {
            true => self.package_exports_resolve(&package, rest).map(Some),
            false => self.without_exports(found_at, folder, rest, style),
        };
        if !is_own || self.findings.custom_condition.is_some() {
            return published;
        }
        let published = dev_files::enter(self.context, &mut self.record, &package, rest, published);
        source_entry::enter(self.context, &mut self.record, &package, rest, published)
    }

    fn without_exports(&mut self, found_at: &Path, folder: &Path, rest: &str, style: Kind) -> Entered {
        let file = match style {
            Kind::Import if rest.is_empty() => self.load_main(folder, Probe::main(), true)?,
            Kind::Import => {
                return self.import_path(url::join(folder, &format!(".{rest}")), Named::ByPackage).map(Some);
            }
            // `dep.js` beside the folder `dep` comes first, and `dep/../other` starts from where the link lies.
            Kind::Require if rest.is_empty() || rest.contains("..") => self.find(
                &paths::join(found_at, format!(".{rest}")),
                Probe::required(self.context.request.specifier, Named::ByPackage),
            )?,
            Kind::Require => {
                self.find(&paths::join(folder, format!(".{rest}")), Probe::required(rest, Named::ByPackage))?
            }
        };
        Ok(file.map(Located::File))
    }
}
