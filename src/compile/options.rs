//! What a tsconfig means for the output, with the defaults that the project's TypeScript derives.

use std::path::Path;
use std::sync::Arc;

use super::request::Consumer;
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::project::tsconfig::Tsconfig;

/// What the output depends on besides source text.
pub struct Surroundings {
    pub module_type: Option<ModuleType>,
    pub tsconfig: Option<Arc<Tsconfig>>,
    /// TypeScript 6 changed the defaults of `target`, `strict`, `alwaysStrict` and `esModuleInterop`, and 7 kept them.
    pub has_new_defaults: bool,
}

#[derive(Debug, Clone, Default, Hash)]
pub struct Jsx {
    /// Neither is set where tsconfig does not say.
    pub is_classic: bool,
    pub is_automatic: bool,
    pub is_development: bool,
    pub import_source: Option<String>,
    pub factory: Option<String>,
    pub fragment: Option<String>,
    pub namespace: Option<String>,
}

#[derive(Debug, Clone, Hash)]
pub struct Options {
    /// What `module` makes of a file whose package has no `type`.
    pub module: Option<ModuleType>,
    pub jsx: Jsx,
    pub legacy_decorators: bool,
    pub decorator_metadata: bool,
    pub strict_null_checks: bool,
    pub defines_class_fields: bool,
    /// Below ES2022, `tsc` sets fields up in the constructor, where they come after the parameter properties.
    pub targets_class_fields: bool,
    /// Imports and exports stay as they are written, but for those marked `type`.
    pub verbatim: bool,
    /// The project promises that each file can be compiled without a look at any other.
    pub isolated: bool,
    pub es_module_interop: bool,
    /// The types take a bundler's view of CommonJS, and not Node's.
    pub resolves_like_a_bundler: bool,
    /// `module` is `node16` or later, under which `import()` gives what Node gives.
    pub imports_like_node: bool,
    pub dynamic_import_requires: bool,
    pub always_strict: bool,
    pub every_file_is_a_module: bool,
    /// Whether a JSX element makes a script a module, since it imports the runtime.
    pub jsx_makes_a_module: bool,
    pub allows_js: bool,
}

impl Options {
    pub fn new(surroundings: &Surroundings, path: &Path, consumer: Consumer) -> Self {
        let is_new = surroundings.has_new_defaults;
        // What ts-node is told to do differently is about running in Node.
        let config = surroundings
            .tsconfig
            .as_deref()
            .map(|config| if consumer == Consumer::Bundler { config.without_ts_node() } else { config });
        let flag = |name| config.and_then(|config| config.flag(name));
        let text = |name| config.and_then(|config| config.text(name)).map(|text| text.trim().to_owned());
        let keyword = |name| text(name).map(|text| text.to_ascii_lowercase());
        let is_on = |name| flag(name) == Some(true);
        let is_typescript = paths::is_typescript(path);
        let module = keyword("module");
        let is_node = module.as_deref().is_some_and(|module| module.starts_with("node"));
        let is_commonjs = matches!(module.as_deref(), Some("commonjs" | "amd" | "umd"));
        let is_modern = match keyword("target").as_deref() {
            Some("esnext") => true,
            Some(target) => {
                target.strip_prefix("es").and_then(|year| year.parse::<u32>().ok()).is_some_and(|year| year >= 2022)
            }
            None => config.is_none() || is_node || is_new,
        };
        let jsx_mode = keyword("jsx");
        let is_automatic = matches!(jsx_mode.as_deref(), Some("react-jsx" | "react-jsxdev"));
        let (factory, import_source) = (text("jsxFactory"), text("jsxImportSource"));
        let jsx = Jsx {
            is_classic: match jsx_mode.as_deref() {
                Some("react-jsx" | "react-jsxdev") => false,
                // `preserve` leaves JSX to a later tool, and here that is us.
                mode => (mode == Some("react") || factory.is_some()) && import_source.is_none(),
            },
            is_automatic,
            is_development: jsx_mode.as_deref() == Some("react-jsxdev"),
            import_source,
            factory,
            fragment: text("jsxFragmentFactory"),
            namespace: text("reactNamespace"),
        };
        let verbatim = is_on("verbatimModuleSyntax") || is_on("preserveValueImports") || !is_typescript;
        Self {
            module: module
                .as_deref()
                .filter(|module| *module != "none")
                .map(|_| if is_node || is_commonjs { ModuleType::CommonJs } else { ModuleType::Module }),
            jsx,
            legacy_decorators: is_on("experimentalDecorators"),
            decorator_metadata: is_on("experimentalDecorators") && is_on("emitDecoratorMetadata"),
            strict_null_checks: flag("strictNullChecks").or(flag("strict")).unwrap_or(is_new),
            defines_class_fields: flag("useDefineForClassFields").unwrap_or(is_modern) || !is_typescript,
            targets_class_fields: is_modern,
            verbatim,
            isolated: verbatim || is_on("isolatedModules"),
            es_module_interop: flag("esModuleInterop").unwrap_or(is_new || !is_commonjs),
            resolves_like_a_bundler: match keyword("moduleResolution").as_deref() {
                Some(resolution) => matches!(resolution, "bundler" | "node" | "node10"),
                None => {
                    config.is_some() && (is_commonjs || module.as_deref() == Some("preserve") || is_new) && !is_node
                }
            },
            imports_like_node: is_node,
            dynamic_import_requires: match consumer {
                Consumer::Node => is_commonjs && !paths::ends_with(path, ".cts"),
                Consumer::Jest => true,
                Consumer::Bundler | Consumer::Script => false,
            },
            always_strict: flag("alwaysStrict").unwrap_or(is_new || is_on("strict")),
            every_file_is_a_module: is_typescript
                && keyword("moduleDetection")
                    .map_or(is_node || (config.is_some() && paths::ends_with(path, ".cts")), |how| how == "force"),
            jsx_makes_a_module: is_automatic && keyword("moduleDetection").is_none_or(|how| how != "legacy"),
            allows_js: config.is_some_and(Tsconfig::allows_js),
        }
    }
}
