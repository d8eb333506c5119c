//! Enters a package through its `source` field.

use std::path::Path;

use super::aliased_paths;
use super::source_field::{self, Source};
use crate::error::{Code, Result};
use crate::files::{paths, stub_mark, system, url};
use crate::resolve::answer::Departure;
use crate::resolve::context::Context;
use crate::resolve::probe::{self, Probe};
use crate::resolve::record::{Entered, File, Located, Package, Record};
use crate::resolve::request::Kind;

/// Whether plain Node would fail here for want of a build.
fn needs_build(published: &Entered) -> bool {
    match published {
        Ok(Some(Located::File(file))) => stub_mark::is_stub(&file.path),
        Ok(found) => found.is_none(),
        Err(error) => error.code.is_not_found(),
    }
}

/// `published` is what the package gives without this convention. Aliases have been applied on the way to it.
pub fn enter(context: &Context, record: &mut Record, package: &Package, rest: &str, published: Entered) -> Entered {
    let manifest = package.manifest;
    let Some(source) = source_field::of(context, manifest) else { return published };
    let is_preferred = source_field::is_preferred(context, manifest);
    let is_rescue = !is_preferred && needs_build(&published) && source_field::is_unbuilt(manifest);
    if !(is_preferred || is_rescue) {
        return published;
    }
    let found = match source {
        Source::Aliases(aliases) if !matches!(published, Ok(Some(_))) => {
            aliased_paths::find_subpath(context, record, package, &aliases, rest)?
        }
        Source::InPlace | Source::Aliases(_) => return published,
        Source::Path(written) => {
            let path = source_field::inside(context, record, manifest, package.folder, "source", written)?;
            let is_folder = system::is_folder(&path);
            if !is_folder && !rest.is_empty() {
                return published;
            }
            let reason = if is_preferred { "the settings ask for it" } else { "the package is not built" };
            record
                .trace
                .decision(|| format!("\"source\" in {} is \"{written}\", and {reason}", manifest.file.display()));
            let found = match is_folder {
                true => find_below(context, record, &path, rest)?,
                false => probe::find_source(context, record, &path)?,
            };
            let may_pass_over = is_rescue || (rest.is_empty() && !source_field::is_demanded(context, manifest));
            if found.is_none() && !may_pass_over {
                return unless_a_build(context, record, package, &path, published);
            }
            found
        }
    };
    let Some(file) = found else { return published };
    record.depart(Departure::Setting);
    Ok(Some(Located::File(file)))
}

/// The file that the subpath `rest` means under a source folder.
pub fn find_below(context: &Context, record: &mut Record, folder: &Path, rest: &str) -> Result<Option<File>> {
    if rest.is_empty() {
        return Probe::source().index(context, record, folder);
    }
    let (path, suffix) = match context.request.kind {
        Kind::Require => (Some(paths::join(folder, format!(".{rest}"))), String::new()),
        Kind::Import => {
            url::join(folder, &format!(".{rest}")).map_or((None, String::new()), |to| (Some(to.path), to.suffix))
        }
    };
    let Some(path) = path.filter(|path| path.starts_with(folder)) else {
        let (specifier, folder) = (context.request.specifier, folder.display());
        let message = format_args!("Invalid module \"{specifier}\" leads out of {folder}");
        return Err(record.refuse(context.error(Code::InvalidSpecifier, message)));
    };
    Ok(probe::find_source(context, record, &path)?.map(|file| File { suffix, ..file }))
}

/// After a miss under `source`, the package's usual answer stands only if it cannot be an old build.
pub fn unless_a_build(
    context: &Context,
    record: &mut Record,
    package: &Package,
    source: &Path,
    published: Entered,
) -> Entered {
    if let Ok(Some(Located::File(File { path, .. }))) = &published {
        let real = context.disk.in_real_folder(path);
        let is_at_the_top = paths::folder_of(&real) == package.manifest.folder();
        if is_at_the_top || !paths::is_script(path) || paths::is_compiled(path) || real.starts_with(source) {
            return published;
        }
        record.trace.decision(|| format!("{} is not used, since it may be an old build", path.display()));
    }
    Err(record.refuse(context.not_found()))
}
