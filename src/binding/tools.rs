//! The class behind the adapters.

use std::path::Path;

use napi::Env;
use napi::bindgen_prelude::*;
use napi_derive::napi;
use serde_json::Value;

use super::shared::*;
use crate::loader::tools;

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
                ..answer.into()
            })
        })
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
