//! The tsconfig files that have been read, and which of them governs a file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::config::Tsconfig;
use super::reader::{self, Merged};
use super::variables::{Chosen, Variables};
use crate::error::Result;
use crate::files::cache::FileCache;
use crate::files::{Disk, paths, system};

/// Of several `tsconfig.*.json` that include a file, one with such a name is meant for running it.
const TEST_WORDS: [&str; 6] = ["test", "spec", "e2e", "jest", "mocha", "cypress"];

#[derive(Clone)]
struct Read {
    plain: Arc<Tsconfig>,
    /// With ts-node's options laid over it.
    running: Result<Arc<Tsconfig>>,
}

#[derive(Default)]
pub struct Store {
    pub variables: Variables,
    working_folder: Option<PathBuf>,
    chosen: OnceLock<Option<Chosen>>,
    read: FileCache<Option<Result<Read>>>,
    variants: FileCache<Arc<[PathBuf]>>,
    /// Holds `TS_NODE_COMPILER_OPTIONS` for files that no tsconfig governs.
    stand_in: OnceLock<Result<Option<Arc<Tsconfig>>>>,
}

impl Store {
    pub fn new(working_folder: Option<&Path>) -> Self {
        Self { working_folder: working_folder.map(Path::to_owned), ..Self::default() }
    }

    pub fn files_read(&self) -> Vec<PathBuf> {
        self.read.inputs()
    }
}

/// The store, for the disk as it is now.
#[derive(Clone, Copy)]
pub struct Tsconfigs<'a> {
    pub store: &'a Store,
    pub disk: &'a Disk,
}

impl<'a> Tsconfigs<'a> {
    /// What `tsc -p file` sees.
    pub fn at(self, file: &Path) -> Result<Option<Arc<Tsconfig>>> {
        Ok(self.read(file)?.map(|read| read.plain))
    }

