//! Questions about a piece of code that have to be answered before it is written.

use oxc::ast::ast::*;
use oxc::ast_visit::{VisitJs, walk_js};
use oxc::semantic::ScopeFlags;

/// What code takes from the function around it. It cannot be put into another one without care.
#[derive(Default, Clone, Copy)]
pub struct Context {
    /// `this`, `super`, `arguments` or `new.target`.
    pub uses_this: bool,
    pub awaits: bool,
    pub yields: bool,
    arrows: usize,
}

impl Context {
    pub fn of(visit: impl FnOnce(&mut Self)) -> Self {
        let mut context = Self::default();
        visit(&mut context);
        context
    }

    pub fn suspends(self) -> bool {
        self.awaits || self.yields
    }
}

impl<'a> VisitJs<'a> for Context {
    fn visit_function(&mut self, _: &Function<'a>, _: ScopeFlags) {}

    fn visit_static_block(&mut self, _: &StaticBlock<'a>) {}

    fn visit_method_definition(&mut self, it: &MethodDefinition<'a>) {
        walk_js::walk_method_definition(self, it);
        it.value.params.items.iter().for_each(|parameter| self.visit_decorators(&parameter.decorators));
    }

    fn visit_property_definition(&mut self, it: &PropertyDefinition<'a>) {
        self.visit_decorators(&it.decorators);
        self.visit_property_key(&it.key);
    }

    fn visit_accessor_property(&mut self, it: &AccessorProperty<'a>) {
        self.visit_decorators(&it.decorators);
        self.visit_property_key(&it.key);
    }

    fn visit_arrow_function_expression(&mut self, it: &ArrowFunctionExpression<'a>) {
        self.arrows += 1;
        walk_js::walk_arrow_function_expression(self, it);
        self.arrows -= 1;
    }

    fn visit_this_expression(&mut self, _: &ThisExpression) {
        self.uses_this = true;
    }

    fn visit_super(&mut self, _: &Super) {
        self.uses_this = true;
    }

    fn visit_new_target(&mut self, _: &NewTarget) {
        self.uses_this = true;
    }

    fn visit_identifier_reference(&mut self, it: &IdentifierReference<'a>) {
        self.uses_this |= it.name == "arguments";
    }

    fn visit_await_expression(&mut self, it: &AwaitExpression<'a>) {
        self.awaits |= self.arrows == 0;
        walk_js::walk_await_expression(self, it);
    }

    fn visit_yield_expression(&mut self, it: &YieldExpression<'a>) {
        self.yields = true;
        walk_js::walk_yield_expression(self, it);
    }
}

/// Whether it can neither fail nor do anything, so that it does not matter on which line it stands.
pub fn is_inert(expression: &Expression) -> bool {
    match expression.get_inner_expression() {
        Expression::ArrayExpression(array) => array.elements.is_empty(),
        Expression::ObjectExpression(object) => object.properties.is_empty(),
        Expression::UnaryExpression(unary) => unary.argument.is_number_literal(),
        other => other.is_literal(),
    }
}

/// Whether it takes its name from what it is assigned to.
pub fn is_anonymous(expression: &Expression) -> bool {
    expression.get_inner_expression().is_anonymous_function_definition()
}

pub fn has_jsx(program: &Program) -> bool {
    struct Search(bool);
    impl<'a> VisitJs<'a> for Search {
        fn visit_jsx_element(&mut self, _: &JSXElement<'a>) {
            self.0 = true;
        }

        fn visit_jsx_fragment(&mut self, _: &JSXFragment<'a>) {
            self.0 = true;
        }
    }
    let mut search = Search(false);
    search.visit_program(program);
    search.0
}
