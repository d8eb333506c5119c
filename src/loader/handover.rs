//! The source that Node gets when an ES module imports compiled CommonJS.
//!
//! Node finds the export names by scanning that source, and on most releases runs it with a makeshift `require`.
//! So it only names the exports and hands the module over to the real CommonJS loader, which compiles the file.

use std::path::Path;

use crate::compile::Compiler;
use crate::compile::snippets::quote;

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
