//! What the rules of this folder share while they go through one file.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use oxc::ast::ast::*;
use oxc::ast_visit::Visit;
use oxc::semantic::{ScopeId, Scoping, SymbolId};
use oxc::span::GetSpan;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{Helpers, Names};
use crate::compile::options::Options;
use crate::compile::other_files::builder;
use crate::compile::other_files::constants::Constants;
use crate::compile::other_files::describe::{Dotted, Viewpoint};
use crate::compile::other_files::lookup::{Answer, Lookup};
use crate::compile::other_files::modules::{Modules, Place};
use crate::compile::other_files::outline::{FILE, Id, Kind, Meaning};
use crate::compile::parse::Parsed;
use crate::compile::request::{Consumer, Runtime};
use crate::compile::survey::Survey;
use crate::compile::text::{Edits, Locator, Piece, Slot};
use crate::files::manifest::ModuleType;

/// All that is settled before the first edit.
pub struct Job<'s, 'a> {
    pub path: &'s Path,
    pub parsed: &'s Parsed<'a>,
    pub survey: Survey,
    pub options: &'s Options,
    pub format: ModuleType,
    pub consumer: Consumer,
    pub runtime: &'s Runtime,
    pub modules: &'s Modules<'s>,
    /// Whether a specifier leads to CommonJS, where that is something this file has to know.
    pub is_commonjs: &'s dyn Fn(&str) -> bool,
    /// Whether such an import gives what the types say, and not what Node does.
    pub follows_types: &'s dyn Fn(&str) -> bool,
}

impl Job<'_, '_> {
    pub fn is_esm(&self) -> bool {
        self.format == ModuleType::Module
    }

    /// In TypeScript's sense: strict, and marked `__esModule` in CommonJS.
    pub fn is_module(&self) -> bool {
        self.consumer != Consumer::Script && (self.survey.has_module_syntax || self.options.every_file_is_a_module)
    }

    /// Whether what the file exports has to be put on `exports`.
    pub fn fills_exports(&self) -> bool {
        !self.is_esm() && self.consumer != Consumer::Script
    }
}

/// What a name of the file's top level becomes.
#[derive(Default)]
pub struct Binding {
    /// What is written in place of the name, such as `module.name`.
    pub place: Option<String>,
    /// In CommonJS, the names on `exports` that have to follow it.
    pub exports: Vec<String>,
    /// Declared by `export let` and the like. As in `tsc`'s output it then lives on `exports`, where a test can stub it.
    pub lives_on_exports: bool,
}

/// The file's imports and exports, so far.
#[derive(Default)]
pub struct Linkage {
    pub bindings: FxHashMap<SymbolId, Binding>,
    /// The imports and aliases that code which stays refers to.
    pub used: FxHashSet<SymbolId>,
    /// The names given by `import * as`.
    pub whole_modules: FxHashSet<SymbolId>,
    /// The variable that holds each module that is reached through one, by the offset of its import.
    pub variables: FxHashMap<u32, String>,
    /// How the generated code names CommonJS's own `module`, `exports`, `require` and `__filename`.
    pub module: String,
    pub exports: String,
    pub require: String,
    pub filename: String,
    /// Exports that exist, as `undefined`, before any code runs. That is what a cycle sees.
    pub declared_names: Vec<String>,
    /// The name that was given to `export default function () {}`.
    pub default_function: Option<String>,
    /// Exported variables that are written to in a way that only a setter can follow, and the object that has those.
    pub with_setters: Vec<SymbolId>,
    pub setters: String,
    /// Statements for the end of the file.
    pub footer: Vec<Piece>,
    pub specifiers: Vec<String>,
    pub keeps_module_syntax: bool,
    pub has_commonjs_star: bool,
}

/// `import a = b.c` or `import a = require("b")`, which stays only if it turns out to be used.
pub struct Alias {
    pub slot: Slot,
    pub symbol: SymbolId,
    pub first_name: Option<SymbolId>,
    pub specifier: Option<String>,
    pub if_used: Vec<Piece>,
}

/// The namespaces and enums around the code that is being written, outermost first.
#[derive(Default)]
pub struct Blocks {
    pub scopes: Vec<(ScopeId, Id)>,
    /// The variable that holds each one's object, and whether it is an enum.
    pub objects: Vec<(String, bool)>,
    /// Those whose variable has been declared.
    pub opened: FxHashSet<SymbolId>,
}

/// What the classes around the code ask of it.
#[derive(Default)]
pub struct Classes {
    /// The set-up that follows `super()` in the constructor that is being written.
    pub after_super: Option<Slot>,
    pub has_nested_super: bool,
    /// The set-up that starts the function body at this offset.
    pub at_start: Option<(u32, Slot)>,
    /// The names that anonymous classes get from where they stand, by offset, as expressions.
    pub inferred_names: FxHashMap<u32, String>,
    /// The private names of each, innermost last. A static one of a decorated class has that class's decoration.
    pub private_names: Vec<FxHashMap<String, Option<String>>>,
    /// What metadata has made of each declared type so far.
    pub kinds: FxHashMap<(usize, Id), Kind>,
}

