//! What a tsconfig adds: `paths`, `baseUrl`, and the way back from `outDir` to the source.

use std::path::Path;
use std::sync::Arc;

use crate::error::Result;
use crate::files::paths;
use crate::project::tsconfig::Tsconfig;
use crate::resolve::package::Package;
use crate::resolve::probe::{Named, Probe};
use crate::resolve::walk::{File, Located, Walk};
use crate::resolve::{Departure, Kind};

impl Walk<'_> {
    fn importer_tsconfig(&self) -> Result<Option<Arc<Tsconfig>>> {
        match self.importer_file().filter(|_| self.is_own(self.folder)) {
            Some(file) => self.resolver.projects.tsconfig_for(file, &self.settings),
            None => Ok(None),
        }
    }

    /// In TypeScript, `paths` come first, as they do for `tsc`. JavaScript gets them only where Node would fail.
    pub fn through_tsconfig_paths(&mut self, otherwise: fn(&mut Self) -> Result<Located>) -> Result<Located> {
        if self.importer_is_compiled() {
            let mapped = self.importer_tsconfig()?.map(|config| self.find_mapped(&config)).transpose()?;
            return mapped.flatten().map_or_else(|| otherwise(self), |file| Ok(Located::File(file)));
        }
        otherwise(self).or_else(|error| {
            let config = self.importer_tsconfig().ok().flatten().filter(|_| self.departure == Departure::None);
            match config.filter(|config| config.flag("allowJs").or(config.flag("checkJs")) == Some(true)) {
                Some(config) => self.find_mapped(&config)?.map(Located::File).ok_or(error),
                None => Err(error),
            }
        })
    }

    fn find_mapped(&mut self, config: &Tsconfig) -> Result<Option<File>> {
        let specifier = self.request.specifier;
        let query = specifier.find('?').filter(|_| self.request.kind == Kind::Import);
        let (name, suffix) = specifier.split_at(query.unwrap_or(specifier.len()));
        for path in config.candidates(name) {
            if !self.is_own(&path) {
                continue;
            }
            self.trace.decision(|| format!("{} maps it to {}", config.file.display(), path.display()));
            let before = self.departure;
            // Under `baseUrl`, a file named like the package that it wraps would otherwise import itself.
            let importer = self.importer_file();
            let is_runnable = |file: &File| !paths::is_declaration(&file.path) && Some(&*file.path) != importer;
            match self.find(&path, Probe::exact(Named::AsSource)) {
                Ok(Some(file)) if is_runnable(&file) => {
                    self.depart(Departure::Setting);
                    return Ok(Some(File { suffix: suffix.to_owned(), ..file }));
                }
                Err(error) if !error.code.is_not_found() => return Err(error),
                _ => self.departure = before,
            }
        }
        Ok(None)
    }

    /// A package's own `imports` and `exports` may name its output. `tsc` reads the source behind it, and so do we.
    pub fn source_of_output(&mut self, package: &Package, target: &Path) -> Result<Option<File>> {
        if !package.is_own
            || !self.importer_is_compiled()
            || self.disk.scope(self.folder).is_none_or(|scope| scope.file != package.manifest.file)
        {
            return Ok(None);
        }
        let Some(config) = self.importer_tsconfig()? else { return Ok(None) };
        let Some(inner) = config.out_dir().and_then(|output| target.strip_prefix(output).ok()) else { return Ok(None) };
        let roots =
            config.text("rootDir").map_or(vec!["src", "."], |root| vec![root.trim_start_matches("${configDir}/")]);
        for root in roots {
            let path = paths::join(paths::folder_of(&config.file), root).join(inner);
            if let Some(file) = self.find(&path, Probe::exact(Named::AsSource))? {
                self.trace.decision(|| {
                    format!("That lies in \"outDir\" of {}, so its source is taken", config.file.display())
                });
                self.depart(Departure::Setting);
                return Ok(Some(file));
            }
        }
        Ok(None)
    }
}
