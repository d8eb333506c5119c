//! The top of the algorithm: what kind of specifier this is, for `import` and for `require`.

use std::path::{Path, PathBuf};

use nodejs_built_in_modules::is_nodejs_builtin_module;

use super::probe::{Named, Probe};
use super::walk::{Located, Walk};
use super::{Kind, Target};
use crate::error::{Code, Result};
use crate::files::url::{self, Reference};
use crate::files::{paths, system};

fn is_relative(specifier: &str) -> bool {
    let rest = specifier.strip_prefix("..").or_else(|| specifier.strip_prefix('.'));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(std::path::is_separator))
}

/// Splits `@scope/name/sub` into `@scope/name` and `/sub`. There is no answer for a name that Node rejects.
pub fn split_package(specifier: &str) -> Option<(&str, &str)> {
    let scope = if specifier.starts_with('@') { specifier.find('/')? + 1 } else { 0 };
    let (name, rest) = specifier.split_at(specifier[scope..].find('/').map_or(specifier.len(), |end| scope + end));
    (!name.starts_with('.') && !name.contains(['%', '\\'])).then_some((name, rest))
}

pub fn builtin(specifier: &str) -> Option<Located> {
    let name = specifier.strip_prefix("node:").unwrap_or(specifier);
    is_nodejs_builtin_module(specifier).then(|| Located::Other(Target::Builtin(format!("node:{name}"))))
}

impl Walk<'_> {
    pub fn locate(&mut self) -> Result<Located> {
        let specifier = self.request.specifier;
        if let Some((folder, rest)) = self.request.package.zip(specifier.strip_prefix('.')) {
            return self.enter_package(folder, rest, self.request.kind)?.ok_or_else(|| self.not_found());
        }
        if let Some(builtin) = builtin(specifier) {
            self.trace.note(|| "It is built into Node".to_owned());
            return Ok(builtin);
        }
        if specifier.starts_with("node:") {
            return Err(self.error(Code::UnknownBuiltin, format_args!("No such built-in module: {specifier}")));
        }
        let is_absolute = specifier.starts_with('/') || Path::new(specifier).is_absolute();
        match self.request.kind {
            Kind::Require if is_absolute || is_relative(specifier) => self.require_path(specifier),
            Kind::Import if specifier.starts_with('/') || is_relative(specifier) => {
                self.import_path(url::join(self.folder, specifier), Named::ByImporter)
            }
            Kind::Import if url::scheme(specifier).is_some_and(|scheme| scheme.eq_ignore_ascii_case("file")) => {
                self.import_path(url::parse(specifier), Named::ByImporter)
            }
            _ => self.through_tsconfig_paths(Self::locate_name),
        }
    }

    fn locate_name(&mut self) -> Result<Located> {
        let specifier = self.request.specifier;
        if self.request.kind == Kind::Import && url::scheme(specifier.trim_start()).is_some() {
            return Ok(Located::Other(Target::Url(specifier.to_owned())));
        }
        if specifier.starts_with('#') {
            let scope = self.scope(self.folder)?;
            if self.request.kind == Kind::Import || scope.as_ref().is_some_and(|scope| scope.get("imports").is_some()) {
                return self.package_imports_resolve(scope.as_ref());
            }
        }
        self.through_src_workspaces(|walk| match walk.request.kind {
            Kind::Import => walk.package_resolve(specifier, walk.folder),
            Kind::Require => walk.load_node_modules(specifier),
        })
    }

    /// Finishes an import whose URL is known.
    pub fn import_path(&mut self, reference: Option<Reference>, named: Named) -> Result<Located> {
        let Some(Reference { path, suffix, ends_in_slash }) = reference else {
            let specifier = self.request.specifier;
            let message = format_args!("Invalid module \"{specifier}\": it is not a valid path in a file URL");
            return Err(self.error(Code::InvalidSpecifier, message));
        };
        match self.find(&path, Probe { only_folder: ends_in_slash, ..Probe::exact(named) })? {
            Some(file) => Ok(Located::File(super::walk::File { suffix, ..file })),
            None => Err(self.file_not_found(path, ends_in_slash)),
        }
    }

    fn require_path(&mut self, specifier: &str) -> Result<Located> {
        let own_folder = [PathBuf::from(self.folder)];
        for folder in self.request.search_folders.unwrap_or(&own_folder) {
            if let Some(file) =
                self.find(&paths::join(folder, specifier), Probe::required(specifier, Named::ByImporter))?
            {
                return Ok(Located::File(file));
            }
        }
        Err(self.not_found())
    }

    /// `LOAD_PACKAGE_SELF` and `LOAD_NODE_MODULES`. Unlike `import`, it goes on past a package that lacks the file.
    fn load_node_modules(&mut self, specifier: &str) -> Result<Located> {
        let parts = split_package(specifier);
        if let Some((name, rest)) = parts {
            if let Some(scope) = self.own_exports(name, self.folder)? {
                return self.enter_package(&scope, rest, Kind::Require)?.ok_or_else(|| self.not_found());
            }
            if let Some(folder) = self.plug_and_play_folder(name, self.folder)? {
                return self.enter_package(&folder, rest, Kind::Require)?.ok_or_else(|| self.not_found());
            }
        }
        let global = self.resolver.node.global_folders.iter().cloned();
        let folders: Vec<PathBuf> = match self.request.search_folders {
            Some(folders) => folders.to_vec(),
            None => paths::node_modules_folders(self.folder).chain(global).collect(),
        };
        for folder in folders.iter().filter(|folder| system::is_folder(folder)) {
            let package = parts.map(|(name, rest)| (folder.join(name), rest));
            let found = match package.filter(|(package, _)| system::is_folder(package)) {
                Some((package, rest)) => self.enter_package(&package, rest, Kind::Require)?,
                None => self
                    .find(&paths::join(folder, specifier), Probe::required(specifier, Named::ByPackage))?
                    .map(Located::File),
            };
            if let Some(found) = found {
                return Ok(found);
            }
        }
        Err(self.not_found())
    }
}
