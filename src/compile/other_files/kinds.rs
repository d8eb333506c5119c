//! What kind of type a name stands for, which is all that decorator metadata says of it.

use super::constants::{Constant, Constants};
use super::lookup::Lookup;
use super::modules::{Modules, Place};
use super::outline::{Id, Kind, Meaning, Name, Shape, Value};

/// Types may name each other in a circle, and each one costs stack.
const MAX_DEPTH: usize = 40;
const MAX_STEPS: usize = 100_000;

/// One question.
pub struct Kinds<'m, 'c> {
    modules: &'m Modules<'c>,
    constants: &'m Constants,
    is_strict: bool,
    /// What the type parameters of the aliases that were entered stand for.
    arguments: Vec<((usize, Id), Kind)>,
    depth: usize,
    steps: usize,
}

fn is_primitive(kind: Kind) -> bool {
    !matches!(kind, Kind::Object | Kind::Array | Kind::Function)
}

/// For the types of the standard library that are not classes.
pub fn of_global(name: &str, first_argument: Kind) -> Option<Kind> {
    Some(match name {
        "Array" | "ReadonlyArray" => Kind::Array,
        "Uppercase" | "Lowercase" | "Capitalize" | "Uncapitalize" => Kind::String,
        "Exclude" | "Extract" | "NonNullable" | "NoInfer" | "Awaited" => first_argument,
        "Readonly" | "Partial" | "Required" if first_argument != Kind::Function => first_argument,
        "Parameters" | "ConstructorParameters" if first_argument == Kind::Function => Kind::Array,
        "MethodDecorator" | "PropertyDecorator" | "ClassDecorator" | "ParameterDecorator" => Kind::Function,
        "Symbol" | "BigInt" | "Iterator" | "Record" | "Pick" | "Omit" => Kind::Object,
        _ => return None,
    })
}

impl<'m, 'c> Kinds<'m, 'c> {
    pub fn new(modules: &'m Modules<'c>, constants: &'m Constants, is_strict: bool) -> Self {
        Self { modules, constants, is_strict, arguments: Vec::new(), depth: 0, steps: 0 }
    }

    /// Of the type that is declared at `place`.
    pub fn declared(&mut self, place: &Place) -> Kind {
        match &place.entity().shape {
            Some(shape) => self.shape(place, shape),
            None => Kind::Object,
        }
    }

    fn shape(&mut self, place: &Place, shape: &Shape) -> Kind {
        self.steps += 1;
        if self.depth >= MAX_DEPTH || self.steps >= MAX_STEPS {
            return Kind::Object;
        }
        self.depth += 1;
        let kind = match shape {
            Shape::Plain(kind) => *kind,
            Shape::Enum => self.enumeration(place),
            Shape::Parameter(constraint) => match self.arguments.iter().rfind(|(key, _)| *key == place.key()) {
                Some((_, argument)) => *argument,
                None => Some(self.shape(place, constraint)).filter(|kind| is_primitive(*kind)).unwrap_or_default(),
            },
            Shape::Extends(bases) => {
                self.all(place, bases).into_iter().find(|kind| *kind == Kind::Function).unwrap_or_default()
            }
            Shape::Named(name, arguments) => self.named(place, name, arguments),
            Shape::Union(parts) => {
                let kinds = self.all(place, parts);
                self.union(kinds)
            }
            // A branded primitive, such as `string & { brand: 1 }`.
            Shape::Intersection(parts) => {
                self.all(place, parts).into_iter().find(|kind| is_primitive(*kind)).unwrap_or_default()
            }
            Shape::TypeOf(name) => self.of_value(place, name, false),
            Shape::ElementOf(name) => self.of_value(place, name, true),
        };
        self.depth -= 1;
        kind
    }

    fn all(&mut self, place: &Place, shapes: &[Shape]) -> Vec<Kind> {
        shapes.iter().map(|shape| self.shape(place, shape)).collect()
    }

    fn union(&self, mut kinds: Vec<Kind>) -> Kind {
        kinds.retain(|kind| *kind != Kind::Never && (self.is_strict || *kind != Kind::Nullish));
        match kinds[..] {
            [] => Kind::Void,
            [only] => only,
            [first, ..] if is_primitive(first) && kinds.iter().all(|kind| *kind == first) => first,
            _ => Kind::Object,
        }
    }

    fn named(&mut self, file: &Place, name: &Name, arguments: &[Shape]) -> Kind {
        let answer = Lookup::new(self.modules).name(file, name, Meaning::Type);
        let Some(place) = answer.place() else {
            let was_strict = self.is_strict;
            self.is_strict &= name.path[0] != "NonNullable";
            let first = arguments.first().map(|first| self.shape(file, first)).unwrap_or_default();
            self.is_strict = was_strict;
            return of_global(&name.path.join("."), first).filter(|_| name.symbol.is_none()).unwrap_or_default();
        };
        let (before, arguments) = (self.arguments.len(), self.all(file, arguments));
        self.arguments.extend(place.entity().type_parameters.iter().map(|id| place.with(*id).key()).zip(arguments));
        let kind = self.declared(place);
        self.arguments.truncate(before);
        kind
    }

    fn of_value(&mut self, file: &Place, name: &Name, wants_element: bool) -> Kind {
        let answer = Lookup::new(self.modules).name(file, name, Meaning::Value);
        let Some(place) = answer.place() else { return Kind::Object };
        match (&place.entity().value, wants_element) {
            (Some(Value::Variable(variable)), true) => self.shape(place, &variable.elements),
            (Some(Value::Variable(variable)), false) => self.shape(place, &variable.shape),
            (Some(Value::Enum { .. }), true) | (Some(Value::EnumMember { .. }), false) => self.enumeration(place),
            (Some(Value::Other), false) if !place.entity().is_namespace => Kind::Function,
            _ => Kind::Object,
        }
    }

    fn enumeration(&self, place: &Place) -> Kind {
        let is_member = |place: &Place| matches!(place.entity().value, Some(Value::EnumMember { .. }));
        let kind = |member: Place| match self.constants.value(self.modules, &member) {
            Constant::Text(_) => Kind::String,
            _ => Kind::Number,
        };
        let members = place.entity().members.values().map(|id| place.with(*id)).chain([place.clone()]);
        let kinds: Vec<Kind> = members.filter(is_member).map(kind).collect();
        if kinds.is_empty() { Kind::Number } else { self.union(kinds) }
    }
}
