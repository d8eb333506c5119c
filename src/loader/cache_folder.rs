//! The folder for our output and for V8's compile cache, which is kept private and bounded.

use std::fs::{self, DirBuilder};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

const MAX_BYTES: u64 = 256 << 20;
const PRUNE_EVERY: Duration = Duration::from_secs(60 * 60);
const STAMP: &str = "pruned";

/// Gives nothing the first time, when it only makes the folder. Filling the cache costs more than one run saves,
/// and a container that is thrown away never has a second.
pub fn get() -> Option<&'static Path> {
    static FOLDER: LazyLock<Option<PathBuf>> = LazyLock::new(open);
    FOLDER.as_deref()
}

fn open() -> Option<PathBuf> {
    let folder = user_cache()?.join("devloader");
    let Ok(found) = fs::symlink_metadata(&folder) else {
        create(&folder);
        return None;
    };
    (found.is_dir() && is_private(&found)).then_some(())?;
    let last_pruned = fs::metadata(folder.join(STAMP)).and_then(|stamp| stamp.modified()).ok();
    if last_pruned.and_then(|time| time.elapsed().ok()).is_none_or(|age| age > PRUNE_EVERY) {
        let pruned = folder.clone();
        // If the process ends first, the next one starts over.
        let _ = std::thread::Builder::new().spawn(move || prune(&pruned, MAX_BYTES));
    }
    Some(folder)
}

fn user_cache() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    variable("XDG_CACHE_HOME").or_else(|| match std::env::consts::OS {
        "windows" => variable("LOCALAPPDATA"),
        "macos" => Some(variable("HOME")?.join("Library/Caches")),
        _ => Some(variable("HOME")?.join(".cache")),
    })
}

/// Where the folder cannot be made, there is no cache.
fn create(folder: &Path) {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let _ = builder.recursive(true).create(folder);
}

/// Whoever can write an entry can run code in our process.
#[cfg(unix)]
fn is_private(folder: &fs::Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    folder.uid() == rustix::process::geteuid().as_raw() && folder.mode() & 0o077 == 0
}

/// `LOCALAPPDATA` belongs to its user.
#[cfg(not(unix))]
fn is_private(_: &fs::Metadata) -> bool {
    true
}

/// Removes the oldest entries until the rest fit. They are one level down: ours in one folder, and Node's in one per release.
fn prune(folder: &Path, limit: u64) {
    let files = walkdir::WalkDir::new(folder).min_depth(2).max_depth(2).into_iter().flatten();
    let describe = |entry: walkdir::DirEntry| {
        let found = entry.metadata().ok().filter(fs::Metadata::is_file)?;
        Some((found.modified().unwrap_or(SystemTime::UNIX_EPOCH), found.len(), entry.into_path()))
    };
    let mut entries: Vec<_> = files.filter_map(describe).collect();
    entries.sort_unstable();
    let mut kept = 0;
    for (_, size, file) in entries.into_iter().rev() {
        kept += size;
        if kept > limit {
            let _ = fs::remove_file(file);
        }
    }
    let _ = fs::write(folder.join(STAMP), "-");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Tree;

    #[test]
    fn pruning_keeps_the_newest() {
        let tree = Tree::new(&[("v1/old", "12345"), ("v2/new", "12345")]);
        fs::File::options()
            .write(true)
            .open(tree.path("v1/old"))
            .unwrap()
            .set_modified(SystemTime::UNIX_EPOCH)
            .unwrap();
        prune(tree.root(), 7);
        assert_eq!(["v1/old", "v2/new", STAMP].map(|name| tree.path(name).exists()), [false, true, true]);
    }
}
