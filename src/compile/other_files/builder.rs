//! Makes the outline of a file from its syntax tree.

use std::path::Path;

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::semantic::{ScopeId, Scoping};

use super::describe::{Viewpoint, dotted_alias, dotted_value, is_callable};
use super::outline::{Entity, FILE, Formula, Id, Kind, Link, Name, Outline, Shape, Star, Target, Value};
use crate::compile::nesting;
use crate::compile::parse::{self, Parsed};
use crate::compile::survey::{Survey, has_values, imported_name, is_marked_type};
use crate::files::paths;

/// A file that cannot be parsed has none. It is reported when it is loaded, if it ever is.
pub fn parse(file: &Path, source: &str) -> Option<Outline> {
    let outline = nesting::guard(file, source, || {
        parse::with_allocator(|allocator| {
            let parsed = Parsed::new(allocator, file, source, None).ok()?;
            Some(build(&parsed, Survey::of(&parsed), file, false))
        })
    });
    outline.ok()?
}

/// `has_locals` takes in what functions and classes declare for themselves, which no other file can see.
pub fn build(parsed: &Parsed, survey: Survey, file: &Path, has_locals: bool) -> Outline {
    let mut builder = Builder {
        outline: Outline { survey, ..Outline::default() },
        scoping: &parsed.scoping,
        blocks: Vec::new(),
        is_ambient: paths::is_declaration(file),
        has_locals,
    };
    builder.add(Entity { value: Some(Value::Other), is_namespace: true, ..Entity::default() });
    builder.members(&parsed.program.body, FILE);
    builder.outline
}

struct Builder<'s> {
    outline: Outline,
    scoping: &'s Scoping,
    blocks: Vec<(ScopeId, Id)>,
    is_ambient: bool,
    has_locals: bool,
}

