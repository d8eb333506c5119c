//! `sourceDependencies`: which packages count as own code although they lie in `node_modules`.
//!
//! The answer comes from the manifests alone, never from what was imported before, so every process agrees on it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::derived::Consumers;
use super::settings::{self, Settings};
use super::workspaces;
use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::{self, Disk, glob, paths};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Flaw {
    NotDeclared,
    NotInstalled(String),
    NotPrivate(String),
}

/// An entry of some `sourceDependencies` list that has no effect.
#[derive(Debug)]
pub struct Ineffective {
    pub file: PathBuf,
    pub entry: String,
    pub flaw: Flaw,
}

#[derive(Debug, Default)]
pub struct Closure {
    consumers: Consumers,
    pub ineffective: Vec<Ineffective>,
}

impl Closure {
    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.consumers.keys()
    }
}

/// The package of the project that brings in the source dependency at `folder`, if that is one.
pub(super) fn consumer_of(disk: &Disk, folder: &Path, settings: &Settings) -> Option<PathBuf> {
    settings.source_dependencies.as_ref()?;
    let package = disk.package(folder).filter(|package| package.is_private())?;
    // A linked package is own code anyway, so it is no reason to walk the workspace again.
    let is_enough = |known: &Consumers| !paths::in_node_modules(folder) || known.contains_key(package.folder());
    let consumers = settings.source_packages.get(disk, is_enough, || Ok(closure(disk, settings)?.consumers));
    consumers.ok()?.get(package.folder()).cloned()
}

pub fn closure(disk: &Disk, settings: &Settings) -> Result<Closure> {
    let mut closure = Closure::default();
    let Some(setting) = &settings.source_dependencies else { return Ok(closure) };
    // The list holds for the whole project, so any of its packages may be the one that declares a dependency.
    let holders = [Some(paths::folder_of(&setting.file)), settings.nearest.as_deref()];
    let mut declarers: Vec<_> =
        holders.into_iter().rev().flatten().filter_map(|folder| disk.manifest(folder)).collect();
    declarers.extend(workspaces::members(disk, &settings.root)?);
    let mut pending = vec![(Arc::clone(setting), declarers, None::<PathBuf>)];
    while let Some((list, declarers, consumer)) = pending.pop() {
        for entry in &list.value {
            let (found, flaws) = look_up(disk, entry, &declarers);
            closure.ineffective.extend(flaws.into_iter().map(|flaw| Ineffective {
                file: list.file.clone(),
                entry: entry.clone(),
                flaw,
            }));
            for (declarer, package) in found {
                if closure.consumers.contains_key(package.folder()) {
                    continue;
                }
                let consumer = consumer.as_deref().unwrap_or(declarer.folder()).to_owned();
                closure.consumers.insert(package.folder().to_owned(), consumer.clone());
                if let Ok(Some(own_list)) = settings::source_dependencies_of(&package) {
                    pending.push((own_list, vec![package], Some(consumer)));
                }
            }
        }
    }
    Ok(closure)
}

/// The packages that one entry names, each with the package that declares it, and what is wrong with the others.
fn look_up<'a>(
    disk: &Disk,
    entry: &str,
    declarers: &'a [Arc<Manifest>],
) -> (Vec<(&'a Manifest, Arc<Manifest>)>, Vec<Flaw>) {
    let (mut found, mut flaws) = (Vec::new(), Vec::new());
    for declarer in declarers {
        for name in declarer.dependencies().filter(|name| glob::is_match(entry, name)) {
            let folder = files::find_installed(declarer.folder(), name);
            let flaw = match folder.and_then(|folder| disk.manifest(&disk.real_folder(&folder))) {
                Some(package) if package.is_private() => {
                    found.push((&**declarer, package));
                    continue;
                }
                Some(_) => Flaw::NotPrivate(name.to_owned()),
                None => Flaw::NotInstalled(name.to_owned()),
            };
            if !flaws.contains(&flaw) {
                flaws.push(flaw);
            }
        }
    }
    if found.is_empty() && flaws.is_empty() {
        flaws.push(Flaw::NotDeclared);
    }
    (found, flaws)
}
