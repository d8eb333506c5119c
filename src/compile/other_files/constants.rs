//! The values of enum members, as `tsc` works them out.

use std::cell::{Cell, RefCell};

use oxc::ast::ast::{BinaryOperator, UnaryOperator};
use oxc::syntax::number::ToJsString;
use rustc_hash::FxHashMap;

use super::lookup::{Lookup, Outcome};
use super::modules::{Modules, Place};
use super::outline::{Formula, Id, Meaning, Name, Value};
use crate::compile::snippets::quote;

/// Each constant that names another costs stack.
const MAX_DEPTH: usize = 100;

/// A few lines that double a string could otherwise ask for any amount of memory.
const MAX_TEXT: usize = 1 << 20;

#[derive(Debug, Clone, PartialEq)]
pub enum Constant {
    Number(f64),
    Text(String),
    /// `tsc` leaves it to run time too.
    Computed,
    /// `tsc` may know it, from a file that we could not find.
    Unknown,
}

impl Constant {
    fn text(&self) -> Option<String> {
        match self {
            Self::Number(number) => Some(number.to_js_string()),
            Self::Text(text) => Some(text.clone()),
            Self::Computed | Self::Unknown => None,
        }
    }

    /// As JavaScript. `tsc` writes negative zero as zero.
    pub fn literal(&self) -> Option<String> {
        match self {
            Self::Text(text) => Some(quote(text)),
            other => other.text(),
        }
    }
}

#[derive(Default)]
pub struct Constants {
    known: RefCell<FxHashMap<(usize, Id), Constant>>,
    depth: Cell<usize>,
}

impl Constants {
    /// Of an enum member or a `const`.
    pub fn value(&self, modules: &Modules, place: &Place) -> Constant {
        let formula = match &place.entity().value {
            Some(Value::EnumMember { formula, .. }) => formula,
            Some(Value::Variable(variable)) => &variable.formula,
            _ => return Constant::Computed,
        };
        if let Some(known) = self.known.borrow().get(&place.key()) {
            return known.clone();
        }
        if self.depth.get() >= MAX_DEPTH {
            return Constant::Unknown;
        }
        // What a cycle sees.
        self.known.borrow_mut().insert(place.key(), Constant::Computed);
        self.depth.update(|depth| depth + 1);
        let value = self.evaluate(modules, place, formula);
        self.depth.update(|depth| depth - 1);
        self.known.borrow_mut().insert(place.key(), value.clone());
        value
    }

    fn evaluate(&self, modules: &Modules, place: &Place, formula: &Formula) -> Constant {
        let inner = |formula| self.evaluate(modules, place, formula);
        match formula {
            Formula::Opaque => Constant::Computed,
            Formula::Number(number) => Constant::Number(*number),
            Formula::Text(text) => Constant::Text(text.clone()),
            Formula::Name(name) => self.named(modules, place, name),
            Formula::After(base, steps) => match self.value(modules, &place.with(*base)) {
                Constant::Number(number) => Constant::Number(number + f64::from(*steps)),
                _ => Constant::Unknown,
            },
            Formula::Unary(operator, operand) => match (operator, inner(operand)) {
                (UnaryOperator::UnaryPlus, Constant::Number(number)) => Constant::Number(number),
                (UnaryOperator::UnaryNegation, Constant::Number(number)) => Constant::Number(-number),
                (UnaryOperator::BitwiseNot, Constant::Number(number)) => Constant::Number(f64::from(!int32(number))),
                _ => Constant::Computed,
            },
            Formula::Binary(operator, operands) => match operands.each_ref().map(inner) {
                [Constant::Number(left), Constant::Number(right)] => {
                    calculate(*operator, left, right).map_or(Constant::Computed, Constant::Number)
                }
                parts if *operator == BinaryOperator::Addition => join(&parts),
                _ => Constant::Computed,
            },
            Formula::Template(parts) => join(&parts.iter().map(inner).collect::<Vec<_>>()),
        }
    }

    fn named(&self, modules: &Modules, file: &Place, name: &Name) -> Constant {
        let is_imported = || {
            let declared = name.symbol.iter().filter_map(|symbol| file.outline.by_symbol.get(symbol)).flatten();
            declared.map(|id| &file.outline.entities[*id]).any(|entity| entity.link.is_some())
        };
        match (Lookup::new(modules).name(file, name, Meaning::Value).outcome, name.symbol, &name.path[..]) {
            (Outcome::Found(place), ..) => self.value(modules, &place),
            (_, None, [global]) if global == "Infinity" => Constant::Number(f64::INFINITY),
            (_, None, [global]) if global == "NaN" => Constant::Number(f64::NAN),
            (Outcome::Unknown, Some(_), _) if is_imported() => Constant::Unknown,
            _ => Constant::Computed,
        }
    }
}

fn join(parts: &[Constant]) -> Constant {
    match parts.iter().map(Constant::text).collect::<Option<String>>() {
        Some(text) if text.len() <= MAX_TEXT => Constant::Text(text),
        None if parts.contains(&Constant::Computed) => Constant::Computed,
        _ => Constant::Unknown,
    }
}

/// ECMAScript's `ToInt32`.
fn int32(number: f64) -> i32 {
    number.trunc().rem_euclid(4_294_967_296.0) as u32 as i32
}

fn calculate(operator: BinaryOperator, left: f64, right: f64) -> Option<f64> {
    let (bits, other) = (int32(left), int32(right));
    Some(match operator {
        BinaryOperator::BitwiseOR => f64::from(bits | other),
        BinaryOperator::BitwiseAnd => f64::from(bits & other),
        BinaryOperator::BitwiseXOR => f64::from(bits ^ other),
        BinaryOperator::ShiftLeft => f64::from(bits << (other & 31)),
        BinaryOperator::ShiftRight => f64::from(bits >> (other & 31)),
        BinaryOperator::ShiftRightZeroFill => f64::from(bits as u32 >> (other & 31)),
        BinaryOperator::Addition => left + right,
        BinaryOperator::Subtraction => left - right,
        BinaryOperator::Multiplication => left * right,
        BinaryOperator::Division => left / right,
        BinaryOperator::Remainder => left % right,
        // Where C's `pow` gives 1, JavaScript gives NaN.
        BinaryOperator::Exponential if left.abs() == 1.0 && !right.is_finite() => f64::NAN,
        BinaryOperator::Exponential => left.powf(right),
        _ => return None,
    })
}
