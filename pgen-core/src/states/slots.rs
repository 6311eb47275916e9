//! Numbers the places that a child can have in its parent.

use std::ops::Range;

use crate::check::{Atom, Checked, RuleId, Symbol};
use crate::util::{Interner, sort};

/// A label, and the rule that is asked for under it; no rule means a token.
pub type Slot = (Option<usize>, Option<RuleId>);

/// All slots in order, so that those of one label are consecutive. Their numbers start at 1.
pub struct Slots(pub Vec<Slot>);

impl Slots {
    pub fn new(grammar: &Checked) -> Slots {
        let mut slots = Interner::default();
        for &rule in &grammar.starts {
            slots.insert((None, Some(rule)));
        }
        for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
            alternative.body.for_each_atom(&mut |atom, _| _ = slots.insert(slot(atom)));
        }
        let mut slots = slots.into_vec();
        sort::ascending(&mut slots);
        Slots(slots)
    }

    pub fn of_atom(&self, atom: Atom) -> usize {
        1 + self.0.partition_point(|&other| other < slot(atom))
    }

    /// Some slot that asks for `rule`.
    pub fn of_rule(&self, rule: RuleId) -> usize {
        self.0.iter().position(|slot| slot.1 == Some(rule)).map_or(0, |index| 1 + index)
    }

    pub fn of_field(&self, field: usize) -> Range<usize> {
        let before = |field| 1 + self.0.partition_point(|slot| slot.0 < Some(field));
        before(field)..before(field + 1)
    }
}

fn slot(atom: Atom) -> Slot {
    match atom.symbol {
        Symbol::Token(_) => (atom.field, None),
        Symbol::Rule(rule) => (atom.field, Some(rule)),
    }
}
