//! One walk that notes what a file uses, so that the route and the format can be chosen.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{ScopeFlags, Scoping, SymbolFlags, SymbolId};
use oxc::span::{GetSpan, Span};

use super::decorated::Decorated;
use super::options::Options;
use super::parse::{Parsed, symbol_of};

/// `Flags.Read`, where `Flags` may turn out to be a const enum.
#[derive(Debug)]
pub struct MemberUse {
    pub object: SymbolId,
    pub member: String,
    pub span: Span,
}

#[derive(Debug, Default)]
pub struct Survey {
    pub has_jsx: bool,
    /// `import` or `export` in ECMAScript's own forms.
    pub has_es_syntax: bool,
    pub has_export_assignment: bool,
    pub has_import_require: bool,
    pub has_top_level_await: bool,
    pub has_dynamic_import: bool,
    pub has_using: bool,
    /// Something that needs more than its types taken out.
    pub generates_code: bool,
    has_decorators: bool,
    has_accessor: bool,
    has_hard_namespace: bool,
    pub member_uses: Vec<MemberUse>,
    pub decorated: Decorated,
    /// An enum member whose value is not written as a literal.
    pub has_computed_member: bool,
}

impl Survey {
    pub fn of(parsed: &Parsed) -> Self {
        let mut walker = Walker { survey: Self::default(), scoping: &parsed.scoping, function_depth: 0 };
        walker.visit_program(&parsed.program);
        walker.survey
    }

    pub fn needs_tsc(&self, options: &Options) -> bool {
        (self.has_decorators && !options.legacy_decorators)
            || self.has_accessor
            || self.has_hard_namespace
            || self.decorated.has_static_first
    }
}

