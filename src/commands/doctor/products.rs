//! Checks of what is made from a manifest: stubs, the package manager's bins, and the published package.

use std::path::PathBuf;

use super::finding::Finding;
use crate::commands::bins::declared;
use crate::commands::publish::contents::Contents;
use crate::commands::publish::manager::{Kind, Manager};
use crate::commands::publish::missing::{self, Check, Missing};
use crate::commands::publish::scripts::script;
use crate::commands::publish::{clean, entry_points, packer};
use crate::commands::stubs::{self, Planner};
use crate::commands::workspace::{Workspace, scripts_of};
use crate::files::manifest::Manifest;
use crate::files::{paths, text};
use crate::project::settings::strings;
use crate::resolve::subpaths::place;

pub fn check(workspace: &Workspace, findings: &mut Vec<Finding>) {
    let mut planner = Planner::new(workspace).ok();
    let manager = Manager::of(workspace);
    for package in workspace.packages.iter().filter(|package| package.fault.is_none()) {
        if let Some(planner) = &mut planner {
            check_stubs(workspace, package, planner, findings);
        }
        check_bins(package, manager.kind, findings);
        if !package.is_private() && package.name().is_some() && package.text("version").is_some() {
            check_publishing(workspace, &manager, package, findings);
        }
    }
}

fn check_stubs(workspace: &Workspace, package: &Manifest, planner: &mut Planner, findings: &mut Vec<Finding>) {
    let existing = stubs::existing(workspace, package);
    if existing.is_empty() {
        return;
    }
    let plan = planner.plan(package);
    for file in existing {
        let message = match plan.stubs.get(&file).map(|stub| (&stub.text, stub.source.display())) {
            Some((Ok(text), _)) if stubs::is_current(&file, text) => continue,
            Some((Ok(_), source)) => format!("The stub does not have the exports that {source} has now."),
            Some((Err(error), _)) => error.message.clone(),
            None => "The stub stands for no target that has a source.".to_owned(),
        };
        findings.push(Finding::error("stale-stub", &file, message, "Run \"devloader stub\"."));
    }
}

/// npm installs a package with such a bin and only makes no link, which `devloader link` then does.
fn check_bins(package: &Manifest, manager: Kind, findings: &mut Vec<Finding>) {
    for bin in declared::all(package).iter().filter(|bin| !declared::is_valid_name(bin.name)) {
        let message = format!("{:?} cannot be the name of a bin.", bin.name);
        findings.push(
            Finding::error("invalid-bin-name", &package.file, message, "Use a plain file name.")
                .at(place(bin.field, &[])),
        );
    }
    for bin in declared::in_field(&package.fields, "bin").iter().filter(|_| !matches!(manager, Kind::Npm | Kind::Bun)) {
        let fix = "Move it to \"conditionalBin\", and keep the path of the build in \"bin\".";
        let finding = match bin.target.as_str() {
            None => Finding::error("rejected-bin", &package.file, format!("{manager} takes only a path here."), fix),
            Some(path) if path.contains('|') => {
                Finding::warning("rejected-bin", &package.file, format!("{manager} makes no link for \"a|b\"."), fix)
            }
            Some(_) => continue,
        };
        findings.push(finding.at(place("bin", &[bin.name])));
    }
}

fn check_publishing(workspace: &Workspace, manager: &Manager, package: &Manifest, findings: &mut Vec<Finding>) {
    const CODE: &str = "publishes-broken";
    const FIX: &str = "Correct the manifest, or set \"private\": true.";
    if packer::other_folder(package).is_some() {
        return;
    }
    let allowed = package.get("files").and_then(strings).map(|mut files| {
        let overrides = package.get("publishConfig").and_then(|config| config.as_object());
        for fields in overrides.into_iter().chain([&package.fields]) {
            files.extend(
                entry_points::of(fields).iter().filter(|entry| entry.is_always_packed()).map(|entry| entry.path()),
            );
        }
        files
    });
    let contents = Contents::Allowed(allowed);
    // A script may rewrite the manifest on its way into the tarball, so only `pack` can be sure then.
    let is_certain =
        !["prepack", "prepublishOnly"].iter().any(|name| script(package, name).is_some_and(may_rewrite_manifest));
    let is_imported = &|start: &str, counts| is_imported(workspace, package, &contents, start, counts);
    let source = clean::Source { written: package, packed: package, manager, is_managers_work: false, is_imported };
    let cleaned = match clean::clean(workspace, &source, &contents) {
        Ok(cleaned) => cleaned,
        Err(error) => return findings.push(Finding::new(is_certain, CODE, &package.file, error.message, FIX)),
    };
    findings.extend(cleaned.warnings.into_iter().map(|warning| Finding::warning(CODE, &package.file, warning, FIX)));

    let check = Check { package, fields: &cleaned.fields, contents: &contents, is_imported };
    let missing = check.missing();
    for Missing { entry, excuse } in &missing {
        let (target, excuse) = (entry.target, excuse.map(|excuse| format!(", but {excuse}")));
        let fails = is_certain && excuse.is_none();
        let message = format!(
            "\"files\" leaves out {target}, so it would be missing once published{}.",
            excuse.unwrap_or_default()
        );
        let fix = "Add it to \"files\", or set \"private\": true.";
        findings.push(Finding::new(fails, CODE, &package.file, message, fix).at(&entry.place));
    }
    if [package, &workspace.packages[0]].into_iter().any(has_build_script) {
        return;
    }
    let on_disk = Contents::OnDisk(package.folder());
    let unbuilt = Check { contents: &on_disk, ..check }.missing();
    let is_new = |it: &&Missing| it.excuse.is_none() && !it.entry.is_optional && it.entry.is_in(&contents);
    for Missing { entry, .. } in unbuilt.iter().filter(is_new) {
        let message = format!("There is no {}, and no script that would build it for publishing.", entry.target);
        let fix = "Add a \"build\" or \"prepack\" script, or set \"private\": true.";
        findings.push(Finding::warning(CODE, &package.file, message, fix).at(&entry.place));
    }
}

/// Anything but a plain build or test.
fn may_rewrite_manifest(script: &str) -> bool {
    let is_plain =
        |command: &str| ["build", "tsc", "test", "compile", "lint"].iter().any(|word| command.contains(word));
    !script.split("&&").all(is_plain)
}

/// Whether a script that `files` lets in has a specifier that starts so. What a build will hold is not known yet.
fn is_imported(
    workspace: &Workspace,
    package: &Manifest,
    contents: &Contents,
    start: &str,
    counts: entry_points::Counts,
) -> bool {
    let is_published = |file: &PathBuf| {
        paths::is_script(file) && counts(file) && contents.has(&paths::relative(package.folder(), file))
    };
    let mut codes = workspace
        .files_of(package)
        .filter(is_published)
        .filter_map(|file| text::read(&file, text::MAX_CONFIG_BYTES).ok());
    codes.any(|code| missing::has_specifier(&code, start))
}

fn has_build_script(package: &Manifest) -> bool {
    let builds =
        |name: &str| ["build", "compile", "prepack", "prepare", "prepublish"].iter().any(|word| name.contains(word));
    scripts_of(package).any(|(name, _)| builds(name))
}
