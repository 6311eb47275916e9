//! Earley's recogniser: where an input stops being the start of a valid one, and what could have come.

use std::collections::BTreeSet;

use crate::model::{END, NAME, SOFT};
use crate::reference::{Network, Step};

/// A state of the network, and the number of tokens before its node.
type Item = (usize, usize);

/// The index of the first wrong token and those that were expected, unless the input is valid.
pub fn first_error(
    network: &Network,
    start: usize,
    input: &[char],
) -> Option<(usize, BTreeSet<char>)> {
    let mut chart: Vec<BTreeSet<Item>> = Vec::new();
    let mut items = BTreeSet::from([(start, 0)]);
    for (at, token) in input.iter().copied().chain([END]).enumerate() {
        chart.push(items);
        while close(network, &mut chart) {}
        let (mut expected, mut next) = (BTreeSet::new(), BTreeSet::new());
        for &(state, origin) in &chart[at] {
            for &(step, target) in &network.arcs[state] {
                match step {
                    Step::Token(wanted, _) => {
                        expected.insert(wanted);
                        let is_name = (token, wanted) == (SOFT, NAME) && network.grammar.is_soft;
                        next.extend((wanted == token || is_name).then_some((target, origin)));
                    }
                    Step::Return if (network.rule_of[state], origin) == (start, 0) => {
                        _ = expected.insert(END)
                    }
                    _ => {}
                }
            }
        }
        if next.is_empty() {
            return (token != END || !expected.contains(&END)).then_some((at, expected));
        }
        items = next;
    }
    None
}

/// Adds what follows from the last set without a token, and says whether anything is new.
fn close(network: &Network, chart: &mut [BTreeSet<Item>]) -> bool {
    let (at, mut more) = (chart.len() - 1, Vec::new());
    for &(state, origin) in &chart[at] {
        for &(step, target) in &network.arcs[state] {
            match step {
                Step::Token(..) => {}
                Step::Rule(rule, _) => more.push((rule, at)),
                Step::Return => {
                    for &(waiter, start) in &chart[origin] {
                        let is_own = |step| matches!(step, Step::Rule(it, _) if it == network.rule_of[state]);
                        more.extend(
                            network.arcs[waiter]
                                .iter()
                                .filter(|it| is_own(it.0))
                                .map(|it| (it.1, start)),
                        );
                    }
                }
                _ => more.push((target, origin)),
            }
        }
    }
    let before = chart[at].len();
    chart[at].extend(more);
    chart[at].len() > before
}
