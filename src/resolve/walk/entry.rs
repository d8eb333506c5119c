//! A place in `exports` or `imports`, and what came of following it.

use crate::error::Error;
use crate::files::stub_mark;
use crate::resolve::record::{Located, Package};
use crate::resolve::subpaths::{self, Match};

pub enum Outcome {
    Found(Located),
    /// A valid target whose file is not there.
    Missing(Error),
    /// `null`, which ends the search.
    Blocked,
    NoMatch,
}

impl Outcome {
    /// A stub only stands in for a build, so the source that it would load is taken directly.
    pub fn is_unbuilt(&self) -> bool {
        match self {
            Self::Missing(_) => true,
            Self::Found(Located::File(file)) => stub_mark::is_stub(&file.path),
            _ => false,
        }
    }
}

/// One matched key of `exports` or `imports`, and where in its value the walk stands.
pub struct Entry<'a> {
    pub package: &'a Package<'a>,
    pub field: &'static str,
    pub matched: Match<'a>,
    pub conditions: Vec<&'a str>,
}

impl Entry<'_> {
    /// Such as `"exports" > "." > "development" in /repo/lib/package.json`.
    pub fn place(&self) -> String {
        let keys = [&[self.matched.key], &self.conditions[..]].concat();
        format!("{} in {}", subpaths::place(self.field, &keys), self.package.manifest.file.display())
    }
}
