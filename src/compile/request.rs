//! What the compiler is asked, and what it answers.

use std::path::{Path, PathBuf};

use oxc_sourcemap::SourceMap;

use super::other_files::findings::Finding;
use crate::files::manifest::ModuleType;

/// What compiled code will run on.
#[derive(Debug, Clone, Default, Hash)]
pub struct Runtime {
    pub has_using: bool,
    /// `lib/runtime/`, by absolute path so that it is found from anywhere.
    pub helpers: PathBuf,
}

impl Runtime {
    pub fn file(&self, name: &str) -> PathBuf {
        self.helpers.join(name)
    }
}

/// What will read the output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Consumer {
    Node,
    /// Jest's CommonJS registry: `import()` becomes `require()`, and `jest.mock()` runs before the imports.
    Jest,
    /// Imports stay as they are wherever they can, and the output names no file of ours.
    Bundler,
    /// A line of the REPL, or the text of `-p`. What it declares and imports has to outlive it.
    Script,
}

#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    pub path: &'a Path,
    pub source: &'a str,
    /// In place of the file's own format. JavaScript is then converted too.
    pub format: Option<ModuleType>,
    pub consumer: Consumer,
}

impl<'a> Input<'a> {
    pub fn new(path: &'a Path, source: &'a str) -> Self {
        Self { path, source, format: None, consumer: Consumer::Node }
    }
}

#[derive(Debug)]
pub struct Output {
    pub code: String,
    pub format: ModuleType,
    /// Whether any column differs from the source's. Lines never do.
    pub has_shifted: bool,
    /// Absent where none was asked for, or where every position in `code` is that of the source.
    pub map: Option<SourceMap<'static>>,
    /// The specifiers of the static imports that remain.
    pub imports: Vec<String>,
    /// What the code depends on in other source files. Absent where that cannot be listed.
    pub findings: Option<Vec<Finding>>,
    /// For a bundler, which watches them: the tsconfig files and the other sources that were read.
    pub inputs: Vec<PathBuf>,
    /// Whether the source itself names `exports` or `module`.
    pub assigns_exports: bool,
    /// Those, or another name that only CommonJS has.
    pub names_commonjs: bool,
}
