//! Which actions are run for the nodes with one child.
//!
//! The parser makes no move for such a node. So when a child gets its place, `build` looks at what
//! was completed last, and ends the nodes between that and the rule which was asked for.
//!
//! ```text
//! item -> i32: atom;    atom -> i32: n=NUMBER => { … } | "(" item ")";
//!
//! item   for NUMBER: those of atom
//! atom   for NUMBER: the action of its first alternative
//! ```

use super::values::Step;
use crate::check::{Checked, KindId, RuleId, Symbol};
use crate::states::{Arc, Machines};
use crate::util::BitSet;

/// A way in which a rule can be a node with one child.
pub struct UnitCase {
    /// The numbers of the symbols that can be innermost in it.
    pub symbols: Vec<usize>,
    /// The child's rule, if that has cases of its own. They come first.
    pub inner: Option<RuleId>,
    /// The node's kind and its child's role, if it has a [`Step`].
    pub step: Option<(KindId, usize)>,
}

/// The cases of each rule. A rule has none if nothing is to be done in any.
pub fn unit_cases(grammar: &Checked, machines: &Machines, steps: &[Step]) -> Vec<Vec<UnitCase>> {
    let kinds: BitSet = steps.iter().map(|step| step.kind).collect();
    let step = |arc: &Arc| {
        Some((machines.dots[arc.target].accept.filter(|&it| kinds.contains(it))?, arc.role))
    };
    let inner = |arc: &Arc, busy: &BitSet| arc.atom.symbol.rule().filter(|&it| busy.contains(it));
    let (rules, mut busy, mut has_grown) = (0..grammar.rules.len(), BitSet::default(), true);
    while std::mem::take(&mut has_grown) {
        for rule in rules.clone().rev() {
            let acts = |arc| step(arc).is_some() || inner(arc, &busy).is_some();
            has_grown |= machines.unit_arcs(rule).any(acts) && busy.insert(rule);
        }
    }
    let case = |(arc, inside): (&Arc, Vec<Symbol>)| UnitCase {
        symbols: inside.into_iter().map(|symbol| grammar.number_of(symbol)).collect(),
        inner: inner(arc, &busy),
        step: step(arc),
    };
    let chains = |rule| if busy.contains(rule) { machines.unit_chains(rule) } else { Vec::new() };
    let cases = |rule| chains(rule).into_iter().filter(|it| !it.1.is_empty()).map(case).collect();
    rules.map(cases).collect()
}
