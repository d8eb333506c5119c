//! TypeScript's habits: `./a.js` may mean `a.ts`, and extensions and `index` may be left out.

use std::path::{Path, PathBuf};

use super::{second_try, source_field, src_workspaces};
use crate::files::paths;
use crate::resolve::context::Context;

const SWAPS: [(&str, &str); 7] = [
    (".js", ".ts"),
    (".js", ".tsx"),
    (".js", ".jsx"),
    (".jsx", ".tsx"),
    (".jsx", ".ts"),
    (".mjs", ".mts"),
    (".cjs", ".cts"),
];
const SOURCE_FIRST: [&str; 4] = [".ts", ".tsx", ".js", ".jsx"];

/// An installed package that ships both is meant to be run from its JavaScript.
const BUILD_FIRST: [&str; 4] = [".js", ".ts", ".tsx", ".jsx"];

/// Who wrote the path, which decides when the habits apply to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Named {
    /// A relative or absolute specifier.
    ByImporter,
    /// A subpath, an entry field or a target.
    ByPackage,
    /// A target of an own package under a custom condition.
    ByCondition,
    /// A target of an installed package's `exports` or `imports`, which means exactly what it says.
    ByInstalledTarget,
    /// A convention that points at source, where habits always apply.
    AsSource,
}

/// The extension of `path` and each that may stand in for it.
pub fn swaps(path: &Path) -> impl Iterator<Item = (&'static str, &'static str)> {
    SWAPS.into_iter().filter(|(old, _)| paths::ends_with(path, old))
}

/// The files that may stand in for `path`.
pub fn swapped(path: &Path) -> impl Iterator<Item = PathBuf> {
    swaps(path).map(|(old, new)| paths::replace_end(path, old, new))
}

pub(in crate::resolve) fn apply(context: &Context, path: &Path, named: Named) -> bool {
    match named {
        Named::AsSource => true,
        Named::ByInstalledTarget => false,
        Named::ByImporter | Named::ByPackage | Named::ByCondition => {
            context.importer_is_compiled()
                || is_in_source_package(context, paths::folder_of(path))
                || (context.is_second_try && second_try::covers(context, path, named == Named::ByCondition))
        }
    }
}

/// Whether a TypeScript file goes before the JavaScript beside it, which is then taken for its old output.
pub(in crate::resolve) fn typescript_wins(context: &Context, path: &Path, named: Named) -> bool {
    let folder = paths::folder_of(path);
    match named {
        Named::AsSource => true,
        Named::ByInstalledTarget => false,
        _ if context.is_entry() => false,
        Named::ByImporter if context.importer_is_compiled() => {
            !paths::in_node_modules(folder) || paths::in_node_modules(context.folder) || context.is_own(folder)
        }
        Named::ByPackage | Named::ByCondition if context.importer_is_compiled() || context.prefers_source() => {
            !context.projects.mode.is_production() && context.is_own(folder) || is_in_source_package(context, folder)
        }
        _ => is_in_source_package(context, folder),
    }
}

/// `tsc` would have written `a.js` beside `a.json`, so in its output the script wins.
pub(in crate::resolve) fn come_first(context: &Context, named: Named) -> bool {
    named == Named::AsSource || (named == Named::ByImporter && context.importer_is_compiled())
}

/// What to try after `stem`, in order.
pub(in crate::resolve) fn extensions(context: &Context, stem: &Path, named: Named) -> &'static [&'static str] {
    if paths::is_script(stem) || !apply(context, stem, named) {
        &[]
    } else if come_first(context, named) || context.is_own(paths::folder_of(stem)) {
        &SOURCE_FIRST
    } else {
        &BUILD_FIRST
    }
}

fn is_in_source_package(context: &Context, folder: &Path) -> bool {
    let real = context.disk.real_folder(folder);
    let package = context.projects.is_own(&real, context.settings).then(|| context.disk.package(&real)).flatten();
    package.is_some_and(|package| {
        source_field::is_source_dependency(context, &package)
            || src_workspaces::lists(context, &package)
            || source_field::is_used(context, &package)
    })
}
