//! Finds the `.d.ts` behind a specifier that leads to JavaScript, to a builtin, or to nothing that runs.

use std::path::Path;
use std::sync::Arc;

use nodejs_built_in_modules::is_nodejs_builtin_module;
use oxc_resolver::{ResolveOptions, Resolver};

use super::{Module, OtherFiles};
use crate::files::{self, paths};
use crate::project::tsconfig::lookup_options;

impl OtherFiles<'_> {
    pub(super) fn declarations(&self, specifier: &str, from: &Path) -> Option<Module> {
        let folder = paths::folder_of(from);
        if is_nodejs_builtin_module(specifier) {
            return self.builtin_declarations(specifier.trim_start_matches("node:"), folder);
        }
        let projects = &self.resolver.projects;
        let settings = projects.settings(folder).ok()?;
        let conditions =
            ["node", "import", "require"].into_iter().map(str::to_owned).chain(settings.conditions().iter().cloned());
        let resolver =
            Resolver::new(ResolveOptions { condition_names: conditions.collect(), ..lookup_options(folder) });
        let mapped = projects
            .tsconfig_for(from, &settings)
            .ok()
            .flatten()
            .map(|config| config.candidates(specifier))
            .unwrap_or_default();
        let candidates = mapped.iter().filter_map(|path| path.to_str()).chain([specifier]);
        let found = candidates
            .filter_map(|candidate| resolver.resolve_dts(from, candidate).ok())
            .find(|found| paths::is_typescript(found.path()))?;
        let module = self.module(found.into_path_buf())?;
        Some(block(&module, specifier).unwrap_or(module))
    }

    /// `@types/node` declares each builtin in a file of its name, as `fs` or as `node:fs`, one re-exporting the other.
    fn builtin_declarations(&self, name: &str, folder: &Path) -> Option<Module> {
        let file = self.module(files::find_installed(folder, "@types/node")?.join(format!("{name}.d.ts")))?;
        let blocks = [format!("node:{name}"), name.to_owned()].into_iter().filter_map(|name| block(&file, &name));
        blocks.max_by_key(|module| module.outline.locals.len())
    }
}

fn block(module: &Module, name: &str) -> Option<Module> {
    Some(Module { file: module.file.clone(), outline: Arc::clone(module.outline.modules.get(name)?) })
}
