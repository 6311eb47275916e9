//! Numbers the rules and expands templates and inline rules into them.

mod instances;
mod nodeless;
mod references;
mod repeats;

use super::tokens::TokenNames;
use super::{Alternative, Checked, Expr, Rule, RuleId, Symbol, Test, Tested, Tries, defined_twice};
use super::{Policy, flags};
use crate::diagnostic::{Diagnostic, Diagnostics, suggestion};
use crate::limits;
use crate::source::Span;
use crate::syntax::{self, Attributes, ExprKind, Grammar, Name};
use crate::table::kind;
use crate::util::{Budget, Interner, Map};

pub fn rules(
    grammar: &Grammar,
    tokens: &TokenNames,
    checked: &mut Checked,
    diagnostics: &mut Diagnostics,
) {
    let mut expander = Expander {
        grammar,
        tokens,
        checked,
        diagnostics,
        written: Map::default(),
        fields: Interner::default(),
        labels: Interner::default(),
        tests: Interner::default(),
        label_places: Vec::new(),
        expanding: Vec::new(),
        recursions: Map::default(),
        size: Budget(limits::GRAMMAR_SIZE),
        policy: Policy::default(),
        quoted: Interner::default(),
        instances: Interner::default(),
        unexpanded: Vec::new(),
    };
    flags::check_names(grammar, expander.diagnostics);
    expander.declare();
    expander.unexpanded.reverse();
    while let Some((id, rule, arguments)) = expander.unexpanded.pop() {
        if let Err(error) = expander.rule(id, rule, &arguments) {
            expander.diagnostics.push(error);
            if expander.size.0 == 0 {
                return;
            }
            expander.checked.give_up_on(id);
        }
    }
    expander.starts();
    expander.split_kinds();
    expander.warn_of_undefined_names();
    (checked.fields, checked.labels) = (expander.fields.into_vec(), expander.labels.into_vec());
    let counts = [
        ("tokens", checked.tokens.len()),
        ("rules and kinds", checked.kinds.len()),
        ("labels", checked.fields.len().max(checked.labels.len())),
        ("tests", checked.tests.len()),
        ("modes", checked.modes.len()),
        ("functions", checked.scans.len().max(checked.guards.len())),
    ];
    for (what, _) in counts.into_iter().filter(|&(_, count)| count > limits::NAMES) {
        diagnostics.error(grammar.span, format!("there are more than {} {what}", limits::NAMES));
        checked.starts.clear();
    }
}

/// An error here gives up on the rule being expanded.
type Expanded<T> = Result<T, Diagnostic>;

/// A template's arguments, by the names of its parameters.
type Arguments<'a> = [(&'a str, Expr)];

struct Expander<'a> {
    grammar: &'a Grammar,
    tokens: &'a TokenNames,
    checked: &'a mut Checked,
    diagnostics: &'a mut Diagnostics,
    /// Every rule and template, and its number if it makes nodes.
    written: Map<&'a str, (&'a syntax::Rule, Option<RuleId>)>,
    fields: Interner<String>,
    labels: Interner<String>,
    tests: Interner<(bool, Tested)>,
    /// The labels that went into the alternative at hand.
    label_places: Vec<(usize, Span)>,
    /// The rule at hand, and the templates and inline rules being expanded into it.
    expanding: Vec<&'a Name>,
    /// For each of those that has met itself, by its place there: the error if it is no loop.
    recursions: Map<usize, Option<Diagnostic>>,
    size: Budget,
    /// The policy of the rule at hand, to which each expansion may add.
    policy: Policy,
    /// Where text has been quoted.
    quoted: Interner<Span>,
    /// What each of the rules after the written ones stands for, as text.
    instances: Interner<String>,
    /// The rules that have no alternatives yet, the next one last.
    unexpanded: Vec<(RuleId, &'a syntax::Rule, Box<Arguments<'a>>)>,
}

