//! The one place where bytes become text, and where the limits on settings files are kept.

use std::io;
use std::path::Path;

use serde_json::Value;

use super::system;

pub const MAX_CONFIG_BYTES: u64 = 16 << 20;

/// The depth at which `serde_json` gives up. Files with comments are held to the same.
pub const MAX_JSON_DEPTH: usize = 128;

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Reads UTF-8 or UTF-16, as `tsc` does.
pub fn read(path: &Path, limit: u64) -> io::Result<String> {
    system::read(path, limit).map(decode)
}

type ReadUnit = fn([u8; 2]) -> u16;

/// How to read a UTF-16 unit, and how many bytes of mark to skip. Without a mark, ASCII's zero bytes give it away.
fn utf16_form(bytes: &[u8]) -> Option<(ReadUnit, usize)> {
    match bytes {
        [0xFF, 0xFE, ..] => Some((u16::from_le_bytes, 2)),
        [0xFE, 0xFF, ..] => Some((u16::from_be_bytes, 2)),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => Some((u16::from_le_bytes, 0)),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => Some((u16::from_be_bytes, 0)),
        _ => None,
    }
}

pub fn is_utf16(bytes: &[u8]) -> bool {
    utf16_form(bytes).is_some()
}

/// Bytes that are not valid become U+FFFD, as they do in Node and in `tsc`.
pub fn decode(mut bytes: Vec<u8>) -> String {
    if let Some((unit, mark)) = utf16_form(&bytes) {
        let units: Vec<u16> = bytes[mark..].as_chunks().0.iter().map(|pair| unit(*pair)).collect();
        return String::from_utf16_lossy(&units);
    }
    if bytes.starts_with(UTF8_MARK) {
        bytes.drain(..UTF8_MARK.len());
    }
    String::from_utf8(bytes).unwrap_or_else(|invalid| String::from_utf8_lossy(invalid.as_bytes()).into_owned())
}

/// `text` in the encoding of `original`, with its byte order mark if it had one.
pub fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let Some((unit, mark)) = utf16_form(original) else {
        return [if original.starts_with(UTF8_MARK) { UTF8_MARK } else { b"" }, text.as_bytes()].concat();
    };
    let to_bytes = if unit([1, 0]) == 1 { u16::to_le_bytes } else { u16::to_be_bytes };
    original[..mark].iter().copied().chain(text.encode_utf16().flat_map(to_bytes)).collect()
}

/// Parses JSON that may hold comments and trailing commas. A blank file is an empty object, as it is to `tsc`.
pub fn parse_jsonc(text: &str) -> Result<Value, String> {
    let mut plain = text.to_owned();
    json_strip_comments::strip(&mut plain).map_err(|_| "it has an unfinished comment or string".to_owned())?;
    if plain.trim().is_empty() {
        return Ok(Value::Object(serde_json::Map::new()));
    }
    serde_json::from_str(&plain).map_err(|error| describe_json_error(&error))
}

pub fn is_too_deep(error: &serde_json::Error) -> bool {
    error.to_string().starts_with("recursion limit")
}

pub fn describe_json_error(error: &serde_json::Error) -> String {
    if is_too_deep(error) {
        format!("it is nested deeper than the limit of {MAX_JSON_DEPTH} levels")
    } else {
        format!("it is not valid JSON ({error})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "let größe = '😀';";
        let marked = format!("\u{FEFF}{text}");
        for form in [text, &marked] {
            assert_eq!(decode(form.as_bytes().to_vec()), text);
            assert_eq!(decode(form.encode_utf16().flat_map(u16::to_le_bytes).collect()), text);
            assert_eq!(decode(form.encode_utf16().flat_map(u16::to_be_bytes).collect()), text);
        }
    }

    #[test]
    fn deep_json_is_refused_by_name() {
        assert!(parse_jsonc(&"[".repeat(100_000)).unwrap_err().contains("limit of 128"));
    }
}
