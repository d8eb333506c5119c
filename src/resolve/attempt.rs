//! One resolution from start to end: the settings, the walk, and the answer that is made of it.

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use super::answer::{Answer, Departure, Failure, Resolution, Target};
use super::context::{Context, Look};
use super::conventions::second_try;
use super::failure::Report;
use super::record::Located;
use super::request::{Kind, NodeOptions, Request};
use super::trace::Trace;
use super::walk::Walk;
use crate::error::{Code, Error, Result};
use crate::files::{paths, url};
use crate::project::Projects;
use crate::project::settings::Settings;

pub fn run(projects: &Projects, node: &NodeOptions, request: &Request, trace: &mut Trace, look: Look) -> Answer {
    let folder = importer_folder(request);
    let (settings, fault) = match projects.settings(&folder) {
        Ok(settings) => (settings, None),
        Err(error) => (Arc::default(), Some(error)),
    };
    let context = Context {
        projects,
        disk: &projects.disk,
        node,
        request,
        folder: &folder,
        settings: &settings,
        look,
        is_second_try: false,
    };
    let mut walk = Walk::new(&context, trace);
    let located = fault.map_or_else(|| walk.locate(), Err);
    if located.as_ref().is_err_and(|error| second_try::is_given(&context, error)) {
        let context = Context { is_second_try: true, ..context };
        let mut again = Walk::new(&context, walk.record.trace);
        again.record.trace.note(|| "Node's way finds nothing. Once more, with TypeScript's habits".to_owned());
        if let Ok(Located::File(file)) = again.locate()
            && second_try::accepts(&context, &file.path)
        {
            again.record.depart(Departure::Habit);
            return answer(&context, &settings, again, Ok(Located::File(file)));
        }
    }
    answer(&context, &settings, walk, located)
}

fn answer(context: &Context, settings: &Arc<Settings>, mut walk: Walk, located: Result<Located>) -> Answer {
    match located.and_then(|located| finish(context, settings, &mut walk, located)) {
        Ok(target) => Ok(Resolution {
            target,
            departure: walk.record.departure,
            is_doubtful: walk.findings.is_doubtful,
            package: walk.findings.entered,
        }),
        Err(error) => Err(fail(context, walk, error)),
    }
}

fn finish(context: &Context, settings: &Arc<Settings>, walk: &mut Walk, located: Located) -> Result<Target> {
    let file = match located {
        Located::File(file) => file,
        Located::Other(target) => return Ok(target),
    };
    let is_entry = context.is_entry();
    let path = if if is_entry { context.node.preserve_symlinks_main } else { context.node.preserve_symlinks } {
        // Node then keeps the URL as it was written, escapes and all.
        walk.findings.is_doubtful = true;
        file.path
    } else if file.is_link {
        context.disk.real_path(&file.path)
    } else {
        context.disk.in_real_folder(&file.path)
    };
    if is_entry {
        context.projects.note_entry(&path);
    }
    context.projects.note_file(&path);
    let folder = paths::folder_of(&path);
    if folder.as_os_str() != context.folder.as_os_str() {
        context.projects.note_consumer(folder, settings);
    }
    // Node reads the file's scope for its `type`.
    if [".js", ".jsx", ".ts", ".tsx"].iter().any(|extension| paths::ends_with(&path, extension)) {
        match walk.scope(folder) {
            Err(error) if walk.record.departure == Departure::Setting || paths::is_compiled(&path) => {
                return Err(error);
            }
            Err(_) => walk.findings.is_doubtful = true,
            Ok(_) => {}
        }
    }
    let suffix = if context.request.kind == Kind::Import { file.suffix } else { String::new() };
    Ok(Target::File { path, suffix })
}

fn fail(context: &Context, mut walk: Walk, error: Error) -> Box<Failure> {
    if matches!(error.code, Code::Settings | Code::Tsconfig | Code::Limit) {
        walk.record.depart(Departure::Setting);
    }
    let (notes, advice) = Report { context, record: &walk.record, findings: &walk.findings }.notes(&error).unzip();
    let (departure, missing) = (walk.record.departure, walk.record.missing);
    Box::new(Failure { error, notes: notes.unwrap_or_default(), advice, departure, missing })
}

/// The entry point has no importer, so it stands in for one.
fn importer_folder<'r>(request: &Request<'r>) -> Cow<'r, Path> {
    request.importer.folder().map_or_else(
        || {
            let path = url::to_path(request.specifier).unwrap_or_else(|| request.specifier.into());
            paths::folder_of(&path).to_owned().into()
        },
        Cow::Borrowed,
    )
}
