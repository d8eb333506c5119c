//! The disk as the other layers see it: paths, text, manifests, and caches that notice change.

pub mod cache;
pub mod glob;
pub mod manifest;
pub mod paths;
pub mod shell_glob;
pub mod stub_mark;
pub mod system;
pub mod text;
pub mod url;
pub mod witness;
pub mod yaml;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use cache::{FileCache, Generation, Memo};
use manifest::Manifest;
use system::Kind;

/// The limit that Linux puts on a chain of symbolic links.
const MAX_LINKS: u8 = 40;

/// Remembers manifests and the real paths of folders. Whether a file exists is never remembered.
///
/// What it remembers is trusted for one generation. After [`Disk::refresh`], each fact is checked again on next use.
#[derive(Default)]
pub struct Disk {
    /// Stands in for the file on disk, so that `init` can try a change before it writes it.
    pub assumed: Option<Arc<Manifest>>,
    generation: AtomicU64,
    manifests: FileCache<Option<Arc<Manifest>>>,
    scopes: Memo<Option<Arc<Manifest>>>,
    real_folders: Memo<Arc<Path>>,
}

impl Disk {
    pub fn generation(&self) -> Generation {
        self.generation.load(Ordering::Relaxed)
    }

    pub fn refresh(&self) {
        self.generation.fetch_add(1, Ordering::Relaxed);
    }

    /// The package.json in `folder`.
    pub fn manifest(&self, folder: &Path) -> Option<Arc<Manifest>> {
        if let Some(assumed) = self.assumed.as_ref().filter(|assumed| assumed.folder() == folder) {
            return Some(Arc::clone(assumed));
        }
        self.manifests.get(self.generation(), folder, |inputs| {
            let file = folder.join("package.json");
            inputs.push(file.clone());
            Manifest::read(file).map(Arc::new)
        })
    }

    /// Node's `LOOKUP_PACKAGE_SCOPE`: the nearest package.json, without climbing out of `node_modules`.
    pub fn scope(&self, folder: &Path) -> Option<Arc<Manifest>> {
        self.scopes.get(self.generation(), folder, || paths::within_package(folder).find_map(|up| self.manifest(up)))
    }

    /// The package that `folder` belongs to. Unlike its scope, this passes over a nested `{"type": "module"}`.
    pub fn package(&self, folder: &Path) -> Option<Arc<Manifest>> {
        let scope = self.scope(folder)?;
        if !scope.only_sets_type() {
            return Some(scope);
        }
        let mut above = paths::within_package(scope.folder()).filter_map(|up| self.manifest(up));
        above.find(|manifest| !manifest.only_sets_type()).or_else(|| Some(Arc::clone(&scope)))
    }

    /// `folder` with every link resolved. A part that does not exist is kept as written.
    pub fn real_folder(&self, folder: &Path) -> Arc<Path> {
        self.real_folder_within(folder, MAX_LINKS)
    }

    pub fn real_path(&self, path: &Path) -> PathBuf {
        self.real_path_within(path, MAX_LINKS)
    }

    /// The real path of something known not to be a link itself, which saves a system call.
    pub fn in_real_folder(&self, path: &Path) -> PathBuf {
        match (path.parent(), path.file_name()) {
            (Some(folder), Some(name)) => self.real_folder(folder).join(name),
            _ => path.to_owned(),
        }
    }

    fn real_folder_within(&self, folder: &Path, links_left: u8) -> Arc<Path> {
        self.real_folders.get(self.generation(), folder, || self.real_path_within(folder, links_left).into())
    }

    fn real_path_within(&self, path: &Path, links_left: u8) -> PathBuf {
        let (Some(parent), Some(name)) = (path.parent(), path.file_name()) else { return path.to_owned() };
        if path.as_os_str().len() > paths::MAX_LENGTH {
            return path.to_owned();
        }
        let parent = self.real_folder_within(parent, links_left);
        let path = parent.join(name);
        match system::link_target(&path).filter(|_| links_left > 0) {
            Some(target) => self.real_path_within(&paths::join(&parent, target), links_left - 1),
            None => path,
        }
    }

    /// The manifests read so far.
    pub fn manifest_files(&self) -> Vec<PathBuf> {
        self.manifests.inputs()
    }
}

/// The folder of the package `name` in the nearest `node_modules` that has it.
pub fn find_installed(from: &Path, name: &str) -> Option<PathBuf> {
    let mut candidates = from.ancestors().map(|folder| folder.join("node_modules").join(name));
    candidates.find(|candidate| system::kind(candidate) == Some(Kind::Folder))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Tree;

    #[test]
    fn an_edit_of_the_same_size_is_seen_after_a_refresh() {
        let tree = Tree::new(&[("package.json", r#"{"name":"a"}"#)]);
        let disk = Disk::default();
        assert_eq!(disk.manifest(tree.root()).unwrap().name(), Some("a"));
        tree.write("package.json", r#"{"name":"b"}"#);
        disk.refresh();
        assert_eq!(disk.manifest(tree.root()).unwrap().name(), Some("b"));
    }

    #[test]
    fn a_scope_ends_at_node_modules() {
        let tree = Tree::new(&[("package.json", "{}"), ("node_modules/dep/a.js", "")]);
        assert!(Disk::default().scope(&tree.path("node_modules/dep")).is_none());
    }

    #[cfg(unix)]
    #[test]
    fn links_are_followed_and_a_loop_ends() {
        let tree = Tree::new(&[("real/a.js", "")]);
        std::os::unix::fs::symlink("real", tree.path("link")).unwrap();
        std::os::unix::fs::symlink("loop/x", tree.path("loop")).unwrap();
        let disk = Disk::default();
        assert_eq!(disk.real_path(&tree.path("link/a.js")), tree.path("real/a.js"));
        assert!(disk.real_path(&tree.path("loop/a.js")).starts_with(tree.root()));
    }
}
