//! Rewrites each use of an imported or exported name, which is what keeps bindings live.

use oxc::allocator::{Allocator, TakeIn};
use oxc::ast::ast::*;
use oxc::ast::builder::AstBuilder;
use oxc::ast_visit::{VisitMut, walk_mut};
use oxc::semantic::{Scoping, SymbolId};
use oxc::span::{GetSpan, Span};
use oxc::str::{Ident, Str};

use super::Style;
use super::bindings::Bindings;
use crate::compile::helpers::HELPERS;
use crate::compile::parse::symbol_of;
use crate::compile::snippets::{self, HOLE};

pub struct Rewriter<'a, 's> {
    allocator: &'a Allocator,
    builder: AstBuilder<'a>,
    bindings: &'s Bindings,
    scoping: &'s Scoping,
    style: &'s Style<'s>,
    /// Variables of the pattern being visited. They are not on `exports` yet.
    being_declared: Vec<SymbolId>,
    pub uses_helpers: bool,
}

impl<'a, 's> Rewriter<'a, 's> {
    pub fn new(allocator: &'a Allocator, bindings: &'s Bindings, scoping: &'s Scoping, style: &'s Style<'s>) -> Self {
        Self {
            allocator,
            builder: AstBuilder::new(allocator),
            bindings,
            scoping,
            style,
            being_declared: Vec::new(),
            uses_helpers: false,
        }
    }

    /// Without `esModuleInterop`, `import * as f` is the very function that the module exports.
    pub fn as_namespace(&self, module: &str) -> String {
        if self.style.options.es_module_interop { format!("{HELPERS}.importStar({module})") } else { module.to_owned() }
    }

    /// An object whose `default` is the default import.
    pub fn as_default(&self, module: &str) -> String {
        let helper = if self.style.options.es_module_interop { "importDefault" } else { "importDefaultWithoutInterop" };
        format!("{HELPERS}.{helper}({module})")
    }

    pub fn visit_declarator_of_export(&mut self, declarator: &mut VariableDeclarator<'a>, symbols: &[SymbolId]) {
        self.being_declared = symbols.to_vec();
        self.visit_binding_pattern(&mut declarator.id);
        self.being_declared.clear();
        if let Some(value) = &mut declarator.init {
            self.visit_expression(value);
        }
    }

    fn symbol(&self, identifier: &IdentifierReference) -> Option<SymbolId> {
        symbol_of(self.scoping, identifier).filter(|symbol| !self.being_declared.contains(symbol))
    }

    fn access(&self, (object, property): (&str, &str), span: Span) -> MemberExpression<'a> {
        let builder = &self.builder;
        let object = Expression::new_identifier(span, Ident::from_str_in(object, builder), builder);
        if oxc::syntax::identifier::is_identifier_name(property) {
            let property = IdentifierName::new(span, Ident::from_str_in(property, builder), builder);
            return MemberExpression::new_static_member_expression(span, object, property, false, builder);
        }
        let property = Expression::new_string_literal(span, Str::from_str_in(property, builder), None, builder);
        MemberExpression::new_computed_member_expression(span, object, property, false, builder)
    }

    fn place_to_write(&self, identifier: &IdentifierReference) -> Option<MemberExpression<'a>> {
        Some(self.access(self.bindings.place_to_write(self.symbol(identifier)?)?, identifier.span))
    }

    /// A function that was called by a plain name must not get its module as `this`.
    fn visit_callee(&mut self, callee: &mut Expression<'a>) {
        let was_name = callee.without_parentheses().is_identifier_reference();
        self.visit_expression(callee);
        if was_name && !callee.without_parentheses().is_identifier_reference() {
            *callee = snippets::expression_around(
                self.allocator,
                &format!("0, {HOLE}"),
                callee.span(),
                Some(callee.take_in(&self.builder)),
            );
        }
    }

    fn with_helpers(&mut self, text: &str, place: Span, filling: Option<Expression<'a>>) -> Expression<'a> {
        self.uses_helpers |= text.contains(HELPERS);
        snippets::expression_around(self.allocator, text, place, filling)
    }
}

impl<'a> VisitMut<'a> for Rewriter<'a, '_> {
    fn visit_expression(&mut self, it: &mut Expression<'a>) {
        walk_mut::walk_expression(self, it);
        match it {
            Expression::Identifier(name) => {
                if let Some(place) = self.symbol(name).and_then(|symbol| self.bindings.place_to_read(symbol)) {
                    *it = self.access(place, name.span).into();
                }
            }
            Expression::ImportMeta(meta) => {
                *it = self.with_helpers(&format!("{HELPERS}.importMeta(__filename, require)"), meta.span, None)
            }
            Expression::ImportExpression(import) if self.style.options.dynamic_import_requires => {
                let text = format!(
                    "(async (name) => name)({HOLE}).then((name) => {})",
                    self.as_namespace("require(`${name}`)")
                );
                *it = self.with_helpers(&text, import.span, Some(import.source.take_in(&self.builder)));
            }
            _ => {}
        }
    }

    fn visit_call_expression(&mut self, it: &mut CallExpression<'a>) {
        self.visit_callee(&mut it.callee);
        self.visit_arguments(&mut it.arguments);
    }

    fn visit_tagged_template_expression(&mut self, it: &mut TaggedTemplateExpression<'a>) {
        self.visit_callee(&mut it.tag);
        self.visit_template_literal(&mut it.quasi);
    }

    fn visit_object_property(&mut self, it: &mut ObjectProperty<'a>) {
        walk_mut::walk_object_property(self, it);
        it.shorthand &= it.value.is_identifier_reference();
    }

    fn visit_simple_assignment_target(&mut self, it: &mut SimpleAssignmentTarget<'a>) {
        walk_mut::walk_simple_assignment_target(self, it);
        if let SimpleAssignmentTarget::AssignmentTargetIdentifier(name) = it
            && let Some(place) = self.place_to_write(name)
        {
            *it = place.into();
        }
    }

    /// `({ a } = value)` has to be spelled out as `({ a: exports.a } = value)`.
    fn visit_assignment_target_property(&mut self, it: &mut AssignmentTargetProperty<'a>) {
        walk_mut::walk_assignment_target_property(self, it);
        let AssignmentTargetProperty::AssignmentTargetPropertyIdentifier(short) = it else { return };
        let Some(place) = self.place_to_write(&short.binding) else { return };
        let (span, builder) = (short.span, &self.builder);
        let key = PropertyKey::new_static_identifier(span, short.binding.name, builder);
        let target = AssignmentTarget::from(SimpleAssignmentTarget::from(place));
        let target = match short.init.take() {
            Some(default) => {
                AssignmentTargetMaybeDefault::new_assignment_target_with_default(span, target, default, builder)
            }
            None => target.into(),
        };
        *it = AssignmentTargetProperty::new_assignment_target_property_property(span, key, target, false, builder);
    }
}
