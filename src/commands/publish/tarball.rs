//! Reads npm's tarball, and writes it again with another manifest.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::GzDecoder;
use flate2::{Compression, GzBuilder};

use crate::files::{paths, stub_mark};

/// The gzip comment by which we know a tarball that we may overwrite.
const MARK: &[u8] = b"@x/devloader";

pub struct Tarball {
    file: PathBuf,
    pub manifest: Vec<u8>,
    /// From the package's folder.
    pub files: BTreeSet<String>,
    pub stubs: Vec<String>,
}

fn open(file: &Path) -> io::Result<tar::Archive<GzDecoder<File>>> {
    Ok(tar::Archive::new(GzDecoder::new(File::open(file)?)))
}

/// npm puts everything under one top folder.
fn name_of(path: &Path) -> String {
    paths::with_slashes(&path.components().skip(1).collect::<PathBuf>())
}

pub fn is_ours(file: &Path) -> bool {
    let is_marked = |file| GzDecoder::new(file).header().is_some_and(|header| header.comment() == Some(MARK));
    file.is_file() && File::open(file).is_ok_and(is_marked)
}

impl Tarball {
    pub fn read(file: &Path) -> io::Result<Self> {
        let mut tarball =
            Self { file: file.to_owned(), manifest: Vec::new(), files: BTreeSet::new(), stubs: Vec::new() };
        for entry in open(file)?.entries()? {
            let mut entry = entry?;
            let name = name_of(&entry.path()?);
            let mut start = [0; stub_mark::MARK.len()];
            if name == "package.json" {
                entry.read_to_end(&mut tarball.manifest)?;
            } else if entry.read_exact(&mut start).is_ok() && start == stub_mark::MARK.as_bytes() {
                tarball.stubs.push(name.clone());
            }
            tarball.files.insert(name);
        }
        Ok(tarball)
    }

    /// npm could not tell the `bins` from a manifest that had conditions there, so they are made executable here.
    pub fn rewrite(&self, manifest: &str, bins: &[String]) -> io::Result<Vec<u8>> {
        let mut rewritten = tar::Builder::new(GzBuilder::new().comment(MARK).write(Vec::new(), Compression::best()));
        for entry in open(&self.file)?.entries()? {
            let entry = entry?;
            let path = entry.path()?.into_owned();
            let name = name_of(&path);
            let mut header = tar::Header::new_ustar();
            header.set_entry_type(entry.header().entry_type());
            header.set_mtime(entry.header().mtime()?);
            header.set_mode(entry.header().mode()? | if bins.contains(&name) { 0o111 } else { 0 });
            header.set_uid(0);
            header.set_gid(0);
            if name == "package.json" {
                header.set_size(manifest.len() as u64);
                rewritten.append_data(&mut header, path, manifest.as_bytes())?;
            } else {
                header.set_size(entry.size());
                rewritten.append_data(&mut header, path, entry)?;
            }
        }
        rewritten.into_inner()?.finish()
    }
}
