//! Which JavaScript is compiled: own code that holds JSX, or that only `tsc` would make runnable.

use std::path::Path;

use oxc::ast::ast::Statement;

use super::parse::Parsed;
use super::survey::{COMMONJS_NAMES, Survey};
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::resolve::{Departure, Importer, Kind, Request, Resolver};

/// Whether `path` is a `.js` file of own code, and if so whether JSX is allowed in it by settings or a `source` field.
pub fn allows_jsx(resolver: &Resolver, path: &Path) -> Option<bool> {
    let projects = &resolver.projects;
    paths::ends_with(path, ".js").then_some(())?;
    let folder = projects.disk.real_folder(paths::folder_of(path));
    let settings = projects.settings(&folder).ok().filter(|settings| projects.is_own(&folder, settings))?;
    let has_source = || {
        !projects.mode.is_production()
            && projects.disk.package(&folder).is_some_and(|package| package.get("source").is_some())
    };
    Some(!settings.is_empty() || has_source())
}

/// Every JSX element has one of these, so most JavaScript is never parsed.
pub fn has_closing_tag(source: &str) -> bool {
    source.contains("</") || source.contains("/>")
}

/// A first sign, from the text, of `import` or `export`.
pub fn may_have_module_syntax(source: &str) -> bool {
    ["import", "export"].into_iter().flat_map(|keyword| source.match_indices(keyword)).any(|(at, keyword)| {
        let before = source[..at].trim_end_matches([' ', '\t']);
        (before.is_empty() || before.ends_with(['\n', '\r', ';', '}', '/']))
            && source[at + keyword.len()..].starts_with([' ', '\t', '\n', '\r', '{', '*', '"', '\''])
    })
}

/// For a file with import syntax. With no `type`, Node takes it for an ES module, and it may well run as one.
pub fn fails_in_node(resolver: &Resolver, path: &Path, parsed: &Parsed, survey: &Survey) -> bool {
    let fails = |statement: &Statement| {
        let Some(source) = statement.as_module_declaration().and_then(|it| it.source()) else { return false };
        let has_attributes = statement.as_module_declaration().is_some_and(|it| it.with_clause().is_some());
        match resolver.attempt(&Request::new(&source.value, Importer::File(path), Kind::Import)) {
            Some(found) => {
                found.departure == Departure::Habit
                    || (!has_attributes && found.path().is_some_and(|file| paths::ends_with(file, ".json")))
            }
            None => true,
        }
    };
    // A module that asks `typeof require` is written to run either way.
    let asks_first =
        || COMMONJS_NAMES.iter().any(|name| parsed.program.source_text.contains(&format!("typeof {name}")));
    let can_be_commonjs = survey.top_level_await.is_none() && !survey.has_import_meta;
    resolver.module_type(path) == Some(ModuleType::CommonJs)
        || (can_be_commonjs && ((survey.names_commonjs && !asks_first()) || parsed.program.body.iter().any(fails)))
}
