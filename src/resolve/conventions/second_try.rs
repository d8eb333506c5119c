//! Who gets TypeScript's habits on a second try, once Node's own way has failed. JavaScript that Node can run is so
//! never changed.

use std::path::Path;

use crate::error::Error;
use crate::files::{paths, url};
use crate::resolve::context::Context;
use crate::resolve::request::Kind;

/// The entry point and own code get one. So does an installed tool that was handed a whole path, as a worker pool or
/// a mocking library is: the path is then the user's, and not one of the tool's own imports.
pub fn is_given(context: &Context, error: &Error) -> bool {
    let specifier = context.request.specifier;
    let names_a_place = || Path::new(specifier).is_absolute() || url::scheme(specifier) == Some("file");
    error.code.is_not_found()
        && !context.importer_is_compiled()
        && (context.is_entry() || context.is_own(context.folder) || names_a_place())
}

/// Whether the habits apply to `path`. A target `under_condition` is known to be source without a tsconfig.
pub fn covers(context: &Context, path: &Path, under_condition: bool) -> bool {
    if context.is_entry() {
        return true;
    }
    if !context.is_own(paths::folder_of(path)) {
        return false;
    }
    if context.is_own(context.folder) {
        return under_condition || lies_under_tsconfig(context, path);
    }
    // Tools look for their config files by trying names, and in a JavaScript program that has to go on failing.
    match paths::is_script(path) {
        true => context.projects.has_met_typescript() || lies_under_tsconfig(context, path),
        false => context.projects.has_met_typescript() && context.request.kind == Kind::Require,
    }
}

/// An import with no extension from one JavaScript module to another is left to fail, as it will without the loader.
pub fn accepts(context: &Context, found: &Path) -> bool {
    let is_between_modules = context.request.kind == Kind::Import
        && context.importer_file().is_some_and(paths::is_script)
        && !paths::is_compiled(found);
    !is_between_modules || paths::is_script(Path::new(context.request.specifier))
}

/// A tsconfig that cannot be read counts, and is reported when the file is compiled.
pub fn lies_under_tsconfig(context: &Context, path: &Path) -> bool {
    !matches!(context.projects.tsconfig_for(path, context.settings), Ok(None))
}
