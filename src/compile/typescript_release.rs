//! Which TypeScript a project has, since that decides what an option means when it is not set.

use std::path::Path;

use crate::files::Disk;
use crate::files::manifest::Manifest;

const ASSUMED: u32 = 5;

/// The major version that `tsc` in `folder` would have: the installed one, or else the one that is asked for.
pub fn major(disk: &Disk, folder: &Path) -> u32 {
    let installed = |name: &str| {
        let manifest = folder.ancestors().find_map(|up| disk.manifest(&up.join("node_modules").join(name)))?;
        first_number(manifest.get("version")?.as_str()?)
    };
    // Under Plug'n'Play, and after a production install, there is only the range.
    let declared = || folder.ancestors().find_map(|up| declared_in(&*disk.manifest(up)?));
    installed("typescript").or_else(declared).or_else(|| installed("@typescript/native-preview")).unwrap_or(ASSUMED)
}

fn declared_in(manifest: &Manifest) -> Option<u32> {
    let range = ["devDependencies", "dependencies"].iter().find_map(|key| manifest.get(key)?.get("typescript"))?;
    // An alias, such as `npm:typescript@^6`, ends in its range.
    first_number(range.as_str()?.rsplit('@').next()?.trim_start_matches(['^', '~', '=', '>', 'v', ' ']))
}

fn first_number(version: &str) -> Option<u32> {
    version.split(|character: char| !character.is_ascii_digit()).next()?.parse().ok()
}
