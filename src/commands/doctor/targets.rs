//! Checks of where one package's manifest points.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::Value;

use super::finding::Finding;
use crate::commands::bins::declared;
use crate::commands::process::find_entry_point;
use crate::commands::publish::contents::Contents;
use crate::commands::publish::missing::has_specifier;
use crate::commands::source_conditions::{is_custom, is_for_types, leads_to_source};
use crate::commands::workspace::{Workspace, entrances};
use crate::files::manifest::Manifest;
use crate::files::{paths, text};
use crate::resolve::Kind;
use crate::resolve::conventions::source_aliases::fixed_start;
use crate::resolve::conventions::source_field::{Source, is_unbuilt};
use crate::resolve::subpaths::{self, Leaf, NODE_CONDITIONS, place};

struct Check<'a> {
    workspace: &'a Workspace<'a>,
    package: &'a Manifest,
    conditions: &'a BTreeSet<String>,
    findings: &'a mut Vec<Finding>,
}

pub fn check(workspace: &Workspace, package: &Manifest, conditions: &BTreeSet<String>, findings: &mut Vec<Finding>) {
    let mut check = Check { workspace, package, conditions, findings };
    if let Some(Err(reason)) = package.get("exports").map(subpaths::subpath_map) {
        check.report(
            true,
            "invalid-target",
            place("exports", &[]),
            format!("{reason}."),
            "Put the conditions under \".\".",
        );
    }
    for (field, value) in ["exports", "imports"].into_iter().filter_map(|field| Some((field, package.get(field)?))) {
        check.order(field, &mut Vec::new(), value);
        check.files(field, &[], value);
    }
    for bin in declared::all(package) {
        check.order(bin.field, &mut vec![bin.name], bin.target);
        check.files(bin.field, &[bin.name], bin.target);
    }
    check.source_field();
}

