//! Works out the typed views: their names, their accessors, and what each accessor returns.
//!
//! [`Views`] describes the types, and the macro writes them out. A rule that is a choice of single
//! symbols or of kinds is an [`Enum`]. Any other is a [`Struct`], with an [`Accessor`] for each
//! label or named symbol, whose [`Count`] is how often the rule lets that child come:
//!
//! ```text
//! list: "[" item* "]";    struct List: item() gives Many of Item
//! item: NUMBER | list;    enum Item: Number holds a token, List holds a List
//! ```
//!
//! At run time an accessor picks its children by their roles, which are a range of numbers.

mod accessors;
mod names;
mod pairing;
pub mod unit_actions;
pub mod values;

use std::ops::Range;

use crate::check::{Alternative, Atom, Checked, Expr, KindId, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::states::Roles;
use crate::syntax::Doc;
use crate::util::Map;
use names::Scope;
use values::Values;

pub use names::{camel_case, escaped, snake_case};

/// All the names and types that the macro generates.
pub struct Views {
    /// The variants of `Token`.
    pub tokens: Vec<String>,
    /// The variants of `Rule`. The first ones are also the names of the rules' views.
    pub kinds: Vec<String>,
    /// For each of those, the kinds that the parser gives its nodes.
    pub parsed_as: Vec<Vec<KindId>>,
    /// What `build` does.
    pub values: Values,
    /// The views that are structs.
    pub structs: Vec<Struct>,
    /// The views that are enums.
    pub enums: Vec<Enum>,
}

/// The view of one kind of node.
pub struct Struct {
    /// Its name.
    pub name: String,
    /// Its doc comment.
    pub docs: Vec<Doc>,
    /// The kind.
    pub kind: KindId,
    /// Its methods.
    pub accessors: Vec<Accessor>,
}

/// A method that gives children.
pub struct Accessor {
    /// Its name.
    pub name: String,
    /// What the grammar calls those children.
    pub written: String,
    /// Where their label is written, or else their rule or token is defined.
    pub span: Span,
    /// The roles that they have.
    pub roles: Range<usize>,
    /// The kind that they have, if they are unlabelled tokens.
    pub token: Option<usize>,
    /// How many there can be.
    pub count: Count,
    /// The name of their view; none for tokens.
    pub view: Option<String>,
}

/// How many children an accessor can give.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Count {
    /// Exactly one.
    One,
    /// At most one.
    Optional,
    /// Any number.
    Many,
}

/// The view of a rule that is a choice, or of what a label on a choice stands for.
pub struct Enum {
    /// Its name.
    pub name: String,
    /// Its doc comment.
    pub docs: Vec<Doc>,
    /// Where its rule or label is written.
    pub span: Span,
    /// The rule, unless it is a label's.
    pub rule: Option<RuleId>,
    /// Its variants; there is at least one.
    pub variants: Vec<Variant>,
}

/// A variant of an [`Enum`].
pub struct Variant {
    /// Its name.
    pub name: String,
    /// Its doc comment.
    pub docs: Vec<Doc>,
    /// When it is the one.
    pub case: Case,
    /// The role that its symbol has without a label, if that is sure to be its role.
    pub role: Option<usize>,
    /// The name of the view that it holds; none for a token.
    pub view: Option<String>,
}

/// What tells a [`Variant`] from the others.
#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    /// The node has this kind.
    Kind(KindId),
    /// The labelled child, or the only child of the rule's node, is this.
    Symbol(Symbol),
}

impl Case {
    /// Where the kind, rule or token is defined.
    pub fn span(self, grammar: &Checked) -> Span {
        match self {
            Case::Kind(kind) | Case::Symbol(Symbol::Rule(kind)) => grammar.kinds[kind].span,
            Case::Symbol(Symbol::Token(token)) => grammar.tokens[token].span,
        }
    }
}

impl Views {
    /// Works out the views, and reports the names that cannot both be served.
    pub fn new(grammar: &Checked, diagnostics: &mut Diagnostics) -> Views {
        let shown = &grammar.kinds[..grammar.shown_kind_count()];
        let kinds: Vec<_> = shown.iter().map(|kind| camel_case(&kind.text)).collect();
        let written = grammar.kinds.iter().map(|kind| (&*kind.text, kind.span));
        report_clashes(written.zip(&kinds), "Rule", diagnostics);
        let tokens = names::tokens(grammar);
        let declared = grammar.tokens.iter().zip(&tokens).filter_map(|(token, rust)| {
            Some(((token.name.as_deref().filter(|_| !token.built_in)?, token.span), rust))
        });
        report_clashes(declared, "Token", diagnostics);

        let mut types = Scope::default();
        // Names that clash have been reported, and are kept apart for the code that stands in.
        let kinds: Vec<_> = kinds.iter().map(|name| types.take_or(name, "Node")).collect();
        let mut scope = Scope::default();
        let tokens = tokens.iter().map(|name| scope.take_or(name, "Token")).collect();
        let mut parsed_as = vec![Vec::new(); kinds.len()];
        (0..grammar.kinds.len()).for_each(|kind| parsed_as[grammar.shown_kind(kind)].push(kind));
        let values = Values::new(grammar, diagnostics);
        let views =
            Views { tokens, kinds, parsed_as, values, structs: Vec::new(), enums: Vec::new() };
        let mut builder = Builder { grammar, roles: Roles::new(grammar), types, views };
        let mut of_kind: Map<KindId, Vec<&Alternative>> = Map::default();
        let rules = grammar.written_rules();
        for alternative in rules.iter().flat_map(|rule| rule.written()) {
            of_kind.get_or_default(grammar.shown_kind(alternative.kind)).push(alternative);
        }
        for rule in 0..rules.len() {
            builder.rule(rule, of_kind.get(&rule).map_or(&[], Vec::as_slice));
        }
        for (kind, own) in of_kind.into_sorted().into_iter().filter(|it| it.0 >= rules.len()) {
            builder.add_struct(builder.views.kinds[kind].clone(), kind, docs_of(&own), &own);
        }
        builder.views
    }
}

