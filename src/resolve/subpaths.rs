//! The rules of `exports` and `imports` that need no disk. The commands read manifests by them too.

use percent_encoding::percent_decode_str;
use serde_json::{Map, Value};

/// The conditions that Node sets by itself.
pub const NODE_CONDITIONS: [&str; 6] = ["node", "import", "require", "module-sync", "node-addons", "default"];

/// Splits `@scope/name/sub` into `@scope/name` and `/sub`. There is no answer for a name that Node rejects.
pub fn split_package(specifier: &str) -> Option<(&str, &str)> {
    let scope = if specifier.starts_with('@') { specifier.find('/')? + 1 } else { 0 };
    let (name, rest) = specifier.split_at(specifier[scope..].find('/').map_or(specifier.len(), |end| scope + end));
    (!name.starts_with('.') && !name.contains(['%', '\\'])).then_some((name, rest))
}

pub struct Match<'a> {
    pub key: &'a str,
    pub target: &'a Value,
    /// What `*` in the key stands for.
    pub capture: Option<&'a str>,
}

/// `exports` as a map of subpaths, or nothing if it is the short form for `"."`. An object may not be both.
pub fn subpath_map(exports: &Value) -> Result<Option<&Map<String, Value>>, &'static str> {
    let Value::Object(map) = exports else { return Ok(None) };
    match map.keys().filter(|key| key.starts_with('.')).count() {
        subpaths if subpaths == map.len() => Ok(Some(map)),
        0 => Ok(None),
        _ => Err("\"exports\" cannot contain some keys starting with '.' and some not"),
    }
}

/// `PACKAGE_IMPORTS_EXPORTS_RESOLVE`: the exact key, or else the pattern with the longest start.
pub fn best_match<'a>(map: &'a Map<String, Value>, subpath: &'a str) -> Option<Match<'a>> {
    if let Some((key, target)) =
        map.get_key_value(subpath).filter(|_| !subpath.contains('*') && !subpath.ends_with('/'))
    {
        return Some(Match { key, target, capture: None });
    }
    let patterns = map.iter().rev().filter_map(|(key, target)| {
        let capture = capture(key, subpath)?;
        Some(((key.find('*'), key.len()), Match { key, target, capture: Some(capture) }))
    });
    patterns.max_by_key(|(rank, _)| *rank).map(|(_, found)| found)
}

/// What the one `*` of `pattern` stands for in `text`. It is never empty.
pub fn capture<'t>(pattern: &str, text: &'t str) -> Option<&'t str> {
    let (start, end) = pattern.split_once('*').filter(|(_, end)| !end.contains('*'))?;
    text.strip_prefix(start)?.strip_suffix(end).filter(|capture| !capture.is_empty())
}

/// Whether a path holds `.`, `..` or `node_modules`, however escaped.
pub fn has_forbidden_segment(path: &str) -> bool {
    path.split(['/', '\\']).any(|written| {
        let segment = percent_decode_str(written).decode_utf8_lossy();
        matches!(&*segment, "." | "..") || segment.eq_ignore_ascii_case("node_modules")
    })
}

/// Node allows `a//b`, with a deprecation warning.
pub fn has_empty_segment(path: &str) -> bool {
    path.split(['/', '\\']).any(str::is_empty)
}

/// Whether `target` may name a file of the package.
pub fn is_valid_file_target(target: &str) -> bool {
    target.strip_prefix("./").is_some_and(|path| !has_forbidden_segment(path))
}

/// Whether `target`, in `imports`, names another package.
pub fn is_package_target(target: &str) -> bool {
    !["./", "../", "/"].iter().any(|start| target.starts_with(start)) && crate::files::url::scheme(target).is_none()
}

/// JavaScript would move such a key to the front of its object, so Node refuses it as a condition.
pub fn is_array_index(key: &str) -> bool {
    key.parse::<u32>().is_ok_and(|index| index != u32::MAX && index.to_string() == key)
}

/// The parts of `a|b`. A plain target has one.
pub fn alternatives(target: &str) -> Vec<&str> {
    if target.contains('|') { target.split('|').map(str::trim).collect() } else { vec![target] }
}

/// Such as `"exports" > "." > "import"`.
pub fn place(field: &str, keys: &[&str]) -> String {
    std::iter::once(&field).chain(keys).map(|key| format!("\"{key}\"")).collect::<Vec<_>>().join(" > ")
}

/// One path that a field can lead to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Leaf<'a> {
    /// The keys above it: a subpath, if there is one, and then conditions.
    pub keys: Vec<&'a str>,
    pub target: &'a str,
    /// Whether it is one of several that are tried in turn.
    pub is_alternative: bool,
    /// Whether it is a part of `a|b`, which plain Node reads as one name.
    pub is_part: bool,
}

impl<'a> Leaf<'a> {
    pub fn subpath(&self) -> &'a str {
        self.keys.first().copied().filter(|key| key.starts_with(['.', '#'])).unwrap_or(".")
    }

    pub fn conditions(&self) -> impl Iterator<Item = &'a str> {
        self.keys.iter().copied().filter(|key| !key.starts_with(['.', '#']))
    }

    /// Whether plain Node can arrive here.
    pub fn is_for_node(&self) -> bool {
        self.conditions().all(|condition| NODE_CONDITIONS.contains(&condition))
    }
}

pub fn leaves(field: &Value) -> Vec<Leaf<'_>> {
    fn collect<'a>(value: &'a Value, keys: &mut Vec<&'a str>, in_list: bool, found: &mut Vec<Leaf<'a>>) {
        match value {
            Value::String(target) => {
                let parts = alternatives(target);
                let is_part = parts.len() > 1;
                let is_alternative = in_list || is_part;
                found.extend(parts.into_iter().map(|target| Leaf {
                    keys: keys.clone(),
                    target,
                    is_alternative,
                    is_part,
                }));
            }
            Value::Array(items) => items.iter().for_each(|item| collect(item, keys, in_list || items.len() > 1, found)),
            Value::Object(map) => {
                for (key, value) in map.iter().filter(|(key, _)| !is_comment(key)) {
                    keys.push(key);
                    collect(value, keys, in_list, found);
                    keys.pop();
                }
            }
            _ => {}
        }
    }
    let mut found = Vec::new();
    collect(field, &mut Vec::new(), false, &mut found);
    found
}

/// JSON has no comments, so people write them under keys such as `"//"`.
pub fn is_comment(key: &str) -> bool {
    key.starts_with("//")
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn the_most_specific_pattern_wins() {
        let exports = json!({ "./*": 1, "./a/*": 2, "./a/*.js": 3, "./a/b.js": 4, "./*/*": 5 });
        let key = |subpath| best_match(exports.as_object().unwrap(), subpath).map(|found| (found.key, found.capture));
        assert_eq!(key("./a/b.js"), Some(("./a/b.js", None)));
        assert_eq!(key("./a/c.js"), Some(("./a/*.js", Some("c"))));
        assert_eq!(key("./a/.js"), Some(("./a/*", Some(".js"))));
        assert_eq!(key("."), None);
    }

    #[test]
    fn escapes_do_not_hide_a_way_out() {
        for target in ["./a/../b", "./%2e%2E/b", r"./a\..\b", "./NODE_%6dodules/b", "../a", "a"] {
            assert!(!is_valid_file_target(target), "{target}");
        }
    }
}