/// Whether a namespace leaves anything behind at run time, or would if it were not under `declare`.
pub fn has_values(namespace: &TSNamespaceDeclaration) -> bool {
    match &namespace.body {
        TSNamespaceDeclarationBody::TSNamespaceDeclaration(inner) => has_values(inner),
        TSNamespaceDeclarationBody::TSModuleBlock(block) => {
            block.body.iter().any(|statement| match declaration_in(statement) {
                Some(Declaration::TSInterfaceDeclaration(_) | Declaration::TSTypeAliasDeclaration(_)) => false,
                Some(Declaration::TSImportEqualsDeclaration(_)) => matches!(statement, Statement::ExportDeclaration(_)),
                Some(Declaration::TSNamespaceDeclaration(inner)) => has_values(inner),
                _ => true,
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

struct Walker<'s> {
    survey: Survey,
    scoping: &'s Scoping,
    function_depth: usize,
}

impl Walker<'_> {
    fn note_await(&mut self, is_await: bool) {
        self.survey.has_top_level_await |= is_await && self.function_depth == 0;
    }

    /// oxc copies an exported variable onto its namespace once, and does not see names across merged blocks.
    fn is_hard(&self, namespace: &TSNamespaceDeclaration) -> bool {
        let declarations =
            namespace.id.symbol_id.get().map_or(&[][..], |symbol| self.scoping.symbol_redeclarations(symbol));
        let blocks = declarations.iter().filter(|declared| declared.flags.contains(SymbolFlags::ValueModule)).count();
        let TSNamespaceDeclarationBody::TSModuleBlock(block) = &namespace.body else { return blocks > 1 };
        blocks > 1
            || block.body.iter().any(|statement| match statement {
                Statement::ExportDeclaration(export) => match &export.declaration {
                    Declaration::VariableDeclaration(variables) => !variables.kind.is_const() || variables.declare,
                    other => matches!(other, Declaration::TSImportEqualsDeclaration(_)),
                },
                _ => false,
            })
    }
}

impl<'a> Visit<'a> for Walker<'_> {
    fn visit_ts_type(&mut self, _: &TSType<'a>) {}

    fn visit_ts_interface_declaration(&mut self, _: &TSInterfaceDeclaration<'a>) {}

    fn visit_ts_external_module_declaration(&mut self, _: &TSExternalModuleDeclaration<'a>) {}

    fn visit_ts_global_declaration(&mut self, _: &TSGlobalDeclaration<'a>) {}

    fn visit_module_declaration(&mut self, it: &ModuleDeclaration<'a>) {
        let is_assignment = matches!(it, ModuleDeclaration::TSExportAssignment(_));
        self.survey.has_export_assignment |= is_assignment;
        self.survey.has_es_syntax |= !is_assignment;
        walk::walk_module_declaration(self, it);
    }

    fn visit_ts_import_equals_declaration(&mut self, it: &TSImportEqualsDeclaration<'a>) {
        self.survey.has_import_require |= it.import_kind.is_value() && it.module_reference.is_external();
        self.survey.generates_code |= it.import_kind.is_value();
    }

    fn visit_function(&mut self, it: &Function<'a>, flags: ScopeFlags) {
        self.function_depth += 1;
        walk::walk_function(self, it, flags);
        self.function_depth -= 1;
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.function_depth += 1;
        walk::walk_arrow_function_expression(self, it);
        self.function_depth -= 1;
    }

    fn visit_await_expression(&mut self, it: &AwaitExpression<'a>) {
        self.note_await(true);
        walk::walk_await_expression(self, it);
    }

    fn visit_for_of_statement(&mut self, it: &ForOfStatement<'a>) {
        self.note_await(it.r#await);
        walk::walk_for_of_statement(self, it);
    }

    fn visit_variable_declaration(&mut self, it: &VariableDeclaration<'a>) {
        self.survey.has_using |= it.kind.is_using();
        self.note_await(it.kind.is_await());
        walk::walk_variable_declaration(self, it);
    }

    fn visit_import_expression(&mut self, it: &ImportExpression<'a>) {
        self.survey.has_dynamic_import = true;
        walk::walk_import_expression(self, it);
    }

    fn visit_jsx_element(&mut self, it: &JSXElement<'a>) {
        (self.survey.has_jsx, self.survey.generates_code) = (true, true);
        walk::walk_jsx_element(self, it);
    }

    fn visit_jsx_fragment(&mut self, it: &JSXFragment<'a>) {
        (self.survey.has_jsx, self.survey.generates_code) = (true, true);
        walk::walk_jsx_fragment(self, it);
    }

    fn visit_decorator(&mut self, it: &Decorator<'a>) {
        (self.survey.has_decorators, self.survey.generates_code) = (true, true);
        walk::walk_decorator(self, it);
    }

    fn visit_class(&mut self, it: &Class<'a>) {
        if !it.declare {
            self.survey.decorated.note(it, self.scoping);
            walk::walk_class(self, it);
        }
    }

    fn visit_accessor_property(&mut self, it: &AccessorProperty<'a>) {
        self.survey.has_accessor = true;
        walk::walk_accessor_property(self, it);
    }

    fn visit_formal_parameter(&mut self, it: &FormalParameter<'a>) {
        self.survey.generates_code |= it.has_modifier();
        walk::walk_formal_parameter(self, it);
    }

    fn visit_ts_enum_declaration(&mut self, it: &TSEnumDeclaration<'a>) {
        if !it.declare {
            self.survey.generates_code = true;
            let mut values = it.body.members.iter().filter_map(|member| member.initializer.as_ref());
            self.survey.has_computed_member |= values.any(|value| !value.is_literal());
            walk::walk_ts_enum_declaration(self, it);
        }
    }

    fn visit_ts_namespace_declaration(&mut self, it: &TSNamespaceDeclaration<'a>) {
        if !it.declare && has_values(it) {
            self.survey.generates_code = true;
            self.survey.has_hard_namespace |= self.is_hard(it);
            walk::walk_ts_namespace_declaration(self, it);
        }
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        // A member of an enum is never called, which spares a look behind `React.useState()`.
        match &it.callee {
            Expression::StaticMemberExpression(callee) => self.visit_expression(&callee.object),
            callee => self.visit_expression(callee),
        }
        self.visit_arguments(&it.arguments);
    }

    fn visit_member_expression(&mut self, it: &MemberExpression<'a>) {
        if let (Expression::Identifier(object), Some(member)) = (it.object(), it.static_property_name())
            && let Some(symbol) = symbol_of(self.scoping, object)
        {
            let flags = self.scoping.symbol_flags(symbol);
            // Enums are capitalised by convention, which spares a look behind `path.sep`.
            let is_imported = flags.is_import() && object.name.starts_with(|first: char| first.is_ascii_uppercase());
            if is_imported || (flags.is_const_enum() && flags.is_ambient()) {
                self.survey.member_uses.push(MemberUse { object: symbol, member: member.to_owned(), span: it.span() });
            }
        }
        walk::walk_member_expression(self, it);
    }
}
