//! The top level of a file, and what is put before and after it.

use oxc::ast::ast::*;
use oxc::semantic::SymbolId;
use oxc::span::Span;

use super::mocks::JEST_GLOBALS;
use super::state::Emitter;
use super::statements::{Head, using_in};
use super::types::is_only_a_type;
use super::using::Disposal;
use crate::compile::request::Consumer;
use crate::compile::snippets::{member, quote};
use crate::compile::survey::declaration_in;
use crate::compile::text::{Piece, Slot, is_line_break};
use crate::files::url;

/// What Node and Jest pass to CommonJS. An ES module is free to declare these names for itself.
const WRAPPER_NAMES: [&str; 6] = ["exports", "require", "module", "__filename", "__dirname", "jest"];

/// V8 recurses over a chain of assignments.
const NAMES_PER_STATEMENT: usize = 50;

fn does_nothing(statement: &Statement) -> bool {
    matches!(statement, Statement::EmptyStatement(_)) || declaration_in(statement).is_some_and(is_only_a_type)
}

/// Whether it can stand in a `try` block, once `export` is taken away, and has any reason to.
fn runs_in_place(statement: &Statement) -> bool {
    match (statement, declaration_in(statement)) {
        (_, Some(declaration)) => {
            !is_only_a_type(declaration) && !matches!(declaration, Declaration::FunctionDeclaration(_))
        }
        (Statement::ExportDefaultDeclaration(export), _) => {
            !matches!(export.declaration, ExportDefaultDeclarationKind::FunctionDeclaration(_))
        }
        _ => !statement.is_module_declaration(),
    }
}

