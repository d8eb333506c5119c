//! Parsing, and syntax errors that show their place.

use std::cell::Cell;
use std::path::Path;

use oxc::allocator::Allocator;
use oxc::ast::ast::{IdentifierReference, Program};
use oxc::diagnostics::OxcDiagnostic;
use oxc::parser::{ParseOptions, Parser, ParserReturn};
use oxc::semantic::{Scoping, SemanticBuilder, SymbolId};
use oxc::span::{SourceType, Span};
use oxc::str::Ident;

use crate::error::{Code, Error, Result};
use crate::files::manifest::ModuleType;
use crate::files::paths;

/// An arena that one huge file has grown is given back rather than kept for the next.
const MAX_KEPT_ARENA: usize = 4 << 20;

/// How much of a long line an error shows on each side of the fault.
const EXCERPT_REACH: usize = 80;

/// TypeScript's numbers for faults in what is erased anyway. oxc's parser reports them, but `tsc` leaves them to its
/// checker, where `@ts-expect-error` excuses them.
const FAULTS_IN_TYPES: [u16; 32] = [
    1015, 1016, 1019, 1028, 1029, 1036, 1038, 1039, 1040, 1051, 1070, 1071, 1096, 1176, 1183, 1221, 1243, 1255, 1257,
    1263, 1264, 1265, 1266, 1273, 1274, 1276, 1277, 1354, 2681, 2784, 5085, 18010,
];

pub struct Parsed<'a> {
    pub program: Program<'a>,
    pub scoping: Scoping,
    pub has_import_meta: bool,
}

impl<'a> Parsed<'a> {
    pub fn new(allocator: &'a Allocator, path: &Path, source: &'a str, format: Option<ModuleType>) -> Result<Self> {
        let mut parsed = parse(allocator, path, source, format)?;
        if !parsed.irregular_whitespaces.is_empty() {
            parsed.program.source_text = allocator.alloc_str(&with_usual_spaces(source, &parsed.irregular_whitespaces));
        }
        let has_import_meta = !parsed.module_record.import_metas.is_empty();
        let scoping = SemanticBuilder::new().build(&parsed.program).semantic.into_scoping();
        Ok(Self { program: parsed.program, scoping, has_import_meta })
    }

    /// Whether the code uses one of `names` as a value that it does not define. `declare` defines nothing.
    pub fn has_free_name(&self, names: &[&str]) -> bool {
        let scoping = &self.scoping;
        names.iter().map(|name| Ident::from(*name)).any(|name| {
            let mut free = scoping.root_unresolved_references().get(&name).into_iter().flatten();
            free.any(|id| scoping.get_reference(*id).is_value())
                || scoping.get_root_binding(name).is_some_and(|symbol| scoping.symbol_flags(symbol).is_ambient())
        })
    }
}

/// TypeScript takes two characters for white space that JavaScript does not. Each becomes a space of its own length.
fn with_usual_spaces(source: &str, spaces: &[Span]) -> String {
    let mut text = source.to_owned();
    for space in spaces {
        match space.source_text(source) {
            "\u{85}" => text.replace_range(space.start as usize..space.end as usize, "\u{A0}"),
            "\u{200B}" => text.replace_range(space.start as usize..space.end as usize, "\u{2009}"),
            _ => {}
        }
    }
    text
}

pub fn symbol_of(scoping: &Scoping, identifier: &IdentifierReference) -> Option<SymbolId> {
    scoping.get_reference(identifier.reference_id.get()?).symbol_id()
}

pub fn parse<'a>(
    allocator: &'a Allocator,
    path: &Path,
    source: &'a str,
    format: Option<ModuleType>,
) -> Result<ParserReturn<'a>> {
    let language = if paths::is_declaration(path) {
        SourceType::d_ts()
    } else if paths::ends_with(path, ".tsx") {
        SourceType::tsx()
    } else if paths::is_typescript(path) {
        SourceType::ts()
    } else {
        SourceType::jsx()
    };
    // A CommonJS file may still be written with `import`.
    let source_type =
        if format == Some(ModuleType::Module) { language.with_module(true) } else { language.with_unambiguous(true) };
    let mut parsed = parse_as(allocator, source, source_type);
    if let Some(text) = with_declared_accessors_as_fields(source, &parsed) {
        parsed = parse_as(allocator, allocator.alloc_str(&text), source_type);
    }
    let fatal = || parsed.diagnostics.errors().last().filter(|_| parsed.panicked);
    let fault = parsed.diagnostics.errors().find(|fault| !is_harmless(fault, language)).or_else(fatal);
    let fault = fault.map(|fault| syntax_error(path, source, fault));
    fault.map_or(Ok(parsed), Err)
}

