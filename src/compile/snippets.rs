//! Builds syntax trees from fixed text, which reads better than a nest of builder calls.

use oxc::allocator::Allocator;
use oxc::ast::ast::{Expression, Statement};
use oxc::ast_visit::{VisitMut, walk_mut};
use oxc::parser::{ParseOptions, Parser};
use oxc::span::{SourceType, Span};

/// The name in a snippet that [`expression_around`] fills.
pub const HOLE: &str = "$HOLE";

/// A JavaScript string literal.
pub fn quote(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// `.name`, or `["name"]` where that is needed.
pub fn member(name: &str) -> String {
    if oxc::syntax::identifier::is_identifier_name(name) { format!(".{name}") } else { format!("[{}]", quote(name)) }
}

/// Every node gets `place` as its position, so that a stack trace points at the source that it stands for.
pub fn statements<'a>(allocator: &'a Allocator, text: &str, place: Span) -> Vec<Statement<'a>> {
    let mut parsed = parser(allocator, text).parse();
    assert!(parsed.diagnostics.is_empty(), "generated code does not parse: {text}");
    Placer { place, filling: None }.visit_statements(&mut parsed.program.body);
    parsed.program.body.into_iter().collect()
}

pub fn expression_around<'a>(
    allocator: &'a Allocator,
    text: &str,
    place: Span,
    filling: Option<Expression<'a>>,
) -> Expression<'a> {
    let Ok(mut expression) = parser(allocator, text).parse_expression() else {
        panic!("generated code does not parse: {text}")
    };
    Placer { place, filling }.visit_expression(&mut expression);
    expression
}

fn parser<'a>(allocator: &'a Allocator, text: &str) -> Parser<'a> {
    let options = ParseOptions { preserve_parens: false, ..ParseOptions::default() };
    Parser::new(allocator, allocator.alloc_str(text), SourceType::mjs()).with_options(options)
}

struct Placer<'a> {
    place: Span,
    filling: Option<Expression<'a>>,
}

impl<'a> VisitMut<'a> for Placer<'a> {
    fn visit_span(&mut self, span: &mut Span) {
        *span = self.place;
    }

    fn visit_expression(&mut self, expression: &mut Expression<'a>) {
        match self.filling.take_if(|_| expression.is_specific_id(HOLE)) {
            Some(filling) => *expression = filling,
            None => walk_mut::walk_expression(self, expression),
        }
    }
}