impl<'a> Emitter<'_, 'a> {
    pub fn program(&mut self, program: &Program<'a>) {
        let (body, end) = (&program.body, program.source_text.len() as u32);
        let aliases = self.name_the_wrapper();
        for statement in body {
            if let Statement::ImportDeclaration(import) = statement {
                self.bind_import(import);
            }
        }
        body.iter().filter(|_| self.job.fills_exports()).for_each(|statement| self.bind_exports(statement));
        let header = self.prologue(program);
        let is_lowered = !self.job.runtime.has_using || self.job.consumer == Consumer::Script;
        let disposal = self.disposal_for(body.iter().filter(|_| is_lowered).filter_map(using_in));
        self.disposal = disposal.as_ref().map(|disposal| disposal.scope.clone());
        let mocks = self.hoist_mocks(body);
        let mut imports = Vec::new();
        // Imports and exports cannot stand in a block, so in an ES module each statement gets a `try` of its own.
        let in_steps = disposal.as_ref().filter(|_| !self.job.fills_exports());
        let mut has_resources = false;
        let last = body.iter().rposition(|statement| !does_nothing(statement));
        for (index, statement) in body.iter().enumerate() {
            has_resources |= in_steps.is_some() && using_in(statement).is_some();
            let head = Head { is_hoisted: has_resources && runs_in_place(statement), ..Head::of(statement) };
            if head.is_hoisted {
                self.edits.insert(head.span.start, "try{");
            }
            match statement {
                Statement::ImportDeclaration(import) => {
                    self.edits.keep_to(import.span.start);
                    imports.push((self.edits.leave_slot(import.span.end), &**import));
                }
                Statement::ExportNamedDeclaration(export) => self.export_list(export),
                Statement::ExportFromDeclaration(export) => self.export_from(export),
                Statement::ExportAllDeclaration(export) => self.export_all(export),
                Statement::TSExportAssignment(export) => self.export_assignment(export, Some(index) == last),
                _ => self.statement_or_mock(statement, head, &mocks),
            }
            if let Some(disposal) = in_steps.filter(|_| head.is_hoisted) {
                self.edits.insert(head.span.end, disposal.end_of_step());
            }
        }
        self.edits.keep_to(end);
        self.settle_aliases();
        let mut first = self.settle_imports(&imports, !mocks.is_empty());
        first.extend(mocks.into_iter().map(|mock| mock.call));
        self.surround(program, header, aliases, disposal.as_ref(), first);
    }

    /// Decides how generated code reaches what Node passes in. Gives the declarations that this takes.
    fn name_the_wrapper(&mut self) -> Vec<String> {
        let mut declarations = Vec::new();
        let mut name = |this: &mut Self, wanted: &str, is_needed_deep: bool| {
            let is_taken = match is_needed_deep {
                true => this.scoping.symbol_ids().any(|symbol| this.hides(symbol, &[wanted])),
                false => {
                    this.scoping.get_root_binding(wanted.into()).is_some_and(|symbol| this.hides(symbol, &[wanted]))
                }
            };
            let name = if is_taken { this.names.fresh(wanted) } else { wanted.to_owned() };
            declarations.extend(is_taken.then(|| format!("var {name}={wanted};")));
            name
        };
        if self.job.is_esm() {
            self.linkage.require = self.names.fresh("require");
        } else {
            self.linkage.module = name(self, "module", false);
            self.linkage.exports = name(self, "exports", true);
            let has_import_meta = self.job.survey.has_import_meta;
            self.linkage.require = name(self, "require", has_import_meta || self.job.options.dynamic_import_requires);
            self.linkage.filename = if has_import_meta { name(self, "__filename", true) } else { String::new() };
            self.linkage.setters = self.names.fresh("exported");
        }
        declarations
    }

    fn hides(&self, symbol: SymbolId, names: &[&str]) -> bool {
        let flags = self.scoping.symbol_flags(symbol);
        names.contains(&self.scoping.symbol_name(symbol))
            && (flags.is_value() || flags.is_import())
            && !flags.is_ambient()
            && (self.job.is_module() || !self.is_top_level(symbol))
    }

    /// Leaves a place after the hashbang and the directives, which is otherwise before any comment.
    fn prologue(&mut self, program: &Program<'a>) -> Slot {
        if let Some(hashbang) = &program.hashbang {
            let rest = self.edits.slice(Span::new(hashbang.span.end, program.source_text.len() as u32));
            let line_break = if rest.starts_with("\r\n") { 2 } else { rest.chars().next().map_or(0, char::len_utf8) };
            self.edits.keep_to(hashbang.span.end + line_break as u32);
            if line_break == 0 {
                self.edits.put('\n');
            }
        }
        if let Some(last) = program.directives.last() {
            self.edits.keep_to(last.span.end);
        }
        self.edits.leave_slot(0)
    }

    /// Gives those that have to run before all else.
    fn settle_imports(&mut self, imports: &[(Slot, &ImportDeclaration<'a>)], has_mocks: bool) -> Vec<Piece> {
        let (mut first, exported) = (Vec::new(), std::mem::take(&mut self.linkage.specifiers));
        for (slot, import) in imports {
            let mut pieces = self.aside(import.span.start, |this| this.import(import));
            if has_mocks && import.source.value == JEST_GLOBALS {
                first.push(Piece::Moved(pieces));
                pieces = self.aside(import.span.start, |this| this.remove(import.span));
            }
            self.edits.fill(*slot, pieces);
        }
        self.linkage.specifiers.extend(exported);
        first
    }

    fn surround(
        &mut self,
        program: &Program,
        slot: Slot,
        aliases: Vec<String>,
        disposal: Option<&Disposal>,
        first: Vec<Piece>,
    ) {
        let job = self.job;
        let jsx_runtime = self.jsx_imports();
        let (helpers, copies) = match job.consumer {
            Consumer::Jest | Consumer::Bundler => self.helpers.copied(),
            _ => (self.helpers.loaded(job.runtime, (!job.is_esm()).then_some(&self.linkage.require)), String::new()),
        };
        let mut statements = [aliases, helpers].concat();
        statements.extend(disposal.map(|disposal| disposal.set_up.clone()));
        let mut footer = disposal.map(Disposal::closing).unwrap_or_default();
        let mut rest = String::new();
        if job.is_esm() {
            statements.push(self.module_header());
            footer.extend((job.survey.has_module_syntax && !self.linkage.keeps_module_syntax).then_some("export{};"));
        } else if job.fills_exports() {
            statements.extend(self.module_mark());
            let is_hidden =
                |name: &&str| self.scoping.get_root_binding((*name).into()).is_some_and(|it| self.hides(it, &[name]));
            (rest, footer) = match disposal {
                Some(disposal) => ("try{".to_owned(), disposal.end_of_block()),
                None if WRAPPER_NAMES.iter().any(is_hidden) => ("{".to_owned(), "}".to_owned()),
                None => (rest, footer),
            };
            let preamble = self.preamble();
            rest += &self.joined(&preamble);
        }
        let is_strict = job.is_module() || (job.options.always_strict && job.consumer != Consumer::Script);
        let directive =
            if !job.is_esm() && is_strict && !program.has_use_strict_directive() { "\"use strict\";" } else { "" };
        let (header, jsx_runtime) =
            (format!("{directive}{}{rest}", self.joined(&statements)), self.joined(&jsx_runtime));
        let ends_open =
            program.directives.last().is_some_and(|last| self.edits.byte_at(last.span.end - 1) != Some(b';'));
        let is_followed = !(header.is_empty() && jsx_runtime.is_empty() && first.is_empty());
        let header = self.edits.unmapped(format_args!("{}{header}", if ends_open && is_followed { ";" } else { "" }));
        let pieces = [header].into_iter().chain(first).chain([self.edits.unmapped(jsx_runtime)]).collect();
        self.edits.fill(slot, pieces);
        if !(self.linkage.footer.is_empty() && footer.is_empty()) {
            self.edits.put(if program.source_text.ends_with(is_line_break) { ";" } else { "\n;" });
        }
        let last = self.edits.unmapped(footer + &copies);
        std::mem::take(&mut self.linkage.footer).into_iter().chain([last]).for_each(|piece| self.edits.push(piece));
    }

    fn joined(&self, statements: &[String]) -> String {
        statements.iter().flat_map(|statement| [self.uncounted(), statement]).collect()
    }

    fn module_mark(&self) -> Option<String> {
        let object =
            if self.scoping.get_root_binding("Object".into()).is_some() { "({}).constructor" } else { "Object" };
        (self.job.is_module() && !self.job.survey.has_export_assignment)
            .then(|| format!("{object}.defineProperty({},\"__esModule\",{{value:true}});", self.linkage.exports))
    }

    fn module_header(&mut self) -> String {
        let mut header = String::new();
        if self.job.survey.has_import_require {
            let require = &self.linkage.require;
            header += &format!(
                "import{{createRequire as {require}_}}from\"node:module\";const {require}={require}_(import.meta.url);"
            );
        }
        for copy in [1, 2].into_iter().filter(|_| self.linkage.has_commonjs_star) {
            header += &format!(
                "export*from {};",
                quote(&format!("{}?{copy}", url::from_path(&self.job.runtime.file("ambiguous.mjs"))))
            );
        }
        header
    }

    /// The code that runs before the first `require`.
    fn preamble(&mut self) -> Vec<String> {
        let mut text = Vec::new();
        for names in self.linkage.declared_names.chunks(NAMES_PER_STATEMENT) {
            // The last of a chain is assigned first, and the order of the keys shows.
            let targets = names.iter().rev().map(|name| format!("{}{}=", self.linkage.exports, member(name)));
            text.push(targets.chain(["void 0;".to_owned()]).collect());
        }
        let is_function = |symbol: &&SymbolId| self.scoping.symbol_flags(**symbol).is_function();
        let mut functions: Vec<SymbolId> = self.linkage.bindings.keys().filter(is_function).copied().collect();
        functions.sort_unstable_by_key(|symbol| self.scoping.symbol_span(*symbol).start);
        for symbol in functions {
            let names = &self.linkage.bindings[&symbol].exports;
            text.extend(
                names
                    .chunks(1)
                    .map(|name| format!("{}{};", self.export_targets(name), self.scoping.symbol_name(symbol))),
            );
        }
        text.extend(
            self.linkage.default_function.iter().map(|name| format!("{}.default={name};", self.linkage.exports)),
        );
        self.linkage.with_setters.sort_unstable();
        self.linkage.with_setters.dedup();
        let accessors = self.linkage.with_setters.iter().map(|symbol| {
            let (binding, name) = (&self.linkage.bindings[symbol], self.scoping.symbol_name(*symbol));
            let (place, value) = (binding.place.as_deref().unwrap_or(name), &self.linkage.setters);
            let targets = self.export_targets(&binding.exports);
            format!("get {name}(){{return {place}}},set {name}({value}){{{targets}{place}={value}}},")
        });
        let accessors: String = accessors.collect();
        if !accessors.is_empty() {
            text.push(format!("const {}={{{accessors}}};", self.linkage.setters));
        }
        text
    }
}
