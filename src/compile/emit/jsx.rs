//! JSX. Each attribute and each child becomes an argument where it stands.

use oxc::ast::ast::*;
use oxc::span::{GetSpan, Span};

use super::jsx_text::{decode_entities, pragma, trimmed};
use super::state::{Emitter, JsxStyle};
use crate::compile::snippets::{key, quote};
use crate::compile::text::{Locator, Piece, is_space};

/// An element or a fragment.
struct Element<'e, 'a> {
    span: Span,
    name: Option<&'e JSXElementName<'a>>,
    attributes: &'e [JSXAttributeItem<'a>],
    children: Vec<&'e JSXChild<'a>>,
}

fn is_content(child: &&JSXChild) -> bool {
    match child {
        JSXChild::Text(text) => trimmed(&text.value).is_some(),
        JSXChild::ExpressionContainer(container) => container.expression.is_expression(),
        _ => true,
    }
}

fn is_key(item: &JSXAttributeItem) -> bool {
    item.as_attribute().is_some_and(|attribute| attribute.is_key())
}

/// Then only `createElement` can tell which key wins.
fn has_key_after_spread(attributes: &[JSXAttributeItem]) -> bool {
    let is_opaque = |item: &JSXAttributeItem| match item.as_spread().map(|spread| &spread.argument) {
        Some(Expression::ObjectExpression(object)) => object.properties.iter().any(ObjectPropertyKind::is_spread),
        spread => spread.is_some(),
    };
    attributes.iter().skip_while(|item| !is_opaque(item)).any(is_key)
}

