//! The outside of a class: its name, its export, and the block or function that holds its variables.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, VisitJs};
use oxc::span::{GetSpan, Span};

use super::plan::{Decoration, Plan};
use super::work::Work;
use crate::compile::emit::names::Library;
use crate::compile::emit::scan::Context;
use crate::compile::emit::state::Emitter;
use crate::compile::emit::statements::Head;
use crate::compile::snippets::quote;

/// How a wrapped class is known.
struct Naming {
    variable: String,
    /// An expression for its name, where the variable is not called that.
    name: Option<String>,
    /// Such as `exports.A=`.
    targets: String,
}

impl<'a> Emitter<'_, 'a> {
    fn work<'c>(&mut self, class: &'c Class<'a>, plan: Plan, variable: String) -> Work<'c, 'a> {
        let state = if plan.is_standard() || plan.holds_keys { self.names.fresh("class") } else { String::new() };
        Work::new(class, plan, variable, state)
    }

    /// Notes the name that `value` gets from where it stands, in case it is a class that will stand elsewhere.
    pub fn infer_name(&mut self, value: &Expression<'a>, name: Option<&str>) {
        if let (Expression::ClassExpression(class), Some(name)) = (value.get_inner_expression(), name) {
            self.classes.inferred_names.insert(class.span.start, quote(name));
        }
    }

    /// Writes the key of a property, whose value may take its name from it.
    pub fn key_that_names(&mut self, key: &PropertyKey<'a>, is_computed: bool, value: &Expression<'a>) {
        let Expression::ClassExpression(class) = value.get_inner_expression() else {
            return Visit::visit_property_key(self, key);
        };
        match key
            .as_expression()
            .filter(|_| is_computed && class.id.is_none() && Plan::of(class, self.job.options).is_wrapped)
        {
            Some(expression) => {
                // The class reads it at once, so one place serves every evaluation.
                let helpers = self.helpers.get(Library::Decorators);
                self.edits.insert(expression.span().start, format_args!("{helpers}.lastKey={helpers}.key("));
                self.expression(expression);
                self.edits.put(')');
                self.classes.inferred_names.insert(class.span.start, format!("{helpers}.lastKey"));
            }
            None => {
                Visit::visit_property_key(self, key);
                self.infer_name(value, key.static_name().as_deref().filter(|name| is_computed || *name != "__proto__"));
            }
        }
    }

    pub fn class_declaration(&mut self, class: &Class<'a>, head: Head) {
        let plan = Plan::of(class, self.job.options);
        let is_named_by_us = class.id.is_none() && (plan.is_wrapped || head.is_hoisted || !self.job.is_esm());
        let variable = match &class.id {
            Some(name) => name.name.to_string(),
            None if is_named_by_us => self.default_name(),
            None => String::new(),
        };
        let targets = match &class.id {
            Some(name) => self.targets_of(name, head.is_exported),
            None if self.job.fills_exports() => format!("{}.default=", self.linkage.exports),
            None => String::new(),
        };
        if !plan.is_wrapped && !head.is_hoisted {
            self.export_keyword(head, class.span.start);
            let keyword = self.class_keyword(class, class.span.start);
            if class.r#abstract {
                self.edits.erase(Span::new(class.span.start, keyword.start));
            }
            if is_named_by_us {
                self.edits.insert(keyword.end, &variable);
            }
            let mut work = self.work(class, plan, String::new());
            self.class_rest(&mut work, keyword, "");
            if !targets.is_empty() {
                self.edits.keep_to(class.span.end);
                self.put_for(
                    keyword.start,
                    format_args!("{}{targets}{variable};", if head.is_exported { "" } else { self.uncounted() }),
                );
            }
            return;
        }
        if self.is_es_export(head) {
            self.export_at_end(&variable, head);
        }
        // Legacy decorators see the class under its name. Otherwise code outside it does not, until it is finished.
        let carrier = (!matches!(plan.decoration, Decoration::Legacy(_))).then(|| self.names.fresh("class"));
        let keyword = if head.is_hoisted { "var" } else { "let" };
        let (open, close) = match carrier {
            Some(carrier) => (
                format!("let {carrier};{{let {variable};"),
                format!("{carrier}={variable}}}{keyword} {variable}={carrier};"),
            ),
            None => (format!("{keyword} {variable};{{"), "}".to_owned()),
        };
        self.edits.insert(head.span.start, open);
        let keeps_default = self.job.is_esm() && !matches!(plan.decoration, Decoration::Legacy(_));
        let name = (class.id.is_none() && (keeps_default || plan.is_standard())).then(|| quote("default"));
        self.wrapped_class(class, plan, &Naming { variable, name, targets });
        self.edits.put(close);
    }

    pub fn class_expression(&mut self, class: &Class<'a>) {
        let plan = Plan::of(class, self.job.options);
        let inferred = self.classes.inferred_names.remove(&class.span.start);
        if !plan.is_wrapped {
            let (keyword, mut work) =
                (self.class_keyword(class, class.span.start), self.work(class, plan, String::new()));
            return self.class_rest(&mut work, keyword, "");
        }
        let context = Context::of(|context| context.visit_class(class));
        let (parameter, argument) = (self.names.fresh("name"), inferred.unwrap_or_else(|| quote("")));
        // A class in an array is not taken for a promise.
        let (open, close) = match (context.awaits, context.yields) {
            (false, false) => (format!("((({parameter})=>{{"), format!("}})({argument})[0])")),
            (true, false) => (format!("((await(async({parameter})=>{{"), format!("}})({argument}))[0])")),
            (awaits, true) => {
                let keyword = if awaits { "async function" } else { "function" };
                (format!("((yield*{keyword}*({parameter}){{"), format!("}}.call(this,{argument}))[0])"))
            }
        };
        let variable = class.id.as_ref().map_or_else(|| self.names.fresh("class"), |name| name.name.to_string());
        let start = class.decorators.first().map_or(class.span.start, |first| first.span.start.min(class.span.start));
        self.open_bracket(start, format_args!("{open}let {variable};"));
        let naming = Naming { variable, name: class.id.is_none().then_some(parameter), targets: String::new() };
        self.wrapped_class(class, plan, &naming);
        self.edits.put(format_args!("return[{}]{close}", naming.variable));
    }

    fn class_keyword(&self, class: &Class<'a>, start: u32) -> Span {
        let mut at = class.decorators.last().map_or(start, |last| last.span.end);
        loop {
            match self.edits.next_word(at) {
                (span, "class" | "") => return span,
                (span, _) => at = span.end,
            }
        }
    }

    /// Writes statements that leave the class in its variable.
    fn wrapped_class(&mut self, class: &Class<'a>, plan: Plan, Naming { variable, name, targets }: &Naming) {
        let declarations = self.edits.leave_slot(0);
        let mut work = self.work(class, plan, variable.clone());
        let (decoration, is_replaceable) = (work.plan.decoration, work.plan.is_replaceable);
        self.open_decoration(&mut work);
        let class_decorators =
            matches!(decoration, Decoration::Legacy(_)).then(|| self.legacy_class_decorators(&mut work));
        let keyword = self.class_keyword(class, class.span.start);
        self.edits.blank_to(keyword.start);
        self.edits.put(format_args!("{variable}="));
        name.iter().for_each(|name| self.edits.put(format_args!("{{[{name}]:")));
        // With no name of its own, the class means by that name whatever its decorators have made of it.
        let first_step = match decoration {
            Decoration::Legacy(_) if is_replaceable && !targets.is_empty() => format!("{targets}{variable}=this;"),
            Decoration::Legacy(_) => format!("{}{targets}{variable}=this;", self.uncounted()),
            Decoration::Standard => format!("{variable}={}.apply(this);", work.state),
            Decoration::None => String::new(),
        };
        let has_own_name = decoration == Decoration::None || (decoration == Decoration::Standard && !is_replaceable);
        if let Some(own) = class.id.as_ref().filter(|_| !has_own_name) {
            self.edits.keep_to(own.span.start);
            self.edits.erase_to(own.span.end);
        }
        let is_shadowed = has_own_name && class.id.is_some() && decoration == Decoration::Standard;
        let first_step = if is_shadowed { format!("{}.apply(this);", work.state) } else { first_step };
        self.class_rest(&mut work, keyword, &first_step);
        self.edits.keep_to(class.span.end);
        name.iter().for_each(|name| self.edits.put(format_args!("}}[{name}]")));
        self.edits.put(';');
        std::mem::take(&mut work.afterwards).into_iter().flatten().for_each(|piece| self.edits.push(piece));
        match class_decorators {
            Some(list) if is_replaceable => self.apply_legacy_class_decorators(&work, list, targets),
            Some(_) => {}
            None if is_replaceable => self.edits.put(format_args!("{targets}{variable}={}.self;", work.state)),
            None if !targets.is_empty() => self.edits.put(format_args!("{targets}{variable};")),
            None => {}
        }
        if !work.variables.is_empty() {
            let text = self.edits.unmapped(format_args!("let {};", work.variables.join(",")));
            self.edits.fill(declarations, vec![text]);
        }
    }
}
