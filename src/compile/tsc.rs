//! What callers still hand to the compiler, which no longer uses it.

use serde_json::Value;

use crate::error::{Code, Error, Result};

pub struct Transpiled {
    pub code: String,
    pub map: String,
}

pub type Transpile<'t> = &'t dyn Fn(&str, &str, Value) -> Result<Transpiled>;

pub fn unavailable(_: &str, name: &str, _: Value) -> Result<Transpiled> {
    Err(Error::new(Code::Syntax, format!("{name} needs TypeScript.")))
}
