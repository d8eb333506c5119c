//! Finds and keeps the outlines of other files.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use nodejs_built_in_modules::is_nodejs_builtin_module;
use oxc_resolver::ResolveOptions;
use rustc_hash::{FxHashMap, FxHashSet};

use super::builder;
use super::findings::{Digest, Finding, digest};
use super::outline::{Entity, FILE, Id, Outline, Star};
use crate::compile::source::read_source;
use crate::files::cache::{FileCache, Generation, Memo};
use crate::files::{self, paths};
use crate::project::tsconfig::lookup_options;
use crate::resolve::{Importer, Kind, Request, Resolver};

/// Shared by every file that is compiled. Files that pass a name along would otherwise each follow it to its end.
#[derive(Default)]
pub struct Outlines {
    by_file: FileCache<(Option<Digest>, Option<Arc<Outline>>)>,
    digests: FileCache<Option<Digest>>,
    resolved: Memo<Option<PathBuf>>,
    declared: Memo<Option<PathBuf>>,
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
    typed: RefCell<FxHashMap<(usize, String), Option<Place>>>,
    read: RefCell<FxHashMap<PathBuf, Option<Place>>>,
    /// Absent once an answer has rested on something that is not listed.
    findings: RefCell<Option<FxHashSet<Finding>>>,
}

impl<'c> Modules<'c> {
    pub fn new(resolver: &'c Resolver, outlines: &'c Outlines) -> Self {
        let (typed, read) = Default::default();
        Self { resolver, outlines, typed, read, findings: RefCell::new(Some(FxHashSet::default())) }
    }

    pub fn note(&self, finding: Finding) {
        if let Some(findings) = &mut *self.findings.borrow_mut() {
            findings.insert(finding);
        }
    }

    pub fn forget_findings(&self) {
        self.findings.take();
    }

    pub fn findings(&self) -> Option<Vec<Finding>> {
        self.findings.take().map(Vec::from_iter)
    }

    pub fn files_read(&self) -> Vec<PathBuf> {
        self.read.borrow().keys().cloned().collect()
    }

    fn generation(&self) -> Generation {
        self.resolver.projects.disk.generation()
    }

    pub fn digest_of(&self, file: &Path) -> Option<Digest> {
        self.outlines.digests.get(self.generation(), file, |inputs| {
            inputs.push(file.to_owned());
            read_source(file).ok().map(|source| digest(source.as_bytes()))
        })
    }

    pub fn file(&self, file: &Path) -> Option<Place> {
        let read = || {
            let (digest, outline) = self.outlines.by_file.get(self.generation(), file, |inputs| {
                inputs.push(file.to_owned());
                let Ok(source) = read_source(file) else { return (None, None) };
                (Some(digest(source.as_bytes())), builder::parse(file, &source).map(Arc::new))
            });
            self.note(Finding::Text { file: file.to_owned(), digest });
            Some(Place { file: file.into(), outline: outline?, id: FILE })
        };
        self.read.borrow_mut().entry(file.to_owned()).or_insert_with(read).clone()
    }

    /// The file that would run.
    pub fn resolve(&self, specifier: &str, from: &Path) -> Option<PathBuf> {
        let attempt = |kind| self.resolver.attempt(&Request::new(specifier, Importer::File(from), kind));
        let resolve = || attempt(Kind::Import).or_else(|| attempt(Kind::Require))?.path().map(Path::to_owned);
        let to = self.outlines.resolved.get(self.generation(), &question(from, specifier), resolve);
        self.note(Finding::Resolves { from: from.to_owned(), specifier: specifier.to_owned(), to: to.clone() });
        to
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
        let barrel = self.outlines.barrels.get(self.generation(), &module.file, || {
            // What is found in every star says nothing about this one question.
            let (mut barrel, all) = (Barrel::default(), Self::new(self.resolver, self.outlines));
            for (index, star) in stars.iter().enumerate() {
                let Some(target) = all.typed(&star.specifier, module) else { continue };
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

    /// The declarations behind a specifier that leads to JavaScript, to a builtin, or to nothing that runs.
    fn declarations(&self, specifier: &str, from: &Path) -> Option<Place> {
        let by = self.declaring_file(specifier, from);
        self.note(Finding::Declared { from: from.to_owned(), specifier: specifier.to_owned(), by: by.clone() });
        let file = self.file(&by?)?;
        // `@types/node` declares a builtin as `fs` or as `node:fs`, one re-exporting the other.
        let name = specifier.trim_start_matches("node:");
        Some(block(&file, &format!("node:{name}")).or_else(|| block(&file, name)).unwrap_or(file))
    }

    pub fn declaring_file(&self, specifier: &str, from: &Path) -> Option<PathBuf> {
        let (folder, projects) = (paths::folder_of(from), &self.resolver.projects);
        if is_nodejs_builtin_module(specifier) {
            let name = specifier.trim_start_matches("node:");
            return Some(files::find_installed(folder, "@types/node")?.join(format!("{name}.d.ts")));
        }
        let settings = projects.settings(folder).ok()?;
        let tsconfig = projects.tsconfig_for(from, &settings).ok().flatten();
        let mapped = tsconfig.map(|config| config.candidates(specifier)).unwrap_or_default();
        let candidates: Vec<&str> = mapped.iter().filter_map(|path| path.to_str()).chain([specifier]).collect();
        self.outlines.declared.get(self.generation(), &question(folder, &candidates.join("\0")), || {
            let usual = ["node", "import", "require"].into_iter().map(str::to_owned);
            let condition_names = usual.chain(settings.conditions().iter().cloned()).collect();
            let resolver = oxc_resolver::Resolver::new(ResolveOptions { condition_names, ..lookup_options(folder) });
            let mut found = candidates.iter().filter_map(|candidate| resolver.resolve_dts(from, candidate).ok());
            found.find(|found| paths::is_typescript(found.path())).map(oxc_resolver::Resolution::into_path_buf)
        })
    }
}

fn block(file: &Place, name: &str) -> Option<Place> {
    Some(file.with(*file.outline.modules.get(name)?))
}
