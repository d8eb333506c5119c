//! Statements and declarations: what goes, what is exported, and how each one ends.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{ScopeFlags, SymbolId};
use oxc::span::{GetSpan, Span};

use super::scan::is_anonymous;
use super::state::Emitter;
use super::types::is_only_a_type;
use crate::compile::snippets::member;
use crate::compile::text::Piece;

/// How a declaration is introduced.
#[derive(Clone, Copy)]
pub struct Head {
    /// Of the whole statement.
    pub span: Span,
    pub is_exported: bool,
    pub is_default: bool,
    /// It stands in a `try` block of ours, and has to be seen from outside it.
    pub is_hoisted: bool,
    /// More statements may be put after it.
    pub is_in_list: bool,
}

impl Head {
    pub fn of(statement: &Statement) -> Self {
        let class = match statement {
            Statement::ExportDeclaration(export) => match &export.declaration {
                Declaration::ClassDeclaration(class) => Some(class),
                _ => None,
            },
            Statement::ExportDefaultDeclaration(export) => match &export.declaration {
                ExportDefaultDeclarationKind::ClassDeclaration(class) => Some(class),
                _ => None,
            },
            Statement::ClassDeclaration(class) => Some(class),
            _ => None,
        };
        let decorator = class.and_then(|class| class.decorators.first());
        Self {
            span: decorator.map_or(statement.span(), |first| statement.span().merge(first.span)),
            is_exported: statement.is_module_declaration(),
            is_default: matches!(statement, Statement::ExportDefaultDeclaration(_)),
            is_hoisted: false,
            is_in_list: true,
        }
    }
}

fn may_lack_semicolon(statement: &Statement) -> bool {
    use Statement::*;
    matches!(
        statement,
        ExpressionStatement(_)
            | ReturnStatement(_)
            | ThrowStatement(_)
            | BreakStatement(_)
            | ContinueStatement(_)
            | DebuggerStatement(_)
            | DoWhileStatement(_)
    )
}

