//! Where positions in running code came from. Kept for the whole process, as hooks may run on a thread of their own.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::compile::{read_source, source_map};
use crate::files::cache::{PathMap, path_map};
use crate::files::url;

/// Every compiled file, with its map as JSON if positions moved. A map is decoded only when an error asks.
static LOADED: LazyLock<PathMap<Option<String>>> = LazyLock::new(path_map);

pub fn record(path: &Path, map: Option<String>) {
    LOADED.insert(path.into(), map);
}

fn path_of(script: &str) -> PathBuf {
    url::to_path(script).unwrap_or_else(|| script.into())
}

pub fn is_mapped(script: &str) -> bool {
    LOADED.get(path_of(script).as_os_str()).is_some_and(|map| map.is_some())
}

/// Counts from one, as stack traces do. Gives nothing where the position is right as it is.
pub fn original(script: &str, line: u32, column: u32) -> Option<(u32, u32)> {
    let map = LOADED.get(path_of(script).as_os_str())?;
    let (line, column) = source_map::original(map.as_deref()?, (line.checked_sub(1)?, column.checked_sub(1)?))?;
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
