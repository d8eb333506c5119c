//! Standard decorators. `lib/runtime/decorators.cjs` has the other half.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, VisitJs};
use oxc::span::GetSpan;

use super::fields::Prelude;
use super::plan::{Field, is_fixed, methods};
use super::work::Work;
use crate::compile::emit::names::Library;
use crate::compile::emit::scan::Context;
use crate::compile::emit::state::Emitter;
use crate::compile::snippets::quote;

fn static_keyword(is_static: bool) -> &'static str {
    if is_static { "static " } else { "" }
}

impl<'a> Emitter<'_, 'a> {
    /// Makes the state of a class that needs one, from the decorators that stand before it.
    pub(super) fn open_decoration(&mut self, work: &mut Work<'_, 'a>) {
        if work.state.is_empty() {
            return;
        }
        let (helpers, state) = (self.helpers.get(Library::Decorators), work.state.clone());
        self.edits.put(format_args!("const {state}={helpers}.decoration("));
        if work.plan.is_standard() {
            self.decorator_list(&work.class.decorators);
            for is_static in [false, true] {
                let (receiver, side) =
                    if is_static { (format!("{state}.self"), "static") } else { ("this".to_owned(), "instance") };
                if methods(work.class).any(|method| method.r#static == is_static && !method.decorators.is_empty()) {
                    work.pending[usize::from(is_static)].push(format!("{state}.finish({receiver},\"{side}\")"));
                }
            }
        }
        self.edits.put(");");
    }

    pub(super) fn close_decoration(&mut self, work: &mut Work<'_, 'a>) {
        if work.plan.is_standard() && work.plan.is_replaceable {
            work.pending[1].push(format!("{0}.finish({0}.self,\"class\")", work.state));
        }
        self.run_pending_statics(work);
    }

    fn run_pending_statics(&mut self, work: &mut Work<'_, 'a>) {
        if !work.pending[1].is_empty() {
            self.edits.put(format_args!("static{{{}}}", std::mem::take(&mut work.pending[1]).join(";")));
        }
    }

    pub(super) fn static_block(&mut self, work: &mut Work<'_, 'a>, it: &StaticBlock<'a>) {
        if !work.plan.is_standard() {
            return Visit::visit_static_block(self, it);
        }
        self.edits.keep_to(it.span.start);
        self.run_pending_statics(work);
        let is_rebound =
            work.plan.is_replaceable && Context::of(|context| context.visit_statements(&it.body)).uses_this;
        if is_rebound {
            self.edits.insert(it.span.start + "static".len() as u32, format_args!("{{{}.run({{run()", work.state));
        }
        Visit::visit_static_block(self, it);
        if is_rebound {
            self.edits.insert(it.span.end, "})}");
        }
    }

    fn decorator_list(&mut self, decorators: &[Decorator<'a>]) {
        self.edits.put('[');
        for decorator in decorators {
            self.decorator(&decorator.expression);
            self.edits.put(',');
        }
        self.edits.put(']');
    }

    /// `@object.name` is called with `object` as its `this`.
    fn decorator(&mut self, expression: &Expression<'a>) {
        let Some(access) = expression.get_inner_expression().as_member_expression() else {
            return self.only_expression(expression);
        };
        if access.object().is_super() {
            self.only_expression(expression);
            return self.edits.put(".bind(this)");
        }
        let helpers = self.helpers.get(Library::Decorators);
        self.edits.blank_to(access.span().start);
        let is_private = matches!(access, MemberExpression::PrivateFieldExpression(_));
        self.edits.put(format_args!("{helpers}.{}(", if is_private { "boundPrivate" } else { "bound" }));
        self.expression(access.object());
        self.edits.put(',');
        match access {
            MemberExpression::StaticMemberExpression(it) => self.edits.put(quote(&it.property.name)),
            MemberExpression::PrivateFieldExpression(it) => {
                self.edits.put(format_args!("o=>{}.#{}", self.owner("o", &it.field.name), it.field.name))
            }
            MemberExpression::ComputedMemberExpression(it) => {
                self.edits.put('(');
                self.only_expression(&it.expression);
                self.edits.put(')');
            }
        }
        self.edits.put(')');
        self.edits.blank_to(expression.span().end);
    }

    /// Writes the call that tells the state of a member. Gives the variable that holds a computed key.
    fn announce(
        &mut self,
        work: &mut Work<'_, 'a>,
        decorators: &[Decorator<'a>],
        kind: &str,
        is_static: bool,
        key: &PropertyKey<'a>,
    ) -> Option<String> {
        work.member_count += 1;
        self.edits.put(format_args!("{}.member(", work.state));
        self.decorator_list(decorators);
        self.edits.put(format_args!(",\"{kind}\",{is_static},"));
        let variable = key.as_expression().filter(|_| !is_fixed(key)).map(|key| {
            let variable = self.new_variable(work, "key");
            self.keep_key_in(&variable, key);
            variable
        });
        if variable.is_none() {
            let key = self.fixed_key(key);
            self.edits.put(if key.starts_with(|first: char| first.is_ascii_digit()) { quote(&key) } else { key });
        }
        if let Some(name) = key.private_name() {
            let owner = self.owner("o", &name);
            self.edits.put(format_args!(
                ",{{has:o=>#{name} in {owner},get:o=>{owner}.#{name},set:(o,v)=>{{{owner}.#{name}=v}}}}"
            ));
        }
        self.edits.put(')');
        variable
    }

    /// The private getter or setter that leads to what decorators made of a disguised one.
    fn private_relay(&mut self, work: &Work, kind: MethodDefinitionKind, is_static: bool, name: &str) {
        let (prefix, state) = (static_keyword(is_static), &work.state);
        let descriptor = format!("{state}.members[{}].descriptor", work.member_count);
        let receiver = if is_static { format!("{state}.self") } else { "this".to_owned() };
        self.edits.put(match kind {
            MethodDefinitionKind::Get => format!("{prefix}get #{name}(){{return {descriptor}.get.call({receiver})}}"),
            MethodDefinitionKind::Set => {
                format!("{prefix}set #{name}(value){{{descriptor}.set.call({receiver},value)}}")
            }
            _ => format!("{prefix}get #{name}(){{return {descriptor}.value}}"),
        });
    }

    /// Gives whether the modifiers and the key have been written.
    pub(super) fn standard_method(&mut self, work: &mut Work<'_, 'a>, it: &MethodDefinition<'a>, key_end: u32) -> bool {
        let private_name = it.key.private_name();
        let needs_receiver = private_name.is_some() && it.r#static && work.plan.is_replaceable && it.kind.is_accessor();
        if it.decorators.is_empty() && !needs_receiver {
            return false;
        }
        let (kind, keyword) = match (it.kind, it.value.r#async, it.value.generator) {
            (MethodDefinitionKind::Get, ..) => ("getter", "get"),
            (MethodDefinitionKind::Set, ..) => ("setter", "set"),
            (_, true, true) => ("method", "async*"),
            (_, true, false) => ("method", "async"),
            (_, false, true) => ("method", "*"),
            (_, false, false) => ("method", ""),
        };
        let modifiers = format!("{}{keyword}", static_keyword(it.r#static));
        self.edits.keep_to(it.decorators.first().map_or(it.span.start, |first| first.span.start.min(it.span.start)));
        if let Some(name) = private_name {
            self.private_relay(work, it.kind, it.r#static, &name);
        }
        self.edits.put(format_args!("{}[", if private_name.is_some() { &modifiers } else { "static" }));
        let variable = self.announce(work, &it.decorators, kind, it.r#static, &it.key);
        self.edits.put(if private_name.is_some() { "]" } else { "](){}" });
        variable.iter().for_each(|variable| self.edits.put(format_args!("{modifiers}[{variable}]")));
        let is_written = private_name.is_some() || variable.is_some();
        if is_written {
            self.edits.blank_to(key_end);
        }
        is_written
    }

    pub(super) fn standard_field(&mut self, work: &mut Work<'_, 'a>, it: Field<'_, 'a>) -> Prelude {
        if it.decorators.is_empty() {
            return Prelude::default();
        }
        let (index, kind) = (Some(work.member_count), if it.is_accessor { "accessor" } else { "field" });
        let Some(name) = it.key.private_name().filter(|_| it.is_accessor) else {
            self.edits.put("static[");
            let key = self.announce(work, it.decorators, kind, it.is_static, it.key);
            self.edits.put("](){}");
            return Prelude { key, index, storage: None };
        };
        self.private_relay(work, MethodDefinitionKind::Get, it.is_static, &name);
        self.private_relay(work, MethodDefinitionKind::Set, it.is_static, &name);
        let disguise = self.new_variable(work, "key");
        self.edits.put(format_args!("{}get[{disguise}=", static_keyword(it.is_static)));
        self.announce(work, it.decorators, kind, it.is_static, it.key);
        self.edits.put(']');
        Prelude { key: None, index, storage: Some(self.accessor_bodies(work, it, &format!("[{disguise}]"))) }
    }

    pub(super) fn enter_private_names(&mut self, work: &Work<'_, 'a>) {
        let is_replaceable = work.plan.is_standard() && work.plan.is_replaceable;
        if is_replaceable || !self.classes.private_names.is_empty() {
            let entry = |element: &ClassElement| {
                let name = element.property_key()?.private_name()?;
                Some((name.to_string(), (is_replaceable && element.r#static()).then(|| work.state.clone())))
            };
            self.classes.private_names.push(work.class.body.body.iter().filter_map(entry).collect());
        }
    }

    /// The state of the class that has this static private member, if another class may stand in for that one.
    fn state_for(&self, name: &str) -> Option<String> {
        self.classes.private_names.iter().rev().find_map(|names| names.get(name))?.clone()
    }

    fn owner(&self, object: &str, name: &str) -> String {
        self.state_for(name).map_or_else(|| object.to_owned(), |state| format!("{state}.own({object})"))
    }

    /// Writes the object in which the private `name` is looked for.
    pub fn owner_of_private(&mut self, object: &Expression<'a>, name: &str) {
        let Some(state) = self.state_for(name) else { return Visit::visit_expression(self, object) };
        self.open_bracket(object.span().start, format_args!("({state}.own("));
        self.expression(object);
        self.edits.put("))");
    }

    pub(super) fn call_of_private(&mut self, callee: &PrivateFieldExpression<'a>, is_optional: bool) {
        self.owner_of_private(&callee.object, &callee.field.name);
        if let Some(state) = self.state_for(&callee.field.name) {
            self.edits
                .insert(callee.span.end, format_args!("{}.bind({state}.self)", if is_optional { "?" } else { "" }));
        }
    }
}
