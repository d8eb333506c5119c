//! Notes of the expressions and types that an outline keeps.

use oxc::ast::ast::*;
use oxc::semantic::{ScopeId, Scoping, SymbolId};

use super::outline::{Formula, Id, Kind, Name, Shape, Variable};
use crate::compile::parse::symbol_of;

/// Notes outlive the large stack that they were taken on, so they stay shallow.
const MAX_DEPTH: usize = 64;

/// No one writes a longer `a.b.c` for an enum or a type, and each link of a chain is asked about.
const MAX_PATH: usize = 12;

/// A name and the members that follow it.
pub type Dotted<'n, 'a> = (&'n IdentifierReference<'a>, Vec<&'a str>);

pub fn dotted_type<'n, 'a>(name: &'n TSTypeName<'a>) -> Option<Dotted<'n, 'a>> {
    match name {
        TSTypeName::IdentifierReference(first) => Some((first, Vec::new())),
        TSTypeName::QualifiedName(qualified) => dotted_qualified(qualified),
        TSTypeName::ThisExpression(_) => None,
    }
}

fn dotted_qualified<'n, 'a>(name: &'n TSQualifiedName<'a>) -> Option<Dotted<'n, 'a>> {
    let (first, mut rest) = dotted_type(&name.left)?;
    rest.push(name.right.name.as_str());
    Some((first, rest))
}

/// The `a.b` of `import x = a.b`.
pub fn dotted_alias<'n, 'a>(reference: &'n TSModuleReference<'a>) -> Option<Dotted<'n, 'a>> {
    match reference {
        TSModuleReference::IdentifierReference(first) => Some((first, Vec::new())),
        TSModuleReference::QualifiedName(qualified) => dotted_qualified(qualified),
        TSModuleReference::ExternalModuleReference(_) => None,
    }
}

/// The name at the start of `a.b["c"]`.
pub fn first_name<'n, 'a>(mut expression: &'n Expression<'a>) -> Option<&'n IdentifierReference<'a>> {
    for _ in 0..MAX_PATH {
        match expression {
            Expression::Identifier(first) => return Some(first),
            other => expression = other.as_member_expression()?.object(),
        }
    }
    None
}

pub fn dotted_value<'n, 'a>(mut expression: &'n Expression<'a>) -> Option<Dotted<'n, 'a>> {
    let (first, mut rest) = (first_name(expression)?, Vec::new());
    while let Some(member) = expression.as_member_expression() {
        rest.insert(0, member.static_property_name()?);
        expression = member.object();
    }
    Some((first, rest))
}

/// A place in a file, as far as names go.
pub struct Viewpoint<'v> {
    pub scoping: &'v Scoping,
    /// The namespace and enum blocks around it, outermost first.
    pub blocks: &'v [(ScopeId, Id)],
}

