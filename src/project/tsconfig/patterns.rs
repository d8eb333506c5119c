//! `include` and `exclude`, matched as `tsc` matches them.

use std::path::{Path, PathBuf};

use crate::files::{glob, paths};

/// A wildcard in `include` passes over these, and over names that start with a dot.
const PACKAGE_FOLDERS: [&str; 3] = ["node_modules", "bower_components", "jspm_packages"];

#[derive(Debug, Clone)]
pub struct Pattern {
    /// Up to the first wildcard. It is kept apart, since the name of a folder above the project may hold a `*`.
    pub start: PathBuf,
    segments: Vec<String>,
}

impl Pattern {
    pub fn excluding(folder: &Path, written: &str) -> Self {
        let wildcard = written.find(['*', '?']);
        let (fixed, rest) = written
            .split_at(wildcard.map_or(written.len(), |at| written[..at].rfind('/').map_or(0, |slash| slash + 1)));
        let segments = rest.split('/').filter(|segment| !matches!(*segment, "" | ".")).map(str::to_owned).collect();
        Self { start: paths::join(folder, fixed), segments }
    }

    /// A last name with neither a dot nor a wildcard is a folder.
    pub fn including(folder: &Path, written: &str) -> Self {
        let mut pattern = Self::excluding(folder, written);
        let last = written.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        if matches!(last, "." | "..") || !last.contains(['.', '*', '?']) {
            pattern.segments.extend(["**", "*"].map(str::to_owned));
        }
        pattern
    }

    /// The folder that all matches lie in.
    pub fn folder(&self) -> &Path {
        if self.segments.is_empty() { paths::folder_of(&self.start) } else { &self.start }
    }

    pub fn includes(&self, file: &Path) -> bool {
        self.matches(file, true)
    }

    /// What matches a folder excludes all that is in it.
    pub fn excludes(&self, file: &Path) -> bool {
        self.matches(file, false)
    }

    fn matches(&self, file: &Path, is_include: bool) -> bool {
        let Ok(inner) = file.strip_prefix(&self.start) else { return false };
        let end = self.segments.len();
        // Whether the names so far can have used up that many segments.
        let mut reached = vec![false; end + 1];
        reached[0] = true;
        self.skip_any_folders(&mut reached);
        for name in inner {
            if !is_include && reached[end] {
                return true;
            }
            let name = name.to_string_lossy();
            reached[end] = false;
            for (index, segment) in self.segments.iter().enumerate().rev() {
                let fits = reached[index] && fits(segment, &name, is_include);
                reached[index] = fits && segment == "**";
                reached[index + 1] |= fits && segment != "**";
            }
            self.skip_any_folders(&mut reached);
        }
        reached[end]
    }

    /// `**` may stand for no folder at all.
    fn skip_any_folders(&self, reached: &mut [bool]) {
        for (index, segment) in self.segments.iter().enumerate() {
            reached[index + 1] |= reached[index] && segment == "**";
        }
    }
}

fn fits(segment: &str, name: &str, is_include: bool) -> bool {
    if !segment.contains(['*', '?']) {
        return segment == name;
    }
    let is_hidden = name.starts_with('.') && segment.starts_with(['*', '?']);
    if is_include && (is_hidden || PACKAGE_FOLDERS.contains(&name)) {
        return false;
    }
    match segment.trim_start_matches('*') {
        end if !end.contains(['*', '?']) => name.ends_with(end),
        _ => glob::is_match(segment, name),
    }
}
