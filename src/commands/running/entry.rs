//! The file that a command line names.

use std::path::{Path, PathBuf};

use crate::commands::Context;
use crate::commands::node_line::{NodeLine, OTHER_JOBS, PRELOADS};
use crate::commands::process::find_entry_point;
use crate::error::Error;
use crate::files::paths;
use crate::resolve::trace::Step;
use crate::resolve::{Departure, Importer, Kind, Request};

/// How alike two names have to be for one to be taken as a slip of the other.
const LIKENESS: f64 = 0.7;

pub struct Missing {
    pub error: Error,
    pub tried: Vec<PathBuf>,
}

pub fn find(context: &Context, word: &str) -> Option<PathBuf> {
    find_entry_point(&context.compiler().resolver, &paths::join(&context.folder, word))
}

pub fn exists(context: &Context, word: &str) -> bool {
    find(context, word).is_some()
}

/// Makes the entry one that Node can start with, or gives one line where Node would print a stack. In any doubt Node
/// has its turn.
pub fn prepare(context: &Context, line: &mut NodeLine) -> Option<Missing> {
    let word = line.operands.first()?;
    let path = paths::join(&context.folder, word);
    // It may be the value of a flag that is newer than we are, or a name that a preload knows how to find.
    let is_doubtful = line.has(PRELOADS) || line.flags.last().is_some_and(|flag| flag.value.is_none());
    if path.is_file() || line.has(OTHER_JOBS) {
        return None;
    }
    let request = Request::new(path.to_str()?, Importer::Entry, Kind::Require);
    let (answer, trace) = context.compiler().resolver.resolve_with_trace(&request);
    match answer {
        Err(failure) if failure.error.code.is_not_found() && (!is_doubtful || paths::is_script(&path)) => {}
        // Node fails on a `main` that is not built before it asks any hook.
        Ok(found) if found.departure != Departure::None && path.join("package.json").is_file() => {
            line.operands[0] = found.path()?.to_str()?.to_owned();
            return None;
        }
        _ => return None,
    }
    let advice = match nearest(&path) {
        _ if path.is_dir() => " That folder has no index file, and no \"main\" that exists.".to_owned(),
        Some(near) => format!(" Did you mean '{}'?", Path::new(word).with_file_name(near).display()),
        None => String::new(),
    };
    let tried = trace.steps().iter().filter_map(|step| if let Step::Missing(path) = step { Some(path) } else { None });
    Some(Missing {
        error: Error::command(format!("Cannot find module '{word}' from {}.{advice}", context.folder.display())),
        tried: tried.chain([&path]).cloned().collect(),
    })
}

fn nearest(path: &Path) -> Option<String> {
    let wanted = path.file_name()?.to_str()?;
    let names = path.parent()?.read_dir().ok()?.flatten().filter_map(|entry| entry.file_name().into_string().ok());
    let scripts = names.filter(|name| name != wanted && paths::is_script(Path::new(name)));
    let rated = scripts.map(|name| (strsim::normalized_damerau_levenshtein(wanted, &name), name));
    rated
        .filter(|(likeness, _)| *likeness >= LIKENESS)
        .max_by(|one, other| one.0.total_cmp(&other.0))
        .map(|(_, name)| name)
}
