//! What a production bundle takes of a package: its build, or its source where it has none.

use std::path::{Path, PathBuf};

use super::builds::{self, Ages};
use super::stubs;
use super::view::{Dependencies, View};
use crate::error::{Code, Error};
use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::resolve::conventions::source_field;
use crate::resolve::{Answer, Departure, Failure, Request, Resolution};

pub struct Production {
    /// The same project in `dev` mode, which knows where the source is.
    pub dev: View,
    ages: Ages,
}

impl Production {
    pub fn new(dev: View) -> Self {
        Self { dev, ages: Ages::default() }
    }

    /// `built` is the answer of the production mode.
    pub fn choose(
        &mut self,
        request: &Request,
        built: Answer,
        dependencies: &mut Dependencies,
    ) -> (Answer, Option<StaleBuild>) {
        let built_file = built.as_ref().ok().and_then(Resolution::path).map(Path::to_owned);
        let stub = built_file.clone().filter(|file| stubs::is_stub(file));
        let is_absent = match &built {
            Ok(_) => stub.is_some(),
            Err(failure) => is_for_want_of_a_build(failure.error.code),
        };
        let tried: Vec<PathBuf> = dependencies.missing.iter().cloned().chain(stub.clone()).collect();
        if !is_absent && !built_file.as_deref().is_some_and(|file| self.dev.is_own(file)) {
            return (built, None);
        }
        let from_source = self.dev.resolve(request, dependencies);
        let disk = &self.dev.compiler.resolver.projects.disk;
        let source = from_source.as_ref().ok().and_then(Resolution::path).filter(|file| self.dev.is_own(file));
        let Some((source, package)) = source.and_then(|file| Some((file, disk.package(paths::folder_of(file))?)))
        else {
            // The advice of `dev` is about the source, and that of `production` about a variable that need not be set.
            return (if is_absent && stub.is_none() && from_source.is_err() { from_source } else { built }, None);
        };
        let importer = request.importer.folder().map(|folder| disk.real_folder(folder));
        let is_within = |output: Option<PathBuf>| {
            importer.as_ref().is_some_and(|folder| {
                disk.package(folder).is_some_and(|around| around.file == package.file)
                    && output.is_none_or(|output| !folder.starts_with(&output) || source.starts_with(&output))
            })
        };
        let Some(built_file) = built_file.filter(|_| !is_absent) else {
            let output = partial_build(&package, source, &tried).filter(|output| !is_within(Some(output.clone())));
            return match output {
                Some(output) => (Err(built_in_part(request, &package, &output, stub.is_some())), None),
                None => {
                    (at_least(if stub.is_some() { Departure::Setting } else { Departure::Habit }, from_source), None)
                }
            };
        };
        // Source that is being bundled goes on in source, or the bundle would hold its package twice.
        let is_build = builds::is_build_of(&package, &built_file, source);
        let stays_in_source = match is_build {
            true => is_within(builds::top_folder(&package, &built_file)),
            false => built_file != source && is_within(None) && has_only_source(&package),
        };
        if stays_in_source {
            return (at_least(Departure::Setting, from_source), None);
        }
        let resolver = &self.dev.compiler.resolver;
        let (entry, remedy) = match is_build {
            true => (Some(source.to_owned()), "give devloader's adapter { mode: 'dev' }"),
            // Without a setting, `dev` takes a build too.
            false => (
                resolver
                    .attempt(&Request { prefers_source: true, ..*request })
                    .and_then(|found| found.path().map(Path::to_owned)),
                "set \"preferSource\" and give devloader's adapter { mode: 'dev' }",
            ),
        };
        let entry = entry
            .filter(|entry| entry.starts_with(package.folder()) && builds::is_build_of(&package, &built_file, entry));
        let newer = entry.and_then(|entry| {
            self.ages.newer_source((resolver, request), &package, (&built_file, &entry), &mut dependencies.files)
        });
        (built, newer.map(|newer| StaleBuild::new(&package, &built_file, &newer, remedy)))
    }
}

pub struct StaleBuild {
    pub package: PathBuf,
    pub message: String,
}

impl StaleBuild {
    fn new(package: &Manifest, built: &Path, newer: &Path, remedy: &str) -> Self {
        let name = package.name().map_or_else(|| package.folder().display().to_string(), str::to_owned);
        let [built, newer] = [built, newer].map(|file| paths::relative(package.folder(), file));
        let message = format!(
            "The build of {name} is older than its source: {built} is bundled, but {newer} has changed since. \
             Build {name} again. Or, to bundle its source, delete that build or {remedy}."
        );
        Self { package: package.folder().to_owned(), message }
    }
}

/// A package that was never meant to be built may name only its source, under a condition that is now off.
fn is_for_want_of_a_build(code: Code) -> bool {
    code.is_not_found() || matches!(code, Code::PathNotExported | Code::ImportNotDefined)
}

fn has_only_source(package: &Manifest) -> bool {
    package.get("source").is_some() && source_field::is_unbuilt(package)
}

fn at_least(departure: Departure, answer: Answer) -> Answer {
    answer.map(|found| Resolution { departure: found.departure.max(departure), ..found })
}

/// The folder in which a target was missed, if a build has written other files there.
fn partial_build(package: &Manifest, source: &Path, tried: &[PathBuf]) -> Option<PathBuf> {
    let mut outputs: Vec<PathBuf> = tried.iter().filter_map(|file| builds::top_folder(package, file)).collect();
    outputs.dedup();
    outputs.into_iter().find(|output| !source.starts_with(output) && builds::holds_a_build(output))
}

/// With no `exports`, the tool may still find a build through a main field of its own, such as `module`.
fn built_in_part(request: &Request, package: &Manifest, output: &Path, found_stub: bool) -> Box<Failure> {
    let (specifier, name, output) = (request.specifier, package.name().unwrap_or("The package"), output.display());
    let message = format!(
        "Cannot bundle '{specifier}' for production: {name} has a build in {output}, but this part of it is missing. \
         Build {name} again, or delete that folder to bundle its source."
    );
    let is_final = found_stub || package.get("exports").is_some();
    Box::new(Failure {
        error: Error::new(Code::ImportNotFound, message),
        notes: String::new(),
        advice: None,
        departure: if is_final { Departure::Setting } else { Departure::None },
        missing: None,
    })
}
