//! Every specifier by which a package can be entered, and what the resolver makes of one.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::Workspace;
use crate::commands::source_conditions::{is_for_types, leads_to_source, leaves_of};
use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::resolve::{Importer, Kind, Request, Resolver, subpaths};

/// `.`, subpaths such as `./a` and imports such as `#a`. A pattern gives one for each file that any target of it fits.
pub fn of(workspace: &Workspace, package: &Manifest) -> BTreeSet<String> {
    let mut found = BTreeSet::from([".".to_owned()]);
    let files = std::cell::LazyCell::new(|| {
        workspace
            .files_of(package)
            .filter(|file| {
                !paths::is_declaration(file)
                    && !paths::ends_with(file, ".map")
                    && !paths::ends_with(file, ".tsbuildinfo")
            })
            .map(|file| format!("./{}", paths::relative(package.folder(), &file)))
            .collect::<Vec<_>>()
    });
    for (_, leaf) in leaves_of(package).filter(|(_, leaf)| !leaf.conditions().any(is_for_types)) {
        let key = leaf.subpath();
        if !key.contains('*') {
            found.insert(key.to_owned());
            continue;
        }
        // The target may say `.js` for a file that is `.ts`.
        let patterns = [leaf.target.to_owned(), leaf.target.replace(".js", ".ts"), leaf.target.replace(".js", ".tsx")];
        let capture = |file| patterns.iter().find_map(|pattern| subpaths::capture(pattern, file));
        found.extend(files.iter().filter_map(|file| capture(file)).map(|capture| key.replace('*', capture)));
    }
    found
}

/// The file that `entrance` leads to from `importer`. Only the package's own files can use its `imports`.
pub fn enter(resolver: &Resolver, package: &Manifest, entrance: &str, importer: &Path, kind: Kind) -> Option<PathBuf> {
    let within = package.folder().join(importer.file_name()?);
    let request = match entrance.starts_with('#') {
        true => Request::new(entrance, Importer::File(&within), kind),
        false => Request { package: Some(package.folder()), ..Request::new(entrance, Importer::File(importer), kind) },
    };
    resolver.attempt(&request)?.path().map(Path::to_owned)
}

/// Whether a program in `folder` gets the package's source by any of its exports.
pub fn runs_from_source(workspace: &Workspace, package: &Manifest, folder: &Path) -> bool {
    let importer = folder.join("index.ts");
    let compiler = workspace.compiler_as_if(folder, &importer, None);
    of(workspace, package).iter().filter(|entrance| !entrance.starts_with('#')).any(|entrance| {
        let mut files = [Kind::Import, Kind::Require]
            .into_iter()
            .filter_map(|kind| enter(&compiler.resolver, package, entrance, &importer, kind));
        files.any(|file| leads_to_source(package, &file))
    })
}
