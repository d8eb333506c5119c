//! The notes that follow Node's sentence in an error: who decided, what was tried and what to do next.

use std::fmt;
use std::path::Path;

use super::answer::Departure;
use super::context::{Context, Look};
use super::conventions::{habits, second_try, tsconfig_outputs};
use super::record::Record;
use super::request::Kind;
use super::subpaths::{self, Match, split_package};
use super::trace::Step;
use super::walk::Findings;
use crate::error::{Code, Error};
use crate::files::manifest::Manifest;
use crate::files::{paths, system};

/// More than this buries the advice. `devloader explain` lists all.
const MAX_FILES_LISTED: usize = 16;

/// What is known of a walk that failed.
pub struct Report<'a> {
    pub context: &'a Context<'a>,
    pub record: &'a Record<'a>,
    pub findings: &'a Findings,
}

impl Report<'_> {
    /// Where neither a setting nor own code had a part, there are no notes: the program sees Node's error unchanged.
    /// Returns the notes and, by itself, the advice that they end with.
    pub fn notes(&self, error: &Error) -> Option<(String, String)> {
        if self.context.look == Look::Quick
            || matches!(error.code, Code::Settings | Code::Tsconfig | Code::Limit | Code::UnknownBuiltin)
        {
            return None;
        }
        let mut decisions: Vec<&Step> = Vec::new();
        for step in self.record.trace.steps() {
            if matches!(step, Step::Decision(_)) && !decisions.contains(&step) {
                decisions.push(step);
            }
        }
        let hint = self.specifier_to_write(error).or_else(|| self.setting_that_would_help(error));
        let has_settings =
            !self.context.settings.is_empty() && (self.findings.entered.is_some() || !decisions.is_empty());
        let is_ours = self.record.departure == Departure::Setting
            || self.findings.tried_fallback
            || hint.is_some()
            || self.context.importer_is_compiled();
        if !(is_ours || (has_settings && (self.findings.entered.is_some() || self.context.is_own(self.context.folder))))
        {
            return None;
        }
        let mut notes = format!("\n\ndevloader could not resolve \"{}\":", self.context.request.specifier);
        let mut line = |text: fmt::Arguments| notes.push_str(&format!("\n  {text}"));
        decisions.iter().for_each(|step| line(format_args!("{step}")));
        let tried: Vec<&Path> = self.record.trace.steps().iter().filter_map(Step::missing).collect();
        tried.iter().take(MAX_FILES_LISTED).for_each(|path| line(format_args!("Tried {}", path.display())));
        if tried.len() > MAX_FILES_LISTED {
            line(format_args!("and {} more", tried.len() - MAX_FILES_LISTED));
        }
        let pointer = if hint.is_some() { String::new() } else { self.pointer_to_explain() };
        let advice = hint.unwrap_or_else(|| self.next_step(error));
        line(format_args!("{advice}{pointer}"));
        Some((notes, advice))
    }

    fn next_step(&self, error: &Error) -> String {
        match (error.code.is_not_found(), &self.findings.custom_condition, &self.findings.entered) {
            (true, Some(condition), _) => format!("Create the file, or correct the target under \"{condition}\"."),
            (true, None, Some(_)) => "Build the package, or point a condition at its source.".to_owned(),
            (true, None, None) => {
                "Check the spelling, and that the file exists or the package is installed.".to_owned()
            }
            (false, ..) => "Correct the specifier or the manifest.".to_owned(),
        }
    }

    fn pointer_to_explain(&self) -> String {
        let from = self.context.importer_file().map(|file| format!(" --from '{}'", file.display())).unwrap_or_default();
        let flag = if self.context.request.kind == Kind::Require { " --require" } else { "" };
        format!(" For every step: devloader explain '{}'{from}{flag}", self.context.request.specifier)
    }

    /// For a JavaScript module that imports another with no extension, as other loaders allow. A program that has
    /// nothing to do with TypeScript keeps Node's error as it is.
    fn specifier_to_write(&self, error: &Error) -> Option<String> {
        let (context, missing) = (self.context, self.record.missing.as_ref()?);
        let specifier = context.request.specifier.trim_end_matches('/');
        let is_own_javascript =
            context.importer_file().is_some() && !context.importer_is_compiled() && context.is_own(context.folder);
        let is_ours = || {
            !context.settings.is_empty()
                || context.projects.has_met_typescript()
                || second_try::lies_under_tsconfig(context, &context.folder.join("index.ts"))
        };
        let ends_alike = specifier.starts_with('.') || Path::new(specifier).file_name() == missing.file_name();
        if context.request.kind != Kind::Import || !error.code.is_not_found() || !is_own_javascript || !ends_alike {
            return None;
        }
        let ends = [".js", ".mjs", ".cjs", "/index.js", "/index.mjs", "/index.cjs"];
        let end = ends.into_iter().find(|end| system::is_file(&paths::append(missing, end))).filter(|_| is_ours())?;
        let root = context.settings.root.join("package.json");
        let setting = r#""extensions": [".js", ".ts"]"#;
        let other_way = match context.is_own(missing) && end.ends_with(".js") {
            true => format!(", or add {setting} to {}", root.display()),
            false => String::new(),
        };
        Some(format!("A JavaScript ES module has to name the whole file. Write \"{specifier}{end}\"{other_way}."))
    }

    fn setting_that_would_help(&self, error: &Error) -> Option<String> {
        if !error.code.is_not_found() || self.findings.custom_condition.is_some() {
            return None;
        }
        let root = self.context.settings.root.join("package.json");
        if self.context.projects.mode.is_production() {
            let unbuilt = self.findings.entered.as_ref()?.name()?;
            return Some(format!("DEVLOADER_MODE is \"production\", which runs builds: build {unbuilt}, or unset it."));
        }
        let setting = match &self.findings.entered {
            Some(manifest) => match self.source_condition(manifest) {
                Some(name) if self.context.settings.conditions().iter().any(|set| set == name) => {
                    let file = manifest.file.display();
                    return Some(format!(
                        "Its source is under \"{name}\", but an earlier key matches. Put it first in {file}."
                    ));
                }
                Some(name) => Some(format!("\"conditions\": [\"{name}\"]")),
                None => self.source_by_tsconfig().or_else(|| self.source_beside_missing_file()),
            },
            None => self.source_dependency(),
        }?;
        Some(format!("Its source is there. To run it, add {setting} to {}.", root.display()))
    }

    fn source_condition<'m>(&self, manifest: &'m Manifest) -> Option<&'m str> {
        let specifier = self.context.request.specifier;
        let (field, subpath) = match specifier.starts_with('#') {
            true => (manifest.get("imports")?, specifier.to_owned()),
            false => (manifest.get("exports")?, format!(".{}", split_package(specifier)?.1)),
        };
        let map = field.as_object().filter(|map| map.keys().any(|key| key.starts_with(['.', '#'])));
        let matched = map.and_then(|map| {
            let Match { key, capture, .. } = subpaths::best_match(map, &subpath)?;
            Some((map.get(key)?, capture))
        });
        let (target, capture) = matched.unwrap_or((field, None));
        subpaths::leaves(target).into_iter().find_map(|leaf| {
            let file = paths::join(manifest.folder(), leaf.target.replace('*', capture.unwrap_or("*")));
            let custom = leaf.conditions().find(|name| !subpaths::NODE_CONDITIONS.contains(name));
            custom.filter(|name| !name.starts_with("types") && system::is_file(&file))
        })
    }

    fn source_by_tsconfig(&self) -> Option<String> {
        let has_source = tsconfig_outputs::has_source(self.context, self.findings.wanted.as_ref()?);
        has_source.then(|| "\"preferSource\": true".to_owned())
    }

    fn source_beside_missing_file(&self) -> Option<String> {
        self.record.trace.steps().iter().find_map(|step| {
            let Step::Missing(path) = step else { return None };
            let (old, new) =
                habits::swaps(path).find(|(old, new)| system::is_file(&paths::replace_end(path, old, new)))?;
            Some(format!("\"extensions\": {{\"{old}\": [\"{old}\", \"{new}\"]}}"))
        })
    }

    fn source_dependency(&self) -> Option<String> {
        let manifest = self.record.trace.steps().iter().rev().find_map(|step| match step {
            Step::Read(file) => self.context.disk.manifest(paths::folder_of(file)),
            _ => None,
        })?;
        let is_listed = self.context.projects.consumer_of(manifest.folder(), self.context.settings).is_some();
        let name =
            manifest.name().filter(|_| manifest.is_private() && manifest.get("source").is_some() && !is_listed)?;
        Some(format!("\"sourceDependencies\": [\"{name}\"]"))
    }
}
