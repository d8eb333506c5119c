//! Writes what other files tell into the source, so that every route can then compile the file alone.

use std::cell::LazyCell;
use std::path::Path;
use std::sync::Arc;

use oxc::ast::ast::*;
use oxc::semantic::{Scoping, SymbolId};
use oxc::span::{GetSpan, Span};
use rustc_hash::FxHashMap;

use super::outline::{Binding, FUNCTION, Meaning, Outline, Shape};
use super::{Asked, Module, OtherFiles};
use crate::compile::decorated::{Decorated, Narrowing, TypeUse};
use crate::compile::edits::Edits;
use crate::compile::options::Options;
use crate::compile::parse::{Parsed, symbol_of};
use crate::compile::survey::{Survey, declaration_in};
use crate::compile::transform::ESM_REQUIRE;
use crate::files::manifest::ModuleType;

impl OtherFiles<'_> {
    pub(in crate::compile) fn edits_for<'s>(
        &self,
        path: &Path,
        parsed: &Parsed<'s>,
        survey: &Survey,
        options: &Options,
        format: ModuleType,
    ) -> Edits<'s> {
        let mut edits = Edits::new(parsed.program.source_text);
        let this = LazyCell::new(|| Module { file: path.to_owned(), outline: Arc::new(Outline::of(parsed, path)) });
        let scoping = &parsed.scoping;
        let meaning_of = |symbol: SymbolId| {
            let is_top = scoping.symbol_scope_id(symbol) == scoping.root_scope_id();
            is_top.then(|| self.meaning_of_local(&this, scoping.symbol_name(symbol), &mut Asked::default())).flatten()
        };
        if !options.isolated {
            let is_type = |meaning: Option<Meaning>| meaning.is_some_and(|meaning| !meaning.is_value);
            let is_imported_type = |name: &IdentifierReference| {
                symbol_of(scoping, name)
                    .is_some_and(|symbol| scoping.symbol_flags(symbol).is_import() && is_type(meaning_of(symbol)))
            };
            let is_type_in = |source: &str, name: &str| {
                let binding =
                    Binding::Imported { specifier: source.to_owned(), name: Some(name.to_owned()), is_type: false };
                is_type(self.meaning_of(&this, &binding, &mut Asked::default()))
            };
            parsed
                .program
                .body
                .iter()
                .for_each(|statement| drop_exported_types(&mut edits, statement, &is_imported_type, &is_type_in));
            for declaration in parsed.program.body.iter().filter_map(declaration_in) {
                if let Declaration::TSImportEqualsDeclaration(alias) = declaration
                    && !alias.module_reference.is_external()
                    && is_type(meaning_of(alias.id.symbol_id()))
                {
                    edits.replace(alias.span, format!("type {}=0;", alias.id.name));
                }
            }
        }
        // oxc would keep `import {} from "a"` for its side effects, which `tsc` does not.
        for statement in parsed.program.body.iter().filter(|_| !options.verbatim) {
            if matches!(statement, Statement::ImportDeclaration(import) if import.specifiers.as_ref().is_some_and(|names| names.is_empty()))
            {
                edits.replace(statement.span(), "export{};");
            }
        }
        let mut enums = FxHashMap::default();
        for used in survey
            .member_uses
            .iter()
            .filter(|used| !(options.isolated && scoping.symbol_flags(used.object).is_import()))
        {
            let constants = enums
                .entry(used.object)
                .or_insert_with(|| meaning_of(used.object).and_then(|meaning| meaning.constants));
            if let Some(literal) = constants.as_ref().and_then(|constants| constants.get(&used.member)) {
                edits.replace(used.span, literal.clone());
            }
        }
        if options.decorator_metadata {
            self.edit_metadata_types(&mut edits, &survey.decorated, options, scoping, &this);
        }
        if format == ModuleType::Module && survey.has_import_require {
            parsed.program.body.iter().for_each(|statement| require_in_module(&mut edits, parsed, statement, options));
        }
        edits
    }

    /// Rewrites each type to one that oxc gives the metadata for that `tsc` gives for the original.
    fn edit_metadata_types(
        &self,
        edits: &mut Edits,
        decorated: &Decorated,
        options: &Options,
        scoping: &Scoping,
        this: &LazyCell<Module, impl FnOnce() -> Module>,
    ) {
        let nullables = decorated.nullables.iter().filter(|_| !options.strict_null_checks);
        for Narrowing { whole, part } in nullables.chain(&decorated.rests) {
            let around = [Span::new(whole.start, part.start), Span::new(part.end, whole.end)];
            around.into_iter().filter(|span| !span.is_empty()).for_each(|span| edits.blank(span));
        }
        for TypeUse { symbol, path, span } in &decorated.types {
            let is_type_import = scoping.symbol_flags(*symbol).is_type_import();
            let meaning_of = |path| self.meaning_of_path(this, path, &mut Asked::default());
            // A member of an enum counts as its enum.
            let of_enum = || meaning_of(&path[..path.len() - 1]).filter(|outer| matches!(outer.shape, Shape::Like(_)));
            let is_top = scoping.symbol_scope_id(*symbol) == scoping.root_scope_id();
            match is_top.then(|| meaning_of(path).or_else(of_enum)).flatten() {
                Some(Meaning { shape: Shape::Like(literal), .. }) => edits.replace(*span, literal),
                Some(Meaning { shape: Shape::Nullable(literal), .. }) if !options.strict_null_checks => {
                    edits.replace(*span, literal)
                }
                Some(Meaning { shape: Shape::Class, .. }) if is_type_import => edits.replace(*span, FUNCTION),
                // Left as it is, the name would keep an import of something that does not exist.
                Some(Meaning { is_value: false, .. }) if !is_type_import => edits.replace(*span, "{}"),
                _ => {}
            }
        }
    }
}

