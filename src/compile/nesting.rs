//! Keeps deep source from overflowing the stack, which no handler could catch. oxc recurses without a limit.
//!
//! Two things are needed. A rough scan refuses source that nests past the limits, and the work then runs on a stack
//! sized by the length of the source, which does not depend on that scan being exact.

use std::path::Path;

use super::source::MAX_SOURCE_BYTES;
use crate::error::{Code, Error, Result};

pub const MAX_BRACKETS: usize = 2_000;

/// Operators and keywords in one expression or `else if` chain, counted through all the brackets around it.
pub const MAX_CHAIN: usize = 50_000;

/// The most stack that one byte of source was seen to need, with room to spare. Unoptimised frames are larger.
const STACK_PER_BYTE: usize = if cfg!(debug_assertions) { 16 << 10 } else { 1 << 10 };
const BASE_STACK: usize = 256 << 10;

/// Address space only: a page takes memory when it is first touched.
const MAX_STACK: usize = 256 << 20;

pub fn guard<T>(path: &Path, source: &str, work: impl FnOnce() -> T) -> Result<T> {
    if source.len() as u64 > MAX_SOURCE_BYTES {
        let limit = MAX_SOURCE_BYTES >> 20;
        return Err(Error::new(Code::Limit, format!("{} is larger than the limit of {limit} MiB.", path.display())));
    }
    if let Some(offset) = too_deep_at(source.as_bytes()) {
        let line = source.as_bytes()[..offset].iter().filter(|byte| **byte == b'\n').count() + 1;
        let limits = format!("{MAX_BRACKETS} nested brackets or {MAX_CHAIN} operators in one expression");
        return Err(Error::new(
            Code::Limit,
            format!("{}:{line} is nested past the limit of {limits}.", path.display()),
        ));
    }
    let stack = source.len().saturating_mul(STACK_PER_BYTE).saturating_add(BASE_STACK).min(MAX_STACK);
    Ok(stacker::maybe_grow(stack, stack, work))
}

/// The inside of one pair of brackets.
#[derive(Default, Clone, Copy)]
struct Level {
    /// The length of the chain where this level opened.
    chain: usize,
    /// `<` that no `>` has answered.
    angles: usize,
    is_template: bool,
    /// The head of `if`, `for` or `while`, whose `)` does not end a statement.
    is_head: bool,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#' | 0x80..)
}

fn leads_on(word: &[u8]) -> bool {
    let words: [&[u8]; 20] = [
        b"as",
        b"async",
        b"await",
        b"case",
        b"class",
        b"delete",
        b"do",
        b"else",
        b"extends",
        b"in",
        b"instanceof",
        b"keyof",
        b"namespace",
        b"new",
        b"readonly",
        b"return",
        b"satisfies",
        b"typeof",
        b"void",
        b"yield",
    ];
    words.contains(&word)
}

fn too_deep_at(source: &[u8]) -> Option<usize> {
    // Counted in bytes, a chunk at a time, which the optimiser turns into vector instructions.
    let opens = |chunk: &[u8]| chunk.iter().map(|byte| u8::from(matches!(byte, b'(' | b'[' | b'{' | b'<'))).sum::<u8>();
    if source.len() <= MAX_CHAIN
        && source.chunks(128).map(|chunk| usize::from(opens(chunk))).sum::<usize>() <= MAX_BRACKETS
    {
        return None;
    }
    let mut scan = Scan { source, ..Scan::default() };
    while scan.at < source.len() {
        scan.step();
        if scan.chain > MAX_CHAIN || scan.outer.len() + scan.open_angles > MAX_BRACKETS {
            return Some(scan.at.min(source.len()));
        }
    }
    None
}

#[derive(Default)]
struct Scan<'a> {
    source: &'a [u8],
    at: usize,
    level: Level,
    outer: Vec<Level>,
    chain: usize,
    open_angles: usize,
    /// Whether the last token could end an expression. It tells division from a regular expression.
    after_value: bool,
    /// Whether a statement may have ended since the last token.
    after_break: bool,
    last_word: &'a [u8],
}

