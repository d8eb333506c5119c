//! The source that Node gets when an ES module imports compiled CommonJS.
//!
//! Node finds the export names by scanning that source, and on most releases runs it with a makeshift `require`.
//! So it only names the exports and hands the module over to the real CommonJS loader, which compiles the file.

use std::path::Path;

use crate::compile::Compiler;
use crate::compile::snippets::quote;
use crate::files::url;

const HANDOVER: &str = "return module.constructor[Symbol.for('@x/devloader')].run(module, __filename);\n";

/// `code` is given where it assigns to `exports` by hand, for Node to scan. It never runs from here.
pub fn source(compiler: &Compiler, path: &Path, code: Option<&String>) -> String {
    let mut source = HANDOVER.to_owned();
    if let Some(code) = code {
        let code = code.rsplit_once("\n//# sourceMappingURL=").map_or(code.as_str(), |(code, _)| code);
        source.extend([if code.starts_with("#!") { "//" } else { "" }, code, "\n;"]);
    }
    if let Some(exports) = compiler.other_files().exports(path).filter(|exports| !exports.is_commonjs_style) {
        let names = exports.names.iter().map(String::as_str).chain(["__esModule"]);
        source.extend(names.map(|name| format!("exports[{}] = 0;\n", quote(name))));
        source.extend(exports.opaque.iter().map(|file| format!("__exportStar(require({}));\n", quote(file))));
    }
    source
}

/// The same as an ES module, for where another hook would take the source away from CommonJS. Gives nothing for a
/// file that assigns its exports by hand, in whose own text Node finds the names.
pub fn as_module(compiler: &Compiler, path: &Path) -> Option<String> {
    let exports = compiler.other_files().exports(path).filter(|exports| !exports.is_commonjs_style)?;
    let mut source = format!(
        "const all = process.getBuiltinModule('module').createRequire(import.meta.url)({});\n\
         export {{ all as default, all as 'module.exports' }};\n",
        quote(&path.to_string_lossy())
    );
    let names = exports.names.iter().map(String::as_str).filter(|name| !matches!(*name, "default" | "module.exports"));
    for (index, name) in names.chain(["__esModule"]).map(quote).enumerate() {
        source.push_str(&format!("const _{index} = all[{name}]; export {{ _{index} as {name} }};\n"));
    }
    for opaque in &exports.opaque {
        let file = Path::new(opaque);
        let specifier = if file.is_absolute() { url::from_path(file) } else { opaque.clone() };
        source.push_str(&format!("export * from {};\n", quote(&specifier)));
    }
    Some(source)
}
