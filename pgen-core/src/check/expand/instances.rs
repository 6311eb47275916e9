//! Makes a rule of each use of a template with a value, and one of `@trivia`, since an action runs
//! where a node ends.
//!
//! ```text
//! list<X> -> Vec<X>: items=X+ => { … };    byte -> u8: …;
//!
//! list<byte>    is the rule    list_byte -> Vec<u8>: items=byte+ => { … };
//! ```

use super::{Expanded, Expander};
use crate::check::{Alternative, Expr, Instance, Rule, RuleId, Symbol, Tries};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{self, Attributes, Name};

impl<'a> Expander<'a> {
    /// The use at `name` of `template` with the arguments that are `given`.
    pub(super) fn instance(
        &mut self,
        name: &Name,
        template: &'a syntax::Rule,
        given: Vec<Expr>,
        depth: usize,
    ) -> Expanded<Expr> {
        if given.iter().flat_map(Expr::atoms).any(|atom| atom.field.is_some()) {
            let message =
                format!("`{}` has a value, so no action gets a label in its argument", name.text);
            let help = format!("put the label before it: `label={}<…>`", name.text);
            return Err(Diagnostic::error(name.span, message).help(help));
        }
        let key = format!("{}<{}", name.text, String::from_iter(given.iter().map(key_of)));
        if let Some(known) = self.known_instance(key) {
            return Ok(Expr::plain(Symbol::Rule(known), name.span));
        }
        let parameters = template.parameters.iter().map(|parameter| &*parameter.text);
        let arguments: Vec<_> = parameters.zip(given).collect();
        let types: Vec<_> =
            arguments.iter().map(|it| (it.0.to_owned(), self.typed_rule(&it.1))).collect();
        let written = template.value_type.as_ref().expect("the template has a value");
        let value_type = Name { text: self.substituted(&written.text, &types), span: written.span };
        let names = arguments.iter().filter_map(|it| match it.1.symbol()? {
            Symbol::Rule(rule) => Some(&*self.checked.rules[rule].name.text),
            Symbol::Token(token) => self.checked.tokens[token].name.as_deref(),
        });
        let own = names.fold(name.text.clone(), |own, name| own + "_" + &name.to_lowercase());
        // A template that uses itself with ever larger arguments has ever longer names and types.
        let size = own.len() + value_type.text.len();
        let own = Name { text: own, span: template.name.span };
        let rule = self.declared(own, &template.attributes, Some(value_type));
        let id = self.add(Rule { instance: Some(Instance::Template(name.span, types)), ..rule });
        self.unexpanded.push((id, template, arguments.into()));
        self.grow(size, depth).map(|()| Expr::plain(Symbol::Rule(id), name.span))
    }

    /// `@trivia`, which stands at `span`.
    pub(super) fn trivia(&mut self, span: Span) -> Expr {
        let id = self.known_instance("@trivia".to_owned()).unwrap_or_else(|| {
            let [name, text] =
                ["trivia", self.checked.text_type()].map(|it| Name { text: it.to_owned(), span });
            let kind = self.checked.rules.len();
            let alternatives = vec![Alternative { span, kind, ..Alternative::default() }];
            let rule = self.declared(name, &Attributes::default(), Some(text));
            self.add(Rule { instance: Some(Instance::Trivia), alternatives, ..rule })
        });
        Expr::plain(Symbol::Rule(id), span)
    }

    /// The rule for `key`. If there is none, it must be the next to be added.
    fn known_instance(&mut self, key: String) -> Option<RuleId> {
        let (count, index) = (self.instances.len(), self.instances.intern(key));
        (index < count).then(|| self.checked.rules.len() - count + index)
    }

    /// Adds `rule` under a name that nothing else has. Its kind goes before those after `=>`.
    fn add(&mut self, mut rule: Rule) -> RuleId {
        let (id, plain) = (self.checked.rules.len(), rule.name.text.clone());
        let kinds =
            self.grammar.rules.iter().flat_map(|it| &it.alternatives).flat_map(|it| &it.kind);
        if kinds.chain(&self.checked.kinds).any(|other| other.text == plain) {
            rule.name.text = format!("{plain}_{id}");
        }
        let alternatives = self.checked.rules.iter_mut().flat_map(|it| &mut it.alternatives);
        alternatives.filter(|it| it.kind >= id).for_each(|it| it.kind += 1);
        self.checked.kinds.insert(id, rule.name.clone());
        self.checked.rules.push(rule);
        id
    }

    /// The first rule in `argument` that has a type. Without one, the argument's type is that of text.
    fn typed_rule(&self, argument: &Expr) -> Option<RuleId> {
        argument.rules().into_iter().find(|&rule| self.checked.rules[rule].value_type.is_some())
    }

    /// A template's type, with that of each parameter's argument in its place.
    fn substituted(&self, written: &str, types: &[(String, Option<RuleId>)]) -> String {
        let is_in_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'');
        let mut text = String::new();
        for piece in written.split_inclusive(|it| !is_in_word(it)) {
            let (word, after) = piece.split_at(piece.trim_end_matches(|it| !is_in_word(it)).len());
            let argument = types.iter().find(|it| it.0 == word && !text.ends_with("::"));
            let value_type =
                |rule: RuleId| Some(&*self.checked.rules[rule].value_type.as_ref()?.text);
            text += argument
                .map_or(word, |it| it.1.and_then(value_type).unwrap_or(self.checked.text_type()));
            text += after;
        }
        text
    }
}

/// A text that only the arguments have which are like this one.
fn key_of(argument: &Expr) -> String {
    let each = |expr: &Expr| match expr {
        Expr::Atom(atom, _) => {
            let (token, rule) = (atom.symbol.token(), atom.symbol.rule());
            format!("{:?}", (token, rule, atom.label, atom.is_greedy, atom.flags))
        }
        Expr::Sequence(parts) => format!(" {}", parts.len()),
        Expr::Choice(parts) => format!("|{}", parts.len()),
        Expr::Repeat(_, repeat, _, tries) => {
            format!("*{}{}", *repeat as u8, *tries == Tries::Stopping)
        }
        Expr::Test(test, _) => format!("&{test}"),
    };
    argument.walk().into_iter().map(each).collect()
}