impl Scan<'_> {
    fn step(&mut self) {
        let (byte, next) = (self.source[self.at], self.source.get(self.at + 1).copied());
        self.at += 1;
        match (byte, next) {
            (b'\n', _) => self.after_break |= self.after_value,
            (b' ' | b'\t' | b'\r', _) => {}
            (b'/', Some(b'/')) => self.skip_to(b"\n", 0),
            (b'/', Some(b'*')) => self.skip_to(b"*/", 2),
            (b';', _) => (self.after_break, self.after_value) = (true, false),
            _ if is_word(byte) => self.word(),
            _ => self.punctuation(byte),
        }
    }

    fn skip_to(&mut self, end: &[u8], past: usize) {
        let found = memchr::memmem::find(&self.source[self.at..], end);
        self.at = found.map_or(self.source.len(), |length| self.at + length + past);
    }

    fn word(&mut self) {
        let rest = &self.source[self.at - 1..];
        let word = &rest[..rest.iter().position(|byte| !is_word(*byte)).unwrap_or(rest.len())];
        self.at += word.len() - 1;
        if self.after_break && !matches!(word, b"else" | b"in" | b"instanceof") {
            self.start_statement();
        }
        self.after_value = !leads_on(word);
        self.chain += usize::from(!self.after_value);
        (self.after_break, self.last_word) = (false, word);
    }

    fn start_statement(&mut self) {
        self.chain = self.level.chain;
        self.close_angles(self.level.angles);
    }

    fn close_angles(&mut self, count: usize) {
        let count = count.min(self.level.angles);
        self.level.angles -= count;
        self.open_angles -= count;
    }

    fn punctuation(&mut self, byte: u8) {
        if self.after_break && !self.after_value {
            self.start_statement();
        }
        let (after_value, word) = (self.after_value, std::mem::take(&mut self.last_word));
        (self.after_value, self.after_break) = (false, false);
        self.chain += 1;
        match byte {
            b'(' | b'[' | b'{' => self.open(Level {
                is_head: byte == b'(' && matches!(word, b"if" | b"for" | b"while" | b"with"),
                ..Level::default()
            }),
            b')' | b']' | b'}' => self.close(byte),
            b',' => self.chain = self.level.chain,
            b'<' if self.source.get(self.at).is_some_and(|next| matches!(next, b'<' | b'=' | b' ')) => self.at += 1,
            b'<' => (self.level.angles, self.open_angles) = (self.level.angles + 1, self.open_angles + 1),
            b'>' => self.close_angles(1),
            b'"' | b'\'' => self.quoted(byte),
            b'/' if !after_value => self.quoted(byte),
            b'`' => self.template(),
            _ => {}
        }
    }

    fn open(&mut self, level: Level) {
        self.outer.push(std::mem::replace(&mut self.level, Level { chain: self.chain, ..level }));
    }

    fn close(&mut self, byte: u8) {
        self.close_angles(self.level.angles);
        let closed = std::mem::replace(&mut self.level, self.outer.pop().unwrap_or_default());
        self.chain = closed.chain;
        (self.after_value, self.after_break) = (!closed.is_head, byte == b'}' && !closed.is_template);
        if closed.is_template {
            self.template();
        }
    }

    /// Skips a string or a regular expression. An apostrophe in JSX text never closes, so it is passed over alone.
    fn quoted(&mut self, quote: u8) {
        let (mut at, mut in_class) = (self.at, false);
        while let Some(&byte) = self.source.get(at).filter(|byte| **byte != b'\n') {
            at += if byte == b'\\' { 2 } else { 1 };
            if quote == b'/' && matches!(byte, b'[' | b']') {
                in_class = byte == b'[';
            } else if byte == quote && !in_class {
                (self.at, self.after_value) = (at, true);
                return;
            }
        }
    }

    fn template(&mut self) {
        while let Some(&byte) = self.source.get(self.at) {
            self.at += if byte == b'\\' { 2 } else { 1 };
            if byte == b'`' {
                break;
            }
            if byte == b'$' && self.source.get(self.at) == Some(&b'{') {
                self.at += 1;
                self.after_value = false;
                return self.open(Level { is_template: true, ..Level::default() });
            }
        }
        self.after_value = true;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_nesting_is_refused() {
        let pieces = [
            "(",
            "[",
            "{a:",
            "`${",
            "A<",
            "A<B,",
            "!",
            "a+",
            "a=",
            "x=>",
            "a.",
            "new ",
            "if(a)\n",
            "if(a);else ",
            "if(a){}else ",
            "a()",
            "a?b:",
        ];
        for piece in pieces {
            assert!(too_deep_at(piece.repeat(100_000).as_bytes()).is_some(), "{piece}");
        }
    }

    #[test]
    fn long_flat_source_passes() {
        let pieces = [
            "f('(', \"[\", `{${a}`, /[/(]/); // (\n",
            "const a = b < c\n",
            "x.y = 1 << 2;",
            "function f(){}",
            "if (a<b) c\n",
            "1, -2,",
            "<p>it's</p>;\n",
        ];
        for piece in pieces {
            assert_eq!(too_deep_at(piece.repeat(100_000).as_bytes()), None, "{piece}");
        }
    }
}
