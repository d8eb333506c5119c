//! The inside of a class: its heritage, its methods, and what its constructor has to do first.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::ScopeFlags;
use oxc::span::{GetSpan, Span};
use oxc::syntax::number::ToJsString;

use super::plan::{Decoration, Field, constructor, is_fixed, parameter_properties};
use super::work::Work;
use crate::compile::emit::names::Library;
use crate::compile::emit::state::Emitter;
use crate::compile::snippets::{member, quote};
use crate::compile::text::{Piece, is_word};

const TYPE_MODIFIERS: [&str; 5] = ["public", "private", "protected", "readonly", "override"];

fn is_derived(class: &Class) -> bool {
    class.heritage.as_ref().is_some_and(|heritage| !heritage.expression.get_inner_expression().is_null())
}

impl<'a> Emitter<'_, 'a> {
    /// All that follows the name. `first_step` runs before any static member is set up.
    pub(super) fn class_rest(&mut self, work: &mut Work<'_, 'a>, keyword: Span, first_step: &str) {
        let class = work.class;
        self.scopes.push(class.scope_id());
        let mut end = class.id.as_ref().map_or(keyword.end, |name| name.span.end);
        if let Some(parameters) = &class.type_parameters {
            self.edits.erase(parameters.span);
            end = parameters.span.end;
        }
        if let Some(heritage) = &class.heritage {
            self.visit_class_heritage(heritage);
            end = heritage.type_arguments.as_ref().map_or(heritage.expression.span().end, |list| list.span.end);
        }
        if let Some(last) = class.implements.last() {
            self.edits.erase(Span::new(end, last.span.end));
        }
        let outer = (self.classes.after_super.take(), self.classes.private_names.len());
        self.enter_private_names(work);
        let opening = work.plan.is_rebuilt.then(|| {
            self.edits.keep_to(class.body.span.start + 1);
            self.edits.leave_slot(0)
        });
        self.start_set_up(work);
        for element in &class.body.body {
            match (element, Field::of(element)) {
                (_, Some(field)) => self.field(work, field),
                (ClassElement::MethodDefinition(method), _) => self.method(work, method),
                (ClassElement::StaticBlock(block), _) => self.static_block(work, block),
                _ => self.remove(element.span()),
            }
        }
        if let Some(slot) = opening {
            self.edits.keep_to(class.body.span.end - 1);
            self.close_decoration(work);
            let pieces = self.opening(work, first_step);
            self.edits.fill(slot, pieces);
        }
        self.classes.after_super = outer.0;
        self.classes.private_names.truncate(outer.1);
        self.scopes.pop();
    }

    fn start_set_up(&mut self, work: &mut Work<'_, 'a>) {
        work.set_up_slot = work.plan.has_constructor_work.then(|| self.edits.slot());
        if work.plan.sets_fields_in_constructor && parameter_properties(work.class).next().is_some() {
            self.set_up_pending(work);
        }
        for name in parameter_properties(work.class) {
            let text = match self.job.options.defines_class_fields && work.plan.sets_fields_in_constructor {
                true => format!(
                    "{}.define(this,{},{})",
                    self.helpers.get(Library::Decorators),
                    quote(&name.name),
                    name.name
                ),
                false => format!("this{}={}", member(&name.name), name.name),
            };
            work.set_up.push(self.edits.text(name.span.start, text));
        }
    }

    /// Has the constructor run what was waiting for the next instance field.
    pub(super) fn set_up_pending(&mut self, work: &mut Work<'_, 'a>) {
        for step in std::mem::take(&mut work.pending[0]) {
            work.set_up.push(self.edits.text(work.class.body.span.start, step));
        }
    }

    /// The members that go before all others.
    fn opening(&mut self, work: &mut Work<'_, 'a>, first_step: &str) -> Vec<Piece> {
        let (class, at) = (work.class, work.class.body.span.start);
        let mut steps = work.original.as_ref().map(|variable| format!("{variable}=this;")).unwrap_or_default();
        if work.plan.holds_keys && !work.plan.is_standard() {
            steps += &format!("{}.tidy(this);", work.state);
        }
        let mut text =
            if steps.is_empty() && first_step.is_empty() { steps } else { format!("static{{{steps}{first_step}}}") };
        if self.job.options.defines_class_fields && !work.plan.sets_fields_in_constructor {
            text.extend(parameter_properties(class).map(|name| format!("{};", name.name)));
        }
        let mut pieces = vec![self.edits.text(at, text)];
        let Some(slot) = work.set_up_slot else { return pieces };
        self.set_up_pending(work);
        let steps = std::mem::take(&mut work.set_up);
        if constructor(class).is_none() && !steps.is_empty() {
            let inherited =
                if is_derived(class) { format!("{}super(...arguments)", self.uncounted()) } else { String::new() };
            pieces.push(self.edits.text(at, format_args!("constructor(){{{inherited}")));
            pieces.extend([Piece::Slot(slot), self.edits.text(at, '}')]);
        }
        let separator = self.edits.unmapped(if work.sets_up_in_expression { ',' } else { ';' });
        let list = steps.into_iter().flat_map(|step| [separator.clone(), step]).collect();
        self.edits.fill(slot, list);
        pieces
    }

    pub(super) fn new_variable(&mut self, work: &mut Work, hint: &str) -> String {
        let variable = self.names.fresh(hint);
        work.variables.push(variable.clone());
        variable
    }

    /// Erases the modifiers that only TypeScript has, from where the writing has got to.
    pub(super) fn modifiers(&mut self, start: u32, key: Span) {
        let mut at = start;
        loop {
            let (span, word) = self.edits.next_word(at);
            if word.is_empty() || span.start >= key.start {
                return;
            }
            if TYPE_MODIFIERS.contains(&word) {
                // Without its modifier, `[key]` or `*name` would carry on the field above.
                self.edits.insert(span.start, if at == start { ";" } else { "" });
                self.edits.erase_to(span.end);
            }
            at = span.end;
        }
    }

    /// Past the bracket of a computed one.
    pub(super) fn end_of_key(&self, key: &PropertyKey, is_computed: bool) -> u32 {
        if is_computed { self.edits.next_token(key.span().end).0 + 1 } else { key.span().end }
    }

    /// An expression for a key that may be evaluated anywhere.
    pub(super) fn fixed_key(&mut self, key: &PropertyKey<'a>) -> String {
        match (key, key.as_expression().map(Expression::get_inner_expression)) {
            (PropertyKey::PrivateIdentifier(name), _) => quote(&format!("#{}", name.name)),
            (_, Some(Expression::StaticMemberExpression(symbol))) => {
                format!("{}.{}", self.use_by_name("Symbol"), symbol.property.name)
            }
            (_, Some(Expression::StringLiteral(text))) if text.lone_surrogates => {
                self.edits.slice(text.span).to_owned()
            }
            (_, Some(Expression::BooleanLiteral(boolean))) => quote(&boolean.value.to_string()),
            (_, Some(Expression::StringLiteral(text))) => quote(&text.value),
            (_, Some(Expression::NumericLiteral(number))) => number.value.to_js_string(),
            _ => quote(&key.static_name().unwrap_or_default()),
        }
    }

    /// Writes a computed key so that `variable` keeps its value.
    pub(super) fn keep_key_in(&mut self, variable: &str, key: &Expression<'a>) {
        let helpers = self.helpers.get(Library::Decorators);
        self.edits.put(format_args!("{variable}={helpers}.key("));
        self.only_expression(key);
        self.edits.put(')');
    }

    fn method<'c>(&mut self, work: &mut Work<'c, 'a>, it: &'c MethodDefinition<'a>) {
        let span = it.decorators.first().map_or(it.span, |first| it.span.merge(first.span));
        let Some(body) = &it.value.body else { return self.remove(span) };
        let key_end = self.end_of_key(&it.key, it.computed);
        let mut key_variable = None;
        let is_written = match work.plan.decoration {
            Decoration::Standard => self.standard_method(work, it, key_end),
            Decoration::Legacy(_) => {
                key_variable = self.legacy_method(work, it);
                false
            }
            Decoration::None => false,
        };
        if !is_written {
            self.modifiers(it.decorators.last().map_or(span.start, |last| last.span.end), it.key.span());
            match (it.key.as_expression().filter(|_| !is_fixed(&it.key)), key_variable) {
                (Some(key), Some(variable)) => {
                    self.edits.keep_to(key.span().start);
                    self.keep_key_in(&variable, key);
                }
                _ => self.visit_property_key(&it.key),
            }
        }
        if it.optional {
            self.erase_marker(key_end);
        }
        if let Some(slot) = work.set_up_slot.filter(|_| it.kind.is_constructor()) {
            match is_derived(work.class) {
                true => self.classes.after_super = Some(slot),
                false => self.classes.at_start = Some((body.span.start, slot)),
            }
        }
        let outer = std::mem::take(&mut self.classes.has_nested_super);
        self.visit_function(&it.value, ScopeFlags::Function);
        work.sets_up_in_expression |= std::mem::replace(&mut self.classes.has_nested_super, outer);
        self.classes.after_super = None;
    }

    pub fn call(&mut self, it: &CallExpression<'a>) {
        let set_up = self.classes.after_super.filter(|_| it.callee.is_super());
        let is_statement =
            set_up.is_some() && it.span.start == self.statement_start && self.ends_statement(it.span.end);
        if set_up.is_some() && !is_statement {
            self.open_bracket(it.span.start, '(');
        }
        self.called(&it.callee, it.optional);
        it.type_arguments.iter().for_each(|list| self.edits.erase(list.span));
        self.visit_arguments(&it.arguments);
        if let Some(slot) = set_up {
            self.edits.keep_to(it.span.end);
            self.edits.push(Piece::Slot(slot));
            self.classes.has_nested_super |= !is_statement;
            self.edits.put(if is_statement { "" } else { ",this)" });
        }
    }

    fn ends_statement(&self, end: u32) -> bool {
        let (next, byte) = self.edits.next_token(end);
        byte.is_some_and(|byte| matches!(byte, b';' | b'}') || (is_word(byte) && self.edits.spans_lines(end, next)))
    }

    /// What stands before the arguments of a call, or before a template.
    pub fn called(&mut self, callee: &Expression<'a>, is_optional: bool) {
        match callee {
            Expression::PrivateFieldExpression(private) => self.call_of_private(private, is_optional),
            // A member of an enum is never called, which spares a look behind `React.useState()`.
            _ if callee.is_member_expression() => walk::walk_expression(self, callee),
            _ => self.callee(callee),
        }
    }
}
