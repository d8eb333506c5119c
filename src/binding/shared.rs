//! Conversions that the exported classes have in common.

use std::path::{Path, PathBuf};

use napi::Env;
use napi::bindgen_prelude::*;
use napi_derive::napi;
use serde_json::Value;

use crate::compile::{Consumer, Input, Output, source_map};
use crate::error::{self, Code, catch_panic};
use crate::files::manifest::ModuleType;
use crate::loader::capabilities::Capabilities;
use crate::loader::host::Host;
use crate::project::Projects;
use crate::project::settings::Mode;
use crate::project::tsconfig::Variables;
use crate::resolve::{Departure, Failure, Importer, Kind, Request, Resolution, Target};

#[napi(object, object_to_js = false)]
pub struct TsconfigVariables {
    pub devloader: Option<String>,
    pub tsx: Option<String>,
    pub ts_node: Option<String>,
    pub ts_node_options: Option<String>,
}

#[napi(object, object_to_js = false, js_name = "Host")]
pub struct HostOptions {
    pub package_folder: String,
    pub exec_argv: Vec<String>,
    pub node_options: Option<String>,
    pub mode: Option<String>,
    pub tsconfig_variables: TsconfigVariables,
    pub script: Option<String>,
    pub global_folders: Vec<String>,
    pub collects_coverage: bool,
    pub version: String,
    pub requires_modules: bool,
    pub plug_and_play: bool,
}

impl From<HostOptions> for Host {
    fn from(options: HostOptions) -> Self {
        crate::log::start();
        let TsconfigVariables { devloader, tsx, ts_node, ts_node_options } = options.tsconfig_variables;
        Self {
            package_folder: options.package_folder.into(),
            exec_argv: options.exec_argv,
            node_options: options.node_options,
            mode: Mode::named(options.mode.as_deref()),
            tsconfig_variables: Variables { devloader, tsx, ts_node, ts_node_options },
            script: options.script.map(PathBuf::from),
            global_folders: to_paths(options.global_folders),
            collects_coverage: options.collects_coverage,
            capabilities: Capabilities::of(&options.version),
            requires_modules: options.requires_modules,
            plug_and_play: options.plug_and_play,
        }
    }
}

pub fn to_paths(texts: Vec<String>) -> Vec<PathBuf> {
    texts.into_iter().map(PathBuf::from).collect()
}

pub fn to_text(path: &Path) -> String {
    path.to_string_lossy().into_owned()
}

pub fn to_texts(paths: &[PathBuf]) -> Vec<String> {
    paths.iter().map(|path| to_text(path)).collect()
}

/// Runs `work`, and turns an error or a panic into a JavaScript exception that has a `code`.
pub fn guarded<T>(env: &Env, work: impl FnOnce() -> error::Result<T>) -> Result<T> {
    catch_panic(work).and_then(|result| result).or_else(|error| {
        let class = if error.code == Code::Syntax { "SyntaxError" } else { "Error" };
        let constructor: Function<String, Unknown> = env.get_global()?.get_named_property(class)?;
        let mut thrown = constructor.new_instance(error.message)?.coerce_to_object()?;
        thrown.set_named_property("code", error.code.as_str())?;
        Err(Error::from(thrown.to_unknown()))
    })
}

#[napi(object, object_from_js = false, js_name = "Failure")]
pub struct FailureReport {
    pub code: &'static str,
    pub message: String,
    pub notes: String,
    /// Whether it stands even if Node, another hook or the tool could find a file.
    pub is_final: bool,
    pub missing: Option<String>,
}

impl From<Box<Failure>> for FailureReport {
    fn from(failure: Box<Failure>) -> Self {
        Self {
            code: failure.error.code.as_str(),
            is_final: failure.departure == Departure::Setting,
            missing: failure.missing.as_deref().map(to_text),
            message: failure.error.message,
            notes: failure.notes,
        }
    }
}

