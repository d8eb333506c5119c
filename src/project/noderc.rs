//! `.noderc`: lines such as `CONDITIONS=['development']`.

use std::io::ErrorKind;
use std::path::PathBuf;

use serde_json::{Map, Value};

use crate::error::{Code, Error, Result};
use crate::files::text;

const KEYS: [&str; 2] = ["CONDITIONS", "EXTENSIONS"];

#[derive(Debug)]
pub struct Noderc {
    pub file: PathBuf,
    /// Lists of strings, under the names in [`KEYS`].
    pub values: Map<String, Value>,
}

impl Noderc {
    pub fn read(file: PathBuf) -> Option<Result<Self>> {
        let parsed = match text::read(&file, text::MAX_CONFIG_BYTES) {
            Ok(text) => parse(&text),
            Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::FileTooLarge) => {
                Err(error.to_string())
            }
            Err(_) => return None,
        };
        Some(match parsed {
            Ok(values) => Ok(Self { file, values }),
            Err(reason) => Err(Error::new(Code::Settings, format!("Cannot use {}: {reason}.", file.display()))),
        })
    }
}

fn parse(text: &str) -> Result<Map<String, Value>, String> {
    let mut values = Map::new();
    let mut rest = skip_blanks(text);
    while !rest.is_empty() {
        let line = &rest[..line_length(rest)];
        rest = match line.split_once('=').filter(|(key, _)| KEYS.contains(&key.trim_end())) {
            Some((key, _)) => {
                let (list, after) = parse_list(&rest[key.len() + 1..]).ok_or_else(|| {
                    let (key, number) = (key.trim_end(), text[..text.len() - rest.len()].matches('\n').count() + 1);
                    let example = if key == "CONDITIONS" { "['development']" } else { "['.js', '.ts']" };
                    format!("{key} on line {number} must be a list of quoted strings, such as {key}={example}")
                })?;
                values.insert(key.trim_end().to_owned(), list.into());
                after
            }
            None => &rest[line.len()..],
        };
        rest = skip_blanks(rest);
    }
    Ok(values)
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

fn skip_blanks(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        if !text.starts_with('#') {
            return text;
        }
        text = &text[line_length(text)..];
    }
}

/// Returns the items and the text after the list, which may span lines.
fn parse_list(text: &str) -> Option<(Vec<&str>, &str)> {
    let mut items = Vec::new();
    let mut rest = skip_blanks(text.trim_start().strip_prefix('[')?);
    while !rest.starts_with(']') {
        let quote = rest.chars().next().filter(|first| matches!(first, '\'' | '"'))?;
        let (item, after) = rest[1..].split_once(quote).filter(|(item, _)| !item.contains(['\n', '\r']))?;
        items.push(item);
        rest = skip_blanks(after);
        if !rest.starts_with(']') {
            rest = skip_blanks(rest.strip_prefix(',')?);
        }
    }
    let after = &rest[1..];
    skip_blanks(after[..line_length(after)].trim_start().trim_start_matches(';')).is_empty().then_some((items, after))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;

    #[test]
    fn a_malformed_list_names_its_line() {
        for value in ["development", "[development]", "['a' 'b']", "['a'", "['a'] x"] {
            let reason = parse(&format!("OTHER=[\n\nCONDITIONS={value}\n")).unwrap_err();
            assert!(reason.starts_with("CONDITIONS on line 3 must be"), "{value}: {reason}");
        }
    }

    #[test]
    fn any_layout_gives_the_same_list() {
        seeded(|random| {
            let items: Vec<&str> =
                (0..random.usize(0..5)).map(|_| random.choice(["a", "#b", "c,d", "]", "é=x"]).unwrap()).collect();
            let end = random.choice(["\n", "\r\n", " # it's ]\n"]).unwrap();
            let mut text = format!("# CONDITIONS=['no']{end}MY_CONDITIONS=oops{end}  CONDITIONS =\t[");
            for (index, item) in items.iter().enumerate() {
                let quote = random.choice(["'", "\""]).unwrap();
                let comma = if index + 1 < items.len() || random.bool() { "," } else { "" };
                text.extend([random.choice(["", " ", end]).unwrap(), quote, item, quote, comma]);
            }
            text.extend(["]", random.choice(["", end]).unwrap()]);
            assert_eq!(Value::Object(parse(&text).unwrap()), serde_json::json!({ "CONDITIONS": items }));
        });
    }

    #[test]
    fn noise_is_read_or_refused_by_key() {
        let pieces = ["CONDITIONS", "=", "[", "]", "'", "\"", ",", "#", "\n", "\r", "é", " ", "CONDITIONS=["];
        seeded(|random| {
            let text: String = (0..random.usize(0..16)).map(|_| random.choice(pieces).unwrap()).collect();
            match parse(&text) {
                Ok(values) => assert!(values.values().all(Value::is_array)),
                Err(reason) => assert!(reason.starts_with("CONDITIONS on line")),
            }
        });
    }
}
