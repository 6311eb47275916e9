//! Splits a state that has tests before it into one state for each way that they can turn out.
//!
//! Tests take nothing, so all that matter to a state look at the same place. Most are settled by
//! the next token, and cost nothing at run time.

use super::{Graph, Kernel, StateId, TestResults, Unasked};
use crate::check::{Symbol, Tested, TokenId};
use crate::limits;
use crate::states::machines::{ALWAYS, ConditionId};
use crate::util::{Map, TooLarge, in_order};

impl Graph<'_> {
    /// The states that `kernel` is split into; none if it has no tests before it.
    pub(super) fn split_by_tests(&mut self, kernel: &Kernel) -> Result<Vec<StateId>, TooLarge> {
        let mut conditions = self.conditions_in(kernel);
        if self.looks_past_empties {
            conditions = in_order([conditions, self.conditions_past_empties(kernel)?].concat());
        }
        let (grammar, machines, sets) = (self.grammar, self.machines, self.sets);
        let mut outcomes: Map<_, Vec<TokenId>> = Map::default();
        for token in (0..grammar.significant).filter(|_| !conditions.is_empty()) {
            let matters = |symbol: Option<Symbol>| {
                symbol.is_none_or(|it| sets.is_nullable(it) || sets.starts_with(it, token))
            };
            let own = conditions.iter().filter(|it| matters(it.1));
            let tests = in_order(own.flat_map(|it| &machines.conditions[it.0]).copied());
            let open = tests.iter().filter(|&&test| self.is_found(test, token).is_none());
            let asked = in_order(open.map(|&test| self.question(test)));
            if asked.len() > limits::TESTS_AT_A_TOKEN {
                return Err(TooLarge);
            }
            for bits in 0..1_usize << asked.len() {
                self.budget.spend(1 + tests.len())?;
                let answers: Vec<_> =
                    asked.iter().enumerate().map(|(at, &it)| (it, bits >> at & 1 == 1)).collect();
                let fails = |&test: &usize| {
                    let answer = || answers.contains(&(self.question(test), true));
                    self.is_found(test, token).unwrap_or_else(answer) == grammar.tests[test].negated
                };
                let failed: Vec<_> = tests.iter().copied().filter(fails).collect();
                outcomes.get_or_default((failed, answers)).push(token);
            }
        }
        let state = |((failed, answers), tokens)| {
            let results = Some(TestResults { tokens, answers });
            self.states.intern(Kernel { failed, results, ..kernel.clone() })
        };
        Ok(outcomes.into_sorted().into_iter().map(state).collect())
    }

    /// The conditions before `kernel`, each with the symbol that it is for, unless it is for an
    /// ending.
    pub(super) fn conditions_in(&mut self, kernel: &Kernel) -> Vec<(ConditionId, Option<Symbol>)> {
        let mut conditions = Vec::new();
        if self.grammar.tests.is_empty() {
            return conditions;
        }
        for item in &kernel.items {
            conditions.extend(self.machines.dots[item.dot].conditions());
        }
        for level in self.predictions_in(&Kernel { failed: Vec::new(), ..kernel.clone() }) {
            for &machine in &level.machines {
                conditions.extend(self.machines.start(machine).conditions());
            }
        }
        conditions.retain(|it| it.0 != ALWAYS);
        conditions
    }

    /// The conditions that `kernel` can come to before it takes a token, whatever functions say.
    fn conditions_past_empties(
        &mut self,
        kernel: &Kernel,
    ) -> Result<Vec<(ConditionId, Option<Symbol>)>, TooLarge> {
        let (machines, mut conditions) = (self.machines, Vec::new());
        let first = kernel.items.iter().flat_map(|it| &machines.dots[it.dot].arcs);
        for arc in self.arcs_before_token(first.copied().collect(), &[], Unasked::Yes) {
            conditions.push((arc.condition, Some(arc.atom.symbol)));
            let Symbol::Rule(rule) = arc.atom.symbol else { continue };
            let starts = machines.of_rule[rule].primaries.iter().map(|&it| machines.all[it].start);
            for dot in starts.chain([arc.target]).filter(|_| self.sets.nullable[rule]) {
                conditions.extend(machines.dots[dot].endings.iter().map(|it| (it.0, None)));
            }
        }
        self.budget.spend(conditions.len())?;
        conditions.retain(|it| it.0 != ALWAYS);
        Ok(conditions)
    }

    /// Whether the answers that lead to `state` can be those for a token with the text of
    /// `keyword`.
    pub fn agrees_with(&self, state: StateId, keyword: TokenId) -> bool {
        let mut answers = self.states[state].results.iter().flat_map(|it| &it.answers);
        answers.all(|&(test, found)| found || self.is_found(test, keyword) != Some(true))
    }

    /// The first test that looks for the same thing.
    fn question(&self, test: usize) -> usize {
        let tests = &self.grammar.tests;
        tests.iter().position(|other| other.what == tests[test].what).unwrap_or(test)
    }

    /// Whether what a test looks for is there, if the next token tells.
    fn is_found(&self, test: usize, token: TokenId) -> Option<bool> {
        let Tested::Tokens(sequences) = &self.grammar.tests[test].what else { return None };
        let mut is_open = false;
        for sequence in sequences {
            let is_same = self.counts_as(token, sequence[0]);
            if is_same && sequence.len() == 1 {
                return Some(true);
            }
            // A name may be a soft keyword that has been read as one.
            is_open |= is_same || self.counts_as(sequence[0], token);
        }
        (!is_open).then_some(false)
    }

    /// Whether a test that looks for `wanted` finds `token`.
    pub fn counts_as(&self, token: TokenId, wanted: TokenId) -> bool {
        token == wanted || self.soft.iter().any(|it| it.keyword == token && it.names[0] == wanted)
    }
}
