//! A rule's body once its names are numbers, and the ways to walk and to change one.

use super::{FlagChanges, RuleId, TokenId};
use crate::source::Span;
use crate::syntax::Repeat;

/// A regular expression over tokens and rules.
#[derive(Clone)]
pub enum Expr {
    /// One token or node, and where it is written.
    Atom(Atom, Span),
    /// Each in turn.
    Sequence(Vec<Expr>),
    /// Any one.
    Choice(Vec<Expr>),
    /// A repeat, where it is written, and what it tries first.
    Repeat(Box<Expr>, Repeat, Span, Tries),
    /// An index into [`Checked::tests`](super::Checked::tests), and where it is written. It takes nothing.
    Test(usize, Span),
}

/// What a repeat tries first. Only a `#[leftmost]` rule goes by that.
#[derive(Clone, Copy, PartialEq)]
pub enum Tries {
    /// One more time.
    GoingOn,
    /// What comes after it: the repeat is lazy.
    Stopping,
}

/// A symbol, with what the grammar says about it in one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom {
    /// What is matched.
    pub symbol: Symbol,
    /// An index into [`Checked::fields`](super::Checked::fields).
    pub field: Option<usize>,
    /// The `#[label]` of an inline rule or a template that starts with it.
    pub label: Option<usize>,
    /// Whether it stands in a `#[greedy]` rule or template. A node goes on with it rather than end.
    pub is_greedy: bool,
    /// The flags that it sets and clears, until it has been given the rule's copy for them.
    pub flags: FlagChanges,
}

/// A token or a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A token.
    Token(TokenId),
    /// A rule.
    Rule(RuleId),
}

impl Symbol {
    /// The token, if it is one.
    pub fn token(self) -> Option<TokenId> {
        if let Symbol::Token(token) = self { Some(token) } else { None }
    }

    /// The rule, if it is one.
    pub fn rule(self) -> Option<RuleId> {
        if let Symbol::Rule(rule) = self { Some(rule) } else { None }
    }
}

impl Atom {
    /// A symbol of which the grammar says nothing more.
    pub fn plain(symbol: Symbol) -> Atom {
        Atom { symbol, field: None, label: None, is_greedy: false, flags: FlagChanges::default() }
    }
}

impl Default for Expr {
    /// The expression that matches nothing but the empty input.
    fn default() -> Expr {
        Expr::Sequence(Vec::new())
    }
}

impl Expr {
    pub(super) fn plain(symbol: Symbol, span: Span) -> Expr {
        Expr::Atom(Atom::plain(symbol), span)
    }

    /// The symbol, if the expression is just one.
    pub fn symbol(&self) -> Option<Symbol> {
        if let Expr::Atom(atom, _) = self { Some(atom.symbol) } else { None }
    }

    /// The operands of the outermost operator.
    pub fn parts(&self) -> &[Expr] {
        match self {
            Expr::Atom(..) | Expr::Test(..) => &[],
            Expr::Sequence(parts) | Expr::Choice(parts) => parts,
            Expr::Repeat(inner, ..) => std::slice::from_ref(inner),
        }
    }

    /// The parts of a sequence that take input, however it is bracketed.
    pub fn items(&self) -> Vec<&Expr> {
        match self {
            Expr::Sequence(parts) => parts.iter().flat_map(Expr::items).collect(),
            Expr::Test(..) => Vec::new(),
            _ => vec![self],
        }
    }

    /// The expression and all those inside it, in pre-order.
    pub fn walk(&self) -> Vec<&Expr> {
        let (mut all, mut todo) = (Vec::new(), vec![self]);
        while let Some(expr) = todo.pop() {
            all.push(expr);
            todo.extend(expr.parts().iter().rev());
        }
        all
    }

    /// The atoms, from left to right.
    pub fn atoms(&self) -> Vec<Atom> {
        let atom = |expr: &Expr| if let Expr::Atom(atom, _) = expr { Some(*atom) } else { None };
        self.walk().into_iter().filter_map(atom).collect()
    }

    /// The rules among the atoms.
    pub fn rules(&self) -> Vec<RuleId> {
        self.atoms().iter().filter_map(|atom| atom.symbol.rule()).collect()
    }

    /// How many operators deep the expression nests.
    pub(super) fn height(&self) -> usize {
        self.parts().iter().map(|part| 1 + part.height()).max().unwrap_or(0)
    }

    /// Calls `edit` with each expression, in post-order: it never sees what it has put in.
    pub(crate) fn edit(&mut self, edit: &dyn Fn(&mut Expr)) {
        match self {
            Expr::Atom(..) | Expr::Test(..) => {}
            Expr::Sequence(parts) | Expr::Choice(parts) => {
                parts.iter_mut().for_each(|part| part.edit(edit))
            }
            Expr::Repeat(inner, ..) => inner.edit(edit),
        }
        edit(self);
    }

    /// Calls `edit` with each atom, and where it is written.
    pub(crate) fn edit_atoms(&mut self, edit: &dyn Fn(&mut Atom, Span)) {
        self.edit(&|expr| {
            if let Expr::Atom(atom, span) = expr {
                edit(atom, *span);
            }
        });
    }

    /// Gives `label` to the atoms that can come first, and says whether all is optional.
    pub(super) fn label_start(&mut self, label: usize) -> bool {
        let label_part = |part: &mut Expr| part.label_start(label);
        match self {
            Expr::Atom(atom, _) => {
                atom.label = Some(label);
                false
            }
            Expr::Test(..) => true,
            Expr::Sequence(parts) => parts.iter_mut().all(label_part),
            Expr::Choice(parts) => parts.iter_mut().map(label_part).filter(|&it| it).count() > 0,
            Expr::Repeat(inner, repeat, ..) => label_part(inner) || *repeat != Repeat::AtLeastOnce,
        }
    }
}