impl<'a> Emitter<'_, 'a> {
    fn jsx_style(&mut self) -> &mut JsxStyle {
        let (options, program) = (&self.job.options.jsx, &self.job.parsed.program);
        self.jsx.get_or_insert_with(|| {
            let from_comment = |name| pragma(program, name).map(str::to_owned);
            let import_source = from_comment("jsxImportSource");
            let is_classic = match pragma(program, "jsxRuntime") {
                Some("classic") => true,
                Some("automatic") => false,
                _ if options.is_automatic => false,
                _ if import_source.is_some() => false,
                // Where tsconfig does not say, a factory that is named means that it is to be called.
                _ => options.is_classic || (options.import_source.is_none() && from_comment("jsx").is_some()),
            };
            let namespace = options.namespace.as_deref().unwrap_or("React");
            let name = |comment, option: &Option<String>, usual| {
                from_comment(comment).or_else(|| option.clone()).unwrap_or_else(|| format!("{namespace}.{usual}"))
            };
            JsxStyle {
                classic: is_classic.then(|| {
                    (name("jsx", &options.factory, "createElement"), name("jsxFrag", &options.fragment, "Fragment"))
                }),
                import_source: import_source
                    .or_else(|| options.import_source.clone())
                    .unwrap_or_else(|| "react".to_owned()),
                imports: Vec::new(),
            }
        })
    }

    /// How this file names a function of the automatic runtime.
    fn jsx_function(&mut self, name: &'static str) -> String {
        if let Some((_, local)) = self.jsx_style().imports.iter().find(|(known, _)| *known == name) {
            return local.clone();
        }
        let local = self.names.fresh(name);
        let local = if self.job.is_esm() { local } else { format!("{local}.{name}") };
        self.jsx_style().imports.push((name, local.clone()));
        local
    }

    /// The statements that load the automatic runtime.
    pub fn jsx_imports(&mut self) -> Vec<String> {
        let Some(JsxStyle { import_source, imports, .. }) = self.jsx.take() else { return Vec::new() };
        let runtime = if self.job.options.jsx.is_development { "jsx-dev-runtime" } else { "jsx-runtime" };
        let import = |(name, local): (&str, String)| {
            let specifier =
                if name == "createElement" { import_source.clone() } else { format!("{import_source}/{runtime}") };
            let statement = match local.split_once('.') {
                Some((module, _)) => format!("var {module}={};", self.required(&specifier)),
                None => format!("import{{{name} as {local}}}from {};", quote(&specifier)),
            };
            self.linkage.specifiers.insert(0, specifier);
            statement
        };
        imports.into_iter().map(import).collect()
    }

    /// `React.createElement`, with its first name read as the user's code would read it.
    fn factory(&mut self, dotted: &str) -> String {
        let (first, rest) = dotted.split_at(dotted.find('.').unwrap_or(dotted.len()));
        self.use_by_name(first) + rest
    }

    pub fn jsx_element(&mut self, it: &JSXElement<'a>) {
        let (opening, children) = (&it.opening_element, it.children.iter().filter(is_content).collect());
        self.element(&Element { span: it.span, name: Some(&opening.name), attributes: &opening.attributes, children });
    }

    pub fn jsx_fragment(&mut self, it: &JSXFragment<'a>) {
        self.element(&Element {
            span: it.span,
            name: None,
            attributes: &[],
            children: it.children.iter().filter(is_content).collect(),
        });
    }

    fn element(&mut self, it: &Element<'_, 'a>) {
        let classic = self.jsx_style().classic.clone();
        let has_many = it.children.len() > 1 || matches!(it.children[..], [JSXChild::Spread(_)]);
        let takes_arguments = classic.is_some() || has_key_after_spread(it.attributes);
        let function = match &classic {
            Some((factory, _)) => self.factory(factory),
            None if takes_arguments => self.jsx_function("createElement"),
            None if self.job.options.jsx.is_development => self.jsx_function("jsxDEV"),
            None => self.jsx_function(if has_many { "jsxs" } else { "jsx" }),
        };
        if function.contains('.') && classic.as_ref().is_none_or(|(factory, _)| !factory.contains('.')) {
            self.open_bracket(it.span.start, format_args!("(0,{function})("));
        } else {
            self.edits.insert(it.span.start, format_args!("{function}("));
        }
        match (it.name, classic) {
            (Some(name), _) => self.tag(name),
            (None, classic) => {
                let fragment = match classic {
                    Some((_, fragment)) => self.factory(&fragment),
                    None => self.jsx_function("Fragment"),
                };
                self.edits.put(fragment);
            }
        }
        if takes_arguments {
            self.as_arguments(it)
        } else {
            self.as_properties(it, has_many)
        }
        self.edits.blank_to(it.span.end - 1);
        self.edits.put(')');
        self.edits.blank_to(it.span.end);
    }

    fn tag(&mut self, name: &JSXElementName<'a>) {
        self.edits.blank_to(name.span().start);
        match name {
            JSXElementName::Identifier(_) | JSXElementName::NamespacedName(_) => {
                self.edits.put(quote(&name.to_string()))
            }
            _ => {
                name.get_identifier().into_iter().for_each(|first| self.reference(first));
                self.edits.keep_to(name.span().end);
            }
        }
    }

    /// `, props, child, child`
    fn as_arguments(&mut self, it: &Element<'_, 'a>) {
        self.edits.put(if it.attributes.is_empty() { ",null" } else { ",{" });
        it.attributes.iter().for_each(|item| self.attribute(item));
        self.edits.put(if it.attributes.is_empty() { "" } else { "}" });
        for child in &it.children {
            self.edits.put(',');
            self.child(child);
        }
    }

    /// `, { props, children }, key`
    fn as_properties(&mut self, it: &Element<'_, 'a>, has_many: bool) {
        self.edits.put(",{");
        let mut key: Option<Piece> = None;
        for item in it.attributes {
            match item.as_attribute().filter(|_| key.is_none() && is_key(item)) {
                Some(attribute) => key = Some(self.moved(attribute.span.start, |this| this.attribute_value(attribute))),
                None => self.attribute(item),
            }
        }
        if !it.children.is_empty() {
            self.edits.put(if has_many { "children:[" } else { "children:" });
        }
        for child in &it.children {
            self.child(child);
            self.edits.put(',');
        }
        self.edits.put(if has_many { "]}" } else { "}" });
        let is_development = self.job.options.jsx.is_development;
        if key.is_some() || is_development {
            self.edits.put(if key.is_some() { "," } else { ",void 0" });
        }
        key.into_iter().for_each(|key| self.edits.push(key));
        if is_development {
            let source = self.edits.source;
            let (line, column) =
                self.locator.get_or_insert_with(|| Locator::new(source)).position(full_start(source, it.span.start));
            let file = quote(&self.job.path.to_string_lossy());
            self.edits.put(format_args!(
                ",{has_many},{{fileName:{file},lineNumber:{},columnNumber:{}}},this",
                line + 1,
                column + 1
            ));
        }
    }

    fn attribute(&mut self, item: &JSXAttributeItem<'a>) {
        self.edits.blank_to(item.span().start);
        match item {
            JSXAttributeItem::SpreadAttribute(spread) => {
                self.edits.put("...");
                self.embedded(&spread.argument);
            }
            JSXAttributeItem::Attribute(attribute) => {
                let name = match &attribute.name {
                    JSXAttributeName::Identifier(name) => key(&name.name),
                    JSXAttributeName::NamespacedName(name) => quote(&name.to_string()),
                };
                self.edits.put(format_args!("{name}:"));
                self.attribute_value(attribute);
            }
        }
        self.edits.put(',');
    }

    fn attribute_value(&mut self, attribute: &JSXAttribute<'a>) {
        attribute.value.iter().for_each(|value| self.edits.blank_to(value.span().start));
        match &attribute.value {
            Some(JSXAttributeValue::StringLiteral(text)) => self.edits.put(decode_entities(&text.value)),
            Some(JSXAttributeValue::Element(element)) => self.jsx_element(element),
            Some(JSXAttributeValue::Fragment(fragment)) => self.jsx_fragment(fragment),
            Some(JSXAttributeValue::ExpressionContainer(container)) if container.expression.is_expression() => {
                self.embedded(container.expression.to_expression());
            }
            _ => self.edits.put("true"),
        }
    }

    fn child(&mut self, child: &JSXChild<'a>) {
        self.edits.blank_to(child.span().start);
        match child {
            JSXChild::Text(text) => {
                let indent = text.value.len() - text.value.trim_start_matches(is_space).len();
                self.edits.blank_to(text.span.start + indent as u32);
                self.edits.put(decode_entities(&trimmed(&text.value).unwrap_or_default()));
            }
            JSXChild::Element(element) => self.jsx_element(element),
            JSXChild::Fragment(fragment) => self.jsx_fragment(fragment),
            JSXChild::ExpressionContainer(container) => self.embedded(container.expression.to_expression()),
            JSXChild::Spread(spread) => {
                self.edits.put("...");
                self.embedded(&spread.expression);
            }
        }
    }

    fn embedded(&mut self, expression: &Expression<'a>) {
        let is_list = matches!(expression, Expression::SequenceExpression(_));
        self.edits.put(if is_list { "(" } else { "" });
        self.only_expression(expression);
        self.edits.put(if is_list { ")" } else { "" });
    }
}

/// `tsc` counts the white space before an element as part of it, unless that is the text of another element.
fn full_start(source: &str, start: u32) -> u32 {
    let before = source[..start as usize].trim_end_matches(is_space);
    let is_operand = before.ends_with(['(', '=', '?', ':', ',', '&', '|', '[', '{'])
        || before.ends_with("=>")
        || before.ends_with("return");
    if is_operand { before.len() as u32 } else { start }
}
