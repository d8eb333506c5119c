//! Globs as package managers take them. `fast-glob` matches within a name. Braces and groups such as `!(a|b)`, which
//! it lacks or cannot spread over folders, are worked out here.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{glob, paths, system};

/// Each `{a,b}` multiplies the work of matching, and so does each group.
pub const MAX_ALTERNATIVES: usize = 1024;
pub const MAX_GROUPS: usize = 4;

/// One alternative of a glob, name by name.
#[derive(Debug)]
pub struct Glob(Vec<String>);

impl Glob {
    /// Nothing, for a pattern past the limits.
    pub fn parse(pattern: &str) -> Option<Vec<Self>> {
        let is_small = pattern.len() <= paths::MAX_LENGTH
            && glob::wildcards(pattern) <= glob::MAX_WILDCARDS
            && pattern.matches('(').count() <= MAX_GROUPS;
        let (mut pending, mut done) = (vec![is_small.then(|| pattern.to_owned())?], Vec::new());
        while let Some(pattern) = pending.pop() {
            match expand_braces(&pattern) {
                Some(alternatives) => pending.extend(alternatives),
                None => {
                    let names = pattern.split('/').filter(|name| !matches!(*name, "" | "."));
                    done.push(Self(names.map(str::to_owned).collect()));
                }
            }
            if pending.len() + done.len() > MAX_ALTERNATIVES {
                return None;
            }
        }
        Some(done)
    }

    /// How many names come before the first with a wildcard.
    pub fn fixed_depth(&self) -> usize {
        self.0.iter().take_while(|name| is_plain(name)).count()
    }

    /// For taking folders away, so a wildcard matches hidden names too.
    pub fn matches(&self, names: &[&str]) -> bool {
        let mut ends = BTreeSet::from([0]);
        for segment in &self.0 {
            ends = match segment.as_str() {
                "**" => ends.first().map(|first| (*first..=names.len()).collect()).unwrap_or_default(),
                _ => ends
                    .iter()
                    .filter(|at| names.get(**at).is_some_and(|name| fits(segment, name)))
                    .map(|at| at + 1)
                    .collect(),
            };
        }
        ends.contains(&names.len())
    }

    /// The folders below `root` that it matches. Wildcards pass over hidden names and `node_modules`.
    pub fn folders(&self, root: &Path) -> BTreeSet<PathBuf> {
        let mut folders = BTreeSet::from([root.to_owned()]);
        for segment in &self.0 {
            folders =
                folders.iter().flat_map(|folder| step(folder, segment)).filter(|to| system::is_folder(to)).collect();
        }
        folders
    }
}

fn step(folder: &Path, segment: &str) -> Vec<PathBuf> {
    if is_plain(segment) {
        return vec![paths::join(folder, segment)];
    }
    let is_deep = segment == "**";
    let is_searched = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_hidden = name.starts_with('.') && !segment.starts_with('.');
        entry.depth() == 0
            || !(entry.file_type().is_file() || is_hidden || name == "node_modules")
                && (is_deep || fits(segment, &name))
    };
    // `**` takes a link but does not go on into it, which also ends loops.
    let walk = walkdir::WalkDir::new(folder).max_depth(if is_deep { usize::MAX } else { 1 });
    let entries = walk.into_iter().filter_entry(is_searched).flatten();
    entries.filter(|entry| is_deep || entry.depth() > 0).map(walkdir::DirEntry::into_path).collect()
}

fn is_plain(segment: &str) -> bool {
    !segment.contains(['*', '?', '[']) && first_group(segment).is_none()
}

/// Where the bracket that opens at `start` closes, and the pieces between its `separator`s.
fn enclosed(text: &str, start: usize, [open, separator, close]: [u8; 3]) -> Option<(usize, Vec<&str>)> {
    let (mut depth, mut from, mut pieces) = (0, start + 1, Vec::new());
    for (at, byte) in text.bytes().enumerate().skip(start) {
        if depth == 1 && (byte == separator || byte == close) {
            pieces.push(&text[from..at]);
            from = at + 1;
        }
        depth += i32::from(byte == open) - i32::from(byte == close);
        if depth == 0 {
            return Some((at, pieces));
        }
    }
    None
}

/// Spreads the first `{a,b}` or `{1..3}`.
fn expand_braces(pattern: &str) -> Option<Vec<String>> {
    pattern.match_indices('{').find_map(|(start, _)| {
        let (end, pieces) = enclosed(pattern, start, *b"{,}")?;
        let items: Vec<String> = match pieces[..] {
            [range] => {
                let (first, last) = range.split_once("..")?;
                let (width, numbers) = (first.len(), first.parse::<u32>().ok()?..=last.parse().ok()?);
                numbers.take(MAX_ALTERNATIVES + 1).map(|number| format!("{number:0width$}")).collect()
            }
            _ => pieces.into_iter().map(str::to_owned).collect(),
        };
        Some(items.iter().map(|item| [&pattern[..start], item, &pattern[end + 1..]].concat()).collect())
    })
}

/// The text before a group such as `+(a|b)`, its sign, its alternatives, and the text after it.
fn first_group(segment: &str) -> Option<(&str, u8, Vec<&str>, &str)> {
    segment.match_indices('(').find_map(|(start, _)| {
        let sign = *segment.as_bytes()[..start].last().filter(|sign| b"@?*+!".contains(sign))?;
        let (end, alternatives) = enclosed(segment, start, *b"(|)")?;
        Some((&segment[..start - 1], sign, alternatives, &segment[end + 1..]))
    })
}

fn fits(segment: &str, name: &str) -> bool {
    let Some((before, sign, alternatives, after)) = first_group(segment) else {
        // To `fast-glob` a `!` in front turns the answer round.
        return segment == name || fast_glob::glob_match(format!("/{segment}"), format!("/{name}"));
    };
    let cuts = || (0..=name.len()).filter(|at| name.is_char_boundary(*at));
    let is_one = |from: usize, to: usize| alternatives.iter().any(|alternative| fits(alternative, &name[from..to]));
    cuts().filter(|start| fits(before, &name[..*start])).any(|start| {
        let ends = cuts().filter(|end| *end >= start);
        if sign == b'!' {
            let rest = &name[start..];
            return !alternatives.iter().any(|alternative| fits(&[alternative, after].concat(), rest))
                && ends.into_iter().any(|end| fits(after, &name[end..]));
        }
        let mut reached = Vec::from_iter(b"?*".contains(&sign).then_some(start));
        for end in ends {
            if is_one(start, end) || (b"*+".contains(&sign) && reached.iter().any(|from| is_one(*from, end))) {
                reached.push(end);
            }
        }
        reached.into_iter().any(|end| fits(after, &name[end..]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_braces_and_classes_match() {
        let cases = [
            ("!(a|b)", "c ab", "a b"),
            ("x-!(old)-*", "x-new-1", "x-old-1 y-new-1"),
            ("+(a|bc)d", "ad abcad", "d abd"),
            ("?(é)x", "x éx", "ééx"),
            ("{a,b{c,d}}/v{08..10}", "a/v08 bd/v10", "b/v08 a/v8"),
            ("**/t[!1]/**", "t2 a/.b/t2/c", "t1 a/t"),
            ("(app)/{x}", "(app)/{x}", "app/x"),
        ];
        for (pattern, yes, no) in cases {
            let globs = Glob::parse(pattern).unwrap();
            let matches = |path: &str| globs.iter().any(|glob| glob.matches(&path.split('/').collect::<Vec<_>>()));
            assert!(yes.split(' ').all(matches) && !no.split(' ').any(matches), "{pattern}");
        }
    }
}
