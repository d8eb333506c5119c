//! Code that has no file: `-e`, `-p`, stdin and the REPL. It is TypeScript, but JavaScript reaches Node untouched.

use std::path::Path;

use oxc::allocator::Allocator;
use oxc::ast::AstKind;
use oxc::ast::ast::{Statement, VariableDeclarationKind};
use oxc::parser::{ParseOptions, Parser, ParserReturn};
use oxc::semantic::SemanticBuilder;
use oxc::span::{GetSpan, SourceType, Span};

use crate::compile::{Compiler, Consumer, Input, guard_nesting};
use crate::error::Result;
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::resolve::{Importer, Kind, Request};

const COMMONJS_NAMES: [&str; 5] = ["require", "module", "exports", "__dirname", "__filename"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// A script that Node runs as it is.
    JavaScript,
    /// It has to be compiled, which may find a fault in it.
    TypeScript,
    /// More lines may make it whole.
    Unfinished,
}

/// For what has been typed into the REPL so far.
pub fn language_of(source: &str) -> Result<Language> {
    let survey = Survey::of(Path::new("the input"), source)?;
    Ok(match survey {
        Survey { is_javascript: true, has_declarations: false, .. } => Language::JavaScript,
        Survey { is_unfinished: true, .. } => Language::Unfinished,
        _ => Language::TypeScript,
    })
}

pub struct Snippet<'a> {
    /// As if it were this file.
    pub path: &'a Path,
    pub source: &'a str,
    /// From `--input-type`.
    pub format: Option<ModuleType>,
    pub is_printed: bool,
}

pub struct Compiled {
    pub code: String,
    /// Node cannot print the value of an ES module.
    pub prints_itself: bool,
}

impl Snippet<'_> {
    /// Gives nothing for code that Node runs as it is.
    pub fn compile(&self, compiler: &Compiler) -> Result<Option<Compiled>> {
        let survey = Survey::of(self.path, self.source)?;
        let format = self.format.unwrap_or_else(|| self.format_for(compiler, &survey));
        let prints_itself = self.is_printed && format == ModuleType::Module;
        let is_converted = format == ModuleType::CommonJs && survey.has_declarations;
        if survey.is_javascript && !is_converted && !prints_itself {
            return Ok(None);
        }
        let source = match survey.last_expression.filter(|_| prints_itself) {
            Some(last) => {
                let (before, after) = (&self.source[..last.start as usize], &self.source[last.end as usize..]);
                format!("{before}globalThis.console.log(({})){after}", last.source_text(self.source))
            }
            None => self.source.to_owned(),
        };
        let input = match format {
            ModuleType::Module => Input { format: Some(format), ..Input::new(self.path, &source) },
            ModuleType::CommonJs => Input { consumer: Consumer::Script, ..Input::new(self.path, &source) },
        };
        let output = compiler.compile(&input, false)?;
        Ok(Some(Compiled { code: output.map_or(source, |output| output.code), prints_itself }))
    }

    /// As in Node, it is a script unless its syntax says otherwise, whatever the package's `type` is.
    fn format_for(&self, compiler: &Compiler, survey: &Survey) -> ModuleType {
        // Then a default import has to mean what it means in the files around.
        let imports_compiled_commonjs = || {
            let is_commonjs = |file: &Path| {
                let source = paths::is_compiled(file).then(|| compiler.read(file).ok().flatten()).flatten();
                let output = source.and_then(|source| compiler.compile(&Input::new(file, &source), false).ok()?);
                output.is_some_and(|output| output.format == ModuleType::CommonJs)
            };
            survey.imports.iter().any(|specifier| {
                let found =
                    compiler.resolver.attempt(&Request::new(specifier, Importer::File(self.path), Kind::Import));
                found.is_some_and(|found| found.path().is_some_and(is_commonjs))
            })
        };
        let is_module = survey.needs_module
            || (survey.has_declarations && !self.is_printed && !survey.names_commonjs && !imports_compiled_commonjs());
        if is_module { ModuleType::Module } else { ModuleType::CommonJs }
    }
}

#[derive(Debug, Default)]
struct Survey {
    is_javascript: bool,
    is_unfinished: bool,
    /// `import` or `export`.
    has_declarations: bool,
    /// Top-level await or `import.meta`.
    needs_module: bool,
    names_commonjs: bool,
    imports: Vec<String>,
    last_expression: Option<Span>,
}

