//! `monorepoConfig`: packages that are found by name with no link, and whose subpaths start in a folder by mode.

use std::path::PathBuf;

use super::source_field::Otherwise;
use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::system;
use crate::project::{settings, workspaces};
use crate::resolve::Departure;
use crate::resolve::package::Package;
use crate::resolve::specifier::split_package;
use crate::resolve::walk::{Located, Look, Walk};

impl<'w> Walk<'w> {
    fn src_workspace(&self, name: &str) -> Result<Option<PathBuf>> {
        if self.settings.src_workspaces.is_none() {
            return Ok(None);
        }
        let packages = workspaces::src_packages(self.disk, &self.settings, |_| self.look == Look::Quick)?;
        Ok(packages.get(name).cloned())
    }

    pub fn is_in_src_workspaces(&self, manifest: &Manifest) -> bool {
        let folder = manifest.name().and_then(|name| self.src_workspace(name).ok().flatten());
        folder.is_some_and(|folder| folder == manifest.folder())
    }

    pub fn through_src_workspaces(&mut self, otherwise: impl Fn(&mut Self) -> Result<Located>) -> Result<Located> {
        let Some((name, rest)) = split_package(self.request.specifier) else { return otherwise(self) };
        let Some(folder) = self.src_workspace(name)? else { return otherwise(self) };
        // An installed package may depend on a published version of the same name.
        if !self.is_own(self.folder) && crate::files::find_installed(self.folder, name).is_some() {
            return otherwise(self);
        }
        self.trace.decision(|| format!("\"srcWorkspaces\" has \"{name}\" at {}", folder.display()));
        self.depart(Departure::Setting);
        self.enter_package(&folder, rest, self.request.kind)?.ok_or_else(|| self.not_found())
    }

    pub fn through_dev_files(
        &mut self,
        package: &Package,
        rest: &str,
        otherwise: Otherwise<'_, 'w>,
    ) -> Result<Option<Located>> {
        let published = otherwise(self);
        let manifest = package.manifest;
        if self.custom_condition.is_some() || !self.is_in_src_workspaces(manifest) {
            return published;
        }
        let (key, default) =
            if self.resolver.projects.mode.is_production() { ("prodFiles", "lib") } else { ("devFiles", "src") };
        let written = match manifest.get("monorepoConfig").and_then(|config| config.get(key)) {
            Some(value) => value
                .as_str()
                .ok_or_else(|| settings::malformed(&manifest.file, key, value, "a folder such as \"src\""))?,
            None => default,
        };
        let folder = self.inside(manifest, package.folder, key, written.trim())?;
        self.trace.decision(|| format!("\"{key}\" of {} is \"{written}\"", manifest.file.display()));
        match self.find_below(&folder, rest)? {
            Some(file) => {
                self.depart(Departure::Setting);
                Ok(Some(Located::File(file)))
            }
            // A package with no such folder has no build step to be out of date with.
            None if !system::is_folder(&folder) => published,
            None => self.unless_a_build(package, &folder, published),
        }
    }
}
