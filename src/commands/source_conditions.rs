//! Tells the conditions that point at a package's source from those that choose among its builds.

use std::path::Path;

use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::resolve::conventions::custom_conditions::is_for_another_platform;
use crate::resolve::subpaths::{self, Leaf, NODE_CONDITIONS};

/// Bundlers and test runners set these for themselves, so they say nothing of what Node should run.
const OF_TOOLS: [&str; 5] = ["module", "production", "esnext", "webpack", "test"];

/// Whether another runtime or a tool sets it.
pub fn is_well_known(condition: &str) -> bool {
    is_for_another_platform(condition) || OF_TOOLS.contains(&condition)
}

/// Whether `file` is source of `package`, and not a build. It need not exist.
pub fn leads_to_source(package: &Manifest, file: &Path) -> bool {
    paths::is_source(file) || ["src", "source"].iter().any(|folder| file.starts_with(package.folder().join(folder)))
}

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
    let leaves: Vec<Leaf> = leaves_of(package).map(|(_, leaf)| leaf).collect();
    for leaf in &leaves {
        let others: Vec<&str> = leaf.conditions().filter(|name| !NODE_CONDITIONS.contains(name)).collect();
        let [condition] = others[..] else { continue };
        let target = paths::join(package.folder(), leaf.target);
        let is_source =
            !paths::is_declaration(&target) && (leads_to_source(package, &target) || condition.ends_with("source"));
        let is_new = is_source && is_custom(condition) && !is_well_known(condition) && !found.contains(&condition);
        if is_new && !is_switch(package, leaf, &leaves) {
            found.push(condition);
        }
    }
    found
}

/// Whether Node gets source without the condition too, as with `true.ts` and `false.ts`. Setting it would then change
/// what the program does.
fn is_switch(package: &Manifest, leaf: &Leaf, leaves: &[Leaf]) -> bool {
    let is_alike = |other: &Leaf| match paths::is_source(leaf.target.as_ref()) {
        true => paths::is_source(other.target.as_ref()),
        false => leads_to_source(package, &paths::join(package.folder(), other.target)),
    };
    let mut usual = leaves.iter().filter(|other| other.subpath() == leaf.subpath() && other.is_for_node()).peekable();
    usual.peek().is_some() && usual.all(is_alike)
}

/// Whether `condition` decides anything in `package`. It does not where Node's own conditions always match first.
pub fn is_reached(package: &Manifest, condition: &str) -> bool {
    let leaves: Vec<Leaf> = leaves_of(package).map(|(_, leaf)| leaf).collect();
    let is_reached_at = |index: usize, other_kind: &str| {
        let is_open = |leaf: &Leaf| leaf.conditions().all(|name| name != other_kind);
        let hides = |earlier: &Leaf| {
            earlier.subpath() == leaves[index].subpath()
                && earlier.is_for_node()
                && !earlier.is_alternative
                && is_open(earlier)
        };
        is_open(&leaves[index]) && !leaves[..index].iter().any(hides)
    };
    let mut places = (0..leaves.len()).filter(|index| leaves[*index].conditions().any(|name| name == condition));
    places.any(|index| is_reached_at(index, "import") || is_reached_at(index, "require"))
}
