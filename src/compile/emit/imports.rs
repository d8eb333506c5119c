//! Imports. Their statements are written last, when it is known which of their names are used as values.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{SymbolFlags, SymbolId};
use oxc::span::{GetSpan, Span};

use super::names::Library;
use super::state::{Alias, Emitter, Linkage};
use super::statements::Head;
use crate::compile::other_files::describe::dotted_alias;
use crate::compile::other_files::lookup::Lookup;
use crate::compile::other_files::outline::Meaning;
use crate::compile::parse::symbol_of;
use crate::compile::request::Consumer;
use crate::compile::snippets::{member, quote};
use crate::compile::survey::{imported_name, is_marked_type};

/// The last word of a specifier, without its extension.
fn stem(specifier: &str) -> &str {
    specifier.rsplit('/').next().and_then(|last| last.split('.').next()).unwrap_or_default()
}

impl<'a> Emitter<'_, 'a> {
    /// Decides how the names of an import will be read.
    pub fn bind_import(&mut self, import: &ImportDeclaration<'a>) {
        let specifiers = || import.specifiers.iter().flatten().filter(|specifier| !is_marked_type(specifier));
        let wholes = specifiers().filter(|specifier| imported_name(specifier).is_none());
        self.linkage.whole_modules.extend(wholes.map(|specifier| specifier.local().symbol_id()));
        let is_plain = import.import_kind.is_value() && import.phase.is_none() && specifiers().next().is_some();
        let has_variable = match self.job.is_esm() {
            true => is_plain && (self.job.follows_types)(&import.source.value),
            false => import.import_kind.is_value() && self.job.consumer != Consumer::Script,
        };
        if !has_variable {
            return;
        }
        let variable = self.names.fresh(stem(&import.source.value));
        for specifier in specifiers() {
            let symbol = specifier.local().symbol_id();
            if self.has_own_value(symbol) {
                continue;
            }
            let place = match imported_name(specifier) {
                name if self.job.is_esm() => Some(self.read_of_commonjs(&variable, name)),
                Some("default") => Some(format!("{variable}_.default")),
                name => name.map(|name| format!("{variable}{}", member(name))),
            };
            self.linkage.bindings.entry(symbol).or_default().place = place;
        }
        self.linkage.variables.insert(import.span.start, variable);
    }

    /// How an ES module gets `name` from the `module.exports` in `variable`.
    pub fn read_of_commonjs(&mut self, variable: &str, name: Option<&str>) -> String {
        match name {
            Some(name) if name != "default" => format!("{variable}{}", member(name)),
            // A call would not do, as `new` may stand before it.
            _ => {
                let helpers = self.helpers.get(Library::Modules);
                let function = if name.is_some() { "defaultOf" } else { "namespaceOf" };
                format!("{helpers}.{function}`${{{variable}}}`")
            }
        }
    }

    /// An imported type may share its name with a value of this file.
    fn has_own_value(&self, symbol: SymbolId) -> bool {
        self.scoping.symbol_flags(symbol).intersects(SymbolFlags::Value)
    }

    fn keeps(&self, specifier: &ImportDeclarationSpecifier) -> bool {
        let symbol = specifier.local().symbol_id();
        let keeps_all = self.job.options.verbatim || self.job.consumer == Consumer::Script;
        !is_marked_type(specifier)
            && (keeps_all || (self.linkage.used.contains(&symbol) && !self.has_own_value(symbol)))
    }

    pub fn import(&mut self, it: &ImportDeclaration<'a>) {
        let kept: Vec<_> = it.specifiers.iter().flatten().filter(|specifier| self.keeps(specifier)).collect();
        if it.import_kind.is_type() || (it.specifiers.is_some() && kept.is_empty() && !self.job.options.verbatim) {
            self.edits.insert(it.span.start, ';');
            return self.edits.blank_to(it.span.end);
        }
        self.linkage.specifiers.push(it.source.value.to_string());
        if !self.job.is_esm() {
            return self.required_import(it, &kept);
        }
        self.linkage.keeps_module_syntax = true;
        if let Some(variable) = self.linkage.variables.get(&it.span.start) {
            self.edits.put(format_args!("import {variable} from"));
            self.edits.blank_to(it.source.span.start);
        } else {
            for specifier in
                it.specifiers.iter().flatten().filter(|specifier| !self.keeps(specifier)).collect::<Vec<_>>()
            {
                match imported_name(specifier) {
                    // `import a, * as b` would be left with a comma and nothing after it.
                    None => self.edits.replace(specifier.span(), "{}"),
                    Some(_) => self.edits.erase_item(specifier.span()),
                }
            }
        }
        let takes_names = kept.iter().any(|specifier| imported_name(specifier).is_some_and(|name| name != "default"));
        self.attributes(it.with_clause.as_deref(), it.source.span.end, takes_names);
        self.end_statement(it.span.end, false);
        self.edits.keep_to(it.span.end);
    }

    /// Node has dropped `assert`. And it gives JSON no names, which the loader does where there is no attribute.
    pub fn attributes(&mut self, clause: Option<&WithClause>, source_end: u32, takes_names: bool) {
        let Some(clause) = clause else { return };
        let is_json = matches!(&clause.with_entries[..], [only] if only.value.value == "json");
        if takes_names && is_json && self.job.consumer == Consumer::Node {
            self.edits.erase(Span::new(source_end, clause.span.end));
        } else if clause.keyword == WithClauseKeyword::Assert {
            let (keyword, _) = self.edits.next_word(source_end);
            self.edits.replace(keyword, "with");
        }
    }

    pub fn required(&self, specifier: &str) -> String {
        format!("{}({})", self.linkage.require, quote(specifier))
    }

    /// Without `esModuleInterop`, `import * as f` is the very function that the module exports.
    pub fn as_namespace(&mut self, module: &str) -> String {
        match self.job.options.es_module_interop {
            true => format!("{}.importStar({module})", self.helpers.get(Library::Modules)),
            false => module.to_owned(),
        }
    }

    /// An object whose `default` is the default import.
    pub fn as_default(&mut self, module: &str) -> String {
        let function = if self.job.options.es_module_interop { "importDefault" } else { "importDefaultWithoutInterop" };
        format!("{}.{function}({module})", self.helpers.get(Library::Modules))
    }

    fn required_import(&mut self, it: &ImportDeclaration<'a>, kept: &[&ImportDeclarationSpecifier]) {
        let mut module = self.required(&it.source.value);
        let variable = self.linkage.variables.get(&it.span.start).cloned();
        let (mut declarators, mut exports) = (Vec::new(), String::new());
        let has_names = kept.iter().any(|specifier| imported_name(specifier).is_some_and(|name| name != "default"));
        if let Some(variable) = variable.as_ref().filter(|_| has_names) {
            declarators.push(format!("{variable}={}", std::mem::replace(&mut module, variable.clone())));
        }
        let mut has_default = false;
        for specifier in kept {
            let (local, name) = (specifier.local(), imported_name(specifier));
            match (name, &variable) {
                (None, _) => declarators.push(format!("{}={}", local.name, self.as_namespace(&module))),
                (Some("default"), None) => {
                    declarators.push(format!("{}={}.default", local.name, self.as_default(&module)))
                }
                (Some(name), None) => declarators.push(format!("{}={module}{}", local.name, member(name))),
                (Some("default"), Some(variable)) if !std::mem::replace(&mut has_default, true) => {
                    declarators.push(format!("{variable}_={}", self.as_default(&module)));
                }
                _ => {}
            }
            let names = self.linkage.bindings.get(&local.symbol_id()).map(|binding| binding.exports.clone());
            for exported in names.unwrap_or_default() {
                exports += &match (name, &variable) {
                    (Some("default"), Some(variable)) => self.forward(&exported, &format!("{variable}_"), "default"),
                    (Some(name), Some(variable)) => self.forward(&exported, variable, name),
                    _ => format!("{}{};", self.export_targets(&[exported]), local.name),
                };
            }
        }
        match (declarators.join(&format!(",{}", self.uncounted())), if variable.is_some() { "const" } else { "var" }) {
            (list, _) if list.is_empty() => self.edits.put(format_args!("{module};")),
            (list, keyword) => self.edits.put(format_args!("{keyword} {list};")),
        }
        let exports = self.edits.unmapped(exports);
        self.edits.push(exports);
        self.edits.blank_to(it.span.end);
    }

    /// `import a = b.c` and `import a = require("b")`
    pub fn alias(&mut self, it: &TSImportEqualsDeclaration<'a>, head: Head) {
        let (symbol, dotted) = (it.id.symbol_id(), dotted_alias(&it.module_reference));
        let is_global = self.is_top_level(symbol) && !self.job.survey.has_module_syntax && dotted.is_some();
        let is_type = || !self.job.options.verbatim && (head.is_exported || is_global) && !self.is_alias_of_value(it);
        if self.has_own_value(symbol) || is_type() {
            return self.remove(head.span);
        }
        let first_name = dotted.as_ref().and_then(|(first, _)| symbol_of(self.scoping, first));
        let specifier = match &it.module_reference {
            TSModuleReference::ExternalModuleReference(module) => Some(module.expression.value.to_string()),
            _ => None,
        };
        let (keyword, value) = match dotted {
            Some((first, rest)) => {
                let start = self.place_of(first_name, &first.name).unwrap_or_else(|| first.name.to_string());
                ("var", rest.into_iter().fold(start, |path, name| path + &member(name)))
            }
            None if self.job.consumer == Consumer::Script => {
                ("var", self.required(specifier.as_deref().unwrap_or_default()))
            }
            None => ("const", self.required(specifier.as_deref().unwrap_or_default())),
        };
        let (export, keyword) = match (self.is_es_export(head), head.is_hoisted) {
            (true, false) => ("export ", keyword),
            (_, is_hoisted) => ("", if is_hoisted { "var" } else { keyword }),
        };
        if self.is_es_export(head) && head.is_hoisted {
            self.export_at_end(&it.id.name, head);
        }
        let targets = self.targets_of(&it.id, head.is_exported);
        self.edits.keep_to(head.span.start);
        let if_used = self.aside(head.span.start, |this| {
            this.edits.replace(head.span, format_args!("{export}{keyword} {}={targets}{value};", it.id.name));
        });
        let if_unused = self.aside(head.span.start, |this| this.remove(head.span));
        let slot = self.edits.leave_slot(head.span.end);
        self.edits.fill(slot, if_unused);
        if head.is_exported || is_global || self.job.options.verbatim || self.job.consumer == Consumer::Script {
            self.linkage.used.insert(symbol);
        }
        self.aliases.push(Alias { slot, symbol, first_name, specifier, if_used });
    }

    pub fn is_alias_of_value(&self, it: &TSImportEqualsDeclaration<'a>) -> bool {
        let answer = match &it.module_reference {
            _ if it.import_kind.is_type() => return false,
            TSModuleReference::ExternalModuleReference(_) if self.job.options.isolated => return true,
            TSModuleReference::ExternalModuleReference(module) => {
                Some(Lookup::new(self.job.modules).import(self.file(), &module.expression.value, None, Meaning::Value))
            }
            other => dotted_alias(other).map(|name| self.look_up(&name, Meaning::Value)),
        };
        answer.is_none_or(|answer| answer.exists_at_run_time())
    }

    /// An alias that stays keeps what it names, which may be another.
    pub fn settle_aliases(&mut self) {
        let mut waiting: rustc_hash::FxHashMap<_, Vec<_>> = Default::default();
        std::mem::take(&mut self.aliases)
            .into_iter()
            .for_each(|alias| waiting.entry(alias.symbol).or_default().push(alias));
        let mut used: Vec<SymbolId> =
            waiting.keys().copied().filter(|symbol| self.linkage.used.contains(symbol)).collect();
        used.sort_unstable();
        while let Some(symbol) = used.pop() {
            for alias in waiting.remove(&symbol).unwrap_or_default() {
                self.note_use(alias.first_name);
                used.extend(alias.first_name);
                self.linkage.specifiers.extend(alias.specifier.filter(|_| !self.job.is_esm()));
                self.edits.fill(alias.slot, alias.if_used);
            }
        }
    }

    pub fn dynamic_import(&mut self, it: &ImportExpression<'a>) {
        if !self.job.is_esm() && self.job.options.dynamic_import_requires && it.phase.is_none() {
            let (helpers, has_interop) = (self.helpers.get(Library::Modules), self.job.options.es_module_interop);
            let importer = format!("{helpers}.importer({},{has_interop})", self.linkage.require);
            self.edits.replace(Span::sized(it.span.start, "import".len() as u32), importer);
            return walk::walk_import_expression(self, it);
        }
        self.visit_expression(&it.source);
        if let Some(Expression::ObjectExpression(options)) = &it.options
            && let [ObjectPropertyKind::ObjectProperty(only)] = &options.properties[..]
            && only.key.is_specific_static_name("assert")
            && !only.shorthand
        {
            self.edits.replace(only.key.span(), "with");
        }
        it.options.iter().for_each(|options| self.visit_expression(options));
        if let Expression::StringLiteral(specifier) = &it.source
            && (self.job.follows_types)(&specifier.value)
        {
            let helpers = self.helpers.get(Library::Modules);
            self.edits.insert(it.span.end, format_args!(".then({helpers}.importedStar)"));
        }
    }

    pub fn import_meta(&mut self, span: Span) {
        if !self.job.is_esm() {
            let helpers = self.helpers.get(Library::Modules);
            let Linkage { filename, require, .. } = &self.linkage;
            self.edits.replace(span, format_args!("{helpers}.importMeta`${{{filename}}}${{{require}}}`"));
        }
    }

    /// For an expression that is about to be read from. If it is `import.meta.env`, its absence gets an explanation.
    pub fn explain_missing_env(&mut self, object: &Expression<'a>) -> bool {
        let Expression::StaticMemberExpression(env) = object else { return false };
        let Expression::ImportMeta(meta) = &env.object else { return false };
        if env.property.name != "env" || self.job.consumer != Consumer::Node {
            return false;
        }
        let helpers = self.helpers.get(Library::Modules);
        self.edits.insert(meta.span.start, format_args!("{helpers}.withEnv`${{"));
        self.expression(&env.object);
        self.edits.put("}`");
        true
    }
}
