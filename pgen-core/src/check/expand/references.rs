//! Resolves the names in a rule's body, and copies templates and inline rules in place.

use super::{Arguments, Expanded, Expander};
use crate::check::{Expr, Symbol, recursion};
use crate::diagnostic::{Diagnostic, suggestion};
use crate::syntax::{self, Name};

impl<'a> Expander<'a> {
    /// What `name` stands for, with the arguments that it is `given`, inside a template that has `arguments`.
    pub(super) fn reference(
        &mut self,
        name: &Name,
        given: Vec<Expr>,
        arguments: &Arguments,
        depth: usize,
    ) -> Expanded<Expr> {
        let text = &name.text;
        let argument = arguments.iter().find(|(parameter, _)| parameter == text);
        let written = self.written.get(&**text).copied().filter(|_| argument.is_none());
        let token = self.tokens.by_name.get(text).copied();
        let takes = written.map_or(0, |(rule, _)| rule.parameters.len());
        let error = |message| Diagnostic::error(name.span, message);
        let error = match (argument, written, token) {
            (None, None, None) if self.grammar.incomplete => None,
            (None, None, None) => {
                let known =
                    self.known_names().chain(arguments.iter().map(|(parameter, _)| *parameter));
                let error = error(format!("there is no rule or token `{text}`"));
                Some(match &**text {
                    "NEWLINE" | "INDENT" | "DEDENT" => error.help("`indent;` provides it"),
                    "EOF" | "EOI" => error.suggest("ENDMARKER"),
                    _ if !text.contains(char::is_lowercase) => {
                        let help =
                            format!("if it is a token, declare it: `token {text} = r\"…\";`");
                        suggestion(error.help(help), text, known)
                    }
                    _ => suggestion(error, text, known),
                })
            }
            (_, Some((rule, _)), _) if rule.alternatives.is_empty() => None,
            _ if given.len() != takes => Some(error(match takes {
                0 => format!("`{text}` is not a template and takes no arguments"),
                1 => format!("`{text}` takes 1 argument, not {}", given.len()),
                _ => format!("`{text}` takes {takes} arguments, not {}", given.len()),
            })),
            (Some((_, argument)), ..) => {
                self.grow(argument.walk().len(), depth + argument.height())?;
                return Ok(argument.clone());
            }
            (_, Some((_, Some(rule))), _) => {
                return Ok(Expr::plain(Symbol::Rule(rule), name.span));
            }
            (_, Some((rule, None)), _) if rule.is_typed_template() => {
                return self.instance(name, rule, given, depth);
            }
            (_, Some((rule, None)), _) => return self.in_place(name, rule, given, depth),
            (.., Some(token)) if token < self.checked.significant => {
                return Ok(Expr::plain(Symbol::Token(token), name.span));
            }
            _ => Some(
                error(format!("`{text}` is skipped, so no rule ever sees it"))
                    .help("declare it with `token` instead of `skip`"),
            ),
        };
        error.into_iter().for_each(|error| self.diagnostics.push(error));
        Ok(self.checked.placeholder(name))
    }

    /// The body of a template or an inline rule.
    fn in_place(
        &mut self,
        name: &Name,
        rule: &'a syntax::Rule,
        given: Vec<Expr>,
        depth: usize,
    ) -> Expanded<Expr> {
        if let Some(start) = self.expanding.iter().position(|open| open.text == name.text) {
            let cycle: Vec<_> = self.expanding[start..].iter().map(|open| &*open.text).collect();
            let (text, cycle) = (&name.text, cycle.join(" -> "));
            let message = format!("the expansion of `{text}` is endless: {cycle} -> {text}");
            let endless = Diagnostic::error(name.span, message).help(
                "templates and inline rules are copied in place; \
                 recurse through a plain rule, or repeat with `*`",
            );
            if !rule.parameters.is_empty() {
                return Err(endless);
            }
            self.recursions.get_or_default(start).get_or_insert(endless);
            return Ok(Expr::plain(recursion::stand_in(start), name.span));
        }
        let parameters = rule.parameters.iter().map(|parameter| &*parameter.text);
        let arguments: Vec<_> = parameters.zip(given).collect();
        self.expanding.push(&rule.name);
        let mut choices = Vec::new();
        for alternative in &rule.alternatives {
            choices.push(self.expr(&alternative.body, &arguments, depth + 1)?);
        }
        self.expanding.pop();
        let mut body = if choices.len() == 1 { choices.remove(0) } else { Expr::Choice(choices) };
        let level = self.expanding.len();
        if let Some(endless) = self.recursions.get_or_default(level).take() {
            let (itself, keeps_order) = (recursion::stand_in(level), self.policy.is_leftmost());
            body = recursion::as_loop(&body, itself, endless.span, keeps_order).ok_or(endless)?;
            self.grow(body.walk().len(), depth + body.height())?;
        }
        if let Some(label) = &rule.attributes.label {
            body.label_start(self.labels.intern(label.clone()));
        }
        self.policy.add_expansion(&rule.attributes, &mut body);
        Ok(body)
    }

    pub(super) fn known_names(&self) -> impl Iterator<Item = &str> {
        let tokens = self.tokens.by_name.keys().iter().map(String::as_str);
        self.written.keys().iter().copied().chain(tokens)
    }
}
