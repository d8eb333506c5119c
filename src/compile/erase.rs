//! Takes the types out of a file by writing spaces over them.
//!
//! Wherever spaces alone could change how the rest parses, it gives up and the file is transformed instead.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{ScopeFlags, Scoping, SymbolFlags, SymbolId};
use oxc::span::{GetSpan, Span};
use rustc_hash::FxHashSet;

use super::edits::Edits;
use super::options::Options;
use super::parse::{Parsed, symbol_of};

const MODIFIERS: [&str; 5] = ["public", "private", "protected", "readonly", "override"];

/// The code, and the specifiers that it still imports. The survey must have found nothing that generates code.
pub fn erase(parsed: &Parsed, options: &Options) -> Option<(String, Vec<String>)> {
    let source = parsed.program.source_text;
    let mut eraser = Eraser {
        source,
        edits: Edits::new(source),
        scoping: &parsed.scoping,
        options,
        used: FxHashSet::default(),
        gave_up: false,
    };
    eraser.visit_program(&parsed.program);
    // Only now is it known which imports are used as values.
    let imports = parsed
        .program
        .body
        .iter()
        .filter_map(|statement| eraser.settle_request(statement))
        .map(str::to_owned)
        .collect();
    (!eraser.gave_up).then(|| (eraser.edits.apply(), imports))
}

struct Eraser<'s> {
    source: &'s str,
    edits: Edits<'s>,
    scoping: &'s Scoping,
    options: &'s Options,
    /// The imported names that code which stays refers to.
    used: FxHashSet<SymbolId>,
    gave_up: bool,
}

fn is_only_a_type(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::VariableDeclaration(variables) => variables.declare,
        Declaration::FunctionDeclaration(function) => function.body.is_none(),
        Declaration::ClassDeclaration(class) => class.declare,
        // The survey sends enums, namespaces and aliases that have values down another route.
        _ => true,
    }
}

impl Eraser<'_> {
    /// The semicolon keeps the neighbours from running together.
    fn remove(&mut self, statement: Span) {
        self.edits.replace(statement, ";");
    }

    /// Blanks the `?` or `!` that follows a name, and gives its offset.
    fn blank_marker(&mut self, name_end: u32) -> u32 {
        let (mut at, mut next) = self.edits.next_token(name_end);
        while matches!(next, Some(b']' | b')')) {
            (at, next) = self.edits.next_token(at + 1);
        }
        self.gave_up |= !matches!(next, Some(b'?' | b'!'));
        self.edits.blank(Span::sized(at, 1));
        at
    }

    fn word_at(&self, from: u32) -> (Span, &str) {
        let (start, _) = self.edits.next_token(from);
        let rest = &self.source[start as usize..];
        let word = &rest[..rest.find(|character: char| !character.is_ascii_alphabetic()).unwrap_or(rest.len())];
        (Span::sized(start, word.len() as u32), word)
    }

    fn blank_modifiers(&mut self, member: Span, key: Span) {
        let mut at = member.start;
        loop {
            let (span, word) = self.word_at(at);
            if word.is_empty() || span.start >= key.start {
                return;
            }
            if MODIFIERS.contains(&word) {
                // Without its modifier, `[key]` or `*name` would carry on the field above.
                self.edits.replace(span, if span.start == member.start { ";" } else { "" });
            }
            at = span.end;
        }
    }

    /// `as` and `satisfies`.
    fn blank_assertion(&mut self, whole: Span, inner: &Expression) {
        let (_, next) = self.edits.next_token(whole.end);
        let is_operation = matches!(
            inner,
            Expression::BinaryExpression(_) | Expression::LogicalExpression(_) | Expression::UnaryExpression(_)
        );
        // In `a + b as T * c` the assertion groups like a pair of brackets.
        self.gave_up |= is_operation && next.is_some_and(|next| b"*/%+-<>".contains(&next));
        // A type cannot go on with these, so they start a new statement. An expression could.
        let ends_statement = matches!(next, Some(b'(' | b'[' | b'`'));
        self.edits.replace(Span::new(inner.span().end, whole.end), if ends_statement { ";" } else { "" });
        self.visit_expression(inner);
    }

    fn is_value(&self, identifier: &IdentifierReference) -> bool {
        symbol_of(self.scoping, identifier).is_some_and(|symbol| {
            let flags = self.scoping.symbol_flags(symbol);
            let declarations = self.scoping.symbol_redeclarations(symbol);
            let has_value = |flags: SymbolFlags| flags.is_value() && !flags.is_ambient();
            has_value(flags) || declarations.iter().any(|declared| has_value(declared.flags))
        })
    }

    /// Erases what it must of an import or a re-export, and gives the specifier if the statement stays.
    fn settle_request<'a>(&mut self, statement: &Statement<'a>) -> Option<&'a str> {
        let (source, is_type, unwanted, listed) = match statement {
            Statement::ImportDeclaration(import) => {
                let specifiers = import.specifiers.iter().flatten();
                let unwanted = specifiers.filter(|specifier| !self.keeps(specifier)).map(GetSpan::span).collect();
                (
                    &import.source,
                    import.import_kind.is_type(),
                    unwanted,
                    import.specifiers.as_ref().map(|list| list.len()),
                )
            }
            Statement::ExportFromDeclaration(export) => {
                let unwanted = export
                    .specifiers
                    .iter()
                    .filter(|specifier| specifier.export_kind.is_type())
                    .map(GetSpan::span)
                    .collect();
                (&export.source, export.export_kind.is_type(), unwanted, Some(export.specifiers.len()))
            }
            Statement::ExportAllDeclaration(export) => (&export.source, export.export_kind.is_type(), Vec::new(), None),
            _ => return None,
        };
        if is_type || (!self.options.verbatim && listed == Some(unwanted.len())) {
            self.remove(statement.span());
            return None;
        }
        for specifier in unwanted {
            // `import a, * as b` would be left with a comma and nothing after it.
            let is_namespace = self.source.as_bytes()[specifier.start as usize] == b'*';
            if is_namespace { self.edits.replace(specifier, "{}") } else { self.edits.blank_item(specifier) }
        }
        Some(source.value.as_str())
    }

    fn keeps(&self, specifier: &ImportDeclarationSpecifier) -> bool {
        if matches!(specifier, ImportDeclarationSpecifier::ImportSpecifier(named) if named.import_kind.is_type()) {
            return false;
        }
        // An imported type may share its name with a value of this file.
        let is_used =
            |symbol| self.used.contains(&symbol) && !self.scoping.symbol_flags(symbol).intersects(SymbolFlags::Value);
        self.options.verbatim || specifier.local().symbol_id.get().is_some_and(is_used)
    }
}

