//! Source maps. They name the source by URL and leave its text out, since it is on the disk.

use std::path::Path;

use oxc_sourcemap::{SourceMap, Token};

use super::edits::is_line_break;
use crate::files::url;

/// Lines and columns count from zero.
pub type Position = (u32, u32);

fn token((line, column): Position, (source_line, source_column): Position) -> Token {
    Token::new(line, column, source_line, source_column, Some(0), None)
}

/// Names are dropped: Node would take the one at a function's start for the function's own.
pub fn for_file(path: &Path, tokens: impl Iterator<Item = Token>) -> SourceMap<'static> {
    let tokens =
        tokens.map(|from| token((from.get_dst_line(), from.get_dst_col()), (from.get_src_line(), from.get_src_col())));
    SourceMap::new(None, Vec::new(), None, vec![url::from_path(path).into()], Vec::new(), tokens.collect(), None)
}

/// The map through two steps: `first` leads back to the source, and `second` back to the output of the first.
pub fn chain(path: &Path, first: &SourceMap, second: &SourceMap) -> SourceMap<'static> {
    let table = first.generate_lookup_table();
    let tokens = second.get_tokens().filter_map(|late| {
        let early = first.lookup_token(&table, late.get_src_line(), late.get_src_col())?;
        Some(token((late.get_dst_line(), late.get_dst_col()), (early.get_src_line(), early.get_src_col())))
    });
    for_file(path, tokens)
}

/// The map of code whose positions are those of its source, for tools that insist on one.
pub fn identity(path: &Path, code: &str) -> SourceMap<'static> {
    let is_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$');
    let (mut tokens, mut at, mut previous) = (Vec::new(), (0, 0), ' ');
    for character in code.chars() {
        if !(character.is_whitespace() || (is_word(character) && is_word(previous))) {
            tokens.push(token(at, at));
        }
        at = match character {
            '\n' if previous == '\r' => at,
            _ if is_line_break(character) => (at.0 + 1, 0),
            _ => (at.0, at.1 + character.len_utf16() as u32),
        };
        previous = character;
    }
    for_file(path, tokens.into_iter())
}

/// Where a position of generated code came from. `map` is JSON.
pub fn original(map: &str, (line, column): Position) -> Option<Position> {
    let map = SourceMap::from_json_string(map).ok()?;
    let found =
        map.get_tokens().take_while(|token| (token.get_dst_line(), token.get_dst_col()) <= (line, column)).last()?;
    Some((found.get_src_line(), found.get_src_col()))
}
