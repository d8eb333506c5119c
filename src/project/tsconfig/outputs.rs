//! The way back from what `tsc` writes for a package to the source that it was written from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::config::Tsconfig;
use super::store::Tsconfigs;
use crate::files::manifest::Manifest;
use crate::files::{paths, system};

/// Each ending of an output, with those of its possible sources. Other compilers that read a tsconfig write `.mjs` and
/// `.cjs` from `.ts`.
const SOURCES: [(&str, &[&str]); 7] = [
    (".d.ts", &[".ts", ".tsx"]),
    (".d.mts", &[".mts", ".ts", ".tsx"]),
    (".d.cts", &[".cts", ".ts", ".tsx"]),
    (".js", &[".ts", ".tsx", ".js", ".jsx"]),
    (".jsx", &[".tsx", ".jsx"]),
    (".mjs", &[".mts", ".mjs", ".ts", ".tsx"]),
    (".cjs", &[".cts", ".cjs", ".ts", ".tsx"]),
];

#[derive(Debug, Clone)]
pub struct Mapped {
    pub source: PathBuf,
    pub tsconfig: PathBuf,
}

/// The projects of one package that have an `outDir`, the deepest first.
pub struct Outputs(Vec<(PathBuf, Arc<Tsconfig>)>);

impl Outputs {
    /// From the package's tsconfig.json, the projects that it refers to, and the `tsconfig.*.json` beside it.
    pub fn of(tsconfigs: Tsconfigs, package: &Manifest) -> Self {
        let folder = package.folder();
        let mut files = vec![folder.join("tsconfig.json")];
        files.extend(tsconfigs.variants(folder).iter().cloned());
        let (mut outputs, mut next) = (Vec::new(), 0);
        while let Some(file) = files.get(next) {
            next += 1;
            let Ok(Some(config)) = tsconfigs.at(file) else { continue };
            // A project in another package builds that package.
            let is_ours =
                |file: &Path| file.starts_with(folder) || tsconfigs.disk.manifest(paths::folder_of(file)).is_none();
            let new: Vec<PathBuf> = config.references().filter(|file| !files.contains(file) && is_ours(file)).collect();
            files.splice(next..next, new);
            if let Some(output) = config.out_dir().filter(|output| output.starts_with(folder)) {
                outputs.push((output.to_owned(), Arc::clone(&config)));
            }
        }
        outputs.sort_by_key(|(output, _)| std::cmp::Reverse(output.as_os_str().len()));
        Self(outputs)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.iter().map(|(output, _)| output)
    }

    /// Whether `target` lies in an `outDir`.
    pub fn covers(&self, target: &Path) -> bool {
        self.holding(target).next().is_some()
    }

    /// The project that must have written `target`: it emits JavaScript, into a folder that holds nothing else.
    pub fn writer_of(&self, target: &Path) -> Option<&Tsconfig> {
        self.holding(target).map(|(config, _)| config).find(|config| {
            let is_apart = config.out_dir().is_some_and(|output| !config.folder().starts_with(output));
            is_apart && ["noEmit", "emitDeclarationOnly"].iter().all(|name| config.flag(name) != Some(true))
        })
    }

    /// The existing file that `target` is written from. As in `main`, the extension or `index` may be left out.
    pub fn source_of(&self, target: &Path) -> Option<Mapped> {
        self.source_by(target, system::is_file)
    }

    /// The same, where `exists` looks at each file that is tried.
    pub fn source_by(&self, target: &Path, mut exists: impl FnMut(&Path) -> bool) -> Option<Mapped> {
        self.holding(target).find_map(|(config, inner)| {
            let source = source_in(config, inner, &mut exists)?;
            Some(Mapped { source, tsconfig: config.file.clone() }).filter(|mapped| mapped.source != target)
        })
    }

    fn holding<'t>(&self, target: &'t Path) -> impl Iterator<Item = (&Tsconfig, &'t Path)> {
        self.0.iter().filter_map(|(_, config)| Some((&**config, inside_output(config, target)?)))
    }
}

/// The way to `target` from the `outDir` of `config`, if it lies there.
pub fn inside_output<'t>(config: &Tsconfig, target: &'t Path) -> Option<&'t Path> {
    let output = config.out_dir()?;
    // With `"outDir": "."` the source lies in the output.
    let is_source = paths::is_source(target)
        || config.root_dir().is_some_and(|root| !output.starts_with(root) && target.starts_with(root));
    target.strip_prefix(output).ok().filter(|_| !is_source)
}

/// The source for `inner`, a path below the `outDir` of `config`.
pub fn source_in(config: &Tsconfig, inner: &Path, exists: &mut impl FnMut(&Path) -> bool) -> Option<PathBuf> {
    let mut below = |root: &Path| candidates(root, inner).into_iter().find(|file| exists(file));
    if let Some(root) = config.root_dir().or(config.flag("composite").filter(|on| *on).map(|_| config.folder())) {
        return below(root);
    }
    // TypeScript 6 takes the tsconfig's folder. Up to 5 it is the deepest that holds all sources, which takes a walk to
    // know, so the usual ones go first.
    let src = config.folder().join("src");
    let mut usual = Vec::new();
    for root in common_folder(config.input_folders()).into_iter().chain([config.folder(), &src]) {
        if !usual.contains(&root) {
            usual.push(root);
        }
    }
    let is_input = |file: &PathBuf| config.includes(file) || !paths::is_script(file);
    usual.into_iter().find_map(|root| below(root).filter(is_input)).or_else(|| below(&common_source_folder(config)?))
}

fn candidates(root: &Path, inner: &Path) -> Vec<PathBuf> {
    let path = paths::join(root, inner);
    if let Some((old, sources)) = SOURCES.iter().find(|(old, _)| paths::ends_with(inner, old)) {
        return sources.iter().map(|new| paths::replace_end(&path, old, new)).collect();
    }
    let filled = |stem: &Path| [".ts", ".tsx", ".js", ".jsx"].map(|extension| paths::append(stem, extension));
    let as_file = (!inner.as_os_str().is_empty()).then(|| std::iter::once(path.clone()).chain(filled(&path)));
    as_file.into_iter().flatten().chain(filled(&path.join("index"))).collect()
}

fn common_folder<'a>(folders: impl Iterator<Item = &'a Path>) -> Option<&'a Path> {
    folders.reduce(|common, folder| common.ancestors().find(|up| folder.starts_with(up)).unwrap_or(common))
}

fn common_source_folder(config: &Tsconfig) -> Option<PathBuf> {
    let is_searched = |entry: &walkdir::DirEntry| {
        entry.file_name() != "node_modules" && entry.file_name() != ".git" && Some(entry.path()) != config.out_dir()
    };
    let is_input = |file: &PathBuf| {
        let is_code = paths::is_typescript(file) || (config.allows_js() && paths::is_script(file));
        is_code && !paths::is_declaration(file) && config.includes(file)
    };
    let entries =
        config.input_folders().flat_map(|top| walkdir::WalkDir::new(top).into_iter().filter_entry(is_searched));
    let inputs: Vec<PathBuf> = entries.flatten().map(walkdir::DirEntry::into_path).filter(is_input).collect();
    common_folder(inputs.iter().map(|file| paths::folder_of(file))).map(Path::to_owned)
}
