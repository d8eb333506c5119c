//! The finished tarball: the manager's files under a clean manifest, checked to work where it is installed.

use serde_json::Value;

use super::contents::{Contents, normalize};
use super::manager::{Kind, Manager};
use super::missing::Check;
use super::packer::Raw;
use super::tarball::Tarball;
use super::{clean, entry_points};
use crate::commands::console::STRONG;
use crate::commands::workspace::{Workspace, readable};
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::project::settings::strings;

pub struct Packed {
    pub manifest: Manifest,
    pub bytes: Vec<u8>,
    pub files: usize,
    pub by: Kind,
}

impl Packed {
    pub fn new(
        workspace: &Workspace,
        manager: &Manager,
        package: &Manifest,
        raw: Raw,
        shows_changes: bool,
    ) -> Result<Self> {
        let Raw { tarball, written, by } = raw;
        // Scripts may have changed versions.
        workspace.disk.refresh();
        let packed = Manifest::from_bytes(written.file.clone(), tarball.manifest());
        [&written, &packed].into_iter().try_for_each(readable)?;
        let names = tarball.names();
        let source = clean::Source {
            written: &written,
            packed: &packed,
            manager,
            is_managers_work: by != Kind::Npm,
            is_imported: &|start, counts| tarball.mentions(start, counts),
        };
        let cleaned = clean::clean(workspace, &source, &Contents::Packed(&names))?;
        let [before, text] = [&written.fields, &cleaned.fields].map(|it| format!("{:#}\n", Value::Object(it.clone())));
        if shows_changes {
            let verdict = if before == text { "is packed as it is" } else { "changes in the tarball" };
            workspace.console.say(format_args!("{STRONG}{} {verdict}{STRONG:#}", written.file.display()));
            workspace.console.diff(&before, &text);
        }
        cleaned.warnings.iter().for_each(|warning| workspace.console.warn(warning));
        let manifest = Manifest { file: written.file.clone(), fields: cleaned.fields, fault: None };
        refuse_if_broken(workspace, &written, &manifest, &tarball)?;

        let listed = package.get("publishConfig").and_then(|config| strings(config.get("executableFiles")?));
        let bins = entry_points::of(&manifest.fields).into_iter().filter(|entry| entry.is_bin()).map(|bin| bin.path());
        let executables: Vec<String> = bins.chain(listed.iter().flatten().map(|path| normalize(path))).collect();
        let bytes = tarball.to_bytes(&text, &executables).map_err(Error::io("pack", package.folder()))?;
        Ok(Self { manifest, bytes, files: names.len(), by })
    }

    pub fn id(&self) -> String {
        ["name", "version"].map(|key| self.manifest.text(key).unwrap_or_default()).join("@")
    }

    pub fn file_name(&self) -> String {
        format!("{}.tgz", self.id().trim_start_matches('@').replace(['@', '/', '\\'], "-"))
    }
}

fn refuse_if_broken(workspace: &Workspace, package: &Manifest, clean: &Manifest, tarball: &Tarball) -> Result<()> {
    let mut faults: Vec<String> = tarball.stubs().map(|stub| format!("{stub} is a stub, not a build")).collect();
    let remedy =
        if faults.is_empty() { "Build the package" } else { "Run \"devloader stub --clean\", build the package" };
    let (names, is_imported) = (tarball.names(), |start: &str, counts| tarball.mentions(start, counts));
    let check =
        Check { package, fields: &clean.fields, contents: &Contents::Packed(&names), is_imported: &is_imported };
    let mut warnings = Vec::new();
    for missing in check.missing() {
        let on_disk = missing.entry.is_in(&Contents::OnDisk(package.folder()));
        let reason = match on_disk {
            _ if missing.entry.target.contains('*') => "which matches no packed file",
            true => "which \"files\" or an ignore file leaves out",
            false => "which does not exist",
        };
        let fault = format!("{} is \"{}\", {reason}", missing.entry.place, missing.entry.target);
        match missing.excuse {
            Some(excuse) => warnings.push((fault, excuse)),
            None => faults.push(fault),
        }
    }
    if faults.is_empty() {
        warnings.iter().for_each(|(fault, excuse)| workspace.console.warn(format_args!("{fault}, but {excuse}.")));
        return Ok(());
    }
    faults.extend(warnings.into_iter().map(|(fault, _)| fault));
    let (manifest, faults) = (package.file.display(), faults.join("\n  "));
    Err(Error::command(format!(
        "Nothing was packed, because {manifest} would lead to files that its users cannot run:\n  {faults}\n{remedy}, and see that \"files\" covers the build."
    )))
}
