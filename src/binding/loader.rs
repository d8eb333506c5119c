//! The class behind the hooks, the require patch and the public API.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::thread::{self, ThreadId};

use napi::Env;
use napi::bindgen_prelude::*;
use napi_derive::napi;
use serde_json::Value;

use super::shared::*;
use crate::compile::read_source;
use crate::files::{paths, text, url};
use crate::loader::capabilities::Capabilities;
use crate::loader::host::Host;
use crate::loader::{self, ImportAnswer, ImportTarget, RequireAnswer, RequireRequest, cache_folder, flags, positions};

/// What JavaScript needs to know in order to put the hooks in place.
#[napi(object, object_from_js = false)]
pub struct Situation {
    pub is_supported: bool,
    pub has_sound_sync_hooks: bool,
    pub hooks_required_modules: bool,
    pub is_alone: bool,
    pub has_working_folder: bool,
    pub reads_coverage_maps: bool,
    pub has_loader_flag: bool,
    /// Whether no other thread of the process has asked before.
    pub is_first_thread: bool,
    /// Whether the script on the command line is TypeScript or JSX by its name.
    pub names_compiled_script: bool,
    /// That script, if Node has yet to add an extension to it.
    pub bare_script: Option<String>,
}

/// With a `url`, this is also what a `resolve` hook returns.
#[napi(object, object_from_js = false)]
#[derive(Default)]
pub struct ImportReport {
    pub url: Option<String>,
    pub format: Option<&'static str>,
    pub short_circuit: Option<bool>,
    pub path: Option<String>,
    pub suffix: Option<String>,
    pub failure: Option<FailureReport>,
}

#[napi(object, object_to_js = false)]
pub struct RequireOptions {
    pub start: Option<String>,
    pub extensions: Option<Vec<String>>,
    pub conditions: Option<Vec<String>>,
    pub is_main: Option<bool>,
    pub has_company: Option<bool>,
}

#[napi(object, object_from_js = false)]
#[derive(Default)]
pub struct RequireReport {
    pub path: Option<String>,
    pub holds_jsx: Option<bool>,
    pub may_import: Option<bool>,
    pub failure: Option<FailureReport>,
}

/// This is also what a `load` hook returns.
#[napi(object, object_from_js = false, js_name = "Loaded")]
pub struct LoadReport {
    pub source: String,
    #[napi(ts_type = "import('./api.cjs').Format")]
    pub format: &'static str,
    pub short_circuit: bool,
    pub is_mapped: Option<bool>,
    /// Whether this is an ES module that may use `require`, `__dirname` or the like.
    pub may_lack_common_js: Option<bool>,
}

impl From<loader::Loaded> for LoadReport {
    fn from(loaded: loader::Loaded) -> Self {
        Self {
            may_lack_common_js: loaded.may_lack_commonjs.then_some(true),
            source: loaded.source,
            format: loaded.format.as_str(),
            short_circuit: true,
            is_mapped: loaded.is_mapped.then_some(true),
        }
    }
}

#[napi]
pub type Source<'a> = Either<String, &'a [u8]>;

fn decode(source: Option<Source>) -> Option<String> {
    source.map(|source| match source {
        Either::A(text) => text::decode(text.into_bytes()),
        Either::B(bytes) => text::decode(bytes.to_vec()),
    })
}

fn path_of(place: String) -> PathBuf {
    url::to_path(&place).unwrap_or_else(|| place.into())
}

/// Reads a file, given by path or URL, without `fs`, which a program may have mocked.
#[napi]
#[cfg_attr(test, expect(dead_code, reason = "only JavaScript calls it"))]
pub fn read_text(env: &Env, file: String) -> Result<String> {
    guarded(env, || read_source(&path_of(file)))
}

#[napi]
pub struct Loader {
    inner: loader::Loader,
    host: Host,
}

#[napi]
impl Loader {
    #[napi(constructor)]
    pub fn new(env: &Env, host: HostOptions) -> Result<Self> {
        let host = Host::from(host);
        Ok(Self { inner: guarded(env, || Ok(loader::Loader::new(&host)))?, host })
    }

