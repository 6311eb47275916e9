//! Numbers the places that a child can have in its parent.

use std::ops::Range;

use crate::check::{Atom, Checked, RuleId};
use crate::util::in_order;

/// A label, and the rule that is asked for under it; no rule means a token.
pub type Role = (Option<usize>, Option<RuleId>);

/// All roles in order, so that those of one label are consecutive. Their numbers start at 1.
#[derive(Default)]
pub struct Roles(pub Vec<Role>);

impl Roles {
    pub fn new(grammar: &Checked) -> Roles {
        let starts = grammar.starts.iter().map(|&rule| (None, Some(rule)));
        let atoms = grammar.alternatives().flat_map(|it| it.body.atoms());
        Roles(in_order(starts.chain(atoms.map(role))))
    }

    pub fn of_atom(&self, atom: Atom) -> usize {
        1 + self.0.partition_point(|&other| other < role(atom))
    }

    /// Some role that asks for `rule`.
    pub fn of_rule(&self, rule: RuleId) -> usize {
        self.0.iter().position(|role| role.1 == Some(rule)).map_or(0, |index| 1 + index)
    }

    pub fn of_field(&self, field: usize) -> Range<usize> {
        let before = |field| 1 + self.0.partition_point(|role| role.0 < Some(field));
        before(field)..before(field + 1)
    }
}

fn role(atom: Atom) -> Role {
    (atom.field, atom.symbol.rule())
}
