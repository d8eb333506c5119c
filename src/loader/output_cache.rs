//! Compiled files, kept between runs. An entry is used only if everything that it was made from is still the same.
//!
//! There is one file per source file and set of options, so an edit replaces its entry. A file is written under
//! another name and then renamed, and starts with a digest of the rest, so no process can read half of one.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::compile::other_files::findings::{Digest, Finding, digest};
use crate::compile::{Compiler, Output};
use crate::files::manifest::ModuleType;

/// Of all of our own source. A release number would not tell two checkouts apart.
const BUILD: &str = env!("DEVLOADER_SOURCE_DIGEST");

/// The second line of an entry. The code follows it.
#[derive(Serialize, Deserialize)]
struct Facts {
    source: Digest,
    findings: Vec<Finding>,
    is_module: bool,
    has_shifted: bool,
    imports: Vec<String>,
    assigns_exports: bool,
    names_commonjs: bool,
}

/// The place of one file's output.
pub struct Entry {
    file: PathBuf,
    source: Digest,
}

impl Entry {
    /// `options` is the digest of all else that the output depends on, but for other source files.
    pub fn new(cache: &Path, path: &Path, options: Digest, source: Digest) -> Self {
        let name = digest(&[BUILD.as_bytes(), &options.to_le_bytes(), path.as_os_str().as_encoded_bytes()].concat());
        Self { file: cache.join(format!("output/{name:032x}")), source }
    }

    pub fn read(&self, compiler: &Compiler) -> Option<Output> {
        let mut bytes = fs::read(&self.file).ok()?;
        let (expected, rest) = bytes.split_first_chunk()?;
        (digest(rest) == Digest::from_le_bytes(*expected)).then_some(())?;
        let length = rest.iter().position(|byte| *byte == b'\n')?;
        let facts: Facts = serde_json::from_slice(&rest[..length]).ok()?;
        (facts.source == self.source && compiler.all_hold(&facts.findings)).then_some(())?;
        bytes.drain(..=size_of::<Digest>() + length);
        Some(Output {
            code: String::from_utf8(bytes).ok()?,
            format: if facts.is_module { ModuleType::Module } else { ModuleType::CommonJs },
            has_shifted: facts.has_shifted,
            map: None,
            imports: facts.imports,
            findings: Some(facts.findings),
            inputs: Vec::new(),
            assigns_exports: facts.assigns_exports,
            names_commonjs: facts.names_commonjs,
        })
    }

    /// Where that fails, the file is compiled again next time.
    pub fn write(&self, output: &Output) -> Option<()> {
        let facts = Facts {
            source: self.source,
            findings: output.findings.clone()?,
            is_module: output.format == ModuleType::Module,
            has_shifted: output.has_shifted,
            imports: output.imports.clone(),
            assigns_exports: output.assigns_exports,
            names_commonjs: output.names_commonjs,
        };
        let rest = [&serde_json::to_vec(&facts).ok()?[..], b"\n", output.code.as_bytes()].concat();
        let folder = self.file.parent()?;
        let create = || tempfile::NamedTempFile::new_in(folder);
        let mut draft = create().or_else(|_| fs::create_dir(folder).and_then(|()| create())).ok()?;
        std::io::Write::write_all(&mut draft, &[&digest(&rest).to_le_bytes()[..], &rest].concat()).ok()?;
        draft.persist(&self.file).ok().map(drop)
    }
}