impl<'a> Visit<'a> for Eraser<'_> {
    fn visit_ts_type_annotation(&mut self, it: &TSTypeAnnotation<'a>) {
        self.edits.blank(it.span);
    }

    fn visit_ts_type_parameter_declaration(&mut self, it: &TSTypeParameterDeclaration<'a>) {
        self.edits.blank(it.span);
    }

    fn visit_ts_type_parameter_instantiation(&mut self, it: &TSTypeParameterInstantiation<'a>) {
        self.edits.blank(it.span);
    }

    fn visit_ts_this_parameter(&mut self, it: &TSThisParameter<'a>) {
        self.edits.blank_item(it.span);
    }

    fn visit_ts_as_expression(&mut self, it: &TSAsExpression<'a>) {
        self.blank_assertion(it.span, &it.expression);
    }

    fn visit_ts_satisfies_expression(&mut self, it: &TSSatisfiesExpression<'a>) {
        self.blank_assertion(it.span, &it.expression);
    }

    fn visit_ts_non_null_expression(&mut self, it: &TSNonNullExpression<'a>) {
        self.edits.blank(Span::new(it.span.end - 1, it.span.end));
        self.visit_expression(&it.expression);
    }

    /// `<T>{}` and `<T>` before a line break both change their meaning without the type.
    fn visit_ts_type_assertion(&mut self, _: &TSTypeAssertion<'a>) {
        self.gave_up = true;
    }

    fn visit_ts_instantiation_expression(&mut self, it: &TSInstantiationExpression<'a>) {
        self.gave_up |= !matches!(self.edits.next_token(it.span.end).1, Some(b';' | b',' | b')'));
        walk::walk_ts_instantiation_expression(self, it);
    }

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.used.extend(symbol_of(self.scoping, it).filter(|symbol| self.scoping.symbol_flags(*symbol).is_import()));
    }

    fn visit_statement(&mut self, it: &Statement<'a>) {
        let is_type = match it {
            Statement::ImportDeclaration(_)
            | Statement::ExportFromDeclaration(_)
            | Statement::ExportAllDeclaration(_) => return,
            Statement::TSNamespaceExportDeclaration(_) => true,
            Statement::ExportNamedDeclaration(export) => export.export_kind.is_type(),
            Statement::ExportDefaultDeclaration(export) => match &export.declaration {
                ExportDefaultDeclarationKind::TSInterfaceDeclaration(_) => true,
                ExportDefaultDeclarationKind::FunctionDeclaration(function) => function.body.is_none(),
                ExportDefaultDeclarationKind::Identifier(name) => {
                    symbol_of(self.scoping, name).is_some_and(|symbol| !self.scoping.symbol_flags(symbol).is_value())
                        && !self.is_value(name)
                }
                _ => false,
            },
            other => super::survey::declaration_in(other).is_some_and(is_only_a_type),
        };
        if is_type { self.remove(it.span()) } else { walk::walk_statement(self, it) }
    }

    fn visit_export_specifier(&mut self, it: &ExportSpecifier<'a>) {
        match &it.local {
            ModuleExportName::IdentifierReference(name) if it.export_kind.is_value() && self.is_value(name) => {
                self.visit_identifier_reference(name)
            }
            _ => self.edits.blank_item(it.span),
        }
    }

    fn visit_variable_declarator(&mut self, it: &VariableDeclarator<'a>) {
        if it.definite {
            self.blank_marker(it.id.span().end);
        }
        walk::walk_variable_declarator(self, it);
    }

    fn visit_formal_parameter(&mut self, it: &FormalParameter<'a>) {
        if it.optional {
            self.blank_marker(it.pattern.span().end);
        }
        walk::walk_formal_parameter(self, it);
    }

    /// No line may break after `async` or `return`, nor before `=>`.
    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        if it.type_parameters.is_some() && self.edits.spans_lines(it.span.start, it.params.span.start) {
            let start = it.type_parameters.as_ref().map_or(it.span.start, |parameters| parameters.span.start);
            self.edits.replace(Span::new(start, it.params.span.start + 1), "(");
        }
        if let Some(returned) =
            it.return_type.as_ref().filter(|returned| self.edits.spans_lines(it.params.span.end, returned.span.end))
        {
            let last = self.source.floor_char_boundary(returned.span.end as usize - 1) as u32;
            self.edits.blank(Span::new(it.params.span.end - 1, last));
            self.edits.replace(Span::new(last, returned.span.end), ")");
        }
        walk::walk_arrow_function_expression(self, it);
    }

    fn visit_class(&mut self, it: &Class<'a>) {
        if it.r#abstract {
            let (span, word) = self.word_at(it.span.start);
            self.gave_up |= word != "abstract";
            self.edits.blank(span);
        }
        if let Some(last) = it.implements.last() {
            let heritage = it
                .heritage
                .as_ref()
                .map(|heritage| heritage.type_arguments.as_ref().map_or(heritage.expression.span(), |list| list.span));
            let before =
                heritage.or(it.type_parameters.as_ref().map(|list| list.span)).or(it.id.as_ref().map(|id| id.span));
            match before {
                Some(before) => self.edits.blank(Span::new(before.end, last.span.end)),
                None => self.edits.replace(Span::new(it.span.start, last.span.end), "class"),
            }
        }
        walk::walk_class(self, it);
    }

    fn visit_ts_class_implements(&mut self, _: &TSClassImplements<'a>) {}

    fn visit_ts_index_signature(&mut self, it: &TSIndexSignature<'a>) {
        self.remove(it.span);
    }

    fn visit_method_definition(&mut self, it: &MethodDefinition<'a>) {
        if it.value.body.is_none() {
            return self.remove(it.span);
        }
        self.blank_modifiers(it.span, it.key.span());
        if it.optional {
            self.blank_marker(it.key.span().end);
        }
        self.visit_property_key(&it.key);
        self.visit_function(&it.value, ScopeFlags::Function);
    }

    fn visit_property_definition(&mut self, it: &PropertyDefinition<'a>) {
        if it.declare || it.r#type.is_abstract() {
            return self.remove(it.span);
        }
        self.gave_up |= !self.options.defines_class_fields;
        self.blank_modifiers(it.span, it.key.span());
        if it.optional || it.definite {
            let marker = self.blank_marker(it.key.span().end);
            self.gave_up |=
                it.value.is_none() && it.type_annotation.is_none() && self.edits.next_token(marker + 1).1 != Some(b';');
        }
        // A field named `get` or `static` would otherwise join the member below it.
        if let Some(annotation) = it.type_annotation.as_ref().filter(|_| it.value.is_none()) {
            self.edits.replace(annotation.span, ";");
        }
        walk::walk_property_definition(self, it);
    }
}
