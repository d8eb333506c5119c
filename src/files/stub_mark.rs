//! The first line by which a stub is told from a real build.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Stubs on users' disks start with this, so it never changes.
pub const MARK: &str = "// @x/devloader stub";

pub fn is_stub(file: &Path) -> bool {
    let mut start = [0; MARK.len()];
    // Opening a FIFO would block.
    file.is_file()
        && File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MARK.as_bytes()
}
