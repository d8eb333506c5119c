//! Changes to source text that leave every other character on its line and in its column.

use std::borrow::Cow;

use oxc::span::Span;

pub struct Edits<'s> {
    source: &'s str,
    list: Vec<(Span, Cow<'static, str>)>,
}

impl<'s> Edits<'s> {
    pub fn new(source: &'s str) -> Self {
        Self { source, list: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn blank(&mut self, span: Span) {
        self.replace(span, "");
    }

    /// `text` is padded to the span's length. One that is longer shifts the rest of its line.
    pub fn replace(&mut self, span: Span, text: impl Into<Cow<'static, str>>) {
        self.list.push((span, text.into()));
    }

    /// Blanks an item of a list and the comma after it.
    pub fn blank_item(&mut self, item: Span) {
        let (at, next) = self.next_token(item.end);
        self.blank(Span::new(item.start, if next == Some(b',') { at + 1 } else { item.end }));
    }

    /// The offset and first byte of the first token at or after `from`.
    pub fn next_token(&self, from: u32) -> (u32, Option<u8>) {
        let mut rest = &self.source[from as usize..];
        loop {
            rest = rest.trim_start_matches(|character: char| character.is_whitespace() || character == '\u{FEFF}');
            rest = match rest.as_bytes() {
                [b'/', b'/', ..] => rest.trim_start_matches(|character| !is_line_break(character)),
                [b'/', b'*', ..] => rest[2..].split_once("*/").map_or("", |(_, after)| after),
                bytes => return ((self.source.len() - rest.len()) as u32, bytes.first().copied()),
            };
        }
    }

    pub fn spans_lines(&self, start: u32, end: u32) -> bool {
        self.source[start as usize..end as usize].contains(is_line_break)
    }

    pub fn apply(mut self) -> String {
        self.list.sort_by_key(|(span, _)| (span.start, std::cmp::Reverse(span.end)));
        let mut output = String::with_capacity(self.source.len());
        let mut done = 0;
        for (span, text) in &self.list {
            let (start, end) = (span.start as usize, span.end as usize);
            if start < done {
                continue;
            }
            output.push_str(&self.source[done..start]);
            output.push_str(text);
            pad(&mut output, &self.source[start..end], text.encode_utf16().count());
            done = end;
        }
        output.push_str(&self.source[done..]);
        output
    }
}

pub fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

/// V8 counts columns in UTF-16 units, so that is how many spaces a character is worth.
fn pad(output: &mut String, removed: &str, mut already_filled: usize) {
    for character in removed.chars() {
        if is_line_break(character) {
            output.push(character);
            already_filled = 0;
            continue;
        }
        for _ in 0..character.len_utf16() {
            match already_filled.checked_sub(1) {
                Some(left) => already_filled = left,
                None => output.push(' '),
            }
        }
    }
}
