//! From TypeScript and JSX to the JavaScript that this Node runs. There are three routes, cheapest first:
//!
//! 1. [`erase`] blanks out the types, which keeps every position, so there is no source map to make.
//! 2. [`transform`] has oxc generate code, for enums, JSX, CommonJS output and the like.
//! 3. [`tsc`] hands the few forms that oxc cannot lower to TypeScript itself.

mod commonjs;
mod decorated;
mod edits;
mod enums;
mod erase;
mod format;
mod helpers;
mod nesting;
mod options;
pub mod other_files;
mod parse;
pub mod snippets;
pub mod source_map;
mod survey;
mod transform;
pub mod tsc;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use oxc::allocator::Allocator;
use oxc_sourcemap::SourceMap;

use crate::error::{Code, Error, Result};
use crate::files::manifest::ModuleType;
use crate::files::{paths, text};
use crate::project::tsconfig::Tsconfig;
use crate::resolve::Resolver;
use options::Options;
use other_files::{Modules, OtherFiles};
use parse::Parsed;
use survey::Survey;

pub const MAX_SOURCE_BYTES: u64 = 32 << 20;

/// What compiled code will run on.
#[derive(Debug, Clone, Default)]
pub struct Runtime {
    pub has_using: bool,
    /// `lib/helpers.cjs`, by absolute path so that it is found from anywhere.
    pub helpers: PathBuf,
}

/// What will read the output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Consumer {
    Node,
    /// Jest's CommonJS registry: `import()` becomes `require()`, and `jest.mock()` moves above the imports.
    Jest,
    /// Imports stay wherever they can, and each helper is named statically.
    Bundler,
}

#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    pub path: &'a Path,
    pub source: &'a str,
    /// In place of the file's own format. JavaScript is then converted too.
    pub format: Option<ModuleType>,
    pub consumer: Consumer,
}

impl<'a> Input<'a> {
    pub fn new(path: &'a Path, source: &'a str) -> Self {
        Self { path, source, format: None, consumer: Consumer::Node }
    }
}

#[derive(Debug)]
pub struct Output {
    pub code: String,
    pub format: ModuleType,
    /// Absent where every position in `code` is that of the source.
    pub map: Option<SourceMap<'static>>,
    /// The specifiers of the static imports that remain.
    pub imports: Vec<String>,
    /// Whether the code depends on what other source files export.
    pub looked_at_others: bool,
    /// For a bundler, which watches them: the tsconfig files and the other sources that were read.
    pub inputs: Vec<PathBuf>,
    /// Whether the source itself names `exports` or `module`.
    pub assigns_exports: bool,
}

/// What the output depends on besides source text.
pub struct Surroundings {
    module_type: Option<ModuleType>,
    tsconfig: Option<Arc<Tsconfig>>,
}

impl PartialEq for Surroundings {
    fn eq(&self, other: &Self) -> bool {
        let tsconfig = |of: &Self| of.tsconfig.as_ref().map(Arc::as_ptr);
        self.module_type == other.module_type && tsconfig(self) == tsconfig(other)
    }
}

enum Route {
    Untouched,
    Done(Output),
    Tsc(tsc::Job),
}

pub struct Compiler {
    pub resolver: Resolver,
    runtime: Runtime,
    modules: Modules,
}

impl Compiler {
    pub fn new(resolver: Resolver, runtime: Runtime) -> Self {
        Self { resolver, runtime, modules: Modules::default() }
    }

