//! From TypeScript and JSX to the JavaScript that this Node runs, by edits that leave every line where it is.
//!
//! [`parse`] and [`survey`] read a file, [`options`] and [`format`] settle what is wanted of it, [`other_files`] stands
//! in for the type checker, [`emit`] has the rules, and [`text`] carries them out.

mod emit;
mod format;
mod javascript;
mod nesting;
mod options;
pub mod other_files;
mod parse;
mod request;
pub mod snippets;
mod source;
pub mod source_map;
mod survey;
mod text;
mod typescript_release;

use std::hash::Hash;
use std::path::Path;

use xxhash_rust::xxh3::Xxh3Default;

pub use nesting::guard as guard_nesting;
pub use request::{Consumer, Input, Output, Runtime};
pub use source::{MAX_SOURCE_BYTES, read_source};

use crate::error::{Code, Result};
use crate::files::cache::FileCache;
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::resolve::Resolver;
use options::{Options, Surroundings};
use other_files::OtherFiles;
use other_files::findings::{Digest, Finding, digest};
use other_files::modules::{Modules, Outlines};
use parse::Parsed;
use survey::Survey;

pub struct Compiler {
    pub resolver: Resolver,
    runtime: Runtime,
    outlines: Outlines,
    typescript_majors: FileCache<u32>,
}

impl Compiler {
    pub fn new(resolver: Resolver, runtime: Runtime) -> Self {
        Self { resolver, runtime, outlines: Outlines::default(), typescript_majors: FileCache::default() }
    }

