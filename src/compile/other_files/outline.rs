//! What a module declares, imports and exports, kept after its syntax tree is gone.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use oxc::ast::ast::*;
use oxc::semantic::Scoping;
use oxc::syntax::constant_value::ConstantValue;
use oxc::syntax::number::ToJsString;
use rustc_hash::FxHashMap;

use crate::compile::decorated::{is_nullish, qualified_name};
use crate::compile::parse::{self, Parsed};
use crate::compile::survey::{Survey, declaration_in, has_values};
use crate::compile::{nesting, read_source, snippets};
use crate::files::paths;

pub const FUNCTION: &str = "(()=>0)";

/// What decorator metadata makes of a type.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Object,
    /// The shortest type that is written out as the same constructor: `""` for `String`, `0` for `Number`.
    Like(&'static str),
    /// The same, in a union with `null` or `undefined`.
    Nullable(&'static str),
    /// Written out as itself, or as `Function` where only its type is imported.
    Class,
    /// An alias of another name in the same file.
    Named(String),
}

#[derive(Debug, Clone, Default)]
pub struct Meaning {
    pub is_value: bool,
    pub shape: Shape,
    /// The members of a const enum, as literals.
    pub constants: Option<Arc<FxHashMap<String, String>>>,
}

impl Meaning {
    fn value() -> Self {
        Self { is_value: true, ..Self::default() }
    }

    pub fn as_type(&self) -> Self {
        Self { is_value: false, ..self.clone() }
    }
}

#[derive(Debug, Clone)]
pub enum Binding {
    Declared(Meaning),
    Local {
        name: String,
        is_type: bool,
    },
    /// `import a = b.c`
    Alias(Vec<String>),
    /// `name` is absent for the whole module.
    Imported {
        specifier: String,
        name: Option<String>,
        is_type: bool,
    },
}

#[derive(Debug)]
pub struct Star {
    pub specifier: String,
    pub is_type: bool,
}

#[derive(Debug, Default)]
pub struct Outline {
    pub locals: FxHashMap<String, Binding>,
    pub exports: BTreeMap<String, Binding>,
    pub stars: Vec<Star>,
    /// The `X` of `export = X`.
    pub assigned: Option<String>,
    pub namespaces: FxHashMap<String, Arc<Outline>>,
    /// `declare module "name"` blocks.
    pub modules: FxHashMap<String, Arc<Outline>>,
    /// The specifiers of its static imports, less those marked `type`.
    pub requests: Vec<String>,
    pub is_module: bool,
    pub has_top_level_await: bool,
    is_ambient: bool,
}

impl Outline {
    /// A file that cannot be read or parsed has none. It is reported when it is loaded, if it ever is.
    pub fn read(file: &Path) -> Option<Self> {
        let source = read_source(file).ok()?;
        let outline = nesting::guard(file, &source, || {
            parse::with_allocator(|allocator| {
                let parsed = Parsed::new(allocator, file, &source, None).ok()?;
                let has_top_level_await = source.contains("await") && Survey::of(&parsed).has_top_level_await;
                Some(Self { has_top_level_await, ..Self::of(&parsed, file) })
            })
        });
        outline.ok()?
    }

    pub fn of(parsed: &Parsed, file: &Path) -> Self {
        Self {
            is_module: parsed.has_module_syntax,
            ..Self::of_block(&parsed.program.body, &parsed.scoping, paths::is_declaration(file))
        }
    }

    /// In declarations, what is declared is exported too, with or without the keyword.
    pub fn implicit_export(&self, name: &str) -> Option<&Binding> {
        self.locals
            .get(name)
            .filter(|binding| self.is_ambient && self.assigned.is_none() && matches!(binding, Binding::Declared(_)))
    }

    fn of_block(statements: &[Statement], scoping: &Scoping, is_ambient: bool) -> Self {
        let mut outline = Self { is_ambient, ..Self::default() };
        for statement in statements {
            match declaration_in(statement) {
                Some(declaration) => {
                    for name in outline.declare(declaration, scoping) {
                        if matches!(statement, Statement::ExportDeclaration(_)) {
                            outline.export(&name, Binding::Local { name: name.clone(), is_type: false });
                        }
                    }
                }
                None => outline.note_module_statement(statement),
            }
        }
        outline
    }

    fn note_module_statement(&mut self, statement: &Statement) {
        let imported = |source: &StringLiteral, name: Option<String>, is_type| Binding::Imported {
            specifier: source.value.to_string(),
            name,
            is_type,
        };
        match statement {
            Statement::ImportDeclaration(import) => {
                self.request(&import.source, import.import_kind);
                for specifier in import.specifiers.iter().flatten() {
                    let is_marked = matches!(specifier, ImportDeclarationSpecifier::ImportSpecifier(named) if named.import_kind.is_type());
                    let binding = imported(
                        &import.source,
                        crate::compile::commonjs::imported_name(specifier),
                        is_marked || import.import_kind.is_type(),
                    );
                    self.locals.entry(specifier.local().name.to_string()).or_insert(binding);
                }
            }
            Statement::ExportNamedDeclaration(export) => {
                for specifier in &export.specifiers {
                    let is_type = export.export_kind.is_type() || specifier.export_kind.is_type();
                    self.export(
                        &specifier.exported.name(),
                        Binding::Local { name: specifier.local.name().to_string(), is_type },
                    );
                }
            }
            Statement::ExportFromDeclaration(export) => {
                self.request(&export.source, export.export_kind);
                for specifier in &export.specifiers {
                    let is_type = export.export_kind.is_type() || specifier.export_kind.is_type();
                    self.export(
                        &specifier.exported.name(),
                        imported(&export.source, Some(specifier.local.name().to_string()), is_type),
                    );
                }
            }
            Statement::ExportAllDeclaration(export) => {
                self.request(&export.source, export.export_kind);
                let is_type = export.export_kind.is_type();
                match &export.exported {
                    Some(name) => self.export(&name.name(), imported(&export.source, None, is_type)),
                    None => self.stars.push(Star { specifier: export.source.value.to_string(), is_type }),
                }
            }
            Statement::ExportDefaultDeclaration(export) => {
                let binding = match &export.declaration {
                    ExportDefaultDeclarationKind::TSInterfaceDeclaration(_) => Binding::Declared(Meaning::default()),
                    ExportDefaultDeclarationKind::Identifier(local) => {
                        Binding::Local { name: local.name.to_string(), is_type: false }
                    }
                    _ => Binding::Declared(Meaning::value()),
                };
                self.export("default", binding);
            }
            Statement::TSExportAssignment(export) => {
                self.assigned = Some(
                    export.expression.get_identifier_reference().map(|name| name.name.to_string()).unwrap_or_default(),
                );
            }
            _ => {}
        }
    }

    fn request(&mut self, source: &StringLiteral, kind: ImportOrExportKind) {
        self.requests.extend(kind.is_value().then(|| source.value.to_string()));
    }

    /// A name may be exported once as a type and once as a value.
    fn export(&mut self, name: &str, binding: Binding) {
        let is_type = |binding: &Binding| match binding {
            Binding::Declared(meaning) => !meaning.is_value,
            Binding::Alias(_) => false,
            Binding::Local { is_type, .. } | Binding::Imported { is_type, .. } => *is_type,
        };
        if !(is_type(&binding) && self.exports.contains_key(name)) {
            self.exports.insert(name.to_owned(), binding);
        }
    }

    /// Gives the names that were declared.
    fn declare(&mut self, declaration: &Declaration, scoping: &Scoping) -> Vec<String> {
        let meaning = match declaration {
            Declaration::TSInterfaceDeclaration(declared) => {
                let is_callable = declared
                    .body
                    .body
                    .iter()
                    .any(|member| matches!(member, TSSignature::TSCallSignatureDeclaration(_)));
                Meaning { shape: if is_callable { Shape::Like(FUNCTION) } else { Shape::Object }, ..Meaning::default() }
            }
            Declaration::TSTypeAliasDeclaration(alias) => {
                Meaning { shape: shape_of(&alias.type_annotation), ..Meaning::default() }
            }
            Declaration::TSEnumDeclaration(declared) => meaning_of_enum(declared, scoping, self.is_ambient),
            Declaration::TSNamespaceDeclaration(namespace) => {
                if let TSNamespaceDeclarationBody::TSModuleBlock(block) = &namespace.body {
                    let inner = || Arc::new(Self::of_block(&block.body, scoping, self.is_ambient || namespace.declare));
                    self.namespaces.entry(namespace.id.name.to_string()).or_insert_with(inner);
                }
                Meaning { is_value: has_values(namespace), ..Meaning::default() }
            }
            Declaration::TSExternalModuleDeclaration(module) => {
                let inner = module
                    .body
                    .as_ref()
                    .filter(|_| self.is_ambient)
                    .map(|block| Arc::new(Self::of_block(&block.body, scoping, true)));
                self.modules.extend(inner.map(|inner| (module.id.value.to_string(), inner)));
                return Vec::new();
            }
            Declaration::TSImportEqualsDeclaration(import) => match &import.module_reference {
                TSModuleReference::ExternalModuleReference(module) => {
                    let binding = Binding::Imported {
                        specifier: module.expression.value.to_string(),
                        name: None,
                        is_type: import.import_kind.is_type(),
                    };
                    self.locals.insert(import.id.name.to_string(), binding);
                    return vec![import.id.name.to_string()];
                }
                TSModuleReference::QualifiedName(name) => {
                    let path = qualified_name(name).map(|(_, path)| path).unwrap_or_default();
                    self.locals.insert(import.id.name.to_string(), Binding::Alias(path));
                    return vec![import.id.name.to_string()];
                }
                _ => Meaning::value(),
            },
            Declaration::ClassDeclaration(_) => Meaning { shape: Shape::Class, ..Meaning::value() },
            _ => Meaning::value(),
        };
        let names: Vec<String> = crate::compile::commonjs::symbols_of(declaration)
            .into_iter()
            .map(|symbol| scoping.symbol_name(symbol).to_owned())
            .collect();
        for name in &names {
            let merged = match self.locals.get(name) {
                Some(Binding::Declared(earlier)) => Meaning {
                    is_value: earlier.is_value || meaning.is_value,
                    shape: if earlier.shape == Shape::Object { meaning.shape.clone() } else { earlier.shape.clone() },
                    constants: meaning.constants.clone(),
                },
                Some(_) if !meaning.is_value => continue,
                _ => meaning.clone(),
            };
            self.locals.insert(name.clone(), Binding::Declared(merged));
        }
        names
    }
}

fn meaning_of_enum(declared: &TSEnumDeclaration, scoping: &Scoping, is_ambient: bool) -> Meaning {
    let value_of = |member: &TSEnumMember| {
        let symbol = scoping.get_binding(declared.body.scope_id.get()?, member.id.static_name().as_str().into())?;
        scoping.get_enum_member_value(symbol)
    };
    let members = &declared.body.members;
    let strings = members.iter().filter(|member| matches!(value_of(member), Some(ConstantValue::String(_)))).count();
    let literal = |value: &ConstantValue| match value {
        ConstantValue::String(text) => snippets::quote(text),
        ConstantValue::Number(number) if *number < 0.0 => format!("({})", number.to_js_string()),
        // The space keeps a dot that follows from being read as a decimal point.
        ConstantValue::Number(number) => format!("{} ", number.to_js_string()),
    };
    let constants =
        members.iter().filter_map(|member| Some((member.id.static_name().to_string(), literal(value_of(member)?))));
    Meaning {
        is_value: !(declared.r#const && (declared.declare || is_ambient)),
        shape: match strings {
            0 => Shape::Like("0"),
            all if all == members.len() => Shape::Like("\"\""),
            _ => Shape::Like("{}"),
        },
        constants: declared.r#const.then(|| Arc::new(constants.collect())),
    }
}

fn shape_of(kind: &TSType) -> Shape {
    match kind.without_parenthesized() {
        TSType::TSStringKeyword(_) | TSType::TSTemplateLiteralType(_) => Shape::Like("\"\""),
        TSType::TSNumberKeyword(_) => Shape::Like("0"),
        TSType::TSBooleanKeyword(_) => Shape::Like("true"),
        TSType::TSBigIntKeyword(_) => Shape::Like("0n"),
        TSType::TSSymbolKeyword(_) => Shape::Like("symbol"),
        TSType::TSArrayType(_) | TSType::TSTupleType(_) => Shape::Like("[]"),
        TSType::TSFunctionType(_) => Shape::Like(FUNCTION),
        TSType::TSLiteralType(literal) => match &literal.literal {
            TSLiteral::StringLiteral(_) | TSLiteral::TemplateLiteral(_) => Shape::Like("\"\""),
            TSLiteral::BooleanLiteral(_) => Shape::Like("true"),
            TSLiteral::BigIntLiteral(_) => Shape::Like("0n"),
            TSLiteral::NumericLiteral(_) | TSLiteral::UnaryExpression(_) => Shape::Like("0"),
        },
        TSType::TSUnionType(union) => {
            let parts = union.types.iter().filter(|part| !is_nullish(part)).map(shape_of);
            match parts.reduce(|a, b| if a == b { a } else { Shape::Object }).unwrap_or_default() {
                Shape::Like(literal) if union.types.iter().any(is_nullish) => Shape::Nullable(literal),
                _ if union.types.iter().any(is_nullish) => Shape::Object,
                shape => shape,
            }
        }
        TSType::TSTypeOperatorType(operator) if operator.operator == TSTypeOperatorOperator::Readonly => {
            shape_of(&operator.type_annotation)
        }
        // A branded primitive, such as `string & { brand: 1 }`.
        TSType::TSIntersectionType(parts) => {
            parts.types.iter().map(shape_of).find(|shape| matches!(shape, Shape::Like(_))).unwrap_or_default()
        }
        TSType::TSTypeReference(reference) => match &reference.type_name {
            TSTypeName::IdentifierReference(name) if name.name == "Array" => Shape::Like("[]"),
            TSTypeName::IdentifierReference(name) => Shape::Named(name.name.to_string()),
            _ => Shape::Object,
        },
        _ => Shape::Object,
    }
}
