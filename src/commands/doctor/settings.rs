//! Checks of the settings.

use std::collections::BTreeSet;

use super::finding::Finding;
use crate::commands::source_conditions;
use crate::commands::tsconfigs::{KEY, Tsconfigs};
use crate::commands::workspace::Workspace;
use crate::project::settings::Settings;
use crate::project::source_dependencies::{self, Flaw};
use crate::resolve::conventions::source_field::Source;

/// Returns the conditions that the settings or tsconfig files of any package give.
pub fn check(
    workspace: &Workspace,
    tsconfigs: &Tsconfigs,
    misspelt: &BTreeSet<String>,
    findings: &mut Vec<Finding>,
) -> BTreeSet<String> {
    let (mut conditions, mut faults, mut checked) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for package in &workspace.packages {
        if let Some(fault) = &package.fault {
            let message = format!("The file cannot be used: {}.", fault.reason);
            findings.push(Finding::error("invalid-manifest", &package.file, message, "Make it valid JSON in UTF-8."));
        }
        match workspace.projects.search(package.folder()) {
            Ok(settings) => {
                conditions.extend(settings.conditions().iter().cloned());
                if settings.source_dependencies.as_ref().is_some_and(|setting| checked.insert(setting.file.clone())) {
                    check_source_dependencies(workspace, &settings, findings);
                }
            }
            Err(error) if faults.insert(error.message.clone()) => {
                findings.push(Finding::error("invalid-setting", &package.file, error.message, "Give it that form."));
            }
            Err(_) => {}
        }
    }
    conditions.extend(taken_from_tsconfigs(workspace, tsconfigs));
    if faults.is_empty() {
        check_unset_conditions(workspace, |name| conditions.contains(name) || misspelt.contains(name), findings);
    }
    conditions
}

/// What `customConditions` give a TypeScript program where no `conditions` are set.
fn taken_from_tsconfigs(workspace: &Workspace, tsconfigs: &Tsconfigs) -> BTreeSet<String> {
    let has_no_setting = |folder| workspace.projects.search(folder).is_ok_and(|settings| settings.conditions.is_none());
    let taken =
        tsconfigs.modern.iter().filter(|config| has_no_setting(config.folder())).flat_map(|config| config.list(KEY));
    let is_for_source =
        |name: &&str| workspace.packages.iter().any(|package| source_conditions::of(package).contains(name));
    taken.filter(is_for_source).map(str::to_owned).collect()
}

fn check_unset_conditions(workspace: &Workspace, is_set: impl Fn(&str) -> bool, findings: &mut Vec<Finding>) {
    let mut reported = BTreeSet::new();
    // An empty list says that the builds are meant.
    let settings = workspace.projects.search(workspace.packages[0].folder()).unwrap_or_default();
    if settings.prefers_source() || settings.conditions.as_ref().is_some_and(|setting| setting.value.is_empty()) {
        return;
    }
    for package in &workspace.packages {
        let offered = source_conditions::of(package);
        let is_unused = !offered.iter().any(|name| is_set(name));
        let has_other_way =
            Source::of(package).is_some() && settings.main_fields().iter().any(|field| field == "source");
        if let Some(name) = offered.first().filter(|name| is_unused && !has_other_way && reported.insert(**name)) {
            let message = format!(
                "The condition \"{name}\" points at source, but no \"conditions\" setting has it, so the build runs."
            );
            let fix = match source_conditions::is_reached(package, name) {
                true => "Run \"devloader init\".",
                false => "Move it above the keys that match first, and run \"devloader init\".",
            };
            findings.push(Finding::warning("condition-not-set", &package.file, message, fix));
        }
    }
}

fn check_source_dependencies(workspace: &Workspace, settings: &Settings, findings: &mut Vec<Finding>) {
    for found in source_dependencies::closure(workspace.disk, settings).map(|all| all.ineffective).unwrap_or_default() {
        let (reason, fix) = match &found.flaw {
            Flaw::NotDeclared => {
                ("it matches no declared dependency".to_owned(), "Add it to \"dependencies\", or remove the entry.")
            }
            Flaw::NotInstalled(name) => (format!("{name} is not installed"), "Install the dependencies."),
            Flaw::NotPrivate(name) => (
                format!("{name} is not private, so it stays an installed package"),
                "Set \"private\": true in that package, or remove the entry.",
            ),
        };
        let message = format!("\"{}\" has no effect: {reason}.", found.entry);
        findings.push(
            Finding::warning("ineffective-source-dependency", &found.file, message, fix).at("\"sourceDependencies\""),
        );
    }
}
