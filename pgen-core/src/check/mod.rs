//! Resolves names, numbers everything, and expands templates and inline rules.
//!
//! A [`Checked`] grammar is lists of tokens and rules, and a [`Symbol`] is an index into one of
//! them. Quoted text has become a token like any other, and only the rules that make nodes are
//! left:
//!
//! ```text
//! token NUMBER = r"[0-9]+";   tokens  0 end, 1 invalid, 2 NUMBER, 3 "[", 4 "]", 5 trivia
//! list: "[" item* "]";        rule 0  Token(3) Rule(1)* Token(4)
//! item: NUMBER | list;        rule 1  Token(2) | Rule(0)
//! ```
//!
//! What is wrong is reported and replaced by a token of its own that stands nowhere else, so the
//! later stages still run and find their own mistakes, but none that this one caused.

mod conditions;
mod expand;
mod expr;
mod flags;
mod flow;
mod levels;
mod policy;
mod recursion;
mod tokens;
mod usage;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::Span;
use crate::syntax::{Associativity, Doc, Fragment, Grammar, Name, Pattern, Timing};

pub use conditions::{Test, Tested};
pub use expr::{Atom, Expr, Symbol, Tries};
pub use flags::FlagChanges;
pub use policy::Policy;
pub(crate) use policy::{Order, OrderId, by_preference};

/// An index into [`Checked::tokens`].
pub type TokenId = usize;
/// An index into [`Checked::rules`].
pub type RuleId = usize;
/// An index into [`Checked::kinds`].
pub type KindId = usize;

/// A grammar in which every name is a number.
#[derive(Clone, Default)]
pub struct Checked {
    /// The place for errors about the whole grammar.
    pub span: Span,
    /// The built-in tokens, those of the grammar, and last the trivia.
    pub tokens: Vec<Token>,
    /// How many tokens come before the trivia.
    pub significant: usize,
    /// What the lexer matches, in the order of declaration.
    pub definitions: Vec<Definition>,
    /// The named parts of patterns, as they are written.
    pub fragments: Vec<Fragment>,
    /// The lexer's modes, `main` first.
    pub modes: Vec<Name>,
    /// The rules that make nodes, and then their copies for other flags.
    pub rules: Vec<Rule>,
    /// The kinds of node: one for each rule but the copies, under its number, then those after `=>`.
    /// Last comes one for each alternative of a rule with a type, so that the parser tells their
    /// actions apart. Users see those as [`Checked::shown_kind`].
    pub kinds: Vec<Name>,
    /// For each of those last kinds, the one that users see.
    pub shown_kinds: Vec<KindId>,
    /// The name and the type after `context`.
    pub context: Option<(Name, Name)>,
    /// The generic parameters of the context and the types.
    pub generics: Vec<Name>,
    /// See [`Grammar::shows_all_nodes`].
    pub shows_all_nodes: bool,
    /// The names before `=`.
    pub fields: Vec<String>,
    /// The texts of the rules' `#[label]`s.
    pub labels: Vec<String>,
    /// The different tests in rules.
    pub tests: Vec<Test>,
    /// The start rules.
    pub starts: Vec<RuleId>,
    /// The mode that each of them starts in.
    pub start_modes: Vec<usize>,
    /// The type after `state`.
    pub state: Option<Name>,
    /// The paths of the `#[scan]` functions.
    pub scans: Vec<Name>,
    /// The paths of the `#[when]` functions.
    pub guards: Vec<Name>,
    /// The bracket pairs of `indent`, if the grammar has it.
    pub indent: Option<Vec<[TokenId; 2]>>,
    /// Whether the input is bytes. The lexer's automata take each for the character with its number.
    pub is_bytes: bool,
    /// Whether a rule has `.`.
    pub has_wildcard: bool,
    /// What `#![lookahead]` states: the tables must make every decision from this many tokens.
    pub lookahead: Option<usize>,
}

/// A kind of token.
#[derive(Clone, Default)]
pub struct Token {
    /// Its name, unless it is only ever written as text.
    pub name: Option<String>,
    /// Its text, if that is always the same.
    pub text: Option<String>,
    /// Where it is declared or first used.
    pub span: Span,
    /// Whether pgen provides it.
    pub built_in: bool,
    /// Where `soft` names it.
    pub soft: Option<Span>,
    /// Its `#[contextual]`.
    pub contextual: Option<Span>,
    /// When it is tried, if it is contextual.
    pub timing: Timing,
    /// Its `#[label]`.
    pub label: Option<String>,
    /// Its doc comment.
    pub docs: Vec<Doc>,
}

