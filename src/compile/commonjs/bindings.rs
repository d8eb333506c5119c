//! What each imported and exported name of a module becomes in CommonJS.

use oxc::ast::ast::*;
use oxc::ast::builder::AstBuilder;
use oxc::semantic::{NodeId, Scoping, SymbolFlags, SymbolId};
use oxc::span::{SPAN, Span};
use oxc::str::Ident;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::parse::symbol_of;
use crate::compile::snippets::{member, quote};

/// The parameters of Node's module wrapper. An ES module is free to declare these names for itself.
const WRAPPER_NAMES: [&str; 5] = ["exports", "require", "module", "__filename", "__dirname"];

#[derive(Default)]
struct Export {
    names: Vec<String>,
    /// Declared by `export let` and the like. As in `tsc`'s output it then lives on `exports`, where a test can stub it.
    lives_on_exports: bool,
}

#[derive(Default)]
pub struct Bindings {
    taken: FxHashSet<String>,
    /// Imports that the transformer added share one empty span, so the specifier is part of the key.
    modules: FxHashMap<(Span, String), String>,
    /// The variable that holds the module, and the name in it.
    imports: FxHashMap<SymbolId, (String, String)>,
    exports: FxHashMap<SymbolId, Export>,
    exported_in_order: Vec<SymbolId>,
    /// Exports that exist, as `undefined`, before any code runs. That is what a cycle sees.
    declared_names: Vec<String>,
    /// An object whose setters keep a variable and its exports in step, whatever the form of the assignment.
    setters: String,
}

pub fn symbols_of(declaration: &Declaration) -> Vec<SymbolId> {
    match declaration {
        Declaration::VariableDeclaration(variables) => {
            let names = variables.declarations.iter().flat_map(|declarator| declarator.id.get_binding_identifiers());
            names.filter_map(|name| name.symbol_id.get()).collect()
        }
        other => other.id().and_then(|name| name.symbol_id.get()).into_iter().collect(),
    }
}

/// Nothing for `* as name`.
pub fn imported_name(specifier: &ImportDeclarationSpecifier) -> Option<String> {
    match specifier {
        ImportDeclarationSpecifier::ImportSpecifier(named) => Some(named.imported.name().to_string()),
        ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => Some("default".to_owned()),
        ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => None,
    }
}

impl Bindings {
    pub fn collect<'a>(
        statements: &mut [Statement<'a>],
        scoping: &mut Scoping,
        builder: &AstBuilder<'a>,
        is_module: bool,
    ) -> Self {
        let free = scoping.root_unresolved_references().keys().map(|name| name.as_str());
        let mut bindings =
            Self { taken: scoping.symbol_names().chain(free).map(str::to_owned).collect(), ..Self::default() };
        bindings.setters = bindings.fresh_name("exported");
        for statement in statements {
            bindings.note(statement, scoping, builder);
        }
        if is_module {
            bindings.rename_wrapper_names(scoping);
        }
        bindings
    }

    fn fresh_name(&mut self, hint: &str) -> String {
        let stem: String =
            hint.chars().map(|character| if character.is_ascii_alphanumeric() { character } else { '_' }).collect();
        let stem = if stem.starts_with(|first: char| first.is_ascii_alphabetic()) { stem } else { format!("_{stem}") };
        let mut names = (1..).map(|number| format!("{stem}_{number}"));
        let name = names
            .find(|name| !self.taken.contains(name) && !self.taken.contains(&format!("{name}_default")))
            .unwrap_or_default();
        self.taken.insert(name.clone());
        name
    }

    fn rename_wrapper_names(&mut self, scoping: &mut Scoping) {
        for symbol in scoping.symbol_ids().collect::<Vec<_>>() {
            let (name, is_top) =
                (scoping.symbol_name(symbol), scoping.symbol_scope_id(symbol) == scoping.root_scope_id());
            if WRAPPER_NAMES.contains(&name) && (is_top || name == "exports") {
                let name = self.fresh_name(name);
                scoping.set_symbol_name(symbol, Ident::from(name.as_str()));
            }
        }
    }

