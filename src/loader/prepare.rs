//! Compiles one file and resolves its imports. The same work runs on the JavaScript thread and ahead of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::imports::{ImportAnswer, Link};
use super::positions::Recipe;
use super::{Loaded, kind_of};
use crate::compile::{Compiler, Input, Output, Surroundings, source_map};
use crate::error::Result;
use crate::files::cache::Generation;
use crate::files::paths;
use crate::resolve::{Importer, Request, Target};

pub struct Prepared {
    pub source: String,
    /// Absent for JavaScript that turned out to hold no JSX.
    pub loaded: Option<Loaded>,
    pub map: Option<Recipe>,
    pub links: Vec<Link>,
    pub generation: Generation,
    pub assigns_exports: bool,
    /// Absent if the output depends on other source files too.
    surroundings: Option<Surroundings>,
}

impl Prepared {
    pub fn compiled_targets(&self) -> Vec<PathBuf> {
        self.links.iter().filter_map(|link| link.compiled_file.clone()).collect()
    }

    pub fn size(&self) -> usize {
        self.source.len() + self.loaded.as_ref().map_or(0, |loaded| loaded.source.len())
    }
}

pub struct Preparer {
    pub compiler: Compiler,
    /// Whether something will read source maps. Lines are right without them.
    pub maps_everything: bool,
}

impl Preparer {
    pub fn prepare(self: &Arc<Self>, path: &Path, source: String) -> Result<Prepared> {
        let generation = self.compiler.resolver.projects.disk.generation();
        let surroundings = self.compiler.surroundings(path).ok();
        let output = self.compiler.compile_with(&Input::new(path, &source), self.maps_everything)?;
        let mut prepared = Prepared {
            source,
            loaded: None,
            map: None,
            links: Vec::new(),
            generation,
            assigns_exports: false,
            surroundings,
        };
        let Some(output) = output else { return Ok(prepared) };
        prepared.links = self.links(path, &output);
        prepared.assigns_exports = output.assigns_exports;
        prepared.surroundings.take_if(|_| output.looked_at_others);
        let (mut code, is_mapped) = (output.code, output.has_shifted);
        if self.maps_everything {
            let map = output.map.unwrap_or_else(|| source_map::identity(path, &code));
            code.extend(["\n//# sourceMappingURL=", &map.to_data_url()]);
        }
        if is_mapped {
            let (preparer, file) = (Arc::clone(self), path.to_owned());
            prepared.map = Some(Recipe::new(&prepared.source, move |source| {
                preparer.compiler.compile_with(&Input::new(&file, source), true).ok()??.map
            }));
        }
        prepared.loaded = Some(Loaded { source: code, format: output.format, is_mapped });
        Ok(prepared)
    }

    /// An import that fails is left out. It is resolved again, and reported, if Node gets to it.
    fn links(&self, path: &Path, output: &Output) -> Vec<Link> {
        let resolver = &self.compiler.resolver;
        let mut links: Vec<Link> = Vec::with_capacity(output.imports.len());
        let mut seen = rustc_hash::FxHashSet::default();
        for specifier in
            output.imports.iter().filter(|specifier| seen.insert(*specifier) && !specifier.starts_with("node:"))
        {
            let request = Request::new(specifier, Importer::File(path), kind_of(output.format));
            let Some(resolution) = resolver.attempt(&request) else { continue };
            let compiled_file = match &resolution.target {
                Target::File { path, .. } if paths::is_compiled(path) => Some(path.clone()),
                _ => None,
            };
            links.push(Link {
                specifier: specifier.clone(),
                answer: ImportAnswer::of(resolver, resolution),
                compiled_file,
            });
        }
        links
    }

    /// Whether all that `prepared` was made from, besides its source, is still as it was.
    pub fn still_holds(&self, path: &Path, prepared: &Prepared) -> bool {
        prepared.generation == self.compiler.resolver.projects.disk.generation()
            || prepared
                .surroundings
                .as_ref()
                .is_some_and(|then| self.compiler.surroundings(path).is_ok_and(|now| now == *then))
    }
}