/// How JSX is written in this file.
#[derive(Default)]
pub struct JsxStyle {
    /// `None` for the automatic runtime. Otherwise the factory and the fragment.
    pub classic: Option<(String, String)>,
    pub import_source: String,
    /// The functions taken from the automatic runtime, with what they are called here.
    pub imports: Vec<(&'static str, String)>,
}

pub struct Emitter<'s, 'a> {
    pub job: &'s Job<'s, 'a>,
    pub scoping: &'s Scoping,
    pub edits: Edits<'a>,
    pub names: Names,
    pub helpers: Helpers,
    pub linkage: Linkage,
    pub aliases: Vec<Alias>,
    pub blocks: Blocks,
    pub classes: Classes,
    pub jsx: Option<JsxStyle>,
    pub locator: Option<Locator<'a>>,
    pub constants: Constants,
    pub scopes: Vec<ScopeId>,
    /// The variables of the pattern that is being written, which are not exported yet.
    pub being_declared: Vec<SymbolId>,
    /// The variable that collects resources, where `using` is lowered.
    pub disposal: Option<String>,
    /// The start of the last statement that follows another, and could be taken to continue it.
    pub statement_start: u32,
    /// Whether the code that is being written goes elsewhere, and so on one line.
    pub is_moving: bool,
    pub declares_const_enum: bool,
    outline: OnceCell<Place>,
}

impl<'s, 'a> Emitter<'s, 'a> {
    pub fn new(job: &'s Job<'s, 'a>, comments: &'a [Comment]) -> Self {
        let (source, scoping) = (job.parsed.program.source_text, &job.parsed.scoping);
        let names = Names::new(source, job.consumer);
        Self {
            job,
            scoping,
            edits: Edits::new(source, comments),
            helpers: Helpers::new(&names),
            names,
            linkage: Linkage::default(),
            aliases: Vec::new(),
            blocks: Blocks::default(),
            classes: Classes::default(),
            jsx: None,
            locator: None,
            constants: Constants::default(),
            scopes: vec![scoping.root_scope_id()],
            being_declared: Vec::new(),
            disposal: None,
            statement_start: u32::MAX,
            is_moving: false,
            declares_const_enum: scoping.symbol_ids().any(|symbol| scoping.symbol_flags(symbol).is_const_enum()),
            outline: OnceCell::new(),
        }
    }

    /// This file's own outline, which most files never need.
    pub fn file(&self) -> &Place {
        self.outline.get_or_init(|| {
            let Job { path, parsed, survey, .. } = *self.job;
            Place { file: path.into(), outline: Arc::new(builder::build(parsed, survey, path, true)), id: FILE }
        })
    }

    pub fn view(&self) -> Viewpoint<'_> {
        Viewpoint { scoping: self.scoping, blocks: &self.blocks.scopes }
    }

    pub fn look_up(&self, name: &Dotted, meaning: Meaning) -> Answer {
        Lookup::new(self.job.modules).name(self.file(), &self.view().name(name), meaning)
    }

    pub fn is_top_level(&self, symbol: SymbolId) -> bool {
        self.scoping.symbol_scope_id(symbol) == self.scoping.root_scope_id()
    }

    /// Writes all of an expression, up to its end.
    pub fn expression(&mut self, expression: &Expression<'a>) {
        self.visit_expression(expression);
        self.edits.keep_to(expression.span().end);
    }

    /// Leaves out what stands before an expression, and writes it.
    pub fn only_expression(&mut self, expression: &Expression<'a>) {
        self.edits.blank_to(expression.span().start);
        self.expression(expression);
    }

    /// Writes text that starts with a bracket, which must not continue the statement before it.
    pub fn open_bracket(&mut self, at: u32, text: impl std::fmt::Display) {
        self.edits.keep_to(at);
        if at == self.statement_start {
            self.statement_start = u32::MAX;
            self.edits.put(';');
        }
        self.edits.put(text);
    }

    /// What `write` makes of the source from `start` on, for use at another place.
    pub fn moved(&mut self, start: u32, write: impl FnOnce(&mut Self)) -> Piece {
        let (resume, was_moving) = (self.edits.set_aside(start), std::mem::replace(&mut self.is_moving, true));
        write(self);
        self.is_moving = was_moving;
        Piece::Moved(self.edits.resume(resume))
    }

    pub fn moved_expression(&mut self, expression: &Expression<'a>) -> Piece {
        self.moved(expression.span().start, |this| this.expression(expression))
    }

    /// What `write` makes of the source from `start` on, for a slot at that very place.
    pub fn aside(&mut self, start: u32, write: impl FnOnce(&mut Self)) -> Vec<Piece> {
        let resume = self.edits.set_aside(start);
        write(self);
        self.edits.resume(resume)
    }
}
