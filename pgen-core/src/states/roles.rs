//! Numbers the places that a child can have in its parent.

use std::ops::Range;

use crate::check::{Atom, Checked, RuleId};
use crate::util::in_order;

/// A label, the rule that is asked for under it as that is written, and which copy of that rule it is.
/// No rule means a token.
pub type Role = (Option<usize>, Option<RuleId>, Option<RuleId>);

/// All roles in order, so that those of one label, and those of one rule's copies under it, are
/// consecutive. Their numbers start at 1.
#[derive(Default)]
pub struct Roles {
    pub all: Vec<Role>,
    /// By rule.
    originals: Vec<RuleId>,
}

impl Roles {
    pub fn new(grammar: &Checked) -> Roles {
        let originals = (0..grammar.rules.len()).map(|rule| grammar.original(rule)).collect();
        let roles = Roles { all: Vec::new(), originals };
        let starts = grammar.starts.iter().map(|&rule| (None, Some(rule), Some(rule)));
        let written = grammar.rules.iter().filter(|it| it.has_flags()).flat_map(|it| it.written());
        let atoms = grammar.alternatives().chain(written).flat_map(|it| it.body.atoms());
        Roles { all: in_order(starts.chain(atoms.map(|it| roles.role(it)))), ..roles }
    }

    fn role(&self, atom: Atom) -> Role {
        let rule = atom.symbol.rule();
        (atom.field, rule.map(|rule| self.originals[rule]), rule)
    }

    pub fn of_atom(&self, atom: Atom) -> usize {
        let role = self.role(atom);
        1 + self.all.partition_point(|&other| other < role)
    }

    /// The roles of `atom` under any flags.
    pub fn of_copies(&self, atom: Atom) -> Range<usize> {
        let (field, original, _) = self.role(atom);
        let before = self.all.partition_point(|it| (it.0, it.1) < (field, original));
        1 + before..1 + self.all.partition_point(|it| (it.0, it.1) <= (field, original))
    }

    /// Some role that asks for `rule`.
    pub fn of_rule(&self, rule: RuleId) -> usize {
        self.all.iter().position(|role| role.2 == Some(rule)).map_or(0, |index| 1 + index)
    }

    pub fn of_field(&self, field: usize) -> Range<usize> {
        let before = |field| 1 + self.all.partition_point(|role| role.0 < Some(field));
        before(field)..before(field + 1)
    }
}
