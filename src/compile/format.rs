//! Whether a file runs as an ES module or as CommonJS.

use super::options::Options;
use super::parse::Parsed;
use super::survey::Survey;
use super::{Consumer, Input};
use crate::error::{Code, Error, Result};
use crate::files::manifest::ModuleType;

const COMMONJS_NAMES: [&str; 5] = ["require", "module", "exports", "__dirname", "__filename"];

/// `declared` comes from the extension or `type`. Without it: what only one format has, then tsconfig, then syntax.
pub fn decide(
    declared: Option<ModuleType>,
    parsed: &Parsed,
    survey: &Survey,
    options: &Options,
    input: &Input,
) -> Result<ModuleType> {
    let format = declared.unwrap_or_else(|| {
        if survey.has_top_level_await || parsed.has_import_meta {
            ModuleType::Module
        } else if input.consumer == Consumer::Bundler {
            let is_mixed = survey.has_export_assignment
                || survey.has_import_require
                || parsed.has_free_name(&["module", "exports"]);
            if survey.has_es_syntax && !is_mixed { ModuleType::Module } else { ModuleType::CommonJs }
        } else if survey.has_export_assignment || parsed.has_free_name(&COMMONJS_NAMES) {
            ModuleType::CommonJs
        } else {
            options.module.unwrap_or(if survey.has_es_syntax { ModuleType::Module } else { ModuleType::CommonJs })
        }
    });
    let conflict = match format {
        ModuleType::Module if survey.has_export_assignment => {
            "is an ES module, so it cannot use `export =`. Use `export default`, or name it .cts"
        }
        ModuleType::CommonJs if survey.has_top_level_await => {
            "is CommonJS, so it cannot use top-level await. Name it .mts, or set \"type\": \"module\""
        }
        _ => return Ok(format),
    };
    Err(Error::new(Code::Syntax, format!("{} {conflict}.", input.path.display())))
}
