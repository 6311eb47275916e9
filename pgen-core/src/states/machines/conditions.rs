//! Takes the tests out of a DFA, and makes them conditions of the arcs and endings after them.

use super::{Arc, DotId, Machines};
use crate::diagnostic::Diagnostic;
use crate::syntax::Name;
use crate::util::{TooLarge, in_order};

/// An index into [`Machines::conditions`]: the tests that must all hold.
pub type ConditionId = usize;

/// The condition with no tests.
pub const ALWAYS: ConditionId = 0;

/// How many ways through tests alone may lead on from one dot.
pub(super) const MOST_WAYS: usize = 256;

pub(super) fn too_many_tests(rule: &Name) -> Diagnostic {
    let message = format!("`{}` has too many tests in a row", rule.text);
    Diagnostic::error(rule.span, message).help("join them, as in `!(a | b)`")
}

impl Machines {
    /// Whether a condition holds where the tests in `failed` do not.
    pub fn holds(&self, condition: ConditionId, failed: &[usize]) -> bool {
        condition == ALWAYS || !self.conditions[condition].iter().any(|test| failed.contains(test))
    }

    /// The accepting dots at which a node that stands at `dot` can end.
    pub fn endings(&self, dot: DotId, failed: &[usize]) -> Vec<DotId> {
        let own = &self.dots[dot];
        if own.endings.is_empty() {
            return own.accept.map_or(Vec::new(), |_| vec![dot]);
        }
        let mut ends: Vec<DotId> = Vec::new();
        for &(_, end) in own.endings.iter().filter(|it| self.holds(it.0, failed)) {
            // Position automata list their endings in order, and a later one that makes the same
            // node is never preferred.
            let is_the_same = |&it: &DotId| self.dots[it].accept == self.dots[end].accept;
            ends.extend((!(self.has_ranks && ends.iter().any(is_the_same))).then_some(end));
        }
        ends
    }

    /// Gives each dot from `start` on what its `tests` lead to: for each, a test and a target.
    pub(super) fn fold_tests(
        &mut self,
        start: DotId,
        tests: &[Vec<(usize, DotId)>],
    ) -> Result<(), TooLarge> {
        let own: Vec<_> =
            self.dots[start..].iter().map(|it| (it.arcs.clone(), it.accept)).collect();
        for dot in (start..self.dots.len()).filter(|it| !tests[it - start].is_empty()) {
            let (mut arcs, mut endings) = (Vec::new(), Vec::new());
            let (mut ways, mut done) = (vec![(Vec::new(), dot)], 0);
            while let Some((passed, at)) = ways.get(done).cloned() {
                let condition = self.conditions.intern(passed.clone());
                arcs.extend(own[at - start].0.iter().map(|&arc| Arc { condition, ..arc }));
                endings.extend(own[at - start].1.map(|_| (condition, at)));
                for &(test, target) in &tests[at - start] {
                    ways.push((in_order([&passed[..], &[test]].concat()), target));
                }
                done += 1;
                if ways.len() > MOST_WAYS {
                    return Err(TooLarge);
                }
            }
            // Analyses that know no tests take it that all hold.
            if let Some(&(_, first)) = endings.first() {
                (self.dots[dot].accept, self.dots[dot].order) =
                    (own[first - start].1, self.dots[first].order);
            }
            (self.dots[dot].arcs, self.dots[dot].endings) = (arcs, endings);
        }
        Ok(())
    }
}
