//! The files that `link` puts into `.bin`, and how they are told from other files there.

use std::path::Path;

use crate::compile::snippets::quote;
use crate::files::manifest::Manifest;
use crate::files::{Disk, paths, system, text};

/// Launchers on users' disks have this on their first or second line, so it never changes.
const MARK: &str = "@x/devloader launcher";

const MAX_SHIM_BYTES: u64 = 64 << 10;

/// The Windows forms run the file of the same name beside them, so no name or path has to be quoted for a shell.
pub const CMD: &str = "@rem @x/devloader launcher\r\n@node \"%~dpn0\" %*\r\n";
pub const POWERSHELL: &str =
    "# @x/devloader launcher\r\n& node ($PSCommandPath -replace '\\.ps1$') @args\r\nexit $LASTEXITCODE\r\n";

/// Runs as CommonJS and as an ES module, since a file with no extension may be taken for either.
pub fn script(cli: &str, package_folder: &str, name: &str) -> String {
    let (cli, package_folder, name) = (quote(cli), quote(package_folder), quote(name));
    format!(
        "#!/usr/bin/env node\n\
         // {MARK}, written by \"devloader link\". It chooses between source and build each time that it runs.\n\
         const file = process.getBuiltinModule('fs').realpathSync(process.argv[1]);\n\
         process.getBuiltinModule('module').createRequire(file)({cli}).launch(file, {package_folder}, {name});\n"
    )
}

fn text_of(file: &Path) -> Option<String> {
    text::read(file, MAX_SHIM_BYTES).ok().filter(|_| !file.is_symlink())
}

pub fn is_launcher(file: &Path) -> bool {
    text_of(file).is_some_and(|text| text.lines().take(2).any(|line| line.contains(MARK)))
}

/// Whether `file` is a package manager's link or shim for a bin of `package`.
pub fn leads_into(disk: &Disk, file: &Path, package: &Manifest) -> bool {
    if system::link_target(file).is_some() {
        return disk.package(paths::folder_of(&disk.real_path(file))).is_some_and(|owner| owner.file == package.file);
    }
    let Some(text) = text_of(file).map(|text| text.replace('\\', "/")) else { return false };
    let mut targets = ["$basedir/", "%dp0%/", "%~dp0/"].into_iter().flat_map(|start| text.split(start).skip(1));
    targets.any(|rest| {
        let target = paths::join(paths::folder_of(file), rest.split('"').next().unwrap_or_default());
        let folder = disk.real_folder(paths::folder_of(&target));
        !paths::in_node_modules(&folder) && disk.package(&folder).is_some_and(|owner| owner.file == package.file)
    })
}