    #[napi]
    pub fn situation(&self) -> Situation {
        static FIRST: OnceLock<ThreadId> = OnceLock::new();
        let Capabilities { is_supported, has_sound_sync_hooks, hooks_required_modules, .. } = self.host.capabilities;
        let script = self.host.script.as_deref().filter(|script| script.is_absolute());
        let this_thread = thread::current().id();
        Situation {
            is_first_thread: *FIRST.get_or_init(|| this_thread) == this_thread,
            is_supported,
            has_sound_sync_hooks,
            hooks_required_modules,
            is_alone: self.inner.flags.is_alone,
            has_working_folder: std::env::current_dir().is_ok(),
            reads_coverage_maps: self.inner.flags.enables_source_maps,
            has_loader_flag: self.inner.flags.has_loader,
            names_compiled_script: script.is_some_and(paths::is_compiled),
            bare_script: script.filter(|script| !paths::is_script(script)).map(to_text),
        }
    }

    /// `conditions` is given when other hooks are present. An answer is then given only where it is not Node's.
    #[napi]
    pub fn resolve_import(
        &self,
        env: &Env,
        specifier: String,
        parent_url: Option<String>,
        conditions: Option<Vec<String>>,
    ) -> Result<Option<ImportReport>> {
        guarded(env, || {
            Ok(match self.inner.resolve_import(&specifier, parent_url.as_deref(), conditions.as_deref()) {
                ImportAnswer::Pass => None,
                ImportAnswer::Found { is_departure: false, .. } if conditions.is_some() => None,
                ImportAnswer::Found { target, format, .. } => {
                    let report = ImportReport { format, short_circuit: Some(true), ..ImportReport::default() };
                    Some(match target {
                        ImportTarget::Url(url) => ImportReport { url: Some(url), ..report },
                        ImportTarget::Path { path, suffix } => {
                            ImportReport { path: Some(to_text(&path)), suffix: Some(suffix), ..report }
                        }
                    })
                }
                ImportAnswer::Failed(failure) => {
                    Some(ImportReport { failure: Some(failure.into()), ..ImportReport::default() })
                }
            })
        })
    }

    /// `search_folders` has a NUL between folders. For a usual request, `details` is only whether the parent is
    /// still loading, and the answer is just the path.
    #[napi]
    pub fn resolve_require(
        &self,
        env: &Env,
        specifier: String,
        parent: Option<String>,
        search_folders: Option<String>,
        watches_modules: bool,
        details: Either<bool, RequireOptions>,
    ) -> Result<Option<Either<String, RequireReport>>> {
        guarded(env, || {
            let split = |folders: String| folders.split_terminator('\0').map(PathBuf::from).collect::<Vec<_>>();
            let search_folders = search_folders.map(split);
            let (may_be_static, options) = match &details {
                Either::A(is_parent_loading) => (*is_parent_loading, None),
                Either::B(options) => (false, Some(options)),
            };
            let request = RequireRequest {
                specifier: &specifier,
                parent: parent.as_deref().map(Path::new),
                search_folders: search_folders.as_deref(),
                may_be_static,
                is_main: options.is_some_and(|options| options.is_main == Some(true)),
                has_company: options.is_some_and(|options| options.has_company == Some(true)),
                start: options.and_then(|options| options.start.as_deref()).map(Path::new),
                extensions: options.and_then(|options| options.extensions.as_deref()),
                conditions: options.and_then(|options| options.conditions.as_deref()),
            };
            Ok(self.inner.resolve_require(&request, watches_modules).and_then(|answer| match answer {
                RequireAnswer::Found { path, holds_jsx: false, may_import: false } => path.map(Either::A),
                RequireAnswer::Found { path, holds_jsx, may_import } => Some(Either::B(RequireReport {
                    path,
                    holds_jsx: holds_jsx.then_some(true),
                    may_import: may_import.then_some(true),
                    failure: None,
                })),
                RequireAnswer::Failed(failure) => {
                    Some(Either::B(RequireReport { failure: Some(failure.into()), ..RequireReport::default() }))
                }
            }))
        })
    }