/// oxc's tree cannot say that an `accessor` is only declared. Such a field comes to the same.
fn with_declared_accessors_as_fields(source: &str, parsed: &ParserReturn) -> Option<String> {
    const KEYWORD: &str = "accessor";
    let mut text = None;
    let is_declared =
        |fault: &&OxcDiagnostic| fault.message.contains("'accessor' modifier cannot be used with 'declare'");
    for declare in parsed.diagnostics.errors().filter(is_declared).map(offset_of) {
        let words = source[declare..].split(|it: char| !it.is_alphabetic() && !it.is_whitespace()).next()?;
        let before = || source[..declare].trim_end().strip_suffix(KEYWORD).map(str::len);
        let start = before().or_else(|| Some(declare + words.find(KEYWORD)?))?;
        text.get_or_insert_with(|| source.to_owned()).replace_range(start..start + KEYWORD.len(), "        ");
    }
    text
}

fn is_harmless(fault: &OxcDiagnostic, language: SourceType) -> bool {
    let number = fault.code.number.as_deref().and_then(|number| number.parse().ok());
    (language.is_typescript() && number.is_some_and(|number| FAULTS_IN_TYPES.contains(&number)))
        // TypeScript 5 allows `using` directly under `case`.
        || fault.message.contains("bare case statement")
}

fn parse_as<'a>(allocator: &'a Allocator, source: &'a str, source_type: SourceType) -> ParserReturn<'a> {
    let options = ParseOptions { allow_return_outside_function: !source_type.is_module(), ..ParseOptions::default() };
    Parser::new(allocator, source, source_type).with_options(options).parse()
}

/// For JavaScript that does not parse: whether it fails in the same place with JSX off.
pub fn fails_before_any_jsx(allocator: &Allocator, source: &str) -> bool {
    let place = |jsx: SourceType| {
        parse_as(allocator, source, jsx.with_unambiguous(true)).diagnostics.errors().next().map(offset_of)
    };
    place(SourceType::jsx()) == place(SourceType::mjs())
}

fn offset_of(fault: &OxcDiagnostic) -> usize {
    let label = fault.labels.iter().find(|label| label.primary()).or_else(|| fault.labels.first());
    label.map_or(0, |label| label.offset() as usize)
}

fn syntax_error(path: &Path, source: &str, fault: &OxcDiagnostic) -> Error {
    let help = fault.help.as_ref().map(|help| format!("\n{help}")).unwrap_or_default();
    error_at(path, source, offset_of(fault), &fault.message, &help)
}

pub fn error_at(path: &Path, source: &str, offset: usize, message: &str, help: &str) -> Error {
    let (before, after) = source.split_at(source.floor_char_boundary(offset));
    let start = before.rsplit('\n').next().unwrap_or_default();
    let (line, column) = (before.matches('\n').count() + 1, start.encode_utf16().count() + 1);
    let start = &start[start.ceil_char_boundary(start.len().saturating_sub(EXCERPT_REACH))..];
    let end: String = after.lines().next().unwrap_or_default().chars().take(EXCERPT_REACH).collect();
    let indent: String = start.chars().map(|character| if character == '\t' { '\t' } else { ' ' }).collect();
    Error::new(Code::Syntax, format!("{message}\n{}:{line}:{column}\n{start}{end}\n{indent}^{help}", path.display()))
}

/// Lends this thread's arena. A nested call, for a look at another file, gets a new one.
pub fn with_allocator<T>(work: impl FnOnce(&Allocator) -> T) -> T {
    thread_local!(static SPARE: Cell<Option<Allocator>> = const { Cell::new(None) });
    let mut allocator = SPARE.take().unwrap_or_default();
    let result = work(&allocator);
    if allocator.capacity() <= MAX_KEPT_ARENA {
        allocator.reset();
        SPARE.set(Some(allocator));
    }
    result
}
