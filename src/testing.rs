//! Helpers for the unit tests.

use std::fs;
use std::path::{Path, PathBuf};

/// Files in a temporary folder.
pub struct Tree {
    root: PathBuf,
    _guard: tempfile::TempDir,
}

impl Tree {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let guard = tempfile::tempdir().unwrap();
        let tree = Self { root: crate::files::Disk::default().real_path(guard.path()), _guard: guard };
        for (name, text) in files {
            tree.write(name, text);
        }
        tree
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path(&self, name: &str) -> PathBuf {
        crate::files::paths::join(&self.root, name)
    }

    pub fn write(&self, name: &str, text: &str) {
        let file = self.path(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, text).unwrap();
    }
}

/// Checks a property on a fixed series of seeds, and names the seed on which it fails.
pub fn seeded(property: impl Fn(&mut fastrand::Rng)) {
    for seed in 0..2000 {
        let outcome = crate::error::catch_panic(|| property(&mut fastrand::Rng::with_seed(seed)));
        assert!(outcome.is_ok(), "failed with seed {seed}");
    }
}
