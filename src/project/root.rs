//! Where a project's tree starts.

use std::path::Path;

use super::workspaces;
use crate::files::cache::Memo;
use crate::files::{Disk, system};

const WORKSPACE_FILES: [&str; 3] = ["pnpm-workspace.yaml", "lerna.json", "rush.json"];
const REPOSITORY_MARKS: [&str; 2] = [".git", ".hg"];

/// The nearest workspace root, else the repository root, else the nearest package.
pub fn find<'a>(disk: &Disk, marks: &Memo<bool>, start: &'a Path) -> Option<&'a Path> {
    let marked = start.ancestors().find(|folder| marks.get(disk.generation(), folder, || is_marked(disk, folder)));
    marked.or_else(|| {
        start.ancestors().find(|folder| disk.manifest(folder).is_some() || system::is_file(&folder.join(".noderc")))
    })
}

fn is_marked(disk: &Disk, folder: &Path) -> bool {
    disk.manifest(folder).is_some_and(|manifest| !workspaces::listed_in(&manifest).is_empty())
        || WORKSPACE_FILES.iter().chain(&REPOSITORY_MARKS).any(|name| system::kind(&folder.join(name)).is_some())
}
