//! A file of the user's that is edited in memory. Its layout, comments and encoding are kept.

use std::path::{Path, PathBuf};

use jsonc_parser::cst::{CstInputValue, CstRootNode};
use jsonc_parser::{CollectOptions, ParseOptions};

use crate::commands::writing;
use crate::compile::snippets::quote;
use crate::error::{Error, Result};
use crate::files::{system, text};

/// Stands for a new value until that is written on one line, which the library does not do.
const PLACEHOLDER: &str = "@x/devloader list";

pub struct Document {
    pub file: PathBuf,
    pub original: String,
    pub text: String,
    bytes: Vec<u8>,
}

impl Document {
    pub fn read(file: &Path) -> Result<Self> {
        let bytes = system::read(file, text::MAX_CONFIG_BYTES).map_err(Error::io("read", file))?;
        let original = text::decode(bytes.clone());
        Ok(Self { file: file.to_owned(), text: original.clone(), original, bytes })
    }

    pub fn is_changed(&self) -> bool {
        self.text != self.original
    }

    pub fn check_writable(&self) -> Result<()> {
        let reason = if text::encode_like(&self.bytes, &self.original) != self.bytes {
            "it is not valid UTF-8, and saving it would change other text. Save it as UTF-8"
        } else if self.file.metadata().is_ok_and(|found| found.permissions().readonly()) {
            "it is read-only"
        } else {
            return Ok(());
        };
        Err(self.refusal(reason))
    }

    pub fn save(&self) -> Result<()> {
        writing::edit(&self.file, &text::encode_like(&self.bytes, &self.text))
    }

    /// Makes the value under `keys` a list that has all of `items`. A list that is there keeps what it has.
    pub fn set_list(&mut self, keys: &[&str], items: &[String]) -> Result<()> {
        let root = CstRootNode::parse(&self.text, &ParseOptions::default()).map_err(|error| self.refusal(error))?;
        let Some((key, parents)) = keys.split_last() else { return Ok(()) };
        let object = parents.iter().fold(root.object_value(), |object, key| object?.object_value(key));
        let Some(list) = object.and_then(|object| object.array_value(key)) else {
            return self
                .set(keys, &format!("[{}]", items.iter().map(|item| quote(item)).collect::<Vec<_>>().join(", ")));
        };
        let decode = |element: jsonc_parser::cst::CstNode| element.as_string_lit()?.decoded_value().ok();
        let present: Vec<String> = list.elements().into_iter().filter_map(decode).collect();
        for item in items.iter().filter(|item| !present.iter().any(|known| known.trim() == *item)) {
            list.append(item.as_str().into());
        }
        self.text = root.to_string();
        Ok(())
    }

    /// `json` is written as it is given.
    pub fn set(&mut self, keys: &[&str], json: &str) -> Result<()> {
        if let Some(text) = added_on_one_line(&self.text, keys, json) {
            self.text = text;
            return Ok(());
        }
        let root = CstRootNode::parse(&self.text, &ParseOptions::default()).map_err(|error| self.refusal(error))?;
        let Some((key, parents)) = keys.split_last() else { return Ok(()) };
        let object = parents.iter().fold(root.object_value_or_set(), |object, key| object.object_value_or_set(key));
        match object.get(key) {
            Some(property) => property.set_value(PLACEHOLDER.into()),
            None => drop(object.append(key, CstInputValue::from(PLACEHOLDER))),
        }
        self.text = root.to_string().replacen(&quote(PLACEHOLDER), json, 1);
        Ok(())
    }

    fn refusal(&self, reason: impl std::fmt::Display) -> Error {
        Error::command(format!("Cannot change {}: {reason}. Nothing was written.", self.file.display()))
    }
}

/// `text` with `keys` added, if they go into an object that is written on one line. The library would spread it out.
fn added_on_one_line(text: &str, mut keys: &[&str], value: &str) -> Option<String> {
    let parsed = jsonc_parser::parse_to_ast(text, &CollectOptions::default(), &ParseOptions::default()).ok()?.value?;
    let mut object = parsed.as_object()?;
    while let Some(property) = object.get(keys.first()?) {
        (object, keys) = (property.value.as_object()?, &keys[1..]);
    }
    let written = &text[object.range.start..object.range.end];
    let end = object.properties.last().filter(|_| !written.contains('\n'))?.range.end;
    let space = if written.contains("\": ") { " " } else { "" };
    let member = |key: &str, value: &str| format!("{}:{space}{value}", quote(key));
    let nested =
        keys[1..].iter().rfold(value.to_owned(), |inner, key| format!("{{{space}{}{space}}}", member(key, &inner)));
    Some(format!("{},{space}{}{}", &text[..end], member(keys[0], &nested), &text[end..]))
}
