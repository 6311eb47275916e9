//! The textbook test for strong LL(k), on each rule's subset automaton.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::END;
use crate::network::{Network, Step};

/// Inputs, each cut off after `k` tokens.
type Starts = BTreeSet<Vec<char>>;

/// Whether `k` tokens always tell what to do next. The grammar must have no left recursion.
pub fn is_strong_ll(network: &Network, k: usize) -> bool {
    let sets = Sets::new(network, k);
    (0..network.grammar.rules.len()).all(|rule| {
        let mut todo = vec![BTreeSet::from([rule])];
        let mut seen = BTreeSet::new();
        while let Some(states) = todo.pop() {
            let mut claimed = Starts::new();
            for (step, targets) in choices(network, states) {
                let rest = targets.iter().flat_map(|&target| sets.first[target].clone()).collect();
                let own = sets.join(&sets.join(&sets.of_step(step), &rest), &sets.follow[rule]);
                if !own.into_iter().all(|start| claimed.insert(start)) {
                    return false;
                }
                if step != Step::Return && seen.insert(targets.clone()) {
                    todo.push(targets);
                }
            }
        }
        true
    })
}

/// What can be done in any of `states`, and where it leads.
fn choices(network: &Network, states: BTreeSet<usize>) -> BTreeMap<Step, BTreeSet<usize>> {
    let mut choices: BTreeMap<Step, BTreeSet<usize>> = BTreeMap::new();
    let mut todo = Vec::from_iter(states);
    while let Some(state) = todo.pop() {
        for &(step, next) in &network.arcs[state] {
            match step {
                Step::Token(token) => {
                    _ = choices.entry(Step::Token(token)).or_default().insert(next)
                }
                Step::Rule(rule) => _ = choices.entry(Step::Rule(rule)).or_default().insert(next),
                Step::Return => _ = choices.entry(step).or_default().insert(next),
                _ => todo.push(next),
            }
        }
    }
    choices
}

struct Sets {
    k: usize,
    /// By state, as far as the end of its rule.
    first: Vec<Starts>,
    /// By rule.
    follow: Vec<Starts>,
}

impl Sets {
    fn new(network: &Network, k: usize) -> Sets {
        let Network { grammar, arcs, rule_of, .. } = network;
        let (first, follow) =
            (vec![Starts::new(); arcs.len()], vec![Starts::new(); grammar.rules.len()]);
        let mut sets = Sets { k, first, follow };
        sets.follow[..grammar.starts].fill(Starts::from([vec![END; k]]));
        loop {
            let size = sets.size();
            for (state, arcs) in arcs.iter().enumerate().rev() {
                for &(step, next) in arcs {
                    let first = match step {
                        Step::Return => sets.of_step(step),
                        _ => sets.join(&sets.of_step(step), &sets.first[next]),
                    };
                    sets.first[state].extend(first);
                    if let Step::Rule(rule) = step {
                        let follow = sets.join(&sets.first[next], &sets.follow[rule_of[state]]);
                        sets.follow[rule].extend(follow);
                    }
                }
            }
            if sets.size() == size {
                return sets;
            }
        }
    }

    fn size(&self) -> usize {
        self.first.iter().chain(&self.follow).map(Starts::len).sum()
    }

    fn of_step(&self, step: Step) -> Starts {
        match step {
            Step::Token(token) => Starts::from([vec![token]]),
            Step::Rule(rule) => self.first[rule].clone(),
            _ => Starts::from([Vec::new()]),
        }
    }

    fn join(&self, heads: &Starts, tails: &Starts) -> Starts {
        let mut joined = Starts::new();
        for head in heads {
            for tail in tails.iter().take(if head.len() < self.k { usize::MAX } else { 1 }) {
                joined.insert(head.iter().chain(tail).take(self.k).copied().collect());
            }
        }
        joined
    }
}
