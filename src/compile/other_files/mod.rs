//! Answers what `tsc` knows from seeing the whole program: is this imported name a type, an enum, a value?
//!
//! Other files are parsed only when a question comes up, and only as far as the answer leads.

mod declarations;
mod edits;
mod members;
mod outline;

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::files::cache::FileCache;
use crate::files::paths;
use crate::resolve::{Importer, Kind, Request, Resolver};
use outline::{Binding, Meaning, Outline, Shape};

/// Longer chains of re-exports are taken to end in a value. Each link costs stack.
const MAX_CHAIN: usize = 100;

#[derive(Default)]
pub struct Modules(FileCache<Option<Arc<Outline>>>);

/// The names that a module has at run time.
#[derive(Debug, Default)]
pub struct Exports {
    pub names: Vec<String>,
    /// CommonJS files and builtins behind `export *`, whose names only Node can tell.
    pub opaque: Vec<String>,
    /// `export =`, or no module syntax at all: `module.exports` is whatever the code makes it.
    pub is_commonjs_style: bool,
    /// Every file that the answer came from.
    pub files: Vec<PathBuf>,
}

pub struct OtherFiles<'c> {
    resolver: &'c Resolver,
    modules: &'c Modules,
    were_read: Cell<bool>,
    files_read: RefCell<FxHashSet<PathBuf>>,
}

/// One file, or one `declare module` block in it.
#[derive(Clone)]
struct Module {
    file: PathBuf,
    outline: Arc<Outline>,
}

/// The questions already asked on the way to one answer, which is how cycles end.
#[derive(Default)]
struct Asked {
    names: FxHashSet<(usize, String)>,
    depth: usize,
}

impl<'c> OtherFiles<'c> {
    pub(super) fn new(resolver: &'c Resolver, modules: &'c Modules) -> Self {
        Self { resolver, modules, were_read: Cell::new(false), files_read: RefCell::default() }
    }

    pub(super) fn were_read(&self) -> bool {
        self.were_read.get()
    }

    pub(super) fn files_read(&self) -> FxHashSet<PathBuf> {
        self.files_read.take()
    }

    fn module(&self, file: PathBuf) -> Option<Module> {
        let outline = self.modules.0.get(self.resolver.projects.disk.generation(), &file, |inputs| {
            inputs.push(file.clone());
            Outline::read(&file).map(Arc::new)
        })?;
        self.files_read.borrow_mut().insert(file.clone());
        Some(Module { file, outline })
    }

    fn resolve(&self, specifier: &str, from: &Path) -> Option<PathBuf> {
        self.were_read.set(true);
        let attempt = |kind| self.resolver.attempt(&Request::new(specifier, Importer::File(from), kind));
        attempt(Kind::Import).or_else(|| attempt(Kind::Require))?.path().map(Path::to_owned)
    }

    /// The module that tells the types of `specifier`: its TypeScript source, or else its declarations.
    fn typed_module(&self, specifier: &str, from: &Module) -> Option<Module> {
        if let Some(outline) = from.outline.modules.get(specifier) {
            return Some(Module { file: from.file.clone(), outline: Arc::clone(outline) });
        }
        match self.resolve(specifier, &from.file) {
            Some(file) if paths::is_typescript(&file) => self.module(file),
            _ => self.declarations(specifier, &from.file),
        }
    }

    fn meaning_of_export(&self, module: &Module, name: &str, asked: &mut Asked) -> Option<Meaning> {
        if asked.depth >= MAX_CHAIN || !asked.names.insert((Arc::as_ptr(&module.outline).addr(), name.to_owned())) {
            return None;
        }
        asked.depth += 1;
        let outline = &module.outline;
        let meaning = match outline.exports.get(name).or_else(|| outline.implicit_export(name)) {
            Some(binding) => self.meaning_of(module, binding, asked),
            None if name == "default" => None,
            None => {
                let behind_stars = outline.stars.iter().filter_map(|star| {
                    let meaning = self.meaning_of_export(&self.typed_module(&star.specifier, module)?, name, asked)?;
                    Some(if star.is_type { meaning.as_type() } else { meaning })
                });
                // One star may give the type and another the value of the same name.
                let mut found = None;
                for meaning in behind_stars {
                    if found.insert(meaning).is_value {
                        break;
                    }
                }
                found.or_else(|| self.meaning_through_assignment(module, name, asked))
            }
        };
        asked.depth -= 1;
        meaning
    }

