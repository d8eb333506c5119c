//! Dotted names such as `types.Level`, through namespaces and whole-module imports.

use std::sync::Arc;

use super::outline::{Binding, Meaning};
use super::{Asked, MAX_CHAIN, Module, OtherFiles};

impl OtherFiles<'_> {
    /// `path` starts with a name at the top level of `module`.
    pub(super) fn meaning_of_path(&self, module: &Module, path: &[String], asked: &mut Asked) -> Option<Meaning> {
        let (first, rest) = path.split_first()?;
        let Some((last, between)) = rest.split_last() else { return self.meaning_of_local(module, first, asked) };
        let outer = self.local_namespace(module, first, &mut Asked::default())?;
        let inner = between
            .iter()
            .try_fold(outer, |outer, name| self.exported_namespace(&outer, name, &mut Asked::default()))?;
        let meaning = self.meaning_of_export(&inner, last, asked)?;
        let is_type = matches!(module.outline.locals.get(first), Some(Binding::Imported { is_type: true, .. }));
        Some(if is_type { meaning.as_type() } else { meaning })
    }

    fn local_namespace(&self, module: &Module, name: &str, asked: &mut Asked) -> Option<Module> {
        match (module.outline.namespaces.get(name), module.outline.locals.get(name)) {
            (Some(namespace), _) => Some(Module { file: module.file.clone(), outline: Arc::clone(namespace) }),
            (None, binding) => self.imported_namespace(module, binding?, asked),
        }
    }

    fn imported_namespace(&self, module: &Module, binding: &Binding, asked: &mut Asked) -> Option<Module> {
        let Binding::Imported { specifier, name, .. } = binding else { return None };
        let other = self.typed_module(specifier, module)?;
        match name {
            Some(name) => self.exported_namespace(&other, name, asked),
            None => Some(other),
        }
    }

    fn exported_namespace(&self, module: &Module, name: &str, asked: &mut Asked) -> Option<Module> {
        let outline = &module.outline;
        if asked.names.len() >= MAX_CHAIN || !asked.names.insert((Arc::as_ptr(outline).addr(), name.to_owned())) {
            return None;
        }
        match outline.exports.get(name) {
            Some(Binding::Local { name, .. }) => self.local_namespace(module, name, asked),
            Some(binding) => self.imported_namespace(module, binding, asked),
            None if outline.implicit_export(name).is_some() => self.local_namespace(module, name, asked),
            None => outline
                .stars
                .iter()
                .find_map(|star| self.exported_namespace(&self.typed_module(&star.specifier, module)?, name, asked)),
        }
    }
}
