//! Source by tsconfig: a target in a package's `outDir` stands for the file under its `rootDir`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{source_field, tsconfig_paths};
use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::{paths, stub_mark, system};
use crate::project::tsconfig::outputs::{self, Outputs};
use crate::resolve::answer::Departure;
use crate::resolve::context::Context;
use crate::resolve::record::{File, Located, Package, Record};
use crate::resolve::subpaths;

/// The first path in an own package that its manifest or a subpath led to. It need not exist.
#[derive(Clone)]
pub struct Wanted {
    pub package: Arc<Manifest>,
    pub path: PathBuf,
}

/// `located` is what all other ways gave. A target under a custom condition was `chosen` by the user, so it may be a
/// build that has no source.
pub fn apply(
    context: &Context,
    record: &mut Record,
    wanted: &Wanted,
    is_chosen: bool,
    located: Result<Located>,
) -> Result<Located> {
    let is_preferred = context.prefers_source();
    let (target, suffix) = match &located {
        _ if context.projects.mode.is_production() => return located,
        Ok(Located::File(file)) if paths::is_compiled(&file.path) => return located,
        Ok(Located::File(file)) if is_preferred || stub_mark::is_stub(&file.path) => (&file.path, &*file.suffix),
        Err(error) if error.code.is_not_found() => (&wanted.path, ""),
        _ => return located,
    };
    let target = context.disk.in_real_folder(target);
    let outputs = Outputs::of(context.projects.tsconfigs(), &wanted.package);
    if !outputs.covers(&target) || !(is_preferred || is_unbuilt(&outputs, &wanted.package)) {
        return located;
    }
    let reason = if is_preferred { "\"preferSource\" is set" } else { "the package is not built" };
    let mut tried = Vec::new();
    let mapped = outputs.source_by(&target, |path| {
        tried.push(path.to_owned());
        system::is_file(path)
    });
    let writer = outputs.writer_of(&target).map(|config| &config.file);
    if let Some(config) = mapped.as_ref().map(|mapped| &mapped.tsconfig).or(writer) {
        record.trace.read(config);
        record
            .trace
            .decision(|| format!("{} lies in \"outDir\" of {}, and {reason}", target.display(), config.display()));
    }
    tried
        .iter()
        .filter(|path| mapped.as_ref().is_none_or(|mapped| mapped.source != **path))
        .for_each(|path| record.trace.tried(path, false));
    if let Some(file) = mapped.and_then(|mapped| record.try_file(&mapped.source)) {
        record.depart(Departure::Setting);
        return Ok(Located::File(File { suffix: suffix.to_owned(), ..file }));
    }
    if is_preferred && !is_chosen && located.is_ok() && writer.is_some() && paths::is_script(&target) {
        record.trace.decision(|| format!("{} is not used, since it may be an old build", target.display()));
        return Err(record.refuse(context.not_found()));
    }
    located
}

/// Whether `preferSource` would find a file for it.
pub fn has_source(context: &Context, wanted: &Wanted) -> bool {
    Outputs::of(context.projects.tsconfigs(), &wanted.package).source_of(&wanted.path).is_some()
}

/// Only what `tsc` writes counts, since a package may also export scripts that are written by hand.
fn is_unbuilt(outputs: &Outputs, package: &Manifest) -> bool {
    let leaves = package.get("exports").map(subpaths::leaves).unwrap_or_default();
    let exported = leaves.iter().filter(|leaf| leaf.is_for_node()).map(|leaf| leaf.target);
    let entries: Vec<PathBuf> = exported
        .filter(|target| !target.contains('*') && paths::is_script(Path::new(target)))
        .chain(package.text("main").filter(|_| leaves.is_empty()))
        .map(|target| paths::join(package.folder(), target))
        .filter(|entry| outputs.covers(entry))
        .collect();
    if !entries.is_empty() {
        return !entries.iter().any(|entry| source_field::is_built_entry(entry));
    }
    let files =
        |folder| walkdir::WalkDir::new(folder).into_iter().filter_entry(|entry| entry.file_name() != "node_modules");
    let is_output = |file: &Path| paths::is_script(file) && !paths::is_compiled(file) && !stub_mark::is_stub(file);
    !outputs.folders().flat_map(files).flatten().any(|entry| is_output(entry.path()) && outputs.covers(entry.path()))
}

/// A package's own `imports` and `exports` may name its output. `tsc` reads the source behind it, built or not.
pub fn within_package(
    context: &Context,
    record: &mut Record,
    package: &Package,
    target: &Path,
) -> Result<Option<File>> {
    if !package.is_own
        || !context.importer_is_compiled()
        || context.disk.scope(context.folder).is_none_or(|scope| scope.file != package.manifest.file)
    {
        return Ok(None);
    }
    let Some(config) = tsconfig_paths::importer_tsconfig(context)? else { return Ok(None) };
    let Some(inner) = outputs::inside_output(&config, target) else { return Ok(None) };
    let source = outputs::source_in(&config, inner, &mut |path| record.try_file(path).is_some());
    Ok(source.and_then(|source| record.try_file(&source)).inspect(|_| {
        record
            .trace
            .decision(|| format!("That lies in \"outDir\" of {}, so its source is taken", config.file.display()));
        record.depart(Departure::Setting);
    }))
}
