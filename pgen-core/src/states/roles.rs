//! Numbers the places that a child can have in its parent.

use std::ops::Range;

use crate::check::{Atom, Checked, RuleId, Symbol};
use crate::util::Interner;

/// A label, and the rule that is asked for under it; no rule means a token.
pub type Role = (Option<usize>, Option<RuleId>);

/// All roles in order, so that those of one label are consecutive. Their numbers start at 1.
pub struct Roles(pub Vec<Role>);

impl Roles {
    pub fn new(grammar: &Checked) -> Roles {
        let mut roles = Interner::default();
        for &rule in &grammar.starts {
            roles.insert((None, Some(rule)));
        }
        for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
            alternative.body.for_each_atom(&mut |atom, _| _ = roles.insert(role(atom)));
        }
        let mut roles = roles.into_vec();
        roles.sort_unstable();
        Roles(roles)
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
    match atom.symbol {
        Symbol::Token(_) => (atom.field, None),
        Symbol::Rule(rule) => (atom.field, Some(rule)),
    }
}