impl Builder<'_> {
    fn view(&self) -> Viewpoint<'_> {
        Viewpoint { scoping: self.scoping, blocks: &self.blocks }
    }

    fn add(&mut self, entity: Entity) -> Id {
        self.outline.entities.push(entity);
        self.outline.entities.len() - 1
    }

    fn at(&mut self, id: Id) -> &mut Entity {
        &mut self.outline.entities[id]
    }

    fn member(&mut self, owner: Id, name: &str) -> Id {
        self.at(owner).members.get(name).copied().unwrap_or_else(|| {
            let id = self.add(Entity::default());
            self.at(owner).members.insert(name.to_owned(), id);
            id
        })
    }

    /// `owner` is the module or namespace that exports it.
    fn declare(&mut self, name: &BindingIdentifier, owner: Option<Id>) -> Id {
        self.declare_as(name, owner.map(|owner| (owner, name.name.as_str())))
    }

    fn declare_as(&mut self, name: &BindingIdentifier, export: Option<(Id, &str)>) -> Id {
        let known = name.symbol_id.get().and_then(|symbol| self.outline.by_symbol.get(&symbol)?.first().copied());
        let id = match (export, known) {
            (Some((owner, exported)), _) => self.member(owner, exported),
            (None, Some(known)) if !self.is_exported(known, &name.name) => known,
            (None, _) => self.add(Entity::default()),
        };
        if let Some(ids) = name.symbol_id.get().map(|symbol| self.outline.by_symbol.entry(symbol).or_default())
            && !ids.contains(&id)
        {
            ids.insert(if export.is_some() { ids.len() } else { 0 }, id);
        }
        id
    }

    fn is_exported(&self, id: Id, name: &str) -> bool {
        let owner = self.blocks.last().map_or(FILE, |block| block.1);
        self.outline.entities[owner].members.get(name) == Some(&id)
    }

    /// A name may be exported once as a type and once as a value.
    fn link(&mut self, id: Id, target: Target, is_type_only: bool) {
        if !(is_type_only && self.at(id).link.is_some()) {
            self.at(id).link = Some(Link { target, is_type_only });
        }
    }

    fn request(&mut self, source: &StringLiteral, kind: ImportOrExportKind) {
        self.outline.requests.extend(kind.is_value().then(|| source.value.to_string()));
    }

    fn members(&mut self, statements: &[Statement], owner: Id) {
        // In declarations everything is exported, with or without the keyword, unless the exports are listed.
        let lists =
            |it: &Statement| matches!(it, Statement::TSExportAssignment(_) | Statement::ExportNamedDeclaration(_));
        let implicit_owner = (self.is_ambient && !statements.iter().any(lists)).then_some(owner);
        for statement in statements {
            match statement {
                Statement::ExportDeclaration(export) => self.declaration(&export.declaration, Some(owner)),
                Statement::TSImportEqualsDeclaration(import) => self.alias(import, None),
                _ if statement.is_declaration() => self.declaration(statement.to_declaration(), implicit_owner),
                _ if statement.is_module_declaration() => self.module_statement(statement, owner),
                _ if self.has_locals => self.visit_statement(statement),
                _ => {}
            }
        }
    }

    fn module_statement(&mut self, statement: &Statement, owner: Id) {
        let imported = |source: &StringLiteral, name: Option<&str>| Target::Import {
            specifier: source.value.to_string(),
            name: name.map(str::to_owned),
        };
        match statement {
            Statement::ImportDeclaration(import) => {
                self.request(&import.source, import.import_kind);
                for specifier in import.specifiers.iter().flatten() {
                    let id = self.declare(specifier.local(), None);
                    let is_type = is_marked_type(specifier) || import.import_kind.is_type();
                    self.link(id, imported(&import.source, imported_name(specifier)), is_type);
                }
            }
            Statement::ExportNamedDeclaration(export) => {
                for specifier in &export.specifiers {
                    let ModuleExportName::IdentifierReference(local) = &specifier.local else { continue };
                    let name = self.view().name(&(local, Vec::new()));
                    let id = self.member(owner, &specifier.exported.name());
                    self.link(id, Target::Name(name), export.export_kind.is_type() || specifier.export_kind.is_type());
                }
            }
            Statement::ExportFromDeclaration(export) => {
                self.request(&export.source, export.export_kind);
                for specifier in &export.specifiers {
                    let id = self.member(owner, &specifier.exported.name());
                    let is_type = export.export_kind.is_type() || specifier.export_kind.is_type();
                    self.link(id, imported(&export.source, Some(&specifier.local.name())), is_type);
                }
            }
            Statement::ExportAllDeclaration(export) => {
                self.request(&export.source, export.export_kind);
                let is_type_only = export.export_kind.is_type();
                match &export.exported {
                    Some(name) => {
                        let id = self.member(owner, &name.name());
                        self.link(id, imported(&export.source, None), is_type_only);
                    }
                    None => {
                        self.at(owner).stars.push(Star { specifier: export.source.value.to_string(), is_type_only })
                    }
                }
            }
            Statement::ExportDefaultDeclaration(export) => self.default_export(&export.declaration, owner),
            Statement::TSExportAssignment(export) => {
                let id = self.add(Entity::default());
                self.at(owner).assigned = Some(id);
                self.exported_expression(id, &export.expression);
            }
            _ => {}
        }
    }

    fn default_export(&mut self, declaration: &ExportDefaultDeclarationKind, owner: Id) {
        let mut declare = |name: Option<&BindingIdentifier>| match name {
            Some(name) => self.declare_as(name, Some((owner, "default"))),
            None => self.member(owner, "default"),
        };
        match declaration {
            ExportDefaultDeclarationKind::TSInterfaceDeclaration(interface) => {
                let id = declare(Some(&interface.id));
                self.interface(id, interface);
            }
            ExportDefaultDeclarationKind::ClassDeclaration(class) => {
                let id = declare(class.id.as_ref());
                self.class(id);
            }
            ExportDefaultDeclarationKind::FunctionDeclaration(function) => {
                let id = declare(function.id.as_ref());
                self.at(id).value = Some(Value::Other);
            }
            value => {
                let id = declare(None);
                return self.exported_expression(id, value.to_expression());
            }
        }
        if self.has_locals {
            self.visit_export_default_declaration_kind(declaration);
        }
    }

    fn exported_expression(&mut self, id: Id, expression: &Expression) {
        match dotted_value(expression).map(|dotted| self.view().name(&dotted)) {
            Some(name) => self.link(id, Target::Name(name), false),
            None => self.at(id).value = Some(Value::Other),
        }
        if self.has_locals {
            self.visit_expression(expression);
        }
    }

    fn declaration(&mut self, declaration: &Declaration, owner: Option<Id>) {
        match (declaration, declaration.id()) {
            (Declaration::TSImportEqualsDeclaration(import), _) => return self.alias(import, owner),
            (Declaration::TSNamespaceDeclaration(namespace), _) => return self.namespace(namespace, owner),
            (Declaration::TSExternalModuleDeclaration(module), _) => return self.ambient_module(module),
            (Declaration::TSGlobalDeclaration(_), _) => return,
            (Declaration::VariableDeclaration(variables), _) => self.variables(variables, owner),
            (_, None) => {}
            (_, Some(name)) => {
                let id = self.declare(name, owner);
                match declaration {
                    Declaration::TSInterfaceDeclaration(interface) => return self.interface(id, interface),
                    Declaration::TSTypeAliasDeclaration(alias) => {
                        self.at(id).type_parameters = self.type_parameters(alias.type_parameters.as_deref());
                        self.at(id).shape = Some(self.view().shape(&alias.type_annotation));
                        return;
                    }
                    Declaration::TSEnumDeclaration(declared) => self.enumeration(id, declared),
                    Declaration::ClassDeclaration(_) => self.class(id),
                    _ => self.at(id).value = self.at(id).value.take().or(Some(Value::Other)),
                }
            }
        }
        if self.has_locals {
            walk::walk_declaration(self, declaration);
        }
    }

    fn variables(&mut self, variables: &VariableDeclaration, owner: Option<Id>) {
        for declarator in &variables.declarations {
            for name in declarator.id.get_binding_identifiers() {
                let is_whole = declarator.id.is_binding_identifier();
                let variable = is_whole.then(|| self.view().variable(declarator, variables.kind.is_const()));
                let id = self.declare(name, owner);
                self.at(id).value = Some(Value::Variable(Box::new(variable.unwrap_or_default())));
            }
        }
    }

    fn class(&mut self, id: Id) {
        (self.at(id).value, self.at(id).shape) = (Some(Value::Class), Some(Shape::default()));
    }

    fn interface(&mut self, id: Id, interface: &TSInterfaceDeclaration) {
        let view = self.view();
        let mut bases: Vec<Shape> =
            interface.extends.iter().map(|base| view.named(&base.type_name, base.type_arguments.as_deref())).collect();
        bases.extend(is_callable(&interface.body.body).then_some(Shape::Plain(Kind::Function)));
        match &mut self.at(id).shape {
            Some(Shape::Extends(earlier)) => earlier.extend(bases),
            shape => *shape = Some(Shape::Extends(bases)),
        }
    }

    fn type_parameters(&mut self, list: Option<&TSTypeParameterDeclaration>) -> Vec<Id> {
        let declare = |parameter: &TSTypeParameter| {
            let constraint = parameter.constraint.as_ref().map(|kind| self.view().shape(kind)).unwrap_or_default();
            let id = self.declare(&parameter.name, None);
            self.at(id).shape = Some(Shape::Parameter(Box::new(constraint)));
            id
        };
        list.iter().flat_map(|list| &list.params).map(declare).collect()
    }

    fn enumeration(&mut self, id: Id, declared: &TSEnumDeclaration) {
        let (is_const, is_ambient) = (declared.r#const, declared.declare || self.is_ambient);
        let entity = self.at(id);
        entity.value = Some(Value::Enum { is_const, is_ambient });
        (entity.shape, entity.is_namespace) = (Some(Shape::Enum), true);
        self.blocks.push((declared.body.scope_id(), id));
        let (mut base, mut steps) = (None, 0);
        for member in &declared.body.members {
            let member_id = self.member(id, &member.id.static_name());
            let formula = match (&member.initializer, base) {
                (Some(value), _) => {
                    (base, steps) = (Some(member_id), 0);
                    self.view().formula(value)
                }
                (None, _) if is_ambient && !is_const => Formula::Opaque,
                (None, Some(base)) => Formula::After(base, steps),
                (None, None) => Formula::Number(f64::from(steps)),
            };
            steps += 1;
            let entity = self.at(member_id);
            entity.value = Some(Value::EnumMember { formula, is_const, is_ambient });
            entity.shape = Some(Shape::Enum);
            let symbol = self.scoping.get_binding(declared.body.scope_id(), member.id.static_name().as_str().into());
            self.outline.by_symbol.extend(symbol.map(|symbol| (symbol, vec![member_id])));
        }
        self.blocks.pop();
    }

    fn namespace(&mut self, namespace: &TSNamespaceDeclaration, owner: Option<Id>) {
        let id = self.declare(&namespace.id, owner);
        let entity = self.at(id);
        entity.is_namespace = true;
        entity.value = entity.value.take().or(has_values(namespace).then_some(Value::Other));
        self.within(namespace.scope_id(), id, namespace.declare, |this| match &namespace.body {
            TSNamespaceDeclarationBody::TSNamespaceDeclaration(inner) => this.namespace(inner, Some(id)),
            TSNamespaceDeclarationBody::TSModuleBlock(block) => this.members(&block.body, id),
        });
    }

    /// Outside a declaration file such a block only adds to a module that exists.
    fn ambient_module(&mut self, module: &TSExternalModuleDeclaration) {
        let Some(block) = module.body.as_ref().filter(|_| self.is_ambient) else { return };
        let id = self.add(Entity { value: Some(Value::Other), is_namespace: true, ..Entity::default() });
        self.outline.modules.insert(module.id.value.to_string(), id);
        self.within(module.scope_id(), id, true, |this| this.members(&block.body, id));
    }

    fn within(&mut self, scope: ScopeId, id: Id, is_declared: bool, work: impl FnOnce(&mut Self)) {
        let was_ambient = self.is_ambient;
        self.is_ambient |= is_declared;
        self.blocks.push((scope, id));
        work(self);
        self.blocks.pop();
        self.is_ambient = was_ambient;
    }

    fn alias(&mut self, import: &TSImportEqualsDeclaration, owner: Option<Id>) {
        let target = match (&import.module_reference, dotted_alias(&import.module_reference)) {
            (TSModuleReference::ExternalModuleReference(module), _) => {
                Target::Import { specifier: module.expression.value.to_string(), name: None }
            }
            (_, Some(dotted)) => Target::Name(self.view().name(&dotted)),
            (_, None) => Target::Name(Name { crossed: Vec::new(), symbol: None, path: vec![String::new()] }),
        };
        let id = self.declare(&import.id, owner);
        self.link(id, target, import.import_kind.is_type());
    }
}

impl<'a> Visit<'a> for Builder<'_> {
    fn visit_declaration(&mut self, it: &Declaration<'a>) {
        self.declaration(it, None);
    }

    fn visit_expression(&mut self, it: &Expression<'a>) {
        if let Expression::ClassExpression(class) = it
            && let Some(name) = &class.id
        {
            let id = self.declare(name, None);
            self.class(id);
        }
        walk::walk_expression(self, it);
    }

    fn visit_ts_type_parameter_declaration(&mut self, it: &TSTypeParameterDeclaration<'a>) {
        self.type_parameters(Some(it));
    }

    fn visit_ts_type(&mut self, _: &TSType<'a>) {}
}
