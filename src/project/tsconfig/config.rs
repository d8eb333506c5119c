//! One tsconfig, with its bases merged in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Map, Value};

use super::patterns::Pattern;
use super::reader::{Merged, Placed};
use crate::files::paths;

#[derive(Debug, Clone)]
pub struct Tsconfig {
    pub file: PathBuf,
    /// The merged `compilerOptions`. Those that name a place are absolute.
    pub options: Map<String, Value>,
    /// The files that it extends, each before those that it overrides.
    pub bases: Vec<PathBuf>,
    paths_folder: PathBuf,
    references: Vec<PathBuf>,
    listed: Vec<PathBuf>,
    include: Vec<Pattern>,
    exclude: Vec<Pattern>,
    /// Whether it has `files` or `include`, where otherwise it takes all in its folder.
    pub(super) names_its_files: bool,
    /// What `tsc` sees, if ts-node's options have been laid over it.
    plain: Option<Arc<Tsconfig>>,
}

impl Tsconfig {
    pub(super) fn new(file: &Path, merged: &Merged) -> Self {
        let folder = paths::folder_of(file);
        let names_its_files = merged.files.is_some() || merged.include.is_some();
        let patterns = |list: &[Placed], make: fn(&Path, &str) -> Pattern| -> Vec<Pattern> {
            list.iter().map(|item| make(&item.folder, &item.written)).collect()
        };
        let outputs =
            ["outDir", "declarationDir"].into_iter().filter_map(|key| merged.options.values.get(key)?.as_str());
        Self {
            file: file.to_owned(),
            options: merged.options.values.clone(),
            bases: merged.bases.clone(),
            paths_folder: merged.options.paths_folder.clone(),
            references: merged.references.clone(),
            listed: merged.files.iter().flatten().map(Placed::path).collect(),
            include: match &merged.include {
                Some(list) => patterns(list, Pattern::including),
                None => Vec::from_iter((!names_its_files).then(|| Pattern::including(folder, "."))),
            },
            exclude: match &merged.exclude {
                Some(list) => patterns(list, Pattern::excluding),
                None => outputs.map(|output| Pattern::excluding(Path::new(output), "")).collect(),
            },
            names_its_files,
            plain: None,
        }
    }

    /// The same, with the `compilerOptions` of each of `layers` over its own.
    pub(super) fn for_ts_node(self: &Arc<Self>, merged: &Merged, layers: &[&Value]) -> Self {
        let mut options = merged.options.clone();
        layers.iter().for_each(|layer| options.lay_over(layer, self.folder(), self.folder()));
        // Where `tsc` goes by `target`, ts-node has this default.
        options.values.entry("module").or_insert("commonjs".into());
        let plain = Some(Arc::clone(self));
        Self { options: options.values, paths_folder: options.paths_folder, plain, ..Self::clone(self) }
    }

    /// What `tsc` and bundlers see.
    pub fn without_ts_node(&self) -> &Self {
        self.plain.as_deref().unwrap_or(self)
    }

    pub fn folder(&self) -> &Path {
        paths::folder_of(&self.file)
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.options.get(name)?.as_bool()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.options.get(name)?.as_str()
    }

    pub fn list(&self, name: &str) -> impl Iterator<Item = &str> {
        self.options.get(name).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
    }

    pub fn allows_js(&self) -> bool {
        self.flag("allowJs").or(self.flag("checkJs")) == Some(true)
    }

    pub fn out_dir(&self) -> Option<&Path> {
        self.text("outDir").map(Path::new)
    }

    pub fn root_dir(&self) -> Option<&Path> {
        self.text("rootDir").map(Path::new)
    }

    /// Where `paths`, or else `baseUrl`, sends a bare specifier.
    pub fn candidates(&self, specifier: &str) -> Vec<PathBuf> {
        if specifier == "." || specifier == ".." || specifier.starts_with("./") || specifier.starts_with("../") {
            return Vec::new();
        }
        let base_url = self.text("baseUrl").map(Path::new);
        let Some((targets, capture)) = self.best_pattern(specifier) else {
            return Vec::from_iter(base_url.map(|base| paths::join(base, specifier)));
        };
        let place = |target: &str| {
            let filled = capture.map_or_else(|| target.to_owned(), |capture| target.replacen('*', capture, 1));
            Placed::new(&filled, base_url.unwrap_or(&self.paths_folder), self.folder()).path()
        };
        targets.as_array().into_iter().flatten().filter_map(Value::as_str).map(place).collect()
    }

    /// The exact key of `paths`, or else the first of the patterns with the longest start, and what its `*` stands for.
    fn best_pattern<'s>(&self, specifier: &'s str) -> Option<(&Value, Option<&'s str>)> {
        let map = self.options.get("paths")?.as_object()?;
        if let Some(targets) = map.get(specifier).filter(|_| !specifier.contains('*')) {
            return Some((targets, None));
        }
        let matching = map.iter().rev().filter_map(|(key, targets)| {
            let (start, end) = key.split_once('*')?;
            Some((start.len(), targets, specifier.strip_prefix(start)?.strip_suffix(end)?))
        });
        matching.max_by_key(|(length, ..)| *length).map(|(_, targets, capture)| (targets, Some(capture)))
    }

    /// Its own file, and then its bases.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        std::iter::once(&self.file).chain(&self.bases).cloned()
    }

    pub fn references(&self) -> impl Iterator<Item = PathBuf> {
        self.references.iter().cloned()
    }

    /// By `files`, `include` and `exclude`, whatever kind of file it is.
    pub fn includes(&self, file: &Path) -> bool {
        self.listed.iter().any(|listed| listed == file)
            || (self.include.iter().any(|pattern| pattern.includes(file))
                && !self.exclude.iter().any(|pattern| pattern.excludes(file)))
    }

    /// The folders in which `files` and `include` start.
    pub(super) fn input_folders(&self) -> impl Iterator<Item = &Path> {
        let sources = self.listed.iter().filter(|file| !paths::is_declaration(file));
        self.include.iter().map(Pattern::folder).chain(sources.map(|file| paths::folder_of(file)))
    }
}
