//! What was learnt of other files on the way to some output. The output is good for as long as all of it holds.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// Of a file's text, or of its options.
pub type Digest = u128;

#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Finding {
    /// Absent for a file that cannot be read.
    Text {
        file: PathBuf,
        digest: Option<Digest>,
    },
    Options {
        file: PathBuf,
        digest: Option<Digest>,
    },
    Resolves {
        from: PathBuf,
        specifier: String,
        to: Option<PathBuf>,
    },
    Declared {
        from: PathBuf,
        specifier: String,
        by: Option<PathBuf>,
    },
}

pub fn digest(bytes: &[u8]) -> Digest {
    xxhash_rust::xxh3::xxh3_128(bytes)
}
