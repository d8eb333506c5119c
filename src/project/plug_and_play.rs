//! Yarn's Plug'n'Play, where a table takes the place of `node_modules`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::files::cache::{FileCache, Memo};
use crate::files::{Disk, paths};

#[derive(Default)]
pub struct Manifests {
    nearest: Memo<Option<PathBuf>>,
    parsed: FileCache<Option<Arc<pnp::Manifest>>>,
}

impl Manifests {
    /// Where the first table above one of `starts` puts the dependency `name` of the package at `from`. Nothing, if no
    /// table covers `from`.
    pub fn folder_of(&self, disk: &Disk, starts: &[&Path], name: &str, from: &Path) -> Result<Option<PathBuf>, String> {
        let Some(manifest) = starts.iter().find_map(|start| self.above(disk, start)) else { return Ok(None) };
        match pnp::resolve_to_unqualified_via_manifest(&manifest, name, &from.join("package.json")) {
            Ok(pnp::Resolution::Resolved(folder, _)) => Ok(Some(paths::join(Path::new(""), folder))),
            Ok(pnp::Resolution::Skipped) => Ok(None),
            Err(error) => Err(error.to_string()),
        }
    }

    fn above(&self, disk: &Disk, folder: &Path) -> Option<Arc<pnp::Manifest>> {
        let file = self.nearest.get(disk.generation(), folder, || pnp::find_closest_pnp_manifest_path(folder))?;
        self.parsed.get(disk.generation(), &file, |inputs| {
            inputs.push(file.clone());
            read(&file, inputs).map(Arc::new)
        })
    }
}

/// With `pnpEnableInlining: false`, the table lies in a file of its own.
fn read(file: &Path, inputs: &mut Vec<PathBuf>) -> Option<pnp::Manifest> {
    pnp::load_pnp_manifest(file).ok().or_else(|| {
        let data = file.with_file_name(".pnp.data.json");
        let mut manifest = serde_json::from_slice(&std::fs::read(&data).ok()?).ok()?;
        inputs.push(data);
        pnp::init_pnp_manifest(&mut manifest, file);
        Some(manifest)
    })
}
