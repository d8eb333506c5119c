//! Whether a file runs as an ES module or as CommonJS.

use super::options::Options;
use super::parse;
use super::request::{Consumer, Input};
use super::survey::Survey;
use crate::error::{Code, Error, Result};
use crate::files::manifest::ModuleType;

/// For a file whose extension and `type` do not say: what only one format has, then tsconfig, then the syntax.
pub fn detect(survey: &Survey, options: &Options, consumer: Consumer) -> ModuleType {
    if survey.top_level_await.is_some() || survey.has_import_meta {
        ModuleType::Module
    } else if consumer == Consumer::Bundler {
        let is_mixed = survey.has_export_assignment || survey.has_import_require || survey.names_exports;
        if survey.has_es_syntax && !is_mixed { ModuleType::Module } else { ModuleType::CommonJs }
    } else if survey.has_export_assignment || survey.names_commonjs {
        ModuleType::CommonJs
    } else {
        options.module.unwrap_or(if survey.has_es_syntax { ModuleType::Module } else { ModuleType::CommonJs })
    }
}

/// Refuses what `format` cannot hold.
pub fn check(format: ModuleType, survey: &Survey, input: &Input) -> Result<()> {
    let path = input.path.display();
    match (format, survey.top_level_await) {
        (ModuleType::Module, _) if survey.has_export_assignment => Err(Error::new(
            Code::Syntax,
            format!("{path} is an ES module, so it cannot use `export =`. Use `export default`, or name it .cts."),
        )),
        (ModuleType::CommonJs, Some(offset)) if input.consumer != Consumer::Script => {
            let message = format!(
                "{path} is CommonJS, so it cannot use top-level await. Name it .mts, or set \"type\": \"module\", \
                 or move the await into an async function."
            );
            Err(parse::error_at(input.path, input.source, offset as usize, &message, ""))
        }
        _ => Ok(()),
    }
}
