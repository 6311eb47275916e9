//! FIRST sets that know how the tests at a token have turned out.
//!
//! ```text
//! a: o !"y" b;   o: ["x"];   b: "y" | "z";      FIRST(a) has "y", but no `a` starts with it
//! ```

use super::{Graph, Kernel};
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::machines::{Arc, MachineId, MachineKind};
use crate::util::{BitSet, Interner, Map};

/// What the functions that have not been asked are taken to say.
#[derive(Clone, Copy, PartialEq)]
pub enum Unasked {
    No,
    Yes,
}

impl Graph<'_> {
    /// Whether `token` can be the next one on the way through `arc`, if the tests in `failed` do
    /// not hold.
    pub fn can_start(&self, arc: &Arc, token: TokenId, failed: &[usize], unasked: Unasked) -> bool {
        let (machines, sets) = (self.machines, self.sets);
        let is_empty = sets.is_nullable(arc.atom.symbol);
        let is_in_first = sets.starts_with(arc.atom.symbol, token)
            || is_empty && machines.can_take(arc.target, token);
        if !is_in_first || failed.is_empty() && self.grammar.guards.is_empty() {
            return is_in_first;
        }
        let arcs = self.arcs_before_token(vec![*arc], failed, unasked);
        arcs.iter().any(|it| it.atom.symbol == Symbol::Token(token))
    }

    /// Whether the function of `machine`, which could start in `kernel`, is asked at `token`.
    pub fn is_asked(&self, kernel: &Kernel, machine: MachineId, token: TokenId) -> bool {
        let (own, dots) = (&self.machines.all[machine], &self.machines.dots);
        let mut starts = vec![own.start];
        if own.kind != MachineKind::Primary {
            starts = dots[own.start].arcs.iter().map(|operand| operand.target).collect();
        }
        let mut arcs = starts.into_iter().flat_map(|dot| &dots[dot].arcs);
        arcs.any(|arc| self.can_start(arc, token, &kernel.failed, Unasked::Yes))
    }

    /// The arcs that can be reached from the arcs `first` without a token, as far as the tests
    /// allow.
    pub(super) fn arcs_before_token(
        &self,
        first: Vec<Arc>,
        failed: &[usize],
        unasked: Unasked,
    ) -> Vec<Arc> {
        let (machines, mut arcs) = (self.machines, Vec::new());
        // Each arc and dot comes with whether its node has started at this token.
        let mut todo: Vec<_> = first.into_iter().map(|arc| (arc, false)).collect();
        let (mut dots, mut seen, mut empty_rules) =
            (Vec::new(), Interner::default(), BitSet::default());
        let mut after_empty: Map<RuleId, Vec<_>> = Map::default();
        let starts = |own: &[MachineId]| -> Vec<_> {
            let own = own.iter().map(|&it| &machines.all[it]);
            let open = own.filter(|it| it.guard.is_none() || unasked == Unasked::Yes);
            open.map(|it| (it.start, true)).collect()
        };
        while let Some((arc, is_new)) = todo.pop() {
            if !machines.holds(arc.condition, failed) {
                continue;
            }
            arcs.push(arc);
            let Symbol::Rule(rule) = arc.atom.symbol else { continue };
            if !after_empty.contains_key(&rule) {
                dots.extend(starts(&machines.of_rule[rule].primaries));
                after_empty.insert(rule, starts(&machines.of_rule[rule].operators));
            }
            match empty_rules.contains(rule) {
                true => dots.push((arc.target, is_new)),
                false => after_empty.get_or_default(rule).push((arc.target, is_new)),
            }
            while let Some((dot, is_new)) = dots.pop() {
                let rule = machines.rule_at(dot);
                if seen.insert((dot, is_new)) {
                    todo.extend(machines.dots[dot].arcs.iter().map(|&it| (it, is_new)));
                }
                if is_new && !machines.endings(dot, failed).is_empty() && empty_rules.insert(rule) {
                    dots.append(after_empty.get_or_default(rule));
                }
            }
        }
        arcs
    }
}
