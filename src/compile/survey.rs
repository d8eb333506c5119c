//! What a file uses that bears on its format.

use oxc::ast::ast::*;
use oxc::ast_visit::{VisitJs, walk_js};
use oxc::semantic::ScopeFlags;

use super::parse::Parsed;

pub const COMMONJS_NAMES: [&str; 5] = ["module", "exports", "require", "__dirname", "__filename"];

#[derive(Debug, Default, Clone, Copy)]
pub struct Survey {
    /// Any form of `import` or `export`, which makes it a module to TypeScript.
    pub has_module_syntax: bool,
    /// `import` or `export` in ECMAScript's own forms.
    pub has_es_syntax: bool,
    pub has_export_assignment: bool,
    pub has_import_require: bool,
    /// `import a = b.c`
    pub has_alias: bool,
    pub has_import_meta: bool,
    /// The offset of the first.
    pub top_level_await: Option<u32>,
    /// `module` or `exports` as a free name.
    pub names_exports: bool,
    /// Those, or another name that only CommonJS has.
    pub names_commonjs: bool,
}

impl Survey {
    pub fn of(parsed: &Parsed) -> Self {
        let names_exports = parsed.has_free_name(&["module", "exports"]);
        let mut survey = Self {
            has_module_syntax: parsed.has_import_meta,
            has_import_meta: parsed.has_import_meta,
            names_exports,
            names_commonjs: parsed.has_free_name(&COMMONJS_NAMES),
            ..Self::default()
        };
        for statement in &parsed.program.body {
            let is_assignment = matches!(statement, Statement::TSExportAssignment(_));
            survey.has_export_assignment |= is_assignment;
            survey.has_es_syntax |= statement.is_module_declaration() && !is_assignment;
            survey.has_module_syntax |= statement.is_module_declaration();
            if let Some(Declaration::TSImportEqualsDeclaration(import)) = declaration_in(statement) {
                survey.has_alias |= !import.module_reference.is_external();
                survey.has_module_syntax |= import.module_reference.is_external();
                survey.has_import_require |= import.import_kind.is_value() && import.module_reference.is_external();
            }
        }
        if parsed.program.source_text.contains("await") {
            let mut search = AwaitSearch(None);
            search.visit_program(&parsed.program);
            survey.top_level_await = search.0;
        }
        survey.has_module_syntax |= survey.top_level_await.is_some();
        survey
    }
}

/// Whether the namespace exists at run time.
pub fn has_values(namespace: &TSNamespaceDeclaration) -> bool {
    match &namespace.body {
        TSNamespaceDeclarationBody::TSNamespaceDeclaration(inner) => has_values(inner),
        TSNamespaceDeclarationBody::TSModuleBlock(block) => {
            !block.directives.is_empty()
                || block.body.iter().any(|statement| match declaration_in(statement) {
                    Some(Declaration::TSInterfaceDeclaration(_) | Declaration::TSTypeAliasDeclaration(_)) => false,
                    Some(Declaration::TSImportEqualsDeclaration(_)) => {
                        matches!(statement, Statement::ExportDeclaration(_))
                    }
                    Some(Declaration::TSNamespaceDeclaration(inner)) => has_values(inner),
                    _ => !matches!(statement, Statement::ExportNamedDeclaration(_)),
                })
        }
    }
}

/// The declaration that a statement is, or exports.
pub fn declaration_in<'s, 'a>(statement: &'s Statement<'a>) -> Option<&'s Declaration<'a>> {
    match statement {
        Statement::ExportDeclaration(export) => Some(&export.declaration),
        other => other.as_declaration(),
    }
}

/// Nothing for `* as name`.
pub fn imported_name<'a>(specifier: &ImportDeclarationSpecifier<'a>) -> Option<&'a str> {
    match specifier {
        ImportDeclarationSpecifier::ImportSpecifier(named) => Some(named.imported.name().as_str()),
        ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => Some("default"),
        ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => None,
    }
}

pub fn is_marked_type(specifier: &ImportDeclarationSpecifier) -> bool {
    matches!(specifier, ImportDeclarationSpecifier::ImportSpecifier(named) if named.import_kind.is_type())
}

struct AwaitSearch(Option<u32>);

impl<'a> VisitJs<'a> for AwaitSearch {
    fn visit_function(&mut self, _: &Function<'a>, _: ScopeFlags) {}

    fn visit_arrow_function_expression(&mut self, _: &ArrowFunctionExpression<'a>) {}

    fn visit_await_expression(&mut self, it: &AwaitExpression<'a>) {
        self.0.get_or_insert(it.span.start);
    }

    fn visit_for_of_statement(&mut self, it: &ForOfStatement<'a>) {
        self.0 = self.0.or(it.r#await.then_some(it.span.start));
        walk_js::walk_for_of_statement(self, it);
    }

    fn visit_variable_declaration(&mut self, it: &VariableDeclaration<'a>) {
        self.0 = self.0.or(it.kind.is_await().then_some(it.span.start));
        walk_js::walk_variable_declaration(self, it);
    }
}