fn drop_exported_types(
    edits: &mut Edits,
    statement: &Statement,
    is_imported_type: &dyn Fn(&IdentifierReference) -> bool,
    is_type_in: &dyn Fn(&str, &str) -> bool,
) {
    let (specifiers, source) = match statement {
        Statement::ExportFromDeclaration(export) if export.export_kind.is_value() => {
            (&export.specifiers, Some(&export.source))
        }
        Statement::ExportNamedDeclaration(export) if export.export_kind.is_value() => (&export.specifiers, None),
        Statement::ExportDefaultDeclaration(export) => {
            if matches!(&export.declaration, ExportDefaultDeclarationKind::Identifier(name) if is_imported_type(name)) {
                edits.replace(export.span, "export{};");
            }
            return;
        }
        _ => return,
    };
    let unmarked = || specifiers.iter().filter(|specifier| specifier.export_kind.is_value());
    let types: Vec<Span> = unmarked()
        .filter(|specifier| match (source, &specifier.local) {
            (Some(source), local) => is_type_in(&source.value, &local.name()),
            (None, ModuleExportName::IdentifierReference(name)) => is_imported_type(name),
            (None, _) => false,
        })
        .map(GetSpan::span)
        .collect();
    if !types.is_empty() && types.len() == unmarked().count() {
        // The other file is then not loaded at all, and may be a `.d.ts`.
        edits.replace(statement.span(), "export{};");
    } else {
        types.into_iter().for_each(|specifier| edits.blank_item(specifier));
    }
}

/// `import x = require("y")` becomes `const x = __req__("y")`. One that is used only as a type is left to be dropped.
fn require_in_module(edits: &mut Edits, parsed: &Parsed, statement: &Statement, options: &Options) {
    let Some(Declaration::TSImportEqualsDeclaration(import)) = declaration_in(statement) else { return };
    let TSModuleReference::ExternalModuleReference(reference) = &import.module_reference else { return };
    let is_used = parsed.scoping.get_resolved_references(import.id.symbol_id()).any(|reference| reference.is_value());
    if import.import_kind.is_value()
        && (is_used || options.verbatim || matches!(statement, Statement::ExportDeclaration(_)))
    {
        edits.replace(Span::sized(import.span.start, "import".len() as u32), "const");
        edits.replace(Span::sized(reference.span.start, "require".len() as u32), ESM_REQUIRE);
    }
}
