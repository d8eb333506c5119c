//! The top of the algorithm: what kind of specifier this is, for `import` and for `require`.

use std::path::{Path, PathBuf};

use super::state::Walk;
use crate::error::{Code, Error, Result};
use crate::files::{paths, system, url};
use crate::project::tsconfig::Tsconfig;
use crate::resolve::answer::{Departure, Target};
use crate::resolve::conventions::habits::Named;
use crate::resolve::conventions::{src_workspaces, tsconfig_outputs, tsconfig_paths};
use crate::resolve::probe::Probe;
use crate::resolve::record::{File, Located};
use crate::resolve::request::Kind;
use crate::resolve::subpaths::split_package;

fn is_relative(specifier: &str) -> bool {
    let rest = specifier.strip_prefix("..").or_else(|| specifier.strip_prefix('.'));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(std::path::is_separator))
}

impl Walk<'_> {
    pub fn locate(&mut self) -> Result<Located> {
        let located = self.locate_as_written().or_else(|error| self.find_elsewhere(error));
        let Some(wanted) = &self.findings.wanted else { return located };
        tsconfig_outputs::apply(
            self.context,
            &mut self.record,
            wanted,
            self.findings.custom_condition.is_some(),
            located,
        )
    }

    fn locate_as_written(&mut self) -> Result<Located> {
        let specifier = self.context.request.specifier;
        if let Some((folder, rest)) = self.context.request.package.zip(specifier.strip_prefix('.')) {
            return self
                .enter_package(folder, rest, self.context.request.kind)?
                .ok_or_else(|| self.context.not_found());
        }
        if let Some(builtin) = Located::builtin(specifier) {
            self.record.trace.note(|| "It is built into Node".to_owned());
            return Ok(builtin);
        }
        if specifier.starts_with("node:") {
            return Err(self.context.error(Code::UnknownBuiltin, format_args!("No such built-in module: {specifier}")));
        }
        let is_absolute = specifier.starts_with('/') || Path::new(specifier).is_absolute();
        match self.context.request.kind {
            Kind::Require if is_absolute || is_relative(specifier) => self.require_path(specifier),
            Kind::Import if specifier.starts_with('/') || is_relative(specifier) => {
                self.import_path(url::join(self.context.folder, specifier), Named::ByImporter)
            }
            Kind::Import if url::scheme(specifier).is_some_and(|scheme| scheme.eq_ignore_ascii_case("file")) => {
                self.import_path(url::parse(specifier), Named::ByImporter)
            }
            _ => self.locate_bare(),
        }
    }

    /// In TypeScript, `paths` come first, as they do for `tsc`. JavaScript gets them only where Node would fail.
    fn locate_bare(&mut self) -> Result<Located> {
        let context = self.context;
        if context.importer_is_compiled() {
            let mapped =
                tsconfig_paths::importer_tsconfig(context)?.map(|config| self.find_mapped(&config)).transpose()?;
            return mapped.flatten().map_or_else(|| self.locate_name(), Ok);
        }
        self.locate_name().or_else(|error| {
            let config = tsconfig_paths::importer_tsconfig(context).ok().flatten();
            match config.filter(|_| self.record.departure == Departure::None) {
                Some(config) => self.find_mapped(&config)?.ok_or(error),
                None => Err(error),
            }
        })
    }

    fn find_mapped(&mut self, config: &Tsconfig) -> Result<Option<Located>> {
        let (context, specifier) = (self.context, self.context.request.specifier);
        let is_import = context.request.kind == Kind::Import;
        if url::is_url(specifier) {
            return Ok(None);
        }
        let (name, suffix) = specifier.split_at(specifier.find('?').filter(|_| is_import).unwrap_or(specifier.len()));
        self.first_of(config, &tsconfig_paths::mapped(context, config, name), suffix)
    }

    /// After a miss at a relative path: `rootDirs` and `moduleSuffixes`.
    fn find_elsewhere(&mut self, error: Error) -> Result<Located> {
        let (context, specifier) = (self.context, self.context.request.specifier);
        let applies = error.code.is_not_found()
            && (context.importer_is_compiled() || context.is_second_try)
            && context.request.search_folders.is_none()
            && is_relative(specifier);
        let place = match context.request.kind {
            _ if !applies => None,
            Kind::Import => url::join(context.folder, specifier).map(|to| (to.path, to.suffix)),
            Kind::Require => Some((paths::join(context.folder, specifier), String::new())),
        };
        let Some((path, suffix)) = place else { return Err(error) };
        let Ok(Some(config)) = tsconfig_paths::importer_tsconfig(context) else { return Err(error) };
        self.first_of(&config, &tsconfig_paths::elsewhere(&config, &path), &suffix)?.ok_or(error)
    }

    /// The first of the places that `config` gives which has a file.
    fn first_of(&mut self, config: &Tsconfig, places: &[PathBuf], suffix: &str) -> Result<Option<Located>> {
        for path in places {
            self.record.trace.decision(|| format!("{} maps it to {}", config.file.display(), path.display()));
            if let Some(package) = tsconfig_paths::other_package(self.context, path) {
                self.want(&package, path);
            }
            let before = self.record.departure;
            match self.find(path, Probe::exact(Named::AsSource)) {
                Ok(Some(file)) if tsconfig_paths::is_runnable(self.context, &file.path) => {
                    self.record.depart(Departure::Setting);
                    return Ok(Some(Located::File(File { suffix: suffix.to_owned(), ..file })));
                }
                Err(error) if !error.code.is_not_found() => return Err(error),
                _ => self.record.departure = before,
            }
        }
        Ok(None)
    }

    fn locate_name(&mut self) -> Result<Located> {
        let specifier = self.context.request.specifier;
        if self.context.request.kind == Kind::Import && url::scheme(specifier.trim_start()).is_some() {
            return Ok(Located::Other(Target::Url(specifier.to_owned())));
        }
        if specifier.starts_with('#') {
            let scope = self.scope(self.context.folder)?;
            if self.context.request.kind == Kind::Import
                || scope.as_ref().is_some_and(|scope| scope.get("imports").is_some())
            {
                return self.package_imports_resolve(scope.as_ref());
            }
        }
        if let Some((name, rest)) = split_package(specifier)
            && let Some(folder) = src_workspaces::find(self.context, name)?
        {
            self.record.trace.decision(|| format!("\"srcWorkspaces\" has \"{name}\" at {}", folder.display()));
            self.record.depart(Departure::Setting);
            return self
                .enter_package(&folder, rest, self.context.request.kind)?
                .ok_or_else(|| self.context.not_found());
        }
        match self.context.request.kind {
            Kind::Import => self.package_resolve(specifier, self.context.folder),
            Kind::Require => self.load_node_modules(specifier),
        }
    }

    fn require_path(&mut self, specifier: &str) -> Result<Located> {
        let own_folder = [PathBuf::from(self.context.folder)];
        for folder in self.context.request.search_folders.unwrap_or(&own_folder) {
            if let Some(file) =
                self.find(&paths::join(folder, specifier), Probe::required(specifier, Named::ByImporter))?
            {
                return Ok(Located::File(file));
            }
        }
        Err(self.context.not_found())
    }

    /// `LOAD_PACKAGE_SELF` and `LOAD_NODE_MODULES`. Unlike `import`, it goes on past a package that lacks the file.
    fn load_node_modules(&mut self, specifier: &str) -> Result<Located> {
        let parts = split_package(specifier);
        if let Some((name, rest)) = parts {
            if let Some(scope) = self.own_exports(name, self.context.folder)? {
                return self.enter_package(&scope, rest, Kind::Require)?.ok_or_else(|| self.context.not_found());
            }
            if let Some(folder) = self.plug_and_play_folder(name, self.context.folder)? {
                return self.enter_package(&folder, rest, Kind::Require)?.ok_or_else(|| self.context.not_found());
            }
        }
        let global = self.context.node.global_folders.iter().cloned();
        let folders: Vec<PathBuf> = match self.context.request.search_folders {
            Some(folders) => folders.to_vec(),
            None => paths::node_modules_folders(self.context.folder).chain(global).collect(),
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
        if let Some((name, _)) = parts {
            self.record.trace.not_installed(self.context.folder, name);
        }
        Err(self.context.not_found())
    }
}
