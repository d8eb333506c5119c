//! Tells the conditions that point at a package's source from those that choose among its builds.

use std::path::Path;

use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::resolve::subpaths::{self, Leaf, NODE_CONDITIONS};

/// Set by other runtimes and bundlers for themselves. Some of them take source, but never for Node.
const PLATFORMS: [&str; 19] = [
    "browser",
    "react-native",
    "react-server",
    "worker",
    "workerd",
    "edge-light",
    "deno",
    "bun",
    "electron",
    "module",
    "production",
    "svelte",
    "solid",
    "astro",
    "style",
    "sass",
    "esnext",
    "webpack",
    "test",
];

pub fn is_for_types(condition: &str) -> bool {
    condition == "types" || condition == "typings" || condition.starts_with("types@")
}

pub fn is_custom(condition: &str) -> bool {
    !NODE_CONDITIONS.contains(&condition) && !is_for_types(condition)
}

/// Every target of `exports` and `imports`, with its field.
pub fn leaves_of(package: &Manifest) -> impl Iterator<Item = (&'static str, Leaf<'_>)> {
    let fields = ["exports", "imports"].into_iter().filter_map(|field| Some((field, package.get(field)?)));
    fields.flat_map(|(field, value)| subpaths::leaves(value).into_iter().map(move |leaf| (field, leaf)))
}

/// In the order of the manifest, each once.
pub fn of(package: &Manifest) -> Vec<&str> {
    let mut found = Vec::new();
    for (_, leaf) in leaves_of(package) {
        let others: Vec<&str> = leaf.conditions().filter(|name| !NODE_CONDITIONS.contains(name)).collect();
        let [condition] = others[..] else { continue };
        let target = Path::new(leaf.target);
        let is_source = paths::is_source(target)
            || ["./src/", "./source/"].iter().any(|folder| leaf.target.starts_with(folder))
            || condition.ends_with("source");
        if is_source && is_custom(condition) && !PLATFORMS.contains(&condition) && !found.contains(&condition) {
            found.push(condition);
        }
    }
    found
}
