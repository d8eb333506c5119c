//! The class behind the adapters.

use std::path::{Path, PathBuf};

use napi::Env;
use napi::bindgen_prelude::*;
use napi_derive::napi;
use serde_json::Value;

use super::shared::*;
use crate::loader::tools;

#[napi(object, object_from_js = false)]
pub struct SourceDependency {
    pub name: String,
    pub folder: String,
}

#[napi]
pub struct ToolResolver {
    inner: tools::ToolResolver,
    transpiler: Transpiler,
}

#[napi]
impl ToolResolver {
    #[napi(constructor)]
    pub fn new(env: &Env, host: HostOptions, transpile: TranspileFunction, root: String) -> Result<Self> {
        let inner = guarded(env, || Ok(tools::ToolResolver::new(host.into(), Path::new(&root))))?;
        Ok(Self { inner, transpiler: Transpiler::new(&transpile)? })
    }

    #[napi]
    pub fn resolve(&mut self, env: &Env, query: Query) -> Result<Report> {
        guarded(env, || {
            let (answer, dependencies) = self.inner.resolve(&query.request());
            Ok(Report {
                files: Some(to_texts(&dependencies.files)),
                missing: Some(to_texts(&dependencies.missing)),
                is_installed: Some(answer.as_ref().is_ok_and(|found| self.inner.is_installed(found))),
                ..answer.into()
            })
        })
    }

    #[napi]
    pub fn source_dependencies(&mut self, env: &Env) -> Result<Vec<SourceDependency>> {
        let describe = |(name, folder): (String, PathBuf)| SourceDependency { name, folder: to_text(&folder) };
        guarded(env, || Ok(self.inner.source_dependencies()?.into_iter().map(describe).collect()))
    }

    #[napi]
    pub fn may_compile(&mut self, env: &Env, file: String) -> Result<bool> {
        guarded(env, || Ok(self.inner.current().needs_compiling(Path::new(&file))))
    }

    #[napi]
    pub fn settings(&mut self, env: &Env, from: String) -> Result<Value> {
        guarded(env, || settings_report(&self.inner.current().resolver.projects, &from))
    }

    #[napi]
    pub fn compile(&mut self, env: &Env, query: CompileQuery) -> Result<CompileReport> {
        guarded(env, || query.answer(|input| self.inner.current().compile(input, &self.transpiler.bound(env))))
    }
}
