//! How one tree is chosen where an input has several. No other module reads the attributes for
//! that.
//!
//! Two trees are compared in two steps, and the run time's explorer does the same.
//!
//! 1. **Penalties**, from left to right. A greedy atom puts one on a node that ends before it. They
//!    depend on the parser's state, so `decisions::penalty` works them out, by asking the
//!    [`Policy`].
//! 2. **Order**, of which a grammar has one sort. `#[ordered]` chooses in the outermost node whose own
//!    children differ: [`Order::compare`]. `#[leftmost]` goes by the first choice that differs, and
//!    `states::machines::ranks` numbers those.
//!
//! ```text
//! s: "if" s ["else" s] | "go";
//!
//!   (s "if" (s "if" (s "go") "else" (s "go")))      wins: its second child is longer, and goes on
//!   (s "if" (s "if" (s "go")) "else" (s "go"))
//! ```
//!
//! If neither step chooses, the input is ambiguous. Each stage asks a question of its own here, so
//! a new [`Ranking`] is one more arm in each answer.

use std::cmp::{Ordering, Reverse};

use super::{Atom, Expr, KindId, Rule, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::{Attributes, Grammar};
use crate::util::{Map, sort_by_key};

/// How a rule chooses among the trees that part in its nodes.
#[derive(Clone, Default)]
pub struct Policy {
    ranking: Ranking,
    /// Whether any of the rule's atoms is [greedy](Atom::is_greedy).
    is_greedy: bool,
    /// The `#[ordered]` templates and inline rules in the rule, expanded, the inner ones first.
    ordered_parts: Vec<Expr>,
}

/// What chooses between two nodes of a rule that have the same penalties.
#[derive(Clone, Copy, Default, PartialEq)]
enum Ranking {
    /// Nothing does, outside the rule's ordered parts.
    #[default]
    Unranked,
    /// `#[ordered]`: the earlier alternative, and then the longer child.
    Ordered,
    /// `#[leftmost]`: what a backtracking parser tries first.
    Leftmost,
}

/// The two orders can disagree on nodes that lie inside each other, so a grammar has only one.
pub(super) fn refuse_two_orders(grammar: &Grammar, diagnostics: &mut Diagnostics) {
    let all = || grammar.rules.iter().map(|it| &it.attributes).chain([&grammar.attributes]);
    if let Some(leftmost) = all().find_map(|it| it.leftmost)
        && let Some(ordered) = all().find_map(|it| it.ordered)
    {
        let message = "a grammar cannot have both `#[leftmost]` and `#[ordered]`";
        let error = Diagnostic::error(ordered, message).label(leftmost, "`#[leftmost]` is here");
        diagnostics.push(error.help("use one of the two throughout"));
    }
}

impl Policy {
    /// The policy of a rule with these attributes, in a grammar with those, before its expansions.
    pub(super) fn new(rule: &Attributes, grammar: &Attributes) -> Policy {
        let ranking = match (rule.leftmost.or(grammar.leftmost), rule.ordered.or(grammar.ordered)) {
            (Some(_), _) => Ranking::Leftmost,
            (None, Some(_)) => Ranking::Ordered,
            (None, None) => Ranking::Unranked,
        };
        Policy { ranking, is_greedy: rule.greedy || grammar.greedy, ordered_parts: Vec::new() }
    }

    /// Takes in the attributes of a template or an inline rule, which has been expanded to `body`.
    pub(super) fn add_expansion(&mut self, attributes: &Attributes, body: &mut Expr) {
        if attributes.greedy {
            body.edit_atoms(&|atom, _| atom.is_greedy = true);
        }
        self.ordered_parts.extend(attributes.ordered.map(|_| body.clone()));
    }

    /// Whether it chooses between any two nodes of the rule, which then has no ambiguities.
    pub(crate) fn is_total(&self) -> bool {
        self.ranking != Ranking::Unranked
    }

    /// Whether the first choice that differs decides, if it is one of this rule's.
    pub fn is_leftmost(&self) -> bool {
        self.ranking == Ranking::Leftmost
    }

    /// Whether order has a say in any part of the rule.
    pub fn has_order(&self) -> bool {
        self.is_total() || !self.ordered_parts.is_empty()
    }

    /// Whether a node can get a penalty for ending, or for being empty, where it could go on.
    pub(crate) fn penalises_ending(&self) -> bool {
        self.is_greedy
    }

    /// Whether it gets one for ending before `atom`.
    pub(crate) fn penalises_ending_before(&self, atom: Atom) -> bool {
        self.is_greedy && atom.is_greedy
    }

    /// Whether a tree with a looser operator at its root always beats one with a tighter operator.
    pub(crate) fn prefers_loose_root(&self) -> bool {
        match self.ranking {
            Ranking::Unranked | Ranking::Leftmost => false,
            Ranking::Ordered => !self.is_greedy,
        }
    }
}

impl Rule {
    /// Sets the policy, once the alternatives have been expanded.
    pub(super) fn set_policy(&mut self, policy: Policy) {
        self.policy = policy;
        if self.policy.is_greedy {
            self.make_greedy();
        }
        let has_greedy_atom = self.bodies().flat_map(Expr::atoms).any(|atom| atom.is_greedy);
        self.policy.is_greedy |= has_greedy_atom;
    }

    /// Does what `#[greedy]` on the rule does.
    pub(crate) fn make_greedy(&mut self) {
        self.policy.is_greedy = true;
        for alternative in &mut self.alternatives {
            alternative.body.edit_atoms(&|atom, _| atom.is_greedy = true);
        }
    }

    /// Does what `#[ordered]` on the rule does.
    pub(crate) fn make_ordered(&mut self) {
        self.policy.ranking = Ranking::Ordered;
    }

    /// Does what `#[leftmost]` on the rule does.
    pub(crate) fn make_leftmost(&mut self) {
        self.policy.ranking = Ranking::Leftmost;
    }
}

/// The orders of a rule's alternatives are numbered with the preferred one first.
pub type OrderId = usize;

/// How a node compares with others of its rule. Each alternative of an ordered rule has one,
/// and those of any other share one, unless only their order tells their labels apart.
#[derive(Default)]
pub struct Order {
    pub rule: RuleId,
    /// The kind of the alternative, if the order is that of one alternative.
    pub kind: Option<KindId>,
    /// The children that order chooses between, as they are first written, each with a group.
    /// In an ordered rule that is all of them. In any other it is those that stand only in an
    /// ordered template or inline rule, and each of these is a group.
    pub symbols: Vec<(Symbol, usize)>,
    /// The alternative's children as they are written. Of two labellings, the earlier wins.
    atoms: Vec<Atom>,
}

/// What [`Order::compare`] needs to know of a child: its symbol, and the tokens up to its end.
pub type Child = (Symbol, usize);

impl Order {
    /// The order of one alternative of an ordered rule.
    pub fn of_alternative(id: RuleId, rule: &Rule, index: usize) -> Order {
        let (kind, atoms) = (rule.alternatives[index].kind, rule.alternatives[index].body.atoms());
        let symbols = count_symbols(&atoms).iter().map(|(&symbol, _)| (symbol, 0)).collect();
        Order { rule: id, kind: Some(kind), symbols, atoms }
    }

    /// The order that the alternatives of any other rule share.
    pub fn of_parts(id: RuleId, rule: &Rule) -> Order {
        let mut symbols = Map::default();
        if !rule.policy.ordered_parts.is_empty() {
            let in_rule = count_symbols(&Vec::from_iter(rule.bodies().flat_map(Expr::atoms)));
            // An outer part comes later, and has those inside it in its group.
            for (group, part) in rule.policy.ordered_parts.iter().enumerate().rev() {
                for (&symbol, count) in count_symbols(&part.atoms()).iter() {
                    if in_rule.get(&symbol).is_some_and(|all| all <= count) {
                        symbols.get_or_insert(symbol, group);
                    }
                }
            }
        }
        let symbols = symbols.iter().map(|(&symbol, &group)| (symbol, group)).collect();
        Order { rule: id, symbols, ..Order::default() }
    }

    /// Whether its number says which of two alternatives wins.
    pub fn ranks_alternatives(&self) -> bool {
        self.kind.is_some()
    }

    /// Where `atom` ranks among the labellings of the same child. The least wins.
    pub fn rank_of_label(&self, atom: Atom) -> Option<usize> {
        self.atoms.iter().position(|it| (it.symbol, it.field) == (atom.symbol, atom.field))
    }

    /// Chooses between two nodes that have this order, given their children from the first that
    /// differ on. The preferred node is the lesser.
    pub fn compare(&self, rests: [&[Child]; 2]) -> Option<Ordering> {
        // A child's index among the symbols, and its group.
        let rank = |child: Option<&Child>| {
            let index = self.symbols.iter().position(|it| Some(it.0) == child.map(|it| it.0))?;
            Some((index, self.symbols[index].1))
        };
        let ends = rests.map(|rest| rest.first().map(|child| child.1));
        let ranks = rests.map(|rest| rank(rest.first()));
        let in_one_group = matches!(ranks, [Some(one), Some(other)] if one.1 == other.1);
        if ends[0] == ends[1] {
            return in_one_group.then(|| ranks[0].cmp(&ranks[1]));
        }
        // The longer child also wins if the tokens that it has more of go to an ordered part.
        let shorter = usize::from(ends[1] < ends[0]);
        let follower = if rests[shorter].is_empty() {
            ranks[1 - shorter]
        } else {
            rank(rests[shorter].get(1))
        };
        (in_one_group || follower.is_some()).then(|| ends[1].cmp(&ends[0]))
    }
}

/// The indices of a rule's alternatives, the preferred first, given the levels of those that are
/// operators. These all stand where the first of them does, and the loosest comes first.
pub fn by_preference(levels: &[Option<(usize, bool)>]) -> Vec<usize> {
    let first = levels.iter().position(Option::is_some).unwrap_or(0);
    let mut indices: Vec<_> = (0..levels.len()).collect();
    sort_by_key(&mut indices, |&index| match levels[index] {
        Some(level) => (first, Some(Reverse(level))),
        None => (index, None),
    });
    indices
}

fn count_symbols(atoms: &[Atom]) -> Map<Symbol, usize> {
    let mut counts = Map::default();
    atoms.iter().for_each(|atom| *counts.get_or_default(atom.symbol) += 1);
    counts
}
