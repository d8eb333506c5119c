//! Which stubs a package should have: one wherever plain Node finds nothing and the loader finds source.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::text::Redirect;
use crate::commands::source_conditions::leaves_of;
use crate::commands::workspace::Workspace;
use crate::compile::{Input, read_source};
use crate::error::{Error, Result};
use crate::files::manifest::{Manifest, ModuleType};
use crate::files::{paths, stub_mark, url};
use crate::resolve::subpaths::{self, Leaf};
use crate::resolve::{Importer, Kind, Request};

pub struct Stub {
    pub source: PathBuf,
    /// An error if the source cannot be read for its names. A stub that is there already then stays.
    pub text: Result<String>,
}

#[derive(Default)]
pub struct Plan {
    pub stubs: BTreeMap<PathBuf, Stub>,
    pub warnings: Vec<String>,
}

pub struct Planner<'a> {
    workspace: &'a Workspace<'a>,
    awaiting: FxHashMap<PathBuf, bool>,
}

/// One way in which plain Node enters a package.
struct Way {
    subpath: String,
    file: PathBuf,
    /// Absent where no condition says which.
    kind: Option<Kind>,
}

impl<'a> Planner<'a> {
    pub fn new(workspace: &'a Workspace<'a>) -> Result<Self> {
        workspace.settings()?;
        Ok(Self { workspace, awaiting: FxHashMap::default() })
    }

    pub fn plan(&mut self, package: &Manifest) -> Plan {
        let mut plan = Plan::default();
        for way in self.ways(package, &mut plan.warnings) {
            let file = self.workspace.disk.in_real_folder(&way.file);
            let is_free = file.symlink_metadata().map_or(true, |found| found.is_file() && stub_mark::is_stub(&file));
            let is_build = paths::is_script(&file) && !paths::is_compiled(&file);
            if !is_free || !is_build || !file.starts_with(package.folder()) || plan.stubs.contains_key(&file) {
                continue;
            }
            let declared = self.workspace.resolver.module_type(&file);
            let kind =
                way.kind.unwrap_or(if declared == Some(ModuleType::CommonJs) { Kind::Require } else { Kind::Import });
            let Some(source) = self.source_of(package, &way.subpath, kind) else { continue };
            let others = self.workspace.compiler.other_files();
            let awaits = others.awaits_at_top_level(&source, &mut self.awaiting);
            if awaits && (declared == Some(ModuleType::CommonJs) || way.kind == Some(Kind::Require)) {
                let (file, source) = (file.display(), source.display());
                plan.warnings
                    .push(format!("{file} has no stub: {source} uses top-level await, so it cannot be required."));
                continue;
            }
            let text = others.exports(&source).ok_or_else(|| self.fault_in(&source)).map(|exports| {
                let has_default = way.kind == Some(Kind::Import) && exports.names.iter().any(|name| name == "default");
                let loader = self.workspace.own_entry(paths::folder_of(&file), "", "register.cjs");
                let redirect = Redirect {
                    folder: paths::folder_of(&file),
                    name: format!("{}/{}", package.name().unwrap_or("."), paths::relative(package.folder(), &file)),
                    loader,
                    source: &source,
                    source_format: self.workspace.resolver.module_type(&source),
                    exports,
                };
                // With no `type`, Node warns about module syntax, so that is kept for what CommonJS cannot express.
                match declared.map_or(awaits || has_default, |format| format == ModuleType::Module) {
                    true => redirect.as_module(awaits),
                    false => redirect.as_commonjs(),
                }
            });
            plan.stubs.insert(file, Stub { source, text });
        }
        plan
    }

    fn source_of(&self, package: &Manifest, subpath: &str, kind: Kind) -> Option<PathBuf> {
        let request = Request::new(subpath, Importer::Folder(package.folder()), kind);
        let found = self.workspace.resolver.attempt(&Request { package: Some(package.folder()), ..request })?;
        found.path().filter(|file| paths::is_script(file) && !stub_mark::is_stub(file)).map(Path::to_owned)
    }

