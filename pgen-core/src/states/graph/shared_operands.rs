//! Warns of an operand that another rule shares, and lets take looser operators.
//!
//! Penalties go by the input so far, so such an operand is judged by the wider bound:
//!
//! ```text
//! s: e | "-" e "!";
//! #[greedy] e: "-" e | e "+" e | "x";
//! ```
//!
//! After `- x`, the operand of `e` cannot take a `+`, but that of `s` can. Merged, they are one
//! operand, and `#[greedy]` holds it against both if that ends there. How far rules are merged would
//! then decide between trees in silence.

use super::{Graph, Item, ResumeId};
use crate::check::Symbol;
use crate::diagnostic::Diagnostic;
use crate::states::machines::{Arc, PointId};
use crate::util::BitSet;

const NAME: &str = "shared_operand";

impl Graph<'_> {
    /// At most one warning for each rule.
    pub fn shared_operands(&mut self) -> Vec<Diagnostic> {
        // Under a stated lookahead the tables commit, whatever is merged.
        if self.grammar.is_bounded {
            return Vec::new();
        }
        let (machines, mut warned, mut warnings) = (self.machines, BitSet::default(), Vec::new());
        for resume in 0..self.resumes.len() {
            for at in 0..self.resumes[resume].items.len() {
                let item = self.resumes[resume].items[at];
                let (rule, arcs) =
                    (machines.rule_at(item.point), &machines.points[item.point].arcs);
                if let Some(arc) = arcs.iter().position(|arc| self.is_judged_by_bound(arc))
                    && !warned.contains(rule)
                    && let Some(warning) = (self.shared_by_merging(resume, item, arc))
                        .or_else(|| self.shared_as_first_child(item.point, arc))
                {
                    warned.insert(rule);
                    warnings.push(warning);
                }
            }
        }
        warnings
    }

    /// The warning, if another node in `resume` gives the operand of `item` a wider bound.
    fn shared_by_merging(
        &mut self,
        resume: ResumeId,
        item: Item,
        arc: usize,
    ) -> Option<Diagnostic> {
        let (machines, rule) = (self.machines, self.machines.rule_at(item.point));
        let kernel = self.resumes[resume].clone();
        let own: Vec<_> =
            kernel.items.iter().filter(|it| self.node_of(it) == self.node_of(&item)).collect();
        let mut widest_bound = |waiter: &Item| {
            let is_operand = |arc: &&Arc| {
                arc.atom.symbol == Symbol::Rule(rule)
                    && machines.holds(arc.condition, &kernel.failed)
            };
            let direct = machines.points[waiter.point].arcs.iter().filter(is_operand);
            let prediction = self.prediction_at(waiter.point, &kernel.failed);
            direct.chain(prediction.arcs_on(Symbol::Rule(rule))).map(|arc| arc.bound).max()
        };
        let own_bound = own.into_iter().filter_map(&mut widest_bound).max()?;
        let other = kernel.items.iter().find(|other| widest_bound(other) > Some(own_bound))?;
        let [own, other] = [rule, machines.rule_at(other.point)]
            .map(|it| self.grammar.symbol_name(Symbol::Rule(it)));
        let message = format!(
            "this operand of `{own}` is shared with `{other}`, which begins alike and lets it take \
             looser operators: that can decide which tree an input gets"
        );
        Some(Diagnostic::warning(NAME, machines.place_of_arc(item.point, arc)?, message).help(
            format!("mark `{own}` `#[ordered]`, which keeps them apart and shows what conflicts"),
        ))
    }

    /// The warning, if a greedy operand that need not be the last could also start another rule.
    /// Nothing is then held against a looser operator in it, and greed prefers that.
    fn shared_as_first_child(&mut self, point: PointId, arc: usize) -> Option<Diagnostic> {
        let (machines, rule) = (self.machines, self.machines.rule_at(point));
        if !(self.grammar.rules[rule].greedy && machines.points[point].arcs[arc].may_exceed) {
            return None;
        }
        let first = *self.prediction_at(point, &[]).arcs_on(Symbol::Rule(rule)).first()?;
        let [own, other] = [rule, machines.rule_at(first.target)]
            .map(|it| self.grammar.symbol_name(Symbol::Rule(it)));
        let message = format!(
            "this operand of `{own}` could also be the start of `{other}`, so `#[greedy]` makes it \
             take looser operators wherever the rest of its alternative comes after them"
        );
        let warning = Diagnostic::warning(NAME, machines.place_of_arc(point, arc)?, message);
        Some(warning.help(format!("let `{own}` be `#[ordered]` and not `#[greedy]`")))
    }
}
