//! The walk over `exports` and `imports`.

use std::sync::Arc;

use serde_json::Value;

use super::entry::{Entry, Outcome};
use super::state::Walk;
use crate::error::{Code, Error, Result};
use crate::files::manifest::Manifest;
use crate::files::url;
use crate::resolve::answer::Departure;
use crate::resolve::conventions::habits::Named;
use crate::resolve::conventions::{fallbacks, tsconfig_outputs};

use crate::resolve::record::{Located, Package};

use crate::resolve::subpaths::{self, Match};

impl Walk<'_> {
    /// `PACKAGE_EXPORTS_RESOLVE`
    pub(super) fn package_exports_resolve(&mut self, package: &Package, rest: &str) -> Result<Located> {
        let exports = package.manifest.get("exports").unwrap_or(&Value::Null);
        let subpath = format!(".{rest}");
        let is_odd = matches!(exports, Value::Bool(_) | Value::Number(_));
        // DEP0155
        self.findings.is_doubtful |= is_odd || subpath.ends_with('/');
        let matched =
            match subpaths::subpath_map(exports).map_err(|reason| self.invalid_config(package.manifest, reason))? {
                Some(map) => subpaths::best_match(map, &subpath),
                None => (rest.is_empty() && !is_odd).then_some(Match { key: ".", target: exports, capture: None }),
            };
        let file = package.manifest.file.display();
        self.follow(package, "exports", matched, &subpath)?.ok_or_else(|| {
            let message = match rest {
                "" => format!("No \"exports\" main defined in {file}"),
                _ => format!("Package subpath '{subpath}' is not defined by \"exports\" in {file}"),
            };
            self.context.error(Code::PathNotExported, format_args!("{message}"))
        })
    }

    /// `PACKAGE_IMPORTS_RESOLVE`
    pub(super) fn package_imports_resolve(&mut self, scope: Option<&Arc<Manifest>>) -> Result<Located> {
        let name = self.context.request.specifier;
        if name == "#" || name.ends_with('/') || (name.starts_with("#/") && !self.context.node.allows_hash_slash) {
            let message = format_args!("Invalid module \"{name}\" is not a valid internal imports specifier name");
            return Err(self.context.error(Code::InvalidSpecifier, message));
        }
        let mut place = String::new();
        if let Some(manifest) = scope {
            self.record.trace.read(&manifest.file);
            let package =
                Package { folder: manifest.folder(), manifest, is_own: self.context.is_own(manifest.folder()) };
            self.findings.entered = package.is_own.then(|| Arc::clone(manifest));
            let matched =
                manifest.get("imports").and_then(Value::as_object).and_then(|map| subpaths::best_match(map, name));
            if let Some(found) = self.follow(&package, "imports", matched, name)? {
                return Ok(found);
            }
            place = format!(" in package {}", manifest.file.display());
        }
        Err(self
            .context
            .error(Code::ImportNotDefined, format_args!("Package import specifier \"{name}\" is not defined{place}")))
    }

    fn follow(
        &mut self,
        package: &Package,
        field: &'static str,
        matched: Option<Match>,
        subpath: &str,
    ) -> Result<Option<Located>> {
        let Some(matched) = matched else {
            self.record.trace.decision(|| {
                format!("No key of \"{field}\" in {} matches \"{subpath}\"", package.manifest.file.display())
            });
            return Ok(None);
        };
        let (target, before) = (matched.target, self.record.departure);
        let mut entry = Entry { package, field, matched, conditions: Vec::new() };
        let mut outcome = self.package_target_resolve(&mut entry, target)?;
        if matches!(outcome, Outcome::Missing(_))
            && !package.is_own
            && self.record.departure > before
            && self.adds_conditions
        {
            self.record.trace.note(|| {
                "The package did not ship that file, so it is read without the project's conditions".to_owned()
            });
            (self.record.departure, self.record.missing, self.findings.custom_condition, self.adds_conditions) =
                (before, None, None, false);
            let again = self.package_target_resolve(&mut entry, target);
            self.adds_conditions = true;
            outcome = again?;
        }
        match outcome {
            Outcome::Found(located) => Ok(Some(located)),
            Outcome::Missing(error) => Err(error),
            Outcome::Blocked => Ok(None),
            Outcome::NoMatch => {
                let active = if self.record.trace.is_on() { self.active_conditions() } else { String::new() };
                self.record
                    .trace
                    .decision(|| format!("No condition of {} is active; those that are: {active}", entry.place()));
                Ok(None)
            }
        }
    }

    /// `PACKAGE_TARGET_RESOLVE`
    pub(super) fn package_target_resolve<'e>(&mut self, entry: &mut Entry<'e>, target: &'e Value) -> Result<Outcome> {
        match target {
            Value::String(target) => {
                self.record.trace.decision(|| format!("{} is \"{target}\"", entry.place()));
                match fallbacks::parts(entry.package.folder, target, entry.matched.capture)
                    .filter(|_| entry.package.is_own)
                {
                    Some(parts) => self.first_existing_part(entry, parts),
                    None => self.string_target(entry, target),
                }
            }
            Value::Array(items) => self.array_target(entry, items),
            Value::Object(conditions) => self.conditional_target(entry, conditions),
            Value::Null => {
                self.record.trace.decision(|| format!("{} is null, which blocks it", entry.place()));
                Ok(Outcome::Blocked)
            }
            other => Err(self.invalid_target(entry, &other.to_string())),
        }
    }

    /// Node takes the first valid item without a look at the disk. In own code, a missing one is passed over too.
    fn array_target<'e>(&mut self, entry: &mut Entry<'e>, items: &'e [Value]) -> Result<Outcome> {
        let mut last = Ok(if items.is_empty() { Outcome::Blocked } else { Outcome::NoMatch });
        let mut first_missing = None;
        let mut items: Vec<&Value> = items.iter().collect();
        if entry.package.is_own && self.context.prefers_source() {
            fallbacks::source_first(&mut self.record, &mut items, Value::as_str);
        }
        for item in items {
            match self.package_target_resolve(entry, item) {
                Ok(Outcome::NoMatch) => {}
                Ok(Outcome::Blocked) => last = Ok(Outcome::Blocked),
                Err(error) if error.code == Code::InvalidPackageTarget => last = Err(error),
                Ok(outcome) if entry.package.is_own && outcome.is_unbuilt() => {
                    self.findings.tried_fallback |= first_missing.is_some();
                    first_missing.get_or_insert(outcome);
                }
                Err(_) if first_missing.is_some() => break,
                decided => {
                    if first_missing.is_some() {
                        self.record.depart(Departure::Setting);
                    }
                    return decided;
                }
            }
        }
        first_missing.map_or(last, Ok)
    }

    fn first_existing_part(&mut self, entry: &Entry, mut parts: Vec<&str>) -> Result<Outcome> {
        self.record.depart(Departure::Setting);
        parts.iter().try_for_each(|part| self.check_target(entry, part))?;
        if self.context.prefers_source() {
            fallbacks::source_first(&mut self.record, &mut parts, |part| Some(part));
        }
        let mut first_missing = None;
        for part in parts {
            let outcome = self.string_target(entry, part)?;
            if !outcome.is_unbuilt() {
                return Ok(outcome);
            }
            first_missing.get_or_insert(outcome);
        }
        Ok(first_missing.unwrap_or(Outcome::NoMatch))
    }

    fn check_target(&mut self, entry: &Entry, target: &str) -> Result<()> {
        let names_package = entry.field == "imports" && subpaths::is_package_target(target);
        if names_package || subpaths::is_valid_file_target(target) {
            Ok(())
        } else {
            Err(self.invalid_target(entry, &format!("\"{target}\"")))
        }
    }

    fn string_target(&mut self, entry: &Entry, target: &str) -> Result<Outcome> {
        self.check_target(entry, target)?;
        let capture = entry.matched.capture;
        let filled = capture.map_or_else(|| target.to_owned(), |capture| target.replace('*', capture));
        let located = match filled.strip_prefix("./").filter(|_| target.starts_with("./")) {
            None => self.package_resolve(&filled, entry.package.folder),
            Some(path) => {
                // DEP0166
                self.findings.is_doubtful |=
                    subpaths::has_empty_segment(path) || capture.is_some_and(subpaths::has_empty_segment);
                let reference = url::join(entry.package.folder, &filled);
                let leaves_package = reference.as_ref().is_some_and(|to| !to.path.starts_with(entry.package.folder));
                if leaves_package || capture.is_some_and(subpaths::has_forbidden_segment) {
                    let (specifier, place) = (self.context.request.specifier, entry.place());
                    let message =
                        format_args!("Invalid module \"{specifier}\" is not a valid match in pattern {place}");
                    return Err(self.context.error(Code::InvalidSpecifier, message));
                }
                let named = match entry.field {
                    "imports" if self.context.importer_is_compiled() => Named::ByImporter,
                    _ if !entry.package.is_own => Named::ByInstalledTarget,
                    _ if self.findings.custom_condition.is_some() => Named::ByCondition,
                    _ => Named::ByPackage,
                };
                let mut source = None;
                if let Some(to) = reference.as_ref().filter(|_| entry.package.is_own) {
                    self.want(entry.package.manifest, &to.path);
                    source = tsconfig_outputs::within_package(self.context, &mut self.record, entry.package, &to.path)?;
                }
                source.map_or_else(|| self.import_path(reference, named), |file| Ok(Located::File(file)))
            }
        };
        match located {
            Ok(located) => Ok(Outcome::Found(located)),
            Err(error) if error.code.is_not_found() => Ok(Outcome::Missing(error)),
            Err(error) => Err(error),
        }
    }

    fn invalid_target(&self, entry: &Entry, target: &str) -> Error {
        let (field, place) = (entry.field, entry.place());
        let rule = "a target starts with \"./\" and stays inside its package";
        self.context
            .error(Code::InvalidPackageTarget, format_args!("Invalid \"{field}\" target {target} at {place} ({rule})"))
    }

    pub(super) fn invalid_config(&self, manifest: &Manifest, reason: &str) -> Error {
        self.context.error(
            Code::InvalidPackageConfig,
            format_args!("Invalid package config {} ({reason})", manifest.file.display()),
        )
    }
}
