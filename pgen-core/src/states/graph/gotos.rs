//! Works out the gotos of a resume: where each node that can start in its frame leads once it is
//! complete.
//!
//! A complete node goes to its *waiters*, which are of two sorts. The resume's own items have
//! asked for it, and their nodes started in frames further down. The predicted nodes have it as
//! their first child, and so start in this same frame.
//!
//! ```text
//! s: "(" • (a | b) ")";     a: b "!";     b: "x";
//!
//!   complete   waiters, with the node taken      frames above their own      the goto
//!   b          s: "(" b • ")"                    1
//!              a: b • "!"                        0                           keeps the frame
//!   a          s: "(" a • ")"                    1                           pops it
//! ```
//!
//! The search starts from the predicted machines, and adds each that a goto starts in the frame.
//! A node of a rule with operators does not go straight to its waiters: see [`super::operators`].

use std::rc::Rc;

use super::{Goto, Graph, Item, Kernel, Lhs, ResumeId, operators};
use crate::check::{RuleId, Symbol};
use crate::states::machines::{Arc, MachineId};
use crate::states::prediction::Prediction;
use crate::util::{BitSet, Map, TooLarge};

/// An open node that waits for a child.
pub(super) struct Waiter {
    /// The node as it will be once it has the child. Its origin is 0 if it starts with that child.
    pub item: Item,
    /// The arc that takes the child.
    pub arc: Arc,
}

impl Graph<'_> {
    pub(super) fn gotos_of(&mut self, resume: ResumeId) -> Result<Map<Lhs, Goto>, TooLarge> {
        let (machines, kernel) = (self.machines, self.resumes[resume].clone());
        let predictions = self.predictions_in(&kernel);
        let mut todo: Vec<MachineId> = predictions[predictions.len() - 1].machines.clone();
        let (mut gotos, mut seen) = (Map::default(), BitSet::default());
        while let Some(machine) = todo.pop() {
            if !seen.insert(machine) {
                continue;
            }
            let waiters = self.waiters(&kernel, &predictions, machines.all[machine].rule);
            for lhs in operators::variants(machines, machine, &waiters) {
                let mut items = self.items_after(lhs, &waiters);
                self.budget.spend(1 + items.len())?;
                let started_here = items.iter().filter(|item| item.origin == 0);
                todo.extend(started_here.map(|item| machines.dots[item.dot].machine));
                // The frames above the innermost item's are of no more use.
                let discard = items.iter().map(|item| item.origin).min();
                debug_assert!(discard.is_some(), "a node only starts where something waits for it");
                let discard = discard.unwrap_or(u8::MAX);
                items.iter_mut().for_each(|item| item.origin -= discard);
                let context = self.context_above(resume, discard);
                gotos.insert(lhs, Goto { state: self.state(items, context), discard });
            }
        }
        Ok(gotos)
    }

    /// The waiters for a node of `rule` in the frame of `kernel`, which has these `predictions`.
    ///
    /// A `#[when]` that has said yes commits the parser to its alternative. So if the rule can
    /// start inside such an alternative, only the innermost of them waits for it.
    fn waiters(
        &self,
        kernel: &Kernel,
        predictions: &[Rc<Prediction>],
        rule: RuleId,
    ) -> Vec<Waiter> {
        let (machines, symbol) = (self.machines, Symbol::Rule(rule));
        let innermost =
            predictions.iter().rposition(|it| it.arcs.contains_key(&symbol)).unwrap_or(0);
        let (prediction, cycles) = (&predictions[innermost], &self.sets.left_cycle);
        let mut waiters = Vec::new();
        for &arc in prediction.arcs_on(symbol) {
            // Left recursion leads back to a rule that was predicted after this one.
            let outer = machines.rule_at(arc.target);
            let is_detour = cycles[outer] == cycles[rule]
                && prediction.rules.find(&outer) > prediction.rules.find(&rule);
            waiters.push(Waiter { item: Item { is_detour, ..Item::started(&arc) }, arc });
        }
        for item in kernel.items.iter().filter(|_| innermost == 0) {
            for &arc in &machines.dots[item.dot].arcs {
                if arc.atom.symbol == symbol && machines.holds(arc.condition, &kernel.failed) {
                    waiters.push(Waiter { item: item.advanced(&arc, 1), arc });
                }
            }
        }
        waiters
    }
}
