//! System calls. Paths inside Yarn's archives and virtual folders go through `oxc_resolver`, which can read them.

use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use oxc_resolver::{FileSystem, FileSystemOs};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Anything that is not a folder, as Node counts it.
    File,
    Folder,
}

#[derive(Debug, Clone, Copy)]
pub struct Entry {
    pub kind: Kind,
    pub is_link: bool,
}

fn yarn_file_system(path: &Path) -> Option<&'static FileSystemOs> {
    static YARN: LazyLock<FileSystemOs> = LazyLock::new(|| FileSystemOs::new(true));
    let text = path.to_str()?;
    let in_archive = text.contains(".zip") && path.ancestors().skip(1).any(is_archive);
    (in_archive || text.contains("__virtual__")).then(|| &*YARN)
}

fn is_archive(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "zip") && path.is_file()
}

/// Where `path` really is, if it lies in one of Yarn's virtual folders.
pub fn without_virtual_folder(path: &Path) -> Option<PathBuf> {
    match pnp::fs::VPath::from(path.to_str().filter(|text| text.contains("__virtual__"))?.as_ref()).ok()? {
        pnp::fs::VPath::Virtual(info) => Some(pnp::fs::VPathInfo::physical_base_path(&info)),
        _ => None,
    }
}

/// What is at `path`, seen through a link if it is one.
pub fn entry(path: &Path) -> Option<Entry> {
    let kind_of = |is_folder| if is_folder { Kind::Folder } else { Kind::File };
    let Ok(found) = fs::symlink_metadata(path) else {
        let found = yarn_file_system(path)?.metadata(path).ok()?;
        return Some(Entry { kind: kind_of(found.is_dir()), is_link: false });
    };
    let is_link = found.is_symlink();
    let is_folder = if is_link { fs::metadata(path).ok()?.is_dir() } else { found.is_dir() };
    Some(Entry { kind: kind_of(is_folder), is_link })
}

pub fn kind(path: &Path) -> Option<Kind> {
    entry(path).map(|entry| entry.kind)
}

pub fn is_file(path: &Path) -> bool {
    kind(path) == Some(Kind::File)
}

pub fn is_folder(path: &Path) -> bool {
    kind(path) == Some(Kind::Folder)
}

pub fn link_target(path: &Path) -> Option<PathBuf> {
    // This one drops the `\\?\` prefix that Windows puts on a junction's target.
    FileSystemOs::read_link(path).ok()
}

/// Reads a regular file of at most `limit` bytes. A FIFO or a device is refused without waiting on it.
pub fn read(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    super::witness::uses(path);
    let mut options = File::options();
    options.read(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, rustix::fs::OFlags::NONBLOCK.bits().cast_signed());
    let file = match options.open(path) {
        Ok(file) => file,
        Err(error) => return yarn_file_system(path).ok_or(error)?.read(path),
    };
    let found = file.metadata()?;
    if found.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    if !found.is_file() {
        return Err(io::Error::new(io::ErrorKind::Unsupported, "it is not a regular file"));
    }
    if found.len() > limit {
        let reason = format!("it is larger than the limit of {} MiB", limit >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, reason));
    }
    let mut bytes = Vec::with_capacity(found.len() as usize + 1);
    file.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Enough about a file to tell that it has changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    size: u64,
    changed: Duration,
    inode: u64,
}

impl Stamp {
    /// File times are coarse, so a file read just after a write could be written again under the same stamp.
    pub fn had_settled(self, at: SystemTime) -> bool {
        let whole_seconds_only = self.changed.subsec_nanos() == 0;
        let tick = Duration::from_millis(if whole_seconds_only { 2000 } else { 50 });
        at.duration_since(SystemTime::UNIX_EPOCH).is_ok_and(|at| at.abs_diff(self.changed) > tick)
    }

    /// Takes the time of the last status change, which a program cannot set back.
    #[cfg(unix)]
    fn of(found: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        let changed = Duration::new(found.ctime().max(0) as u64, found.ctime_nsec() as u32);
        Self { size: found.len(), changed, inode: found.ino() }
    }

    #[cfg(not(unix))]
    fn of(found: &Metadata) -> Self {
        let changed = found.modified().ok().and_then(|time| time.duration_since(SystemTime::UNIX_EPOCH).ok());
        Self { size: found.len(), changed: changed.unwrap_or_default(), inode: 0 }
    }
}

pub fn stamp(path: &Path) -> Option<Stamp> {
    let physical = without_virtual_folder(path);
    fs::metadata(physical.as_deref().unwrap_or(path)).ok().map(|found| Stamp::of(&found))
}
