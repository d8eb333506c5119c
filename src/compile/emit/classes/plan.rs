//! What has to be done to a class, decided before any of it is written.

use oxc::ast::ast::*;
use oxc::ast_visit::VisitJs;
use oxc::span::Span;

use crate::compile::emit::scan::Context;
use crate::compile::options::Options;

/// A field or an `accessor`.
#[derive(Clone, Copy)]
pub struct Field<'f, 'a> {
    pub span: Span,
    pub decorators: &'f [Decorator<'a>],
    pub key: &'f PropertyKey<'a>,
    pub annotation: Option<&'f TSTypeAnnotation<'a>>,
    pub value: Option<&'f Expression<'a>>,
    pub is_computed: bool,
    pub is_static: bool,
    /// `declare` or `abstract`.
    pub is_only_a_type: bool,
    pub is_accessor: bool,
    /// `?` or `!`.
    pub has_marker: bool,
}

impl<'f, 'a> Field<'f, 'a> {
    pub fn of(element: &'f ClassElement<'a>) -> Option<Self> {
        macro_rules! field {
            ($it:ident, $is_only_a_type:expr, $is_accessor:expr, $has_marker:expr) => {
                Some(Self {
                    span: $it.decorators.first().map_or($it.span, |first| $it.span.merge(first.span)),
                    decorators: &$it.decorators,
                    key: &$it.key,
                    annotation: $it.type_annotation.as_deref(),
                    value: $it.value.as_ref(),
                    is_computed: $it.computed,
                    is_static: $it.r#static,
                    is_only_a_type: $is_only_a_type,
                    is_accessor: $is_accessor,
                    has_marker: $has_marker,
                })
            };
        }
        match element {
            ClassElement::PropertyDefinition(it) => {
                field!(it, it.declare || it.r#type.is_abstract(), false, it.optional || it.definite)
            }
            ClassElement::AccessorProperty(it) => field!(it, it.r#type.is_abstract(), true, it.definite),
            _ => None,
        }
    }
}

/// Whether a key gives the same name wherever and however often it is evaluated.
pub fn is_fixed(key: &PropertyKey) -> bool {
    match key.as_expression().map(Expression::get_inner_expression) {
        Some(Expression::StaticMemberExpression(member)) => member.object.is_specific_id("Symbol"),
        Some(key) => key.is_literal() || key.is_no_substitution_template(),
        None => true,
    }
}

pub fn methods<'c, 'a>(class: &'c Class<'a>) -> impl Iterator<Item = &'c MethodDefinition<'a>> {
    class.body.body.iter().filter_map(|element| match element {
        ClassElement::MethodDefinition(method) => Some(&**method),
        _ => None,
    })
}

pub fn constructor<'c, 'a>(class: &'c Class<'a>) -> Option<&'c Function<'a>> {
    methods(class)
        .find(|method| method.kind.is_constructor() && method.value.body.is_some())
        .map(|method| &*method.value)
}

/// Each with the index of its parameter.
pub fn parameter_decorators<'f, 'a>(function: &'f Function<'a>) -> impl Iterator<Item = (usize, &'f Decorator<'a>)> {
    let lists = function.params.items.iter().map(|parameter| &parameter.decorators);
    let lists = lists.chain(function.params.rest.iter().map(|rest| &rest.decorators));
    lists.enumerate().flat_map(|(index, list)| list.iter().map(move |decorator| (index, decorator)))
}

pub fn parameter_properties<'c, 'a>(class: &'c Class<'a>) -> impl Iterator<Item = &'c BindingIdentifier<'a>> {
    let parameters = constructor(class).into_iter().flat_map(|function| &function.params.items);
    parameters
        .filter(|parameter| parameter.has_modifier())
        .filter_map(|parameter| parameter.pattern.get_binding_identifier())
}

/// Its own and those of its parameters.
fn decorators_of<'e, 'a>(element: &'e ClassElement<'a>) -> Vec<&'e Decorator<'a>> {
    match element {
        ClassElement::MethodDefinition(method) => method
            .decorators
            .iter()
            .chain(parameter_decorators(&method.value).map(|(_, decorator)| decorator))
            .collect(),
        other => Field::of(other).into_iter().flat_map(|field| field.decorators).collect(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decoration {
    None,
    Standard,
    Legacy(Timing),
}

/// `tsc` evaluates legacy decorators after the class, those of instance members first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// Where they stand, since nothing of the class runs between there and its end.
    InPlace,
    /// From functions that stand in their place.
    Deferred,
    /// They need the function around the class, so their text goes after it.
    Moved,
}

pub struct Plan {
    pub decoration: Decoration,
    /// Whether a decorator may put another class in its place.
    pub is_replaceable: bool,
    /// Whether instance fields get their values in the constructor.
    pub sets_fields_in_constructor: bool,
    pub has_constructor_work: bool,
    /// Whether it needs variables of its own, and so a block or a function around it.
    pub is_wrapped: bool,
    /// Whether members are added or rewritten, and not only stripped of their types.
    pub is_rebuilt: bool,
    /// Whether the key of a field is evaluated by a method that holds its place.
    pub holds_keys: bool,
}

impl Plan {
    pub fn of(class: &Class, options: &Options) -> Self {
        let members = &class.body.body;
        let fields = || members.iter().filter_map(Field::of).filter(|field| !field.is_only_a_type);
        let has_decorators = !class.decorators.is_empty() || members.iter().any(|it| !decorators_of(it).is_empty());
        let decoration = match (has_decorators, options.legacy_decorators) {
            (false, _) => Decoration::None,
            (true, false) => Decoration::Standard,
            (true, true) => Decoration::Legacy(timing(class)),
        };
        let is_standard = decoration == Decoration::Standard;
        let has_properties = parameter_properties(class).next().is_some();
        // Private fields stay as they are unless they have to keep their order among public ones.
        let moves = |field: Field| {
            !field.is_static
                && !field.key.is_private_identifier()
                && !field.is_accessor
                && (field.value.is_some() || is_standard)
        };
        let sets_fields_in_constructor = match options.defines_class_fields {
            true => has_properties && !options.targets_class_fields,
            false => has_properties || fields().any(moves),
        };
        let is_lowered = |field: &Field| {
            !field.is_accessor && (!options.defines_class_fields || (sets_fields_in_constructor && !field.is_static))
        };
        let needs_holder =
            |field: Field| if field.is_only_a_type { !field.decorators.is_empty() } else { is_lowered(&field) };
        let holds_keys = members.iter().filter_map(Field::of).any(|field| !is_fixed(field.key) && needs_holder(field));
        let names_a_class = |field: &Field| matches!(field.value.map(Expression::get_inner_expression), Some(Expression::ClassExpression(inner)) if inner.id.is_none() && Self::of(inner, options).is_wrapped);
        let needs_variable = |field: Field| match is_fixed(field.key) {
            true => field.is_accessor && field.is_static,
            false => field.is_accessor || names_a_class(&field),
        };
        let constructor_is_decorated = constructor(class).is_some_and(|it| parameter_decorators(it).next().is_some());
        let is_wrapped = has_decorators || holds_keys || fields().any(needs_variable);
        Self {
            decoration,
            is_replaceable: !class.decorators.is_empty() || (options.legacy_decorators && constructor_is_decorated),
            sets_fields_in_constructor,
            has_constructor_work: has_properties || sets_fields_in_constructor || is_standard,
            is_wrapped,
            is_rebuilt: is_wrapped
                || has_properties
                || !options.defines_class_fields
                || fields().any(|field| field.is_accessor),
            holds_keys,
        }
    }

    pub fn is_standard(&self) -> bool {
        self.decoration == Decoration::Standard
    }
}

fn timing(class: &Class) -> Timing {
    let (mut timing, mut context) = (Timing::InPlace, Context::default());
    let (mut has_begun, mut has_static) = (false, false);
    for element in &class.body.body {
        let is_constructor = matches!(element, ClassElement::MethodDefinition(method) if method.kind.is_constructor());
        let decorators = if is_constructor { Vec::new() } else { decorators_of(element) };
        decorators.iter().for_each(|decorator| context.visit_decorator(decorator));
        has_begun |= !decorators.is_empty();
        let runs = element.is_static_block()
            || Field::of(element).is_some_and(|field| field.is_static && !field.is_only_a_type);
        if (has_begun && runs) || (has_static && !decorators.is_empty() && !element.r#static()) {
            timing = Timing::Deferred;
        }
        has_static |= !decorators.is_empty() && element.r#static();
    }
    if context.uses_this || context.suspends() { Timing::Moved } else { timing }
}
