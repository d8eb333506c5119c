//! Tries changes before they are written: every way into every package is resolved with and without them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::changes::{self, Change};
use crate::commands::source_conditions::leads_to_source;
use crate::commands::tsconfigs::{KEY, Tsconfigs};
use crate::commands::workspace::{Workspace, entrances};
use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::project::settings::Settings;
use crate::resolve::Kind;

/// What an entrance gives, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Failure,
    Build,
    Source,
}

pub struct Trial<'a> {
    workspace: &'a Workspace<'a>,
    present: &'a Settings,
    /// The entry points of imagined programs, one for each way in which settings can be chosen.
    programs: Vec<PathBuf>,
    entrances: Vec<(&'a Manifest, String, Kind)>,
    before: Vec<Outcome>,
}

impl<'a> Trial<'a> {
    pub fn new(workspace: &'a Workspace, present: &'a Settings, tsconfigs: &Tsconfigs) -> Self {
        let root = workspace.packages[0].folder();
        let mut programs = vec![root.join("index.js"), root.join("index.ts")];
        let has_own_settings = |folder: &&Path| {
            *folder != root && workspace.projects.search(folder).is_ok_and(|it| it.nearest.as_deref() == Some(folder))
        };
        let folders = workspace.packages.iter().map(|package| package.folder());
        programs.extend(folders.filter(has_own_settings).map(|folder| folder.join("index.ts")));
        // A `conditions` setting takes the place of these.
        let by_list: BTreeMap<Vec<&str>, _> = tsconfigs.modern.iter().map(|it| (it.list(KEY).collect(), it)).collect();
        let with_conditions = by_list.iter().filter(|(list, _)| !list.is_empty());
        programs
            .extend(with_conditions.map(|(_, config)| config.root_dir().unwrap_or(config.folder()).join("index.ts")));

        let mut all = Vec::new();
        for package in &workspace.packages {
            for entrance in entrances::of(workspace, package) {
                all.extend([Kind::Import, Kind::Require].map(|kind| (&**package, entrance.clone(), kind)));
            }
        }
        let mut trial = Self { workspace, present, programs, entrances: all, before: Vec::new() };
        trial.before = trial.outcomes(&[]);
        trial
    }

    /// As many of `changes` as lose nothing, and for each of the others what it would lose.
    pub fn sift(&self, changes: &[Change]) -> (Vec<Change>, Vec<(Change, String)>) {
        // They are taken away one by one, and not added so, since some are harmless only together.
        let mut kept = changes.to_vec();
        while !kept.is_empty() && !self.losses(&kept).is_empty() {
            let without = |index: usize| [&kept[..index], &kept[index + 1..]].concat();
            let cost = |rest: &Vec<Change>| (self.losses(rest).len(), Reverse(self.exports_from_source(rest)));
            kept = (0..kept.len()).map(without).min_by_key(cost).unwrap_or_default();
        }
        loop {
            let with = |extra: &Change| -> Vec<Change> {
                changes.iter().filter(|change| *change == extra || kept.contains(change)).cloned().collect()
            };
            let others = changes.iter().filter(|change| !kept.contains(change));
            let verdicts: Vec<_> =
                others.map(|change| (change, self.losses(&with(change)).into_iter().next())).collect();
            match verdicts.iter().find(|(_, loss)| loss.is_none()) {
                Some((harmless, _)) => kept = with(harmless),
                None => {
                    return (kept, verdicts.into_iter().filter_map(|(it, loss)| Some((it.clone(), loss?))).collect());
                }
            }
        }
    }

    /// What `changes` lose of what there is now. A condition also loses what the other changes would give without it:
    /// one that names a development build would fail as soon as that build is gone.
    fn losses(&self, changes: &[Change]) -> Vec<String> {
        let after = self.outcomes(changes);
        let mut losses = self.compare(&self.before, &after);
        let others: Vec<Change> = changes.iter().filter(|it| !matches!(it, Change::Condition(_))).cloned().collect();
        if !others.is_empty() && others.len() < changes.len() {
            losses.extend(self.compare(&self.outcomes(&others), &after));
        }
        losses
    }

    fn exports_from_source(&self, changes: &[Change]) -> usize {
        let outcomes = self.outcomes(changes).into_iter().zip(self.entrances.iter().cycle());
        outcomes.filter(|(outcome, (_, entrance, _))| *outcome == Outcome::Source && !entrance.starts_with('#')).count()
    }

    fn compare(&self, before: &[Outcome], after: &[Outcome]) -> Vec<String> {
        let compared = after.iter().copied().zip(before).zip(self.entrances.iter().cycle());
        let describe = |after, package: &Manifest, entrance: &str| {
            let specifier = match (package.name(), entrance.strip_prefix('.')) {
                (Some(name), Some(subpath)) => format!("\"{name}{subpath}\""),
                _ => format!("\"{entrance}\" of {}", package.file.display()),
            };
            let fate =
                if after == Outcome::Failure { "lead to no file" } else { "lead to the build instead of the source" };
            format!("with it, {specifier} would {fate}")
        };
        let lost = compared.filter(|((after, before), _)| after < before);
        lost.map(|((after, _), (package, entrance, _))| describe(after, package, entrance)).collect()
    }

    fn outcomes(&self, changes: &[Change]) -> Vec<Outcome> {
        let root = &self.workspace.packages[0];
        let root = Arc::new(changes::edited(root, changes::edits(root, self.present, changes)));
        let mut outcomes = Vec::new();
        for program in &self.programs {
            let folder = paths::folder_of(program);
            let compiler = self.workspace.compiler_as_if(folder, program, Some(Arc::clone(&root)));
            outcomes.extend(self.entrances.iter().map(|(package, entrance, kind)| {
                match entrances::enter(&compiler.resolver, package, entrance, program, *kind) {
                    None => Outcome::Failure,
                    Some(file) if leads_to_source(package, &file) => Outcome::Source,
                    Some(_) => Outcome::Build,
                }
            }));
        }
        outcomes
    }
}
