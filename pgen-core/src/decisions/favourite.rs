//! Finds the rival that `#[leftmost]` prefers whatever follows, so that the parser can try it first.
//!
//! ```text
//! #[leftmost] e: "(" "t" ")" e | "(" e ")" | "t" | …;
//!
//!   "(" • "t"      fork: take it in the cast (the favourite), or start an e with it
//! ```
//!
//! The first choice that differs decides. That is the one at the fork only if no earlier one is still
//! open, as it is in the first `e` of `s: e "!" | e "?"`, and if no later penalty can count for more.

use super::penalty::may_penalise_end;
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::{Graph, Item, Move, StateId};
use crate::util::{BitSet, reached};

/// The rules in whose nodes order can be decided at once.
pub struct Favourites {
    settled: BitSet,
}

impl Favourites {
    pub fn new(graph: &Graph) -> Favourites {
        let machines = graph.machines;
        let may_penalise = |dot: usize| {
            machines.dots[dot].arcs.iter().any(|arc| arc.may_exceed || arc.atom.is_greedy)
                || machines.can_end_from(dot, graph.sets) && may_penalise_end(graph, dot)
        };
        if !graph.compares_threads()
            || !graph.soft.is_empty()
            || (0..machines.dots.len()).any(may_penalise)
        {
            return Favourites { settled: BitSet::default() };
        }
        let (rules, twice) = (&graph.grammar.rules, graph.reached_twice());
        let is_reached_twice = |&rule: &RuleId| twice.contains(graph.sets.left_cycle[rule]);
        let children = &mut |rule: RuleId| rules[rule].bodies().flat_map(|it| it.rules()).collect();
        let open = reached((0..rules.len()).filter(is_reached_twice), children);
        let is_settled = |&it: &RuleId| rules[it].policy.is_leftmost() && !open.contains(it);
        Favourites { settled: (0..rules.len()).filter(is_settled).collect() }
    }

    /// The index of the one among `moves` whose ways to take `token` all come before the others'.
    pub fn among(
        &self,
        graph: &Graph,
        state: StateId,
        token: TokenId,
        moves: &[Move],
    ) -> Option<usize> {
        let items = &graph.states[state].items;
        let (rule, _) = graph.node_of(&items[0]);
        if !self.settled.contains(rule) || items.iter().any(|it| graph.node_of(it) != (rule, 0)) {
            return None;
        }
        // An exit can lead to another rule of the cycle, which may come before an operator.
        if items.iter().any(|&it| graph.is_exit(it)) && graph.sets.shares_left_cycle(rule) {
            return None;
        }
        let ranks: Vec<_> = moves.iter().map(|&each| ranks(graph, items, token, each)).collect();
        (0..moves.len()).find(|&own| {
            let mut others = (0..moves.len()).filter(|&it| it != own).flat_map(|it| &ranks[it]);
            ranks[own].iter().max().is_some_and(|worst| others.all(|other| worst < other))
        })
    }
}

/// The ranks of the threads and of the choices that the move `each` may stand for.
fn ranks(graph: &Graph, items: &[Item], token: TokenId, each: Move) -> Vec<(u32, u32)> {
    let is_made = |symbol: Symbol| match (each, symbol) {
        (Move::Shift { resume: None, .. }, _) => symbol == Symbol::Token(token),
        (_, Symbol::Token(_)) => false,
        _ => graph.sets.starts_with(symbol, token) || graph.sets.is_nullable(symbol),
    };
    let of_arcs = |item: &Item| {
        let (arcs, whole) = (&graph.machines.dots[item.dot].arcs, item.rank.whole);
        Vec::from_iter(arcs.iter().filter(|it| is_made(it.atom.symbol)).map(|it| (whole, it.rank)))
    };
    match each {
        Move::Finish(item) if graph.is_exit(item) => vec![(u32::MAX, 0)],
        Move::Finish(item) => vec![(item.rank.whole, graph.machines.dots[item.dot].end_rank)],
        _ => items.iter().flat_map(of_arcs).collect(),
    }
}
