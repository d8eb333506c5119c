//! Rewrites each use of an imported or exported name, which is what keeps bindings live.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{SymbolFlags, SymbolId};
use oxc::span::{GetSpan, Span};

use super::state::Emitter;
use crate::compile::other_files::outline::Value;
use crate::compile::parse::symbol_of;
use crate::compile::snippets::member;

impl<'a> Emitter<'_, 'a> {
    /// What is written in place of a name, if anything. It does not count as a use.
    pub fn place_of(&self, symbol: Option<SymbolId>, name: &str) -> Option<String> {
        if symbol.is_some_and(|symbol| self.being_declared.contains(&symbol)) {
            return None;
        }
        if !self.blocks.scopes.is_empty()
            && let Some(object) = self.exporting_block(symbol, name)
        {
            return Some(format!("{object}{}", member(name)));
        }
        let symbol = symbol.filter(|symbol| !self.linkage.bindings.is_empty() && self.is_top_level(*symbol))?;
        self.linkage.bindings.get(&symbol)?.place.clone()
    }

    /// A variable that a namespace exports lives on its object, and so does all that its other blocks export.
    fn exporting_block(&self, symbol: Option<SymbolId>, name: &str) -> Option<&str> {
        let (outline, around) = (&self.file().outline, self.view().blocks_around(symbol));
        let blocks = self.blocks.scopes.iter().zip(&self.blocks.objects).enumerate().skip(around.saturating_sub(1));
        blocks.rev().find_map(|(index, ((scope, id), (object, is_enum)))| {
            let member_id = outline.entities[*id].members.get(name)?;
            let entity = &outline.entities[*member_id];
            let is_exported = match (&entity.value, symbol.filter(|_| index < around)) {
                (value, None) => {
                    (value.is_some() || entity.link.is_some())
                        && *is_enum == matches!(value, Some(Value::EnumMember { .. }))
                }
                (None | Some(Value::Variable(_) | Value::EnumMember { .. }), Some(symbol)) => {
                    self.scoping.symbol_scope_id(symbol) == *scope
                        && (entity.value.is_some() || entity.link.is_some())
                        && outline.by_symbol.get(&symbol).is_some_and(|ids| ids.contains(member_id))
                }
                _ => false,
            };
            is_exported.then_some(object.as_str())
        })
    }

    pub fn note_use(&mut self, symbol: Option<SymbolId>) {
        self.linkage
            .used
            .extend(symbol.filter(|symbol| self.scoping.symbol_flags(*symbol).intersects(SymbolFlags::Import)));
    }

    fn use_name(&mut self, name: &IdentifierReference) -> Option<String> {
        let symbol = symbol_of(self.scoping, name);
        self.note_use(symbol);
        self.place_of(symbol, &name.name)
    }

    /// How generated code reads a name of the user's, from where the writing has got to.
    pub fn use_by_name(&mut self, name: &str) -> String {
        let scope = self.scopes.last().copied().unwrap_or(self.scoping.root_scope_id());
        let symbol = self.scoping.find_binding(scope, name.into());
        self.note_use(symbol);
        self.place_of(symbol, name).unwrap_or_else(|| name.to_owned())
    }

    pub fn reference(&mut self, name: &IdentifierReference) {
        if let Some(place) = self.use_name(name) {
            self.edits.replace(name.span, place);
        }
    }

    /// A function that was called by a plain name must not get its module as `this`. One of a namespace does.
    pub fn callee(&mut self, callee: &Expression<'a>) {
        let Expression::Identifier(name) = callee.get_inner_expression() else { return self.visit_expression(callee) };
        let symbol = symbol_of(self.scoping, name).filter(|symbol| self.is_top_level(*symbol));
        let binding = symbol.and_then(|symbol| self.linkage.bindings.get(&symbol));
        if binding.is_none_or(|binding| binding.place.is_none()) {
            return self.visit_expression(callee);
        }
        let Span { start, end, .. } = callee.span();
        match self.use_name(name) {
            // V8 puts such a call at its bracket, which therefore has to stand for the name.
            Some(place) if callee.is_identifier_reference() && self.edits.byte_at(end) == Some(b'(') => {
                self.open_bracket(start, format_args!("(0,{place})("));
                self.edits.erase_to(end + 1);
            }
            _ => {
                self.open_bracket(start, "(0,");
                self.expression(callee);
                self.edits.put(')');
            }
        }
    }

    pub fn shorthand(&mut self, name: &IdentifierReference) {
        if let Some(place) = self.use_name(name) {
            // With a colon, this key would set the prototype.
            let key = if name.name == "__proto__" { "[\"__proto__\"]" } else { name.name.as_str() };
            self.edits.replace(name.span, format_args!("{key}:{place}"));
        }
    }

    /// Such as `exports.a=exports.b=`: what has to get the value of `symbol` besides its own place.
    fn followers(&self, symbol: Option<SymbolId>) -> Option<String> {
        let binding = self.linkage.bindings.get(&symbol?)?;
        let names = binding.exports.get(usize::from(binding.lives_on_exports)..).filter(|names| !names.is_empty())?;
        Some(self.export_targets(names))
    }

    pub fn export_targets(&self, names: &[String]) -> String {
        names.iter().map(|name| format!("{}{}=", self.linkage.exports, member(name))).collect()
    }

    pub fn assignment(&mut self, it: &AssignmentExpression<'a>) {
        let AssignmentTarget::AssignmentTargetIdentifier(name) = &it.left else {
            return walk::walk_assignment_expression(self, it);
        };
        if let Some(followers) = self.followers(symbol_of(self.scoping, name)) {
            self.edits.insert(it.span.start, followers);
        }
        self.reference(name);
        if it.operator.is_assign() || it.operator.is_logical() {
            self.infer_name(&it.right, Some(&name.name));
        }
        self.visit_expression(&it.right);
    }

    /// For `a++`, destructuring and loops, which go through a setter where an export has to follow.
    fn place_to_write(&mut self, name: &IdentifierReference) -> Option<String> {
        let symbol = symbol_of(self.scoping, name);
        if self.followers(symbol).is_none() {
            return self.use_name(name);
        }
        self.linkage.with_setters.extend(symbol);
        Some(format!("{}.{}", self.linkage.setters, name.name))
    }

    pub fn target(&mut self, it: &SimpleAssignmentTarget<'a>) {
        let asserted = it.get_expression().map(Expression::get_inner_expression);
        let name = match (it, asserted) {
            (SimpleAssignmentTarget::AssignmentTargetIdentifier(name), _) => name,
            (_, Some(Expression::Identifier(name))) if self.followers(symbol_of(self.scoping, name)).is_some() => name,
            _ => return walk::walk_simple_assignment_target(self, it),
        };
        if let Some(place) = self.place_to_write(name) {
            self.edits.replace(it.span(), place);
        }
    }

    /// `({ a } = value)` has to be spelled out as `({ a: exports.a } = value)`.
    pub fn shorthand_target(&mut self, it: &AssignmentTargetPropertyIdentifier<'a>) {
        if let Some(place) = self.place_to_write(&it.binding) {
            self.edits.insert(it.binding.span.end, format_args!(":{place}"));
        }
        if let Some(value) = &it.init {
            self.infer_name(value, Some(&it.binding.name));
            self.visit_expression(value);
        }
    }
}
