//! Follows a name through aliases, imports and re-exports to its declaration.

use rustc_hash::FxHashSet;

use super::modules::{Modules, Place};
use super::outline::{Id, Meaning, Name, Target, Value};

/// Longer chains of re-exports are taken to end in a value. Each link costs stack.
const MAX_DEPTH: usize = 100;

/// Aliases that name each other could otherwise branch without end.
const MAX_LINKS: usize = 2_000;

#[derive(Clone)]
pub enum Outcome {
    Found(Place),
    /// The name is declared, but not with this meaning.
    Absent,
    Unknown,
}

#[derive(Clone)]
pub struct Answer {
    pub outcome: Outcome,
    /// Whether the way led through `import type` or `export type`.
    pub is_type_only: bool,
}

impl From<Outcome> for Answer {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, is_type_only: false }
    }
}

impl Answer {
    pub fn place(&self) -> Option<&Place> {
        match &self.outcome {
            Outcome::Found(place) => Some(place),
            Outcome::Absent | Outcome::Unknown => None,
        }
    }

    /// For an answer about [`Meaning::Value`]. What cannot be found is left for Node to report.
    pub fn exists_at_run_time(&self) -> bool {
        !self.is_type_only
            && match &self.outcome {
                Outcome::Found(place) => {
                    !matches!(place.entity().value, Some(Value::Enum { is_const: true, is_ambient: true }))
                }
                Outcome::Absent => false,
                Outcome::Unknown => true,
            }
    }

    fn through(self, is_type_only: bool) -> Self {
        Self { is_type_only: self.is_type_only || is_type_only, ..self }
    }

    fn is_conclusive(&self) -> bool {
        self.place().is_some() && !self.is_type_only
    }

    /// The more telling of two answers about the same name.
    fn or(self, other: Self) -> Self {
        let rank = |answer: &Self| match answer.outcome {
            Outcome::Found(_) => 3 - u8::from(answer.is_type_only),
            Outcome::Absent => 1,
            Outcome::Unknown => u8::from(answer.is_type_only),
        };
        if rank(&other) > rank(&self) { other } else { self }
    }
}

/// One question.
pub struct Lookup<'m, 'c> {
    modules: &'m Modules<'c>,
    /// The modules whose stars have been searched, which is how cycles end.
    searched: FxHashSet<((usize, Id), String, Meaning)>,
    depth: usize,
    links: usize,
}

impl<'m, 'c> Lookup<'m, 'c> {
    pub fn new(modules: &'m Modules<'c>) -> Self {
        Self { modules, searched: FxHashSet::default(), depth: 0, links: 0 }
    }

    /// `file` is any place in the file that holds `name`.
    pub fn name(&mut self, file: &Place, name: &Name, meaning: Meaning) -> Answer {
        let Some((first, rest)) = name.path.split_first() else { return Outcome::Unknown.into() };
        let meaning_at = |index: usize| if index == rest.len() { meaning } else { Meaning::Namespace };
        let outline = &file.outline;
        let merged = name.crossed.iter().filter_map(|block| outline.entities[*block].members.get(first));
        let declared = name.symbol.iter().filter_map(|symbol| outline.by_symbol.get(symbol)).flatten();
        let mut answer = Answer::from(Outcome::Unknown);
        for id in merged.chain(declared) {
            answer = answer.or(self.follow(&file.with(*id), meaning_at(0)));
            if answer.place().is_some() {
                break;
            }
        }
        for (index, part) in rest.iter().enumerate() {
            let outcome = match answer.place() {
                Some(owner) => self.member(owner, part, meaning_at(index + 1)),
                // It is a property of some value, then.
                None => Outcome::Unknown.into(),
            };
            answer = outcome.through(answer.is_type_only);
        }
        answer
    }

    pub fn follow(&mut self, place: &Place, meaning: Meaning) -> Answer {
        let entity = place.entity();
        if entity.has(meaning) {
            return Outcome::Found(place.clone()).into();
        }
        let Some(link) = &entity.link else { return Outcome::Absent.into() };
        self.links += 1;
        let answer = self.deeper(|this| match &link.target {
            Target::Name(name) => this.name(place, name, meaning),
            Target::Import { specifier, name } => this.import(place, specifier, name.as_deref(), meaning),
        });
        answer.through(link.is_type_only)
    }

    /// `name` is absent for the whole module.
    pub fn import(&mut self, from: &Place, specifier: &str, name: Option<&str>, meaning: Meaning) -> Answer {
        let Some(module) = self.modules.typed(specifier, from) else { return Outcome::Unknown.into() };
        match (name, module.entity().assigned) {
            (None | Some("default"), Some(assigned)) => self.follow(&module.with(assigned), meaning),
            (None, None) => self.follow(&module, meaning),
            (Some(name), _) => self.member(&module, name, meaning),
        }
    }

    fn member(&mut self, owner: &Place, name: &str, meaning: Meaning) -> Answer {
        let entity = owner.entity();
        if let Some(id) = entity.members.get(name) {
            return self.follow(&owner.with(*id), meaning);
        }
        let mut answer = Answer::from(Outcome::Unknown);
        let leads_on = !entity.stars.is_empty() || entity.assigned.is_some();
        if name == "default" || !leads_on || !self.searched.insert((owner.key(), name.to_owned(), meaning)) {
            return answer;
        }
        // One star may give the type and another the value of the same name.
        let stars = self.modules.stars_for(owner, name);
        for star in &stars {
            let found = self.deeper(|this| this.import(owner, &star.specifier, Some(name), meaning));
            if !matches!(found.outcome, Outcome::Unknown) {
                answer = answer.or(found.through(star.is_type_only));
            }
            if answer.is_conclusive() {
                return answer;
            }
        }
        // Any star that was passed over could come to have the name.
        if stars.len() < entity.stars.len() {
            self.modules.forget_findings();
        }
        // After `export = X`, the members of the namespace `X` are the exports.
        let assigned = entity.assigned.map(|id| self.follow(&owner.with(id), Meaning::Namespace));
        match assigned.as_ref().and_then(Answer::place) {
            Some(namespace) => answer.or(self.deeper(|this| this.member(namespace, name, meaning))),
            None => answer,
        }
    }

    fn deeper(&mut self, work: impl FnOnce(&mut Self) -> Answer) -> Answer {
        if self.depth >= MAX_DEPTH || self.links >= MAX_LINKS {
            return Outcome::Unknown.into();
        }
        self.depth += 1;
        let answer = work(self);
        self.depth -= 1;
        answer
    }
}