impl Check<'_> {
    fn report(&mut self, fails: bool, code: &'static str, keys: String, message: String, fix: impl Into<String>) {
        self.findings.push(Finding::new(fails, code, &self.package.file, message, fix).at(keys));
    }

    fn order<'v>(&mut self, field: &str, keys: &mut Vec<&'v str>, value: &'v Value) {
        if let Value::Array(items) = value {
            items.iter().for_each(|item| self.order(field, keys, item));
        }
        let Value::Object(map) = value else { return };
        for (index, (key, target)) in map.iter().enumerate().filter(|(_, (key, _))| !subpaths::is_comment(key)) {
            keys.push(key);
            let is_set = self.conditions.contains(key);
            // `browser` after `node` is as it should be. Only after `default` is every condition lost.
            let shadows = |(earlier, target): &(&String, &Value)| {
                let leaves = subpaths::leaves(target);
                (*earlier == "default" || (is_set && NODE_CONDITIONS.contains(&earlier.as_str())))
                    && (target.is_null() || leaves.iter().any(|leaf| leaf.is_for_node()))
                    && !leaves.iter().any(|leaf| leaf.conditions().any(|name| self.conditions.contains(name)))
            };
            let is_condition = is_custom(key) && !key.starts_with(['.', '#']);
            if let Some((earlier, _)) = is_condition.then(|| map.iter().take(index).find(shadows)).flatten() {
                let message = format!("\"{earlier}\" comes first and matches, so \"{key}\" is not reached.");
                // A build in the place of another build, or of the same file, still runs.
                let hides_source = subpaths::leaves(target).iter().any(|leaf| self.is_source(leaf.target));
                let fails =
                    is_set && hides_source && map.get(earlier) != Some(target) && !self.has_other_way(field, keys);
                let fix = format!("Move \"{key}\" above \"{earlier}\".");
                self.findings.push(
                    Finding::new(fails, "shadowed-condition", &self.package.file, message, fix).at(place(field, keys)),
                );
            }
            self.order(field, keys, target);
            keys.pop();
        }
    }

    /// Whether a setting leads to the source of this export, whatever its conditions say.
    fn has_other_way(&self, field: &str, keys: &[&str]) -> bool {
        let subpath = keys.first().copied().filter(|key| key.starts_with('.')).unwrap_or(".");
        let importer = self.workspace.root.join("index.ts");
        let is_source = |kind| {
            entrances::enter(self.workspace.resolver, self.package, subpath, &importer, kind)
                .is_some_and(|file| leads_to_source(self.package, &file))
        };
        field == "exports" && self.prefers_source() && [Kind::Import, Kind::Require].into_iter().all(is_source)
    }

    fn prefers_source(&self) -> bool {
        let settings = self.workspace.projects.search(self.package.folder()).unwrap_or_default();
        settings.prefers_source() || settings.main_fields().iter().any(|field| field == "source")
    }

    fn files(&mut self, field: &str, above: &[&str], value: &Value) {
        let is_bin = !above.is_empty();
        for group in subpaths::leaves(value).chunk_by(|one, other| one.keys == other.keys) {
            let (first, keys) = (&group[0], place(field, &[above, &group[0].keys].concat()));
            let names_package = |target: &str| field == "imports" && subpaths::is_package_target(target);
            let is_valid = |target: &str| match is_bin {
                true => paths::join(self.package.folder(), target).starts_with(self.package.folder()),
                false => names_package(target) || subpaths::is_valid_file_target(target),
            };
            // Under a condition that nothing here sets, a target is some other tool's to read.
            let is_reached =
                first.conditions().all(|name| NODE_CONDITIONS.contains(&name) || self.conditions.contains(name));
            // Node passes over an invalid item of a list.
            if let Some(leaf) =
                group.iter().find(|leaf| !is_valid(leaf.target) && (leaf.is_part || !leaf.is_alternative))
            {
                let fix = "Start it with \"./\" and keep it inside the package.";
                // Vite follows such an import, so it may be meant for Vitest alone.
                let suits_vite = field == "imports" && paths::join(self.package.folder(), leaf.target).is_file();
                let message =
                    format!("\"{}\" is not a valid target{}.", leaf.target, if suits_vite { " in Node" } else { "" });
                self.report(is_reached && !suits_vite, "invalid-target", keys, message, fix);
                continue;
            }
            // A missing build is the normal state. Only what should lead to source has to be there.
            let is_source = (first.conditions().any(|name| self.conditions.contains(name))
                && self.is_source(first.target))
                || group.iter().any(|leaf| leaf.is_part || paths::is_typescript(leaf.target.as_ref()))
                // Solid's builds are JSX.
                || (is_reached && paths::is_compiled(first.target.as_ref()));
            let is_checked =
                is_source && !first.conditions().any(is_for_types) && !paths::is_declaration(first.target.as_ref());
            if is_checked && !group.iter().any(|leaf| names_package(leaf.target) || self.exists(leaf.target)) {
                // No import fails by a pattern that has no files yet.
                let fails = is_reached
                    && !first.target.contains('*')
                    && !self.is_generated(first.target)
                    && (is_bin || !self.is_left_over(first));
                self.report_missing(
                    fails,
                    keys,
                    &group.iter().map(|leaf| leaf.target).collect::<Vec<_>>().join(" or "),
                );
            }
        }
    }

    fn source_field(&mut self) {
        let written = match Source::of(self.package) {
            Some(Source::Path(path)) => vec![path.to_owned()],
            Some(Source::Aliases(aliases)) => {
                let pattern =
                    |to: &str| if fixed_start(to) == to { to.to_owned() } else { format!("{}*", fixed_start(to)) };
                aliases.pairs().iter().map(|(_, to)| pattern(to)).collect()
            }
            Some(Source::InPlace) | None => Vec::new(),
        };
        let is_used = self.prefers_source() || is_unbuilt(self.package);
        for target in written {
            let path = paths::join(self.package.folder(), &target);
            let has_extension = |extension: &&str| paths::append(&path, extension).is_file();
            if !path.starts_with(self.package.folder()) {
                let message = format!("\"{target}\" leads out of the package.");
                self.report(is_used, "invalid-target", place("source", &[]), message, "Keep it inside the package.");
            } else if !path.is_dir() && !self.exists(&target) && ![".ts", ".tsx", ".jsx"].iter().any(has_extension) {
                self.report_missing(is_used && !self.is_generated(&target), place("source", &[]), &target);
            }
        }
    }

    fn is_source(&self, target: &str) -> bool {
        leads_to_source(self.package, &paths::join(self.package.folder(), target))
    }

    /// A plain subpath that no file of the workspace names: the entry has outlived its file, and harms nobody.
    fn is_left_over(&self, leaf: &Leaf) -> bool {
        let workspace = self.workspace;
        let specifier = leaf.subpath().replacen(
            '.',
            self.package.name().unwrap_or_default(),
            usize::from(leaf.subpath().starts_with('.')),
        );
        let names_it = |file: PathBuf| {
            text::read(&file, text::MAX_CONFIG_BYTES).is_ok_and(|code| has_specifier(&code, &specifier))
        };
        let mut scripts =
            workspace.packages.iter().flat_map(|it| workspace.files_of(it)).filter(|file| paths::is_script(file));
        leaf.subpath() != "." && !leaf.is_alternative && !leaf.conditions().any(is_custom) && !scripts.any(names_it)
    }

    fn is_generated(&self, target: &str) -> bool {
        self.workspace.is_ignored(&paths::join(self.package.folder(), target))
    }

    fn exists(&self, target: &str) -> bool {
        let path = paths::join(self.package.folder(), target);
        Contents::OnDisk(self.package.folder()).has(target)
            || find_entry_point(self.workspace.resolver, &path).is_some()
    }

    fn report_missing(&mut self, fails: bool, keys: String, target: &str) {
        let fix = match self.is_generated(target) {
            true => "Git ignores it, so run the script that makes it.",
            false => "Create the file, or correct the path.",
        };
        self.report(fails, "missing-source", keys, format!("There is no {target}."), fix);
    }
}
