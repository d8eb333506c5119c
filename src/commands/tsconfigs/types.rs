//! Packages that run from their source while `tsc` would find no types for them until they are built.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{KEY, first_of, reads_exports};
use crate::commands::source_conditions::{self, is_for_types};
use crate::commands::workspace::{Workspace, entrances};
use crate::files::manifest::Manifest;
use crate::files::{paths, system, text};
use crate::project::tsconfig::Tsconfig;
use crate::resolve::subpaths::{self, NODE_CONDITIONS};

pub struct Untyped<'w> {
    pub package: &'w Manifest,
    /// The tsconfig files under which it is imported.
    pub tsconfigs: Vec<PathBuf>,
}

impl Untyped<'_> {
    pub fn message(&self) -> String {
        let (name, under) = (self.package.name().unwrap_or_default(), first_of(&self.tsconfigs).unwrap_or_default());
        format!("{name} runs from its source, but under {under}, tsc will not find its types until it is built.")
    }

    pub fn fix(&self) -> String {
        let path = paths::relative(paths::folder_of(&self.tsconfigs[0]), self.package.folder());
        format!(
            "Add {{ \"path\": \"{path}\" }} to \"references\" there and check with \"tsc --build\", \
             or give its \"exports\" a condition that leads to the source."
        )
    }
}

/// `coming` gives the conditions that a tsconfig is about to get, or is told elsewhere to get.
pub fn untyped<'w>(workspace: &'w Workspace, coming: impl Fn(&Tsconfig) -> Vec<String>) -> Vec<Untyped<'w>> {
    let root_code = std::cell::LazyCell::new(|| {
        let files = workspace
            .files_of(&workspace.packages[0])
            .filter(|file| is_code_of(workspace, &workspace.packages[0], file));
        files.filter_map(|file| Some((text::read(&file, text::MAX_CONFIG_BYTES).ok()?, file))).collect::<Vec<_>>()
    });
    let mut found = Vec::new();
    for package in &workspace.packages {
        let Some(name) = package.name() else { continue };
        // The root's files can import any member that is linked there, with no entry in its manifest.
        let starts = ["from '", "from \""].map(|start| format!("{start}{name}"));
        let imports_it = |code: &str| {
            starts.iter().any(|start| code.split(start).skip(1).any(|rest| rest.starts_with(['\'', '"', '/'])))
        };
        // Most packages have types that any tsconfig finds, and then nobody's code need be read.
        if has_types(package, false, &[]) && has_types(package, true, &[]) {
            continue;
        }
        let in_root = root_code.iter().find(|(code, _)| imports_it(code)).map(|(_, file)| file.clone());
        let dependents = workspace.packages.iter().filter(|other| other.dependencies().any(|known| known == name));
        let in_dependents = dependents.filter_map(|other| {
            let mut files = workspace.files_of(other).filter(|file| is_code_of(workspace, other, file));
            files.find(|file| text::read(file, text::MAX_CONFIG_BYTES).is_ok_and(|code| imports_it(&code)))
        });
        let importers = in_dependents.chain(in_root.filter(|_| !Arc::ptr_eq(package, &workspace.packages[0])));
        let lacking = importers.filter_map(|file| {
            let config = workspace.projects.tsconfig_for(&file, &*workspace.settings().ok()?).ok()??;
            let is_lacking = !finds_types(workspace, &config, package, &coming(&config));
            (is_lacking && entrances::runs_from_source(workspace, package, config.folder()))
                .then(|| config.file.clone())
        });
        let mut tsconfigs: Vec<PathBuf> = lacking.collect();
        tsconfigs.sort();
        tsconfigs.dedup();
        if !tsconfigs.is_empty() {
            found.push(Untyped { package, tsconfigs });
        }
    }
    found
}

/// An example with a manifest of its own has its own install too.
fn is_code_of(workspace: &Workspace, package: &Manifest, file: &Path) -> bool {
    paths::is_typescript(file)
        && workspace.disk.package(paths::folder_of(file)).is_some_and(|it| it.file == package.file)
}

fn finds_types(workspace: &Workspace, config: &Arc<Tsconfig>, package: &Manifest, coming: &[String]) -> bool {
    let name = package.name().unwrap_or_default();
    let conditions: Vec<&str> = config.list(KEY).chain(coming.iter().map(String::as_str)).collect();
    let subpaths = source_conditions::leaves_of(package).map(|(_, leaf)| leaf.subpath().replacen('.', name, 1));
    let mut by_paths = subpaths.chain([name.to_owned()]).flat_map(|specifier| config.candidates(&specifier));
    has_types(package, reads_exports(workspace, config), &conditions)
        || by_paths.any(|path| is_typed(&path) || paths::with_slashes(&path).contains('*'))
        || refers_to(workspace, config, package.folder())
}

fn has_types(package: &Manifest, reads_exports: bool, conditions: &[&str]) -> bool {
    let has = |target: &str| match target.split_once('*') {
        Some((start, _)) => {
            system::is_folder(&paths::join(package.folder(), start.rsplit_once('/').unwrap_or_default().0))
        }
        None => is_typed(&paths::join(package.folder(), target)),
    };
    match package.get("exports").filter(|_| reads_exports) {
        Some(exports) => subpaths::leaves(exports).iter().any(|leaf| {
            let is_set = |name| is_for_types(name) || NODE_CONDITIONS.contains(&name) || conditions.contains(&name);
            !leaf.is_part && leaf.conditions().all(is_set) && has(leaf.target)
        }),
        None => {
            ["types", "typings", "main"].into_iter().filter_map(|field| package.text(field)).chain(["index"]).any(has)
        }
    }
}

/// Whether `tsc`, sent to `path`, finds TypeScript or declarations.
fn is_typed(path: &Path) -> bool {
    let written = path.to_string_lossy();
    let stem = [".js", ".mjs", ".cjs", ".jsx"].iter().find_map(|end| written.strip_suffix(end)).unwrap_or(&written);
    let ends = [".ts", ".tsx", ".d.ts", ".mts", ".d.mts", ".cts", ".d.cts", "/index.ts", "/index.tsx", "/index.d.ts"];
    ((paths::is_typescript(path) || paths::is_declaration(path)) && system::is_file(path))
        || ends.iter().any(|end| system::is_file(Path::new(&format!("{stem}{end}"))))
}

/// `tsc --build` builds a project that is referred to, however indirectly, and an editor reads its source.
fn refers_to(workspace: &Workspace, config: &Tsconfig, folder: &Path) -> bool {
    let mut files: Vec<PathBuf> = config.references().collect();
    let mut next = 0;
    while let Some(file) = files.get(next) {
        next += 1;
        let referred = workspace.projects.tsconfig_at(file).ok().flatten();
        let new: Vec<_> = referred.iter().flat_map(|it| it.references()).filter(|it| !files.contains(it)).collect();
        files.extend(new);
    }
    files.iter().any(|file| workspace.disk.real_path(file).starts_with(folder))
}
