//! Source maps. They name the source by URL and leave its text out, since it is on the disk.

use std::path::Path;

use oxc_sourcemap::{SourceMap, Token};

use super::text::{Edits, Locator, Position, Rendered};
use crate::files::url;

/// It has no names: Node would take the one at a function's start for the function's own.
pub(super) fn of(path: &Path, source: &str, rendered: &Rendered) -> SourceMap<'static> {
    let (mut in_code, mut in_source) = (Locator::new(&rendered.code), Locator::new(source));
    let tokens = rendered.origins.iter().filter_map(|&(generated, origin)| {
        let ((line, column), (source_line, source_column)) = (in_code.position(generated), in_source.position(origin?));
        Some(Token::new(line, column, source_line, source_column, Some(0), None))
    });
    SourceMap::new(None, Vec::new(), None, vec![url::from_path(path).into()], Vec::new(), tokens.collect(), None)
}

/// The map of code whose positions are those of its source, for tools that insist on one.
pub fn identity(path: &Path, code: &str) -> SourceMap<'static> {
    let mut edits = Edits::new(code, &[]);
    edits.keep_to(code.len() as u32);
    of(path, code, &edits.render(true))
}

/// Where a position of generated code came from.
pub fn original(tokens: &[Token], (line, column): Position) -> Option<Position> {
    let after = tokens.partition_point(|token| (token.get_dst_line(), token.get_dst_col()) <= (line, column));
    let found = tokens[..after].last().filter(|token| token.get_dst_line() == line)?;
    Some((found.get_src_line(), found.get_src_col()))
}
