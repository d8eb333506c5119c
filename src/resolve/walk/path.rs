//! From a path to a file, where the path may be a folder with a manifest.

use std::path::Path;

use serde_json::Value;

use super::state::Walk;
use crate::error::{Code, Result};
use crate::files::manifest::{Manifest, ModuleType};
use crate::files::url::Reference;
use crate::files::{paths, stub_mark, system};
use crate::resolve::answer::Departure;
use crate::resolve::conventions::aliased_paths::{self, Aliased, AliasedPath};
use crate::resolve::conventions::extensions::Rule;
use crate::resolve::conventions::habits::{self, Named};
use crate::resolve::conventions::main_fields;
use crate::resolve::probe::Probe;
use crate::resolve::record::{File, Located};

impl Walk<'_> {
    /// Finishes an import whose URL is known.
    pub(super) fn import_path(&mut self, reference: Option<Reference>, named: Named) -> Result<Located> {
        let Some(Reference { path, suffix, ends_in_slash }) = reference else {
            let specifier = self.context.request.specifier;
            let message = format_args!("Invalid module \"{specifier}\": it is not a valid path in a file URL");
            return Err(self.context.error(Code::InvalidSpecifier, message));
        };
        match self.find(&path, Probe { only_folder: ends_in_slash, ..Probe::exact(named) })? {
            Some(file) => Ok(Located::File(File { suffix, ..file })),
            None => {
                let error = self.context.file_not_found(&path, ends_in_slash);
                self.record.missing.get_or_insert(path);
                Err(error)
            }
        }
    }

    pub(super) fn find(&mut self, path: &Path, probe: Probe) -> Result<Option<File>> {
        let context = self.context;
        let takes_aliases = probe.named != Named::AsSource && self.findings.custom_condition.is_none();
        let Some(aliased) = takes_aliases.then(|| AliasedPath::at(context, path)).flatten() else {
            return self.find_unaliased(path, probe);
        };
        if !aliased.is_preferred(context) {
            let plain = self.find_unaliased(path, probe)?;
            return aliased.rescue(context, &mut self.record, plain);
        }
        match aliased.find(context, &mut self.record)? {
            Aliased::NoAlias => self.find_unaliased(path, probe),
            Aliased::Found(file) => Ok(Some(file)),
            Aliased::Missing => {
                let plain = self.find_unaliased(path, probe)?;
                Ok(aliased_paths::unless_a_script(&mut self.record, plain))
            }
        }
    }

    fn find_unaliased(&mut self, path: &Path, probe: Probe) -> Result<Option<File>> {
        let context = self.context;
        let file = probe.file(context, &mut self.record, path)?;
        if file.is_some() || !system::is_folder(path) {
            return Ok(file);
        }
        match (probe.node_fills_in, probe.reads_manifests) {
            (true, true) => return self.load_main(path, probe, false),
            (true, false) => return probe.index(context, &mut self.record, path),
            (false, _) => {}
        }
        let has_list = Rule::at(context, path)?.list().is_some();
        if !has_list && !habits::apply(context, &path.join("index"), probe.named) {
            return Ok(None);
        }
        let has_entry = probe.reads_manifests
            && self.context.disk.manifest(path).is_some_and(|manifest| !manifest.only_sets_type());
        let found = match has_entry {
            true => self.load_main(path, Probe::main(), true)?,
            false => probe.index(context, &mut self.record, path)?,
        };
        Ok(found.inspect(|_| self.record.depart(if has_list { Departure::Setting } else { Departure::Habit })))
    }

    /// `LOAD_AS_DIRECTORY` and `LEGACY_MAIN_RESOLVE`: the entry fields, then `index`.
    pub(super) fn load_main(&mut self, folder: &Path, probe: Probe, for_import: bool) -> Result<Option<File>> {
        let Some(manifest) = self.manifest(folder)? else { return probe.index(self.context, &mut self.record, folder) };
        if self.context.is_own(folder) {
            self.want(&manifest, &paths::join(manifest.folder(), manifest.text("main").unwrap_or("index.js")));
        }
        let probe = Probe { only_folder: false, reads_manifests: false, named: Named::ByPackage, ..probe };
        if let Some(file) = self.main_fields(folder, &manifest, probe)? {
            return Ok(Some(file));
        }
        let is_module = manifest.module_type() == Some(ModuleType::Module);
        self.findings.is_doubtful |= !matches!(manifest.get("main"), None | Some(Value::String(_)));
        let Some(main) = manifest.text("main") else {
            // DEP0151
            self.findings.is_doubtful |= for_import && is_module;
            return probe.index(self.context, &mut self.record, folder);
        };
        self.record.trace.decision(|| format!("\"main\" in {} is \"{main}\"", manifest.file.display()));
        let path = paths::join(folder, main);
        let found = self.find(&path, probe)?;
        let is_exact = found.as_ref().is_some_and(|file| file.path == path);
        self.findings.is_doubtful |=
            for_import && ((is_module && !is_exact) || main.starts_with('/') || main.contains(['%', '?', '#', '\\']));
        if found.is_some() {
            return Ok(found);
        }
        // DEP0128
        self.findings.is_doubtful = true;
        match probe.index(self.context, &mut self.record, folder)? {
            None if !system::is_file(&path) && !for_import => Err(self.context.not_found()),
            index => Ok(index),
        }
    }

    /// The first field of `mainFields` whose file exists. With none, Node's own way follows.
    fn main_fields(&mut self, folder: &Path, manifest: &Manifest, probe: Probe) -> Result<Option<File>> {
        for (field, value) in main_fields::entries(self.context.settings, manifest) {
            self.record.trace.decision(|| {
                format!("\"{field}\" in {} is \"{value}\", and \"mainFields\" lists it", manifest.file.display())
            });
            let path = paths::join(folder, value);
            if !path.starts_with(folder) {
                self.record.trace.decision(|| format!("Passed over \"{field}\", which leads out of its package"));
                continue;
            }
            if let Some(file) = self.find(&path, probe)?.filter(|file| !stub_mark::is_stub(&file.path)) {
                if field == "main" {
                    // Node may have a warning to give about it.
                    self.findings.is_doubtful |= file.path != path;
                } else {
                    self.record.depart(Departure::Setting);
                }
                return Ok(Some(file));
            }
        }
        Ok(None)
    }
}
