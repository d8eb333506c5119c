//! Sends each kind of node to its rule. What no rule takes is copied as it stands.

use std::cell::Cell;

use oxc::allocator::ArenaVec;
use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{ScopeFlags, ScopeId};
use oxc::span::{GetSpan, Span};

use super::state::Emitter;

impl<'a> Visit<'a> for Emitter<'_, 'a> {
    fn enter_scope(&mut self, _: ScopeFlags, scope: &Cell<Option<ScopeId>>) {
        self.scopes.push(scope.get().unwrap_or(self.scoping.root_scope_id()));
    }

    fn leave_scope(&mut self) {
        self.scopes.pop();
    }

    fn visit_ts_type_annotation(&mut self, it: &TSTypeAnnotation<'a>) {
        self.edits.erase(it.span);
    }

    fn visit_ts_type_parameter_declaration(&mut self, it: &TSTypeParameterDeclaration<'a>) {
        self.edits.erase(it.span);
    }

    fn visit_ts_type_parameter_instantiation(&mut self, it: &TSTypeParameterInstantiation<'a>) {
        self.edits.erase(it.span);
    }

    fn visit_ts_this_parameter(&mut self, it: &TSThisParameter<'a>) {
        self.edits.erase_item(it.span);
    }

    fn visit_ts_as_expression(&mut self, it: &TSAsExpression<'a>) {
        self.assertion(it.span, &it.expression);
    }

    fn visit_ts_satisfies_expression(&mut self, it: &TSSatisfiesExpression<'a>) {
        self.assertion(it.span, &it.expression);
    }

    fn visit_ts_non_null_expression(&mut self, it: &TSNonNullExpression<'a>) {
        self.visit_expression(&it.expression);
        self.edits.erase(Span::new(it.span.end - 1, it.span.end));
    }

    fn visit_ts_type_assertion(&mut self, it: &TSTypeAssertion<'a>) {
        self.prefix_assertion(it);
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.arrow(it);
    }

    fn visit_formal_parameter(&mut self, it: &FormalParameter<'a>) {
        self.parameter(it);
    }

    fn visit_formal_parameter_rest(&mut self, it: &FormalParameterRest<'a>) {
        if let Some(first) = it.decorators.first() {
            self.edits.keep_to(first.span.start);
            self.edits.blank_to(it.rest.span.start);
        }
        self.visit_binding_rest_element(&it.rest);
        it.type_annotation.iter().for_each(|annotation| self.edits.erase(annotation.span));
    }

    fn visit_statements(&mut self, it: &ArenaVec<'a, Statement<'a>>) {
        self.statements(it);
    }

    fn visit_statement(&mut self, it: &Statement<'a>) {
        self.lone_statement(it);
    }

    fn visit_function_body(&mut self, it: &FunctionBody<'a>) {
        self.function_body(it);
    }

    fn visit_switch_case(&mut self, it: &SwitchCase<'a>) {
        self.case(it);
    }

    fn visit_variable_declaration(&mut self, it: &VariableDeclaration<'a>) {
        self.variables(it, None);
    }

    fn visit_for_in_statement(&mut self, it: &ForInStatement<'a>) {
        self.scopes.push(it.scope_id());
        self.loop_over(&it.left, &it.right, &it.body);
        self.scopes.pop();
    }

    fn visit_for_of_statement(&mut self, it: &ForOfStatement<'a>) {
        self.scopes.push(it.scope_id());
        self.loop_over(&it.left, &it.right, &it.body);
        self.scopes.pop();
    }

    fn visit_expression(&mut self, it: &Expression<'a>) {
        if !(it.is_member_expression() && self.inline_constant(it)) {
            walk::walk_expression(self, it);
        }
    }

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.reference(it);
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        self.call(it);
    }

    fn visit_tagged_template_expression(&mut self, it: &TaggedTemplateExpression<'a>) {
        self.called(&it.tag, false);
        it.type_arguments.iter().for_each(|list| self.edits.erase(list.span));
        self.template(&it.quasi, true);
    }

    fn visit_template_literal(&mut self, it: &TemplateLiteral<'a>) {
        self.template(it, false);
    }

    fn visit_string_literal(&mut self, it: &StringLiteral<'a>) {
        if self.is_moving {
            self.on_one_line(it.span);
        }
    }

    fn visit_static_member_expression(&mut self, it: &StaticMemberExpression<'a>) {
        if it.optional || !self.explain_missing_env(&it.object) {
            self.visit_expression(&it.object);
        }
    }

    fn visit_private_field_expression(&mut self, it: &PrivateFieldExpression<'a>) {
        self.owner_of_private(&it.object, &it.field.name);
    }

    fn visit_private_in_expression(&mut self, it: &PrivateInExpression<'a>) {
        self.owner_of_private(&it.right, &it.left.name);
    }

    fn visit_object_property(&mut self, it: &ObjectProperty<'a>) {
        match &it.value {
            Expression::Identifier(name) if it.shorthand => self.shorthand(name),
            value => {
                self.key_that_names(&it.key, it.computed, value);
                self.visit_expression(value);
            }
        }
    }

    fn visit_assignment_expression(&mut self, it: &AssignmentExpression<'a>) {
        self.assignment(it);
    }

    fn visit_simple_assignment_target(&mut self, it: &SimpleAssignmentTarget<'a>) {
        self.target(it);
    }

    fn visit_assignment_target_property_identifier(&mut self, it: &AssignmentTargetPropertyIdentifier<'a>) {
        self.shorthand_target(it);
    }

    fn visit_assignment_target_with_default(&mut self, it: &AssignmentTargetWithDefault<'a>) {
        if let AssignmentTarget::AssignmentTargetIdentifier(name) = &it.binding {
            self.infer_name(&it.init, Some(&name.name));
        }
        walk::walk_assignment_target_with_default(self, it);
    }

    fn visit_assignment_pattern(&mut self, it: &AssignmentPattern<'a>) {
        self.infer_name(&it.right, it.left.get_identifier_name().map(|name| name.as_str()));
        walk::walk_assignment_pattern(self, it);
    }

    fn visit_import_expression(&mut self, it: &ImportExpression<'a>) {
        self.dynamic_import(it);
    }

    fn visit_import_meta(&mut self, it: &ImportMeta) {
        self.import_meta(it.span());
    }

    fn visit_class(&mut self, it: &Class<'a>) {
        self.class_expression(it);
    }

    fn visit_jsx_element(&mut self, it: &JSXElement<'a>) {
        self.jsx_element(it);
    }

    fn visit_jsx_fragment(&mut self, it: &JSXFragment<'a>) {
        self.jsx_fragment(it);
    }
}
