//! A stub loads the loader, which no bundle may hold. Tools get the source that it stands for.

use std::path::{Path, PathBuf};

use crate::compile::snippets::quote;
use crate::compile::{Compiler, read_source};
use crate::error::{Code, Error, Result};
use crate::files::manifest::ModuleType;
use crate::files::{paths, stub_mark, system, url};

/// How the line that loads the source starts, in each form that a stub has ever had.
const LOADING_LINES: [&str; 6] = [
    "const source = load(",
    "const source = require(",
    IMPORTING_LINE,
    "module.exports = require(",
    "load(",
    "require(",
];
const IMPORTING_LINE: &str = "const source = await import(";

pub fn is_stub(file: &Path) -> bool {
    paths::is_script(file) && !paths::is_compiled(file) && stub_mark::is_stub(file)
}

pub fn source_of(stub: &Path) -> Result<PathBuf> {
    let source = named_source(paths::folder_of(stub), &read_source(stub)?);
    source.filter(|source| system::is_file(source)).ok_or_else(|| {
        let stub = stub.display();
        let message = format!("{stub} is a stub whose source is gone. Run \"devloader stub\", or build the package.");
        Error::new(Code::ImportNotFound, message)
    })
}

/// Code that a bundler reads in place of a stub that its own resolver has found.
pub fn forwarding_code(compiler: &Compiler, stub: &Path, format: Option<ModuleType>) -> Result<String> {
    let source = source_of(stub)?;
    let specifier = quote(&paths::specifier(paths::folder_of(stub), &source));
    if format == Some(ModuleType::CommonJs) {
        return Ok(format!("module.exports = require({specifier});\n"));
    }
    let exports = compiler.other_files().exports(&source).unwrap_or_default();
    let mut code = format!("export * from {specifier};\n");
    if exports.is_commonjs_style || exports.names.iter().any(|name| name == "default") {
        code.push_str(&format!("export {{ default }} from {specifier};\n"));
    }
    Ok(code)
}

/// A stub loads two things: the loader, and then the source.
fn named_source(folder: &Path, text: &str) -> Option<PathBuf> {
    let mut loaded = text.lines().filter_map(|line| {
        let argument = LOADING_LINES.iter().find_map(|start| line.strip_prefix(start))?.strip_suffix(");")?;
        Some((serde_json::from_str::<String>(argument).ok()?, line.starts_with(IMPORTING_LINE)))
    });
    match loaded.nth(1)? {
        (specifier, true) => Some(url::join(folder, &specifier)?.path),
        (specifier, false) => Some(paths::join(folder, specifier)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_source_is_read_from_every_form() {
        for lines in [
            "load(\"@x/devloader\");\nconst source = load(\"../src/a b.ts\");",
            "load(\"../../register.cjs\");\r\nconst source = await import(\"../src/a%20b.ts\");\r\n",
            "load(\"@x/devloader\");\nload(\"../src/a b.ts\");\nconst between = new (load('node:module'))();",
            "require(\"@x/devloader\");\nmodule.exports = require(\"../src/a b.ts\");",
            "require(\"@x/devloader\");\nconst source = require(\"../src/a b.ts\");\nmodule.exports = source;",
        ] {
            assert_eq!(named_source(Path::new("/lib/dist"), lines), Some("/lib/src/a b.ts".into()), "{lines}");
        }
        assert_eq!(named_source(Path::new("/lib/dist"), stub_mark::MARK), None);
    }
}
