//! The route through oxc's transformer and code generator.

use oxc::allocator::Allocator;
use oxc::ast::ast::{Program, Statement};
use oxc::codegen::{Codegen, CodegenOptions, CommentOptions};
use oxc::span::SPAN;
use oxc::transformer::{HelperLoaderMode, JsxRuntime, TransformOptions, Transformer};

use super::helpers::Helpers;
use super::options::{Jsx, Options};
use super::parse::{self, Parsed};
use super::{Facts, Input, Output, Runtime, commonjs, enums, snippets, source_map};
use crate::error::Result;
use crate::files::manifest::ModuleType;

/// What `import x = require()` calls in an ES module. It is as long as `require`, so that no column moves.
pub const ESM_REQUIRE: &str = "__req__";

pub fn transform<'a>(
    allocator: &'a Allocator,
    input: &Input,
    parsed: Parsed<'a>,
    options: &Options,
    facts: &Facts,
    runtime: &Runtime,
) -> Result<Output> {
    let Parsed { mut program, scoping, .. } = parsed;
    // The JSX runtime is then added as an import, which is converted along with the others.
    program.source_type = program.source_type.with_module(true);
    let transformed = Transformer::new(allocator, input.path, &oxc_options(options, runtime))
        .build_with_scoping(scoping, &mut program);
    if let Some(fault) = transformed.diagnostics.errors().next() {
        return Err(parse::syntax_error(input.path, program.source_text, fault));
    }
    Ok(print(allocator, input, program, options, facts, runtime))
}

/// Turns a program that is plain JavaScript into text in the wanted format.
pub fn print<'a>(
    allocator: &'a Allocator,
    input: &Input,
    mut program: Program<'a>,
    options: &Options,
    facts: &Facts,
    runtime: &Runtime,
) -> Output {
    let imports = program.body.iter().filter_map(requested).map(str::to_owned).collect();
    if facts.has_computed_member {
        enums::guard_reverse_mappings(allocator, &mut program);
    }
    let mut scoping = parse::scopes_of(&program);
    let helpers = Helpers::of(&program, &scoping, input.consumer, runtime);
    match facts.format {
        ModuleType::CommonJs => {
            let style = commonjs::Style { options, facts, consumer: input.consumer, helpers: &helpers };
            commonjs::convert(allocator, &mut program, &mut scoping, &style);
        }
        ModuleType::Module => {
            let header = module_header(&helpers, facts.needs_create_require);
            program.body.splice(0..0, snippets::statements(allocator, &header, SPAN));
        }
    }
    // Coverage tools and `Function.prototype.toString` read comments.
    let comments = CommentOptions::default();
    let options =
        CodegenOptions { source_map_path: Some(input.path.to_owned()), comments, ..CodegenOptions::default() };
    let printed = Codegen::new().with_options(options).with_scoping(Some(scoping)).build(&program);
    let map = printed.map.map(|map| source_map::for_file(input.path, map.get_tokens()));
    facts.output(printed.code, map, imports)
}

fn requested<'a>(statement: &Statement<'a>) -> Option<&'a str> {
    statement.as_module_declaration()?.source().map(|source| source.value.as_str())
}

fn module_header(helpers: &Helpers, needs_create_require: bool) -> String {
    let mut header = if helpers.are_used() { helpers.imported() } else { String::new() };
    if needs_create_require {
        header += &format!(
            "import {{ createRequire as __createRequire }} from 'node:module'; const {ESM_REQUIRE} = __createRequire(import.meta.url);"
        );
    }
    header
}

fn oxc_options(options: &Options, runtime: &Runtime) -> TransformOptions {
    let mut oxc = TransformOptions::default();
    oxc.helper_loader.mode = HelperLoaderMode::External;
    oxc.env.es2026.explicit_resource_management = !runtime.has_using;
    oxc.typescript.only_remove_type_imports = options.verbatim;
    oxc.typescript.remove_class_fields_without_initializer = !options.defines_class_fields;
    oxc.assumptions.set_public_class_fields = !options.defines_class_fields;
    oxc.decorator.legacy = options.legacy_decorators;
    oxc.decorator.emit_decorator_metadata = options.decorator_metadata;
    oxc.decorator.strict_null_checks = options.strict_null_checks;
    oxc.jsx.jsx_plugin = true;
    oxc.jsx.display_name_plugin = false;
    oxc.jsx.throw_if_namespace = false;
    oxc.jsx.pure = false;
    match &options.jsx {
        Jsx::Automatic { import_source, development } => {
            oxc.jsx.import_source.clone_from(import_source);
            oxc.jsx.development = *development;
            oxc.jsx.conform();
        }
        Jsx::Classic { factory, fragment } => {
            oxc.jsx.runtime = JsxRuntime::Classic;
            (oxc.jsx.pragma, oxc.jsx.pragma_frag) = (factory.clone(), fragment.clone());
            // These keep the factory's import from being dropped as unused.
            oxc.typescript.jsx_pragma = factory.clone().map_or(oxc.typescript.jsx_pragma, Into::into);
            oxc.typescript.jsx_pragma_frag = fragment.clone().map_or(oxc.typescript.jsx_pragma_frag, Into::into);
        }
    }
    oxc
}