/// How a token is matched in one mode.
#[derive(Clone)]
pub struct Definition {
    /// The token.
    pub token: TokenId,
    /// An index into [`Checked::modes`].
    pub mode: usize,
    /// What it matches.
    pub pattern: Pattern,
    /// Whether letters match in any case.
    pub ignore_case: bool,
    /// The modes that it enters, the innermost last.
    pub push: Vec<usize>,
    /// How many it leaves before that.
    pub pop: usize,
    /// An index into [`Checked::scans`].
    pub scan: Option<usize>,
}

/// A rule that makes nodes.
#[derive(Clone)]
pub struct Rule {
    /// Its name.
    pub name: Name,
    /// Its doc comment.
    pub docs: Vec<Doc>,
    /// Whether its nodes with one child are hidden.
    pub collapse: bool,
    /// How one is chosen of several trees that part in its nodes.
    pub policy: Policy,
    /// An index into [`Checked::labels`].
    pub label: Option<usize>,
    /// The type after `->`.
    pub value_type: Option<Name>,
    /// The action of its `@error`.
    pub on_error: Option<Name>,
    /// What it stands for, unless it is written as a rule.
    pub instance: Option<Instance>,
    /// Its top-level alternatives.
    pub alternatives: Vec<Alternative>,
    /// The same with all that any flag allows, if the grammar has flags.
    for_all_flags: Option<Vec<Alternative>>,
    /// The rule that it is a copy of.
    original: Option<RuleId>,
}

/// A rule that is made for a use of something else. The untyped tree hides its nodes.
#[derive(Clone)]
pub enum Instance {
    /// A template with a value, and where it is first used with these arguments. Each parameter stands
    /// for the type of some rule, or else for that of text.
    Template(Span, Vec<(String, Option<RuleId>)>),
    /// `@trivia`, which takes nothing.
    Trivia,
}

/// A top-level alternative.
#[derive(Clone, Default)]
pub struct Alternative {
    /// What it matches.
    pub body: Expr,
    /// Where it stands.
    pub span: Span,
    /// The kind of its nodes.
    pub kind: KindId,
    /// `#[right]` or `#[nonassoc]`.
    pub associativity: Option<(Associativity, Span)>,
    /// `#[same_level]`.
    pub same_level: Option<Span>,
    /// `#[loose]`: its last operand takes any operator.
    pub is_loose: bool,
    /// An index into [`Checked::guards`].
    pub guard: Option<usize>,
    /// Its action, with the braces.
    pub action: Option<Name>,
    /// The labels in it, as indices into [`Checked::fields`], and where they are written.
    pub labels: Vec<(usize, Span)>,
    /// Its doc comment.
    pub docs: Vec<Doc>,
}

impl Checked {
    /// Checks `grammar`. The result has no start rule if there is nothing to go on with.
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Checked {
        let lookahead = grammar.attributes.lookahead;
        let mut checked = Checked { span: grammar.span, lookahead, ..Checked::default() };
        checked.context.clone_from(&grammar.context);
        checked.fragments.clone_from(&grammar.fragments);
        checked.is_bytes = grammar.attributes.bytes;
        checked.generics.clone_from(&grammar.generics);
        checked.shows_all_nodes = grammar.shows_all_nodes;
        checked.state.clone_from(&grammar.state);
        let tokens = tokens::declare(grammar, &mut checked, diagnostics);
        expand::rules(grammar, &tokens, &mut checked, diagnostics);
        tokens::start_modes(grammar, &mut checked, diagnostics);
        let twins = flow::follow(grammar, &mut checked, diagnostics);
        policy::refuse_two_orders(grammar, diagnostics);
        levels::warn(&checked, diagnostics);
        usage::warn_of_unused(grammar, (&tokens, &twins), &checked, diagnostics);
        flags::copy_rules(grammar, &mut checked, diagnostics);
        checked
    }

    /// The rules that are no copies.
    pub fn written_rules(&self) -> &[Rule] {
        &self.rules[..self.rules.partition_point(|rule| rule.original.is_none())]
    }

    /// The rule that `rule` is a copy of, or else itself.
    pub fn original(&self, rule: RuleId) -> RuleId {
        self.rules[rule].original.unwrap_or(rule)
    }

    /// `rule` and its copies.
    pub fn with_copies(&self, rule: RuleId) -> impl Iterator<Item = RuleId> {
        let copies = self.written_rules().len()..self.rules.len();
        [rule].into_iter().chain(copies.filter(move |&it| self.original(it) == rule))
    }

