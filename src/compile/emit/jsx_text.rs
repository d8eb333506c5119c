//! The text in JSX, and the comments that steer it.

use oxc::ast::ast::Program;
use oxc::span::GetSpan;
use oxc::syntax::xml_entities::XML_ENTITIES;

use crate::compile::snippets::quote;
use crate::compile::text::{is_line_break, is_space};

/// No entity is longer, by name or by number.
const MAX_ENTITY: usize = 12;

/// The word after `@name` in the block comments that start the file.
pub fn pragma<'a>(program: &Program<'a>, name: &str) -> Option<&'a str> {
    let first = program.directives.first().map(GetSpan::span).or_else(|| program.body.first().map(GetSpan::span));
    let leading =
        program.comments.iter().take_while(|comment| first.is_none_or(|first| comment.span.start < first.start));
    let texts = leading
        .filter(|comment| comment.is_block())
        .map(|comment| comment.content_span().source_text(program.source_text));
    texts.flat_map(|text| text.match_indices('@').map(move |(at, _)| &text[at + 1..])).find_map(|tag| {
        let mut words = tag.split_whitespace();
        words.next().filter(|word| word.eq_ignore_ascii_case(name)).and(words.next())
    })
}

/// White space next to a line break goes, and lines are joined by one space. Nothing if no text is left.
pub fn trimmed(text: &str) -> Option<String> {
    let count = text.split(is_line_break).count();
    let lines = text.split(is_line_break).enumerate().map(|(index, line)| {
        let line = if index > 0 { line.trim_start_matches(is_space) } else { line };
        if index + 1 < count { line.trim_end_matches(is_space) } else { line }
    });
    Some(lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")).filter(|joined| !joined.is_empty())
}

/// As a string literal.
pub fn decode_entities(text: &str) -> String {
    let inside = |text: &str| {
        let quoted = quote(text);
        quoted[1..quoted.len() - 1].to_owned()
    };
    let mut parts = text.split('&');
    let mut literal = format!("\"{}", inside(parts.next().unwrap_or_default()));
    for part in parts {
        let entity = part.split_once(';').filter(|(name, _)| name.len() <= MAX_ENTITY);
        // An escape can say half of a surrogate pair, which no Rust string can hold.
        literal += &match entity.and_then(|(name, rest)| Some((code_point(name)?, rest))) {
            Some((code, rest)) => format!("\\u{{{code:x}}}{}", inside(rest)),
            None => format!("&{}", inside(part)),
        };
    }
    literal + "\""
}

fn code_point(entity: &str) -> Option<u32> {
    let Some(number) = entity.strip_prefix('#') else {
        return XML_ENTITIES.get(entity).map(|character| *character as u32);
    };
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    u32::from_str_radix(digits, radix).ok().filter(|code| *code <= char::MAX as u32 && !digits.starts_with('+'))
}
