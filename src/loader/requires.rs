//! Resolution for the patch of `Module._resolveFilename`.

use std::path::{Path, PathBuf};

use super::Loader;
use super::imports::Link;
use crate::compile::read_source;
use crate::files::manifest::ModuleType;
use crate::files::paths;
use crate::resolve::{Departure, Failure, Importer, Kind, Request, Target};

pub struct RequireRequest<'a> {
    pub specifier: &'a str,
    pub parent: Option<&'a Path>,
    pub is_main: bool,
    /// Whether the parent has yet to finish loading, and nothing else about the request is unusual.
    pub may_be_static: bool,
    /// Whether another patch may stand between ours and Node's own search.
    pub has_company: bool,
    pub search_folders: Option<&'a [PathBuf]>,
    /// The first of `require.resolve`'s `paths`.
    pub start: Option<&'a Path>,
    pub extensions: Option<&'a [String]>,
    pub conditions: Option<&'a [String]>,
}

pub enum RequireAnswer {
    Found {
        /// Absent where Node, and every patch before ours, has to have its turn.
        path: Option<String>,
        holds_jsx: bool,
        /// Whether the file may be an ES module whose own imports need us.
        may_import: bool,
    },
    Failed(Box<Failure>),
}

impl Loader {
    /// `watches_modules` asks for `may_import`, which only some Node releases need.
    pub fn resolve_require(&self, asked: &RequireRequest, watches_modules: bool) -> Option<RequireAnswer> {
        let resolver = &self.compiler().resolver;
        let path = Path::new(asked.specifier);
        if self.is_left_to_package_map(asked.specifier) {
            return None;
        }
        // This is the ES module loader handing over a file that it has resolved already.
        if asked.parent.is_none() && !asked.is_main && path.is_absolute() && crate::files::system::is_file(path) {
            return Some(self.found(path, false, watches_modules));
        }
        let parent = asked.parent.and_then(Path::to_str).filter(|_| asked.may_be_static);
        let expected = parent.and_then(|parent| self.expected.take(parent, asked.specifier));
        // A package is looked for again, since a program may have changed `module.paths`.
        if let Some((generation, Link { compiled_file: Some(file), .. })) = &expected
            && *generation == resolver.projects.disk.generation()
            && asked.search_folders.is_none()
        {
            return Some(self.found(file, true, watches_modules));
        }
        let has_settings = |folder| resolver.projects.settings(folder).is_ok_and(|settings| !settings.is_empty());
        let working_folder = (asked.parent.is_none() && asked.start.is_none()).then(std::env::current_dir);
        let importer = match (asked.parent, asked.start, &working_folder) {
            (None, ..) if path.is_absolute() => {
                if asked.is_main {
                    Importer::Entry
                } else {
                    Importer::Folder(paths::folder_of(path))
                }
            }
            // A tool that is installed elsewhere looks for plugins from the user's project.
            (Some(parent), Some(start), _) if !has_settings(paths::folder_of(parent)) && has_settings(start) => {
                Importer::Folder(start)
            }
            (Some(parent), ..) => Importer::File(parent),
            (None, Some(start), _) => Importer::Folder(start),
            (None, None, folder) => Importer::Folder(folder.as_ref()?.as_ref().ok()?),
        };
        if expected.is_none() {
            self.refresh_for(importer, asked.specifier);
        }
        let request = Request {
            conditions: asked.conditions,
            search_folders: asked.search_folders,
            require_extensions: asked.extensions,
            ..Request::new(asked.specifier, importer, Kind::Require)
        };
        match resolver.resolve(&request) {
            Ok(resolution) => {
                let is_departure = resolution.departure != Departure::None;
                match resolution.target {
                    Target::File { path, .. } => {
                        // Node would only repeat the search, and with manifests that it may have cached as missing.
                        let speaks_for_node = !(resolution.is_doubtful || asked.has_company || asked.is_main);
                        Some(self.found(&path, is_departure || speaks_for_node, watches_modules))
                    }
                    Target::Builtin(name) if is_departure => {
                        // `Module._load` knows a builtin by its bare name here.
                        let path = Some(name.trim_start_matches("node:").to_owned());
                        Some(RequireAnswer::Found { path, holds_jsx: false, may_import: false })
                    }
                    _ => None,
                }
            }
            Err(failure) => Some(RequireAnswer::Failed(failure)),
        }
    }

    fn found(&self, path: &Path, is_final: bool, watches_modules: bool) -> RequireAnswer {
        let is_javascript = paths::is_script(path) && !paths::is_compiled(path);
        RequireAnswer::Found {
            path: is_final.then(|| path.to_string_lossy().into_owned()),
            holds_jsx: is_javascript && self.compiler().needs_compiling(path),
            may_import: is_javascript && watches_modules && self.may_import(path),
        }
    }

    fn may_import(&self, path: &Path) -> bool {
        let resolver = &self.compiler().resolver;
        let is_own = !paths::in_node_modules(path);
        match resolver.module_type(path) {
            Some(ModuleType::Module) => {
                is_own || resolver.projects.settings(paths::folder_of(path)).is_ok_and(|settings| !settings.is_empty())
            }
            Some(ModuleType::CommonJs) => false,
            // Node detects the syntax. A wrong guess here costs a few milliseconds, once.
            None => {
                is_own
                    && read_source(path).is_ok_and(|source| {
                        source.lines().any(|line| line.starts_with("import") || line.starts_with("export "))
                    })
            }
        }
    }
}