#[napi(object, object_to_js = false)]
pub struct Query {
    pub specifier: String,
    pub from: String,
    pub is_require: bool,
    pub conditions: Option<Vec<String>>,
    pub platforms: Option<Vec<String>>,
}

impl Query {
    pub fn request(&self) -> Request<'_> {
        Request {
            conditions: self.conditions.as_deref(),
            platforms: self.platforms.as_deref().unwrap_or_default(),
            ..Request::new(
                &self.specifier,
                Importer::at(Path::new(&self.from)),
                if self.is_require { Kind::Require } else { Kind::Import },
            )
        }
    }
}

#[napi(object, object_from_js = false)]
#[derive(Default)]
pub struct Report {
    pub path: Option<String>,
    pub suffix: Option<String>,
    /// For a builtin, or a URL that is not a file's.
    pub url: Option<String>,
    #[napi(ts_type = "'habit' | 'setting'")]
    pub departure: Option<&'static str>,
    pub failure: Option<FailureReport>,
    pub files: Option<Vec<String>>,
    pub missing: Option<Vec<String>>,
    pub is_installed: Option<bool>,
}

impl From<crate::resolve::Answer> for Report {
    fn from(answer: crate::resolve::Answer) -> Self {
        let Resolution { target, departure, .. } = match answer {
            Ok(resolution) => resolution,
            Err(failure) => return Self { failure: Some(failure.into()), ..Self::default() },
        };
        let departure = match departure {
            Departure::None => None,
            Departure::Habit => Some("habit"),
            Departure::Setting => Some("setting"),
        };
        match target {
            Target::File { path, suffix } => {
                Self { path: Some(to_text(&path)), suffix: Some(suffix), departure, ..Self::default() }
            }
            Target::Builtin(url) | Target::Url(url) => Self { url: Some(url), departure, ..Self::default() },
        }
    }
}

pub fn settings_report(projects: &Projects, from: &str) -> error::Result<Value> {
    let mut settings = projects.settings(Importer::at(Path::new(from)).folder().unwrap_or(Path::new(from)))?.to_json();
    settings["mode"] = projects.mode.name().into();
    Ok(settings)
}

#[napi(object, object_to_js = false)]
pub struct CompileQuery {
    pub file: String,
    pub code: Option<String>,
    #[napi(ts_type = "import('./api.cjs').Format")]
    pub format: Option<String>,
    #[napi(ts_type = "'jest' | 'bundler' | 'script'")]
    pub consumer: Option<String>,
}

#[napi(object, object_from_js = false)]
pub struct CompileReport {
    pub code: String,
    #[napi(ts_type = "import('./api.cjs').Format")]
    pub format: Option<&'static str>,
    /// As JSON. Absent where the code was left alone.
    pub map: Option<String>,
    /// What the output depends on besides the file itself.
    pub files: Vec<String>,
}

impl CompileQuery {
    pub fn answer(self, compile: impl FnOnce(&Input) -> error::Result<Option<Output>>) -> error::Result<CompileReport> {
        let path = Path::new(&self.file);
        let source = self.code.map_or_else(|| crate::compile::read_source(path), Ok)?;
        let format = self.format.as_deref().and_then(ModuleType::from_name);
        let consumer = match self.consumer.as_deref() {
            Some("jest") => Consumer::Jest,
            Some("bundler") => Consumer::Bundler,
            Some("script") => Consumer::Script,
            _ => Consumer::Node,
        };
        let Some(output) = compile(&Input { path, source: &source, format, consumer })? else {
            return Ok(CompileReport { code: source, format: None, map: None, files: Vec::new() });
        };
        let mut map = output.map.unwrap_or_else(|| source_map::identity(path, &output.code));
        // Tools take a map's sources for paths, and may have no file to read.
        map.set_sources([&self.file]);
        map.set_source_contents(vec![Some(&source)]);
        Ok(CompileReport {
            map: Some(map.to_json_string()),
            format: Some(output.format.as_str()),
            files: to_texts(&output.inputs),
            code: output.code,
        })
    }
}
