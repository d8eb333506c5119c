//! `emitDecoratorMetadata`: the constructor that stands for each type.

use oxc::ast::ast::*;

use crate::compile::emit::names::Library;
use crate::compile::emit::state::Emitter;
use crate::compile::other_files::describe::{Dotted, dotted_type, kind_as_written};
use crate::compile::other_files::kinds::{self, Kinds};
use crate::compile::other_files::lookup::Outcome;
use crate::compile::other_files::outline::{Kind, Meaning, Value};
use crate::compile::parse::symbol_of;
use crate::compile::snippets::{member, quote};

const OBJECT: &str = "Object";
const NOTHING: &str = "void 0";

/// Classes that every Node has, which therefore need no test.
const GLOBAL_CLASSES: [&str; 11] =
    ["Promise", "Date", "Map", "Set", "Error", "RegExp", "Function", "Object", "String", "Number", "Boolean"];

fn constructor_of(kind: Kind) -> &'static str {
    match kind {
        Kind::Object => OBJECT,
        Kind::Void | Kind::Nullish | Kind::Never => NOTHING,
        Kind::Boolean => "Boolean",
        Kind::Number => "Number",
        Kind::BigInt => "BigInt",
        Kind::String => "String",
        Kind::Symbol => "Symbol",
        Kind::Array => "Array",
        Kind::Function => "Function",
    }
}

/// What a type is written as. An import is kept only if the answer that names it is the one that is used.
#[derive(PartialEq)]
struct Written {
    text: String,
    uses: Option<oxc::semantic::SymbolId>,
}

impl From<&str> for Written {
    fn from(text: &str) -> Self {
        Self { text: text.to_owned(), uses: None }
    }
}

