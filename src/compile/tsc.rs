//! The route through TypeScript itself, for standard decorators, `accessor`, and namespaces that oxc gets wrong.
//!
//! TypeScript only lowers. Its output is an ES module that is then printed, or converted, like any other.

use std::path::Path;

use oxc_sourcemap::SourceMap;
use serde_json::{Value, json};

use super::options::{Jsx, Options};
use super::{Facts, Input, Output, Runtime, nesting, parse, source_map, transform};
use crate::error::{Code, Error, Result};
use crate::files::paths;

/// The code and the JSON source map that `transpileModule` gives.
pub struct Transpiled {
    pub code: String,
    pub map: String,
}

/// Calls `transpileModule` with a source, a file name and `compilerOptions`.
pub type Transpile<'a> = &'a dyn Fn(&str, &str, Value) -> Result<Transpiled>;

/// For work done away from the JavaScript thread, where such files have to wait.
pub fn unavailable(_: &str, _: &str, _: Value) -> Result<Transpiled> {
    Err(Error::new(Code::Io, "TypeScript can be called only from the JavaScript thread."))
}

pub(super) struct Job {
    source: String,
    options: Options,
    facts: Facts,
}

impl Job {
    pub fn new(source: &str, options: Options, facts: Facts) -> Self {
        Self { source: source.to_owned(), options, facts }
    }

    pub fn run(self, input: &Input, runtime: &Runtime, transpile: Transpile) -> Result<Output> {
        // `.cts` would make TypeScript convert the imports, which is our part.
        let extension = [".tsx", ".jsx", ".js"]
            .into_iter()
            .find(|extension| paths::ends_with(input.path, extension))
            .unwrap_or(".ts");
        let name = paths::with_slashes(&input.path.with_extension(&extension[1..]));
        let lowered = transpile(&self.source, &name, self.compiler_options())?;
        let first_map =
            SourceMap::from_json_string(&lowered.map).map_err(|error| Error::new(Code::Syntax, error.to_string()))?;
        let code = lowered.code.rsplit_once("//# sourceMappingURL=").map_or(lowered.code.as_str(), |(code, _)| code);
        let mut output = nesting::guard(input.path, code, || {
            parse::with_allocator(|allocator| {
                let parsed = parse::parse(allocator, Path::new(&format!("{name}.js")), code, Some(self.facts.format))?;
                Ok(transform::print(allocator, input, parsed.program, &self.options, &self.facts, runtime))
            })
        })??;
        output.map = output.map.map(|second_map| source_map::chain(input.path, &first_map, &second_map));
        Ok(output)
    }

    fn compiler_options(&self) -> Value {
        let options = &self.options;
        let mut all = json!({
            "target": "es2022",
            "module": "preserve",
            "sourceMap": true,
            "allowJs": true,
            "preserveConstEnums": true,
            "experimentalDecorators": options.legacy_decorators,
            "emitDecoratorMetadata": options.decorator_metadata,
            "strictNullChecks": options.strict_null_checks,
            "useDefineForClassFields": options.defines_class_fields,
            "verbatimModuleSyntax": options.verbatim,
            "moduleDetection": "force",
        });
        match &options.jsx {
            Jsx::Automatic { import_source, development } => {
                all["jsx"] = json!(if *development { "react-jsxdev" } else { "react-jsx" });
                all["jsxImportSource"] = json!(import_source);
            }
            Jsx::Classic { factory, fragment } => {
                all["jsx"] = json!("react");
                (all["jsxFactory"], all["jsxFragmentFactory"]) = (json!(factory), json!(fragment));
            }
        }
        all
    }
}
