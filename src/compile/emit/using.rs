//! `using` and `await using`, where Node lacks them: the block that holds one goes into a `try`.

use oxc::ast::ast::*;
use oxc::ast_visit::{Visit, walk};
use oxc::span::{GetSpan, Span};

use super::names::Library;
use super::state::Emitter;
use super::statements::{Head, using_in};

/// The code around a block with resources.
pub struct Disposal {
    pub scope: String,
    pub set_up: String,
    /// An expression that disposes of everything, and throws if anything has failed.
    close: String,
}

impl Disposal {
    pub fn closing(&self) -> String {
        format!("{};", self.close)
    }

    pub fn end_of_block(&self) -> String {
        format!("}}catch({0}_){{{0}.fail({0}_)}}finally{{{1}}}", self.scope, self.close)
    }

    /// For one of several statements that share the resources.
    pub fn end_of_step(&self) -> String {
        format!("}}catch({0}_){{{0}.fail({0}_);{1}}}", self.scope, self.close)
    }
}

fn within_labels<'s, 'a>(mut statement: &'s Statement<'a>) -> &'s Statement<'a> {
    while let Statement::LabeledStatement(labeled) = statement {
        statement = &labeled.body;
    }
    statement
}

impl<'a> Emitter<'_, 'a> {
    /// Nothing if there are no `declarations`.
    pub fn disposal_for<'d>(
        &mut self,
        declarations: impl Iterator<Item = &'d VariableDeclaration<'a>>,
    ) -> Option<Disposal>
    where
        'a: 'd,
    {
        let is_async = declarations.map(|declaration| declaration.kind.is_await()).reduce(|a, b| a || b)?;
        let scope = self.names.fresh("scope");
        let set_up = format!("var {scope}={}.scope(),{scope}$;", self.helpers.get(Library::Disposal));
        let close =
            if is_async { format!("({scope}$={scope}.close())&&await {scope}$") } else { format!("{scope}.close()") };
        Some(Disposal { scope, set_up, close })
    }

    /// Writes the statements in `span`, which hold `declarations`.
    pub fn disposing<'d>(
        &mut self,
        span: Span,
        declarations: impl Iterator<Item = &'d VariableDeclaration<'a>>,
        write: impl FnOnce(&mut Self),
    ) where
        'a: 'd,
    {
        let disposal = if self.job.runtime.has_using { None } else { self.disposal_for(declarations) };
        self.guarded(span, disposal, write);
    }

    fn guarded(&mut self, span: Span, disposal: Option<Disposal>, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.disposal, disposal.as_ref().map(|disposal| disposal.scope.clone()));
        if let Some(disposal) = &disposal {
            self.edits.insert(span.start, format_args!("{{{}try{{", disposal.set_up));
        }
        write(self);
        if let Some(disposal) = &disposal {
            self.edits.insert(span.end, format_args!("{}}}", disposal.end_of_block()));
        }
        self.disposal = outer;
    }

    /// A `for` or a `switch`, with its labels, which have to stay next to it.
    pub fn statement_with_resources(&mut self, it: &Statement<'a>, head: Head) {
        let inner = within_labels(it);
        let disposal = match inner {
            // V8 disposes of these on every turn of the loop.
            Statement::ForStatement(it) => match &it.init {
                Some(ForStatementInit::VariableDeclaration(variables)) if variables.kind.is_using() => {
                    self.disposal_for([&**variables].into_iter())
                }
                _ => None,
            },
            // TypeScript 5 allows it directly under `case`, and no engine does.
            Statement::SwitchStatement(it) => {
                self.disposal_for(it.cases.iter().flat_map(|case| &case.consequent).filter_map(using_in))
            }
            _ => return self.lone_statement(inner),
        };
        self.guarded(head.span, disposal, |this| walk::walk_statement(this, inner));
    }

    pub fn case(&mut self, it: &SwitchCase<'a>) {
        it.test.iter().for_each(|test| self.visit_expression(test));
        it.consequent.iter().for_each(|statement| self.statement(statement, Head::of(statement)));
    }

    /// `for (using item of items)`
    pub fn loop_with_resource(
        &mut self,
        variables: &VariableDeclaration<'a>,
        right: &Expression<'a>,
        body: &Statement<'a>,
    ) {
        let Some(declarator) = variables.declarations.first() else { return };
        self.edits.replace(Span::new(variables.span.start, declarator.span.start), "const");
        declarator.type_annotation.iter().for_each(|annotation| self.edits.erase(annotation.span));
        self.visit_expression(right);
        let disposal = self.disposal_for([variables].into_iter());
        self.guarded(body.span(), disposal, |this| {
            if let (Some(scope), Some(name)) = (&this.disposal, declarator.id.get_identifier_name()) {
                this.edits.put(format_args!("{scope}.use({name},{});", variables.kind.is_await()));
            }
            this.lone_statement(body);
        });
    }
}
