//! Checks templates and inline rules by themselves, whether or not anything uses them.

use super::Expander;
use crate::check::defined_twice;
use crate::diagnostic::{Diagnostic, suggestion};
use crate::syntax::{self, ExprKind, Name};

impl Expander<'_> {
    /// Reports what only a rule that makes nodes can have.
    pub(super) fn check_nodeless(&mut self, rule: &syntax::Rule) {
        for (index, parameter) in rule.parameters.iter().enumerate() {
            let earlier =
                rule.parameters[..index].iter().find(|other| other.text == parameter.text);
            if let Some(earlier) = earlier {
                self.diagnostics.push(defined_twice(parameter, earlier.span));
            }
        }
        if rule.is_typed_template() {
            for kind in rule.alternatives.iter().filter_map(|it| it.kind.as_ref()) {
                let message =
                    format!("`{}` makes no node, so it cannot have a kind", rule.name.text);
                self.diagnostics.error(kind.span, message);
            }
            return;
        }
        if let Some(span) = rule.attributes.leftmost {
            let message =
                format!("`{}` makes no node, so it cannot be `#[leftmost]`", rule.name.text);
            let help = "its choices are those of the rules that use it; mark those";
            self.diagnostics.push(Diagnostic::error(span, message).help(help));
        }
        let action = rule.alternatives.iter().find_map(|each| each.action.as_ref());
        if let Some(Name { span, .. }) = rule.value_type.as_ref().or(action) {
            let name = &rule.name.text;
            let (message, help) = match rule.parameters.is_empty() {
                true => (
                    format!("`{name}` makes no node, so it cannot have a value"),
                    "remove `#[inline]`; `build` makes no nodes in any case".to_owned(),
                ),
                false => (
                    format!("`{name}` has an action but no type"),
                    format!("write `{name}<…> -> Type:`"),
                ),
            };
            self.diagnostics.push(Diagnostic::error(*span, message).help(help));
        }
        for syntax::Alternative { attributes, kind, .. } in &rule.alternatives {
            let needs_node = (kind.as_ref().map(|kind| (kind.span, "a kind")))
                .or(attributes.function.as_ref().map(|path| (path.span, "`#[when]`")))
                .or(attributes.associativity.map(|(_, span)| (span, "associativity")))
                .or(attributes.loose.map(|span| (span, "`#[loose]`")))
                .or(attributes.same_level.map(|span| (span, "`#[same_level]`")));
            if let Some((span, what)) = needs_node {
                let name = &rule.name.text;
                let message = format!("`{name}` makes no node, so it cannot have {what}");
                self.diagnostics.error(span, message);
            }
        }
    }

    /// Looks into the templates and inline rules. In those that are used, these are errors too.
    pub(super) fn warn_of_undefined_names(&mut self) {
        for rule in
            self.grammar.rules.iter().filter(|it| it.attributes.inline || !it.parameters.is_empty())
        {
            for expr in rule.walk() {
                let ExprKind::Reference(Name { text, span }, _) = &expr.kind else { continue };
                let parameters = rule.parameters.iter().map(|parameter| &*parameter.text);
                let is_defined = self.written.contains_key(&**text)
                    || self.tokens.by_name.contains_key(text)
                    || parameters.clone().any(|parameter| parameter == text);
                if !is_defined {
                    let message = format!(
                        "there is no rule or token `{text}`, so `{}` cannot be used",
                        rule.name.text
                    );
                    let warning = Diagnostic::warning("undefined_name", *span, message);
                    let warning = suggestion(warning, text, self.known_names().chain(parameters));
                    self.diagnostics.push(warning);
                }
            }
        }
    }
}
