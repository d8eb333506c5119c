//! Conditions and modes that look like slips of the pen, each with the nearest real name.

use std::collections::BTreeSet;

use serde_json::Value;

use super::finding::Finding;
use crate::commands::bins::declared;
use crate::commands::source_conditions::{self, is_custom, is_well_known};
use crate::commands::tsconfigs::{KEY, Tsconfigs};
use crate::commands::workspace::{Workspace, scripts_of};
use crate::files::manifest::Manifest;
use crate::project::settings::{is_object_of_objects, strings};
use crate::resolve::subpaths::{self, NODE_CONDITIONS, place};

const MODES: [&str; 4] = ["dev", "development", "production", "publish"];
const COMMON_CONDITIONS: [&str; 5] = ["types", "development", "production", "browser", "source"];

/// The name that is a slip or two from `written`, differs only in case, or is what `written` is short for.
fn nearest<'n>(written: &str, names: impl IntoIterator<Item = &'n str>) -> Option<&'n str> {
    let lower = written.to_lowercase();
    let distance = |name: &str| strsim::damerau_levenshtein(&lower, &name.to_lowercase());
    let is_near = |name: &&str| {
        let is_short_for = lower.len() >= 3 && MODES.contains(name) && name.starts_with(&lower);
        *name != written && (is_short_for || distance(name) <= if name.len() < 8 { 1 } else { 2 })
    };
    names.into_iter().filter(is_near).min_by_key(|name| distance(name))
}

fn conditions_in(package: &Manifest) -> impl Iterator<Item = (&str, String)> {
    let bins = declared::all(package).into_iter();
    let of_bins = bins.flat_map(|bin| subpaths::leaves(bin.target).into_iter().map(move |leaf| (bin.field, leaf)));
    source_conditions::leaves_of(package).chain(of_bins).flat_map(|(field, leaf)| {
        let keys = leaf.keys.iter().enumerate().filter(|(_, key)| !key.starts_with(['.', '#']));
        keys.map(|(depth, key)| (*key, place(field, &leaf.keys[..=depth]))).collect::<Vec<_>>()
    })
}

/// Returns the real names that the settings were meant to have.
pub fn check(workspace: &Workspace, tsconfigs: &Tsconfigs, findings: &mut Vec<Finding>) -> BTreeSet<String> {
    let offered: BTreeSet<&str> =
        workspace.packages.iter().flat_map(|it| conditions_in(it)).map(|(name, _)| name).collect();
    let mut asked = Vec::new();
    for package in &workspace.packages {
        for (mode, list) in lists_in(package) {
            let keys = place("conditions", mode.as_slice());
            asked.extend(list.into_iter().map(|name| (name, package.file.clone(), keys.clone())));
        }
        let setting = workspace.projects.search(package.folder()).ok().and_then(|settings| settings.conditions.clone());
        for setting in setting.iter().filter(|setting| setting.file == package.folder().join(".noderc")) {
            asked
                .extend(setting.value.iter().map(|name| (name.clone(), setting.file.clone(), "CONDITIONS".to_owned())));
        }
    }
    let mut known_lists = BTreeSet::new();
    for config in tsconfigs.modern.iter().filter(|config| known_lists.insert(config.list(KEY).collect::<Vec<_>>())) {
        asked.extend(
            config.list(KEY).map(|name| (name.to_owned(), config.file.clone(), place("compilerOptions", &[KEY]))),
        );
    }

    let mut meant = BTreeSet::new();
    let is_common = |name: &str| !is_custom(name) || is_well_known(name) || COMMON_CONDITIONS.contains(&name);
    for (name, file, keys) in asked.iter().filter(|(name, ..)| !offered.contains(name.as_str()) && !is_common(name)) {
        let Some(real) = nearest(name, offered.iter().copied()).or_else(|| nearest(name, COMMON_CONDITIONS)) else {
            continue;
        };
        let message = format!("No package has the condition \"{name}\". It looks like a misspelling of \"{real}\".");
        findings.push(Finding::warning("misspelt-condition", file, message, format!("Write \"{real}\".")).at(keys));
        meant.insert(real.to_owned());
    }
    let is_asked = |name: &str| asked.iter().any(|(known, ..)| known == name);
    let real_names = || {
        let set = asked.iter().map(|(name, ..)| name.as_str()).filter(|name| offered.contains(name) || is_common(name));
        set.chain(NODE_CONDITIONS).chain(COMMON_CONDITIONS)
    };
    let mut slips = Vec::new();
    for package in &workspace.packages {
        let unknown: Vec<_> = conditions_in(package)
            .filter(|(name, _)| !is_common(name) && !is_asked(name) && !meant.contains(*name))
            .collect();
        for (name, keys) in unknown {
            // `dev` is a condition in its own right, and `node16` names a release.
            let is_slip = |real: &&str| !real.starts_with(name) || real.len() - name.len() < 3 || is_asked(real);
            let Some(real) = nearest(name, real_names()).filter(is_slip).filter(|_| !name.ends_with(char::is_numeric))
            else {
                continue;
            };
            let message = format!("Nothing sets the condition \"{name}\". It looks like a misspelling of \"{real}\".");
            findings.push(
                Finding::warning("misspelt-condition", &package.file, message, format!("Write \"{real}\".")).at(keys),
            );
            slips.push(name.to_owned());
        }
    }
    meant.extend(slips);
    if check_modes(workspace, findings) {
        meant.extend(asked.into_iter().map(|(name, ..)| name));
    }
    meant
}

