//! Whether a path of a manifest is among a package's files.

use std::collections::BTreeSet;
use std::path::Path;

use percent_encoding::percent_decode_str;

use crate::files::paths;

pub enum Contents<'a> {
    /// What npm put in the tarball.
    Packed(&'a BTreeSet<String>),
    /// What the entries of `files` could let in after a build. It errs towards yes: the ignore rules are npm's.
    Allowed(Option<Vec<String>>),
    OnDisk(&'a Path),
}

/// As a tarball names it.
pub fn normalize(path: &str) -> String {
    paths::with_slashes(&paths::join(Path::new(""), path.replace('\\', "/").trim_start_matches('/')))
}

impl Contents<'_> {
    /// `path` may hold `*`, which stands for the same text each time, as in `exports`.
    pub fn has(&self, path: &str) -> bool {
        if path.split(['/', '\\']).any(|segment| segment == "..") {
            return false;
        }
        let decoded = percent_decode_str(path).decode_utf8_lossy();
        self.has_normal(&normalize(path)) || (decoded != path && self.has_normal(&normalize(&decoded)))
    }

    fn has_normal(&self, path: &str) -> bool {
        let fixed = path.split_once('*').map(|(start, _)| start);
        match (self, fixed) {
            (Self::Packed(files), None) => files.contains(path),
            (Self::Packed(files), Some(_)) => files.iter().any(|file| fills(path, file)),
            (Self::OnDisk(folder), None) => folder.join(path).is_file(),
            (Self::OnDisk(folder), Some(start)) => folder.join(start.rsplit_once('/').unwrap_or_default().0).is_dir(),
            (Self::Allowed(None), _) => true,
            (Self::Allowed(Some(entries)), _) => {
                path == "package.json"
                    || entries.iter().any(|entry| may_cover(&normalize(entry), fixed.unwrap_or(path), fixed.is_some()))
            }
        }
    }
}

fn fills(pattern: &str, file: &str) -> bool {
    let stars = pattern.matches('*').count();
    let (start, length) = (pattern.find('*').unwrap_or(0), file.len().saturating_sub(pattern.len() - stars) / stars);
    file.get(start..start + length).is_some_and(|capture| length > 0 && pattern.replace('*', capture) == file)
}

/// Compares only what comes before the entry's first wildcard.
fn may_cover(entry: &str, path: &str, is_start: bool) -> bool {
    match entry.find(['*', '?', '[', '{', '(']) {
        Some(wildcard) => {
            let start = entry[..wildcard].trim_end_matches(['@', '+', '!']);
            path.starts_with(start) || (is_start && start.starts_with(path))
        }
        None => Path::new(path).starts_with(entry) || (is_start && entry.starts_with(path)),
    }
}
