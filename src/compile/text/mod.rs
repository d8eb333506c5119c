//! Output as changes to the source text. Nothing here can add or remove a line, which is why every line stays put.

mod locator;
mod render;

use std::fmt::{Display, Write};

use oxc::ast::ast::Comment;
use oxc::span::Span;

pub use locator::{Locator, Position};
pub use render::Rendered;

/// The place of generated text that stands for nothing in the source.
const NOWHERE: u32 = u32::MAX;

#[derive(Debug, Clone)]
pub enum Piece {
    Keep(Span),
    /// Leaves its line breaks and comments.
    Blank(Span),
    /// Leaves its line breaks.
    Erase(Span),
    /// A range of [`Edits::generated`], and the offset in the source that it stands for.
    Text(Span, u32),
    Slot(Slot),
    /// Source from somewhere else, written on one line.
    Moved(Vec<Piece>),
    /// Moved source whose line breaks are part of its value.
    Verbatim(Span),
}

/// A place whose text is known only later.
#[derive(Debug, Clone, Copy)]
pub struct Slot(usize);

/// Goes through the source once, from start to end.
pub struct Edits<'s> {
    pub source: &'s str,
    comments: &'s [Comment],
    cursor: u32,
    pieces: Vec<Piece>,
    slots: Vec<Vec<Piece>>,
    generated: String,
}

/// What [`Edits::set_aside`] interrupted.
pub struct Resume(u32, Vec<Piece>);

impl<'s> Edits<'s> {
    pub fn new(source: &'s str, comments: &'s [Comment]) -> Self {
        Self { source, comments, cursor: 0, pieces: Vec::new(), slots: Vec::new(), generated: String::new() }
    }

    pub fn cursor(&self) -> u32 {
        self.cursor
    }

    fn advance(&mut self, to: u32, piece: fn(Span) -> Piece) {
        if to > self.cursor {
            self.pieces.push(piece(Span::new(self.cursor, to)));
            self.cursor = to;
        }
    }

    pub fn keep_to(&mut self, end: u32) {
        self.advance(end, Piece::Keep);
    }

    pub fn blank_to(&mut self, end: u32) {
        self.advance(end, Piece::Blank);
    }

    pub fn erase_to(&mut self, end: u32) {
        self.advance(end, Piece::Erase);
    }

    pub fn erase(&mut self, span: Span) {
        self.keep_to(span.start);
        self.erase_to(span.end);
    }

    pub fn keep_verbatim(&mut self, span: Span) {
        self.keep_to(span.start);
        self.advance(span.end, Piece::Verbatim);
    }

    /// Erases an item of a list and the comma after it.
    pub fn erase_item(&mut self, item: Span) {
        let (at, next) = self.next_token(item.end);
        self.erase(Span::new(item.start, if next == Some(b',') { at + 1 } else { item.end }));
    }

    /// `text` has no line break, unless it comes after the last line.
    pub fn put(&mut self, text: impl Display) {
        let piece = self.text(self.cursor, text);
        self.pieces.push(piece);
    }

    pub fn insert(&mut self, at: u32, text: impl Display) {
        self.keep_to(at);
        self.put(text);
    }

    pub fn replace(&mut self, span: Span, text: impl Display) {
        self.insert(span.start, text);
        self.blank_to(span.end);
    }

    /// Text for later use, which stands for the source at `at`.
    pub fn text(&mut self, at: u32, text: impl Display) -> Piece {
        let start = self.generated.len() as u32;
        // Writing to a `String` cannot fail.
        let _ = write!(self.generated, "{text}");
        Piece::Text(Span::new(start, self.generated.len() as u32), at)
    }

    pub fn unmapped(&mut self, text: impl Display) -> Piece {
        self.text(NOWHERE, text)
    }

    pub fn push(&mut self, piece: Piece) {
        self.pieces.push(piece);
    }

    /// If a type was the last thing before `end`, what is left could run on into the next line. This ends it.
    pub fn close_after_type(&mut self, end: u32) -> bool {
        let Some(&Piece::Erase(span)) = self.pieces.last().filter(|_| self.cursor == end) else { return false };
        let semicolon = self.text(span.start, ';');
        self.pieces.insert(self.pieces.len() - 1, semicolon);
        true
    }

    pub fn slot(&mut self) -> Slot {
        self.slots.push(Vec::new());
        Slot(self.slots.len() - 1)
    }

    /// Leaves the source up to `end` to whoever fills the slot.
    pub fn leave_slot(&mut self, end: u32) -> Slot {
        let slot = self.slot();
        self.pieces.push(Piece::Slot(slot));
        self.cursor = self.cursor.max(end);
        slot
    }

    pub fn fill(&mut self, slot: Slot, pieces: Vec<Piece>) {
        self.slots[slot.0] = pieces;
    }

    /// Starts a list of pieces of its own at `start`, until [`Self::resume`].
    pub fn set_aside(&mut self, start: u32) -> Resume {
        Resume(std::mem::replace(&mut self.cursor, start), std::mem::take(&mut self.pieces))
    }

    pub fn resume(&mut self, Resume(cursor, pieces): Resume) -> Vec<Piece> {
        self.cursor = cursor;
        std::mem::replace(&mut self.pieces, pieces)
    }

    pub fn slice(&self, span: Span) -> &'s str {
        span.source_text(self.source)
    }

    pub fn byte_at(&self, offset: u32) -> Option<u8> {
        self.source.as_bytes().get(offset as usize).copied()
    }

    /// The offset and first byte of the first token at or after `from`.
    pub fn next_token(&self, from: u32) -> (u32, Option<u8>) {
        let mut rest = &self.source[from as usize..];
        loop {
            rest = rest.trim_start_matches(is_space);
            rest = match rest.as_bytes() {
                [b'/', b'/', ..] => rest.trim_start_matches(|character| !is_line_break(character)),
                [b'/', b'*', ..] => rest[2..].split_once("*/").map_or("", |(_, after)| after),
                bytes => return ((self.source.len() - rest.len()) as u32, bytes.first().copied()),
            };
        }
    }

    /// The keyword that comes next, which is empty if something else does.
    pub fn next_word(&self, from: u32) -> (Span, &'s str) {
        let (start, _) = self.next_token(from);
        let rest = &self.source[start as usize..];
        let word = &rest[..rest.bytes().position(|byte| !is_word(byte)).unwrap_or(rest.len())];
        let word = word.split(is_space).next().unwrap_or_default();
        (Span::sized(start, word.len() as u32), word)
    }

    pub fn spans_lines(&self, start: u32, end: u32) -> bool {
        self.source[start as usize..end as usize].contains(is_line_break)
    }
}

pub fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}

/// To TypeScript, which takes more for white space than JavaScript does.
pub fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#' | b'\\' | 0x80..)
}

/// V8 counts columns in UTF-16 units.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.encode_utf16().count() }
}
