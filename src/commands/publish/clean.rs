//! The manifest as it is published.

use std::path::Path;

use serde_json::{Map, Value};

use super::contents::{Contents, normalize};
use super::manager::{Kind, Manager};
use super::targets::Pruner;
use super::{entry_points, fields, ranges};
use crate::commands::bins::declared;
use crate::commands::workspace::Workspace;
use crate::error::{Error, Result};
use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::project::settings::{malformed, strings};
use crate::resolve::subpaths::place;

pub struct Cleaned {
    pub fields: Map<String, Value>,
    pub warnings: Vec<String>,
}

pub struct Source<'a> {
    /// As it is in the working tree.
    pub written: &'a Manifest,
    /// As it is in the tarball so far.
    pub packed: &'a Manifest,
    pub manager: &'a Manager,
    /// Whether pnpm or Yarn has made its own changes to `packed` already.
    pub is_managers_work: bool,
    pub is_imported: entry_points::IsImported<'a>,
}

pub fn clean(workspace: &Workspace, source: &Source, contents: &Contents) -> Result<Cleaned> {
    let (package, manager) = (source.packed, source.manager);
    let mut fields = package.fields.clone();
    if source.written.get("publishConfig").is_some_and(|config| config.get("bin").is_some()) {
        fields.shift_remove("conditionalBin");
    }
    fields::apply_publish_config(package, manager, &mut fields);
    if manager.kind == Kind::Pnpm && !source.is_managers_work {
        fields::strip_as_pnpm(&mut fields);
    }
    ranges::make_real(workspace, manager, package, &mut fields)?;
    let mut warnings = ranges::out_of_reach(workspace, source.written);
    let kept = kept_conditions(workspace, package)?;
    let pruner = Pruner { contents, kept: kept.as_deref(), allows_packages: false };
    prune_exports(package, &pruner, &mut fields)?;
    flatten_bins(package, &pruner, &mut fields)?;
    if let Some(imports) = fields.get_mut("imports") {
        *imports = Pruner { allows_packages: true, ..pruner }.prune(imports).unwrap_or_else(|| Map::new().into());
    }
    let entries = entry_points::of(&fields);
    if entries.is_empty() && package.get("source").is_some() && !contents.has("index.js") {
        let file = package.file.display();
        return Err(Error::command(format!(
            "{file} has only \"source\". Give it \"exports\" or \"main\" for the build."
        )));
    }
    // Source that is packed beside its build, for debuggers, is not what Node runs.
    let is_run = |file: &Path| !paths::is_compiled(file);
    warnings.extend(
        entries
            .iter()
            .filter(|entry| entry.is_typescript_for_node() && entry.is_reachable(source.is_imported, is_run))
            .map(|entry| {
                let (place, file, target) = (&entry.place, package.file.display(), entry.target);
                format!("{place} in {file} is \"{target}\", which plain Node will not run from node_modules.")
            }),
    );
    fields::select(package, contents, &mut fields)?;
    Ok(Cleaned { fields, warnings })
}

/// `fields.exports`, or else the nearest `conditions.publish`.
fn kept_conditions(workspace: &Workspace, package: &Manifest) -> Result<Option<Vec<String>>> {
    let list = |manifest: &Manifest, key: &str, inner: &str| {
        let value = manifest.get(key)?.get(inner).filter(|value| !value.is_boolean() && !value.is_object())?;
        let form = r#"a list of conditions such as ["types", "import"]"#;
        Some(strings(value).ok_or_else(|| malformed(&manifest.file, &format!("{key}.{inner}"), value, form)))
    };
    let above = package.folder().ancestors().skip(1).take_while(|up| up.starts_with(&workspace.root));
    let own = list(package, "fields", "exports").or_else(|| list(package, "conditions", "publish"));
    own.or_else(|| above.filter_map(|up| workspace.disk.manifest(up)).find_map(|up| list(&up, "conditions", "publish")))
        .transpose()
}

fn prune_exports(package: &Manifest, pruner: &Pruner, fields: &mut Map<String, Value>) -> Result<()> {
    let Some(exports) = fields.get_mut("exports") else { return Ok(()) };
    let pruned = pruner.prune(exports).filter(|pruned| exports.get(".").is_none() || pruned.get(".").is_some());
    *exports = pruned.ok_or_else(|| nothing_left(package, "\"exports\"", exports))?;
    Ok(())
}

fn flatten_bins(package: &Manifest, pruner: &Pruner, fields: &mut Map<String, Value>) -> Result<()> {
    let (plain, conditional) = (declared::in_field(fields, "bin"), declared::in_field(fields, "conditionalBin"));
    let is_plain = |bin: &declared::Bin| bin.target.as_str().is_some_and(|path| !path.contains('|'));
    if conditional.is_empty() && plain.iter().all(is_plain) {
        return Ok(());
    }
    let mut paths = Map::new();
    for bin in plain.iter().chain(&conditional) {
        let is_packed = |path: &str| pruner.contents.has(path);
        let earlier = paths.get(bin.name).and_then(Value::as_str);
        match pruner.bin(bin.target) {
            // `bin` is what was meant for the registry where `conditionalBin` has nothing that is packed.
            chosen if earlier.is_some() && !chosen.as_deref().is_some_and(is_packed) => {}
            // npm rewrites a bin that starts with `./`, with a warning.
            Some(path) if is_packed(&path) => drop(paths.insert(bin.name.to_owned(), normalize(&path).into())),
            Some(path) => drop(paths.insert(bin.name.to_owned(), path.into())),
            None => return Err(nothing_left(package, &place(bin.field, &[bin.name]), bin.target)),
        }
    }
    fields.insert("bin".to_owned(), paths.into());
    Ok(())
}

fn nothing_left(package: &Manifest, place: &str, written: &Value) -> Error {
    Error::command(format!(
        "{place} in {} would lead nowhere once published: no target of {written} is both kept and packed. \
         Give it a \"default\" that points at the build.",
        package.file.display()
    ))
}
