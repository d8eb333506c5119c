//! Globs with captures, as `source` aliases use them: `*`, `**` and `?`, nothing else.
//!
//! Glob libraries give no captures, and read `[id]` or `{a}` in a folder's name as syntax.

use rustc_hash::FxHashSet;

/// Matching recurses once per wildcard.
pub const MAX_WILDCARDS: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Part<'a> {
    Text(&'a str),
    /// `?`
    Character,
    /// `*`
    Name,
    /// `**`
    Anything,
    /// `**/`, which also matches no folder at all.
    Folders,
}

fn parts(mut pattern: &str) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    while !pattern.is_empty() {
        let (part, length) = match pattern.as_bytes() {
            [b'*', b'*', b'/', ..] => (Part::Folders, 3),
            [b'*', b'*', ..] => (Part::Anything, 2),
            [b'*', ..] => (Part::Name, 1),
            [b'?', ..] => (Part::Character, 1),
            _ => {
                let length = pattern.find(['*', '?']).unwrap_or(pattern.len());
                (Part::Text(&pattern[..length]), length)
            }
        };
        parts.push(part);
        pattern = &pattern[length..];
    }
    parts
}

pub fn wildcards(pattern: &str) -> usize {
    parts(pattern).iter().filter(|part| !matches!(part, Part::Text(_))).count()
}

/// What each wildcard matched, in order. Earlier ones take as much as they can.
pub fn captures<'t>(pattern: &str, text: &'t str) -> Option<Vec<&'t str>> {
    let parts = parts(pattern);
    let mut search = Search { text, captured: Vec::new(), dead_ends: FxHashSet::default() };
    (parts.len() <= 2 * MAX_WILDCARDS + 1 && search.matches(&parts, 0)).then_some(search.captured)
}

pub fn is_match(pattern: &str, text: &str) -> bool {
    captures(pattern, text).is_some()
}

struct Search<'t> {
    text: &'t str,
    captured: Vec<&'t str>,
    /// Remembering these keeps `*a*a*a*…` from taking exponential time.
    dead_ends: FxHashSet<(usize, usize)>,
}

impl Search<'_> {
    fn matches(&mut self, parts: &[Part], at: usize) -> bool {
        let rest = &self.text[at..];
        let Some((&part, later)) = parts.split_first() else { return rest.is_empty() };
        let longest = match part {
            Part::Text(text) => return rest.starts_with(text) && self.matches(later, at + text.len()),
            Part::Character | Part::Name => rest.find('/').unwrap_or(rest.len()),
            Part::Anything | Part::Folders => rest.len(),
        };
        if !self.dead_ends.insert((parts.len(), at)) {
            return false;
        }
        for taken in (0..=longest).rev().filter_map(|length| rest.get(..length)) {
            let capture = match part {
                Part::Character if taken.chars().count() != 1 => continue,
                Part::Folders if !taken.is_empty() && !taken.ends_with('/') => continue,
                Part::Folders => taken.trim_end_matches('/'),
                _ => taken,
            };
            self.captured.push(capture);
            if self.matches(later, at + taken.len()) {
                return true;
            }
            self.captured.pop();
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;

    #[test]
    fn wildcards_capture_in_order() {
        assert_eq!(captures("lib/**", "lib/a/b.js").unwrap(), ["a/b.js"]);
        assert_eq!(captures("lib/**/*.js", "lib/a/b/c.js").unwrap(), ["a/b", "c"]);
        assert_eq!(captures("lib/**/*.js", "lib/c.js").unwrap(), ["", "c"]);
        assert_eq!(captures("[id]/?.ts", "[id]/é.ts").unwrap(), ["é"]);
        assert_eq!(captures("lib/*.js", "lib/a/b.js"), None);
    }

    #[test]
    fn a_pathological_pattern_ends() {
        assert!(!is_match(&format!("{}b", "*a".repeat(30)), &"a".repeat(200)));
        assert!(!is_match(&"*a".repeat(100_000), "a"));
    }

    #[test]
    fn a_pattern_matches_what_was_built_from_it_and_its_captures_rebuild_that() {
        seeded(|random| {
            let (mut pattern, mut text) = (String::new(), String::new());
            for _ in 0..random.usize(1..6) {
                let (wildcard, filling) = random.choice([("*", "ab"), ("*", ""), ("**", "a/é/b"), ("?", "é")]).unwrap();
                let literal = random.choice(["x", "a", ".js", "[b]", "-/"]).unwrap();
                pattern.extend([wildcard, literal]);
                text.extend([filling, literal]);
            }
            let mut captured = captures(&pattern, &text).unwrap().into_iter();
            let fill = |part| if let Part::Text(literal) = part { literal } else { captured.next().unwrap() };
            assert_eq!(parts(&pattern).into_iter().map(fill).collect::<String>(), text);
            assert!(!is_match(&pattern, &format!("{text}!")));
        });
    }
}
