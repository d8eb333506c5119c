//! The `mainFields` setting, for packages with no `exports`. Its `source` entry is left to the `source` field.

use std::path::Path;
use std::sync::Arc;

use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::{paths, stub_mark};
use crate::resolve::Departure;
use crate::resolve::probe::Probe;
use crate::resolve::walk::{File, Walk};

impl Walk<'_> {
    /// The first listed field whose file exists. With none, Node's own way follows.
    pub fn main_fields(&mut self, folder: &Path, manifest: &Manifest, probe: Probe) -> Result<Option<File>> {
        let settings = Arc::clone(&self.settings);
        let listed = if manifest.get("exports").is_some() { &[] } else { settings.main_fields() };
        for field in listed.iter().filter(|field| *field != "source") {
            let Some(value) = manifest.text(field) else { continue };
            self.trace.decision(|| {
                format!("\"{field}\" in {} is \"{value}\", and \"mainFields\" lists it", manifest.file.display())
            });
            let path = paths::join(folder, value);
            if !path.starts_with(folder) {
                self.trace.decision(|| format!("Passed over \"{field}\", which leads out of its package"));
                continue;
            }
            if let Some(file) = self.find(&path, probe)?.filter(|file| !stub_mark::is_stub(&file.path)) {
                if field == "main" {
                    // Node may have a warning to give about it.
                    self.is_doubtful |= file.path != path;
                } else {
                    self.depart(Departure::Setting);
                }
                return Ok(Some(file));
            }
        }
        Ok(None)
    }

    /// Whether `mainFields` lists `source`, with no field before it that the package can be entered by.
    pub fn main_fields_choose_source(&self, manifest: &Manifest) -> bool {
        let Some(position) = self.settings.main_fields().iter().position(|field| field == "source") else {
            return false;
        };
        let mut earlier = self.settings.main_fields()[..position].iter().filter_map(|field| manifest.text(field));
        manifest.get("exports").is_some()
            || !earlier.any(|value| super::source_field::is_built_entry(&paths::join(manifest.folder(), value)))
    }
}
