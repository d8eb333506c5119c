//! Checks of the settings, and of the tsconfig files that have to agree with them.

use std::collections::BTreeSet;
use std::path::Path;

use super::finding::Finding;
use crate::commands::source_conditions;
use crate::commands::tsconfigs::{self, Tsconfigs};
use crate::commands::workspace::Workspace;
use crate::project::settings::Settings;
use crate::project::source_dependencies::{self, Flaw};

/// Returns the conditions that any package of the workspace sets.
pub fn check(workspace: &Workspace, findings: &mut Vec<Finding>) -> BTreeSet<String> {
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
    if faults.is_empty() {
        check_unset_conditions(workspace, &conditions, findings);
    }
    check_tsconfigs(workspace, findings);
    conditions
}

fn check_unset_conditions(workspace: &Workspace, conditions: &BTreeSet<String>, findings: &mut Vec<Finding>) {
    let mut reported = BTreeSet::new();
    for package in &workspace.packages {
        let offered = source_conditions::of(package);
        let is_unused = !offered.iter().any(|name| conditions.contains(*name));
        if let Some(name) = offered.first().filter(|name| is_unused && reported.insert(**name)) {
            let message = format!(
                "The condition \"{name}\" points at source, but no \"conditions\" setting has it, so the build runs."
            );
            findings.push(Finding::warning("condition-not-set", &package.file, message, "Run \"devloader init\"."));
        }
    }
}

fn check_source_dependencies(workspace: &Workspace, settings: &Settings, findings: &mut Vec<Finding>) {
    for found in
        source_dependencies::closure(workspace.projects, settings).map(|all| all.ineffective).unwrap_or_default()
    {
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

fn check_tsconfigs(workspace: &Workspace, findings: &mut Vec<Finding>) {
    let found = Tsconfigs::of(workspace);
    for (file, fault) in &found.faults {
        let fix = "Correct the file, or install the package that it extends.";
        findings.push(Finding::error("invalid-tsconfig", file, &fault.message, fix));
    }
    let wanted =
        |folder: &Path| workspace.projects.search(folder).map(|found| found.conditions().to_vec()).unwrap_or_default();
    for (file, list) in found.out_of_step(workspace, wanted) {
        let message = "It lacks some of \"conditions\", so tsc checks against builds while the source runs.";
        let fix = format!("Set it to {list:?}, as \"devloader init\" does.");
        let keys = format!("\"compilerOptions\" > \"{}\"", tsconfigs::KEY);
        findings.push(Finding::warning("custom-conditions-out-of-step", &file, message, fix).at(keys));
    }
}
