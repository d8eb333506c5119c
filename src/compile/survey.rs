//! One walk that notes what a file uses, so that the route and the format can be chosen.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{ScopeFlags, Scoping, SymbolFlags, SymbolId};
use oxc::span::Span;

use super::options::Options;
use super::parse::{Parsed, symbol_of};

/// `Flags.Read`, where `Flags` may turn out to be a const enum.
#[derive(Debug)]
pub struct MemberUse {
    pub object: SymbolId,
    pub member: String,
    pub span: Span,
}

/// `Level` or `types.Level`.
#[derive(Debug)]
pub struct TypeUse {
    /// Of the first name.
    pub symbol: SymbolId,
    pub path: Vec<String>,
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
    /// The type names that decorator metadata is made from.
    pub metadata_types: Vec<TypeUse>,
    /// An enum member whose value is not written as a literal.
    pub has_computed_member: bool,
    /// `tsc` applies the decorators of instance members first, where oxc goes in written order.
    decorates_static_first: bool,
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
            || self.decorates_static_first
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

/// The first name of `a.b.c`, and all of them.
pub fn dotted_name<'n, 'a>(name: &'n TSTypeName<'a>) -> Option<(&'n IdentifierReference<'a>, Vec<String>)> {
    match name {
        TSTypeName::IdentifierReference(first) => Some((first, vec![first.name.to_string()])),
        TSTypeName::QualifiedName(qualified) => qualified_name(qualified),
        TSTypeName::ThisExpression(_) => None,
    }
}

pub fn qualified_name<'n, 'a>(name: &'n TSQualifiedName<'a>) -> Option<(&'n IdentifierReference<'a>, Vec<String>)> {
    let (first, mut path) = dotted_name(&name.left)?;
    path.push(name.right.name.to_string());
    Some((first, path))
}

fn is_decorated(element: &ClassElement) -> bool {
    let has_decorated_parameter =
        |method: &MethodDefinition| method.value.params.items.iter().any(|item| !item.decorators.is_empty());
    element.has_decorator()
        || matches!(element, ClassElement::MethodDefinition(method) if !method.kind.is_constructor() && has_decorated_parameter(method))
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

    fn note_metadata(&mut self, annotation: Option<&TSTypeAnnotation>) {
        let mut pending: Vec<&TSType> = annotation.iter().map(|annotation| &annotation.type_annotation).collect();
        while let Some(kind) = pending.pop() {
            match kind.without_parenthesized() {
                TSType::TSUnionType(union) => pending.extend(&union.types),
                TSType::TSTypeReference(reference) => {
                    let Some((first, path)) = dotted_name(&reference.type_name) else { continue };
                    let used =
                        symbol_of(self.scoping, first).map(|symbol| TypeUse { symbol, path, span: reference.span });
                    self.survey.metadata_types.extend(used);
                }
                _ => {}
            }
        }
    }

    fn note_decorated_members(&mut self, class: &Class) {
        for element in &class.body.body {
            match element {
                ClassElement::PropertyDefinition(field) if !field.decorators.is_empty() => {
                    self.note_metadata(field.type_annotation.as_deref())
                }
                ClassElement::AccessorProperty(field) if !field.decorators.is_empty() => {
                    self.note_metadata(field.type_annotation.as_deref())
                }
                ClassElement::MethodDefinition(method) => {
                    let parameters = &method.value.params.items;
                    let decorators = if method.kind.is_constructor() { &class.decorators } else { &method.decorators };
                    if !decorators.is_empty() || parameters.iter().any(|parameter| !parameter.decorators.is_empty()) {
                        parameters
                            .iter()
                            .for_each(|parameter| self.note_metadata(parameter.type_annotation.as_deref()));
                        self.note_metadata(method.value.return_type.as_deref());
                    }
                }
                _ => {}
            }
        }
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
            self.note_decorated_members(it);
            let decorated = it.body.body.iter().filter(|element| is_decorated(element));
            self.survey.decorates_static_first |= !decorated.map(ClassElement::r#static).is_sorted();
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

    fn visit_static_member_expression(&mut self, it: &StaticMemberExpression<'a>) {
        // Enums and their members are capitalised by convention, which spares a look behind `path.join`.
        let is_capitalised = |name: &str| name.starts_with(|first: char| first.is_ascii_uppercase());
        if let Expression::Identifier(object) = &it.object
            && let Some(symbol) = symbol_of(self.scoping, object)
        {
            let flags = self.scoping.symbol_flags(symbol);
            let is_imported = flags.is_import() && is_capitalised(&object.name) && is_capitalised(&it.property.name);
            if is_imported || (flags.is_const_enum() && flags.is_ambient()) {
                self.survey.member_uses.push(MemberUse {
                    object: symbol,
                    member: it.property.name.to_string(),
                    span: it.span,
                });
            }
        }
        walk::walk_static_member_expression(self, it);
    }
}
