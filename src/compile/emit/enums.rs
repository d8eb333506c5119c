//! Enums, and the uses of const enums.

use oxc::ast::ast::*;
use oxc::semantic::SymbolFlags;
use oxc::span::GetSpan;

use super::state::Emitter;
use super::statements::Head;
use crate::compile::other_files::constants::Constant;
use crate::compile::other_files::describe::{dotted_value, first_name};
use crate::compile::other_files::outline::{Meaning, Value};
use crate::compile::parse::symbol_of;
use crate::compile::snippets::{member, quote};

/// `tsc` gives such a member no mapping back from its value, though it cannot tell the value.
fn is_written_as_string(mut value: &Expression) -> bool {
    loop {
        match value.without_parentheses() {
            Expression::BinaryExpression(sum) if sum.operator == BinaryOperator::Addition => {
                if is_written_as_string(&sum.right) {
                    return true;
                }
                value = &sum.left;
            }
            other => return matches!(other, Expression::StringLiteral(_) | Expression::TemplateLiteral(_)),
        }
    }
}

impl<'a> Emitter<'_, 'a> {
    /// A const enum gets its object too, for importers that are not compiled with it.
    pub fn enumeration(&mut self, it: &TSEnumDeclaration<'a>, head: Head) {
        let source = self.open_object(&it.id, head);
        let object = self.names.fresh(&it.id.name);
        let is_function = self.is_counted() && !it.r#const;
        match (is_function, it.r#const) {
            (true, _) => self.edits.put(format_args!(";(function({object}){{")),
            (_, is_const) => self
                .edits
                .put(format_args!("{}{{const {object}={source};", if is_const { self.uncounted() } else { "" })),
        }
        let place = self.file().with(self.entity_of(&it.id, head.is_exported));
        self.in_block((it.body.scope_id(), place.id), (object.clone(), true), |this| {
            let mut previous = String::new();
            for declared in &it.body.members {
                let name = declared.id.static_name();
                let id = place.entity().members.get(name.as_str());
                let value =
                    id.map_or(Constant::Computed, |id| this.constants.value(this.job.modules, &place.with(*id)));
                let target = format!("{object}{}", member(&name));
                this.edits.blank_to(declared.span.start);
                this.enum_member(declared, &value, [&object, &target, &previous]);
                previous = target;
            }
        });
        self.edits.blank_to(head.span.end - 1);
        self.edits.keep_to(head.span.end);
        if is_function {
            self.put_for(it.id.span.start, format_args!(")({source});"));
        }
    }

    fn enum_member(&mut self, it: &TSEnumMember<'a>, value: &Constant, [object, target, previous]: [&str; 3]) {
        let name = quote(&it.id.static_name());
        let (before, after) = match value {
            Constant::Text(_) => (String::new(), ";".to_owned()),
            _ if it.initializer.as_ref().is_some_and(is_written_as_string) => (String::new(), ";".to_owned()),
            Constant::Unknown => ("if(typeof(".to_owned(), format!(")!=\"string\"){object}[{target}]={name};")),
            _ => (format!("{object}["), format!("]={name};")),
        };
        self.edits.put(format_args!("{before}{target}="));
        match (value.literal(), &it.initializer) {
            (Some(literal), _) => self.edits.put(literal),
            (None, Some(initializer)) => self.only_expression(initializer),
            (None, None) => self.edits.put(format_args!("{previous}+1")),
        }
        self.edits.put(after);
    }

    /// Writes the value in place of `Flags.Read`, if that is a member of a const enum.
    pub fn inline_constant(&mut self, it: &Expression<'a>) -> bool {
        let Some(literal) = self.constant_for(it) else { return false };
        let span = it.span();
        if literal.starts_with('-')
            || self.edits.next_token(span.end).1 == Some(b'.')
            || span.start == self.statement_start
        {
            self.open_bracket(span.start, format_args!("({literal})"));
        } else {
            self.edits.insert(span.start, literal);
        }
        self.edits.blank_to(span.end);
        true
    }

    fn constant_for(&self, it: &Expression<'a>) -> Option<String> {
        let looks_at_others = !self.job.options.isolated;
        let flags = symbol_of(self.scoping, first_name(it)?).map(|symbol| self.scoping.symbol_flags(symbol));
        let may_be_local = self.declares_const_enum
            && flags.map_or(!self.blocks.scopes.is_empty(), |flags| {
                flags.intersects(SymbolFlags::Namespace | SymbolFlags::Import)
            });
        let may_be_imported = looks_at_others && flags.is_some_and(|flags| flags.is_import());
        if !may_be_local && !may_be_imported {
            return None;
        }
        let dotted = dotted_value(it)?;
        let owner = dotted.1.iter().rev().nth(1).copied().unwrap_or(dotted.0.name.as_str());
        let is_whole_module = || {
            let symbol = symbol_of(self.scoping, dotted.0);
            dotted.1.len() == 1 && symbol.is_some_and(|symbol| self.linkage.whole_modules.contains(&symbol))
        };
        // Enums are capitalised by convention, which spares a look behind `path.sep`.
        if !may_be_local && (!owner.starts_with(|first: char| first.is_uppercase()) || is_whole_module()) {
            return None;
        }
        let answer = self.look_up(&dotted, Meaning::Value);
        let place = answer.place()?;
        let Some(Value::EnumMember { is_const: true, is_ambient, .. }) = place.entity().value else { return None };
        let is_own = place.key().0 == self.file().key().0;
        (looks_at_others || (is_ambient && is_own)).then(|| self.constants.value(self.job.modules, place).literal())?
    }
}
