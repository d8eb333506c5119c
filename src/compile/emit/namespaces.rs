//! Namespaces, and the variable that they and enums are reached by.

use oxc::ast::ast::*;
use oxc::semantic::{ScopeId, SymbolFlags};
use oxc::span::Span;

use super::state::Emitter;
use super::statements::Head;
use crate::compile::other_files::outline::{FILE, Id};
use crate::compile::snippets::member;

impl<'a> Emitter<'_, 'a> {
    /// Declares the variable, unless an earlier declaration that merges with this one has. Gives an expression that
    /// finds the object or makes it.
    pub fn open_object(&mut self, name: &BindingIdentifier, head: Head) -> String {
        let (symbol, local) = (name.symbol_id(), name.name);
        let has_variable = || {
            self.scoping.symbol_redeclarations(symbol).iter().any(|other| {
                other.flags.intersects(SymbolFlags::Function | SymbolFlags::Class) && !other.flags.is_ambient()
            })
        };
        self.edits.keep_to(head.span.start);
        if self.blocks.opened.insert(symbol) && !has_variable() {
            let stays_exported = self.is_es_export(head) && !head.is_hoisted;
            self.linkage.keeps_module_syntax |= stays_exported;
            let export = if stays_exported { "export " } else { "" };
            let keyword = if self.is_top_level(symbol) { "var" } else { "let" };
            self.edits.put(format_args!("{export}{keyword} {local};"));
            if self.is_es_export(head) && head.is_hoisted {
                self.export_at_end(&local, head);
            }
        }
        match self.blocks.objects.last().filter(|_| head.is_exported) {
            Some((object, _)) => format!("{local}={object}{}||={{}}", member(&local)),
            None => format!("{local}||({}{local}={{}})", self.targets_of(name, false)),
        }
    }

    /// The entity in the outline that a declaration belongs to.
    pub fn entity_of(&self, name: &BindingIdentifier, is_exported: bool) -> Id {
        let ids = self.file().outline.by_symbol.get(&name.symbol_id()).map_or(&[][..], Vec::as_slice);
        if is_exported { ids.last() } else { ids.first() }.copied().unwrap_or(FILE)
    }

    pub fn in_block(&mut self, block: (ScopeId, Id), object: (String, bool), write: impl FnOnce(&mut Self)) {
        self.scopes.push(block.0);
        self.blocks.scopes.push(block);
        self.blocks.objects.push(object);
        write(self);
        self.blocks.objects.pop();
        self.blocks.scopes.pop();
        self.scopes.pop();
    }

    pub fn namespace(&mut self, it: &TSNamespaceDeclaration<'a>, head: Head) {
        let argument = self.open_object(&it.id, head);
        let object = self.names.fresh(&it.id.name);
        self.edits.put(format_args!(";(function({object}){{"));
        let block = (it.scope_id(), self.entity_of(&it.id, head.is_exported));
        self.in_block(block, (object, false), |this| match &it.body {
            TSNamespaceDeclarationBody::TSNamespaceDeclaration(inner) => {
                this.edits.blank_to(inner.id.span.start);
                let span = Span::new(inner.id.span.start, it.span.end);
                this.namespace(inner, Head { span, is_exported: true, is_hoisted: false, ..head });
            }
            TSNamespaceDeclarationBody::TSModuleBlock(body) => {
                this.edits.blank_to(body.span.start + 1);
                body.directives.iter().for_each(|directive| this.directive(directive));
                this.statements(&body.body);
                this.edits.keep_to(body.span.end - 1);
            }
        });
        self.edits.put('}');
        self.put_for(it.id.span.start, format_args!(")({argument});"));
        self.edits.blank_to(head.span.end);
    }
}
