//! The names that generated code brings along: its own variables, and the helpers that it calls.

use std::fmt::{self, Display};
use std::hash::BuildHasher;
use std::rc::Rc;

use super::coverage::UNCOUNTED;
use crate::compile::request::{Consumer, Runtime};
use crate::compile::snippets::quote;
use crate::files::url;

pub struct Names {
    /// Occurs nowhere in the source, so a name that holds it cannot clash.
    mark: Rc<str>,
    count: usize,
}

impl Names {
    pub fn new(source: &str, consumer: Consumer) -> Self {
        let mut mark = "_$".to_owned();
        // Each line of the REPL declares its names in the same scope.
        if consumer == Consumer::Script || source.contains(&mark) {
            mark = format!("_${:x}_", rustc_hash::FxBuildHasher.hash_one(source) as u32);
        }
        Self { mark: mark.into(), count: 0 }
    }

    /// `hint` shows in error messages and debuggers.
    pub fn fresh(&mut self, hint: &str) -> String {
        self.count += 1;
        let is_usable = |character: &char| character.is_ascii_alphanumeric() || *character == '_';
        let stem: String = hint.chars().filter(is_usable).skip_while(char::is_ascii_digit).collect();
        format!("{stem}{}{}", self.mark, self.count)
    }
}

/// The files of `lib/runtime/`.
#[derive(Debug, Clone, Copy)]
pub enum Library {
    Modules,
    LegacyDecorators,
    Decorators,
    Disposal,
}

const LIBRARIES: [(&str, &str, &str); 4] = [
    ("m", "modules.cjs", include_str!("../../../lib/runtime/modules.cjs")),
    ("l", "legacy-decorators.cjs", include_str!("../../../lib/runtime/legacy-decorators.cjs")),
    ("d", "decorators.cjs", include_str!("../../../lib/runtime/decorators.cjs")),
    ("u", "disposal.cjs", include_str!("../../../lib/runtime/disposal.cjs")),
];

/// The variable that holds a library.
pub struct Helper(Rc<str>, &'static str);

impl Display for Helper {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0).and_then(|()| formatter.write_str(self.1))
    }
}

pub struct Helpers {
    mark: Rc<str>,
    are_used: [bool; LIBRARIES.len()],
}

impl Helpers {
    pub fn new(names: &Names) -> Self {
        Self { mark: Rc::clone(&names.mark), are_used: Default::default() }
    }

    pub fn get(&mut self, library: Library) -> Helper {
        self.are_used[library as usize] = true;
        Helper(Rc::clone(&self.mark), LIBRARIES[library as usize].0)
    }

    fn used(&self) -> impl Iterator<Item = (Helper, &'static str, &'static str)> {
        let used = LIBRARIES.iter().zip(self.are_used).filter(|(_, is_used)| *is_used);
        used.map(|((letter, file, text), _)| (Helper(Rc::clone(&self.mark), letter), *file, *text))
    }

    /// Loads them from our package, whatever the user's layout. `require` is absent in an ES module.
    pub fn loaded(&self, runtime: &Runtime, require: Option<&str>) -> Vec<String> {
        let load = |(variable, file, _)| {
            let path = runtime.file(file);
            match require {
                Some(require) => format!("var {variable}={require}({});", quote(&path.to_string_lossy())),
                None => format!("import {variable} from {};", quote(&url::from_path(&path))),
            }
        };
        self.used().map(load).collect()
    }

    /// For the start and the end of a file that carries its own copy. No bundler then has to find ours, and Jest
    /// cannot mock it.
    pub fn copied(&self) -> (Vec<String>, String) {
        let copy = |(variable, _, text)| {
            let load = format!("{variable}_load");
            let definition = format!("function {load}(module) {{\n{text}return module.exports;\n}}");
            (format!("var {variable}={load}({{}});"), format!("\n{UNCOUNTED}{definition}"))
        };
        self.used().map(copy).unzip()
    }
}
