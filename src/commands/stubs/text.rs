//! The code of a stub. Every name and path in it is a string literal.

use std::path::Path;

use crate::compile::other_files::Exports;
use crate::compile::snippets::quote;
use crate::files::manifest::ModuleType;
use crate::files::stub_mark::MARK;
use crate::files::{paths, url};

const NOTICE: &str = "written by \"devloader stub\". A build may overwrite it.";

/// Starts the line on which a bundler fails. Stubs of format version 1 have none.
pub const GUARD: &str = "if (globalThis.devloaderStubIsBundled) import(";

pub struct Redirect<'a> {
    /// Where the stub lies.
    pub folder: &'a Path,
    /// How messages name the stub.
    pub name: String,
    pub loader: String,
    pub source: &'a Path,
    pub source_format: Option<ModuleType>,
    pub exports: Exports,
}

impl Redirect<'_> {
    /// The source is required, because a static import would be linked before the loader has run.
    pub fn as_module(&self, awaits: bool) -> String {
        let source = paths::specifier(self.folder, self.source);
        let mut lines = vec![
            format!("{MARK}, {NOTICE}"),
            self.guard(),
            "import { createRequire } from 'node:module';".to_owned(),
            "const load = createRequire(import.meta.url);".to_owned(),
            format!("load({});", quote(&self.loader)),
        ];
        if awaits {
            lines.push(format!("const source = await import({});", quote(&url::escape(&source))));
        } else {
            lines.push(self.required("load", "import.meta.filename"));
            lines.push("export { source as 'module.exports' };".to_owned());
        }
        if self.exports.is_commonjs_style && !self.exports.names.iter().any(|name| name == "default") {
            lines.push("export default source;".to_owned());
        }
        for (index, name) in self.names().into_iter().enumerate() {
            lines.push(format!("const _{index} = source[{name}]; export {{ _{index} as {name} }};"));
        }
        lines.extend(self.opaque().map(|other| format!("export * from {};", quote(&url::escape(&other)))));
        lines.join("\n") + "\n"
    }

    /// The lines that never run are for the scan by which Node finds the names of CommonJS.
    pub fn as_commonjs(&self) -> String {
        let source = quote(&paths::specifier(self.folder, self.source));
        let mut lines = vec![format!("{MARK}, {NOTICE}"), self.guard(), format!("require({});", quote(&self.loader))];
        // That scan follows the first form into the other file, and can read only JavaScript.
        lines.push(match self.exports.is_commonjs_style && !paths::is_compiled(self.source) {
            true => format!("module.exports = require({source});"),
            false => format!("{}\nmodule.exports = source;", self.required("require", "__filename")),
        });
        lines.extend(self.names().iter().map(|name| format!("0 && (exports[{name}] = 0);")));
        lines.extend(self.opaque().map(|other| format!("0 && __exportStar(require({}));", quote(&other))));
        lines.join("\n") + "\n"
    }

    /// A bundle that holds the loader is broken. Node never takes this branch, but a bundler has to follow it, and
    /// quotes the path that it cannot resolve. The path is relative, as Rollup only warns about an unknown package.
    fn guard(&self) -> String {
        // Bundlers give a meaning to `?`, `#` and `!`, and Windows to more.
        let name =
            self.name.replace(|character: char| !character.is_alphanumeric() && !"@/._-".contains(character), "_");
        let message = format!(
            "./ {name} is a devloader stub and cannot be bundled. Build the package, or use the adapter for this bundler"
        );
        format!("{GUARD}{});", quote(&message))
    }

    /// Declares `source`. `require` and `file` are the stub's names for those two.
    fn required(&self, require: &str, file: &str) -> String {
        let source = paths::specifier(self.folder, self.source);
        let call = format!("{require}({})", quote(&source));
        if self.source_format != Some(ModuleType::Module) || !self.opaque().any(|other| other.starts_with('.')) {
            return format!("const source = {call};");
        }
        // From Node 23 on, `export *` from CommonJS passes on the name `module.exports`, and `require` then returns
        // that alone. A module in between gets the whole namespace.
        let between = quote(&format!("export * as source from {};", quote(&url::escape(&source))));
        format!(
            "{call};\nconst between = new ({require}('node:module'))();\n\
             between._compile({between}, `${{{file}}}.mjs`, 'module');\nconst {{ source }} = between.exports;"
        )
    }

    /// Sorted, so that moving an export does not make the stub stale.
    fn names(&self) -> Vec<String> {
        let mut names: Vec<String> =
            self.exports.names.iter().filter(|name| *name != "module.exports").map(|name| quote(name)).collect();
        names.sort();
        names
    }

    fn opaque(&self) -> impl Iterator<Item = String> {
        self.exports.opaque.iter().filter_map(|other| match Path::new(other) {
            file if paths::is_compiled(file) => None,
            file if file.is_absolute() => Some(paths::specifier(self.folder, file)),
            _ => nodejs_built_in_modules::is_nodejs_builtin_module(other).then(|| other.clone()),
        })
    }
}
