//! Checks of what is made from a manifest: stubs, the package manager's bins, and the published package.

use super::finding::Finding;
use crate::commands::bins::declared;
use crate::commands::publish::clean;
use crate::commands::publish::contents::Contents;
use crate::commands::publish::entry_points;
use crate::commands::stubs::{self, Planner};
use crate::commands::workspace::Workspace;
use crate::files::manifest::Manifest;
use crate::project::settings::strings;
use crate::resolve::subpaths::place;

pub fn check(workspace: &Workspace, findings: &mut Vec<Finding>) {
    let mut planner = Planner::new(workspace).ok();
    let manager = package_manager(workspace);
    for package in workspace.packages.iter().filter(|package| package.fault.is_none()) {
        if let Some(planner) = &mut planner {
            check_stubs(workspace, package, planner, findings);
        }
        check_bins(package, manager, findings);
        if !package.is_private() && package.name().is_some() && package.text("version").is_some() {
            check_publishing(workspace, package, findings);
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

fn package_manager(workspace: &Workspace) -> &'static str {
    let root = workspace.disk.manifest(&workspace.root);
    let named = root.as_ref().and_then(|root| root.text("packageManager"));
    let is_used = |name: &str, files: &[&str]| {
        named.map_or_else(
            || files.iter().any(|file| workspace.root.join(file).is_file()),
            |named| named.starts_with(name),
        )
    };
    if is_used("pnpm", &["pnpm-workspace.yaml", "pnpm-lock.yaml"]) {
        "pnpm"
    } else if is_used("yarn", &["yarn.lock", ".yarnrc.yml"]) {
        "Yarn"
    } else {
        "npm"
    }
}

/// npm installs a package with such a bin and only makes no link, which `devloader link` then does.
fn check_bins(package: &Manifest, manager: &str, findings: &mut Vec<Finding>) {
    for bin in declared::all(package).iter().filter(|bin| !declared::is_valid_name(bin.name)) {
        let message = format!("{:?} cannot be the name of a bin.", bin.name);
        findings.push(
            Finding::error("invalid-bin-name", &package.file, message, "Use a plain file name.")
                .at(place(bin.field, &[])),
        );
    }
    for bin in declared::in_field(&package.fields, "bin").iter().filter(|_| manager != "npm") {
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

fn check_publishing(workspace: &Workspace, package: &Manifest, findings: &mut Vec<Finding>) {
    const CODE: &str = "publishes-broken";
    const FIX: &str = "Correct the manifest, or set \"private\": true.";
    if package.get("publishConfig").is_some_and(|config| config.get("directory").is_some()) {
        return;
    }
    let allowed = package.get("files").and_then(strings).map(|mut files| {
        // npm packs these whatever `files` says.
        let bins = declared::in_field(&package.fields, "bin").into_iter().filter_map(|bin| bin.target.as_str());
        files.extend(bins.chain(package.text("main")).chain(package.text("browser")).map(str::to_owned));
        files
    });
    let contents = Contents::Allowed(allowed);
    let cleaned = match clean::clean(
        workspace,
        &clean::Source {
            written: package,
            packed: package,
            manager: &crate::commands::publish::manager::Manager::of(workspace),
            is_managers_work: false,
        },
        &contents,
    ) {
        Ok(cleaned) => cleaned,
        Err(error) => return findings.push(Finding::error(CODE, &package.file, error.message, FIX)),
    };
    findings.extend(cleaned.warnings.into_iter().map(|warning| Finding::warning(CODE, &package.file, warning, FIX)));
    let is_built_by_script = [package, &workspace.packages[0]].into_iter().any(has_build_script);
    for entry in entry_points::of(&cleaned.fields) {
        let finding = if !entry.is_in(&contents) {
            let message = format!("\"files\" leaves out {}, so it would be missing once published.", entry.target);
            Finding::error(CODE, &package.file, message, "Add it to \"files\", or set \"private\": true.")
        } else if !is_built_by_script && !entry.is_optional && !entry.is_in(&Contents::OnDisk(package.folder())) {
            let message = format!("There is no {}, and no script that would build it for publishing.", entry.target);
            Finding::warning(
                CODE,
                &package.file,
                message,
                "Add a \"build\" or \"prepack\" script, or set \"private\": true.",
            )
        } else {
            continue;
        };
        findings.push(finding.at(entry.place));
    }
}

fn has_build_script(package: &Manifest) -> bool {
    let names =
        package.get("scripts").and_then(|scripts| scripts.as_object()).into_iter().flat_map(|scripts| scripts.keys());
    names
        .into_iter()
        .any(|name| ["build", "compile", "prepack", "prepare", "prepublish"].iter().any(|word| name.contains(word)))
}
