//! Reading a source file.

use std::path::Path;

use crate::error::{Code, Error, Result};
use crate::files::text;

pub const MAX_SOURCE_BYTES: u64 = 32 << 20;

pub fn read_source(path: &Path) -> Result<String> {
    text::read(path, MAX_SOURCE_BYTES).map_err(|error| {
        let code = if error.kind() == std::io::ErrorKind::FileTooLarge { Code::Limit } else { Code::Io };
        Error::new(code, format!("Cannot read {}: {error}.", path.display()))
    })
}