impl Viewpoint<'_> {
    /// How many of the blocks hold the declaration of `symbol`.
    pub fn blocks_around(&self, symbol: Option<SymbolId>) -> usize {
        let Some(scope) = symbol.map(|symbol| self.scoping.symbol_scope_id(symbol)) else { return 0 };
        let holds = |block: &(ScopeId, Id)| self.scoping.scope_ancestors(scope).any(|outer| outer == block.0);
        self.blocks.iter().rposition(holds).map_or(0, |index| index + 1)
    }

    pub fn name(&self, (first, rest): &Dotted) -> Name {
        let symbol = symbol_of(self.scoping, first);
        Name {
            crossed: self.blocks[self.blocks_around(symbol)..].iter().rev().map(|block| block.1).collect(),
            symbol,
            path: [first.name.as_str()].iter().chain(rest).map(|part| (*part).to_owned()).collect(),
        }
    }

    pub fn formula(&self, expression: &Expression) -> Formula {
        self.formula_within(expression, MAX_DEPTH).unwrap_or_default()
    }

    fn formula_within(&self, expression: &Expression, depth: usize) -> Option<Formula> {
        let inner = |expression| self.formula_within(expression, depth.checked_sub(1)?);
        Some(match expression.without_parentheses() {
            Expression::NumericLiteral(number) => Formula::Number(number.value),
            Expression::StringLiteral(text) if !text.lone_surrogates => Formula::Text(text.value.to_string()),
            Expression::UnaryExpression(unary) => Formula::Unary(unary.operator, Box::new(inner(&unary.argument)?)),
            Expression::BinaryExpression(binary) => {
                Formula::Binary(binary.operator, Box::new([inner(&binary.left)?, inner(&binary.right)?]))
            }
            Expression::TemplateLiteral(template) => {
                let mut parts = Vec::new();
                for (index, quasi) in template.quasis.iter().enumerate() {
                    parts.push(Formula::Text(quasi.value.cooked.filter(|_| !quasi.lone_surrogates)?.to_string()));
                    if let Some(expression) = template.expressions.get(index) {
                        parts.push(inner(expression)?);
                    }
                }
                Formula::Template(parts)
            }
            other => Formula::Name(self.name(&dotted_value(other)?)),
        })
    }

    pub fn shape(&self, kind: &TSType) -> Shape {
        self.shape_within(kind, MAX_DEPTH).unwrap_or_default()
    }

    pub fn named(&self, name: &TSTypeName, arguments: Option<&TSTypeParameterInstantiation>) -> Shape {
        self.named_within(name, arguments, MAX_DEPTH).unwrap_or_default()
    }

    fn named_within(
        &self,
        name: &TSTypeName,
        arguments: Option<&TSTypeParameterInstantiation>,
        depth: usize,
    ) -> Option<Shape> {
        let arguments = arguments.map(|list| self.shapes(&list.params, depth)).unwrap_or_default();
        Some(Shape::Named(self.name(&dotted_type(name)?), arguments))
    }

    fn shapes(&self, kinds: &[TSType], depth: usize) -> Vec<Shape> {
        kinds.iter().map(|kind| self.shape_within(kind, depth).unwrap_or_default()).collect()
    }

    fn shape_within(&self, kind: &TSType, depth: usize) -> Option<Shape> {
        let depth = depth.checked_sub(1)?;
        let queried = |kind: &TSType| match kind.without_parenthesized() {
            TSType::TSTypeQuery(query) => Some(self.name(&dotted_type(query.expr_name.as_ts_type_name()?)?)),
            _ => None,
        };
        Some(match kind.without_parenthesized() {
            TSType::TSUnionType(union) => Shape::Union(self.shapes(&union.types, depth)),
            TSType::TSIntersectionType(parts) => Shape::Intersection(self.shapes(&parts.types, depth)),
            TSType::TSTypeReference(it) => self.named_within(&it.type_name, it.type_arguments.as_deref(), depth)?,
            TSType::TSTypeOperatorType(operator) => match operator.operator {
                TSTypeOperatorOperator::Keyof if is_listable(&operator.type_annotation) => Shape::Plain(Kind::String),
                TSTypeOperatorOperator::Keyof => return None,
                _ => self.shape_within(&operator.type_annotation, depth)?,
            },
            TSType::TSTypeQuery(_) => Shape::TypeOf(queried(kind)?),
            TSType::TSIndexedAccessType(access) => Shape::ElementOf(queried(&access.object_type)?),
            TSType::TSTypeLiteral(literal) if is_callable(&literal.members) => Shape::Plain(Kind::Function),
            // Only a signature that is called makes a function type, and not one that constructs.
            TSType::TSConstructorType(_) => return None,
            other => Shape::Plain(kind_as_written(other)),
        })
    }

    pub fn variable(&self, declarator: &VariableDeclarator, is_const: bool) -> Variable {
        if let Some(annotation) = &declarator.type_annotation {
            return self.annotated(&annotation.type_annotation);
        }
        let Some(written) = &declarator.init else { return Variable::default() };
        let value = written.get_inner_expression();
        let shape_of = |item: Option<&Expression>| Shape::Plain(item.map(kind_of_literal).unwrap_or_default());
        let elements: Vec<Shape> = match value {
            Expression::ArrayExpression(array) => {
                array.elements.iter().map(|item| shape_of(item.as_expression())).collect()
            }
            Expression::ObjectExpression(object) => {
                object.properties.iter().map(|item| shape_of(item.as_property().map(|item| &item.value))).collect()
            }
            _ => vec![Shape::default()],
        };
        let kind = kind_of_literal(value);
        Variable {
            formula: if is_const { self.formula(written) } else { Formula::Opaque },
            shape: Shape::Plain(kind),
            elements: Shape::Union(elements),
            may_construct: kind == Kind::Object && !matches!(value, Expression::ObjectExpression(_)),
        }
    }

    fn annotated(&self, kind: &TSType) -> Variable {
        let inner = match kind.without_parenthesized() {
            TSType::TSTypeOperatorType(operator) => &operator.type_annotation,
            other => other,
        };
        let property = |member: &TSSignature| match member {
            TSSignature::TSPropertySignature(it) => Some(self.shape(&it.type_annotation.as_ref()?.type_annotation)),
            _ => None,
        };
        let elements: Vec<Option<Shape>> = match inner {
            TSType::TSTypeLiteral(literal) => literal.members.iter().map(property).collect(),
            TSType::TSTupleType(it) => it.element_types.iter().map(|it| Some(self.shape(it.as_ts_type()?))).collect(),
            TSType::TSArrayType(array) => vec![Some(self.shape(&array.element_type))],
            _ => vec![None],
        };
        Variable {
            formula: Formula::Opaque,
            shape: self.shape(kind),
            may_construct: match inner {
                TSType::TSTypeLiteral(literal) => {
                    literal.members.iter().any(|it| matches!(it, TSSignature::TSConstructSignatureDeclaration(_)))
                }
                other => matches!(other, TSType::TSConstructorType(_)) || kind_as_written(other) == Kind::Object,
            },
            elements: Shape::Union(elements.into_iter().map(Option::unwrap_or_default).collect()),
        }
    }
}

