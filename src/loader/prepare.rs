//! Compiles one file and resolves its imports. The same work runs on the JavaScript thread and ahead of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::imports::{ImportAnswer, Link};
use super::output_cache::Entry;
use super::positions::Recipe;
use super::{Loaded, cache_folder, kind_of};
use crate::compile::other_files::findings::{Digest, Finding, digest};
use crate::compile::{Compiler, Input, Output, read_source, source_map};
use crate::error::Result;
use crate::files::cache::Generation;
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::files::system::{self, Stamp};
use crate::resolve::{Importer, Request, Target};

pub struct Prepared {
    /// Absent for JavaScript that turned out to run as it is.
    pub loaded: Option<Loaded>,
    pub map: Option<Recipe>,
    pub links: Vec<Link>,
    pub generation: Generation,
    pub assigns_exports: bool,
    source: Digest,
    /// How the file looked before it was read, if any later change is sure to show in that.
    stamp: Option<Stamp>,
    options: Option<Digest>,
    findings: Option<Vec<Finding>>,
}

impl Prepared {
    pub fn compiled_targets(&self) -> Vec<PathBuf> {
        self.links.iter().filter_map(|link| link.compiled_file.clone()).collect()
    }

    pub fn size(&self) -> usize {
        size_of::<Self>() + self.loaded.as_ref().map_or(0, |loaded| loaded.source.capacity())
    }

    /// Whether the file is known, without reading it, to hold the text that this was made from.
    pub fn is_untouched(&self, path: &Path) -> bool {
        self.stamp.is_some() && self.stamp == system::stamp(path)
    }

    pub fn is_made_from(&self, source: &str) -> bool {
        self.source == digest(source.as_bytes())
    }
}

pub struct Preparer {
    pub compiler: Compiler,
    /// Whether something will read source maps. Lines are right without them.
    pub maps_everything: bool,
    pub may_cache: bool,
}

impl Preparer {
    /// For a file that will be needed later, by when it may have changed.
    pub fn prepare_ahead(self: &Arc<Self>, path: &Path) -> Option<Prepared> {
        let stamp = system::stamp(path).filter(|stamp| stamp.had_settled(SystemTime::now()));
        Some(Prepared { stamp, ..self.prepare(path, &read_source(path).ok()?).ok()? })
    }

    pub fn prepare(self: &Arc<Self>, path: &Path, text: &str) -> Result<Prepared> {
        let (source, options) = (digest(text.as_bytes()), self.compiler.digest_of_options(path));
        let mut prepared = Prepared {
            loaded: None,
            map: None,
            links: Vec::new(),
            generation: self.compiler.resolver.projects.disk.generation(),
            assigns_exports: false,
            source,
            stamp: None,
            options,
            findings: None,
        };
        let is_kept = self.may_cache && !self.maps_everything && paths::is_compiled(path);
        let entry = options
            .filter(|_| is_kept)
            .and_then(|options| Some(Entry::new(cache_folder::get()?, path, options, source)));
        let Some(output) = self.output(path, text, entry.as_ref())? else { return Ok(prepared) };
        prepared.links = self.links(path, &output);
        (prepared.assigns_exports, prepared.findings) = (output.assigns_exports, output.findings);
        let (mut code, is_mapped) = (output.code, output.has_shifted);
        if self.maps_everything {
            let map = output.map.unwrap_or_else(|| source_map::identity(path, &code));
            code.extend(["\n//# sourceMappingURL=", &map.to_data_url()]);
        }
        if is_mapped {
            let (preparer, file) = (Arc::clone(self), path.to_owned());
            prepared.map = Some(Recipe::new(source, move |text| {
                preparer.compiler.compile(&Input::new(&file, text), true).ok()??.map
            }));
        }
        let may_lack_commonjs = output.names_commonjs && output.format == ModuleType::Module;
        prepared.loaded = Some(Loaded { source: code, format: output.format, is_mapped, may_lack_commonjs });
        Ok(prepared)
    }

    fn output(&self, path: &Path, text: &str, entry: Option<&Entry>) -> Result<Option<Output>> {
        let kept = entry.and_then(|entry| entry.read(&self.compiler));
        tracing::debug!(file = %path.display(), cached = kept.is_some(), "compile");
        if kept.is_some() {
            return Ok(kept);
        }
        let output = self.compiler.compile(&Input::new(path, text), self.maps_everything)?;
        if let (Some(entry), Some(output)) = (entry, &output) {
            entry.write(output);
        }
        Ok(output)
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
            || (prepared.options == self.compiler.digest_of_options(path)
                && prepared.findings.as_ref().is_some_and(|findings| self.compiler.all_hold(findings)))
    }
}
