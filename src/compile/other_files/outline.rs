//! What a file declares, imports and exports, kept after its syntax tree is gone.

use std::collections::BTreeMap;

use oxc::ast::ast::{BinaryOperator, UnaryOperator};
use oxc::semantic::SymbolId;
use rustc_hash::FxHashMap;

use crate::compile::survey::Survey;

/// An index into [`Outline::entities`].
pub type Id = usize;

/// The file itself, whose members are its exports.
pub const FILE: Id = 0;

#[derive(Debug, Default)]
pub struct Outline {
    pub entities: Vec<Entity>,
    /// A name has two where some of its declarations are exported and some are not.
    pub by_symbol: FxHashMap<SymbolId, Vec<Id>>,
    /// `declare module "name"` blocks.
    pub modules: FxHashMap<String, Id>,
    /// The specifiers of its static imports, less those marked `type`.
    pub requests: Vec<String>,
    pub survey: Survey,
}

/// TypeScript lets one name stand for a value, a type and a namespace at once.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    Value,
    Type,
    Namespace,
}

/// All declarations of one name that TypeScript merges.
#[derive(Debug, Default)]
pub struct Entity {
    pub value: Option<Value>,
    pub shape: Option<Shape>,
    pub type_parameters: Vec<Id>,
    pub is_namespace: bool,
    pub members: BTreeMap<String, Id>,
    /// Where the meanings that it lacks may be found.
    pub link: Option<Link>,
    pub stars: Vec<Star>,
    /// The `X` of a module's `export = X`.
    pub assigned: Option<Id>,
}

impl Entity {
    pub fn has(&self, meaning: Meaning) -> bool {
        match meaning {
            Meaning::Value => self.value.is_some(),
            Meaning::Type => self.shape.is_some(),
            Meaning::Namespace => self.is_namespace,
        }
    }
}

#[derive(Debug)]
pub enum Value {
    Class,
    Enum { is_const: bool, is_ambient: bool },
    EnumMember { formula: Formula, is_const: bool, is_ambient: bool },
    Variable(Box<Variable>),
    Other,
}

#[derive(Debug, Default)]
pub struct Variable {
    pub formula: Formula,
    pub shape: Shape,
    /// Of its items or properties.
    pub elements: Shape,
    /// False where it plainly holds something that is not a class.
    pub may_construct: bool,
}

#[derive(Debug)]
pub struct Link {
    pub target: Target,
    pub is_type_only: bool,
}

#[derive(Debug)]
pub enum Target {
    Name(Name),
    /// `name` is absent for the whole module.
    Import {
        specifier: String,
        name: Option<String>,
    },
}

#[derive(Debug)]
pub struct Star {
    pub specifier: String,
    pub is_type_only: bool,
}

/// `a.b.c`, as it is written at some place in the file.
#[derive(Debug, Clone)]
pub struct Name {
    /// The namespaces and enums between that place and `symbol`, innermost first. Their other blocks may declare `a`.
    pub crossed: Vec<Id>,
    pub symbol: Option<SymbolId>,
    pub path: Vec<String>,
}

/// An expression of the kind that `tsc` works out for enums.
#[derive(Debug, Default)]
pub enum Formula {
    #[default]
    Opaque,
    Number(f64),
    Text(String),
    Name(Name),
    /// So many after an earlier member.
    After(Id, u32),
    Unary(UnaryOperator, Box<Formula>),
    Binary(BinaryOperator, Box<[Formula; 2]>),
    Template(Vec<Formula>),
}

/// What decorator metadata tells apart.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Object,
    Void,
    Nullish,
    Never,
    Boolean,
    Number,
    BigInt,
    String,
    Symbol,
    Array,
    Function,
}

/// As much of a type as its [`Kind`] depends on.
#[derive(Debug, Clone)]
pub enum Shape {
    Plain(Kind),
    /// An enum or one of its members, which goes by the values.
    Enum,
    /// A type parameter, with its constraint.
    Parameter(Box<Shape>),
    /// An interface with no call signature, which may inherit one.
    Extends(Vec<Shape>),
    Named(Name, Vec<Shape>),
    Union(Vec<Shape>),
    Intersection(Vec<Shape>),
    TypeOf(Name),
    /// `(typeof name)[…]`
    ElementOf(Name),
}

impl Default for Shape {
    fn default() -> Self {
        Self::Plain(Kind::Object)
    }
}
