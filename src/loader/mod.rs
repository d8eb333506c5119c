//! What Node's hooks ask, and the answers in the form that they need.

mod ahead;
pub mod cache_folder;
pub mod capabilities;
pub mod flags;
mod handover;
pub mod host;
mod imports;
mod output_cache;
pub mod positions;
mod prepare;
mod requires;
mod setup;
pub mod tools;

use std::path::Path;
use std::sync::Arc;

use crate::compile::{Compiler, Input, Output};
use crate::error::Result;
use crate::files::manifest::ModuleType;
use crate::files::{paths, url};
use crate::resolve::{Answer, Importer, Kind, Request};
use ahead::{Ahead, Order};
use flags::Flags;
use host::Host;
pub use imports::{ImportAnswer, ImportTarget};
use prepare::{Prepared, Preparer};
pub use requires::{RequireAnswer, RequireRequest};

/// A module, ready for Node.
pub struct Loaded {
    pub source: String,
    pub format: ModuleType,
    /// Whether positions in `source` differ from those in the file, so that stack traces need mapping.
    pub is_mapped: bool,
    /// Whether it is an ES module that names `require` or the like, and may fail on that.
    pub may_lack_commonjs: bool,
}

/// One per JavaScript thread, since a worker may have flags of its own.
pub struct Loader {
    preparer: Arc<Preparer>,
    ahead: Ahead,
    expected: imports::Expected,
    pub flags: Flags,
}

impl Loader {
    pub fn new(host: &Host) -> Self {
        let flags = Flags::parse(host);
        let preparer = Arc::new(Preparer {
            compiler: host.compiler(host.shared_projects(), &flags),
            maps_everything: flags.wants_source_maps,
            may_cache: !flags.is_restricted && std::env::var_os("NODE_DISABLE_COMPILE_CACHE").is_none(),
        });
        let order = if host.capabilities.links_depth_first { Order::DepthFirst } else { Order::BreadthFirst };
        Self {
            ahead: Ahead::new(Arc::clone(&preparer), order),
            preparer,
            expected: imports::Expected::default(),
            flags,
        }
    }

    pub fn compiler(&self) -> &Compiler {
        &self.preparer.compiler
    }

    /// For `import`. Gives nothing for a file that Node loads itself. `source` is what other hooks made of the file.
    pub fn load_import(&self, url: &str, source: Option<String>) -> Result<Option<Loaded>> {
        let Some(path) = url::to_path(url) else { return Ok(None) };
        let Some(prepared) = self.prepare(&path, source)? else { return Ok(None) };
        let (Some(mut loaded), links) = (prepared.loaded, prepared.links) else { return Ok(None) };
        match loaded.format {
            ModuleType::Module => self.expected.insert(url, prepared.generation, links),
            ModuleType::CommonJs => {
                loaded.source =
                    handover::source(self.compiler(), &path, prepared.assigns_exports.then_some(&loaded.source))
            }
        }
        Ok(Some(loaded))
    }

    pub fn load_require(&self, path: &Path, source: Option<String>) -> Result<Option<Loaded>> {
        let Some(Prepared { loaded: Some(loaded), generation, links, .. }) = self.prepare(path, source)? else {
            return Ok(None);
        };
        if let Some(file) = path.to_str().filter(|_| loaded.format == ModuleType::CommonJs) {
            self.expected.insert(file, generation, links);
        }
        Ok(Some(loaded))
    }

    pub fn handover_as_module(&self, url: &str) -> Option<String> {
        handover::as_module(self.compiler(), &url::to_path(url)?)
    }

    /// Whether [`Self::load_import`] may have anything to do with `url`.
    pub fn may_compile(&self, url: &str) -> bool {
        url::to_path(url).is_some_and(|path| self.compiler().needs_compiling(&path))
    }

    /// Work done ahead is used only if it started from the text that the file has now.
    fn prepare(&self, path: &Path, source: Option<String>) -> Result<Option<Prepared>> {
        let ready = paths::is_compiled(path).then(|| self.ahead.take(path)).flatten();
        let ready = ready.filter(|ready| self.preparer.still_holds(path, ready));
        tracing::debug!(file = %path.display(), ahead = ready.is_some(), "load");
        let mut prepared = match ready {
            Some(ready) if source.is_none() && ready.is_untouched(path) => ready,
            _ => {
                let Some(source) = source.map_or_else(|| self.compiler().read(path), |source| Ok(Some(source)))? else {
                    return Ok(None);
                };
                let ready = ready.filter(|ready| ready.is_made_from(&source));
                let afresh = || self.preparer.prepare(path, &source).inspect(|prepared| self.ahead.add(prepared));
                ready.map_or_else(afresh, Ok)?
            }
        };
        if let Some(loaded) = &prepared.loaded {
            positions::record(path, prepared.map.take().filter(|_| loaded.is_mapped));
        }
        Ok(Some(prepared))
    }

    /// For the public API, which may be called at any moment and so takes a fresh look at the disk.
    pub fn resolve(&self, request: &Request) -> Answer {
        self.compiler().resolver.projects.disk.refresh();
        self.compiler().resolver.resolve(request)
    }

    /// The file that a tool gives to `load()`. Like an entry point, it gets TypeScript's habits where Node would fail.
    pub fn resolve_to_load(&self, request: &Request) -> Answer {
        self.resolve(request).or_else(|failure| {
            let Some(folder) = request.importer.folder() else { return Err(failure) };
            let typescript = folder.join("importer.ts");
            self.resolve(&Request { importer: Importer::File(&typescript), ..*request }).map_err(|_| failure)
        })
    }

    pub fn compile(&self, input: &Input) -> Result<Option<Output>> {
        self.compiler().resolver.projects.disk.refresh();
        self.compiler().compile(input, true)
    }
}

pub fn kind_of(format: ModuleType) -> Kind {
    match format {
        ModuleType::Module => Kind::Import,
        ModuleType::CommonJs => Kind::Require,
    }
}
