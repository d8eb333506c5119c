//! Exports: which of them are values, and how CommonJS gets them.

use oxc::ast::ast::*;
use oxc::ast_visit::Visit;
use oxc::semantic::{ScopeFlags, SymbolFlags, SymbolId};
use oxc::span::{GetSpan, Span};

use super::names::Library;
use super::scan::is_anonymous;
use super::state::Emitter;
use super::statements::Head;
use super::types::is_only_a_type;
use crate::compile::other_files::describe::dotted_value;
use crate::compile::other_files::lookup::Lookup;
use crate::compile::other_files::outline::{Meaning, Value};
use crate::compile::parse::symbol_of;
use crate::compile::request::Consumer;
use crate::compile::snippets::{key, member, quote};
use crate::compile::survey::declaration_in;

/// What the source makes of a name that is exported.
#[derive(PartialEq, Eq, Clone, Copy)]
enum Standing {
    Value,
    /// `declare`d, so it has a value but no variable.
    Ambient,
    Type,
}

impl<'a> Emitter<'_, 'a> {
    fn standing(&self, name: &IdentifierReference<'a>) -> Standing {
        let Some(symbol) = symbol_of(self.scoping, name) else { return Standing::Ambient };
        let flags = self.scoping.symbol_flags(symbol);
        let has_variable = |flags: SymbolFlags| flags.intersects(SymbolFlags::Value) && !flags.is_ambient();
        let redeclarations = self.scoping.symbol_redeclarations(symbol);
        if has_variable(flags) || redeclarations.iter().any(|declared| has_variable(declared.flags)) {
            return Standing::Value;
        }
        let exists = || self.look_up(&(name, Vec::new()), Meaning::Value).exists_at_run_time();
        match flags.contains(SymbolFlags::Import) {
            true if self.job.options.verbatim || self.linkage.whole_modules.contains(&symbol) => Standing::Value,
            true if self.job.options.isolated && !self.job.survey.has_alias => Standing::Value,
            true if exists() => Standing::Value,
            false if flags.intersects(SymbolFlags::Value) && !flags.is_const_enum() => Standing::Ambient,
            _ => Standing::Type,
        }
    }

    /// The variable that an item of `export { … }` names.
    fn exported_symbol(&self, specifier: &ExportSpecifier<'a>) -> Option<SymbolId> {
        let ModuleExportName::IdentifierReference(name) = &specifier.local else { return None };
        (specifier.export_kind.is_value() && self.standing(name) == Standing::Value)
            .then(|| symbol_of(self.scoping, name))?
    }

    fn is_passed_on(&self, specifier: &ExportSpecifier<'a>, source: &str) -> bool {
        let look =
            || Lookup::new(self.job.modules).import(self.file(), source, Some(&specifier.local.name()), Meaning::Value);
        specifier.export_kind.is_value() && (self.job.options.isolated || look().exists_at_run_time())
    }

    /// `is_declared` makes it exist from the start, which a function does anyway.
    fn bind_export(&mut self, symbol: SymbolId, name: &str, is_declared: bool) {
        let names = &mut self.linkage.bindings.entry(symbol).or_default().exports;
        if !names.iter().any(|known| known == name) {
            names.push(name.to_owned());
            if is_declared && !self.scoping.symbol_flags(symbol).is_function() {
                self.linkage.declared_names.push(name.to_owned());
            }
        }
    }

    fn bind_exported_variable(&mut self, name: &BindingIdentifier, exists: bool) {
        let place = format!("{}{}", self.linkage.exports, member(&name.name));
        if exists {
            self.bind_export(name.symbol_id(), &name.name, true);
        }
        let binding = self.linkage.bindings.entry(name.symbol_id()).or_default();
        binding.exports.sort_by_key(|exported| *exported != *name.name);
        (binding.place, binding.lives_on_exports) = (Some(place), exists);
    }

    /// Notes what has to be put on `exports`.
    pub fn bind_exports(&mut self, statement: &Statement<'a>) {
        match (statement, declaration_in(statement)) {
            (Statement::ExportDeclaration(_), Some(Declaration::VariableDeclaration(variables))) => {
                let names =
                    variables.declarations.iter().flat_map(|declarator| declarator.id.get_binding_identifiers());
                names.for_each(|name| self.bind_exported_variable(name, !variables.declare));
            }
            (Statement::ExportDeclaration(_), Some(Declaration::TSImportEqualsDeclaration(alias))) => {
                let name = self.is_alias_of_value(alias).then_some(&alias.id);
                name.into_iter().for_each(|name| self.bind_exported_variable(name, true));
            }
            (Statement::ExportDeclaration(_), Some(declaration)) if !is_only_a_type(declaration) => {
                declaration.id().into_iter().for_each(|name| self.bind_export(name.symbol_id(), &name.name, true));
            }
            (Statement::ExportNamedDeclaration(export), _) if export.export_kind.is_value() => {
                for specifier in &export.specifiers {
                    if let Some(symbol) = self.exported_symbol(specifier) {
                        self.note_use(Some(symbol));
                        self.bind_export(symbol, &specifier.exported.name(), true);
                    }
                }
            }
            (Statement::ExportFromDeclaration(export), _) if export.export_kind.is_value() => {
                let values =
                    export.specifiers.iter().filter(|specifier| self.is_passed_on(specifier, &export.source.value));
                let names: Vec<String> = values.map(|specifier| specifier.exported.name().to_string()).collect();
                self.linkage.declared_names.extend(names);
            }
            (Statement::ExportAllDeclaration(export), _) if export.export_kind.is_value() => {
                self.linkage.declared_names.extend(export.exported.iter().map(|name| name.name().to_string()));
            }
            (Statement::ExportDefaultDeclaration(export), _) => {
                let name = match &export.declaration {
                    ExportDefaultDeclarationKind::FunctionDeclaration(it) if it.body.is_some() => it.id.as_ref(),
                    ExportDefaultDeclarationKind::ClassDeclaration(class) if !class.declare => class.id.as_ref(),
                    _ => None,
                };
                name.into_iter().for_each(|name| self.bind_export(name.symbol_id(), "default", false));
            }
            _ => {}
        }
    }

    pub fn forward(&mut self, exported: &str, object: &str, name: &str) -> String {
        if self.is_counted() {
            let getter = format!("get:function(){{return {object}{}}}", member(name));
            let (exports, exported) = (&self.linkage.exports, quote(exported));
            return format!(
                "({{}}).constructor.defineProperty({exports},{exported},{{enumerable:true,configurable:true,{getter}}});"
            );
        }
        let helpers = self.helpers.get(Library::Modules);
        let renamed = if exported == name { String::new() } else { format!(",{}", quote(name)) };
        format!("{helpers}.forward({},{},{object}{renamed});", self.linkage.exports, quote(exported))
    }

    fn leave_out(&mut self, statement: Span) {
        self.edits.replace(statement, ';');
    }

    /// `export { a, b as c }`
    pub fn export_list(&mut self, it: &ExportNamedDeclaration<'a>) {
        if !self.job.is_esm() || it.export_kind.is_type() {
            self.leave_out(it.span);
            for specifier in
                it.specifiers.iter().filter(|_| self.is_counted() && it.export_kind.is_value()).collect::<Vec<_>>()
            {
                if self.exported_symbol(specifier).is_some_and(|symbol| !self.scoping.symbol_flags(symbol).is_import())
                {
                    self.count(specifier.span.start);
                }
            }
            return;
        }
        self.linkage.keeps_module_syntax = true;
        let mut copies = String::new();
        for specifier in &it.specifiers {
            let symbol = self.exported_symbol(specifier);
            self.note_use(symbol);
            match symbol.map(|symbol| self.place_of(Some(symbol), &specifier.local.name())) {
                None => self.edits.erase_item(specifier.span),
                Some(None) => {}
                Some(Some(place)) => {
                    let copy = self.names.fresh(&specifier.local.name());
                    self.edits.replace(specifier.span, format_args!("{copy} as {}", key(&specifier.exported.name())));
                    copies += &format!("const {copy}={place};");
                }
            }
        }
        if !copies.is_empty() {
            self.end_statement(it.span.end, true);
            self.edits.put(copies);
        }
    }

    /// `export { a } from "b"`
    pub fn export_from(&mut self, it: &ExportFromDeclaration<'a>) {
        let source = it.source.value.as_str();
        let is_kept =
            |specifier: &&ExportSpecifier<'a>| it.export_kind.is_value() && self.is_passed_on(specifier, source);
        let (kept, dropped): (Vec<_>, Vec<_>) = it.specifiers.iter().partition(is_kept);
        // The other file is then not loaded at all, and may be a `.d.ts`.
        if it.export_kind.is_type() || (kept.is_empty() && !self.job.options.verbatim) {
            return self.leave_out(it.span);
        }
        self.linkage.specifiers.push(source.to_owned());
        let names = kept.iter().map(|specifier| (&specifier.exported, Some(specifier.local.name().as_str())));
        if !self.job.is_esm() || (self.job.follows_types)(source) {
            return self.pass_on(it.span, source, &names.collect::<Vec<_>>());
        }
        self.linkage.keeps_module_syntax = true;
        dropped.iter().for_each(|specifier| self.edits.erase_item(specifier.span));
        let takes_names = kept.iter().any(|specifier| specifier.local.name() != "default");
        self.attributes(it.with_clause.as_deref(), it.source.span.end, takes_names);
        self.end_statement(it.span.end, false);
    }

    /// Exports names of a CommonJS module, each under a name of its own. An absent name is the whole module.
    fn pass_on(&mut self, statement: Span, source: &str, names: &[(&ModuleExportName, Option<&str>)]) {
        let module = self.names.fresh("from");
        let loading = match self.job.is_esm() {
            true => format!("import {module} from {};", quote(source)),
            false => format!("var {module}={};", self.required(source)),
        };
        self.linkage.keeps_module_syntax = true;
        self.edits.insert(statement.start, loading);
        for (written, name) in names.iter().filter(|_| self.job.consumer != Consumer::Script) {
            let exported = written.name().as_str();
            let text = match name {
                _ if self.job.is_esm() => {
                    let (copy, value) = (self.names.fresh(exported), self.read_of_commonjs(&module, *name));
                    format!("const {copy}={value};export{{{copy} as {}}};", key(exported))
                }
                None => format!("{}{}={};", self.linkage.exports.clone(), member(exported), self.as_namespace(&module)),
                Some("default") => {
                    let object = self.as_default(&module);
                    self.forward(exported, &object, "default")
                }
                Some(name) => self.forward(exported, &module, name),
            };
            self.put_for(if name.is_some() { written.span().start } else { statement.start }, text);
        }
        self.edits.blank_to(statement.end);
    }

    pub fn export_all(&mut self, it: &ExportAllDeclaration<'a>) {
        let source = it.source.value.as_str();
        if it.export_kind.is_type() {
            return self.leave_out(it.span);
        }
        self.linkage.specifiers.push(source.to_owned());
        match &it.exported {
            Some(name) if !self.job.is_esm() || (self.job.follows_types)(source) => {
                self.pass_on(it.span, source, &[(name, None)]);
            }
            None if self.job.fills_exports() => {
                let (helpers, exports) = (self.helpers.get(Library::Modules), &self.linkage.exports);
                self.edits.replace(it.span, format_args!("{helpers}.exportStar({exports},{});", self.required(source)));
            }
            None if !self.job.is_esm() => self.pass_on(it.span, source, &[]),
            name => {
                self.linkage.keeps_module_syntax = true;
                self.linkage.has_commonjs_star |= name.is_none() && (self.job.is_commonjs)(source);
                self.attributes(it.with_clause.as_deref(), it.source.span.end, name.is_none());
                self.end_statement(it.span.end, false);
            }
        }
    }

    /// Whether what follows `export default` or `export =` is only a type.
    fn names_a_type(&self, value: &Expression<'a>) -> bool {
        match value {
            Expression::Identifier(name) => self.standing(name) == Standing::Type,
            _ if self.job.options.isolated => false,
            _ => dotted_value(value).is_some_and(|name| {
                let flags = symbol_of(self.scoping, name.0).map(|symbol| self.scoping.symbol_flags(symbol));
                let has_members = SymbolFlags::ValueModule | SymbolFlags::NamespaceModule | SymbolFlags::Import;
                // A class may have a static member with the name of one of its namespace's types.
                let owner = || self.look_up(&(name.0, name.1[..name.1.len() - 1].to_vec()), Meaning::Value);
                flags.is_some_and(|flags| flags.intersects(has_members))
                    && !owner()
                        .place()
                        .is_some_and(|owner| matches!(owner.entity().value, Some(Value::Class | Value::Variable(_))))
                    && self.look_up(&name, Meaning::Type).place().is_some()
                    && !self.look_up(&name, Meaning::Value).exists_at_run_time()
            }),
        }
    }

    /// The name that `tsc` gives a default export that has none.
    pub fn default_name(&mut self) -> String {
        let is_free = !self.edits.source.contains("default_1");
        if is_free { "default_1".to_owned() } else { self.names.fresh("default") }
    }

    pub fn export_default(&mut self, it: &ExportDefaultDeclarationKind<'a>, head: Head) {
        match it {
            ExportDefaultDeclarationKind::TSInterfaceDeclaration(_) => self.remove(head.span),
            ExportDefaultDeclarationKind::ClassDeclaration(class) if class.declare => self.remove(head.span),
            ExportDefaultDeclarationKind::ClassDeclaration(class) => self.class_declaration(class, head),
            ExportDefaultDeclarationKind::FunctionDeclaration(function) if function.body.is_none() => {
                self.remove(head.span)
            }
            ExportDefaultDeclarationKind::FunctionDeclaration(function) => {
                self.function_head(function, head);
                if function.id.is_none() && !self.job.is_esm() {
                    let name = self.default_name();
                    self.edits.insert(
                        function.type_parameters.as_ref().map_or(function.params.span, |list| list.span).start,
                        &name,
                    );
                    self.linkage.default_function = Some(name);
                }
                self.visit_function(function, ScopeFlags::Function);
            }
            value if self.names_a_type(value.to_expression()) => self.remove(head.span),
            value => self.default_value(value.to_expression(), head),
        }
    }

    fn default_value(&mut self, value: &Expression<'a>, head: Head) {
        let keywords = Span::new(head.span.start, value.span().start);
        self.infer_name(value, Some("default"));
        let needs_name = head.is_hoisted && is_anonymous(value);
        if head.is_hoisted {
            let local = self.names.fresh("default");
            self.edits.replace(keywords, format_args!("var {local}={}", if needs_name { "{default:" } else { "" }));
            self.export_at_end(&local, head);
        } else if self.job.is_esm() {
            self.linkage.keeps_module_syntax = true;
        } else if self.job.fills_exports() {
            self.edits.replace(keywords, format_args!("{}.default=", self.linkage.exports));
        } else {
            self.edits.replace(keywords, ";0,");
        }
        self.visit_expression(value);
        if needs_name {
            self.edits.insert(value.span().end, "}.default");
        }
        self.end_statement(head.span.end, false);
    }

    /// `export =` takes effect once the rest of the file has run.
    pub fn export_assignment(&mut self, it: &TSExportAssignment<'a>, is_last: bool) {
        if self.names_a_type(&it.expression) {
            return self.remove(it.span);
        }
        let keywords = Span::new(it.span.start, it.expression.span().start);
        let module = self.linkage.module.clone();
        if is_last {
            self.edits.replace(keywords, format_args!("{module}.exports="));
            self.visit_expression(&it.expression);
        } else {
            let function = self.names.fresh("exported");
            self.edits.replace(keywords, format_args!("var {function}=()=>{module}.exports="));
            self.visit_expression(&it.expression);
            let call = self.edits.text(it.span.start, format_args!("{function}();"));
            self.linkage.footer.push(call);
        }
        self.end_statement(it.span.end, false);
    }
}
