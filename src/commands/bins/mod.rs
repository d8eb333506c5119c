//! Executables that run from source in the workspace and from the build once published.

mod choice;
pub mod declared;
mod launcher;
mod link;

use std::path::Path;
use std::sync::Arc;

use super::Context;
use super::arguments::RunOptions;
use super::node_line::NodeLine;
use super::process::{self, Launch, Outcome};
use super::workspace::{Workspace, readable};
use crate::compile::read_source;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::{self, paths};
use crate::resolve::Resolver;
pub use link::link;

/// The bin `name` of this package, of a dependency, of any workspace package, or else as installed.
pub fn run(
    context: &Context,
    options: &RunOptions,
    from_package: Option<&str>,
    name: &str,
    arguments: &[String],
) -> Result<Outcome> {
    let compiler = context.compiler();
    let workspace = Workspace::open(context, &compiler)?;
    let current = workspace.disk.package(&context.folder);
    let dependencies = current.iter().flat_map(|package| package.dependencies()).filter_map(|dependency| {
        workspace.disk.manifest(&workspace.disk.real_folder(&files::find_installed(&context.folder, dependency)?))
    });
    for group in [current.iter().cloned().collect(), dependencies.collect(), workspace.packages.clone()] {
        let mut owners: Vec<Arc<Manifest>> = group;
        owners.retain(|owner| {
            declared::find(owner, name).is_some() && from_package.is_none_or(|wanted| owner.name() == Some(wanted))
        });
        owners.sort_by(|one, other| one.file.cmp(&other.file));
        owners.dedup_by(|one, other| one.file == other.file);
        match &owners[..] {
            [] => {}
            [owner] => return start(context, options, workspace.resolver, owner, name, arguments),
            several => {
                let names = several.iter().filter_map(|owner| owner.name()).collect::<Vec<_>>().join(" and ");
                return Err(Error::command(format!("{names} each have a bin \"{name}\". Choose one with --package.")));
            }
        }
    }
    let installed = process::join_folders(process::bin_folders(&context.folder));
    let is_installed = declared::is_valid_name(name) && which::which_in(name, Some(installed), &context.folder).is_ok();
    if is_installed && from_package.is_none() {
        return process::run_program(context, options, name, arguments);
    }
    workspace.packages.iter().try_for_each(|package| readable(package))?;
    let known: Vec<&str> =
        workspace.packages.iter().flat_map(|package| declared::all(package)).map(|bin| bin.name).collect();
    let known = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
    let owner = from_package.map_or("No package has a".to_owned(), |package| format!("{package} has no"));
    Err(Error::command(format!("{owner} bin \"{name}\". The workspace's bins: {known}.")))
}

pub fn launch(context: &Context, package_folder: &Path, name: &str) -> Result<Outcome> {
    let resolver = context.compiler().resolver;
    let disk = &resolver.projects.disk;
    let package = disk.manifest(&disk.real_folder(package_folder)).ok_or_else(|| {
        Error::command(format!(
            "The package of \"{name}\" is gone from {}. Run \"devloader link\".",
            package_folder.display()
        ))
    })?;
    start(context, &RunOptions::default(), &resolver, &package, name, &context.invocation.arguments)
}

fn start(
    context: &Context,
    options: &RunOptions,
    resolver: &Resolver,
    package: &Manifest,
    name: &str,
    arguments: &[String],
) -> Result<Outcome> {
    readable(package)?;
    let bin = declared::find(package, name).ok_or_else(|| {
        Error::command(format!("{} has no bin \"{name}\" any more. Run \"devloader link\".", package.file.display()))
    })?;
    let file = choice::choose(resolver, package, &bin)?;
    let launch = match node_flags(&file) {
        Some(flags) => {
            let words = [&flags[..], &[file.to_string_lossy().into_owned()], arguments].concat();
            Launch::of_node(context, options, &NodeLine::parse(&words))?
        }
        None => Launch::of_program(context, options, file, arguments)?,
    };
    launch.hand_over(context)
}

/// The flags on the file's `#!` line, or nothing if the file is not for Node.
fn node_flags(file: &Path) -> Option<Vec<String>> {
    let source = read_source(file).unwrap_or_default();
    let line = source.lines().next().and_then(|line| line.strip_prefix("#!")).unwrap_or_default();
    let mut words = line.split_whitespace().skip_while(|word| !Path::new(word).ends_with("node"));
    (words.next().is_some() || paths::is_script(file)).then(|| words.map(str::to_owned).collect())
}
