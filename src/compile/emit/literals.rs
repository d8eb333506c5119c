//! Strings and templates in code that is moved, and so has to fit on one line.

use oxc::ast::ast::TemplateLiteral;
use oxc::ast_visit::Visit;
use oxc::span::Span;

use super::state::Emitter;
use crate::compile::text::is_line_break;

/// The text of a literal, with escapes for its line breaks.
fn escaped(text: &str) -> String {
    let (mut result, mut is_escaped) = (String::new(), false);
    for character in text.replace("\r\n", "\n").chars() {
        match (is_line_break(character), is_escaped) {
            (true, true) => drop(result.pop()),
            (true, false) => result += &format!("\\u{:04x}", if character == '\r' { '\n' } else { character } as u32),
            (false, _) => result.push(character),
        }
        is_escaped = character == '\\' && !is_escaped;
    }
    result
}

impl<'a> Emitter<'_, 'a> {
    pub fn on_one_line(&mut self, text: Span) {
        self.edits.replace(text, escaped(self.edits.slice(text)));
    }

    pub fn template(&mut self, it: &TemplateLiteral<'a>, is_tagged: bool) {
        for (index, quasi) in it.quasis.iter().enumerate() {
            let expression = it.expressions.get(index);
            if self.is_moving {
                // With its delimiters, so that no space can get between them and the text.
                let text = Span::new(quasi.span.start - 1, quasi.span.end + if expression.is_some() { 2 } else { 1 });
                // A tag sees the text as it is written.
                if is_tagged { self.edits.keep_verbatim(text) } else { self.on_one_line(text) }
            }
            expression.into_iter().for_each(|expression| self.visit_expression(expression));
        }
    }
}