    /// Of two definitions that match the same text, the one with the lower rank wins: exact text, and
    /// then the earlier.
    pub fn rank_of(&self, definition: usize) -> usize {
        definition
            + usize::from(!self.definitions[definition].pattern.exact) * self.definitions.len()
    }

    /// The type of a token's text, spelt as the types of rules are.
    pub fn text_type(&self) -> &'static str {
        if self.is_bytes { "&'input[u8]" } else { "&'input str" }
    }

    /// Whether the untyped tree hides a node of `rule`. One whose only child may be hidden itself can
    /// seem to have several, so it is never collapsed.
    pub fn hides(&self, rule: RuleId, has_one_child: bool) -> bool {
        let is_instance = |rule: RuleId| self.rules[rule].instance.is_some();
        let holds_instance = || self.rules[rule].bodies().flat_map(Expr::rules).any(is_instance);
        let is_collapsed = has_one_child && self.rules[rule].collapse && !holds_instance();
        (is_instance(rule) || is_collapsed) && !self.shows_all_nodes
    }

    /// How many kinds users see.
    pub fn shown_kind_count(&self) -> usize {
        self.kinds.len() - self.shown_kinds.len()
    }

    /// The kind that users see for nodes of `kind`.
    pub fn shown_kind(&self, kind: KindId) -> KindId {
        kind.checked_sub(self.shown_kind_count()).map_or(kind, |index| self.shown_kinds[index])
    }

    /// Whether `expr` has something in place of a mistake that has been reported.
    pub fn is_broken(&self, expr: &Expr) -> bool {
        expr.atoms().iter().any(|atom| atom.symbol.token() >= Some(self.significant))
    }

    /// The alternatives of all rules.
    pub fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    /// What the tables call `symbol`. The rules come after the significant tokens.
    pub fn number_of(&self, symbol: Symbol) -> usize {
        match symbol {
            Symbol::Token(token) => token,
            Symbol::Rule(rule) => self.significant + rule,
        }
    }

    /// A symbol as the grammar writes it. A token that has text is shown by that.
    pub fn symbol_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Rule(rule) => self.rules[rule].name.text.clone(),
            Symbol::Token(token) => match &self.tokens[token] {
                Token { text: Some(text), .. } => format!("{text:?}"),
                token => token.name.clone().unwrap_or_default(),
            },
        }
    }

    /// A token as error messages show it.
    pub fn token_name(&self, token: TokenId) -> String {
        if token == 0 { "end of input".to_owned() } else { self.symbol_name(Symbol::Token(token)) }
    }

    /// An atom as the grammar writes it: `label=symbol`.
    pub fn atom_name(&self, atom: Atom) -> String {
        let symbol = self.symbol_name(atom.symbol);
        atom.field.map_or(symbol.clone(), |field| format!("{}={symbol}", self.fields[field]))
    }

    /// Replaces the alternatives of a rule whose mistake has been reported.
    pub(crate) fn give_up_on(&mut self, rule: RuleId) {
        let name = self.rules[rule].name.clone();
        let body = self.placeholder(&name);
        let kind = self.original(rule);
        let only = Alternative { body, span: name.span, kind, ..Alternative::default() };
        self.rules[rule].alternatives = vec![only];
    }

    fn placeholder(&mut self, name: &Name) -> Expr {
        let (span, name) = (name.span, Some(name.text.clone()));
        self.tokens.push(Token { name, span, built_in: true, ..Token::default() });
        Expr::plain(Symbol::Token(self.tokens.len() - 1), span)
    }
}

impl Definition {
    /// Whether it enters or leaves a mode.
    pub fn changes_mode(&self) -> bool {
        self.pop > 0 || !self.push.is_empty()
    }
}

impl Rule {
    /// The alternatives that its views and actions go by, which are the same under all flags.
    pub fn written(&self) -> &[Alternative] {
        self.for_all_flags.as_ref().unwrap_or(&self.alternatives)
    }

    /// Whether it has been written in a grammar with flags.
    pub fn has_flags(&self) -> bool {
        self.for_all_flags.is_some()
    }

    /// What each alternative matches.
    pub fn bodies(&self) -> impl Iterator<Item = &Expr> {
        self.alternatives.iter().map(|alternative| &alternative.body)
    }

    /// Does [`Expr::edit`] to each alternative.
    pub(crate) fn edit(&mut self, edit: &dyn Fn(&mut Expr)) {
        self.alternatives.iter_mut().for_each(|alternative| alternative.body.edit(edit));
    }
}

pub(crate) fn defined_twice(name: &Name, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is defined twice", name.text))
        .label(first, format!("`{}` is first defined here", name.text))
}
