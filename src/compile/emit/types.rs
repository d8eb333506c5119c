//! Takes types out, with care wherever spaces alone would change how the rest parses.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::span::{GetSpan, Span};

use super::state::Emitter;
use crate::compile::survey::has_values;

pub fn is_only_a_type(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::FunctionDeclaration(function) => function.body.is_none(),
        Declaration::TSNamespaceDeclaration(namespace) => namespace.declare || !has_values(namespace),
        Declaration::TSImportEqualsDeclaration(import) => import.import_kind.is_type(),
        Declaration::VariableDeclaration(_) | Declaration::ClassDeclaration(_) | Declaration::TSEnumDeclaration(_) => {
            declaration.declare()
        }
        _ => true,
    }
}

impl<'a> Emitter<'_, 'a> {
    /// The semicolon keeps the neighbours from running together.
    pub fn remove(&mut self, statement: Span) {
        self.edits.insert(statement.start, ';');
        self.edits.erase_to(statement.end);
    }

    /// Erases the `?` or `!` that follows a name.
    pub fn erase_marker(&mut self, name_end: u32) {
        let (at, _) = self.edits.next_token(name_end);
        self.edits.erase(Span::sized(at, 1));
    }

    /// `as` and `satisfies`.
    pub fn assertion(&mut self, whole: Span, inner: &Expression<'a>) {
        let is_operation = matches!(inner, Expression::BinaryExpression(_) | Expression::UnaryExpression(_));
        // In `a + b as T * c` the assertion groups like a pair of brackets.
        let groups = is_operation && self.edits.next_token(whole.end).1.is_some_and(|next| b"*/%+-<>".contains(&next));
        if groups {
            self.open_bracket(whole.start, '(');
        }
        self.expression(inner);
        if groups {
            self.edits.put(')');
        }
        self.edits.erase_to(whole.end);
    }

    /// `<T>value`. Without the type, a value that starts a statement or a line could be read as something else.
    pub fn prefix_assertion(&mut self, it: &TSTypeAssertion<'a>) {
        let start = it.expression.span().start;
        let groups = self.edits.byte_at(start) == Some(b'{')
            || matches!(self.edits.next_word(start).1, "function" | "class" | "async" | "let")
            || (it.span.start == self.statement_start && it.expression.is_string_literal())
            || self.edits.spans_lines(it.span.start, start);
        if groups {
            self.open_bracket(it.span.start, '(');
        } else if it.span.start == self.statement_start {
            self.open_bracket(it.span.start, "");
        }
        self.edits.erase(Span::new(it.span.start, start));
        self.expression(&it.expression);
        if groups {
            self.edits.put(')');
        }
    }

    /// No line may break after `async` or `return`, nor before `=>`, so a bracket moves across a type that has one.
    pub fn arrow(&mut self, it: &ArrowFunctionExpression<'a>) {
        if let Some(parameters) = &it.type_parameters {
            if self.edits.spans_lines(it.span.start, it.params.span.start) {
                self.open_bracket(parameters.span.start, '(');
                self.edits.erase_to(it.params.span.start + 1);
            } else if it.span.start == self.statement_start {
                self.open_bracket(it.span.start, "");
            }
        }
        let Some(returned) =
            it.return_type.as_ref().filter(|kind| self.edits.spans_lines(it.params.span.end, kind.span.end))
        else {
            return walk::walk_arrow_function_expression(self, it);
        };
        self.scopes.push(it.scope_id());
        it.type_parameters.iter().for_each(|parameters| self.edits.erase(parameters.span));
        self.visit_formal_parameters(&it.params);
        let last = self.edits.source.floor_char_boundary(returned.span.end as usize - 1) as u32;
        self.edits.erase(Span::new(it.params.span.end - 1, last));
        self.edits.put(')');
        self.edits.erase_to(returned.span.end);
        self.visit_arrow_function_body(&it.body);
        self.scopes.pop();
    }

    /// Its decorators and its modifiers are the business of its class.
    pub fn parameter(&mut self, it: &FormalParameter<'a>) {
        let pattern = it.pattern.span();
        if pattern.start > it.span.start || !it.decorators.is_empty() {
            self.edits
                .keep_to(it.decorators.first().map_or(it.span.start, |first| first.span.start.min(it.span.start)));
            self.edits.blank_to(pattern.start);
        }
        self.visit_binding_pattern(&it.pattern);
        if it.optional {
            self.erase_marker(pattern.end);
        }
        it.type_annotation.iter().for_each(|annotation| self.edits.erase(annotation.span));
        if let Some(value) = &it.initializer {
            self.infer_name(value, it.pattern.get_identifier_name().map(|name| name.as_str()));
            self.visit_expression(value);
        }
    }
}