    /// After `export = X`, the members of the namespace `X` are the exports.
    fn meaning_through_assignment(&self, module: &Module, name: &str, asked: &mut Asked) -> Option<Meaning> {
        let assigned = module.outline.assigned.as_ref()?;
        let inner = match (module.outline.namespaces.get(assigned), module.outline.locals.get(assigned)) {
            (Some(namespace), _) => Module { file: module.file.clone(), outline: Arc::clone(namespace) },
            (None, Some(Binding::Imported { specifier, name: None, .. })) => self.typed_module(specifier, module)?,
            _ => return None,
        };
        self.meaning_of_export(&inner, name, asked)
    }

    fn meaning_of(&self, module: &Module, binding: &Binding, asked: &mut Asked) -> Option<Meaning> {
        match binding {
            Binding::Declared(meaning) => Some(self.with_alias_followed(module, meaning.clone(), asked)),
            Binding::Local { name, is_type } => {
                let meaning = self.meaning_of_local(module, name, asked);
                if *is_type { Some(meaning.unwrap_or_default().as_type()) } else { meaning }
            }
            Binding::Alias(path) => self.meaning_of_path(module, path, asked),
            Binding::Imported { name: None, is_type, .. } => Some(Meaning { is_value: !is_type, ..Meaning::default() }),
            Binding::Imported { specifier, name: Some(name), is_type } => {
                let meaning =
                    self.typed_module(specifier, module).and_then(|other| self.meaning_of_export(&other, name, asked));
                if *is_type { Some(meaning.unwrap_or_default().as_type()) } else { meaning }
            }
        }
    }

    fn meaning_of_local(&self, module: &Module, name: &str, asked: &mut Asked) -> Option<Meaning> {
        let is_new = asked.names.insert((Arc::as_ptr(&module.outline).addr(), format!("local {name}")));
        let binding = module.outline.locals.get(name).filter(|_| is_new && asked.depth < MAX_CHAIN)?;
        asked.depth += 1;
        let meaning = self.meaning_of(module, binding, asked);
        asked.depth -= 1;
        meaning
    }

    fn with_alias_followed(&self, module: &Module, meaning: Meaning, asked: &mut Asked) -> Meaning {
        let Shape::Named(name) = &meaning.shape else { return meaning };
        Meaning {
            shape: self
                .meaning_of_local(module, name, asked)
                .map(|named| named.shape)
                .filter(|shape| *shape != Shape::Class)
                .unwrap_or_default(),
            ..meaning
        }
    }

    /// The names that importers of `file` get, through every `export *`.
    pub fn exports(&self, file: &Path) -> Option<Exports> {
        let root = self.module(file.to_owned())?;
        let outline = &root.outline;
        let mut exports =
            Exports { is_commonjs_style: outline.assigned.is_some() || !outline.is_module, ..Exports::default() };
        let mut seen = FxHashSet::default();
        let mut pending = std::collections::VecDeque::from([root]);
        exports.files.push(file.to_owned());
        while let Some(module) = pending.pop_front() {
            for (name, binding) in &module.outline.exports {
                let is_value =
                    || self.meaning_of(&module, binding, &mut Asked::default()).is_none_or(|meaning| meaning.is_value);
                if (name != "default" || module.file == file) && is_value() && seen.insert(name.clone()) {
                    exports.names.push(name.clone());
                }
            }
            for star in module.outline.stars.iter().filter(|star| !star.is_type) {
                let target = self.resolve(&star.specifier, &module.file);
                match target
                    .clone()
                    .and_then(|file| self.module(file))
                    .filter(|other| other.outline.is_module && other.outline.assigned.is_none())
                {
                    Some(other) if exports.files.contains(&other.file) => {}
                    Some(other) => {
                        exports.files.push(other.file.clone());
                        pending.push_back(other);
                    }
                    None => exports.opaque.push(
                        target.map_or_else(|| star.specifier.clone(), |file| file.to_string_lossy().into_owned()),
                    ),
                }
            }
        }
        Some(exports)
    }

    /// Whether `file`, or any module that it imports, awaits at its top level. Such a graph cannot be required.
    /// `known` holds earlier answers, without which a long chain of packages would be walked once for each.
    pub fn awaits_at_top_level(&self, file: &Path, known: &mut FxHashMap<PathBuf, bool>) -> bool {
        let mut seen = FxHashSet::from_iter([file.to_owned()]);
        let mut pending = vec![file.to_owned()];
        while let Some(next) = pending.pop() {
            let answer = known.get(&next).copied();
            let Some(module) = self.module(next).filter(|_| answer != Some(false)) else { continue };
            if answer == Some(true) || module.outline.has_top_level_await {
                known.insert(file.to_owned(), true);
                return true;
            }
            let imported = module.outline.requests.iter().filter_map(|specifier| self.resolve(specifier, &module.file));
            pending.extend(imported.filter(|file| paths::is_script(file) && seen.insert(file.clone())));
        }
        known.extend(seen.into_iter().map(|file| (file, false)));
        false
    }
}
