//! A package manager's tarball, held in memory to be written again with another manifest.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;
use flate2::{Compression, GzBuilder};
use tar::EntryType;

use super::entry_points::Counts;
use super::missing::has_specifier;
use crate::error::{Error, Result};
use crate::files::{paths, stub_mark};

/// The gzip comment by which we know a tarball that we may overwrite.
const MARK: &[u8] = b"@x/devloader";

/// The time that npm and pnpm give every file, so that the same files make the same tarball.
const FIXED_TIME: u64 = 499_162_500;

struct Entry {
    /// From the package's folder.
    name: String,
    bytes: Vec<u8>,
    mode: u32,
    link: Option<PathBuf>,
}

pub struct Tarball(Vec<Entry>);

pub fn is_ours(file: &Path) -> bool {
    let is_marked = |file| GzDecoder::new(file).header().is_some_and(|header| header.comment() == Some(MARK));
    file.is_file() && File::open(file).is_ok_and(is_marked)
}

impl Tarball {
    pub fn read(file: &Path) -> io::Result<Self> {
        let mut entries = Vec::new();
        for entry in tar::Archive::new(GzDecoder::new(File::open(file)?)).entries()? {
            let mut entry = entry?;
            if entry.header().entry_type().is_dir() {
                continue;
            }
            // Everything lies under one top folder.
            let name = paths::with_slashes(&entry.path()?.components().skip(1).collect::<PathBuf>());
            let (mode, link) = (entry.header().mode()?, entry.link_name()?.map(|target| target.into_owned()));
            let mut bytes = Vec::new();
            entry.read_to_end(&mut bytes)?;
            entries.push(Entry { name, bytes, mode, link });
        }
        Ok(Self(entries))
    }

    pub fn names(&self) -> BTreeSet<String> {
        self.0.iter().map(|entry| entry.name.clone()).collect()
    }

    pub fn manifest(&self) -> Vec<u8> {
        self.0.iter().find(|entry| entry.name == "package.json").map(|entry| entry.bytes.clone()).unwrap_or_default()
    }

    pub fn stubs(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|entry| entry.bytes.starts_with(stub_mark::MARK.as_bytes())).map(|entry| &*entry.name)
    }

    /// Whether any packed script or declaration has a string that starts with `start`.
    pub fn mentions(&self, start: &str, counts: Counts) -> bool {
        let is_code =
            |entry: &&Entry| paths::is_script(entry.name.as_ref()) || paths::is_declaration(entry.name.as_ref());
        self.0
            .iter()
            .filter(is_code)
            .filter(|entry| counts(entry.name.as_ref()))
            .any(|entry| has_specifier(&String::from_utf8_lossy(&entry.bytes), start))
    }

    pub fn retain(&mut self, is_kept: impl Fn(&str) -> bool) {
        self.0.retain(|entry| is_kept(&entry.name));
    }

    /// Does nothing if it has a file of that name.
    pub fn add(&mut self, name: &str, file: &Path) -> Result<()> {
        if !self.0.iter().any(|entry| entry.name == name) {
            let bytes = std::fs::read(file).map_err(Error::io("read", file))?;
            self.0.push(Entry { name: name.to_owned(), bytes, mode: 0o644, link: None });
        }
        Ok(())
    }

    /// The manager could not tell all `executables` from a manifest that had conditions there, so they are marked here.
    pub fn to_bytes(&self, manifest: &str, executables: &[String]) -> io::Result<Vec<u8>> {
        let mut archive = tar::Builder::new(GzBuilder::new().comment(MARK).write(Vec::new(), Compression::best()));
        for entry in &self.0 {
            let path = format!("package/{}", entry.name);
            let bytes = if entry.name == "package.json" { manifest.as_bytes() } else { &entry.bytes };
            let mut header = tar::Header::new_ustar();
            header.set_entry_type(if entry.link.is_some() { EntryType::Symlink } else { EntryType::Regular });
            header.set_mtime(FIXED_TIME);
            header.set_mode(entry.mode | if executables.contains(&entry.name) { 0o111 } else { 0 });
            header.set_uid(0);
            header.set_gid(0);
            header.set_size(bytes.len() as u64);
            match &entry.link {
                Some(target) => archive.append_link(&mut header, path, target)?,
                None => archive.append_data(&mut header, path, bytes)?,
            }
        }
        archive.into_inner()?.finish()
    }
}
