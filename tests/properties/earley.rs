//! Earley's recogniser: whether some reading takes the start of an input. It knows no precedence.

use std::collections::BTreeSet;

use crate::children::{Next, Wanted};
use crate::input::Input;
use crate::model::{END, TOKENS, guard_allows};
use crate::network::{Network, Step};

/// A state of the network, and the number of tokens before its node.
type Item = (usize, usize);

/// The start of an input, and what is known of the rest.
pub struct Prefix<'a> {
    pub network: &'a Network<'a>,
    /// A test that would look past its end holds.
    pub input: Input<'a>,
    /// How many of those tokens are to be taken.
    pub length: usize,
    /// Whether the last of them is only supposed. It is then no `NAME` if it is a keyword, and a
    /// function could say anything at it.
    pub is_supposed: bool,
    /// All the tokens, as functions see them.
    pub whole: &'a [char],
}

impl Prefix<'_> {
    /// Whether some reading from the start rule takes it.
    pub fn is_viable(&self) -> bool {
        !self.chart()[self.length].is_empty()
    }

    /// Whether the function is asked at its last token, and says yes.
    pub fn ends_with_yes(&self) -> bool {
        let (grammar, at) = (self.network.grammar, self.length - 1);
        let starts_with = |token| {
            let all = grammar.rules.iter().flat_map(|rule| &rule.alternatives);
            let next = Next { token, passes: &|_, _| true, wanted: Wanted::First };
            all.filter(|it| it.is_guarded).any(|it| grammar.could_go_on(&it.body, &[], next))
        };
        let is_asked = |it: &Item| self.network.arcs[it.0].iter().any(|arc| arc.0 == Step::Guard);
        guard_allows(self.whole.get(at + 1).copied())
            && TOKENS.into_iter().any(|it| self.input.has(at, it) == Some(true) && starts_with(it))
            && self.chart()[at].iter().any(is_asked)
    }

    /// The items before each token, and after the last.
    fn chart(&self) -> Vec<BTreeSet<Item>> {
        let (mut chart, mut items) = (Vec::new(), BTreeSet::from([(self.input.start, 0)]));
        for at in 0..self.length {
            chart.push(items);
            while self.close(&mut chart) {}
            let token = self.input.tokens[at];
            let takes = |wanted| match self.is_supposed_at(at) {
                true => wanted == token,
                false => self.input.has(at, wanted) == Some(true),
            };
            items = BTreeSet::new();
            for &(state, origin) in &chart[at] {
                for &(step, target) in &self.network.arcs[state] {
                    let is_root = (self.network.rule_of[state], origin) == (self.input.start, 0);
                    if matches!(step, Step::Token(wanted) if takes(wanted))
                        || step == Step::Return && is_root && token == END
                    {
                        items.insert((target, origin));
                    }
                }
            }
        }
        chart.push(items);
        chart
    }

    fn is_supposed_at(&self, at: usize) -> bool {
        self.is_supposed && at + 1 == self.length
    }

    /// Adds what follows from the last set without a token, and says whether anything is new.
    fn close(&self, chart: &mut [BTreeSet<Item>]) -> bool {
        let (network, at, mut more) = (self.network, chart.len() - 1, Vec::new());
        let says_yes = self.is_supposed_at(at) || guard_allows(self.whole.get(at + 1).copied());
        for &(state, origin) in &chart[at] {
            for &(step, target) in &network.arcs[state] {
                match step {
                    Step::Token(..) => {}
                    Step::Guard if !says_yes => {}
                    Step::Test(test)
                        if self.input.passes(at, &network.tests[test]) == Some(false) => {}
                    Step::Rule(rule) => more.push((rule, at)),
                    Step::Return => {
                        let is_own =
                            |step| matches!(step, Step::Rule(it) if it == network.rule_of[state]);
                        for &(waiter, start) in &chart[origin] {
                            let arcs = network.arcs[waiter].iter().filter(|it| is_own(it.0));
                            more.extend(arcs.map(|it| (it.1, start)));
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
}
