//! Works out a view's methods from its alternatives.

use super::names::{Scope, camel_case, escaped, snake_case};
use super::{Accessor, Builder, Case, Count, Enum};
use crate::check::{Alternative, Atom, Expr, Symbol};
use crate::source::Span;
use crate::syntax::{Doc, Repeat};
use crate::util::Map;

/// What an accessor looks for. The order is that in which they get their pick of names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Key {
    Field(usize),
    Rule(usize),
    Token(usize),
}

/// How often each key occurs, in order: at least, and at most. Two stands for any more.
type Counts = Vec<(Key, (u8, u8))>;

impl Builder<'_> {
    pub(super) fn accessors(
        &mut self,
        owner: &str,
        alternatives: &[&Alternative],
    ) -> Vec<Accessor> {
        let grammar = self.grammar;
        let mut symbols: Map<Key, Vec<Symbol>> = Map::default();
        for atom in alternatives.iter().flat_map(|it| it.body.atoms()) {
            let known = symbols.get_or_default(key(atom));
            known.extend((!known.contains(&atom.symbol)).then_some(atom.symbol));
        }
        let mut methods = Scope::default();
        let mut accessors = Vec::new();
        for (key, counts) in
            any_of(alternatives.iter().map(|each| &each.body), &|atom| Some(key(atom)))
        {
            let (written, suffix, token) = match key {
                Key::Field(field) => (Some(&grammar.fields[field]), "_", None),
                Key::Rule(rule) => (Some(&grammar.rules[rule].name.text), "_rule", None),
                Key::Token(token) => (grammar.tokens[token].name.as_ref(), "_token", Some(token)),
            };
            let Some(written) = written.cloned() else { continue };
            let symbols = &symbols[&key];
            let (name, roles) = match key {
                Key::Field(field) => (written.clone(), self.roles.of_field(field)),
                _ => (snake_case(&written), self.roles.of_copies(Atom::plain(symbols[0]))),
            };
            let name = escaped(&methods.take_or(escaped(&name).trim_start_matches("r#"), suffix));
            let count = Count::between(counts);
            let mut labels = alternatives.iter().flat_map(|alternative| &alternative.labels);
            let label = labels.find(|label| Key::Field(label.0) == key);
            let span = label.map_or(Case::Symbol(symbols[0]).span(grammar), |label| label.1);
            let view = self.view_of(owner, &written, span, symbols);
            accessors.push(Accessor { name, written, span, roles, token, count, view });
        }
        accessors
    }

    /// The view for a child that can be any of `symbols`.
    fn view_of(
        &mut self,
        owner: &str,
        label: &str,
        span: Span,
        symbols: &[Symbol],
    ) -> Option<String> {
        if let [Symbol::Rule(rule)] = symbols {
            return Some(self.views.kinds[*rule].clone());
        } else if symbols.iter().all(|symbol| matches!(symbol, Symbol::Token(_))) {
            return None;
        }
        let name = self.types.take_or(&format!("{owner}{}", camel_case(label)), "Choice");
        let variants =
            self.variants(symbols.iter().map(|&it| (Case::Symbol(it), Vec::new())).collect());
        let docs = vec![Doc::generated(format!(" What `{label}` can be in [`{owner}`]."))];
        self.views.enums.push(Enum { name: name.clone(), docs, span, rule: None, variants });
        Some(name)
    }
}

fn key(atom: Atom) -> Key {
    match (atom.field, atom.symbol) {
        (Some(field), _) => Key::Field(field),
        (None, Symbol::Rule(rule)) => Key::Rule(rule),
        (None, Symbol::Token(token)) => Key::Token(token),
    }
}

impl Count {
    fn between(least_and_most: (u8, u8)) -> Count {
        match least_and_most {
            (1, 1) => Count::One,
            (_, 1) => Count::Optional,
            _ => Count::Many,
        }
    }
}

/// How many of the atoms that `fit` there can be in `expr`, if there are any.
pub(super) fn count_where(expr: &Expr, fit: &dyn Fn(Atom) -> bool) -> Option<Count> {
    let counts = count(expr, &|atom| fit(atom).then_some(Key::Field(0)));
    counts.first().map(|&(_, range)| Count::between(range))
}

/// The key that an atom is counted under, if it is counted.
type KeyOf<'a> = &'a dyn Fn(Atom) -> Option<Key>;

fn count(expr: &Expr, key: KeyOf) -> Counts {
    match expr {
        Expr::Atom(atom, _) => key(*atom).map(|key| (key, (1, 1))).into_iter().collect(),
        Expr::Test(..) => Vec::new(),
        Expr::Choice(parts) => any_of(parts.iter(), key),
        Expr::Sequence(parts) => {
            let mut total: Map<Key, (u8, u8)> = Map::default();
            for (key, (least, most)) in parts.iter().flat_map(|part| count(part, key)) {
                let sum = total.get_or_default(key);
                *sum = ((sum.0 + least).min(2), (sum.1 + most).min(2));
            }
            total.into_sorted()
        }
        Expr::Repeat(inner, repeat, ..) => {
            let repeated = |(key, (least, most))| match repeat {
                Repeat::Optional => (key, (0, most)),
                Repeat::Any => (key, (0, 2)),
                Repeat::AtLeastOnce => (key, (least, 2)),
            };
            count(inner, key).into_iter().map(repeated).collect()
        }
    }
}

fn any_of<'a>(parts: impl ExactSizeIterator<Item = &'a Expr>, key: KeyOf) -> Counts {
    let choices = parts.len();
    let mut found: Map<Key, (usize, u8, u8)> = Map::default();
    for (key, (least, most)) in parts.flat_map(|part| count(part, key)) {
        let range = found.get_or_insert(key, (0, least, most));
        *range = (range.0 + 1, range.1.min(least), range.2.max(most));
    }
    let overall =
        |(key, (parts, least, most))| (key, (if parts == choices { least } else { 0 }, most));
    found.into_sorted().into_iter().map(overall).collect()
}
