//! The class behind the adapters.

use std::path::{Path, PathBuf};

use napi::Env;
use napi::bindgen_prelude::*;
use napi_derive::napi;
use serde_json::Value;

use super::shared::*;
use crate::files::manifest::ModuleType;
use crate::loader::tools::{self, Finding, StaleBuild, specifiers};
use crate::resolve::Kind;

#[napi(object, object_from_js = false)]
pub struct SourceDependency {
    pub name: String,
    pub folder: String,
}

#[napi(object, object_from_js = false)]
pub struct StaleBuildReport {
    /// The package's folder.
    pub folder: String,
    pub message: String,
}

#[napi(object, object_from_js = false)]
pub struct SpecifierReport {
    pub specifier: String,
    pub is_require: bool,
}

#[napi]
pub struct ToolResolver {
    inner: tools::ToolResolver,
    stale: Vec<StaleBuild>,
}

#[napi]
impl ToolResolver {
    #[napi(constructor)]
    pub fn new(env: &Env, host: HostOptions, root: String, is_bundler: Option<bool>) -> Result<Self> {
        let open = if is_bundler == Some(true) { tools::ToolResolver::for_bundler } else { tools::ToolResolver::new };
        let inner = guarded(env, || Ok(open(host.into(), Path::new(&root))))?;
        Ok(Self { inner, stale: Vec::new() })
    }

    #[napi]
    pub fn resolve(&mut self, env: &Env, query: Query) -> Result<Report> {
        guarded(env, || {
            let Finding { answer, dependencies, is_installed, stale } = self.inner.resolve(&query.request());
            self.stale.extend(stale);
            Ok(Report {
                files: Some(to_texts(&dependencies.files)),
                missing: Some(to_texts(&dependencies.missing)),
                is_installed: Some(is_installed),
                ..answer.into()
            })
        })
    }

    /// Those that `resolve` has met since the last call.
    #[napi]
    pub fn take_stale_builds(&mut self) -> Vec<StaleBuildReport> {
        let describe = |StaleBuild { package, message }| StaleBuildReport { folder: to_text(&package), message };
        self.stale.drain(..).map(describe).collect()
    }

    #[napi]
    pub fn source_dependencies(&mut self, env: &Env) -> Result<Vec<SourceDependency>> {
        let describe = |(name, folder): (String, PathBuf)| SourceDependency { name, folder: to_text(&folder) };
        guarded(env, || Ok(self.inner.source_dependencies()?.into_iter().map(describe).collect()))
    }

    #[napi]
    pub fn may_compile(&mut self, env: &Env, file: String) -> Result<bool> {
        guarded(env, || Ok(self.inner.for_source().needs_compiling(Path::new(&file))))
    }

    #[napi(ts_return_type = "import('./api.cjs').Settings")]
    pub fn settings(&mut self, env: &Env, from: String) -> Result<Value> {
        guarded(env, || settings_report(&self.inner.current().resolver.projects, &from))
    }

    #[napi]
    pub fn compile(&mut self, env: &Env, query: CompileQuery) -> Result<CompileReport> {
        guarded(env, || query.answer(|input| self.inner.for_source().compile(input, true)))
    }

    #[napi]
    pub fn is_stub(&self, file: String) -> bool {
        tools::is_stub(Path::new(&file))
    }

    /// The source that `file` stands for, if it is a stub.
    #[napi]
    pub fn stub_source(&self, env: &Env, file: String) -> Result<Option<String>> {
        guarded(env, || Ok(self.inner.stub_source(Path::new(&file))?.as_deref().map(to_text)))
    }

    /// A module that passes on the exports of that source.
    #[napi]
    pub fn stub_replacement(&mut self, env: &Env, file: String, format: Option<String>) -> Result<Option<String>> {
        let format = format.as_deref().and_then(ModuleType::from_name);
        guarded(env, || self.inner.stub_replacement(Path::new(&file), format))
    }

    /// What `code` imports and requires, in order.
    #[napi]
    pub fn specifiers(&self, env: &Env, file: String, code: String) -> Result<Vec<SpecifierReport>> {
        let describe = |found: specifiers::Specifier| SpecifierReport {
            is_require: found.kind == Kind::Require,
            specifier: found.text,
        };
        guarded(env, || Ok(specifiers::find(Path::new(&file), &code).into_iter().map(describe).collect()))
    }

    /// `replacements` has an item for each that `specifiers` gave, which is null where it stays.
    #[napi]
    pub fn rewrite(&self, env: &Env, file: String, code: String, replacements: Vec<Option<String>>) -> Result<String> {
        let mut replacements = replacements.into_iter();
        guarded(env, || Ok(specifiers::rewrite(Path::new(&file), &code, |_| replacements.next().flatten())))
    }
}
