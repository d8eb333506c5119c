//! Writes files so that a reader, or a crash, meets either the old content or the new.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use crate::error::{Error, Result};
use crate::files::paths;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Plain,
    Executable,
}

/// Fails if anything is at `file`, even if it has appeared only just now.
pub fn create(file: &Path, bytes: &[u8]) -> Result<()> {
    let write = || Ok(staged(file, bytes, Access::Plain)?.persist_noclobber(file).map(drop)?);
    write().map_err(Error::io("write", file))
}

/// Takes the place of whatever is at `file`. A link there is replaced, not followed.
pub fn replace(file: &Path, bytes: &[u8], access: Access) -> Result<()> {
    let write = || Ok(staged(file, bytes, access)?.persist(file).map(drop)?);
    write().map_err(Error::io("write", file))
}

/// Changes a file of the user's, which keeps its permissions and the links to it.
pub fn edit(file: &Path, bytes: &[u8]) -> Result<()> {
    let write = || {
        let real = fs::canonicalize(file)?;
        let permissions = fs::metadata(&real)?.permissions();
        if permissions.readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let staged = staged(&real, bytes, Access::Plain)?;
        staged.as_file().set_permissions(permissions)?;
        staged.as_file().sync_all()?;
        Ok(staged.persist(&real).map(drop)?)
    };
    write().map_err(Error::io("write", file))
}

pub fn remove(file: &Path) -> Result<()> {
    match fs::remove_file(file) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(Error::io("remove", file)(error)),
        _ => Ok(()),
    }
}

fn staged(file: &Path, bytes: &[u8], access: Access) -> io::Result<NamedTempFile> {
    let folder = paths::folder_of(file);
    fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    let mode: u32 = if access == Access::Executable { 0o777 } else { 0o666 };
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    #[cfg(not(unix))]
    let _ = mode;
    let mut staged = builder.prefix(".devloader-").tempfile_in(folder)?;
    staged.write_all(bytes)?;
    Ok(staged)
}
