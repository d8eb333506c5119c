//! Fallback targets in own code: `"./esm/index.js|./src/index.ts"`. Arrays are Node's syntax, and walked with it.

use std::path::{Path, PathBuf};

use crate::files::{paths, stub_mark, system};
use crate::resolve::answer::Departure;
use crate::resolve::record::{File, Record};
use crate::resolve::subpaths;

/// The parts of `target`, if it has several. A file may really have `|` in its name, and Node runs that.
pub fn parts<'t>(package: &Path, target: &'t str, capture: Option<&str>) -> Option<Vec<&'t str>> {
    let is_one_name = || system::is_file(&paths::join(package, target.replace('*', capture.unwrap_or("*"))));
    (target.contains('|') && !is_one_name()).then(|| subpaths::alternatives(target))
}

/// Under `preferSource`, the alternatives that are written as source are tried first.
pub fn source_first<T: ?Sized>(record: &mut Record, alternatives: &mut [&T], written: fn(&T) -> Option<&str>) {
    let is_build = |alternative: &&T| {
        written(alternative).is_none_or(|target| !paths::is_source(Path::new(target)) && !target.starts_with("./src/"))
    };
    if !alternatives.is_sorted_by_key(is_build) {
        record.trace.decision(|| "\"preferSource\" puts the source among these first".to_owned());
        record.depart(Departure::Setting);
        alternatives.sort_by_key(is_build);
    }
}

/// `file`, unless it is a stub and one of `others` exists.
pub fn source_beside_stub(record: &mut Record, file: File, mut others: impl Iterator<Item = PathBuf>) -> File {
    if paths::is_compiled(&file.path) {
        return file;
    }
    let source = others.find(|other| system::is_file(other)).filter(|_| stub_mark::is_stub(&file.path));
    source.and_then(|source| record.try_file(&source)).inspect(|_| record.depart(Departure::Setting)).unwrap_or(file)
}