impl<'a> Emitter<'_, 'a> {
    /// Those of a block or a function.
    pub fn statements(&mut self, list: &[Statement<'a>]) {
        let (Some(first), Some(last)) = (list.first(), list.last()) else { return };
        self.disposing(Head::of(first).span.merge(last.span()), list.iter().filter_map(using_in), |this| {
            let mocks = this.hoist_mocks(list);
            if !mocks.is_empty() {
                this.edits.keep_to(Head::of(first).span.start);
                mocks.iter().for_each(|mock| this.edits.push(mock.call.clone()));
            }
            list.iter().for_each(|statement| this.statement_or_mock(statement, Head::of(statement), &mocks));
        });
    }

    /// The body of an `if`, a loop or a label.
    pub fn lone_statement(&mut self, it: &Statement<'a>) {
        let is_several = matches!(it, Statement::TSEnumDeclaration(_) | Statement::TSNamespaceDeclaration(_));
        if is_several {
            self.edits.insert(it.span().start, '{');
        }
        self.statement(it, Head { is_in_list: false, ..Head::of(it) });
        if is_several {
            self.edits.insert(it.span().end, '}');
        }
    }

    pub fn statement(&mut self, it: &Statement<'a>, head: Head) {
        if head.is_in_list {
            self.statement_start = head.span.start;
        }
        match it {
            Statement::ExportDeclaration(export) => self.declaration(&export.declaration, head),
            Statement::ExportDefaultDeclaration(export) => self.export_default(&export.declaration, head),
            Statement::ForStatement(_) | Statement::LabeledStatement(_) | Statement::SwitchStatement(_) => {
                self.statement_with_resources(it, head);
            }
            _ if it.is_declaration() => self.declaration(it.to_declaration(), head),
            _ if it.is_module_declaration() => self.remove(head.span),
            _ => walk::walk_statement(self, it),
        }
        if may_lack_semicolon(it) {
            self.end_statement(head.span.end, false);
        }
    }

    /// Supplies the semicolon where a line break no longer does.
    pub fn end_statement(&mut self, end: u32, is_followed: bool) {
        if self.edits.byte_at(end - 1) == Some(b';') {
            if is_followed {
                self.edits.keep_to(end);
            }
        } else if !self.edits.close_after_type(end) && (is_followed || self.is_moving || self.edits.cursor() == end) {
            self.edits.insert(end, ';');
        }
    }

    fn declaration(&mut self, it: &Declaration<'a>, head: Head) {
        if is_only_a_type(it) {
            return self.remove(head.span);
        }
        match it {
            Declaration::VariableDeclaration(variables) => {
                self.export_keyword(head, variables.span.start);
                self.variables(variables, Some(head));
            }
            Declaration::FunctionDeclaration(function) => {
                self.function_head(function, head);
                self.visit_function(function, ScopeFlags::Function);
                // At the top level of a file it is exported from the start.
                if let Some(name) = function.id.as_ref().filter(|_| !self.blocks.scopes.is_empty()) {
                    self.publish(name, head, function.span.end);
                }
            }
            Declaration::ClassDeclaration(class) => self.class_declaration(class, head),
            Declaration::TSEnumDeclaration(declared) => self.enumeration(declared, head),
            Declaration::TSNamespaceDeclaration(namespace) => self.namespace(namespace, head),
            Declaration::TSImportEqualsDeclaration(import) => self.alias(import, head),
            _ => {}
        }
    }

    pub fn function_head(&mut self, function: &Function, head: Head) {
        if head.is_exported && self.blocks.scopes.is_empty() {
            self.edits.keep_to(head.span.start);
            self.count(head.span.start);
        }
        self.export_keyword(Head { is_hoisted: false, ..head }, function.span.start);
    }

    /// Whether this is an export of an ES module.
    pub fn is_es_export(&self, head: Head) -> bool {
        head.is_exported && self.job.is_esm() && self.blocks.scopes.is_empty()
    }

    /// Takes `export` away unless it can stay.
    pub fn export_keyword(&mut self, head: Head, declaration_start: u32) {
        if self.is_es_export(head) && !head.is_hoisted {
            self.linkage.keeps_module_syntax = true;
        } else if head.is_exported {
            self.edits.keep_to(head.span.start);
            self.edits.blank_to(declaration_start);
        }
    }

    /// For an ES export whose declaration cannot carry the keyword.
    pub fn export_at_end(&mut self, local: &str, head: Head) {
        let alias = if head.is_default { " as default" } else { "" };
        let statement = self.edits.unmapped(format_args!("export{{{local}{alias}}};"));
        self.linkage.footer.push(statement);
        self.linkage.keeps_module_syntax = true;
    }

    /// Such as `exports.a=` or `Namespace.a=`: the places that get the value of a declaration.
    pub fn targets_of(&self, name: &BindingIdentifier, is_exported: bool) -> String {
        match self.blocks.objects.last() {
            Some((object, _)) if is_exported => format!("{object}{}=", member(&name.name)),
            _ if self.linkage.bindings.is_empty() => String::new(),
            _ => {
                let binding = name.symbol_id.get().and_then(|symbol| self.linkage.bindings.get(&symbol));
                binding.map(|binding| self.export_targets(&binding.exports)).unwrap_or_default()
            }
        }
    }

    pub fn publish(&mut self, name: &BindingIdentifier, head: Head, end: u32) {
        let targets = self.targets_of(name, head.is_exported);
        if !targets.is_empty() {
            self.edits.keep_to(end);
            self.put_for(head.span.start, format_args!("{targets}{};", name.name));
        }
    }

    /// The assignments that export the variables of a pattern, separated by commas.
    pub fn publications(&self, pattern: &BindingPattern, is_exported: bool) -> String {
        if self.linkage.bindings.is_empty() && self.blocks.scopes.is_empty() {
            return String::new();
        }
        let assign = |name: &BindingIdentifier| {
            Some(self.targets_of(name, is_exported))
                .filter(|targets| !targets.is_empty())
                .map(|targets| targets + &name.name)
        };
        match pattern {
            BindingPattern::BindingIdentifier(name) => assign(name).unwrap_or_default(),
            _ => pattern.get_binding_identifiers().into_iter().filter_map(assign).collect::<Vec<_>>().join(","),
        }
    }

    /// `head` is absent in the head of a loop.
    pub fn variables(&mut self, it: &VariableDeclaration<'a>, head: Option<Head>) {
        let (is_exported, is_hoisted) = head.map_or((false, false), |head| (head.is_exported, head.is_hoisted));
        let disposal = self.disposal.clone().filter(|_| it.kind.is_using());
        if let Some(first) = it.declarations.first().filter(|_| is_hoisted || disposal.is_some()) {
            self.edits.replace(Span::new(it.span.start, first.span.start), if is_hoisted { "var" } else { "const" });
        }
        let mut last_step = String::new();
        for declarator in &it.declarations {
            // A step between two declarators is a declarator itself, which keeps the names of functions.
            if !last_step.is_empty() {
                let name = self.names.fresh("");
                self.edits.put(format_args!(",{}{name}=void({last_step})", self.uncounted()));
            }
            last_step = self.declarator(declarator, is_exported);
            if let (Some(scope), Some(name)) = (&disposal, declarator.id.get_identifier_name()) {
                let separator = if last_step.is_empty() { "" } else { "," };
                last_step = format!("{scope}.use({name},{}){separator}{last_step}", it.kind.is_await());
            }
            if !last_step.is_empty() {
                self.edits.keep_to(declarator.span.end);
            }
            if let Some(head) = head.filter(|head| head.is_hoisted && self.is_es_export(*head)) {
                declarator.id.get_binding_identifiers().iter().for_each(|name| self.export_at_end(&name.name, head));
            }
        }
        let is_in_list = head.is_some_and(|head| head.is_in_list);
        if !last_step.is_empty() && !is_in_list {
            let name = self.names.fresh("");
            self.edits.put(format_args!(",{name}=void({})", std::mem::take(&mut last_step)));
        }
        if head.is_some() {
            self.end_statement(it.span.end, !last_step.is_empty());
        }
        if !last_step.is_empty() {
            // `tsc` declares a function, for the sake of its name, and only assigns anything else.
            let is_counted = is_exported && it.declarations.iter().all(|it| it.init.as_ref().is_some_and(is_anonymous));
            self.edits.put(format_args!("{}{last_step};", if is_counted { "" } else { self.uncounted() }));
        }
    }

    /// Gives what has to be done once it has its value.
    fn declarator(&mut self, it: &VariableDeclarator<'a>, is_exported: bool) -> String {
        let mut publications = if it.init.is_some() { self.publications(&it.id, is_exported) } else { String::new() };
        if publications.is_empty() || it.id.is_binding_identifier() {
            self.visit_binding_pattern(&it.id);
        } else {
            let own: Vec<SymbolId> = it.id.get_binding_identifiers().iter().map(|name| name.symbol_id()).collect();
            let outer = std::mem::replace(&mut self.being_declared, own);
            self.visit_binding_pattern(&it.id);
            self.being_declared = outer;
        }
        if it.definite {
            self.erase_marker(it.id.span().end);
        }
        it.type_annotation.iter().for_each(|annotation| self.edits.erase(annotation.span));
        if let Some(value) = &it.init {
            match it.id.get_binding_identifier().filter(|_| is_exported && !self.blocks.scopes.is_empty()) {
                // A function that a namespace exports this way has no name.
                Some(name) => {
                    self.edits.insert(value.span().start, self.targets_of(name, true));
                    publications.clear();
                }
                None => self.infer_name(value, it.id.get_identifier_name().map(|name| name.as_str())),
            }
            if it.id.is_binding_identifier() || !self.explain_missing_env(value) {
                self.visit_expression(value);
            }
        }
        publications
    }

    /// `for…in` and `for…of`, whose variable gets its value at the start of each turn.
    pub fn loop_over(&mut self, left: &ForStatementLeft<'a>, right: &Expression<'a>, body: &Statement<'a>) {
        let ForStatementLeft::VariableDeclaration(variables) = left else {
            self.visit_for_statement_left(left);
            self.visit_expression(right);
            return self.lone_statement(body);
        };
        let Some(declarator) = variables.declarations.first() else { return };
        if variables.kind.is_using() && !self.job.runtime.has_using {
            return self.loop_with_resource(variables, right, body);
        }
        self.declarator(declarator, false);
        self.visit_expression(right);
        let publications = self.publications(&declarator.id, false);
        if publications.is_empty() {
            return self.lone_statement(body);
        }
        self.edits.insert(body.span().start, format_args!("{{{publications};"));
        self.lone_statement(body);
        self.edits.insert(body.span().end, '}');
    }

    pub fn function_body(&mut self, it: &FunctionBody<'a>) {
        it.directives.iter().for_each(|directive| self.directive(directive));
        if let Some((_, set_up)) = self.classes.at_start.take_if(|(start, _)| *start == it.span.start) {
            match it.directives.last() {
                Some(last) => self.end_statement(last.span.end, true),
                None => self.edits.keep_to(it.span.start + 1),
            }
            self.edits.push(Piece::Slot(set_up));
            self.edits.put(';');
        }
        self.statements(&it.statements);
    }

    pub fn directive(&mut self, it: &Directive<'a>) {
        self.visit_string_literal(&it.expression);
        self.end_statement(it.span.end, false);
    }
}

pub fn using_in<'s, 'a>(statement: &'s Statement<'a>) -> Option<&'s VariableDeclaration<'a>> {
    match statement {
        Statement::VariableDeclaration(variables) if variables.kind.is_using() => Some(variables),
        _ => None,
    }
}
