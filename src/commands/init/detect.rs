//! The settings that a workspace's manifests call for.

use std::collections::BTreeMap;

use crate::commands::source_conditions;
use crate::commands::workspace::Workspace;
use crate::files::manifest::Manifest;
use crate::files::{paths, system};
use crate::project::settings::Settings;
use crate::resolve::conventions::habits;
use crate::resolve::conventions::source_field::Source;

pub struct Wanted {
    pub conditions: Vec<String>,
    pub main_fields: Vec<String>,
    /// Only where none is set yet.
    pub extensions: BTreeMap<&'static str, Vec<String>>,
}

impl From<&Settings> for Wanted {
    fn from(settings: &Settings) -> Self {
        let (conditions, main_fields) = (settings.conditions().to_vec(), settings.main_fields().to_vec());
        Self { conditions, main_fields, extensions: BTreeMap::new() }
    }
}

/// What is `present`, and what has to be added to it.
pub fn settings(workspace: &Workspace, present: &Settings) -> Wanted {
    let mut wanted = Wanted::from(present);
    for package in &workspace.packages {
        for condition in source_conditions::of(package) {
            if !wanted.conditions.iter().any(|known| known == condition) {
                wanted.conditions.push(condition.to_owned());
            }
        }
        if Source::of(package).is_some() && !wanted.main_fields.iter().any(|field| field == "source") {
            if wanted.main_fields.is_empty() {
                wanted.main_fields.push("main".to_owned());
            }
            wanted.main_fields.insert(0, "source".to_owned());
        }
        for (old, new) in swapped_targets(package).filter(|_| present.extensions.is_none()) {
            let others = wanted.extensions.entry(old).or_default();
            if !others.iter().any(|known| known == new) {
                others.push(new.to_owned());
            }
        }
    }
    // The source comes first, since a build in place leaves JavaScript beside it that goes stale.
    for (old, others) in &mut wanted.extensions {
        others.push((*old).to_owned());
    }
    wanted
}

/// The extensions of targets such as `./src/index.js` that have TypeScript beside them.
fn swapped_targets(package: &Manifest) -> impl Iterator<Item = (&'static str, &'static str)> {
    let targets = source_conditions::leaves_of(package).map(|(_, leaf)| leaf.target).chain(package.text("main"));
    targets.filter_map(|target| {
        let path = paths::join(package.folder(), target);
        habits::swaps(&path).find(|(old, new)| system::is_file(&paths::replace_end(&path, old, new)))
    })
}