    #[napi]
    pub fn may_compile(&self, env: &Env, url: String) -> Result<bool> {
        guarded(env, || Ok(self.inner.may_compile(&url)))
    }

    #[napi]
    pub fn load_import(&self, env: &Env, url: String, source: Option<Source>) -> Result<Option<LoadReport>> {
        guarded(env, || Ok(self.inner.load_import(&url, decode(source))?.map(Into::into)))
    }

    #[napi]
    pub fn handover_as_module(&self, env: &Env, url: String) -> Result<Option<String>> {
        guarded(env, || Ok(self.inner.handover_as_module(&url)))
    }

    /// `file` is a path or a URL.
    #[napi]
    pub fn load_require(&self, env: &Env, file: String, source: Option<Source>) -> Result<Option<LoadReport>> {
        guarded(env, || Ok(self.inner.load_require(&path_of(file), decode(source))?.map(Into::into)))
    }

    #[napi]
    pub fn resolve(&self, env: &Env, query: Query) -> Result<Report> {
        guarded(env, || Ok(self.inner.resolve(&query.request()).into()))
    }

    #[napi(ts_return_type = "import('./api.cjs').Settings")]
    pub fn settings(&self, env: &Env, from: String) -> Result<Value> {
        let projects = &self.inner.compiler().resolver.projects;
        projects.disk.refresh();
        guarded(env, || settings_report(projects, &from))
    }

    #[napi]
    pub fn compile(&self, env: &Env, query: CompileQuery) -> Result<CompileReport> {
        guarded(env, || query.answer(|input| self.inner.compile(input)))
    }

    #[napi]
    pub fn resolve_to_load(&self, env: &Env, query: Query) -> Result<Report> {
        guarded(env, || Ok(self.inner.resolve_to_load(&query.request()).into()))
    }

    /// What the name of `file` and its package's `type` say.
    #[napi(ts_return_type = "import('./api.cjs').Format | null")]
    pub fn module_type(&self, env: &Env, file: String) -> Result<Option<&'static str>> {
        guarded(env, || Ok(self.inner.compiler().resolver.module_type(Path::new(&file)).map(|format| format.as_str())))
    }

    /// Whether `file` is own code, for an importer in the folder `from`.
    #[napi]
    pub fn is_own(&self, env: &Env, file: String, from: String) -> Result<bool> {
        let projects = &self.inner.compiler().resolver.projects;
        guarded(env, || Ok(projects.is_own(paths::folder_of(Path::new(&file)), &*projects.settings(Path::new(&from))?)))
    }

    #[napi]
    pub fn settings_files(&self, env: &Env) -> Result<Vec<String>> {
        guarded(env, || Ok(to_texts(&self.inner.compiler().resolver.projects.files_read())))
    }

    #[napi]
    pub fn code_cache_folder(&self, env: &Env) -> Result<Option<String>> {
        // V8 reports no block coverage for functions that come from its cache.
        guarded(env, || Ok((!self.inner.flags.collects_coverage).then(cache_folder::get).flatten().map(to_text)))
    }

    #[napi]
    pub fn node_options_with_loader(&self, env: &Env, node_options: Option<String>) -> Result<String> {
        guarded(env, || Ok(flags::node_options_with_loader(&Host { node_options, ..self.host.clone() })))
    }

    #[napi]
    pub fn is_mapped(&self, env: &Env, script: String) -> Result<bool> {
        guarded(env, || Ok(positions::is_mapped(&script)))
    }

    #[napi]
    pub fn original_position(&self, env: &Env, script: String, line: u32, column: u32) -> Result<Option<Vec<u32>>> {
        guarded(env, || Ok(positions::original(&script, line, column).map(|(line, column)| vec![line, column])))
    }

    #[napi]
    pub fn excerpt(&self, env: &Env, script: String, line: u32, column: u32) -> Result<Option<String>> {
        guarded(env, || Ok(positions::excerpt(&script, line, column)))
    }
}
