//! `stub`: files at unbuilt targets that load the loader and then the source.

mod plan;
mod text;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::console::count;
use super::workspace::{Workspace, readable};
use super::writing::{self, Access};
use super::{Context, FAILURE, SUCCESS, Status};
use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::{paths, stub_mark};
use crate::loader::tools::ToolResolver;
pub use plan::Planner;

/// Polling needs no watcher per folder, and sees a source that a new manifest or a new import brings in.
const POLL_EVERY: Duration = Duration::from_millis(200);

/// In a large workspace the pause grows, to this many times what a round takes.
const REST_PER_WORK: u32 = 5;

#[derive(Default)]
struct Round {
    stubs: usize,
    changes: usize,
    warnings: BTreeSet<String>,
    errors: BTreeSet<String>,
}

pub fn write(workspace: &Workspace) -> Result<Status> {
    let round = update(workspace)?;
    round.report_news(workspace.context, &Round::default());
    if round.changes == 0 && round.errors.is_empty() {
        workspace.console.say(match round.stubs {
            0 => "Nothing to stub: no package has an unbuilt target whose source the settings find.".to_owned(),
            stubs => format!("Up to date: {}.", count(stubs, "stub")),
        });
    }
    Ok(if round.errors.is_empty() { SUCCESS } else { FAILURE })
}

pub fn watch(context: &Context) -> Result<Status> {
    let mut view = ToolResolver::new(context.dev_host(), &context.folder);
    let mut last = update(&Workspace::open(context, view.current())?)?;
    last.report_news(context, &Round::default());
    context.console.say(format_args!("Watching {}. Stop with Ctrl+C.", count(last.stubs, "stub")));
    let mut pause = POLL_EVERY;
    loop {
        std::thread::sleep(pause);
        let started = Instant::now();
        // A manifest that is being edited is broken for a moment, which must not end the watch.
        let round = Workspace::open(context, view.current()).and_then(|workspace| update(&workspace));
        let round = round.unwrap_or_else(|error| Round { errors: [error.message].into(), ..Round::default() });
        round.report_news(context, &last);
        (last, pause) = (round, POLL_EVERY.max(started.elapsed() * REST_PER_WORK));
    }
}

pub fn clean(workspace: &Workspace) -> Result<Status> {
    let mut removed = 0;
    for package in &workspace.packages {
        for file in existing(workspace, package) {
            remove(workspace, package, &file)?;
            removed += 1;
        }
    }
    if removed == 0 {
        workspace.console.say("There are no stubs.");
    }
    Ok(SUCCESS)
}

/// Found by their mark, since the manifest that named them may have changed.
pub fn existing(workspace: &Workspace, package: &Manifest) -> BTreeSet<PathBuf> {
    let scripts = workspace.files_of(package).filter(|file| paths::is_script(file) && !paths::is_compiled(file));
    scripts.filter(|file| stub_mark::is_stub(file)).collect()
}

/// Whether the stub does in Node what `text` would. One of format version 1 does, though it lacks the guard.
pub fn is_current(file: &Path, text: &str) -> bool {
    let runs = |line: &&str| !line.starts_with(text::GUARD);
    fs::read_to_string(file).is_ok_and(|found| found.lines().filter(runs).eq(text.lines().filter(runs)))
}

/// Git may have checked a stub out with other line ends.
fn has_text(file: &Path, text: &str) -> bool {
    fs::read_to_string(file).is_ok_and(|found| found.lines().eq(text.lines()))
}

impl Round {
    fn report_news(&self, context: &Context, last: &Self) {
        self.warnings.difference(&last.warnings).for_each(|warning| context.console.warn(warning));
        self.errors.difference(&last.errors).for_each(|error| context.console.error(error));
    }
}

fn update(workspace: &Workspace) -> Result<Round> {
    let (mut round, mut planner) = (Round::default(), Planner::new(workspace)?);
    workspace.packages.iter().try_for_each(|package| readable(package))?;
    for package in &workspace.packages {
        let plan = planner.plan(package);
        for file in existing(workspace, package).iter().filter(|file| !plan.stubs.contains_key(*file)) {
            round.errors.extend(remove(workspace, package, file).err().map(|error| error.message));
            round.changes += 1;
        }
        for (file, stub) in &plan.stubs {
            round.stubs += 1;
            let written = match &stub.text {
                Ok(text) if has_text(file, text) => continue,
                Ok(text) if stub_mark::is_stub(file) => writing::replace(file, text.as_bytes(), Access::Plain),
                Ok(text) => writing::create(file, text.as_bytes()),
                Err(error) => Err(error.clone()),
            };
            match written {
                Ok(()) => {
                    workspace.console.say(format_args!("Stubbed {} -> {}", file.display(), stub.source.display()))
                }
                Err(error) => drop(round.errors.insert(error.message)),
            }
            round.changes += 1;
        }
        round.warnings.extend(plan.warnings);
    }
    Ok(round)
}

fn remove(workspace: &Workspace, package: &Manifest, file: &Path) -> Result<()> {
    writing::remove(file)?;
    workspace.console.say(format_args!("Removed {}", file.display()));
    // Only a folder that held nothing but stubs can be removed this way.
    let _ = file.ancestors().skip(1).take_while(|up| *up != package.folder()).try_for_each(fs::remove_dir);
    Ok(())
}
