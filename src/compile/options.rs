//! What a tsconfig means for the output, with the defaults that `tsc` 5.9 derives.

use super::{Consumer, Input};
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::project::tsconfig::Tsconfig;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Jsx {
    Automatic { import_source: Option<String>, development: bool },
    Classic { factory: Option<String>, fragment: Option<String> },
}

#[derive(Debug, Clone)]
pub struct Options {
    /// What `module` makes of a file whose package has no `type`.
    pub module: Option<ModuleType>,
    pub jsx: Jsx,
    pub legacy_decorators: bool,
    pub decorator_metadata: bool,
    pub strict_null_checks: bool,
    pub defines_class_fields: bool,
    /// Imports and exports stay as they are written, but for those marked `type`.
    pub verbatim: bool,
    /// The project promises that each file can be compiled without a look at any other.
    pub isolated: bool,
    pub es_module_interop: bool,
    pub dynamic_import_requires: bool,
    pub always_strict: bool,
    pub every_file_is_a_module: bool,
}

impl Options {
    pub fn new(config: Option<&Tsconfig>, input: &Input) -> Self {
        let flag = |name| config.and_then(|config| config.flag(name));
        let text = |name| config.and_then(|config| config.text(name)).map(|text| text.trim().to_owned());
        let keyword = |name| text(name).map(|text| text.to_ascii_lowercase());
        let is_on = |name| flag(name) == Some(true);
        let module = keyword("module");
        let is_node = module.as_deref().is_some_and(|module| module.starts_with("node"));
        let is_modern = match keyword("target").as_deref() {
            Some("esnext") => true,
            Some(target) => {
                target.strip_prefix("es").and_then(|year| year.parse::<u32>().ok()).is_some_and(|year| year >= 2022)
            }
            None => config.is_none() || is_node,
        };
        let names_a_factory = text("jsxFactory").is_some() && text("jsxImportSource").is_none();
        let jsx = match keyword("jsx").as_deref() {
            Some(mode @ ("react-jsx" | "react-jsxdev")) => {
                Jsx::Automatic { import_source: text("jsxImportSource"), development: mode == "react-jsxdev" }
            }
            // `preserve` leaves JSX to a later tool, and here that is us.
            mode if mode == Some("react") || names_a_factory => Jsx::Classic {
                factory: text("jsxFactory")
                    .or_else(|| text("reactNamespace").map(|name| format!("{name}.createElement"))),
                fragment: text("jsxFragmentFactory"),
            },
            _ => Jsx::Automatic { import_source: text("jsxImportSource"), development: false },
        };
        let verbatim =
            is_on("verbatimModuleSyntax") || is_on("preserveValueImports") || !paths::is_typescript(input.path);
        let is_commonjs = matches!(module.as_deref(), Some("commonjs" | "amd" | "umd"));
        Self {
            module: module
                .as_deref()
                .filter(|module| *module != "none")
                .map(|_| if is_node || is_commonjs { ModuleType::CommonJs } else { ModuleType::Module }),
            jsx,
            legacy_decorators: is_on("experimentalDecorators"),
            decorator_metadata: is_on("experimentalDecorators") && is_on("emitDecoratorMetadata"),
            strict_null_checks: flag("strictNullChecks").or(flag("strict")).unwrap_or(false),
            defines_class_fields: flag("useDefineForClassFields").unwrap_or(is_modern)
                || !paths::is_typescript(input.path),
            verbatim,
            isolated: verbatim || is_on("isolatedModules"),
            es_module_interop: flag("esModuleInterop").unwrap_or(!is_commonjs),
            dynamic_import_requires: match input.consumer {
                Consumer::Node => is_commonjs && !paths::ends_with(input.path, ".cts"),
                Consumer::Jest => true,
                Consumer::Bundler => false,
            },
            always_strict: flag("alwaysStrict").or(flag("strict")).unwrap_or(false),
            every_file_is_a_module: paths::is_typescript(input.path)
                && keyword("moduleDetection")
                    .map_or(is_node || (config.is_some() && paths::ends_with(input.path, ".cts")), |how| {
                        how == "force"
                    }),
        }
    }
}
