//! Converts `import` and `export` to CommonJS on the syntax tree, with the behaviour of `tsc`'s output.

mod bindings;
mod references;

use oxc::allocator::{Allocator, TakeIn};
use oxc::ast::ast::*;
use oxc::ast::builder::AstBuilder;
use oxc::ast_visit::VisitMut;
use oxc::semantic::{Scoping, SymbolId};
use oxc::span::{GetSpan, SPAN, Span};

use super::helpers::{HELPERS, Helpers};
use super::options::Options;
use super::snippets::{self, HOLE, member, quote};
use super::{Consumer, Facts};
use bindings::Bindings;
pub use bindings::{imported_name, symbols_of};
use references::Rewriter;

const HOISTED_BY_JEST: [&str; 5] = ["mock", "unmock", "deepUnmock", "enableAutomock", "disableAutomock"];

pub struct Style<'s> {
    pub options: &'s Options,
    pub facts: &'s Facts,
    pub consumer: Consumer,
    pub helpers: &'s Helpers<'s>,
}

pub fn convert<'a>(allocator: &'a Allocator, program: &mut Program<'a>, scoping: &mut Scoping, style: &Style) {
    let builder = AstBuilder::new(allocator);
    let mut statements: Vec<Statement> = program.body.take_in(&builder).into_iter().collect();
    if style.consumer == Consumer::Jest {
        statements.sort_by_key(jest_order);
    }
    let bindings = Bindings::collect(&mut statements, scoping, &builder, style.facts.is_module);
    let rewriter = Rewriter::new(allocator, &bindings, scoping, style);
    let mut converter = Converter {
        allocator,
        builder: &builder,
        bindings: &bindings,
        scoping,
        rewriter,
        body: Vec::new(),
        published: Vec::new(),
    };
    statements.into_iter().for_each(|statement| converter.statement(statement));
    // What is left was declared with `var` inside some block.
    let unpublished: Vec<SymbolId> =
        bindings.exported_locals().filter(|symbol| !converter.published.contains(symbol)).collect();
    converter.publish(unpublished, SPAN);

    let mut header = String::new();
    if style.helpers.are_used() || converter.rewriter.uses_helpers {
        header += &style.helpers.required();
    }
    if style.facts.is_module && !style.facts.has_export_assignment {
        let object = if scoping.symbol_names().any(|name| name == "Object") { "globalThis.Object" } else { "Object" };
        header += &format!("{object}.defineProperty(exports, '__esModule', {{ value: true }});");
    }
    header += &bindings.preamble(scoping);
    program.body.extend(snippets::statements(allocator, &header, SPAN).into_iter().chain(converter.body));
    if (style.facts.is_module || style.options.always_strict) && !program.has_use_strict_directive() {
        program.directives.insert(0, Directive::new_use_strict(&builder));
    }
}

pub fn hoists_mocks(program: &Program) -> bool {
    program.body.iter().any(|statement| jest_order(statement) == 1)
}

/// Jest's mocks have to be in place before anything is required, and `jest` itself before them.
fn jest_order(statement: &Statement) -> u8 {
    fn is_hoisted(expression: &Expression) -> bool {
        let Expression::CallExpression(call) = expression else { return false };
        let Expression::StaticMemberExpression(callee) = &call.callee else { return false };
        HOISTED_BY_JEST.contains(&callee.property.name.as_str())
            && (callee.object.is_specific_id("jest") || is_hoisted(&callee.object))
    }
    fn requires_globals(declarator: &VariableDeclarator) -> bool {
        let Some(Expression::CallExpression(call)) = &declarator.init else { return false };
        call.common_js_require().is_some_and(|specifier| specifier.value == "@jest/globals")
    }
    match statement {
        Statement::ImportDeclaration(import) if import.source.value == "@jest/globals" => 0,
        Statement::VariableDeclaration(variables) if variables.declarations.iter().all(requires_globals) => 0,
        Statement::ExpressionStatement(statement) if is_hoisted(&statement.expression) => 1,
        _ => 2,
    }
}

struct Converter<'a, 's> {
    allocator: &'a Allocator,
    builder: &'s AstBuilder<'a>,
    bindings: &'s Bindings,
    scoping: &'s Scoping,
    rewriter: Rewriter<'a, 's>,
    body: Vec<Statement<'a>>,
    published: Vec<SymbolId>,
}

