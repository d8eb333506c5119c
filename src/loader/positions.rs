//! Where positions in running code came from. Kept for the whole process, as hooks may run on a thread of their own.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};

use oxc_sourcemap::{SourceMap, Token};

use crate::compile::other_files::findings::{Digest, digest};
use crate::compile::{read_source, source_map};
use crate::files::cache::{PathMap, path_map};
use crate::files::url;

type MakeMap = Box<dyn Fn(&str) -> Option<SourceMap<'static>> + Send + Sync>;

/// How to get the map of a file whose columns moved. It is made only when an error asks, by compiling the file again.
pub struct Recipe {
    source: Digest,
    make: MakeMap,
    tokens: OnceLock<Vec<Token>>,
}

impl Recipe {
    pub fn new(source: Digest, make: impl Fn(&str) -> Option<SourceMap<'static>> + Send + Sync + 'static) -> Self {
        Self { source, make: Box::new(make), tokens: OnceLock::new() }
    }

    /// None if the file has changed since it was loaded.
    fn tokens(&self, path: &Path) -> &[Token] {
        self.tokens.get_or_init(|| {
            let source = read_source(path).ok().filter(|source| digest(source.as_bytes()) == self.source);
            source.and_then(|source| (self.make)(&source)).map(|map| map.get_tokens().collect()).unwrap_or_default()
        })
    }
}

/// Every compiled file.
static LOADED: LazyLock<PathMap<Option<Arc<Recipe>>>> = LazyLock::new(path_map);

pub fn record(path: &Path, recipe: Option<Recipe>) {
    LOADED.insert(path.into(), recipe.map(Arc::new));
}

fn path_of(script: &str) -> PathBuf {
    url::to_path(script).unwrap_or_else(|| script.into())
}

pub fn is_mapped(script: &str) -> bool {
    LOADED.get(path_of(script).as_os_str()).is_some_and(|map| map.is_some())
}

/// Counts from one, as stack traces do. Gives nothing where the position is right as it is.
pub fn original(script: &str, line: u32, column: u32) -> Option<(u32, u32)> {
    let path = path_of(script);
    let recipe = LOADED.get(path.as_os_str())?.clone()?;
    let (line, column) = source_map::original(recipe.tokens(&path), (line.checked_sub(1)?, column.checked_sub(1)?))?;
    Some((line + 1, column + 1))
}

/// What Node prints above an uncaught error, but from the source. Gives nothing for a file that we did not compile.
pub fn excerpt(script: &str, line: u32, column: u32) -> Option<String> {
    let path = path_of(script);
    LOADED.contains_key(path.as_os_str()).then_some(())?;
    let source = read_source(&path).ok()?;
    let text = source.lines().nth(line.checked_sub(1)? as usize)?;
    let before = text.encode_utf16().take(column.saturating_sub(1) as usize);
    let indent: String = before.map(|unit| if unit == u16::from(b'\t') { '\t' } else { ' ' }).collect();
    Some(format!("{script}:{line}\n{text}\n{indent}^\n"))
}
