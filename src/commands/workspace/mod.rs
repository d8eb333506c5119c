//! The packages that a command looks after.

pub mod entrances;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use ignore::gitignore::Gitignore;

use super::Context;
use super::console::Console;
use crate::compile::Compiler;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::{self, Disk, paths};
use crate::loader::flags::Flags;
use crate::project::settings::Settings;
use crate::project::{Projects, workspaces};
use crate::resolve::Resolver;

pub struct Workspace<'a> {
    pub context: &'a Context,
    pub console: &'a Console,
    pub compiler: &'a Compiler,
    pub resolver: &'a Resolver,
    pub projects: &'a Projects,
    pub disk: &'a Disk,
    pub root: PathBuf,
    /// By real folder, the root package first.
    pub packages: Vec<Arc<Manifest>>,
}

impl<'a> Workspace<'a> {
    pub fn open(context: &'a Context, compiler: &'a Compiler) -> Result<Self> {
        let (resolver, projects) = (&compiler.resolver, &*compiler.resolver.projects);
        let (disk, folder) = (&projects.disk, paths::outside_node_modules(&context.folder));
        let root = projects.root(folder);
        let mut folders: Vec<PathBuf> =
            workspaces::members(disk, &root)?.iter().map(|member| member.folder().to_owned()).collect();
        folders.extend(disk.package(folder).map(|package| package.folder().to_owned()));
        folders.extend(linked_folders(&root.join("node_modules")));
        if let Ok(settings) = projects.search(folder) {
            folders.extend(workspaces::src_packages(disk, &settings, |_| false)?.values().cloned());
        }
        let own = folders.iter().map(|folder| disk.real_folder(folder));
        let own = own.filter(|folder| folder.starts_with(&root) && !paths::in_node_modules(folder));
        let packages: BTreeMap<_, _> =
            own.filter_map(|folder| Some((folder.clone(), disk.manifest(&folder)?))).collect();
        if packages.is_empty() {
            let folder = context.folder.display();
            return Err(Error::command(format!(
                "There is no package.json at or above {folder}. Run this in a project."
            )));
        }
        let packages = packages.into_values().collect();
        Ok(Self { context, console: &context.console, compiler, resolver, projects, disk, root, packages })
    }

    /// The settings of the working folder, or else those of the first package that has any.
    pub fn settings(&self) -> Result<Arc<Settings>> {
        for package in &self.packages {
            let settings = self.projects.settings(package.folder())?;
            if !settings.is_empty() {
                return Ok(settings);
            }
        }
        self.projects.settings(&self.root)
    }

    /// The compiler and resolver of a program that starts in `folder` at `entry`, with `root` for the root's manifest.
    pub fn compiler_as_if(&self, folder: &Path, entry: &Path, root: Option<Arc<Manifest>>) -> Compiler {
        let host = self.context.dev_host();
        let mut projects = Projects::new(Some(folder), host.mode.clone());
        projects.disk.assumed = root;
        projects.note_entry(entry);
        host.compiler(Arc::new(projects), &Flags::parse(&host))
    }

    /// Whether a `.gitignore` covers `file`, which need not exist. Such a file is made by some tool.
    pub fn is_ignored(&self, file: &Path) -> bool {
        let folders = file.ancestors().skip(1).take_while(|up| up.starts_with(&self.root));
        let rules = folders.map(|up| up.join(".gitignore")).filter(|rules| rules.is_file());
        let mut verdicts =
            rules.map(|rules| Gitignore::new(rules).0.matched_path_or_any_parents(file, false).map(drop));
        verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    }

    pub fn named(&self, name: &str) -> Option<&Arc<Manifest>> {
        self.packages.iter().find(|package| package.name() == Some(name))
    }

    /// The regular files of `package`, less those of the packages within it.
    pub fn files_of(&self, package: &Manifest) -> impl Iterator<Item = PathBuf> {
        let is_foreign = |folder: &Path| {
            ["node_modules", ".git", ".hg", ".yarn"].iter().any(|name| folder.ends_with(name))
                || self.packages.binary_search_by(|other| other.folder().cmp(folder)).is_ok()
        };
        let is_searched = move |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_type().is_dir() || !is_foreign(entry.path())
        };
        let entries = walkdir::WalkDir::new(package.folder()).into_iter().filter_entry(is_searched).flatten();
        entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path)
    }

    /// How a file that we write into `folder` reaches an entry of this package, in a way that survives a move.
    pub fn own_entry(&self, folder: &Path, subpath: &str, file: &str) -> String {
        match files::find_installed(folder, "@x/devloader") {
            Some(_) => format!("@x/devloader{subpath}"),
            None => paths::specifier(folder, &paths::join(&self.context.invocation.host.package_folder, file)),
        }
    }
}

/// Packages that are linked with `file:` or `link:` belong to no workspace glob.
fn linked_folders(node_modules: &Path) -> impl Iterator<Item = PathBuf> {
    let walk = walkdir::WalkDir::new(node_modules).min_depth(1).max_depth(2).into_iter();
    let is_package_or_scope = |entry: &walkdir::DirEntry| {
        entry.path_is_symlink() || (entry.depth() == 1 && entry.file_name().as_encoded_bytes().starts_with(b"@"))
    };
    let links = walk.filter_entry(is_package_or_scope).flatten().filter(walkdir::DirEntry::path_is_symlink);
    links.map(walkdir::DirEntry::into_path)
}

/// Each script's name and text.
pub fn scripts_of(package: &Manifest) -> impl Iterator<Item = (&str, &str)> {
    let scripts = package.get("scripts").and_then(|scripts| scripts.as_object()).into_iter().flatten();
    scripts.filter_map(|(name, script)| Some((name.as_str(), script.as_str()?)))
}

/// Stops a command that would otherwise take an unreadable manifest for an empty one.
pub fn readable(package: &Manifest) -> Result<()> {
    match &package.fault {
        Some(fault) => Err(Error::command(format!("Cannot use {}: {}.", package.file.display(), fault.reason))),
        None => Ok(()),
    }
}
