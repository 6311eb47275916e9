//! FIRST sets that know how the tests at a token have turned out.
//!
//! ```text
//! a: o !"y" b;   o: ["x"];   b: "y" | "z";      FIRST(a) has "y", but no `a` starts with it
//! ```

use super::{Graph, Kernel};
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::machines::{Arc, Duty, MachineId};
use crate::util::{BitSet, Interner, Map};

/// What the functions that have not been asked are taken to say.
#[derive(Clone, Copy, PartialEq)]
pub enum Unasked {
    No,
    Yes,
}

impl Graph<'_> {
    /// Whether `token` can be the next one on the way through `arc`, if the tests in `failed` do not
    /// hold.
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
        let (own, points) = (&self.machines.all[machine], &self.machines.points);
        let mut starts = vec![own.start];
        if own.duty != Duty::Primary {
            starts = points[own.start].arcs.iter().map(|operand| operand.target).collect();
        }
        let mut arcs = starts.into_iter().flat_map(|point| &points[point].arcs);
        arcs.any(|arc| self.can_start(arc, token, &kernel.failed, Unasked::Yes))
    }

    /// Those of `first` that the tests allow, and the arcs inside and after them that take no token
    /// to reach.
    pub(super) fn arcs_before_token(
        &self,
        first: Vec<Arc>,
        failed: &[usize],
        unasked: Unasked,
    ) -> Vec<Arc> {
        let (machines, mut arcs) = (self.machines, Vec::new());
        // Each arc and point comes with whether its node has started at this token.
        let mut todo: Vec<_> = first.into_iter().map(|arc| (arc, false)).collect();
        let (mut points, mut seen, mut empty_rules) =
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
                points.extend(starts(&machines.of_rule[rule].primaries));
                after_empty.insert(rule, starts(&machines.of_rule[rule].operators));
            }
            match empty_rules.contains(rule) {
                true => points.push((arc.target, is_new)),
                false => after_empty.get_or_default(rule).push((arc.target, is_new)),
            }
            while let Some((point, is_new)) = points.pop() {
                let rule = machines.rule_at(point);
                if seen.insert((point, is_new)) {
                    todo.extend(machines.points[point].arcs.iter().map(|&it| (it, is_new)));
                }
                if is_new && !machines.endings(point, failed).is_empty() && empty_rules.insert(rule)
                {
                    points.append(after_empty.get_or_default(rule));
                }
            }
        }
        arcs
    }
}
