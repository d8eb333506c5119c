//! What the resolver is asked.

use std::path::{Path, PathBuf};

use crate::files::{paths, system};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Import,
    Require,
}

/// What the Node that we resolve for was started with, and what its version does.
#[derive(Debug, Clone, Default)]
pub struct NodeOptions {
    /// From `--conditions`.
    pub conditions: Vec<String>,
    /// `module-sync` is on wherever `require()` can load an ES module.
    pub requires_modules: bool,
    pub preserve_symlinks: bool,
    pub preserve_symlinks_main: bool,
    pub allows_hash_slash: bool,
    pub ignores_odd_exports: bool,
    /// `NODE_PATH` and the like.
    pub global_folders: Vec<PathBuf>,
    pub plug_and_play: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Importer<'a> {
    File(&'a Path),
    /// The REPL, `node -e`, or a tool that names only a folder.
    Folder(&'a Path),
    /// The specifier is the program's entry point, given as an absolute path or URL.
    Entry,
}

impl<'a> Importer<'a> {
    /// For a path that a person or a tool gave, which may be a file or a folder, and need not exist.
    pub fn at(path: &'a Path) -> Self {
        if system::is_folder(path) { Self::Folder(path) } else { Self::File(path) }
    }

    pub fn folder(self) -> Option<&'a Path> {
        match self {
            Self::File(file) => Some(paths::folder_of(file)),
            Self::Folder(folder) => Some(folder),
            Self::Entry => None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    pub specifier: &'a str,
    pub importer: Importer<'a>,
    pub kind: Kind,
    /// In place of Node's own. The project's are still added.
    pub conditions: Option<&'a [String]>,
    /// For `require`: the folders to search, in place of the importer's `node_modules` or its own folder.
    pub search_folders: Option<&'a [PathBuf]>,
    /// For `require`: the keys of `require.extensions`, where they are not Node's three.
    pub require_extensions: Option<&'a [String]>,
    /// Such as `.ios`: tried before the extension, wherever one is filled in.
    pub platforms: &'a [String],
    /// The folder of the package to enter, which need not be installed. The specifier is then a subpath such as `./a`.
    pub package: Option<&'a Path>,
    /// Resolves as if `preferSource` were on.
    pub prefers_source: bool,
}

impl<'a> Request<'a> {
    pub fn new(specifier: &'a str, importer: Importer<'a>, kind: Kind) -> Self {
        Self {
            specifier,
            importer,
            kind,
            conditions: None,
            search_folders: None,
            require_extensions: None,
            platforms: &[],
            package: None,
            prefers_source: false,
        }
    }
}