impl<'a> Expander<'a> {
    /// Enters all rules.
    fn declare(&mut self) {
        for rule in &self.grammar.rules {
            let syntax::Rule { name, attributes, .. } = rule;
            let token = self.tokens.by_name.get(&name.text).map(|&id| self.checked.tokens[id].span);
            let earlier = self.written.get(&*name.text).map(|(rule, _)| rule.name.span);
            if let Some(first) = token.or(earlier) {
                self.diagnostics.push(defined_twice(name, first));
                continue;
            }
            let makes_nodes = !attributes.inline && rule.parameters.is_empty();
            self.written
                .insert(&name.text, (rule, makes_nodes.then_some(self.checked.rules.len())));
            if !makes_nodes {
                self.check_nodeless(rule);
                continue;
            }
            self.unexpanded.push((self.checked.rules.len(), rule, Box::default()));
            self.checked.kinds.push(name.clone());
            let declared = self.declared(name.clone(), attributes, rule.value_type.clone());
            self.checked.rules.push(declared);
        }
    }

    /// A rule that has no alternatives yet.
    fn declared(&mut self, name: Name, attributes: &Attributes, value_type: Option<Name>) -> Rule {
        Rule {
            name,
            docs: attributes.docs.clone(),
            collapse: attributes.collapse || self.grammar.attributes.collapse,
            policy: Policy::new(attributes, &self.grammar.attributes),
            label: attributes.label.clone().map(|label| self.labels.intern(label)),
            value_type,
            on_error: None,
            instance: None,
            alternatives: Vec::new(),
            for_all_flags: None,
            original: None,
        }
    }

    fn rule(&mut self, id: RuleId, rule: &'a syntax::Rule, arguments: &Arguments) -> Expanded<()> {
        self.expanding = vec![&rule.name];
        self.recursions = Map::default();
        self.policy = self.checked.rules[id].policy.clone();

        let action = rule.alternatives.iter().find_map(|each| each.action.as_ref());
        if let Some(action) = action.filter(|_| rule.value_type.is_none()) {
            let name = &rule.name.text;
            let error =
                Diagnostic::error(action.span, format!("`{name}` has an action but no type"));
            let help = format!("write `{name} -> Type:`, or `{name} -> ():` if it has no value");
            self.diagnostics.push(error.help(help));
        }
        for syntax::Alternative { attributes, body, kind, action } in &rule.alternatives {
            if body.is_at("error") {
                self.on_error(id, body.span, action.as_ref())?;
                continue;
            }
            self.label_places.clear();
            let expanded = self.expr(body, arguments, 0)?;
            let alternative = Alternative {
                body: expanded,
                span: body.span,
                kind: kind.as_ref().map_or(id, |kind| self.kind(kind, id)),
                associativity: attributes.associativity,
                same_level: attributes.same_level,
                is_loose: attributes.loose.is_some(),
                guard: attributes.function.as_ref().map(|path| {
                    self.checked.guards.push(path.clone());
                    self.checked.guards.len() - 1
                }),
                action: action.clone(),
                labels: self.label_places.clone(),
                docs: attributes.docs.clone(),
            };
            self.checked.rules[id].alternatives.push(alternative);
        }
        self.checked.rules[id].set_policy(std::mem::take(&mut self.policy));
        match &self.checked.rules[id] {
            Rule { alternatives, .. } if !alternatives.is_empty() => {}
            Rule { on_error: Some(_), name, .. } => {
                let message = format!("`{}` needs an alternative besides `@error`", name.text);
                return Err(Diagnostic::error(name.span, message));
            }
            _ => self.checked.give_up_on(id),
        }
        Ok(())
    }

    /// Takes note of the `@error` at `span`.
    fn on_error(&mut self, rule: RuleId, span: Span, action: Option<&Name>) -> Expanded<()> {
        let no_action = || {
            let help =
                "end it with `=> { … }`, which gives the value of a node that holds an error";
            Diagnostic::error(span, "`@error` needs an action").help(help)
        };
        match self.checked.rules[rule].on_error.replace(action.ok_or_else(no_action)?.clone()) {
            Some(_) => Err(Diagnostic::error(span, "a rule can have only one `@error`")),
            None => Ok(()),
        }
    }

    fn kind(&mut self, name: &Name, rule: RuleId) -> usize {
        let kinds = &mut self.checked.kinds;
        match kinds.iter().position(|kind| kind.text == name.text) {
            Some(kind) if kind == rule || kind >= self.checked.rules.len() => kind,
            Some(other) => {
                let text = &name.text;
                let message = format!("the kind `{text}` has the name of another rule");
                let error = Diagnostic::error(name.span, message)
                    .label(kinds[other].span, format!("the rule `{text}` is defined here"))
                    .help("both would be the same type in `ast`; rename one");
                self.diagnostics.push(error);
                other
            }
            None => {
                kinds.push(name.clone());
                kinds.len() - 1
            }
        }
    }

