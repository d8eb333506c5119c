//! `source` as an object of aliases: `{"./foo.js": "./bar.js"}` and `{"./lib/**": "./src/$1"}`.

use serde_json::{Map, Value};

use crate::files::glob;

/// Pairs of pattern and replacement, both from the package's folder with no leading `./`.
pub struct Aliases<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Aliases<'a> {
    pub fn new(map: &'a Map<String, Value>) -> Self {
        let plain = |path: &'a str| path.trim().trim_start_matches("./");
        Self(map.iter().filter_map(|(from, to)| Some((plain(from), plain(to.as_str()?)))).collect())
    }

    pub fn pairs(&self) -> &[(&'a str, &'a str)] {
        &self.0
    }

    /// The pattern that matches `path` and what it makes of it. An exact key comes before any glob.
    pub fn apply(&self, path: &str) -> Option<(&'a str, String)> {
        if self.0.iter().any(|(from, to)| lies_where_it_points(path, from, to)) {
            return None;
        }
        // `./foo` and `./lib` mean the files that Node would find for them.
        let forms = [path.to_owned(), format!("{path}.js"), format!("{path}/index.js")];
        let exact = forms.iter().find_map(|form| self.0.iter().find(|(from, _)| from == form));
        exact.map(|(from, to)| (*from, (*to).to_owned())).or_else(|| {
            forms.iter().find_map(|form| {
                self.0.iter().find_map(|(from, to)| Some((*from, fill(to, &glob::captures(from, form)?))))
            })
        })
    }
}

/// Splits `to` at each `$n`, giving the text before it and the index of the capture.
fn pieces(to: &str) -> impl Iterator<Item = (&str, Option<usize>)> {
    let mut rest = Some(to);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let marker = text.as_bytes().windows(2).position(|pair| matches!(pair, [b'$', b'1'..=b'9']));
        let Some(at) = marker else { return Some((text, None)) };
        rest = Some(&text[at + 2..]);
        Some((&text[..at], Some(usize::from(text.as_bytes()[at + 1] - b'1'))))
    })
}

fn fill(to: &str, captures: &[&str]) -> String {
    let filled: String = pieces(to)
        .flat_map(|(text, index)| [text, index.and_then(|index| captures.get(index)).map_or("", |capture| capture)])
        .collect();
    // `**/` may have matched no folder.
    let filled = filled.replace("//", "/");
    if to.starts_with('/') { filled } else { filled.trim_start_matches('/').to_owned() }
}

/// The part of a replacement before its first capture.
pub fn fixed_start(to: &str) -> &str {
    pieces(to).next().map_or(to, |(text, _)| text)
}

fn lies_where_it_points(path: &str, from: &str, to: &str) -> bool {
    let start = fixed_start(to);
    if start == to {
        return path == to;
    }
    // In `lib/**` to `$1`, or `src/*.js` to `src/$1.ts`, the folder alone does not tell the two sides apart.
    let folder = start.rfind('/').map_or("", |end| &start[..=end]);
    if from.starts_with(folder) {
        let pattern: String =
            pieces(to).flat_map(|(text, index)| [text, if index.is_some() { "**" } else { "" }]).collect();
        return pattern != format!("{folder}**") && glob::is_match(&pattern, path);
    }
    format!("{path}/").starts_with(folder)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use serde_json::json;

    fn apply(aliases: &Value, path: &str) -> Option<String> {
        Aliases::new(aliases.as_object().unwrap()).apply(path).map(|(_, to)| to)
    }

    #[test]
    fn each_form_maps_its_paths() {
        let cases = [
            (json!({ "./**": "./src/$1", "./foo.js": "./bar.js" }), "foo", Some("bar.js")),
            (json!({ "./lib/**/*.js": "./src/$1/$2.ts" }), "lib/a.js", Some("src/a.ts")),
            (json!({ "./lib/**": "./$1" }), "lib/a/b.js", Some("a/b.js")),
            (json!({ "./src/*.js": "./src/$1.ts" }), "src/a.js", Some("src/a.ts")),
            (json!({ "./lib/**": "./src/$1" }), "lib", Some("src/index.js")),
            (json!({ "**": "./src/$1" }), "src", None),
            (json!({ "./a.js": "./b.js", "./b.js": "./a.js" }), "a.js", None),
        ];
        for (aliases, path, expected) in cases {
            assert_eq!(apply(&aliases, path).as_deref(), expected, "{aliases} on {path}");
        }
    }

    #[test]
    fn an_alias_is_applied_once() {
        let froms = ["**", "./lib/**", "./lib/*.js", "./*/a/*", "./a.js", "./lib/**/*.js"];
        let tos = ["./src/$1", "./src/$1.ts", "./code/$2/$1", "./b.js"];
        seeded(|random| {
            let pairs =
                (0..random.usize(1..4)).map(|_| (random.choice(froms).unwrap().to_owned(), json!(random.choice(tos))));
            let aliases = Value::Object(pairs.collect());
            let segments: Vec<_> =
                (0..random.usize(1..4)).map(|_| random.choice(["lib", "src", "a", "a.js", "é$1"]).unwrap()).collect();
            if let Some(once) = apply(&aliases, &segments.join("/")) {
                assert!(!once.starts_with('/') && !once.contains(".."), "{once}");
                assert_eq!(apply(&aliases, &once), None, "{aliases} gave {once}");
            }
        });
    }
}