impl<'a> Converter<'a, '_> {
    fn emit(&mut self, text: &str, place: Span) {
        self.rewriter.uses_helpers |= text.contains(HELPERS);
        self.body.extend(snippets::statements(self.allocator, text, place));
    }

    fn statement(&mut self, statement: Statement<'a>) {
        let place = statement.span();
        match statement {
            Statement::ImportDeclaration(import) => self.import(&import),
            Statement::ExportFromDeclaration(export) => self.export_from(&export),
            Statement::ExportAllDeclaration(export) => {
                let required = format!("require({})", quote(&export.source.value));
                let text = match &export.exported {
                    Some(name) => {
                        format!("exports{} = {};", member(&name.name()), self.rewriter.as_namespace(&required))
                    }
                    None => format!("{HELPERS}.exportStar(exports, {required});"),
                };
                self.emit(&text, place);
            }
            Statement::ExportNamedDeclaration(_) => {}
            Statement::ExportDeclaration(export) => match export.unbox().declaration {
                Declaration::VariableDeclaration(variables) => self.exported_variables(variables.unbox()),
                declaration => self.keep(declaration.into()),
            },
            Statement::ExportDefaultDeclaration(export) => match export.unbox().declaration {
                ExportDefaultDeclarationKind::FunctionDeclaration(function) => {
                    self.keep(Statement::FunctionDeclaration(function))
                }
                ExportDefaultDeclarationKind::ClassDeclaration(class) => self.keep(Statement::ClassDeclaration(class)),
                ExportDefaultDeclarationKind::TSInterfaceDeclaration(_) => {}
                value => {
                    let mut value = value.into_expression();
                    self.rewriter.visit_expression(&mut value);
                    let assignment = snippets::expression_around(
                        self.allocator,
                        &format!("exports.default = {HOLE}"),
                        place,
                        Some(value),
                    );
                    self.body.push(Statement::new_expression_statement(place, assignment, self.builder));
                }
            },
            other => self.keep(other),
        }
    }

    fn keep(&mut self, mut statement: Statement<'a>) {
        self.rewriter.visit_statement(&mut statement);
        let (declared, place) = (statement.as_declaration().map(symbols_of).unwrap_or_default(), statement.span());
        let is_hoisted = matches!(statement, Statement::FunctionDeclaration(_));
        self.body.push(statement);
        if is_hoisted { self.published.extend(declared) } else { self.publish(declared, place) }
    }

    /// One at a time, because a later initialiser reads an earlier variable through `exports`.
    fn exported_variables(&mut self, variables: VariableDeclaration<'a>) {
        for mut declarator in variables.declarations {
            let symbols: Vec<SymbolId> =
                declarator.id.get_binding_identifiers().iter().map(|name| name.symbol_id()).collect();
            let (has_value, place) = (declarator.init.is_some(), declarator.span);
            self.rewriter.visit_declarator_of_export(&mut declarator, &symbols);
            self.body.push(Statement::new_variable_declaration(
                variables.span,
                variables.kind,
                [declarator],
                false,
                self.builder,
            ));
            if has_value { self.publish(symbols, place) } else { self.published.extend(symbols) }
        }
    }

    /// Copies freshly declared values to `exports`.
    fn publish(&mut self, symbols: Vec<SymbolId>, place: Span) {
        for symbol in symbols {
            if let Some(targets) = self.bindings.export_targets(symbol) {
                self.emit(&format!("{targets}{};", self.scoping.symbol_name(symbol)), place);
                self.published.push(symbol);
            }
        }
    }

    fn import(&mut self, import: &ImportDeclaration) {
        let required = format!("require({})", quote(&import.source.value));
        let Some(module) = self.bindings.module_variable(import.span, &import.source.value) else {
            return self.emit(&format!("{required};"), import.span);
        };
        let specifiers = || import.specifiers.iter().flatten();
        let mut text = format!("const {module} = {required};");
        if specifiers().any(|specifier| imported_name(specifier).as_deref() == Some("default")) {
            text += &format!("const {module}_default = {};", self.rewriter.as_default(module));
        }
        for specifier in specifiers() {
            let symbol = specifier.local().symbol_id();
            let local = self.scoping.symbol_name(symbol);
            let Some((object, name)) = self.bindings.imported(symbol) else {
                text += &format!("const {local} = {};", self.rewriter.as_namespace(module));
                text += &self
                    .bindings
                    .export_targets(symbol)
                    .map(|targets| format!("{targets}{local};"))
                    .unwrap_or_default();
                self.published.push(symbol);
                continue;
            };
            text.extend(self.bindings.export_names(symbol).iter().map(|exported| forward(exported, object, name)));
        }
        self.emit(&text, import.span);
    }

    fn export_from(&mut self, export: &ExportFromDeclaration) {
        let required = format!("require({})", quote(&export.source.value));
        let mut text = format!("{{ const from = {required};");
        for specifier in &export.specifiers {
            let name = specifier.local.name();
            let object = if name == "default" { self.rewriter.as_default("from") } else { "from".to_owned() };
            text += &forward(&specifier.exported.name(), &object, &name);
        }
        self.emit(&format!("{text} }}"), export.span);
    }
}

fn forward(exported: &str, object: &str, name: &str) -> String {
    format!("{HELPERS}.forward(exports, {}, {object}, {});", quote(exported), quote(name))
}
