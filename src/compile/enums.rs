//! An enum member that is a string gets no mapping back from its value to its name. `tsc` knows which members those
//! are from their types, so where the value comes from a constant or another file, it is tested as it is assigned.

use oxc::allocator::{Allocator, TakeIn};
use oxc::ast::ast::*;
use oxc::ast::builder::AstBuilder;
use oxc::ast_visit::{VisitMut, walk_mut};

use super::snippets::{self, HOLE, quote};

pub fn guard_reverse_mappings<'a>(allocator: &'a Allocator, program: &mut Program<'a>) {
    Guard(allocator).visit_program(program);
}

struct Guard<'a>(&'a Allocator);

impl<'a> VisitMut<'a> for Guard<'a> {
    fn visit_expression_statement(&mut self, statement: &mut ExpressionStatement<'a>) {
        walk_mut::walk_expression_statement(self, statement);
        let Some((object, name, inner)) = reverse_mapping(&mut statement.expression) else { return };
        let text = format!("typeof ({HOLE}) === 'string' || ({object}[{object}[{name}]] = {name})");
        let inner = inner.take_in(&AstBuilder::new(self.0));
        statement.expression = snippets::expression_around(self.0, &text, statement.span, Some(inner));
    }
}

/// Matches `E[E["A"] = value] = "A"` where `value` is not a number as written. Gives `E`, `"A"` and the inner part.
fn reverse_mapping<'e, 'a>(expression: &'e mut Expression<'a>) -> Option<(String, String, &'e mut Expression<'a>)> {
    let Expression::AssignmentExpression(outer) = expression else { return None };
    let AssignmentExpression {
        left: AssignmentTarget::ComputedMemberExpression(target),
        right: Expression::StringLiteral(name),
        ..
    } = &mut **outer
    else {
        return None;
    };
    let object = target.object.get_identifier_reference()?.name.to_string();
    let Expression::AssignmentExpression(inner) = &target.expression else { return None };
    let member = inner.left.as_member_expression()?;
    let is_match =
        member.object().is_specific_id(&object) && member.static_property_name() == Some(name.value.as_str());
    (is_match && !inner.right.is_number_literal()).then(|| (object, quote(&name.value), &mut target.expression))
}
