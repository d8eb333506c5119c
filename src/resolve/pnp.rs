//! Yarn's Plug'n'Play, where a table takes the place of `node_modules`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::walk::Walk;
use crate::error::Result;
use crate::files::cache::{FileCache, Memo};
use crate::files::{Disk, paths};

#[derive(Default)]
pub struct Manifests {
    nearest: Memo<Option<PathBuf>>,
    parsed: FileCache<Option<Arc<pnp::Manifest>>>,
}

impl Manifests {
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

impl Walk<'_> {
    /// Where the table puts the dependency `name` of the package at `from`. Nothing, if no table covers `from`.
    pub fn plug_and_play_folder(&mut self, name: &str, from: &Path) -> Result<Option<PathBuf>> {
        if !self.resolver.node.plug_and_play {
            return Ok(None);
        }
        // A package in Yarn's global cache has no table above it.
        let starts = [Some(from), Some(&self.settings.root), self.resolver.projects.working_folder()];
        let manifest = starts.into_iter().flatten().find_map(|start| self.resolver.pnp.above(self.disk, start));
        let Some(manifest) = manifest else { return Ok(None) };
        match pnp::resolve_to_unqualified_via_manifest(&manifest, name, &from.join("package.json")) {
            Ok(pnp::Resolution::Resolved(folder, _)) => Ok(Some(paths::join(Path::new(""), folder))),
            Ok(pnp::Resolution::Skipped) => Ok(None),
            Err(error) => {
                self.trace.note(|| format!("Plug'n'Play: {error}"));
                Err(self.package_not_found(name))
            }
        }
    }
}