    /// Gives each alternative of a rule with a type a kind of its own.
    fn split_kinds(&mut self) {
        let Checked { rules, kinds, shown_kinds, context, .. } = self.checked;
        let typed = rules.iter_mut().filter(|rule| rule.value_type.is_some());
        for alternative in typed.flat_map(|rule| &mut rule.alternatives) {
            shown_kinds.push(alternative.kind);
            kinds.push(Name { span: alternative.span, ..kinds[alternative.kind].clone() });
            alternative.kind = kinds.len() - 1;
        }
        if let Some((name, _)) = context.as_ref().filter(|_| shown_kinds.is_empty()) {
            let message = format!("the context `{}` is never used: no rule has a type", name.text);
            self.diagnostics.push(Diagnostic::warning("unused", name.span, message));
        }
    }

    fn expr(&mut self, expr: &syntax::Expr, arguments: &Arguments, depth: usize) -> Expanded<Expr> {
        self.grow(1, depth)?;
        // A plain loop, because unoptimised iterator adapters take much stack at each level.
        let mut parts = Vec::new();
        for part in expr.parts() {
            parts.push(self.expr(part, arguments, depth + 1)?);
        }
        match &expr.kind {
            ExprKind::Reference(name, _) => self.reference(name, parts, arguments, depth),
            _ => self.operator(expr, parts, depth),
        }
    }

    /// Any other expression, given its `parts`. It is kept out of the recursion's frames.
    fn operator(
        &mut self,
        expr: &syntax::Expr,
        mut parts: Vec<Expr>,
        depth: usize,
    ) -> Expanded<Expr> {
        Ok(match &expr.kind {
            ExprKind::Sequence(_) => Expr::Sequence(parts),
            ExprKind::Choice(_) => Expr::Choice(parts),
            ExprKind::Repeat(_, repeat) => {
                Expr::Repeat(Box::new(parts.remove(0)), *repeat, expr.span, Tries::GoingOn)
            }
            ExprKind::Lazy(_, repeat) => self.lazy(parts.remove(0), *repeat, expr.span),
            ExprKind::Counted(_, bounds) => {
                self.counted(parts.remove(0), *bounds, expr.span, depth)?
            }
            ExprKind::Flagged(_, changes) => {
                let mut part = parts.remove(0);
                // Of two changes to one flag, the first that is applied holds.
                for (name, is_set) in changes.iter().rev() {
                    self.flag(name)
                        .into_iter()
                        .for_each(|it| flags::change(&mut part, it, *is_set));
                }
                part
            }
            _ if expr.is_at("trivia") => self.trivia(expr.span),
            ExprKind::Flag { name, .. } if matches!(&*name.text, "error" | "trivia") => {
                let help = "write `label=@trivia`, or a whole alternative `| @error => { … }`";
                let message = format!("`@{}` cannot stand here", name.text);
                return Err(Diagnostic::error(expr.span, message).help(help));
            }
            ExprKind::Flag { negated, name } => {
                let test = |flag| Expr::Test(flags::test(flag, !negated), expr.span);
                self.flag(name).map(test).unwrap_or_default()
            }
            ExprKind::Labelled(name, _) => {
                let (mut part, field) = (parts.remove(0), self.fields.intern(name.text.clone()));
                part.edit_atoms(&|atom, _| atom.field = atom.field.or(Some(field)));
                self.label_places.push((field, name.span));
                part
            }
            ExprKind::Text(text) => {
                let token = self.tokens.by_text(text).expect("all text in rules was declared");
                self.quoted.insert(expr.span);
                Expr::plain(Symbol::Token(token), expr.span)
            }
            ExprKind::Reference(..) => unreachable!("it is no operator"),
            ExprKind::Any => self.any_token(expr.span, depth)?,
            ExprKind::Ahead { negated, .. } => {
                let what = Tested::tokens(&parts[0], expr.span, self.checked)?;
                if let Tested::Tokens(sequences) = &what {
                    self.grow(sequences.len(), depth)?;
                }
                let quoted = parts[0].walk().into_iter().filter_map(|it| match it {
                    Expr::Atom(atom, span) => self.quoted.find(span).and(atom.symbol.token()),
                    _ => None,
                });
                self.test(Test {
                    negated: *negated,
                    what,
                    span: expr.span,
                    quoted: quoted.collect(),
                })
            }
            ExprKind::Trivia { negated, newline } => {
                let what = if *newline { Tested::Newline } else { Tested::Space };
                self.test(Test { negated: *negated, what, span: expr.span, quoted: Vec::new() })
            }
        })
    }

