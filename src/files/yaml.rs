//! The YAML files of package managers.

use std::path::Path;

use rustc_hash::FxHashMap;
use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::{Yaml, YamlLoader};

use super::text;
use crate::error::{Code, Error, Result};

/// Counted with every alias written out, as the loader copies each.
const MAX_VALUES: usize = 1_000_000;

/// The first document, or nothing if there is no such file.
pub fn read(file: &Path) -> Result<Option<Yaml>> {
    let Ok(text) = text::read(file, text::MAX_CONFIG_BYTES) else { return Ok(None) };
    let documents =
        check_limits(&text).and_then(|()| YamlLoader::load_from_str(&text).map_err(|error| error.to_string()));
    let refuse = |reason| Error::new(Code::Settings, format!("Cannot use {}: {reason}.", file.display()));
    Ok(documents.map_err(refuse)?.into_iter().next())
}

/// Goes through the events, which takes no stack, before the loader recurses.
fn check_limits(text: &str) -> Result<(), String> {
    let mut parser = Parser::new_from_str(text);
    let (mut values, mut open, mut sizes) = (0, Vec::new(), FxHashMap::default());
    while open.len() <= text::MAX_JSON_DEPTH && values <= MAX_VALUES {
        match parser.next_token().map_err(|error| error.to_string())?.0 {
            Event::StreamEnd => return Ok(()),
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => open.push((anchor, values)),
            Event::SequenceEnd | Event::MappingEnd => {
                sizes.extend(open.pop().map(|(anchor, before)| (anchor, values - before)))
            }
            Event::Alias(anchor) => values += sizes.get(&anchor).unwrap_or(&0),
            _ => {}
        }
        values += 1;
    }
    Err(format!("it is past the limit of {} levels and {MAX_VALUES} values", text::MAX_JSON_DEPTH))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refuses_depth_and_aliases_that_multiply() {
        let doubling: String = (1..40).map(|n| format!("k{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).collect();
        for text in ["- ".repeat(100_000), format!("k0: &a0 [1]\n{doubling}")] {
            assert!(check_limits(&text).unwrap_err().contains("limit"));
        }
        assert_eq!(check_limits("a: &one [1]\nb: *one"), Ok(()));
    }
}
