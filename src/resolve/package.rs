//! Finds a package by name, and the file in it that a subpath means.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::Kind;
use super::probe::{Named, Probe};
use super::specifier::{builtin, split_package};
use super::walk::{File, Located, Walk};
use crate::error::{Code, Result};
use crate::files::manifest::{Manifest, ModuleType};
use crate::files::{self, paths, system, url};

/// A package being entered.
pub struct Package<'a> {
    /// Where its files are looked for. Under `--preserve-symlinks` this is not the manifest's real folder.
    pub folder: &'a Path,
    pub manifest: &'a Arc<Manifest>,
    pub is_own: bool,
}

impl Walk<'_> {
    /// `PACKAGE_RESOLVE`. `require` comes here too, for a target of `imports` that names a package.
    pub fn package_resolve(&mut self, specifier: &str, from: &Path) -> Result<Located> {
        if let Some(builtin) = builtin(specifier) {
            return Ok(builtin);
        }
        let Some((name, rest)) = split_package(specifier) else {
            let message = format_args!("Invalid module \"{specifier}\" is not a valid package name");
            return Err(self.error(Code::InvalidSpecifier, message));
        };
        // Node reads the name as part of a URL.
        self.is_doubtful |=
            name.is_empty() || name.ends_with(['/', '.']) || name.contains(['?', '#', '\t', '\n', '\r']);
        let folder = match self.own_exports(name, from)? {
            Some(folder) => Some(folder),
            None => self.plug_and_play_folder(name, from)?.or_else(|| files::find_installed(from, name)),
        };
        let Some(folder) = folder else {
            self.trace.note(|| format!("No node_modules folder at or above {} has \"{name}\"", from.display()));
            return Err(self.package_not_found(name));
        };
        self.enter_package(&folder, rest, Kind::Import)?.ok_or_else(|| self.package_not_found(name))
    }

    /// `PACKAGE_SELF_RESOLVE`: the folder of the package around `from`, if it has this name and `exports`.
    pub fn own_exports(&mut self, name: &str, from: &Path) -> Result<Option<PathBuf>> {
        let scope = self.scope(from)?.filter(|scope| scope.name() == Some(name) && self.has_exports(scope));
        Ok(scope.map(|scope| scope.folder().to_owned()))
    }

    fn has_exports(&self, manifest: &Manifest) -> bool {
        match manifest.get("exports") {
            Some(Value::Bool(_) | Value::Number(_)) => !self.resolver.node.ignores_odd_exports,
            exports => exports.is_some(),
        }
    }

    /// `rest` is empty or starts with a slash. `style` says whose rules fill in a path that `exports` does not cover.
    pub fn enter_package(&mut self, found_at: &Path, rest: &str, style: Kind) -> Result<Option<Located>> {
        let real = self.disk.real_folder(found_at);
        let folder = if self.resolver.node.preserve_symlinks { found_at } else { &real };
        let is_own = self.is_own(folder);
        self.trace.note(|| {
            let link = if *real == *found_at { String::new() } else { format!(", a link to {}", real.display()) };
            format!("The package is {}{link} ({})", found_at.display(), if is_own { "own code" } else { "installed" })
        });
        let manifest = self.manifest(folder)?;
        let as_published = |walk: &mut Self| match &manifest {
            Some(manifest) if walk.has_exports(manifest) => {
                walk.package_exports_resolve(&Package { folder, manifest, is_own }, rest).map(Some)
            }
            _ => walk.without_exports(found_at, folder, rest, style),
        };
        match manifest.as_ref().filter(|_| is_own) {
            Some(manifest) => {
                self.entered = Some(Arc::clone(manifest));
                let package = Package { folder, manifest, is_own };
                self.through_source_field(&package, rest, &|walk| walk.through_dev_files(&package, rest, &as_published))
            }
            None => as_published(self),
        }
    }

    fn without_exports(&mut self, found_at: &Path, folder: &Path, rest: &str, style: Kind) -> Result<Option<Located>> {
        let file = match style {
            Kind::Import if rest.is_empty() => self.load_main(folder, Probe::main(), true)?,
            Kind::Import => {
                return self.import_path(url::join(folder, &format!(".{rest}")), Named::ByPackage).map(Some);
            }
            // `dep.js` beside the folder `dep` comes first, and `dep/../other` starts from where the link lies.
            Kind::Require if rest.is_empty() || rest.contains("..") => self.find(
                &paths::join(found_at, format!(".{rest}")),
                Probe::required(self.request.specifier, Named::ByPackage),
            )?,
            Kind::Require => {
                self.find(&paths::join(folder, format!(".{rest}")), Probe::required(rest, Named::ByPackage))?
            }
        };
        Ok(file.map(Located::File))
    }

    /// `LOAD_AS_DIRECTORY` and `LEGACY_MAIN_RESOLVE`: the entry fields, then `index`.
    pub fn load_main(&mut self, folder: &Path, probe: Probe, for_import: bool) -> Result<Option<File>> {
        let Some(manifest) = self.manifest(folder)? else { return self.find_index(folder, probe) };
        let probe = Probe { only_folder: false, reads_manifests: false, named: Named::ByPackage, ..probe };
        if let Some(file) = self.main_fields(folder, &manifest, probe)? {
            return Ok(Some(file));
        }
        let is_module = manifest.module_type() == Some(ModuleType::Module);
        self.is_doubtful |= !matches!(manifest.get("main"), None | Some(Value::String(_)));
        let Some(main) = manifest.text("main") else {
            // DEP0151
            self.is_doubtful |= for_import && is_module;
            return self.find_index(folder, probe);
        };
        self.trace.decision(|| format!("\"main\" in {} is \"{main}\"", manifest.file.display()));
        let path = paths::join(folder, main);
        let found = self.find(&path, probe)?;
        let is_exact = found.as_ref().is_some_and(|file| file.path == path);
        self.is_doubtful |=
            for_import && ((is_module && !is_exact) || main.starts_with('/') || main.contains(['%', '?', '#', '\\']));
        if found.is_some() {
            return Ok(found);
        }
        // DEP0128
        self.is_doubtful = true;
        match self.find_index(folder, probe)? {
            None if !system::is_file(&path) && !for_import => Err(self.not_found()),
            index => Ok(index),
        }
    }
}
