//! Refuses a label that only a test could choose, as in `#[ordered] s: "a"* @space rest="a"+;`.
//!
//! Labels that are known late are worked out from the children alone. In a rule that has
//! no order, two labellings of the same children are always an error. In any other the first is
//! taken, unless that could pass over a test.

use super::{ALWAYS, Arc, DotId, MachineId, Machines};
use crate::check::{Atom, Checked, Test, Tested};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::util::{Budget, Interner};

/// Two ways over the same children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    dots: [DotId; 2],
    labels_differ: bool,
    tests_differ: bool,
}

impl Machines {
    pub(super) fn tested_label(&self, grammar: &Checked, machine: MachineId) -> Option<Diagnostic> {
        let (start, rule) = (self.all[machine].start, &grammar.rules[self.all[machine].rule]);
        let mut conditions = self.dots[self.dots_of(machine)].iter().flat_map(|it| it.conditions());
        if !rule.policy.is_total() || conditions.all(|(condition, _)| condition == ALWAYS) {
            return None;
        }
        let open = |arc: &Arc| Some(arc.condition).filter(|_| !self.always_passes(grammar, arc));
        let mut pairs = Interner::default();
        pairs.intern(Pair { dots: [start; 2], labels_differ: false, tests_differ: false });
        // For each pair: the dot and the two arcs at which its labels have parted.
        let mut parted: Vec<Option<(DotId, usize, [Atom; 2])>> = vec![None];
        let (mut at, mut budget) = (0, Budget(limits::SUBSET_WORK / 10));
        while let Some(&pair) = pairs.get(at) {
            let [one, other] = pair.dots.map(|dot| &self.dots[dot]);
            if budget.spend(one.conditions().count() * other.conditions().count()).is_err() {
                let message = format!("the labels of `{}` need too many states", rule.name.text);
                return Some(Diagnostic::error(rule.name.span, message).help("split the rule"));
            }
            if let Some((dot, index, atoms)) = parted[at].filter(|_| self.end_by_a_test(pair)) {
                let [one, other] = atoms.map(|atom| grammar.atom_name(atom));
                let message = format!(
                    "ambiguous labels in `{}`: a test cannot choose between `{one}` and `{other}` \
                     for the same child",
                    rule.name.text
                );
                let place = self.span_of_arc(dot, index).unwrap_or(rule.name.span);
                return Some(Diagnostic::error(place, message).help(
                    "give both the same label, or put the test and what it labels in a rule of its own",
                ));
            }
            for (index, one) in one.arcs.iter().enumerate() {
                for other in other.arcs.iter().filter(|it| it.atom.symbol == one.atom.symbol) {
                    let parts = one.atom.field != other.atom.field;
                    if pairs.insert(Pair {
                        dots: [one.target, other.target],
                        labels_differ: pair.labels_differ || parts,
                        tests_differ: pair.tests_differ || open(one) != open(other),
                    }) {
                        let here = (pair.dots[0], index, [one.atom, other.atom]);
                        parted.push(parted[at].or(parts.then_some(here)));
                    }
                }
            }
            at += 1;
        }
        None
    }

    /// Whether the arc has no tests but those that its own token passes, as in `!")" ","`.
    fn always_passes(&self, grammar: &Checked, arc: &Arc) -> bool {
        self.conditions[arc.condition].iter().all(|&test| {
            let Test { negated, what: Tested::Tokens(sequences), .. } = &grammar.tests[test] else {
                return false;
            };
            // A soft keyword is two tokens at once.
            grammar.tokens.iter().all(|token| token.soft.is_none())
                && sequences.iter().all(|sequence| sequence.len() == 1)
                && arc
                    .atom
                    .symbol
                    .token()
                    .is_some_and(|it| sequences.contains(&vec![it]) != *negated)
        })
    }

    /// Whether both ways can end as one alternative, and have then not passed the same tests.
    fn end_by_a_test(&self, pair: Pair) -> bool {
        let [one, other] = pair.dots.map(|dot| match &self.dots[dot] {
            own if own.always_ends() => vec![(ALWAYS, dot)],
            own => own.endings.clone(),
        });
        one.iter().any(|one| {
            other.iter().any(|other| {
                self.dots[one.1].order == self.dots[other.1].order
                    && (pair.tests_differ || one.0 != other.0)
            })
        })
    }
}
