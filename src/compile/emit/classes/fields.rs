//! Fields and accessors.
//!
//! Where a field has to be set by the constructor, its initializer stays on its line, in a private method.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, VisitJs};
use oxc::span::GetSpan;

use super::plan::{Decoration, Field, is_fixed};
use super::work::Work;
use crate::compile::emit::names::Library;
use crate::compile::emit::scan::{Context, is_inert};
use crate::compile::emit::state::Emitter;
use crate::compile::snippets::{key, member, quote};

/// What is known of a field once its decorators and its key have been dealt with.
#[derive(Default)]
pub(super) struct Prelude {
    /// The variable that holds a computed key, if that has been evaluated.
    pub key: Option<String>,
    /// Among the members that have standard decorators.
    pub index: Option<usize>,
    /// The private name that holds the value of an accessor, if its getter and setter have been written.
    pub storage: Option<String>,
}

impl<'a> Emitter<'_, 'a> {
    pub(super) fn field(&mut self, work: &mut Work<'_, 'a>, it: Field<'_, 'a>) {
        let defines = self.job.options.defines_class_fields;
        let mut prelude = Prelude::default();
        let mut key_variable = None;
        self.edits.keep_to(it.span.start);
        match work.plan.decoration {
            Decoration::Standard if !it.is_only_a_type => prelude = self.standard_field(work, it),
            Decoration::Legacy(_) => key_variable = self.legacy_field(work, it),
            _ => {}
        }
        let is_private = it.key.is_private_identifier();
        let is_in_constructor = work.plan.sets_fields_in_constructor && !it.is_static;
        let is_lowered = !it.is_accessor && !is_private && (is_in_constructor || !defines);
        let computed = it.key.as_expression().filter(|_| !is_fixed(it.key) && prelude.key.is_none());
        if let Some(key) = computed.filter(|_| if it.is_only_a_type { key_variable.is_some() } else { is_lowered }) {
            let variable = key_variable.take().unwrap_or_else(|| self.new_variable(work, "key"));
            self.edits.put("static[(");
            self.keep_key_in(&variable, key);
            self.edits.put(format_args!(",{}.hold())](){{}}", work.state));
            prelude.key = Some(variable);
        }
        let has_steps = prelude.index.is_some() || !work.pending[usize::from(it.is_static)].is_empty();
        if it.is_only_a_type || (is_lowered && !defines && it.value.is_none() && !has_steps) {
            self.edits.put(';');
            return self.edits.erase_to(it.span.end);
        }
        if it.is_accessor && prelude.storage.is_none() {
            self.accessor_pair(work, it, &mut prelude, key_variable.take());
        }
        let private_name = prelude.storage.clone().or_else(|| it.key.private_name().map(|name| format!("#{name}")));
        let is_rewritten = it.is_accessor || prelude.key.is_some();
        let static_keyword = if it.is_static { "static " } else { "" };
        if is_lowered || is_in_constructor {
            if let Some(name) = &private_name {
                self.edits.put(format_args!("{name};"));
            }
            return self.assigned_field(work, it, &prelude, private_name);
        }
        if is_rewritten {
            let name = private_name.unwrap_or_else(|| format!("[{}]", prelude.key.as_deref().unwrap_or_default()));
            self.edits.put(format_args!("{static_keyword}{name}"));
        } else {
            prelude.key = self.field_head(work, it, key_variable);
        }
        if is_rewritten || has_steps || self.needs_replaced_this(work, it) {
            if it.value.is_some() || has_steps {
                self.edits.put('=');
                self.field_value(work, it, &prelude);
            }
            self.edits.put(';');
            return self.edits.blank_to(it.span.end);
        }
        if let Some(value) = it.value {
            self.name_after_field(it, value, &prelude);
            Visit::visit_expression(self, value);
        }
        self.end_statement(it.span.end, work.plan.is_rebuilt);
    }

    /// Writes the modifiers and the key as they stand. Gives the variable that holds the key, if one does.
    fn field_head(&mut self, work: &mut Work<'_, 'a>, it: Field<'_, 'a>, variable: Option<String>) -> Option<String> {
        self.modifiers(it.decorators.last().map_or(it.span.start, |last| last.span.end), it.key.span());
        let names_a_class =
            matches!(it.value.map(Expression::get_inner_expression), Some(Expression::ClassExpression(_)));
        let computed = it.key.as_expression().filter(|_| !is_fixed(it.key));
        let variable = variable.or_else(|| {
            (computed.is_some() && names_a_class && work.plan.is_wrapped).then(|| self.new_variable(work, "key"))
        });
        match (computed, &variable) {
            (Some(key), Some(variable)) => {
                self.edits.keep_to(key.span().start);
                self.keep_key_in(variable, key);
            }
            _ => Visit::visit_property_key(self, it.key),
        }
        let key_end = self.end_of_key(it.key, it.is_computed);
        if work.plan.is_rebuilt {
            self.edits.keep_to(key_end);
        }
        if it.has_marker {
            self.erase_marker(key_end);
        }
        it.annotation.iter().for_each(|annotation| self.edits.erase(annotation.span));
        variable
    }

    /// The getter and the setter of an `accessor`. `variable` is wanted for its key, if that is computed.
    fn accessor_pair(
        &mut self,
        work: &mut Work<'_, 'a>,
        it: Field<'_, 'a>,
        prelude: &mut Prelude,
        variable: Option<String>,
    ) {
        let prefix = if it.is_static { "static " } else { "" };
        self.edits.put(format_args!("{prefix}get "));
        let name = match (it.key, &prelude.key, it.key.as_expression().filter(|_| !is_fixed(it.key))) {
            (_, None, Some(expression)) => {
                let variable = variable.unwrap_or_else(|| self.new_variable(work, "key"));
                self.edits.put('[');
                self.keep_key_in(&variable, expression);
                self.edits.put(']');
                format!("[{}]", prelude.key.insert(variable))
            }
            (written, variable, _) => {
                let name = match (written, variable) {
                    (_, Some(variable)) => format!("[{variable}]"),
                    (PropertyKey::PrivateIdentifier(name), _) => format!("#{}", name.name),
                    (PropertyKey::StaticIdentifier(name), _) if name.name != "constructor" => key(&name.name),
                    _ => format!("[{}]", self.fixed_key(written)),
                };
                self.edits.put(&name);
                name
            }
        };
        prelude.storage = Some(self.accessor_bodies(work, it, &name));
    }

    /// Writes all that follows the name of an accessor's getter. Gives the private name that holds the value.
    pub(super) fn accessor_bodies(&mut self, work: &mut Work<'_, 'a>, it: Field<'_, 'a>, setter_name: &str) -> String {
        let storage = format!("#{}", self.names.fresh(&it.key.name().unwrap_or_default()));
        // A subclass inherits a static accessor, but not the private field behind it.
        if it.is_static && work.original.is_none() {
            work.original = Some(self.new_variable(work, "class"));
        }
        let (prefix, owner) =
            work.original.as_deref().filter(|_| it.is_static).map_or(("", "this"), |class| ("static ", class));
        self.edits.put(format_args!(
            "(){{return {owner}.{storage}}}{prefix}set {setter_name}(value){{{owner}.{storage}=value}}"
        ));
        storage
    }

    /// A field that gets its value from an assignment, in a static block or on behalf of the constructor.
    fn assigned_field(
        &mut self,
        work: &mut Work<'_, 'a>,
        it: Field<'_, 'a>,
        prelude: &Prelude,
        private_name: Option<String>,
    ) {
        let is_idle = private_name.is_some() && it.value.is_none() && prelude.index.is_none();
        let key = prelude.key.clone().unwrap_or_else(|| self.fixed_key(it.key));
        let (open, close) = match (private_name, it.key) {
            (Some(name), _) => (format!("this.{name}="), ""),
            _ if self.job.options.defines_class_fields => {
                (format!("{}.define(this,{key},", self.helpers.get(Library::Decorators)), ")")
            }
            (None, PropertyKey::StaticIdentifier(name)) => (format!("this{}=", member(&name.name)), ""),
            (None, _) => (format!("this[{key}]="), ""),
        };
        let mut assign = |this: &mut Self| {
            this.edits.put(&open);
            this.field_value(work, it, prelude);
            this.edits.put(close);
        };
        // Jest reads our source map, and would count each method in its coverage.
        let step = if is_idle {
            None
        } else if it.is_static {
            self.edits.put("static{");
            assign(self);
            self.edits.put('}');
            None
        } else if it.value.is_none_or(is_inert) || self.is_counted() {
            Some(self.moved(it.key.span().start, assign))
        } else {
            let method = self.names.fresh(&it.key.name().unwrap_or_default());
            self.edits.put(format_args!("#{method}(){{"));
            assign(self);
            self.edits.put('}');
            Some(self.edits.text(it.key.span().start, format_args!("this.#{method}()")))
        };
        work.set_up.extend(step);
        self.edits.blank_to(it.span.end);
    }

    fn needs_replaced_this(&self, work: &Work, it: Field<'_, 'a>) -> bool {
        let uses_this = |value| Context::of(|context| context.visit_expression(value)).uses_this;
        it.is_static && work.plan.is_standard() && work.plan.is_replaceable && it.value.is_some_and(uses_this)
    }

    fn name_after_field(&mut self, it: Field<'_, 'a>, value: &Expression<'a>, prelude: &Prelude) {
        if let Expression::ClassExpression(class) = value.get_inner_expression() {
            let name = prelude
                .key
                .clone()
                .unwrap_or_else(|| if is_fixed(it.key) { self.fixed_key(it.key) } else { quote("") });
            self.classes.inferred_names.insert(class.span.start, name);
        }
    }

    /// The initializer, with what decorators have to run before it and on it.
    fn field_value(&mut self, work: &mut Work<'_, 'a>, it: Field<'_, 'a>, prelude: &Prelude) {
        let (state, side) = (work.state.clone(), usize::from(it.is_static));
        let receiver = if it.is_static { format!("{state}.self") } else { "this".to_owned() };
        let (mut open, mut close) = (String::new(), String::new());
        if !work.pending[side].is_empty() {
            (open, close) = (format!("({},", std::mem::take(&mut work.pending[side]).join(",")), ")".to_owned());
        }
        if let Some(index) = prelude.index {
            (open, close) = (format!("{open}{state}.initialize({receiver},{index},"), format!("){close}"));
            work.pending[side].push(format!("{state}.finish({receiver},{index})"));
        }
        if self.needs_replaced_this(work, it) {
            (open, close) = (format!("{open}{state}.run({{run(){{return("), format!(")}}}}){close}"));
        }
        self.edits.put(open);
        match it.value {
            Some(value) => {
                self.name_after_field(it, value, prelude);
                self.only_expression(value);
            }
            None => self.edits.put("void 0"),
        }
        self.edits.put(close);
    }
}