    fn note<'a>(&mut self, statement: &mut Statement<'a>, scoping: &mut Scoping, builder: &AstBuilder<'a>) {
        match statement {
            Statement::ImportDeclaration(import) if import.specifiers.as_ref().is_some_and(|list| !list.is_empty()) => {
                let source = import.source.value.as_str();
                let module = self.fresh_name(source.rsplit('/').next().unwrap_or(source));
                for specifier in import.specifiers.iter().flatten() {
                    let Some(name) = imported_name(specifier) else { continue };
                    let object = if name == "default" { format!("{module}_default") } else { module.clone() };
                    self.imports.insert(specifier.local().symbol_id(), (object, name));
                }
                self.modules.insert((import.span, source.to_owned()), module);
            }
            Statement::ExportDeclaration(export) => {
                for symbol in symbols_of(&export.declaration) {
                    self.export(symbol, scoping.symbol_name(symbol), scoping).lives_on_exports |=
                        matches!(export.declaration, Declaration::VariableDeclaration(_));
                }
            }
            Statement::ExportNamedDeclaration(export) => {
                for specifier in &export.specifiers {
                    let symbol = match &specifier.local {
                        ModuleExportName::IdentifierReference(local) => symbol_of(scoping, local),
                        other => scoping.get_root_binding(Ident::from(other.name().as_str())),
                    };
                    if let Some(symbol) = symbol {
                        self.export(symbol, &specifier.exported.name(), scoping);
                    }
                }
            }
            Statement::ExportFromDeclaration(export) => {
                self.declared_names
                    .extend(export.specifiers.iter().map(|specifier| specifier.exported.name().to_string()));
            }
            Statement::ExportAllDeclaration(export) => {
                self.declared_names.extend(export.exported.iter().map(|name| name.name().to_string()))
            }
            Statement::ExportDefaultDeclaration(export) => {
                let (id, flags) = match &mut export.declaration {
                    ExportDefaultDeclarationKind::FunctionDeclaration(function) => {
                        (&mut function.id, SymbolFlags::Function)
                    }
                    ExportDefaultDeclarationKind::ClassDeclaration(class) => (&mut class.id, SymbolFlags::Class),
                    _ => return,
                };
                let id = id.get_or_insert_with(|| {
                    let name = Ident::from_str_in(&self.fresh_name("default"), builder);
                    let symbol = scoping.create_symbol(SPAN, name, flags, scoping.root_scope_id(), NodeId::DUMMY);
                    BindingIdentifier::new_with_symbol_id(SPAN, name, symbol, builder)
                });
                self.export(id.symbol_id(), "default", scoping);
            }
            _ => {}
        }
    }

    fn export(&mut self, symbol: SymbolId, name: &str, scoping: &Scoping) -> &mut Export {
        let export = self.exports.entry(symbol).or_insert_with(|| {
            self.exported_in_order.push(symbol);
            Export::default()
        });
        if !export.names.iter().any(|known| known == name) {
            export.names.push(name.to_owned());
            if name != "default" && !scoping.symbol_flags(symbol).is_function() {
                self.declared_names.push(name.to_owned());
            }
        }
        export
    }

    pub fn module_variable(&self, import: Span, source: &str) -> Option<&str> {
        self.modules.get(&(import, source.to_owned())).map(String::as_str)
    }

    pub fn imported(&self, symbol: SymbolId) -> Option<(&str, &str)> {
        self.imports.get(&symbol).map(|(object, name)| (object.as_str(), name.as_str()))
    }

    pub fn export_names(&self, symbol: SymbolId) -> &[String] {
        self.exports.get(&symbol).map_or(&[], |export| &export.names)
    }

    pub fn exported_locals(&self) -> impl Iterator<Item = SymbolId> {
        self.exported_in_order.iter().copied().filter(|symbol| !self.imports.contains_key(symbol))
    }

    /// Such as `exports.a = exports.b = `.
    pub fn export_targets(&self, symbol: SymbolId) -> Option<String> {
        Some(self.exports.get(&symbol)?.names.iter().map(|name| format!("exports{} = ", member(name))).collect())
    }

    /// The object and the property that a use of `symbol` reads, if it is not a plain variable.
    pub fn place_to_read(&self, symbol: SymbolId) -> Option<(&str, &str)> {
        let on_exports = || {
            self.exports
                .get(&symbol)
                .filter(|export| export.lives_on_exports)
                .map(|export| ("exports", export.names[0].as_str()))
        };
        self.imported(symbol).or_else(on_exports)
    }

    pub fn place_to_write(&self, symbol: SymbolId) -> Option<(&str, &str)> {
        match self.exports.get(&symbol).filter(|export| needs_setter(export) && !self.imports.contains_key(&symbol)) {
            Some(export) => Some((&self.setters, &export.names[0])),
            None => self.place_to_read(symbol),
        }
    }

    /// The code that runs before the first `require`.
    pub fn preamble(&self, scoping: &Scoping) -> String {
        let mut text: String =
            self.declared_names.iter().map(|name| format!("exports{} = void 0;", member(name))).collect();
        let mut accessors = String::new();
        for symbol in self.exported_locals() {
            let (export, local) = (&self.exports[&symbol], scoping.symbol_name(symbol));
            let targets = self.export_targets(symbol).unwrap_or_default();
            if scoping.symbol_flags(symbol).is_function() {
                text += &format!("{targets}{local};");
            }
            if needs_setter(export) && scoping.get_resolved_references(symbol).any(|reference| reference.is_write()) {
                let key = quote(&export.names[0]);
                let variable = if export.lives_on_exports { format!("exports[{key}]") } else { local.to_owned() };
                accessors += &format!(
                    "get {key}() {{ return {variable}; }}, set {key}({local}$) {{ {targets}{variable} = {local}$; }},"
                );
            }
        }
        if !accessors.is_empty() {
            text += &format!("const {} = {{ {accessors} }};", self.setters);
        }
        text
    }
}

fn needs_setter(export: &Export) -> bool {
    !export.lives_on_exports || export.names.len() > 1
}
