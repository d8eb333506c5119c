//! Jest's mocks have to be in place before anything is required.
//!
//! Each such call stays where it is, in a function that is called at the start of its block.

use oxc::ast::ast::*;
use oxc::span::{GetSpan, Span};

use super::state::Emitter;
use super::statements::Head;
use crate::compile::parse::symbol_of;
use crate::compile::request::Consumer;
use crate::compile::text::Piece;

pub const JEST_GLOBALS: &str = "@jest/globals";

const HOISTED: [&str; 5] = ["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"];

pub struct Mock {
    start: u32,
    /// Absent where the statement itself was moved.
    function: Option<String>,
    pub call: Piece,
}

/// A first sign, from the text, that JavaScript has something to hoist.
pub fn may_hoist(source: &str) -> bool {
    source.contains("jest") && HOISTED.iter().any(|name| source.contains(name))
}

fn requires_globals(statement: &Statement) -> bool {
    let Statement::VariableDeclaration(variables) = statement else { return false };
    variables.declarations.iter().all(|declarator| {
        let Some(Expression::CallExpression(call)) = &declarator.init else { return false };
        call.common_js_require().is_some_and(|specifier| specifier.value == JEST_GLOBALS)
    })
}

impl<'a> Emitter<'_, 'a> {
    fn is_hoisted(&self, expression: &Expression) -> bool {
        let Expression::CallExpression(call) = expression else { return false };
        let Expression::StaticMemberExpression(callee) = &call.callee else { return false };
        HOISTED.contains(&callee.property.name.as_str())
            && (self.is_jest(&callee.object) || self.is_hoisted(&callee.object))
    }

    /// The global, or what was imported under another name or with its module.
    fn is_jest(&self, expression: &Expression) -> bool {
        let place = |name: &IdentifierReference| self.place_of(symbol_of(self.scoping, name), &name.name);
        match expression {
            Expression::Identifier(name) => {
                name.name == "jest" || place(name).is_some_and(|place| place.ends_with(".jest"))
            }
            Expression::StaticMemberExpression(member) => {
                member.property.name == "jest" && member.object.is_identifier_reference()
            }
            _ => false,
        }
    }

    /// What has to run first in `list`, in order.
    pub fn hoist_mocks(&mut self, list: &[Statement<'a>]) -> Vec<Mock> {
        if self.job.consumer != Consumer::Jest {
            return Vec::new();
        }
        let is_call =
            |it: &&Statement| matches!(it, Statement::ExpressionStatement(it) if self.is_hoisted(&it.expression));
        let calls: Vec<Span> = list.iter().filter(is_call).map(GetSpan::span).collect();
        let mut mocks = Vec::new();
        for statement in list.iter().filter(|statement| !calls.is_empty() && requires_globals(statement)) {
            let Span { start, end, .. } = statement.span();
            let call = self.moved(start, |this| {
                this.statement(statement, Head::of(statement));
                this.edits.keep_to(end);
            });
            mocks.push(Mock { start, function: None, call });
        }
        for Span { start, .. } in calls {
            let function = self.names.fresh("mock");
            let call = self.edits.unmapped(format_args!(";{function}();"));
            mocks.push(Mock { start, function: Some(function), call });
        }
        mocks
    }

    pub fn statement_or_mock(&mut self, it: &Statement<'a>, head: Head, mocks: &[Mock]) {
        match mocks.iter().find(|mock| mock.start == head.span.start).map(|mock| &mock.function) {
            None => self.statement(it, head),
            Some(None) => self.remove(head.span),
            Some(Some(function)) => {
                self.edits.insert(head.span.start, format_args!("function {function}(){{"));
                self.statement(it, head);
                self.edits.insert(head.span.end, '}');
            }
        }
    }
}