    /// The number of a flag, unless that is reported as wrong.
    fn flag(&mut self, Name { text, span }: &Name) -> Option<usize> {
        let names = self.grammar.flags.iter().map(|flag| &*flag.text);
        let flag = names.clone().position(|name| name == text);
        if flag.is_none() && !self.grammar.incomplete {
            let error = Diagnostic::error(*span, format!("there is no flag `{text}`"));
            let error = error.help(format!("declare it: `flag {text};`"));
            self.diagnostics.push(suggestion(error, text, names.chain(["newline", "space"])));
        }
        flag.filter(|&flag| flag < limits::FLAGS)
    }

    /// `.`. It takes a soft keyword as the name that it also is, so that there is one reading, and
    /// never makes the lexer look for a contextual token.
    fn any_token(&mut self, span: Span, depth: usize) -> Expanded<Expr> {
        let tokens = self.checked.tokens[..self.checked.significant].iter().enumerate();
        let choices: Vec<_> = tokens
            .filter(|(id, _)| ![kind::END, kind::INVALID].map(usize::from).contains(id))
            .filter(|(_, token)| token.soft.is_none() && token.contextual.is_none())
            .map(|(id, _)| Expr::plain(Symbol::Token(id), span))
            .collect();
        if choices.is_empty() {
            return Err(Diagnostic::error(span, "`.` takes any token, but there is none"));
        }
        self.grow(choices.len(), depth)?;
        self.checked.has_wildcard = true;
        Ok(Expr::Choice(choices))
    }

    fn test(&mut self, test: Test) -> Expr {
        let (id, span) = (self.tests.intern((test.negated, test.what.clone())), test.span);
        if id == self.checked.tests.len() {
            self.checked.tests.push(test);
        }
        Expr::Test(id, span)
    }

    fn grow(&mut self, size: usize, depth: usize) -> Expanded<()> {
        let how = if self.size.spend(size).is_err() {
            format!("makes the grammar larger than {} symbols", limits::GRAMMAR_SIZE)
        } else if self.expanding.len() > limits::NESTING {
            format!("is nested more than {} of them deep", limits::NESTING)
        } else if depth > 4 * limits::NESTING {
            format!("is nested more than {} operators deep", 4 * limits::NESTING)
        } else {
            return Ok(());
        };
        let Name { text, span } = self.expanding[0];
        let message =
            format!("with its templates, inline rules and counts expanded, `{text}` {how}");
        Err(Diagnostic::error(*span, message))
    }

    fn starts(&mut self) {
        for Name { text, span } in &self.grammar.starts {
            let error = |message| Diagnostic::error(*span, message);
            let error = match self.written.get(&**text) {
                Some((_, Some(rule))) if !self.checked.starts.contains(rule) => {
                    self.checked.starts.push(*rule);
                    continue;
                }
                Some((_, Some(_))) => error(format!("`{text}` is a start rule twice")),
                Some(_) => error(format!("`{text}` makes no node, so it cannot be a start rule")),
                None if self.grammar.incomplete => continue,
                None => {
                    let error = error(format!("there is no rule `{text}`"));
                    suggestion(error, text, self.written.keys().iter().copied())
                }
            };
            self.diagnostics.push(error);
        }
        if self.checked.starts.is_empty() && !self.checked.rules.is_empty() {
            self.checked.starts.push(0);
        } else if self.checked.rules.is_empty() && !self.diagnostics.has_errors() {
            let error =
                Diagnostic::error(self.grammar.span, "the grammar has no rule to start with");
            self.diagnostics.push(match self.grammar.rules.first() {
                Some(rule) => error.help(format!(
                    "`{}` is a template or an inline rule, and makes no node",
                    rule.name.text
                )),
                None => error.help(r#"a rule is written `name: "text" TOKEN other_rule;`"#),
            });
        }
    }
}
