//! Where npm has packed in the place of pnpm or Yarn, makes its choice of files theirs.

use std::path::Path;

use ignore::gitignore::Gitignore;
use serde_json::Value;

use super::contents::{Contents, normalize};
use super::manager::{Kind, Manager};
use super::tarball::Tarball;
use crate::commands::bins::declared;
use crate::commands::workspace::Workspace;
use crate::error::Result;
use crate::files::manifest::Manifest;
use crate::files::paths;
use crate::project::settings::strings;

/// What Yarn never packs, at any depth. Its settings file may hold a token.
const NEVER_BY_YARN: [&str; 6] = [".yarnrc.yml", ".github", ".yarn", ".pnp.cjs", ".pnp.loader.mjs", ".pnp.data.json"];

pub fn adjust_files(workspace: &Workspace, manager: &Manager, package: &Manifest, tarball: &mut Tarball) -> Result<()> {
    let (root, folder) = (&workspace.root, package.folder());
    follow_overrides(package, tarball)?;
    match manager.kind {
        Kind::Pnpm if folder != root && root.join("pnpm-workspace.yaml").is_file() => {
            inherit_ignore_files(workspace, manager, package, tarball);
            if !tarball.names().iter().any(|name| is_named(name, &["license", "licence"])) {
                add_files_named(tarball, root, &["license", "licence"])?;
            }
        }
        Kind::Yarn => {
            let members = workspace.packages.iter().filter(|member| member.folder() != folder);
            let nested: Vec<&Path> = members.filter_map(|member| member.folder().strip_prefix(folder).ok()).collect();
            tarball.retain(|name| {
                name != "package.tgz"
                    && !name.split('/').any(|part| NEVER_BY_YARN.contains(&part))
                    && !nested.iter().any(|member| Path::new(name).starts_with(member))
            });
            add_files_named(tarball, folder, &["changelog"])?;
        }
        _ => {}
    }
    Ok(())
}

/// `main`, `browser` and `bin` are packed whatever `files` says: by npm as written, by the others as overridden.
fn follow_overrides(package: &Manifest, tarball: &mut Tarball) -> Result<()> {
    let Some(Value::Object(overrides)) = package.get("publishConfig") else { return Ok(()) };
    let mut overridden = package.fields.clone();
    overridden.extend(overrides.clone());
    let [before, after] = [&package.fields, &overridden].map(|fields| {
        let bins = declared::in_field(fields, "bin").into_iter().map(|bin| bin.target);
        let targets = ["main", "browser"].into_iter().filter_map(|key| fields.get(key)).chain(bins);
        targets.filter_map(Value::as_str).map(normalize).collect::<Vec<_>>()
    });
    let allowed = Contents::Allowed(package.get("files").and_then(strings));
    tarball
        .retain(|name| allowed.has(name) || after.iter().any(|it| it == name) || !before.iter().any(|it| it == name));
    let on_disk = Contents::OnDisk(package.folder());
    let mut added = after.iter().filter(|name| !before.contains(name) && on_disk.has(name));
    added.try_for_each(|name| tarball.add(name, &package.folder().join(name)))
}

/// From 11 on, pnpm applies the ignore files of the folders above a package that has no list of its own.
fn inherit_ignore_files(workspace: &Workspace, manager: &Manager, package: &Manifest, tarball: &mut Tarball) {
    let folder = package.folder();
    if manager.is_pnpm_from_11() == Some(false) || package.get("files").is_some() || folder.join(".npmignore").is_file()
    {
        return;
    }
    let rules_in = |up: &Path| {
        let file = [".npmignore", ".gitignore"].into_iter().map(|name| up.join(name)).find(|file| file.is_file())?;
        Some(Gitignore::new(file).0)
    };
    let rules: Vec<_> =
        folder.ancestors().take_while(|up| up.starts_with(&workspace.root)).filter_map(rules_in).collect();
    let entries = super::entry_points::of(&package.fields);
    let is_forced = |name: &str| {
        name == "package.json" || entries.iter().any(|entry| entry.is_always_packed() && entry.path() == name)
    };
    let is_ignored = |name: &str| {
        let mut verdicts = rules.iter().map(|rules| rules.matched_path_or_any_parents(folder.join(name), false));
        !is_forced(name) && verdicts.find(|verdict| !verdict.is_none()).is_some_and(|verdict| verdict.is_ignore())
    };
    if manager.major.is_some() {
        return tarball.retain(|name| !is_ignored(name));
    }
    let disputed: Vec<String> = tarball.names().into_iter().filter(|name| is_ignored(name)).take(5).collect();
    if !disputed.is_empty() {
        workspace.console.warn(format_args!(
            "An ignore file above the package covers packed files such as {}. pnpm 10 packs those, and pnpm 11 does not. \
             Give the package \"files\", or put pnpm on the PATH.",
            disputed.join(", ")
        ));
    }
}

/// Whether the last part of `path` is one of `stems`, in any case and with any extension.
fn is_named(path: &str, stems: &[&str]) -> bool {
    let stem = path.rsplit('/').next().unwrap_or(path).split('.').next().unwrap_or_default();
    stems.iter().any(|known| stem.eq_ignore_ascii_case(known))
}

fn add_files_named(tarball: &mut Tarball, folder: &Path, stems: &[&str]) -> Result<()> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file())).map(|entry| entry.path());
    let mut names: Vec<String> = files.map(|file| paths::relative(folder, &file)).collect();
    names.sort();
    names.iter().filter(|name| is_named(name, stems)).try_for_each(|name| tarball.add(name, &folder.join(name)))
}
