//! What is gathered while one class is written.

use std::borrow::Cow;
use std::cell::OnceCell;

use oxc::ast::ast::*;
use rustc_hash::FxHashMap;

use super::plan::{Plan, methods};
use crate::compile::text::{Piece, Slot};

/// A getter and its setter.
type Pair<'c, 'a> = [Option<&'c Function<'a>>; 2];

pub struct Work<'c, 'a> {
    pub class: &'c Class<'a>,
    pub plan: Plan,
    /// The variable that holds the class, where it is wrapped.
    pub variable: String,
    /// The variable for the object that `lib/runtime/decorators.cjs` keeps about it.
    pub state: String,
    pub variables: Vec<String>,
    /// The variable that holds the class as it was written, once a member needs it.
    pub original: Option<String>,
    /// The expressions that the constructor starts with.
    pub set_up: Vec<Piece>,
    /// Whether `super()` stands where no statement can follow it.
    pub sets_up_in_expression: bool,
    pub set_up_slot: Option<Slot>,
    /// Statements for after the class: those of instance members, and those of static ones.
    pub afterwards: [Vec<Piece>; 2],
    /// Expressions that have to run before the next instance field, and before the next static one.
    pub pending: [Vec<String>; 2],
    /// How many members the state has been told of.
    pub member_count: usize,
    /// By name, and by whether they are static.
    pairs: OnceCell<FxHashMap<(Cow<'a, str>, bool), Pair<'c, 'a>>>,
}

impl<'c, 'a> Work<'c, 'a> {
    pub fn new(class: &'c Class<'a>, plan: Plan, variable: String, state: String) -> Self {
        Self {
            class,
            plan,
            variable,
            state,
            variables: Vec::new(),
            original: None,
            set_up: Vec::new(),
            sets_up_in_expression: false,
            set_up_slot: None,
            afterwards: Default::default(),
            pending: Default::default(),
            member_count: 0,
            pairs: OnceCell::new(),
        }
    }

    pub fn pair_of(&self, accessor: &'c MethodDefinition<'a>) -> Pair<'c, 'a> {
        let side = |method: &MethodDefinition| usize::from(method.kind.is_set());
        let pairs = self.pairs.get_or_init(|| {
            let mut pairs: FxHashMap<_, Pair> = FxHashMap::default();
            for method in methods(self.class).filter(|method| method.kind.is_accessor()) {
                if let Some(name) = method.key.static_name() {
                    pairs.entry((name, method.r#static)).or_default()[side(method)] = Some(&method.value);
                }
            }
            pairs
        });
        let mut pair = accessor
            .key
            .static_name()
            .and_then(|name| pairs.get(&(name, accessor.r#static)))
            .copied()
            .unwrap_or_default();
        pair[side(accessor)] = Some(&accessor.value);
        pair
    }
}
