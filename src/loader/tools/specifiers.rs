//! The specifiers in a file's source, found on its syntax tree so that comments and other strings never count.

use std::ops::Range;
use std::path::Path;

use oxc::allocator::Allocator;
use oxc::ast::ast::{
    CallExpression, ExportAllDeclaration, ExportFromDeclaration, Expression, ImportDeclaration, ImportExpression,
    TSImportEqualsDeclaration, TSModuleReference,
};
use oxc::ast_visit::{Visit, walk};
use oxc::parser::{ParseOptions, Parser};
use oxc::semantic::{Scoping, SemanticBuilder};
use oxc::span::{SourceType, Span};

use crate::compile::guard_nesting;
use crate::compile::snippets::quote;
use crate::files::paths;
use crate::resolve::Kind;

#[derive(Debug, PartialEq, Eq)]
pub struct Specifier {
    pub text: String,
    pub kind: Kind,
    /// The bytes of the literal, with its quotes.
    place: Range<usize>,
}

/// In the order of the source, without those that name only types. Source that does not parse has none: the tool that
/// compiles it has the better error.
pub fn find(path: &Path, source: &str) -> Vec<Specifier> {
    guard_nesting(path, source, || find_in_tree(path, source)).unwrap_or_default()
}

fn find_in_tree(path: &Path, source: &str) -> Vec<Specifier> {
    let language = match path.extension() {
        Some(extension) if extension == "tsx" => SourceType::tsx(),
        _ if paths::is_typescript(path) => SourceType::ts(),
        _ => SourceType::jsx(),
    };
    let allocator = Allocator::default();
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    let program =
        Parser::new(&allocator, source, language.with_unambiguous(true)).with_options(options).parse().program;
    let scoping = SemanticBuilder::new().build(&program).semantic.into_scoping();
    let mut finder = Finder { scoping: &scoping, found: Vec::new() };
    finder.visit_program(&program);
    finder.found.sort_by_key(|specifier| specifier.place.start);
    finder.found
}

/// `source` with the specifiers for which `replace` gives another. Every line stays where it is.
pub fn rewrite(path: &Path, source: &str, mut replace: impl FnMut(&Specifier) -> Option<String>) -> String {
    let (mut output, mut done) = (String::with_capacity(source.len()), 0);
    for specifier in find(path, source) {
        if let Some(text) = replace(&specifier) {
            output.push_str(&source[done..specifier.place.start]);
            output.push_str(&quote(&text));
            done = specifier.place.end;
        }
    }
    output + &source[done..]
}

struct Finder<'s> {
    scoping: &'s Scoping,
    found: Vec<Specifier>,
}

impl Finder<'_> {
    fn add(&mut self, text: &str, span: Span, kind: Kind) {
        self.found.push(Specifier { text: text.to_owned(), kind, place: span.start as usize..span.end as usize });
    }

    fn add_if_constant(&mut self, expression: &Expression, kind: Kind) {
        match expression.get_inner_expression() {
            Expression::StringLiteral(literal) => self.add(&literal.value, literal.span, kind),
            Expression::TemplateLiteral(template) => {
                template.single_quasi().into_iter().for_each(|text| self.add(&text, template.span, kind));
            }
            Expression::ConditionalExpression(choice) => {
                self.add_if_constant(&choice.consequent, kind);
                self.add_if_constant(&choice.alternate, kind);
            }
            _ => {}
        }
    }

    /// A `require` that the file defines is some other function, which a bundler does not follow.
    fn is_require(&self, expression: &Expression) -> bool {
        let Expression::Identifier(name) = expression else { return false };
        let symbol = name.reference_id.get().and_then(|id| self.scoping.get_reference(id).symbol_id());
        name.name == "require" && symbol.is_none_or(|symbol| self.scoping.symbol_flags(symbol).is_ambient())
    }
}

impl<'a> Visit<'a> for Finder<'_> {
    fn visit_import_declaration(&mut self, import: &ImportDeclaration<'a>) {
        if !import.import_kind.is_type() {
            self.add(&import.source.value, import.source.span, Kind::Import);
        }
    }

    fn visit_export_all_declaration(&mut self, export: &ExportAllDeclaration<'a>) {
        if !export.export_kind.is_type() {
            self.add(&export.source.value, export.source.span, Kind::Import);
        }
    }

    fn visit_export_from_declaration(&mut self, export: &ExportFromDeclaration<'a>) {
        if !export.export_kind.is_type() {
            self.add(&export.source.value, export.source.span, Kind::Import);
        }
    }

    fn visit_ts_import_equals_declaration(&mut self, import: &TSImportEqualsDeclaration<'a>) {
        if let TSModuleReference::ExternalModuleReference(module) = &import.module_reference
            && !import.import_kind.is_type()
        {
            self.add(&module.expression.value, module.expression.span, Kind::Require);
        }
    }

    fn visit_import_expression(&mut self, import: &ImportExpression<'a>) {
        self.add_if_constant(&import.source, Kind::Import);
        walk::walk_import_expression(self, import);
    }

    fn visit_call_expression(&mut self, call: &CallExpression<'a>) {
        let callee = match &call.callee {
            Expression::StaticMemberExpression(member) if member.property.name == "resolve" => &member.object,
            callee => callee,
        };
        if let [argument] = call.arguments.as_slice()
            && let Some(argument) = argument.as_expression()
            && self.is_require(callee)
        {
            self.add_if_constant(argument, Kind::Require);
        }
        walk::walk_call_expression(self, call);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(name: &str, source: &str) -> String {
        let mark = |found: &Specifier| Some(format!("{:?}:{}", found.kind, found.text));
        rewrite(Path::new(name), source, mark)
    }

    #[test]
    fn every_form_is_rewritten() {
        for (source, expected) in [
            ("import a from 'a' with { type: 'json' };", r#"import a from "Import:a" with { type: 'json' };"#),
            ("/* é */ export * as a from 'a';", r#"/* é */ export * as a from "Import:a";"#),
            ("export { a } from '\\x61';", r#"export { a } from "Import:a";"#),
            ("export const a = <b>{import(`a`)}</b>;", r#"export const a = <b>{import("Import:a")}</b>;"#),
            ("import a = require('a');", r#"import a = require("Require:a");"#),
            ("require(x ? 'a' : 'b');", r#"require(x ? "Require:a" : "Require:b");"#),
            (
                "declare const require: any; require.resolve('a');",
                r#"declare const require: any; require.resolve("Require:a");"#,
            ),
        ] {
            assert_eq!(marked("a.tsx", source), expected);
        }
    }

    #[test]
    fn what_only_looks_like_an_import_is_left() {
        for source in [
            "// import 'a'\nconst text = \"import 'a'\";",
            "import type { A } from 'a'; export type * from 'a'; type B = import('a').B;",
            "function f(require) { return require('a'); }",
            "import(`./${name}`); other.require('a');",
            "import { from 'a'",
        ] {
            assert_eq!(marked("a.ts", source), source);
        }
    }
}
