//! What decorated members say, as far as oxc alone would not treat it as `tsc` does.

use oxc::ast::ast::*;
use oxc::semantic::{Scoping, SymbolId};
use oxc::span::{GetSpan, Span};

use super::parse::symbol_of;

/// `Level` or `types.Level`.
#[derive(Debug)]
pub struct TypeUse {
    /// Of the first name.
    pub symbol: SymbolId,
    pub path: Vec<String>,
    pub span: Span,
}

/// A type whose metadata is that of a part of it.
#[derive(Debug)]
pub struct Narrowing {
    pub whole: Span,
    pub part: Span,
}

#[derive(Debug, Default)]
pub struct Decorated {
    /// The type names that metadata is made from.
    pub types: Vec<TypeUse>,
    /// `User | null`, which counts as `User` without `strictNullChecks`.
    pub nullables: Vec<Narrowing>,
    /// `...users: User[]`, which counts as `User`.
    pub rests: Vec<Narrowing>,
    /// `tsc` applies the decorators of instance members first, where oxc goes in written order.
    pub has_static_first: bool,
}

impl Decorated {
    pub fn note(&mut self, class: &Class, scoping: &Scoping) {
        let mut statics = Vec::new();
        for element in &class.body.body {
            let (annotations, method): (Vec<_>, _) = match element {
                ClassElement::PropertyDefinition(field) if !field.decorators.is_empty() => {
                    (vec![&field.type_annotation], None)
                }
                ClassElement::AccessorProperty(field) if !field.decorators.is_empty() => {
                    (vec![&field.type_annotation], None)
                }
                ClassElement::MethodDefinition(method) if is_decorated(method, class) => {
                    let parameters = method.value.params.items.iter().map(|parameter| &parameter.type_annotation);
                    (parameters.chain([&method.value.return_type]).collect(), Some(method))
                }
                _ => continue,
            };
            annotations
                .into_iter()
                .flatten()
                .for_each(|annotation| self.note_type(&annotation.type_annotation, scoping));
            let rest = method.and_then(|method| method.value.params.rest.as_ref()?.type_annotation.as_ref());
            if let Some(TSType::TSArrayType(array)) = rest.map(|annotation| &annotation.type_annotation) {
                self.rests.push(Narrowing { whole: array.span, part: array.element_type.span() });
                self.note_type(&array.element_type, scoping);
            }
            if !method.is_some_and(|method| method.kind.is_constructor()) {
                statics.push(element.r#static());
            }
        }
        self.has_static_first |= !statics.is_sorted();
    }

    fn note_type(&mut self, kind: &TSType, scoping: &Scoping) {
        match kind.without_parenthesized() {
            TSType::TSUnionType(union) => {
                if let [only] = union.types.iter().filter(|part| !is_nullish(part)).collect::<Vec<_>>()[..] {
                    self.nullables.push(Narrowing { whole: union.span, part: only.span() });
                }
                union.types.iter().for_each(|part| self.note_type(part, scoping));
            }
            TSType::TSTypeReference(reference) => {
                let Some((first, path)) = dotted_name(&reference.type_name) else { return };
                self.types.extend(symbol_of(scoping, first).map(|symbol| TypeUse {
                    symbol,
                    path,
                    span: reference.span,
                }));
            }
            _ => {}
        }
    }
}

fn is_decorated(method: &MethodDefinition, class: &Class) -> bool {
    let decorators = if method.kind.is_constructor() { &class.decorators } else { &method.decorators };
    !decorators.is_empty() || method.value.params.items.iter().any(|parameter| !parameter.decorators.is_empty())
}

pub fn is_nullish(kind: &TSType) -> bool {
    matches!(kind, TSType::TSNullKeyword(_) | TSType::TSUndefinedKeyword(_))
}

/// The first name of `a.b.c`, and all of them.
fn dotted_name<'n, 'a>(name: &'n TSTypeName<'a>) -> Option<(&'n IdentifierReference<'a>, Vec<String>)> {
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