    pub fn other_files(&self) -> OtherFiles<'_> {
        OtherFiles::new(&self.resolver, &self.modules)
    }

    pub fn surroundings(&self, path: &Path) -> Result<Surroundings> {
        let projects = &self.resolver.projects;
        let tsconfig = projects.tsconfig_for(path, &*projects.settings(paths::folder_of(path))?)?;
        Ok(Surroundings { module_type: self.resolver.module_type(path), tsconfig })
    }

    /// Whether `path` is a `.js` file in which JSX is allowed: own code, with settings or a `source` field.
    fn may_hold_jsx(&self, path: &Path) -> bool {
        let projects = &self.resolver.projects;
        let folder = projects.disk.real_folder(paths::folder_of(path));
        let has_source = || {
            !projects.mode.is_production()
                && projects.disk.package(&folder).is_some_and(|package| package.get("source").is_some())
        };
        paths::ends_with(path, ".js")
            && projects
                .settings(&folder)
                .is_ok_and(|settings| projects.is_own(&folder, &settings) && (!settings.is_empty() || has_source()))
    }

    /// Whether `path` is TypeScript or JSX by its name, or JavaScript that really holds JSX.
    pub fn needs_compiling(&self, path: &Path) -> bool {
        let holds_jsx =
            |source: String| !matches!(self.compile(&Input::new(path, &source), &tsc::unavailable), Ok(None));
        paths::is_compiled(path) || self.read(path).ok().flatten().is_some_and(holds_jsx)
    }

    /// The text of `path`, if it is a file that may have to be compiled.
    pub fn read(&self, path: &Path) -> Result<Option<String>> {
        if paths::is_compiled(path) {
            return read_source(path).map(Some);
        }
        Ok(self.may_hold_jsx(path).then(|| read_source(path).ok()).flatten().filter(|source| has_closing_tag(source)))
    }

    /// Gives nothing for JavaScript that runs as it is. `tsc` is called on the caller's own stack.
    pub fn compile(&self, input: &Input, tsc: tsc::Transpile) -> Result<Option<Output>> {
        if !paths::is_compiled(input.path)
            && input.format.is_none()
            && !(has_closing_tag(input.source) && self.may_hold_jsx(input.path))
        {
            return Ok(None);
        }
        let route = nesting::guard(input.path, input.source, || self.route(input));
        match route.and_then(|route| route) {
            Ok(Route::Untouched) => Ok(None),
            Ok(Route::Done(output)) => Ok(Some(output)),
            Ok(Route::Tsc(job)) => job.run(input, &self.runtime, tsc).map(Some),
            Err(error) if error.code == Code::Limit && !paths::is_compiled(input.path) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn route(&self, input: &Input) -> Result<Route> {
        parse::with_allocator(|allocator| {
            let by_package = || self.resolver.module_type(input.path).filter(|_| input.consumer != Consumer::Bundler);
            let declared = input.format.or_else(by_package);
            let is_plain = !paths::is_compiled(input.path);
            let parsed = match Parsed::new(allocator, input.path, input.source, declared) {
                // Node has the better error for JavaScript, unless the fault is in JSX.
                Err(_) if is_plain && parse::fails_before_any_jsx(allocator, input.source) => {
                    return Ok(Route::Untouched);
                }
                parsed => parsed?,
            };
            let survey = Survey::of(&parsed);
            let hoists_mocks = input.consumer == Consumer::Jest && commonjs::hoists_mocks(&parsed.program);
            if is_plain
                && !survey.has_jsx
                && !hoists_mocks
                && !(input.format == Some(ModuleType::CommonJs)
                    && (parsed.has_module_syntax || survey.has_dynamic_import))
            {
                return Ok(Route::Untouched);
            }
            let tsconfig = self.surroundings(input.path)?.tsconfig;
            let options = Options::new(tsconfig.as_deref(), input);
            let format = format::decide(declared, &parsed, &survey, &options, input)?;
            let others = self.other_files();
            let edits = others.edits_for(input.path, &parsed, &survey, &options, format);
            let facts = Facts {
                format,
                is_module: parsed.has_module_syntax || options.every_file_is_a_module,
                has_export_assignment: survey.has_export_assignment,
                has_computed_member: survey.has_computed_member,
                needs_create_require: format == ModuleType::Module && survey.has_import_require,
                looked_at_others: others.were_read(),
                inputs: match input.consumer {
                    Consumer::Bundler => {
                        tsconfig.iter().flat_map(|config| config.files()).chain(others.files_read()).collect()
                    }
                    Consumer::Node | Consumer::Jest => Vec::new(),
                },
                assigns_exports: survey.has_export_assignment || parsed.has_free_name(&["exports", "module"]),
            };
            if edits.is_empty() {
                return self.generate(allocator, input, parsed, &survey, options, facts);
            }
            let edited = allocator.alloc_str(&edits.apply());
            let parsed = Parsed::new(allocator, input.path, edited, declared)?;
            let survey = Survey::of(&parsed);
            self.generate(allocator, input, parsed, &survey, options, facts)
        })
    }

    fn generate<'a>(
        &self,
        allocator: &'a Allocator,
        input: &Input,
        parsed: Parsed<'a>,
        survey: &Survey,
        options: Options,
        facts: Facts,
    ) -> Result<Route> {
        if survey.needs_tsc(&options) {
            return Ok(Route::Tsc(tsc::Job::new(parsed.program.source_text, options, facts)));
        }
        let stays_in_its_format = match facts.format {
            ModuleType::Module => !facts.needs_create_require,
            ModuleType::CommonJs => {
                let rewrites_import = survey.has_dynamic_import && options.dynamic_import_requires;
                !(facts.is_module
                    || options.always_strict
                    || parsed.has_import_meta
                    || rewrites_import
                    || input.consumer == Consumer::Jest)
            }
        };
        let is_erasable =
            stays_in_its_format && !survey.generates_code && (!survey.has_using || self.runtime.has_using);
        if let Some((code, imports)) = is_erasable.then(|| erase::erase(&parsed, &options)).flatten() {
            return Ok(Route::Done(facts.output(code, None, imports)));
        }
        transform::transform(allocator, input, parsed, &options, &facts, &self.runtime).map(Route::Done)
    }
}

/// What was learnt from the source as written, and still holds once it has been edited or lowered.
#[derive(Debug)]
struct Facts {
    format: ModuleType,
    /// In TypeScript's sense: strict, and marked `__esModule` in CommonJS.
    is_module: bool,
    has_export_assignment: bool,
    has_computed_member: bool,
    needs_create_require: bool,
    looked_at_others: bool,
    inputs: Vec<PathBuf>,
    assigns_exports: bool,
}

impl Facts {
    fn output(&self, code: String, map: Option<SourceMap<'static>>, imports: Vec<String>) -> Output {
        Output {
            code,
            format: self.format,
            map,
            imports,
            looked_at_others: self.looked_at_others,
            inputs: self.inputs.clone(),
            assigns_exports: self.assigns_exports,
        }
    }
}

/// Every JSX element has one of these, so most JavaScript is never parsed.
fn has_closing_tag(source: &str) -> bool {
    source.contains("</") || source.contains("/>")
}

pub fn read_source(path: &Path) -> Result<String> {
    text::read(path, MAX_SOURCE_BYTES).map_err(|error| {
        let code = if error.kind() == std::io::ErrorKind::FileTooLarge { Code::Limit } else { Code::Io };
        Error::new(code, format!("Cannot read {}: {error}.", path.display()))
    })
}