    pub fn chosen(self) -> Option<&'a Chosen> {
        let choose = || {
            let chosen = self.store.variables.chosen(self.store.working_folder.as_deref())?;
            Some(Chosen { file: self.disk.in_real_folder(&chosen.file), ..chosen })
        };
        self.store.chosen.get_or_init(choose).as_ref()
    }

    pub fn chosen_config(self) -> Result<Option<Arc<Tsconfig>>> {
        self.chosen().map(|chosen| self.running(&chosen.file)?.ok_or_else(|| chosen.missing())).transpose()
    }

    /// The tsconfig for a real `file` of the project at `root`: the chosen one if it includes the file, or else the
    /// one that the file's place gives it.
    pub fn governing(self, file: &Path, root: &Path) -> Result<Option<Arc<Tsconfig>>> {
        let chosen = self.chosen_config()?;
        if let Some(found) = chosen.as_ref().and_then(|chosen| self.including(chosen, file, &mut Vec::new())) {
            return Ok(Some(found));
        }
        let (nearest, includes) = self.search(file)?;
        if includes {
            return Ok(nearest);
        }
        let is_as_near =
            |chosen: &Arc<Tsconfig>| nearest.as_ref().is_none_or(|nearest| chosen.file.starts_with(nearest.folder()));
        // ts-node applies its project to every file, so people have had no reason to keep its `include` true.
        let found = chosen
            .filter(|chosen| self.chosen().is_some_and(Chosen::is_for_ts_node) && is_as_near(chosen))
            .or_else(|| self.including_variant(file, nearest.as_deref(), root))
            .or(nearest);
        found.map_or_else(|| self.stand_in(), |found| Ok(Some(found)))
    }

    /// The tsconfig that an installed package shipped for `file`. It often extends one that was never published.
    pub fn shipped(self, file: &Path) -> Option<Arc<Tsconfig>> {
        self.search(file).map(|(config, _)| config).unwrap_or_else(|_| {
            let mut files = paths::within_package(paths::folder_of(file)).map(|up| up.join("tsconfig.json"));
            let file = files.find(|file| system::is_file(file))?;
            Some(Arc::new(Tsconfig::new(&file, &reader::read_alone(&file)?)))
        })
    }

    /// The `tsconfig.*.json` files in `folder`, in the order of their names.
    pub fn variants(self, folder: &Path) -> Arc<[PathBuf]> {
        self.store.variants.get(self.disk.generation(), folder, |inputs| {
            inputs.push(folder.to_owned());
            let is_variant = |name: &str| name.strip_prefix("tsconfig.").is_some_and(|rest| rest.ends_with(".json"));
            let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
            let mut files: Vec<PathBuf> = entries
                .filter(|entry| entry.file_name().to_str().is_some_and(is_variant))
                .map(|entry| entry.path())
                .collect();
            files.sort();
            files.into()
        })
    }

    fn read(self, file: &Path) -> Result<Option<Read>> {
        let parse = |inputs: &mut Vec<PathBuf>| {
            inputs.push(file.to_owned());
            system::is_file(file).then(|| reader::read(file, inputs).map(|merged| self.prepare(file, &merged)))
        };
        self.store.read.get(self.disk.generation(), file, parse).transpose()
    }

    fn prepare(self, file: &Path, merged: &Merged) -> Read {
        let plain = Arc::new(Tsconfig::new(file, merged));
        let running = self.store.variables.compiler_options().map(|from_variable| {
            match &merged.for_ts_node.iter().chain(&from_variable).collect::<Vec<_>>()[..] {
                [] if !self.chosen().is_some_and(Chosen::is_for_ts_node) => Arc::clone(&plain),
                layers => Arc::new(plain.for_ts_node(merged, layers)),
            }
        });
        Read { plain, running }
    }

    fn running(self, file: &Path) -> Result<Option<Arc<Tsconfig>>> {
        self.read(file)?.map(|read| read.running).transpose()
    }

    fn stand_in(self) -> Result<Option<Arc<Tsconfig>>> {
        let make = || {
            let folder = self.store.variables.compiler_options()?.and(self.store.working_folder.as_deref());
            folder.map(|folder| self.prepare(&folder.join("tsconfig.json"), &Merged::default()).running).transpose()
        };
        self.store.stand_in.get_or_init(make).clone()
    }

    /// The nearest tsconfig.json that includes `file`, itself or through `references`, as an editor finds it. If none
    /// does, the nearest. The flag tells which.
    fn search(self, file: &Path) -> Result<(Option<Arc<Tsconfig>>, bool)> {
        let mut nearest = None;
        for folder in paths::within_package(paths::folder_of(file)) {
            let config = match self.running(&folder.join("tsconfig.json")) {
                Ok(Some(config)) => config,
                Err(error) if nearest.is_none() => return Err(error),
                _ => continue,
            };
            if let Some(including) = self.including(&config, file, &mut Vec::new()) {
                return Ok((Some(including), true));
            }
            nearest.get_or_insert(config);
        }
        Ok((nearest, false))
    }

    /// A referenced project comes first, since `tsc --build` compiles a file with the project that is referred to.
    fn including(self, config: &Arc<Tsconfig>, file: &Path, seen: &mut Vec<PathBuf>) -> Option<Arc<Tsconfig>> {
        let includes = config.includes(file);
        for reference in config.references() {
            // A project in another folder need not be read when this one has the file.
            if (includes && !file.starts_with(paths::folder_of(&reference))) || seen.contains(&reference) {
                continue;
            }
            let referenced = self.running(&reference).ok().flatten();
            seen.push(reference);
            if let Some(found) = referenced.and_then(|referenced| self.including(&referenced, file, seen)) {
                return Some(found);
            }
        }
        includes.then(|| Arc::clone(config))
    }

    fn including_variant(self, file: &Path, nearest: Option<&Tsconfig>, root: &Path) -> Option<Arc<Tsconfig>> {
        let top = nearest.map(Tsconfig::folder).filter(|folder| root.starts_with(folder)).unwrap_or(root);
        let is_for_tests = |variant: &Path| {
            let name = variant.file_name().unwrap_or_default().to_string_lossy();
            TEST_WORDS.iter().any(|word| name.contains(word))
        };
        // A loose script may lie in a folder of any size, which is not worth listing.
        let is_searched = |folder: &&Path| nearest.is_some() || self.disk.manifest(folder).is_some();
        let folders = paths::folder_of(file).ancestors().take_while(|folder| folder.starts_with(top));
        folders.filter(is_searched).find_map(|folder| {
            // A base includes all only for want of a list, and so does a linter's file further up. Neither knows
            // better than the nearest tsconfig.json.
            let may_govern = |variant: &&PathBuf| {
                nearest.is_none_or(|nearest| {
                    !nearest.bases.contains(variant) && (folder.starts_with(nearest.folder()) || is_for_tests(variant))
                })
            };
            let variants = self.variants(folder);
            let configs = variants.iter().filter(may_govern).filter_map(|variant| self.running(variant).ok().flatten());
            configs
                .filter(|config| config.includes(file))
                .min_by_key(|config| (!is_for_tests(&config.file), !config.names_its_files))
        })
    }
}
