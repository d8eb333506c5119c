//! Which TypeScript a project has, since that decides what an option means when it is not set.

use std::path::{Path, PathBuf};

use crate::files::manifest::Manifest;
use crate::files::{Disk, paths};

const ASSUMED: u32 = 5;

/// The major version that `tsc` in `folder` would have: the installed one, or else the one that is asked for.
/// The manifest that said so is added to `inputs`.
pub fn major(disk: &Disk, folder: &Path, inputs: &mut Vec<PathBuf>) -> u32 {
    let find = |below: &str, read: fn(&Manifest) -> Option<u32>| {
        let mut manifests = folder.ancestors().filter_map(|up| disk.manifest(&paths::join(up, below)));
        manifests.find_map(|manifest| Some((read(&manifest)?, manifest.folder().join("package.json"))))
    };
    let found = find("node_modules/typescript", version_of)
        // Under Plug'n'Play, and after a production install, there is only the range.
        .or_else(|| find("", declared_in))
        .or_else(|| find("node_modules/@typescript/native-preview", version_of));
    let (major, manifest) = found.unzip();
    inputs.extend(manifest);
    major.unwrap_or(ASSUMED)
}

fn version_of(manifest: &Manifest) -> Option<u32> {
    first_number(manifest.get("version")?.as_str()?)
}

fn declared_in(manifest: &Manifest) -> Option<u32> {
    let range = ["devDependencies", "dependencies"].iter().find_map(|key| manifest.get(key)?.get("typescript"))?;
    // An alias, such as `npm:typescript@^6`, ends in its range.
    first_number(range.as_str()?.rsplit('@').next()?.trim_start_matches(['^', '~', '=', '>', 'v', ' ']))
}

fn first_number(version: &str) -> Option<u32> {
    version.split(|character: char| !character.is_ascii_digit()).next()?.parse().ok()
}