struct Builder<'a> {
    grammar: &'a Checked,
    roles: Roles,
    /// The names in `ast`.
    types: Scope,
    views: Views,
}

impl Builder<'_> {
    /// Adds the view of a rule, whose alternatives without `=>` are `plain`.
    fn rule(&mut self, id: RuleId, plain: &[&Alternative]) {
        let rule = &self.grammar.rules[id];
        let name = self.views.kinds[id].clone();
        let mut cases: Vec<(Case, Vec<Doc>)> = Vec::new();
        let is_choice = plain.iter().all(|each| single_symbols(&each.body, &mut Vec::new()));
        for alternative in rule.written() {
            let kind = self.grammar.shown_kind(alternative.kind);
            let mut own = vec![Case::Kind(kind)];
            if kind == id && is_choice {
                own.clear();
                single_symbols(&alternative.body, &mut own);
            }
            for case in own {
                if cases.iter().all(|known| known.0 != case) {
                    cases.push((case, alternative.docs.clone()));
                }
            }
        }
        if plain.len() == rule.written().len() && cases.len() == 1 {
            let docs = paragraphs([&rule.docs, &docs_of(plain)]);
            return self.add_struct(name, id, docs, plain);
        }
        let mut variants = self.variants(cases);
        if let Some(own) = variants.iter_mut().find(|variant| variant.case == Case::Kind(id)) {
            let own_name = self.types.take_or(&name, "Node");
            own.view = Some(own_name.clone());
            self.add_struct(own_name, id, docs_of(plain), plain);
        }
        self.views.enums.push(Enum {
            name,
            docs: rule.docs.clone(),
            span: rule.name.span,
            rule: Some(id),
            variants,
        });
    }

    fn variants(&self, cases: Vec<(Case, Vec<Doc>)>) -> Vec<Variant> {
        let node_name = |case| match case {
            Case::Kind(kind) | Case::Symbol(Symbol::Rule(kind)) => {
                Some(self.views.kinds[kind].clone())
            }
            Case::Symbol(Symbol::Token(_)) => None,
        };
        let mut scope = Scope::default();
        cases.iter().filter_map(|case| node_name(case.0)).for_each(|name| _ = scope.take(&name));
        let variant = |(case, docs)| {
            let name = match case {
                Case::Symbol(Symbol::Token(token)) => {
                    scope.take_or(&self.views.tokens[token], "Token")
                }
                _ => node_name(case).unwrap_or_default(),
            };
            let role = match case {
                // Under some flags, the rule may come to this symbol by way of another.
                Case::Symbol(_) if self.grammar.rules[0].has_flags() => None,
                Case::Symbol(symbol) => Some(self.roles.of_atom(Atom::plain(symbol))),
                Case::Kind(_) => None,
            };
            Variant { name, docs, case, role, view: node_name(case) }
        };
        cases.into_iter().map(variant).collect()
    }

    fn add_struct(
        &mut self,
        name: String,
        kind: KindId,
        docs: Vec<Doc>,
        alternatives: &[&Alternative],
    ) {
        let accessors = self.accessors(&name, alternatives);
        self.views.structs.push(Struct { name, docs, kind, accessors });
    }
}

fn docs_of(alternatives: &[&Alternative]) -> Vec<Doc> {
    paragraphs(alternatives.iter().map(|alternative| &alternative.docs))
}

/// Several doc comments as one, with blank lines between them.
fn paragraphs<'a>(comments: impl IntoIterator<Item = &'a Vec<Doc>>) -> Vec<Doc> {
    let written = comments.into_iter().filter(|lines| !lines.is_empty());
    written.map(Vec::as_slice).collect::<Vec<_>>().join(&Doc::generated(String::new()))
}

/// Whether `expr` is a choice of unlabelled symbols, which are added to `cases`.
fn single_symbols(expr: &Expr, cases: &mut Vec<Case>) -> bool {
    match expr {
        Expr::Atom(atom, _) => {
            cases.push(Case::Symbol(atom.symbol));
            atom.field.is_none()
        }
        Expr::Choice(parts) => parts.iter().all(|part| single_symbols(part, cases)),
        Expr::Sequence(parts) => {
            let taking: Vec<_> = parts.iter().filter(|it| !matches!(it, Expr::Test(..))).collect();
            parts.len() > 1 && matches!(taking[..], [only] if single_symbols(only, cases))
        }
        _ => false,
    }
}

fn report_clashes<'a>(
    names: impl Iterator<Item = ((&'a str, Span), &'a String)>,
    within: &str,
    diagnostics: &mut Diagnostics,
) {
    let mut taken = Map::default();
    for ((name, span), rust) in names {
        if let Some((other, other_span)) = taken.insert(rust, (name, span)) {
            let message =
                format!("`{other}` and `{name}` would both be `{within}::{rust}` in Rust");
            let error = Diagnostic::error(span, message).help("rename one of them");
            diagnostics.push(error.label(other_span, format!("`{other}` is defined here")));
        }
    }
}
