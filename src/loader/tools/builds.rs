//! A package's build beside its source: whether there is one, and whether it is the older of the two.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{specifiers, stubs};
use crate::compile::read_source;
use crate::files::manifest::Manifest;
use crate::files::{paths, system};
use crate::resolve::{Importer, Kind, Request, Resolver};

/// A checkout or an unpacked archive writes a build and its source within moments, in either order.
const SAME_MOMENT: Duration = Duration::from_secs(1);

/// A bundle imports one package from many files, and a rebuild in watch mode comes later than this.
const LOOK_AGAIN_AFTER: Duration = Duration::from_millis(250);

/// The folder directly under the package's that holds `file`, such as `dist`.
pub fn top_folder(package: &Manifest, file: &Path) -> Option<PathBuf> {
    let mut way = file.strip_prefix(package.folder()).ok()?.components();
    way.next().filter(|_| way.next().is_some()).map(|name| package.folder().join(name))
}

/// Whether `built` can be made from `source`. Two scripts in one folder are alternatives, as `dev.js` and `prod.js` are.
pub fn is_build_of(package: &Manifest, built: &Path, source: &Path) -> bool {
    let is_apart = paths::is_compiled(source) || top_folder(package, built) != top_folder(package, source);
    is_apart && built.starts_with(package.folder()) && paths::is_script(built) && !paths::is_compiled(built)
}

pub fn holds_a_build(folder: &Path) -> bool {
    scripts_in(folder).any(|file| !stubs::is_stub(&file))
}

fn scripts_in(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let entries = walkdir::WalkDir::new(folder).into_iter().filter_entry(|entry| entry.file_name() != "node_modules");
    entries
        .flatten()
        .map(walkdir::DirEntry::into_path)
        .filter(|file| paths::is_script(file) && !paths::is_compiled(file))
}

fn modified(file: &Path) -> Option<SystemTime> {
    file.metadata().and_then(|found| found.modified()).ok()
}

#[derive(Default)]
pub struct Ages {
    by_entry: FxHashMap<PathBuf, Sources>,
    reported: FxHashSet<PathBuf>,
}

struct Sources {
    files: Vec<PathBuf>,
    compared: Instant,
}

impl Ages {
    /// A source file that has changed since the build, once for each package. `entry` is the source of `built`, and `watched` gets the files that were compared.
    pub fn newer_source(
        &mut self,
        (resolver, request): (&Resolver, &Request),
        package: &Manifest,
        (built, entry): (&Path, &Path),
        watched: &mut Vec<PathBuf>,
    ) -> Option<PathBuf> {
        let is_recent = self.by_entry.get(entry).is_some_and(|known| known.compared.elapsed() < LOOK_AGAIN_AFTER);
        if is_recent || self.reported.contains(package.folder()) {
            return None;
        }
        let known = self.by_entry.remove(entry).map(|known| known.files);
        let files = known.unwrap_or_else(|| imported_from(resolver, request, package, entry));
        let newer = changed_since_build(package, built, entry, &files).map(Path::to_owned);
        watched.extend(files.iter().cloned().chain([built.to_owned()]));
        self.by_entry.insert(entry.to_owned(), Sources { files, compared: Instant::now() });
        self.reported.extend(newer.as_ref().map(|_| package.folder().to_owned()));
        newer
    }
}

/// An incremental build rewrites only what changed, so the build is as new as the newest file in its folder.
fn changed_since_build<'f>(package: &Manifest, built: &Path, entry: &Path, sources: &'f [PathBuf]) -> Option<&'f Path> {
    let (changed, newest) = sources.iter().filter_map(|file| Some((modified(file)?, file))).max()?;
    let is_fresh = |file: &Path| modified(file).is_some_and(|written| written + SAME_MOMENT >= changed);
    let has_fresh_output = || match top_folder(package, built) {
        Some(folder) if !entry.starts_with(&folder) => scripts_in(&folder).any(|file| is_fresh(&file)),
        // The output lies beside the source, file by file.
        _ => ["js", "mjs", "cjs"]
            .iter()
            .map(|end| newest.with_extension(end))
            .any(|file| file != *newest && is_fresh(&file)),
    };
    (!is_fresh(built) && !has_fresh_output()).then_some(newest)
}

/// `entry` and what it imports within its package. An edit to a test or a README leaves a build as good as it was.
fn imported_from(resolver: &Resolver, request: &Request, package: &Manifest, entry: &Path) -> Vec<PathBuf> {
    let (mut seen, mut waiting) = (FxHashSet::from_iter([entry.to_owned()]), vec![entry.to_owned()]);
    while let Some(file) = waiting.pop() {
        let Some(source) = paths::is_script(&file).then(|| read_source(&file).ok()).flatten() else { continue };
        for specifier in specifiers::find(&file, &source) {
            let request = Request { specifier: &specifier.text, importer: Importer::File(&file), ..*request };
            // Source is written for a compiler or a bundler, which fill in extensions as `require` does.
            let found = resolver.attempt(&Request { kind: Kind::Require, ..request });
            let is_inside = |path: &&Path| {
                path.strip_prefix(package.folder()).is_ok_and(|way| !paths::in_node_modules(way))
                    && system::is_file(path)
            };
            if let Some(path) = found.as_ref().and_then(|found| found.path()).filter(is_inside)
                && seen.insert(path.to_owned())
            {
                waiting.push(path.to_owned());
            }
        }
    }
    seen.into_iter().collect()
}