impl Survey {
    fn of(path: &Path, source: &str) -> Result<Self> {
        guard_nesting(path, source, || Self::parse(source))
    }

    fn parse(source: &str) -> Self {
        let allocator = Allocator::default();
        let parse = |source_type| {
            let options = ParseOptions { allow_v8_intrinsics: true, ..ParseOptions::default() };
            Parser::new(&allocator, source, source_type).with_options(options).parse()
        };
        let is_valid = |parsed: &ParserReturn| parsed.diagnostics.is_empty();
        let is_javascript = is_valid(&parse(SourceType::script())) || is_valid(&parse(SourceType::mjs()));
        let mut parsed = parse(SourceType::ts().with_module(true));
        if !is_valid(&parsed) {
            let end = source.trim_end().len();
            let is_unfinished = parsed.diagnostics.iter().any(|fault| {
                let start = fault.labels.iter().map(|label| label.offset() as usize).max().unwrap_or_default();
                start >= end || (fault.message.starts_with("Unterminated") && is_open_ended(&source[start..]))
            });
            parsed = parse(SourceType::ts().with_script(true));
            if !is_valid(&parsed) {
                return Self { is_javascript, is_unfinished, ..Self::default() };
            }
        }
        let semantic = SemanticBuilder::new().with_build_nodes(true).build(&parsed.program).semantic;
        let (nodes, scoping) = (semantic.nodes(), semantic.scoping());
        let mut survey = Self { is_javascript, ..Self::default() };
        for node in nodes.iter() {
            let is_top_level = || !nodes.ancestor_kinds(node.id()).any(AstKind::is_function_like);
            match node.kind() {
                // `first<Item>(list)` is JavaScript too, but nobody means the two comparisons.
                AstKind::TSTypeParameterInstantiation(_) | AstKind::Decorator(_) | AstKind::AccessorProperty(_) => {
                    survey.is_javascript = false;
                }
                AstKind::VariableDeclaration(declaration) if declaration.kind.is_using() => {
                    survey.is_javascript = false;
                    survey.needs_module |= declaration.kind == VariableDeclarationKind::AwaitUsing && is_top_level();
                }
                AstKind::AwaitExpression(_) => survey.needs_module |= is_top_level(),
                AstKind::ForOfStatement(statement) => survey.needs_module |= statement.r#await && is_top_level(),
                AstKind::ImportDeclaration(import) => survey.imports.push(import.source.value.to_string()),
                _ => {}
            }
        }
        survey.needs_module |= !parsed.module_record.import_metas.is_empty();
        survey.has_declarations = parsed.program.body.iter().any(Statement::is_module_declaration);
        let free_names = scoping.root_unresolved_references();
        survey.names_commonjs = free_names.keys().any(|name| COMMONJS_NAMES.contains(&name.as_str()));
        if let Some(Statement::ExpressionStatement(last)) = parsed.program.body.last() {
            survey.last_expression = Some(last.expression.span());
        }
        survey
    }
}

/// Whether a token that has no end may go on in the next line.
fn is_open_ended(token: &str) -> bool {
    token.starts_with(['`', '}']) || token.starts_with("/*") || token.ends_with("\\\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_all(language: Language, sources: &[&str]) {
        for source in sources {
            assert_eq!(language_of(&format!("{source}\n")).unwrap(), language, "{source}");
        }
    }

    #[test]
    fn javascript_is_left_alone() {
        assert_all(
            Language::JavaScript,
            &["", "a < b", "with (a) b", "010", "await f()", "var await = 1", "import('a')"],
        );
    }

    #[test]
    fn the_rest_is_compiled() {
        let valid = ["let a: 1", "f<T>(1)", "@a class B {}", "using a = b", "import a from 'a'"];
        assert_all(Language::TypeScript, &valid);
        assert_all(Language::TypeScript, &["let a: = 1", "'open", "a b", ")"]);
    }

    #[test]
    fn what_ends_too_early_waits_for_more() {
        let sources =
            ["interface A {", "type A =", "f(a as B,", "`a", "`${a} b", "/* a", "'a\\", "@a", "enum A { // a"];
        assert_all(Language::Unfinished, &sources);
    }
}
