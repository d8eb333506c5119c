//! Reduces conditions and fallbacks to what a published package can serve.

use std::path::Path;

use serde_json::{Map, Value};

use super::contents::Contents;
use crate::commands::source_conditions::is_custom;
use crate::files::paths;
use crate::resolve::subpaths;

pub struct Pruner<'a> {
    pub contents: &'a Contents<'a>,
    /// The conditions to keep, where the manifest lists them.
    pub kept: Option<&'a [String]>,
    /// In `imports`, a target may be another package.
    pub allows_packages: bool,
}

impl Pruner<'_> {
    /// Nothing if no target is left. A missing target that may not be dropped stays, to be reported.
    pub fn prune(&self, target: &Value) -> Option<Value> {
        self.prune_within(target, false)
    }

    /// A bin has to be one path. The first that is packed is taken, whichever condition that is kept leads to it.
    pub fn bin(&self, target: &Value) -> Option<String> {
        let is_kept =
            |name: &str| !is_custom(name) || self.kept.is_none_or(|kept| kept.iter().any(|kept| kept == name));
        let mut leaves = subpaths::leaves(target);
        leaves.retain(|leaf| leaf.conditions().all(is_kept));
        // Nothing sets a custom condition where the package is installed, so Node's own come first.
        leaves.sort_by_key(|leaf| self.kept.is_none() && !leaf.is_for_node());
        self.best(leaves.iter().map(|leaf| leaf.target).collect()).map(str::to_owned)
    }

    fn prune_within(&self, target: &Value, may_drop: bool) -> Option<Value> {
        match target {
            Value::String(path) => self.first_packed(subpaths::alternatives(path), may_drop),
            Value::Array(items) if !items.is_empty() => self.prune_list(items, may_drop),
            Value::Object(map) if !map.is_empty() => {
                let pruned: Map<String, Value> = map
                    .iter()
                    .filter(|(key, _)| !subpaths::is_comment(key))
                    .filter_map(|(key, target)| Some((key.clone(), self.prune_under(key, target, may_drop)?)))
                    .collect();
                (!pruned.is_empty()).then_some(Value::Object(pruned))
            }
            other => Some(other.clone()),
        }
    }

    fn prune_under(&self, key: &str, target: &Value, may_drop: bool) -> Option<Value> {
        match self.kept {
            // Without its key, a subpath could fall to a pattern that it was meant to be kept from.
            _ if key.starts_with(['.', '#']) => {
                self.prune_within(target, may_drop).or_else(|| (key != ".").then_some(Value::Null))
            }
            Some(kept) if key == "default" || kept.iter().any(|name| name == key) => self.prune_within(target, false),
            Some(_) => None,
            None => self.prune_within(target, may_drop || is_custom(key)),
        }
    }

    /// An item with conditions may not match, so those before the chosen path stay in the list.
    fn prune_list(&self, items: &[Value], may_drop: bool) -> Option<Value> {
        let plain: Vec<&str> = items.iter().filter_map(Value::as_str).flat_map(subpaths::alternatives).collect();
        let chosen = self.best(plain).filter(|path| self.is_packed(path));
        let is_chosen = |item: &Value| {
            item.as_str().zip(chosen).is_some_and(|(item, path)| subpaths::alternatives(item).contains(&path))
        };
        let earlier =
            items.iter().take_while(|item| !is_chosen(item)).filter(|item| item.is_object() || item.is_array());
        let mut left: Vec<Value> = earlier.filter_map(|item| self.prune_within(item, true)).collect();
        let decides_always = left.iter().position(Value::is_string);
        left.extend(chosen.map(Value::from));
        left.truncate(decides_always.map_or(left.len(), |index| index + 1));
        match left.len() {
            0 => items.iter().find_map(|item| self.prune_within(item, may_drop)),
            1 => left.pop(),
            _ => Some(Value::Array(left)),
        }
    }

    fn first_packed(&self, paths: Vec<&str>, may_drop: bool) -> Option<Value> {
        self.best(paths).filter(|path| !may_drop || self.is_packed(path)).map(Value::from)
    }

    /// Packed JavaScript, else packed TypeScript, else the one that a build would make.
    fn best<'p>(&self, paths: Vec<&'p str>) -> Option<&'p str> {
        paths.into_iter().min_by_key(|path| (!self.is_packed(path), paths::is_source(Path::new(path))))
    }

    fn is_packed(&self, path: &str) -> bool {
        (self.allows_packages && subpaths::is_package_target(path)) || self.contents.has(path)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use fastrand::Rng;

    use super::*;
    use crate::testing::seeded;

    const FILES: [&str; 5] = ["a.js", "b.js", "c.cjs", "src/a.ts", "src/b.ts"];
    const CONDITIONS: [&str; 6] = ["development", "browser", "import", "require", "types", "default"];

    fn target(rng: &mut Rng, depth: u8) -> Value {
        let path = |rng: &mut Rng| format!("./{}", FILES[rng.usize(..FILES.len())]);
        match rng.u8(0..if depth == 0 { 2 } else { 5 }) {
            0 => path(rng).into(),
            1 => format!("{}|{}", path(rng), path(rng)).into(),
            2 => (0..rng.u8(1..4)).map(|_| target(rng, depth - 1)).collect(),
            _ => (0..rng.u8(1..4)).map(|_| (CONDITIONS[rng.usize(..6)], target(rng, depth - 1))).collect(),
        }
    }

    #[test]
    fn leaves_plain_targets_that_were_there_and_is_idempotent() {
        seeded(|rng| {
            let files: BTreeSet<String> = FILES.iter().filter(|_| rng.bool()).map(|file| (*file).to_owned()).collect();
            let kept: Option<Vec<String>> =
                rng.bool().then(|| CONDITIONS.iter().filter(|_| rng.bool()).map(|name| (*name).to_owned()).collect());
            let pruner = Pruner { contents: &Contents::Packed(&files), kept: kept.as_deref(), allows_packages: false };
            let written = target(rng, 3);
            let Some(pruned) = pruner.prune(&written) else { return };
            assert_eq!(pruner.prune(&pruned).as_ref(), Some(&pruned), "{written}");
            for leaf in subpaths::leaves(&pruned) {
                assert!(!leaf.is_part);
                assert!(
                    subpaths::leaves(&written).iter().any(|old| (&old.keys, old.target) == (&leaf.keys, leaf.target))
                );
                assert!(!leaf.is_alternative || pruner.is_packed(leaf.target) || kept.is_some(), "{written}");
                match &kept {
                    Some(kept) => {
                        assert!(leaf.conditions().all(|name| name == "default" || kept.contains(&name.to_owned())))
                    }
                    None => assert!(!leaf.conditions().any(is_custom) || pruner.is_packed(leaf.target), "{written}"),
                }
            }
        });
    }
}
