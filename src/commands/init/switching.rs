//! Lists the scripts and configs that run TypeScript with another tool, each with its replacement.

use std::path::Path;

use super::replacements;
use crate::commands::console::{BAD, GOOD, STRONG};
use crate::commands::workspace::{Workspace, scripts_of};
use crate::files::manifest::Manifest;
use crate::files::text;

/// The keys of package.json that hold a tool's config.
const KEYS: [&str; 9] = ["mocha", "ava", "jest", "nyc", "c8", "tap", "nodemonConfig", "prisma", "wireit"];

/// How the names of such tools' own files start, less a leading dot.
const FILES: [&str; 14] = [
    "mocharc",
    "mocha.opts",
    "jest.",
    "jest-",
    "ava.config.",
    "nycrc",
    "nyc.config.",
    "c8rc",
    "taprc",
    "nodemon.",
    "cucumber.",
    "jasmine.",
    "wdio.",
    "prisma.config.",
];

struct Swap {
    place: String,
    before: String,
    after: String,
}

pub fn print(workspace: &Workspace) {
    let swaps: Vec<Swap> = workspace.packages.iter().flat_map(|package| in_package(workspace, package)).collect();
    let console = workspace.console;
    if !swaps.is_empty() {
        console
            .say(format_args!("\n{STRONG}To switch from tsx, ts-node, swc-node or ts-jest, change these:{STRONG:#}"));
    }
    // The members of a workspace often have the very same line.
    let is_same = |one: &Swap, other: &Swap| one.before == other.before;
    for (index, swap) in swaps.iter().enumerate() {
        if !swaps[..index].iter().any(|earlier| is_same(earlier, swap)) {
            swaps.iter().filter(|it| is_same(it, swap)).for_each(|it| console.say(format_args!("  {}", it.place)));
            console.say(format_args!("    {BAD}- {}{BAD:#}\n    {GOOD}+ {}{GOOD:#}", swap.before, swap.after));
        }
    }
}

fn in_package(workspace: &Workspace, package: &Manifest) -> Vec<Swap> {
    let manifest = package.file.display();
    let in_script = |(name, script): (&str, &str)| {
        let after = replacements::in_script(script)?;
        Some(Swap { place: format!("{manifest} \"scripts\" > \"{name}\""), before: script.to_owned(), after })
    };
    let mut swaps: Vec<Swap> = scripts_of(package).filter_map(in_script).collect();
    for (key, config) in KEYS.into_iter().filter_map(|key| Some((key, package.get(key)?))) {
        swaps.extend(in_lines(&format!("{config:#}"), |_| format!("{manifest} \"{key}\"")));
    }
    let mut files: Vec<_> =
        workspace.files_of(package).filter(|file| is_config(file) && !workspace.is_ignored(file)).collect();
    files.sort();
    for file in files {
        let text = text::read(&file, text::MAX_CONFIG_BYTES).unwrap_or_default();
        swaps.extend(in_lines(&text, |line| format!("{}:{line}", file.display())));
    }
    swaps
}

fn is_config(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    FILES.iter().any(|start| name.trim_start_matches('.').starts_with(start)) && !name.ends_with(".md")
}

fn in_lines(text: &str, place: impl Fn(usize) -> String) -> Vec<Swap> {
    let mut key = String::new();
    let lines = text.lines().map(str::trim).enumerate().filter(|(_, line)| !line.starts_with(['/', '*', '#']));
    let swap = |(index, line): (usize, &str)| {
        let after = replacements::in_config(line, &mut key)?;
        Some(Swap { place: place(index + 1), before: line.to_owned(), after })
    };
    lines.filter_map(swap).collect()
}
