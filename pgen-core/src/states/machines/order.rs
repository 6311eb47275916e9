//! What `#[ordered]` compares nodes by.

use crate::check::{Expr, KindId, Rule, RuleId, Symbol};
use crate::util::Map;

/// Of two nodes of one ordered rule, the one with the lower number wins.
pub type OrderId = usize;

/// One alternative of an ordered rule, or all of a machine of any other.
#[derive(Default)]
pub struct Order {
    pub rule: RuleId,
    pub is_ordered: bool,
    /// The alternative's, if it is ordered.
    pub kind: KindId,
    /// The children that order chooses between, as they are first written, each with a group.
    /// In an ordered rule that is all of them. In any other it is those that stand only in an
    /// ordered template or inline rule, and each of these is a group.
    pub symbols: Vec<(Symbol, usize)>,
    /// If it is ordered, its children with their labels, as they are written.
    pub labelled: Vec<(Symbol, Option<usize>)>,
}

impl Order {
    pub(super) fn of_alternative(id: RuleId, rule: &Rule, index: usize) -> Order {
        let alternative = &rule.alternatives[index];
        let counts = count_symbols([&alternative.body]);
        let symbols = counts.keys().iter().map(|&symbol| (symbol, 0)).collect();
        let mut labelled = Vec::new();
        alternative.body.for_each_atom(&mut |atom, _| labelled.push((atom.symbol, atom.field)));
        Order { rule: id, is_ordered: true, kind: alternative.kind, symbols, labelled }
    }

    pub(super) fn of_parts(id: RuleId, rule: &Rule) -> Order {
        let mut symbols = Map::default();
        if !rule.ordered_parts.is_empty() {
            let in_rule = count_symbols(rule.alternatives.iter().map(|it| &it.body));
            // An outer part comes later, and has those inside it in its group.
            for (group, part) in rule.ordered_parts.iter().enumerate().rev() {
                for (&symbol, count) in count_symbols([part]).iter() {
                    if in_rule.get(&symbol).is_some_and(|all| all <= count) {
                        symbols.get_or_insert(symbol, group);
                    }
                }
            }
        }
        let symbols = symbols.iter().map(|(&symbol, &group)| (symbol, group)).collect();
        Order { rule: id, is_ordered: false, kind: 0, symbols, labelled: Vec::new() }
    }

    /// Where `symbol` is among the symbols, and its group.
    pub fn place_of(&self, symbol: Symbol) -> Option<(usize, usize)> {
        let place = self.symbols.iter().position(|it| it.0 == symbol)?;
        Some((place, self.symbols[place].1))
    }
}

/// The indices of a rule's alternatives, the preferred first, given the levels of those that are
/// operators. These all stand where the first of them does, and the loosest comes first.
pub(super) fn by_preference(levels: &[Option<(usize, bool)>]) -> Vec<usize> {
    let first = levels.iter().position(Option::is_some).unwrap_or(0);
    let mut indices: Vec<_> = (0..levels.len()).collect();
    indices.sort_by_key(|&index| match levels[index] {
        Some(level) => (first, Some(std::cmp::Reverse(level))),
        None => (index, None),
    });
    indices
}

fn count_symbols<'a>(bodies: impl IntoIterator<Item = &'a Expr>) -> Map<Symbol, usize> {
    let mut counts = Map::default();
    for body in bodies {
        body.for_each_atom(&mut |atom, _| *counts.get_or_default(atom.symbol) += 1);
    }
    counts
}
