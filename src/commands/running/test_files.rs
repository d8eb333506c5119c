//! What `--test` runs when no file is named, on the Node releases that look only for JavaScript.

use std::path::Path;

use crate::files::paths;

/// Node's own rule, with TypeScript's extensions too.
const PATTERN: &str = "**/{test,test/**/*,test-*,*[._-]test}.{js,cjs,mjs,ts,cts,mts}";

/// Gives nothing where there is no test in TypeScript, which leaves the search to Node.
pub fn find(folder: &Path) -> Vec<String> {
    let is_searched = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        name != "node_modules" && !name.starts_with('.')
    };
    let entries = walkdir::WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter().filter_entry(is_searched);
    let files = entries.flatten().filter(|entry| !entry.file_type().is_dir() && !paths::is_declaration(entry.path()));
    let mut tests: Vec<String> = files.map(|entry| paths::relative(folder, entry.path())).collect();
    tests.retain(|name| fast_glob::glob_match(PATTERN, name));
    if tests.iter().any(|name| paths::is_typescript(Path::new(name))) { tests } else { Vec::new() }
}
