//! A random walk through the rules, which gives a sequence of tokens.

use std::collections::BTreeSet;

use fastrand::Rng;
use pgen_core::check::{Symbol, TokenId};

use super::graph::{ArcId, Graph, StateId, Step};

/// How a walk chooses. Left to itself it finishes each rule in the cheapest way, so it ends.
pub struct Walk<'a> {
    pub graph: &'a Graph,
    /// What it does first.
    pub route: Vec<Step>,
    /// How often it may still choose an arc that is not the cheapest.
    pub whims: usize,
    /// Whether it keeps them all for what comes after the route.
    pub saves_whims: bool,
    /// Whether it spends them on arcs that no input has taken.
    pub is_curious: bool,
    /// By arc.
    pub progress: &'a [Progress],
}

/// What is known of an arc.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Open,
    Covered,
    /// It was aimed at in vain, and would spoil the tries for others.
    Hopeless,
}

/// A rule that is under way.
struct Frame {
    state: StateId,
    /// Whether the rest of the route starts here.
    is_on_route: bool,
}

impl Walk<'_> {
    /// The tokens of a walk from `start`, unless it takes more arcs than are left in `budget`.
    pub fn tokens(
        mut self,
        start: StateId,
        budget: &mut usize,
        rng: &mut Rng,
    ) -> Option<Vec<TokenId>> {
        let mut route = std::mem::take(&mut self.route).into_iter();
        let mut stack = vec![Frame { state: start, is_on_route: true }];
        let (mut tokens, mut taken) = (Vec::new(), BTreeSet::new());
        while let Some(Frame { state, is_on_route }) = stack.pop() {
            *budget = budget.checked_sub(1)?;
            let planned = if is_on_route { route.next() } else { None };
            let is_free = self.whims > 0 && !(self.saves_whims && route.len() > 0);
            let chosen = || self.choose(state, stack.len(), is_free, &taken, rng).map(Step::Over);
            let (id, goes_in) = match planned.or_else(chosen) {
                Some(Step::Over(id)) => (id, false),
                Some(Step::Into(id)) => (id, true),
                None => continue,
            };
            taken.insert(id);
            let arc = &self.graph.arcs[id];
            stack.push(Frame { state: arc.to, is_on_route: is_on_route && !goes_in });
            match arc.atom.symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) => {
                    stack.push(Frame { state: self.graph.starts[rule], is_on_route: goes_in });
                }
            }
        }
        Some(tokens)
    }

    /// The arc to take from `state`, or none to end the rule.
    fn choose(
        &mut self,
        state: StateId,
        depth: usize,
        is_free: bool,
        taken: &BTreeSet<ArcId>,
        rng: &mut Rng,
    ) -> Option<ArcId> {
        let (arcs, state) = (&self.graph.arcs, &self.graph.states[state]);
        let among = |rng: &mut Rng, fits: &dyn Fn(ArcId) -> bool| {
            let fitting = state.arcs.clone().filter(|&id| arcs[id].cost.is_some() && fits(id));
            rng.choice(fitting.collect::<Vec<_>>())
        };
        if is_free {
            // Whims grow rare with depth, or the first expression would use them all up.
            let is_tempted = rng.usize(..depth.min(40) + 4) < 3;
            let is_new = |id| self.progress[id] == Progress::Open && !taken.contains(&id);
            let whim = among(rng, &|id| self.is_curious && is_new(id)).or_else(|| {
                among(rng, &|id| is_tempted && self.progress[id] != Progress::Hopeless)
            });
            if let Some(id) = whim {
                self.whims -= usize::from(arcs[id].cost != state.cost);
                return whim;
            }
        }
        // Ending costs nothing, and so no arc is as cheap where the rule can end.
        among(rng, &|id| arcs[id].cost == state.cost)
    }
}