    fn fault_in(&self, source: &Path) -> Error {
        let compile = |text: String| self.workspace.compiler.compile(&Input::new(source, &text), false);
        let fault = read_source(source).and_then(compile).err();
        fault.unwrap_or_else(|| Error::command(format!("Cannot read the exports of {}.", source.display())))
    }

    fn ways(&self, package: &Manifest, warnings: &mut Vec<String>) -> Vec<Way> {
        let leaves: Vec<Leaf> = leaves_of(package).map(|(_, leaf)| leaf).collect();
        let mut ways = Vec::from_iter(package.get("exports").is_none().then(|| main_way(package)));
        for (index, leaf) in leaves.iter().enumerate().filter(|(_, leaf)| leaf.is_for_node()) {
            // Node never looks past the first of a list.
            if leaves[..index].iter().any(|earlier| earlier.keys == leaf.keys)
                || !subpaths::is_valid_file_target(leaf.target)
            {
                continue;
            }
            if leaf.is_part {
                let (subpath, file) = (leaf.subpath(), package.file.display());
                warnings.push(format!(
                    "\"{subpath}\" in {file} has no stub: plain Node cannot read \"a|b\". Write [\"a\", \"b\"]."
                ));
                continue;
            }
            let kind = leaf.conditions().find_map(|name| match name {
                "import" => Some(Kind::Import),
                "require" => Some(Kind::Require),
                _ => None,
            });
            let captures = if leaf.subpath().contains('*') {
                self.captures(package, leaf, &leaves)
            } else {
                ["*".to_owned()].into()
            };
            ways.extend(captures.iter().filter_map(|capture| {
                let file = url::join(package.folder(), &leaf.target.replace('*', capture))?.path;
                Some(Way { subpath: leaf.subpath().replace('*', capture), file, kind })
            }));
        }
        ways
    }

    /// What `*` may stand for, judging by the package's files. The resolver then confirms each.
    fn captures(&self, package: &Manifest, leaf: &Leaf, leaves: &[Leaf]) -> BTreeSet<String> {
        let patterns: Vec<&str> =
            leaves.iter().filter(|other| other.subpath() == leaf.subpath()).map(|other| other.target).collect();
        let adds_extension = paths::is_script(Path::new(leaf.target));
        let mut captures = BTreeSet::new();
        for file in
            self.workspace.files_of(package).filter(|file| paths::is_script(file) && !paths::is_declaration(file))
        {
            let name = url::escape(&paths::specifier(package.folder(), &file));
            let (stem, extension) = name.rsplit_once('.').unwrap_or_default();
            let built = format!("{stem}.{}", extension.trim_end_matches('x').replace('t', "j"));
            let by_pattern =
                patterns.iter().flat_map(|pattern| [&name, &built].map(|name| subpaths::capture(pattern, name)));
            captures.extend(by_pattern.flatten().map(str::to_owned));
            // A `source` folder or alias has no pattern here, so any end of the path may be what is asked for.
            let whole = match stem.strip_suffix("/index").filter(|_| leaf.target.contains("*/index.")) {
                Some(folder) => folder,
                None if adds_extension => stem,
                None => &built,
            };
            captures.extend(whole.match_indices('/').map(|(at, _)| whole[at + 1..].to_owned()));
        }
        let map = package
            .get(if leaf.subpath().starts_with('#') { "imports" } else { "exports" })
            .and_then(|field| field.as_object());
        captures.retain(|capture| {
            let subpath = leaf.subpath().replace('*', capture);
            map.and_then(|map| subpaths::best_match(map, &subpath)).is_some_and(|best| best.key == leaf.subpath())
                && !(adds_extension && paths::is_script(Path::new(capture)))
        });
        captures
    }
}

fn main_way(package: &Manifest) -> Way {
    let main = package.text("main").unwrap_or("index.js");
    let path = paths::join(package.folder(), main);
    let file = match path.extension() {
        _ if main.ends_with('/') || (path.is_dir() && !paths::append(&path, ".js").exists()) => path.join("index.js"),
        None => paths::append(&path, ".js"),
        Some(_) => path,
    };
    Way { subpath: ".".to_owned(), file, kind: None }
}
