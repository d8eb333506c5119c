//! `experimentalDecorators`. The decorators of a member become a static block where they stand.

use oxc::ast::ast::*;
use oxc::ast_visit::VisitJs;
use oxc::span::GetSpan;

use super::plan::{Decoration, Field, Timing, constructor, is_fixed, parameter_decorators};
use super::work::Work;
use crate::compile::emit::names::Library;
use crate::compile::emit::scan::Context;
use crate::compile::emit::state::Emitter;
use crate::compile::text::Piece;

/// A decorated member.
struct Member<'m, 'a> {
    start: u32,
    decorators: &'m [Decorator<'a>],
    /// The function whose parameters may have decorators too.
    parameters: Option<&'m Function<'a>>,
    metadata: Vec<(&'static str, String)>,
    key: &'m PropertyKey<'a>,
    is_static: bool,
    is_field: bool,
}

impl<'a> Emitter<'_, 'a> {
    fn plain_list(&mut self, decorators: &[Decorator<'a>]) {
        for decorator in decorators {
            self.only_expression(&decorator.expression);
            self.edits.put(',');
        }
    }

    /// No code can stand among parameters, so their decorators go to the end of the member's own.
    fn rest_of_list(&mut self, parameters: Option<&Function<'a>>, metadata: &[(&str, String)]) {
        let helpers = self.helpers.get(Library::LegacyDecorators);
        for (index, decorator) in parameters.into_iter().flat_map(parameter_decorators) {
            self.edits.put(format_args!("{helpers}.parameter({index},"));
            let moved = self.moved_expression(&decorator.expression);
            self.edits.push(moved);
            self.edits.put("),");
        }
        for (key, value) in metadata {
            self.edits.put(format_args!("{helpers}.metadata(\"design:{key}\",{value}),"));
        }
    }

    /// Writes what has to stand in their place. Gives the start of the list that is applied after the class.
    pub(super) fn legacy_class_decorators(&mut self, work: &mut Work<'_, 'a>) -> Piece {
        let decorators = &work.class.decorators;
        let Some(first) = decorators.first() else { return Piece::Moved(Vec::new()) };
        // Jest reads our source map, and would count a function in its coverage.
        if self.is_counted() || Context::of(|context| context.visit_decorators(decorators)).suspends() {
            return self.moved(first.span.start, |this| this.plain_list(decorators));
        }
        let function = self.names.fresh("decorators");
        self.edits.put(format_args!("const {function}=()=>["));
        self.plain_list(decorators);
        self.edits.put("];");
        self.edits.text(first.span.start, format_args!("...{function}(),"))
    }

    pub(super) fn apply_legacy_class_decorators(&mut self, work: &Work<'_, 'a>, list: Piece, targets: &str) {
        let (helpers, variable) = (self.helpers.get(Library::LegacyDecorators), &work.variable);
        let at = work.class.id.as_ref().map_or(work.class.body.span.start, |name| name.span.start);
        let call = self.edits.text(at, format_args!("{targets}{variable}={helpers}.decorateClass(["));
        self.edits.push(call);
        self.edits.push(list);
        let constructor = constructor(work.class);
        let with_metadata = constructor.filter(|_| self.job.options.decorator_metadata);
        self.scopes.push(work.class.scope_id());
        let metadata: Vec<_> =
            with_metadata.map(|function| ("paramtypes", self.parameter_types(function))).into_iter().collect();
        self.scopes.pop();
        self.rest_of_list(constructor, &metadata);
        self.edits.put(format_args!("],{variable});"));
    }

    /// Gives the variable that has to hold the key, if that is computed.
    pub(super) fn legacy_field(&mut self, work: &mut Work<'_, 'a>, it: Field<'_, 'a>) -> Option<String> {
        it.decorators.first()?;
        let metadata = self.job.options.decorator_metadata.then(|| ("type", self.annotated_type(it.annotation)));
        let member = Member {
            start: it.span.start,
            decorators: it.decorators,
            parameters: None,
            metadata: metadata.into_iter().collect(),
            key: it.key,
            is_static: it.is_static,
            is_field: !it.is_accessor || it.is_only_a_type,
        };
        self.legacy_member(work, &member)
    }

    /// Gives the variable that has to hold the key, if that is computed.
    pub(super) fn legacy_method<'c>(
        &mut self,
        work: &mut Work<'c, 'a>,
        it: &'c MethodDefinition<'a>,
    ) -> Option<String> {
        let has_own = !it.decorators.is_empty();
        if it.kind.is_constructor()
            || !(has_own || (it.kind.is_method() && parameter_decorators(&it.value).next().is_some()))
        {
            return None;
        }
        let start = it.decorators.first().map_or(it.span.start, |first| first.span.start.min(it.span.start));
        let [getter, setter] = if it.kind.is_accessor() { work.pair_of(it) } else { [None; 2] };
        let metadata = match (self.job.options.decorator_metadata, it.kind.is_accessor()) {
            (false, _) => Vec::new(),
            (true, false) => self.method_metadata(&it.value),
            (true, true) => self.accessor_metadata(getter, setter),
        };
        let parameters = if it.kind.is_accessor() { setter } else { Some(&*it.value) };
        let member = Member {
            start,
            decorators: &it.decorators,
            parameters,
            metadata,
            key: &it.key,
            is_static: it.r#static,
            is_field: false,
        };
        self.legacy_member(work, &member)
    }

    fn legacy_member(&mut self, work: &mut Work<'_, 'a>, it: &Member<'_, 'a>) -> Option<String> {
        let Decoration::Legacy(timing) = work.plan.decoration else { return None };
        let variable = (!is_fixed(it.key)).then(|| self.new_variable(work, "key"));
        let key = variable.clone().unwrap_or_else(|| self.fixed_key(it.key));
        let target = format!("{}{}", work.variable, if it.is_static { "" } else { ".prototype" });
        let call = |this: &mut Self| {
            let helpers = this.helpers.get(Library::LegacyDecorators);
            this.put_for(it.key.span().start, format_args!("{helpers}.decorateMember(["));
            this.plain_list(it.decorators);
            this.rest_of_list(it.parameters, &it.metadata);
            this.edits.put(format_args!("],{target},{key},{});", it.is_field));
        };
        self.edits.keep_to(it.start);
        let afterwards = match timing {
            Timing::InPlace => {
                self.edits.put("static{");
                call(self);
                self.edits.put('}');
                None
            }
            Timing::Deferred if !self.is_counted() => {
                let function = self.new_variable(work, "decorate");
                self.edits.put(format_args!("static{{{function}=()=>"));
                call(self);
                self.edits.put('}');
                Some(self.edits.text(it.start, format_args!("{function}();")))
            }
            Timing::Deferred | Timing::Moved => Some(self.moved(it.start, call)),
        };
        work.afterwards[usize::from(it.is_static)].extend(afterwards);
        self.edits.blank_to(it.decorators.last().map_or(it.start, |last| last.span().end));
        variable
    }
}
