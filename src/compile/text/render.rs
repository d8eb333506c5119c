//! Turns pieces into text. What is taken out becomes spaces, which later insertions on the line use up.

use oxc::span::Span;

use super::{Edits, NOWHERE, Piece, is_line_break, is_word, width};

pub struct Rendered {
    pub code: String,
    /// Whether anything has left its column.
    pub has_shifted: bool,
    /// Offsets in the code, each with the offset in the source that it stands for, if any.
    pub origins: Vec<(u32, Option<u32>)>,
}

struct Renderer<'e, 's> {
    edits: &'e Edits<'s>,
    output: Rendered,
    is_for_map: bool,
    /// How far the source is ahead of the output on this line.
    slack: isize,
    is_after_gap: bool,
    /// Line breaks that moved code brought along, and that its old place therefore gives up.
    lines_owed: usize,
}

impl Edits<'_> {
    /// With `is_for_map`, origins are noted, and lines keep their length as well as their columns.
    pub fn render(&self, is_for_map: bool) -> Rendered {
        let code = String::with_capacity(self.source.len() + self.generated.len());
        let output = Rendered { code, has_shifted: false, origins: Vec::new() };
        let mut renderer = Renderer { edits: self, output, is_for_map, slack: 0, is_after_gap: false, lines_owed: 0 };
        renderer.pieces(&self.pieces, false);
        renderer.output
    }
}

impl Renderer<'_, '_> {
    fn pieces(&mut self, pieces: &[Piece], is_moved: bool) {
        let edits = self.edits;
        for piece in pieces {
            match *piece {
                Piece::Keep(span) if is_moved => self.on_one_line(span),
                Piece::Keep(span) => self.keep(span),
                Piece::Blank(_) | Piece::Erase(_) if is_moved => self.is_after_gap = true,
                Piece::Blank(span) => self.around_comments(span, Self::gap, Self::keep),
                Piece::Erase(span) => self.gap(span),
                Piece::Text(range, at) => self.generated(range.source_text(&edits.generated), at),
                Piece::Slot(slot) => self.pieces(&edits.slots[slot.0], is_moved),
                Piece::Moved(ref moved) => self.pieces(moved, true),
                Piece::Verbatim(span) => {
                    self.lines_owed += edits.slice(span).matches('\n').count();
                    self.generated(edits.slice(span), span.start);
                }
            }
        }
    }

    fn around_comments(&mut self, span: Span, on_code: fn(&mut Self, Span), on_comment: fn(&mut Self, Span)) {
        let comments = self.edits.comments;
        let first = comments.partition_point(|comment| comment.span.start < span.start);
        let mut done = span.start;
        for comment in comments[first..].iter().take_while(|comment| comment.span.end <= span.end) {
            on_code(self, Span::new(done, comment.span.start));
            on_comment(self, comment.span);
            done = comment.span.end;
        }
        on_code(self, Span::new(done, span.end));
    }

    fn pad(&mut self) {
        const SPACES: &str = "                                ";
        while self.slack > 0 {
            let count = SPACES.len().min(self.slack as usize);
            self.output.code.push_str(&SPACES[..count]);
            self.slack -= count as isize;
        }
    }

    /// Keeps `text` from forming one token with what stands before it.
    fn separate(&mut self, text: &str) {
        let (Some(last), Some(next)) = (self.output.code.bytes().last(), text.bytes().next()) else { return };
        let would_join = (is_word(last) && is_word(next))
            || (self.is_after_gap && matches!((last, next), (b'0'..=b'9', b'.') | (b'+', b'+') | (b'-', b'-')))
            || (last == b'/' && matches!(next, b'/' | b'*'));
        if would_join {
            self.output.code.push(' ');
            self.slack -= 1;
        }
        self.is_after_gap = false;
    }

    fn keep(&mut self, span: Span) {
        let text = self.edits.slice(span);
        if self.is_for_map || !text.starts_with(['\n', '\r']) {
            self.pad();
        }
        self.separate(text);
        if self.slack != 0 {
            self.output.has_shifted |= self.slack < 0;
            if text.contains(is_line_break) {
                self.slack = 0;
            }
        }
        self.copy(text, span.start);
    }

    fn copy(&mut self, text: &str, start: u32) {
        if self.is_for_map {
            let (base, mut previous) = (self.output.code.len(), b' ');
            for (at, byte) in text.bytes().enumerate() {
                if !(byte.is_ascii_whitespace() || (is_word(byte) && is_word(previous))) {
                    self.output.origins.push(((base + at) as u32, Some(start + at as u32)));
                }
                previous = byte;
            }
        }
        self.output.code.push_str(text);
    }

    fn on_one_line(&mut self, span: Span) {
        let on_code = |this: &mut Self, code: Span| {
            let source = this.edits.source;
            for line in this.edits.slice(code).split(is_line_break) {
                this.output.code.push(' ');
                this.copy(line, (line.as_ptr().addr() - source.as_ptr().addr()) as u32);
                this.slack -= width(line) as isize + 1;
            }
        };
        self.output.has_shifted = true;
        self.around_comments(span, on_code, |_, _| {});
    }

    fn gap(&mut self, span: Span) {
        self.is_after_gap = true;
        let mut rest = self.edits.slice(span);
        while let Some((at, length)) = find_line_break(rest) {
            if self.lines_owed > 0 && rest.as_bytes()[at] != b'\r' {
                self.lines_owed -= 1;
            } else if self.lines_owed == 0 {
                if self.is_for_map {
                    self.slack += width(&rest[..at]) as isize;
                    self.pad();
                }
                self.output.has_shifted |= self.slack < -(at as isize);
                self.output.code.push_str(&rest[at..at + length]);
            }
            (self.slack, rest) = (0, &rest[at + length..]);
        }
        self.slack += width(rest) as isize;
    }

    fn generated(&mut self, text: &str, at: u32) {
        if text.is_empty() {
            return;
        }
        self.pad();
        self.separate(text);
        if self.is_for_map {
            self.output.origins.push((self.output.code.len() as u32, (at != NOWHERE).then_some(at)));
        }
        self.output.code.push_str(text);
        self.slack -= width(text) as isize;
    }
}

/// Its offset and length. This goes by bytes, since most of a file of types passes through it.
fn find_line_break(text: &str) -> Option<(usize, usize)> {
    let bytes = text.as_bytes();
    let mut from = 0;
    loop {
        let at = from + memchr::memchr3(b'\n', b'\r', 0xE2, &bytes[from..])?;
        match bytes[at..] {
            [0xE2, 0x80, 0xA8 | 0xA9, ..] => return Some((at, 3)),
            [0xE2, ..] => from = at + 1,
            _ => return Some((at, 1)),
        }
    }
}
