//! From offsets to lines and columns.

use super::{is_line_break, width};

/// Lines and columns count from zero.
pub type Position = (u32, u32);

pub struct Locator<'t> {
    text: &'t str,
    line_starts: Vec<u32>,
    /// The last answer. Going on from it keeps a very long line from being measured again for each question.
    last: (u32, Position),
}

impl<'t> Locator<'t> {
    pub fn new(text: &'t str) -> Self {
        let breaks = text.match_indices(is_line_break).filter(|(at, _)| !text[*at..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(breaks.map(|(at, found)| (at + found.len()) as u32)).collect();
        Self { text, line_starts, last: (0, (0, 0)) }
    }

    pub fn position(&mut self, offset: u32) -> Position {
        let line = self.line_starts.partition_point(|start| *start <= offset) as u32 - 1;
        let between = |start: u32, end: u32| width(&self.text[start as usize..end as usize]) as u32;
        let column = match self.last {
            (last, (same, column)) if same == line && last <= offset => column + between(last, offset),
            (last, (same, column)) if same == line => column - between(offset, last),
            _ => between(self.line_starts[line as usize], offset),
        };
        self.last = (offset, (line, column));
        (line, column)
    }
}
