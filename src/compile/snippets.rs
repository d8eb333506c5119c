//! Small pieces of JavaScript text.

use oxc::syntax::identifier::is_identifier_name;

/// A string literal, on one line.
pub fn quote(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    if json.is_ascii() { json } else { json.replace('\u{2028}', "\\u2028").replace('\u{2029}', "\\u2029") }
}

/// `.name`, or `["name"]` where that is needed.
pub fn member(name: &str) -> String {
    if is_identifier_name(name) { format!(".{name}") } else { format!("[{}]", quote(name)) }
}

/// `name` as the key of a property or of an export.
pub fn key(name: &str) -> String {
    if is_identifier_name(name) { name.to_owned() } else { quote(name) }
}