pub fn is_callable(members: &[TSSignature]) -> bool {
    members.iter().any(|member| matches!(member, TSSignature::TSCallSignatureDeclaration(_)))
}

/// Whether its keys are most likely all strings.
fn is_listable(kind: &TSType) -> bool {
    matches!(
        kind.without_parenthesized(),
        TSType::TSTypeQuery(_) | TSType::TSTypeReference(_) | TSType::TSTypeLiteral(_)
    )
}

/// For the types that need no look at any name.
pub fn kind_as_written(kind: &TSType) -> Kind {
    match kind {
        TSType::TSVoidKeyword(_) => Kind::Void,
        TSType::TSNullKeyword(_) | TSType::TSUndefinedKeyword(_) => Kind::Nullish,
        TSType::TSNeverKeyword(_) => Kind::Never,
        TSType::TSStringKeyword(_) | TSType::TSTemplateLiteralType(_) => Kind::String,
        TSType::TSNumberKeyword(_) => Kind::Number,
        TSType::TSBooleanKeyword(_) => Kind::Boolean,
        TSType::TSBigIntKeyword(_) => Kind::BigInt,
        TSType::TSSymbolKeyword(_) => Kind::Symbol,
        TSType::TSArrayType(_) | TSType::TSTupleType(_) => Kind::Array,
        TSType::TSFunctionType(_) | TSType::TSConstructorType(_) => Kind::Function,
        TSType::TSTypePredicate(predicate) if predicate.asserts => Kind::Void,
        TSType::TSTypePredicate(_) => Kind::Boolean,
        TSType::TSLiteralType(literal) => match &literal.literal {
            TSLiteral::StringLiteral(_) | TSLiteral::TemplateLiteral(_) => Kind::String,
            TSLiteral::BooleanLiteral(_) => Kind::Boolean,
            TSLiteral::BigIntLiteral(_) => Kind::BigInt,
            TSLiteral::NumericLiteral(_) => Kind::Number,
            TSLiteral::UnaryExpression(unary) => kind_of_literal(&unary.argument),
        },
        _ => Kind::Object,
    }
}

fn kind_of_literal(value: &Expression) -> Kind {
    match value.get_inner_expression() {
        Expression::StringLiteral(_) | Expression::TemplateLiteral(_) => Kind::String,
        Expression::NumericLiteral(_) => Kind::Number,
        Expression::UnaryExpression(unary) if unary.argument.is_number_literal() => kind_of_literal(&unary.argument),
        Expression::BigIntLiteral(_) => Kind::BigInt,
        Expression::BooleanLiteral(_) => Kind::Boolean,
        Expression::ArrayExpression(_) => Kind::Array,
        Expression::ArrowFunctionExpression(_) | Expression::FunctionExpression(_) => Kind::Function,
        Expression::CallExpression(call) if call.callee.is_specific_id("Symbol") => Kind::Symbol,
        _ => Kind::Object,
    }
}
