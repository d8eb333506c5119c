//! A `transform` left in a Jest config. Jest puts it before the preset's and takes the first that matches.

use std::path::Path;

use oxc::allocator::Allocator;
use oxc::ast::ast::{Expression, ObjectProperty, ObjectPropertyKind};
use oxc::ast_visit::{Visit, walk};
use oxc::parser::Parser;
use oxc::span::{GetSpan, SourceType};

use super::finding::Finding;
use crate::commands::workspace::Workspace;
use crate::files::text;

const PRESET: &str = "@x/devloader/jest";

pub fn check(workspace: &Workspace, findings: &mut Vec<Finding>) {
    for package in &workspace.packages {
        if let Some(config) = package.get("jest") {
            findings.extend(examine(&package.file, &format!("({config})")).map(|it| it.at("\"jest\" > \"transform\"")));
        }
        let files = std::fs::read_dir(package.folder()).into_iter().flatten().flatten().map(|entry| entry.path());
        for file in
            files.filter(|file| file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"jest.")))
        {
            let Ok(code) = text::read(&file, text::MAX_CONFIG_BYTES) else { continue };
            let code = if file.extension().is_some_and(|end| end == "json") { format!("({code}\n)") } else { code };
            findings.extend(examine(&file, &code).map(|finding| finding.at("\"transform\"")));
        }
    }
}

fn examine(file: &Path, code: &str) -> Option<Finding> {
    if !code.contains(PRESET) {
        return None;
    }
    let allocator = Allocator::default();
    let mut search = Search { code, found: None };
    search.visit_program(&Parser::new(&allocator, code, SourceType::ts().with_unambiguous(true)).parse().program);
    let message =
        format!("{} takes TypeScript files before the preset does, so devloader does not compile them.", search.found?);
    Some(Finding::warning("jest-transform-shadows-preset", file, message, "Remove that entry from \"transform\"."))
}

struct Search<'c> {
    code: &'c str,
    /// The entry, as it is written.
    found: Option<&'c str>,
}

impl<'a> Visit<'a> for Search<'_> {
    fn visit_object_property(&mut self, property: &ObjectProperty<'a>) {
        if !property.key.is_specific_static_name("transform") {
            return walk::walk_object_property(self, property);
        }
        let code = self.code;
        // ts-jest's own template spreads in the entries that a function of its gives.
        let is_from_ts_jest = |text: &&str| {
            let mut lines = code.lines().filter(|line| !line.trim_start().starts_with(['/', '*']));
            !text.to_lowercase().contains("devloader") && lines.any(|line| line.contains("ts-jest"))
        };
        let Expression::ObjectExpression(entries) = property.value.get_inner_expression() else {
            self.found = self.found.or(Some(property.value.span().source_text(code)).filter(is_from_ts_jest));
            return;
        };
        let first_for_typescript = entries.properties.iter().find_map(|entry| match entry {
            ObjectPropertyKind::SpreadProperty(spread) => Some(spread.span.source_text(code)).filter(is_from_ts_jest),
            ObjectPropertyKind::ObjectProperty(entry) => entry
                .key
                .static_name()
                .filter(|pattern| takes_typescript(pattern))
                .map(|_| entry.span.source_text(code)),
        });
        self.found = self.found.or(first_for_typescript.filter(|entry| !entry.contains("@x/devloader")));
    }
}

/// The patterns in use spell the extension in a few ways: `tsx?`, `(js|ts)`, `[jt]sx?`, `(t|j)s`.
fn takes_typescript(pattern: &str) -> bool {
    let extension = pattern.rsplit_once("\\.").map_or(pattern, |(_, extension)| extension);
    let spelt_out =
        ["[jt]", "[tj]", "(j|t)", "(t|j)"].iter().fold(extension.to_owned(), |text, it| text.replace(it, "t"));
    let mut names = spelt_out.split(|letter: char| !letter.is_ascii_alphabetic());
    !pattern.contains("(?!")
        && !pattern.contains("node_modules")
        && names.any(|name| ["ts", "tsx", "mts", "cts"].contains(&name))
}