    pub fn other_files(&self) -> OtherFiles<'_> {
        OtherFiles(Modules::new(&self.resolver, &self.outlines))
    }

    fn surroundings(&self, path: &Path) -> Result<Surroundings> {
        let (projects, disk) = (&self.resolver.projects, &self.resolver.projects.disk);
        let tsconfig = projects.tsconfig_for(path, &*projects.settings(paths::folder_of(path))?)?;
        let has_new_defaults = tsconfig.as_ref().is_some_and(|config| {
            let folder = paths::folder_of(&config.file);
            self.typescript_majors
                .get(disk.generation(), folder, |inputs| typescript_release::major(disk, folder, inputs))
                >= 6
        });
        Ok(Surroundings { module_type: self.resolver.module_type(path), tsconfig, has_new_defaults })
    }

    /// Whether `path` is TypeScript or JSX by its name, or JavaScript that Node cannot run as it is.
    pub fn needs_compiling(&self, path: &Path) -> bool {
        let is_changed = |source: String| !matches!(self.compile(&Input::new(path, &source), false), Ok(None));
        paths::is_compiled(path) || self.read(path).ok().flatten().is_some_and(is_changed)
    }

    /// The text of `path`, if it is a file that may have to be compiled.
    pub fn read(&self, path: &Path) -> Result<Option<String>> {
        if paths::is_compiled(path) {
            return read_source(path).map(Some);
        }
        let may_be_module = || self.resolver.module_type(path) == Some(ModuleType::Module);
        let is_worth_a_look = javascript::allows_jsx(&self.resolver, path).is_some_and(|jsx| jsx || !may_be_module());
        let source = is_worth_a_look.then(|| read_source(path).ok()).flatten();
        Ok(source.filter(|source| self.may_hold_jsx(path, source) || self.may_need_converting(path, source)))
    }

    fn may_hold_jsx(&self, path: &Path, source: &str) -> bool {
        javascript::has_closing_tag(source) && javascript::allows_jsx(&self.resolver, path) == Some(true)
    }

    /// Whether `tsc` would turn this JavaScript into CommonJS, if it really has import syntax.
    fn may_need_converting(&self, path: &Path, source: &str) -> bool {
        let is_converted = |surroundings: Surroundings| {
            let options = Options::new(&surroundings, path, Consumer::Node);
            options.allows_js && options.module == Some(ModuleType::CommonJs)
        };
        self.resolver.module_type(path) != Some(ModuleType::Module)
            && javascript::may_have_module_syntax(source)
            && javascript::allows_jsx(&self.resolver, path).is_some()
            && self.surroundings(path).is_ok_and(is_converted)
    }

    /// Of all that the output for Node depends on, besides source text.
    pub fn digest_of_options(&self, path: &Path) -> Option<Digest> {
        let surroundings = self.surroundings(path).ok()?;
        let (options, mut hasher) = (Options::new(&surroundings, path, Consumer::Node), Xxh3Default::new());
        (options, surroundings.module_type, surroundings.tsconfig.is_some(), &self.runtime).hash(&mut hasher);
        Some(hasher.digest128())
    }

    pub fn all_hold(&self, findings: &[Finding]) -> bool {
        let modules = Modules::new(&self.resolver, &self.outlines);
        modules.forget_findings();
        findings.iter().all(|finding| match finding {
            Finding::Text { file, digest } => modules.digest_of(file) == *digest,
            Finding::Options { file, digest } => self.digest_of_options(file) == *digest,
            Finding::Resolves { from, specifier, to } => modules.resolve(specifier, from) == *to,
            Finding::Declared { from, specifier, by } => modules.declaring_file(specifier, from) == *by,
        })
    }

    /// Gives nothing for JavaScript that runs as it is.
    pub fn compile(&self, input: &Input, wants_map: bool) -> Result<Option<Output>> {
        let Input { path, source, .. } = *input;
        let is_plain = !paths::is_compiled(path);
        if is_plain
            && input.format.is_none()
            && !self.may_hold_jsx(path, source)
            && !self.may_need_converting(path, source)
        {
            return Ok(None);
        }
        match nesting::guard(path, source, || self.parse_and_emit(input, wants_map)).and_then(|output| output) {
            Err(error) if error.code == Code::Limit && is_plain => Ok(None),
            result => result,
        }
    }

    fn parse_and_emit(&self, input: &Input, wants_map: bool) -> Result<Option<Output>> {
        let Input { path, consumer, .. } = *input;
        let declared = match consumer {
            Consumer::Script => Some(ModuleType::CommonJs),
            Consumer::Bundler => input.format,
            Consumer::Node | Consumer::Jest => input.format.or_else(|| self.resolver.module_type(path)),
        };
        let is_plain = !paths::is_compiled(path);
        parse::with_allocator(|allocator| {
            let parsed = match Parsed::new(allocator, path, input.source, declared) {
                // Node has the better error for JavaScript, unless the fault is in JSX.
                Err(_) if is_plain && parse::fails_before_any_jsx(allocator, input.source) => return Ok(None),
                parsed => parsed?,
            };
            let mut survey = Survey::of(&parsed);
            let is_converted = is_plain
                && input.format.is_none()
                && survey.has_es_syntax
                && consumer == Consumer::Node
                && self.may_need_converting(path, input.source)
                && javascript::fails_in_node(&self.resolver, path, &parsed, &survey);
            if is_plain && !is_converted && !needs_edits(input, &parsed, &survey) {
                return Ok(None);
            }
            let surroundings = self.surroundings(path)?;
            let options = Options::new(&surroundings, path, consumer);
            survey.has_module_syntax =
                survey.has_module_syntax || (options.jsx_makes_a_module && emit::has_jsx(&parsed.program));
            let declared = declared.or(is_converted.then_some(ModuleType::CommonJs));
            let format = declared.unwrap_or_else(|| format::detect(&survey, &options, consumer));
            format::check(format, &survey, input)?;
            let modules = Modules::new(&self.resolver, &self.outlines);
            // Otherwise Node's own view of CommonJS is what the types describe.
            let has_own_interop = consumer == Consumer::Node
                && surroundings.tsconfig.is_some()
                && match format {
                    ModuleType::Module => declared.is_none(),
                    ModuleType::CommonJs => !options.imports_like_node && !paths::ends_with(path, ".cts"),
                };
            let commonjs_target = |specifier: &str| {
                has_own_interop
                    .then(|| modules.resolve(specifier, path))
                    .flatten()
                    .filter(|file| self.is_commonjs(&modules, file))
            };
            let job = emit::Job {
                path,
                parsed: &parsed,
                survey,
                options: &options,
                format,
                consumer,
                runtime: &self.runtime,
                modules: &modules,
                is_commonjs: &|specifier| commonjs_target(specifier).is_some(),
                follows_types: &|specifier| {
                    commonjs_target(specifier)
                        .is_some_and(|file| options.resolves_like_a_bundler || paths::is_compiled(&file))
                },
            };
            let (rendered, imports) = emit::emit(&job, wants_map);
            let watched = || surroundings.tsconfig.iter().flat_map(|config| config.files()).chain(modules.files_read());
            Ok(Some(Output {
                map: (wants_map && rendered.has_shifted).then(|| source_map::of(path, input.source, &rendered)),
                has_shifted: rendered.has_shifted,
                code: rendered.code,
                format,
                imports,
                findings: modules.findings().filter(|_| !is_plain),
                inputs: if consumer == Consumer::Bundler { watched().collect() } else { Vec::new() },
                assigns_exports: survey.has_export_assignment || survey.names_exports,
                names_commonjs: survey.names_commonjs,
            }))
        })
    }

    /// Whether `file` will run as CommonJS.
    fn is_commonjs(&self, modules: &Modules, file: &Path) -> bool {
        let survey = || modules.file(file).map(|place| place.outline.survey);
        modules.note(Finding::Options { file: file.to_owned(), digest: self.digest_of_options(file) });
        match self.resolver.module_type(file) {
            _ if !paths::is_script(file) => false,
            Some(format) => format == ModuleType::CommonJs,
            None if paths::is_compiled(file) => {
                survey().zip(self.surroundings(file).ok()).is_some_and(|(survey, surroundings)| {
                    format::detect(&survey, &Options::new(&surroundings, file, Consumer::Node), Consumer::Node)
                        == ModuleType::CommonJs
                })
            }
            None => read_source(file).is_ok_and(|source| {
                modules.note(Finding::Text { file: file.to_owned(), digest: Some(digest(source.as_bytes())) });
                !javascript::may_have_module_syntax(&source) || survey().is_some_and(|survey| !survey.has_module_syntax)
            }),
        }
    }
}

/// For JavaScript.
fn needs_edits(input: &Input, parsed: &Parsed, survey: &Survey) -> bool {
    let has_imports = survey.has_module_syntax || input.source.contains("import(");
    (input.format == Some(ModuleType::CommonJs) && has_imports)
        || (input.consumer == Consumer::Jest && emit::may_hoist(input.source))
        || (javascript::has_closing_tag(input.source) && emit::has_jsx(&parsed.program))
}
