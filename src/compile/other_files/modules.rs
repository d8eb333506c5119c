//! Finds and keeps the outlines of other files.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nodejs_built_in_modules::is_nodejs_builtin_module;
use oxc_resolver::ResolveOptions;
use rustc_hash::FxHashMap;

use super::builder;
use super::outline::{Entity, FILE, Id, Outline, Star};
use crate::files::cache::{FileCache, Memo};
use crate::files::{self, paths};
use crate::project::tsconfig::lookup_options;
use crate::resolve::{Importer, Kind, Request, Resolver};

/// Shared by every file that is compiled. Files that pass a name along would otherwise each follow it to its end.
#[derive(Default)]
pub struct Outlines {
    by_file: FileCache<Option<Arc<Outline>>>,
    resolved: Memo<Option<Arc<Path>>>,
    declared: Memo<Option<Arc<Path>>>,
    barrels: Memo<Arc<Barrel>>,
}

/// With fewer stars than this, each is simply tried.
const STARS_OF_A_BARREL: usize = 16;

/// Which of a file's many stars may lead to a name. Each is an index into them.
#[derive(Default)]
struct Barrel {
    by_name: FxHashMap<String, Vec<usize>>,
    /// Those that lead on to further files.
    open: Vec<usize>,
}

/// A key for a [`Memo`]. No path holds the character between its parts.
fn question(place: &Path, specifier: &str) -> PathBuf {
    [place.as_os_str(), specifier.as_ref()].join("\0".as_ref()).into()
}

/// An entity, and the file that it is in.
#[derive(Clone)]
pub struct Place {
    pub file: Arc<Path>,
    pub outline: Arc<Outline>,
    pub id: Id,
}

impl Place {
    pub fn entity(&self) -> &Entity {
        &self.outline.entities[self.id]
    }

    pub fn with(&self, id: Id) -> Self {
        Self { id, ..self.clone() }
    }

    /// Unique while the outline lives.
    pub fn key(&self) -> (usize, Id) {
        (Arc::as_ptr(&self.outline).addr(), self.id)
    }
}

/// The files that were looked at on behalf of one.
pub struct Modules<'c> {
    resolver: &'c Resolver,
    outlines: &'c Outlines,
    were_consulted: Cell<bool>,
    typed: RefCell<FxHashMap<(usize, String), Option<Place>>>,
    read: RefCell<FxHashMap<PathBuf, Option<Place>>>,
}

impl<'c> Modules<'c> {
    pub fn new(resolver: &'c Resolver, outlines: &'c Outlines) -> Self {
        let (were_consulted, typed, read) = Default::default();
        Self { resolver, outlines, were_consulted, typed, read }
    }

    pub fn were_consulted(&self) -> bool {
        self.were_consulted.get()
    }

    pub fn files_read(&self) -> Vec<PathBuf> {
        self.read.borrow().keys().cloned().collect()
    }

    pub fn file(&self, file: &Path) -> Option<Place> {
        let read = || {
            let outline = self.outlines.by_file.get(self.resolver.projects.disk.generation(), file, |inputs| {
                inputs.push(file.to_owned());
                builder::read(file).map(Arc::new)
            })?;
            Some(Place { file: file.into(), outline, id: FILE })
        };
        self.read.borrow_mut().entry(file.to_owned()).or_insert_with(read).clone()
    }

    /// The file that would run.
    pub fn resolve(&self, specifier: &str, from: &Path) -> Option<Arc<Path>> {
        self.were_consulted.set(true);
        let attempt = |kind| self.resolver.attempt(&Request::new(specifier, Importer::File(from), kind));
        let resolve = || attempt(Kind::Import).or_else(|| attempt(Kind::Require))?.path().map(Arc::from);
        self.outlines.resolved.get(self.resolver.projects.disk.generation(), &question(from, specifier), resolve)
    }

    /// The module that tells the types of `specifier`: its TypeScript source, or else its declarations.
    pub fn typed(&self, specifier: &str, from: &Place) -> Option<Place> {
        let find = || match (from.outline.modules.get(specifier), self.resolve(specifier, &from.file)) {
            (Some(block), _) => Some(from.with(*block)),
            (None, Some(file)) if paths::is_typescript(&file) => self.file(&file),
            (None, _) => self.declarations(specifier, &from.file),
        };
        self.typed.borrow_mut().entry((from.key().0, specifier.to_owned())).or_insert_with(find).clone()
    }

    /// The stars of `module` that are worth following for `name`.
    pub fn stars_for<'p>(&self, module: &'p Place, name: &str) -> Vec<&'p Star> {
        let stars = &module.entity().stars;
        if stars.len() < STARS_OF_A_BARREL || module.id != FILE {
            return stars.iter().collect();
        }
        self.were_consulted.set(true);
        let barrel = self.outlines.barrels.get(self.resolver.projects.disk.generation(), &module.file, || {
            let mut barrel = Barrel::default();
            for (index, star) in stars.iter().enumerate() {
                let Some(target) = self.typed(&star.specifier, module) else { continue };
                let entity = target.entity();
                if !entity.stars.is_empty() || entity.assigned.is_some() {
                    barrel.open.push(index);
                } else {
                    entity.members.keys().for_each(|name| barrel.by_name.entry(name.clone()).or_default().push(index));
                }
            }
            Arc::new(barrel)
        });
        barrel
            .by_name
            .get(name)
            .into_iter()
            .flatten()
            .chain(&barrel.open)
            .filter_map(|index| stars.get(*index))
            .collect()
    }

    /// The `.d.ts` behind a specifier that leads to JavaScript, to a builtin, or to nothing that runs.
    fn declarations(&self, specifier: &str, from: &Path) -> Option<Place> {
        let folder = paths::folder_of(from);
        if is_nodejs_builtin_module(specifier) {
            return self.builtin_declarations(specifier.trim_start_matches("node:"), folder);
        }
        let projects = &self.resolver.projects;
        let settings = projects.settings(folder).ok()?;
        let tsconfig = projects.tsconfig_for(from, &settings).ok().flatten();
        let mapped = tsconfig.map(|config| config.candidates(specifier)).unwrap_or_default();
        let candidates: Vec<&str> = mapped.iter().filter_map(|path| path.to_str()).chain([specifier]).collect();
        let found = self.outlines.declared.get(
            projects.disk.generation(),
            &question(folder, &candidates.join("\0")),
            || {
                let conditions = ["node", "import", "require"]
                    .into_iter()
                    .map(str::to_owned)
                    .chain(settings.conditions().iter().cloned());
                let options = ResolveOptions { condition_names: conditions.collect(), ..lookup_options(folder) };
                let resolver = oxc_resolver::Resolver::new(options);
                let mut found = candidates.iter().filter_map(|candidate| resolver.resolve_dts(from, candidate).ok());
                found.find(|found| paths::is_typescript(found.path())).map(|found| found.path().into())
            },
        )?;
        let file = self.file(&found)?;
        Some(block(&file, specifier).unwrap_or(file))
    }

    /// `@types/node` declares each builtin in a file of its name, as `fs` or as `node:fs`, one re-exporting the other.
    fn builtin_declarations(&self, name: &str, folder: &Path) -> Option<Place> {
        let file = self.file(&files::find_installed(folder, "@types/node")?.join(format!("{name}.d.ts")))?;
        block(&file, &format!("node:{name}")).or_else(|| block(&file, name))
    }
}

fn block(file: &Place, name: &str) -> Option<Place> {
    Some(file.with(*file.outline.modules.get(name)?))
}