/// Each list of a manifest's `conditions`, with its mode if it names one.
pub fn lists_in(package: &Manifest) -> Vec<(Option<&str>, Vec<String>)> {
    match package.get("conditions") {
        Some(Value::Object(modes)) if is_object_of_objects(modes) => Vec::new(),
        Some(Value::Object(modes)) => {
            modes.iter().filter_map(|(mode, list)| Some((Some(&**mode), strings(list)?))).collect()
        }
        plain => plain.and_then(strings).map(|list| (None, list)).into_iter().collect(),
    }
}

/// The modes that a script sets.
fn modes_in(script: &str) -> impl Iterator<Item = &str> {
    script.split("DEVLOADER_MODE=").skip(1).filter_map(|rest| {
        let mut words =
            rest.trim_start_matches(['"', '\'']).split(|it: char| it.is_whitespace() || "\"'&;".contains(it));
        words.next().filter(|mode| !mode.is_empty() && !mode.contains(['$', '%']))
    })
}

/// A mode may have any name, so one is in doubt only if it is listed and never chosen, or chosen and never listed.
/// Returns whether a list is under a misspelt mode.
fn check_modes(workspace: &Workspace, findings: &mut Vec<Finding>) -> bool {
    let listed = workspace
        .packages
        .iter()
        .flat_map(|it| lists_in(it).into_iter().filter_map(move |(mode, _)| Some((mode?, it))));
    let listed: Vec<_> = listed.collect();
    let in_shell = workspace.context.invocation.host.mode.name();
    let mut chosen = vec![(in_shell, &workspace.packages[0], None)];
    for package in &workspace.packages {
        for (name, script) in scripts_of(package) {
            chosen.extend(modes_in(script).map(|mode| (mode, package, Some(name))));
        }
    }
    let is_listed = |mode: &str| MODES.contains(&mode) || listed.iter().any(|(known, _)| *known == mode);
    let mut has_misspelt_list = false;
    for (mode, package) in &listed {
        let is_real = MODES.contains(mode) || chosen.iter().any(|(known, ..)| known == mode);
        if let Some(real) = nearest(mode, MODES).filter(|_| !is_real) {
            let message = format!("Nothing chooses the mode \"{mode}\". It looks like a misspelling of \"{real}\".");
            let finding = Finding::warning("misspelt-mode", &package.file, message, format!("Write \"{real}\"."));
            findings.push(finding.at(place("conditions", &[mode])));
            has_misspelt_list = true;
        }
    }
    for (mode, package, script) in chosen.iter().filter(|(mode, ..)| !is_listed(mode)) {
        let modes = || MODES.into_iter().chain(listed.iter().map(|(known, _)| *known));
        let by_distance = || modes().min_by_key(|known| strsim::damerau_levenshtein(mode, known));
        let real = nearest(mode, modes()).or_else(by_distance).unwrap_or("dev");
        let message =
            format!("DEVLOADER_MODE is \"{mode}\", a mode that has no conditions. The nearest is \"{real}\".");
        let fix = format!("Write \"{real}\", or give \"conditions\" a list for \"{mode}\".");
        let keys = script.map(|name| place("scripts", &[name])).unwrap_or_default();
        findings.push(Finding::warning("misspelt-mode", &package.file, message, fix).at(keys));
    }
    has_misspelt_list
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_near_name_is_offered() {
        let found = ["developement", "Production", "prod", "dve", "test", "staging"].map(|name| nearest(name, MODES));
        assert_eq!(found, [Some("development"), Some("production"), Some("production"), Some("dev"), None, None]);
    }
}
