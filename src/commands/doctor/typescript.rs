//! Checks of the tsconfig files, and of whether `tsc` sees what runs.

use std::collections::BTreeSet;
use std::path::Path;

use super::finding::Finding;
use crate::commands::source_conditions;
use crate::commands::tsconfigs::{KEY, Tsconfigs, first_of, types};
use crate::commands::workspace::Workspace;
use crate::error::Error;
use crate::files::{self, paths};
use crate::resolve::subpaths::place;

pub fn check(workspace: &Workspace, tsconfigs: &Tsconfigs, misspelt: &BTreeSet<String>, findings: &mut Vec<Finding>) {
    // A fault in a shared base is one fault, however many files extend it.
    let mut seen = BTreeSet::new();
    let faults = tsconfigs.faults.iter().filter(|(_, fault)| seen.insert(&fault.message));
    findings.extend(faults.map(|(file, fault)| unusable(workspace, file, fault)));
    // A condition that leads to no source, such as one for installed packages, makes no difference to the types.
    let for_source: BTreeSet<&str> =
        workspace.packages.iter().flat_map(|package| source_conditions::of(package)).collect();
    let wanted = |folder: &Path| {
        let mut conditions =
            workspace.projects.search(folder).map(|found| found.conditions().to_vec()).unwrap_or_default();
        conditions.retain(|name| for_source.contains(name.as_str()) && !misspelt.contains(name));
        conditions
    };
    let out_of_step = tsconfigs.out_of_step(workspace, wanted);
    let mut report = |file: &Path, fix: String| {
        let message = "It lacks some of \"conditions\", so tsc checks against builds while the source runs.";
        let finding = Finding::warning("custom-conditions-out-of-step", file, message, fix);
        findings.push(finding.at(place("compilerOptions", &[KEY])));
    };
    for (file, list) in &out_of_step.unset {
        report(file, format!("Set it to {list:?}, as \"devloader init\" does."));
    }
    if let Some(files) = first_of(&out_of_step.undecided) {
        report(
            &out_of_step.undecided[0],
            format!("In {files}, set it to the conditions, or to [] if the builds are meant."),
        );
    }
    for (file, list) in &out_of_step.explicit {
        // An empty list says that the builds are meant.
        if workspace.projects.tsconfig_at(file).ok().flatten().is_some_and(|config| config.list(KEY).next().is_some()) {
            report(file, format!("Add {list:?} to it."));
        }
    }
    for untyped in types::untyped(workspace, |config| out_of_step.lacking_in(config)) {
        findings.push(Finding::warning("types-not-found", &untyped.package.file, untyped.message(), untyped.fix()));
    }
}

/// In a fresh checkout, a base may still have to be installed, or be generated as SvelteKit's and Nuxt's are.
fn unusable(workspace: &Workspace, file: &Path, fault: &Error) -> Finding {
    let between = |start, end| Some(fault.message.split_once(start)?.1.split_once(end)?.0);
    let is_generated = |base: &Path| {
        let is_hidden = |part: &str| part.starts_with('.') && part != ".." && part != ".config";
        let folder = paths::relative(&workspace.root, paths::folder_of(base));
        workspace.is_ignored(base)
            || paths::in_node_modules(base)
            || folder.split('/').any(|part| part != "." && is_hidden(part))
    };
    let is_declared = |specifier: &str| {
        let mut names = workspace.packages.iter().flat_map(|package| package.dependencies());
        names.any(|name| {
            Path::new(specifier).starts_with(name) && files::find_installed(paths::folder_of(file), name).is_none()
        })
    };
    let package = between("\"extends\" names \"", "\", which no installed");
    // No registry takes a name such as `$app`, so only a tool can put it into node_modules.
    let is_unpublishable = |name: &str| !name.starts_with(|first: char| first == '@' || first.is_alphanumeric());
    if package.is_some_and(is_unpublishable)
        || between("\"extends\" leads to ", ", which does not exist").is_some_and(|base| is_generated(Path::new(base)))
    {
        let fix = "Run the tool that generates it, such as \"svelte-kit sync\" or \"nuxt prepare\".";
        return Finding::warning("tsconfig-not-ready", file, &fault.message, fix);
    }
    if package.is_some_and(is_declared) {
        return Finding::warning("tsconfig-not-ready", file, &fault.message, "Install the dependencies.");
    }
    Finding::error(
        "invalid-tsconfig",
        file,
        &fault.message,
        "Correct the file, or install the package that it extends.",
    )
}