impl<'a> Emitter<'_, 'a> {
    pub(super) fn method_metadata(&mut self, function: &Function<'a>) -> Vec<(&'static str, String)> {
        let returned = match &function.return_type {
            Some(annotation) => self.annotated_type(Some(annotation)),
            None => (if function.r#async && !function.generator { "Promise" } else { NOTHING }).to_owned(),
        };
        vec![("type", "Function".to_owned()), ("paramtypes", self.parameter_types(function)), ("returntype", returned)]
    }

    pub(super) fn accessor_metadata(
        &mut self,
        getter: Option<&Function<'a>>,
        setter: Option<&Function<'a>>,
    ) -> Vec<(&'static str, String)> {
        let taken = setter.and_then(|setter| setter.params.items.first()?.type_annotation.as_deref());
        let kind = self.annotated_type(taken.or_else(|| getter?.return_type.as_deref()));
        vec![
            ("type", kind),
            ("paramtypes", setter.map_or_else(|| "[]".to_owned(), |setter| self.parameter_types(setter))),
        ]
    }

    pub(super) fn parameter_types(&mut self, function: &Function<'a>) -> String {
        let mut types: Vec<String> =
            function.params.items.iter().map(|it| self.annotated_type(it.type_annotation.as_deref())).collect();
        if let Some(rest) = &function.params.rest {
            let item = match rest.type_annotation.as_ref().map(|annotation| &annotation.type_annotation) {
                Some(TSType::TSArrayType(array)) => Some(&array.element_type),
                Some(TSType::TSTypeReference(list)) => {
                    list.type_arguments.as_ref().filter(|it| it.params.len() == 1).map(|it| &it.params[0])
                }
                _ => None,
            };
            types.push(self.used_type(item));
        }
        format!("[{}]", types.join(","))
    }

    pub(super) fn annotated_type(&mut self, annotation: Option<&TSTypeAnnotation<'a>>) -> String {
        self.used_type(annotation.map(|annotation| &annotation.type_annotation))
    }

    fn used_type(&mut self, kind: Option<&TSType<'a>>) -> String {
        let Written { text, uses } = kind.map_or(OBJECT.into(), |kind| self.written(kind));
        self.note_use(uses);
        text
    }

    fn written(&mut self, kind: &TSType<'a>) -> Written {
        match kind.without_parenthesized() {
            TSType::TSTypeReference(reference) => {
                dotted_type(&reference.type_name).map_or(OBJECT.into(), |name| self.named_type(&name))
            }
            TSType::TSUnionType(union) => self.common(union.types.iter(), false),
            TSType::TSIntersectionType(intersection) => self.common(intersection.types.iter(), true),
            TSType::TSConditionalType(it) => self.common([&it.true_type, &it.false_type].into_iter(), false),
            TSType::TSTypeOperatorType(it) if it.operator == TSTypeOperatorOperator::Readonly => {
                self.written(&it.type_annotation)
            }
            TSType::JSDocNullableType(it) => self.written(&it.type_annotation),
            TSType::JSDocNonNullableType(it) => self.written(&it.type_annotation),
            other => constructor_of(kind_as_written(other)).into(),
        }
    }

    /// What all parts of a union or an intersection are written as, or else `Object`.
    fn common<'t>(&mut self, parts: impl Iterator<Item = &'t TSType<'a>>, is_intersection: bool) -> Written
    where
        'a: 't,
    {
        let mut common: Option<Written> = None;
        for part in parts.map(TSType::without_parenthesized) {
            match part {
                TSType::TSNeverKeyword(_) if is_intersection => return NOTHING.into(),
                TSType::TSNeverKeyword(_) => continue,
                TSType::TSUnknownKeyword(_) if is_intersection => continue,
                TSType::TSNullKeyword(_) | TSType::TSUndefinedKeyword(_) if !self.job.options.strict_null_checks => {
                    continue;
                }
                _ => {}
            }
            let written = self.written(part);
            if written.text == OBJECT || common.as_ref().is_some_and(|common| *common != written) {
                return OBJECT.into();
            }
            common = Some(written);
        }
        common.unwrap_or_else(|| NOTHING.into())
    }

    fn named_type(&mut self, name: &Dotted<'_, 'a>) -> Written {
        let (first, rest) = name;
        let (as_type, as_value) = (self.look_up(name, Meaning::Type), self.look_up(name, Meaning::Value));
        let symbol = symbol_of(self.scoping, first);
        let start = self.place_of(symbol, &first.name).unwrap_or_else(|| first.name.to_string());
        let tested = |this: &mut Self, otherwise: &str, start: &str, path: &[&str]| {
            let path: String = path.iter().map(|part| format!(",{}", quote(part))).collect();
            Written {
                text: format!("{}.classOr({otherwise},{start}{path})", this.helpers.get(Library::LegacyDecorators)),
                uses: symbol,
            }
        };
        // `tsc` looks a name up from the class, where a method's own type parameters are not to be seen.
        let is_of_method = symbol.is_some_and(|symbol| {
            self.scoping.symbol_flags(symbol).is_type_parameter()
                && !self.scopes.contains(&self.scoping.symbol_scope_id(symbol))
        });
        let place = match &as_type.outcome {
            _ if is_of_method => return OBJECT.into(),
            Outcome::Found(place) => place,
            _ if as_type.is_type_only || as_value.is_type_only => return OBJECT.into(),
            Outcome::Unknown if symbol.is_some_and(|symbol| self.scoping.symbol_flags(symbol).is_import()) => {
                return tested(self, OBJECT, &start, rest);
            }
            _ if symbol.is_some() => return OBJECT.into(),
            _ if rest.is_empty() && GLOBAL_CLASSES.contains(&first.name.as_str()) => return first.name.as_str().into(),
            _ => {
                let path: Vec<&str> = [first.name.as_str()].into_iter().chain(rest.iter().copied()).collect();
                return match kinds::of_global(&path.join("."), Kind::Object) {
                    Some(kind) => constructor_of(kind).into(),
                    None => tested(self, OBJECT, "globalThis", &path),
                };
            }
        };
        let mut kinds = Kinds::new(self.job.modules, &self.constants, self.job.options.strict_null_checks);
        let kind = *self.classes.kinds.entry(place.key()).or_insert_with(|| kinds.declared(place));
        let value =
            as_value.place().filter(|value| value.key() == place.key()).and_then(|_| place.entity().value.as_ref());
        match (value, as_value.is_type_only) {
            (Some(Value::Class), true) => "Function".into(),
            (Some(Value::Class), false) => {
                Written { text: rest.iter().fold(start, |path, part| path + &member(part)), uses: symbol }
            }
            // Only a type checker could tell whether this variable holds a class.
            (Some(Value::Variable(variable)), false) if variable.may_construct => {
                tested(self, constructor_of(kind), &start, rest)
            }
            _ => constructor_of(kind).into(),
        }
    }
}
