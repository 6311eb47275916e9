//! Works out where each node that can start in a frame leads once it is complete.

use std::rc::Rc;

use super::{Followers, Goto, Graph, Item, Kernel, ResumeId};
use crate::check::{RuleId, Symbol};
use crate::pushdown::machines::{MachineId, Role};
use crate::pushdown::prediction::Prediction;
use crate::util::{Map, TooLarge};

/// An item as it will be after the node that it waits for, and its bound on that node's operators.
type Waiter = (Item, usize);

impl Graph<'_> {
    pub(super) fn gotos_of(&mut self, resume: ResumeId) -> Result<Map<MachineId, Goto>, TooLarge> {
        let kernel = self.resumes[resume].clone();
        let levels = self.predictions_in(&kernel);
        let followers = self.followers_in(&kernel);
        let mut todo: Vec<MachineId> = levels[levels.len() - 1].machines.clone();
        let mut gotos = Map::default();
        while let Some(machine) = todo.pop() {
            if gotos.contains_key(&machine) {
                continue;
            }
            let waiters =
                self.waiters(&kernel, &levels, &followers, self.machines.all[machine].rule);
            let mut items = self.items_after(machine, &waiters, &followers);
            self.budget.spend(1 + items.len())?;
            let started = items.iter().filter(|item| item.origin == 0);
            todo.extend(started.map(|item| self.machines.points[item.point].machine));
            let discard = items.iter().map(|item| item.origin).min().unwrap_or(0);
            items.iter_mut().for_each(|item| item.origin -= discard);
            let context = self.context_above(resume, discard);
            gotos.insert(machine, Goto { state: self.state(items, context), discard });
        }
        Ok(gotos.into_sorted().into_iter().collect())
    }

    /// Those inside the innermost opened alternative shut out all others.
    fn waiters(
        &self,
        kernel: &Kernel,
        levels: &[Rc<Prediction>],
        followers: &Followers,
        rule: RuleId,
    ) -> Vec<Waiter> {
        let symbol = Symbol::Rule(rule);
        let level = levels.iter().rposition(|level| level.arcs.contains_key(&symbol)).unwrap_or(0);
        let first_arcs = levels[level].arcs_on(symbol).iter();
        let mut waiters: Vec<_> =
            first_arcs.map(|arc| (self.started(arc, followers), arc.bound)).collect();
        for item in kernel.items.iter().filter(|_| level == 0) {
            for arc in &self.machines.points[item.point].arcs {
                if arc.atom.symbol == symbol {
                    waiters.push((item.advanced(arc, 1), arc.bound));
                }
            }
        }
        waiters
    }

    fn items_after(
        &self,
        machine: MachineId,
        waiters: &[Waiter],
        followers: &Followers,
    ) -> Vec<Item> {
        let machines = self.machines;
        let own = &machines.of_rule[machines.all[machine].rule];
        let (least_bound, refused) = match machines.all[machine].role {
            Role::Operator { rank, nonassoc } => (rank + 1, nonassoc.then_some(machine)),
            Role::Primary if !own.operators.is_empty() => (0, None),
            role => {
                let least = if let Role::Exit { bound } = role { bound } else { 0 };
                return waiters.iter().filter(|it| it.1 >= least).map(|it| it.0).collect();
            }
        };
        // The node may be an operator's left operand before any waiter gets it.
        let bounds = || waiters.iter().map(|waiter| waiter.1).filter(|&bound| bound >= least_bound);
        let point = machines.all[own.exits[bounds().min().unwrap_or(0)]].start;
        let after = followers.of(machines.all[machine].rule);
        let mut items =
            vec![Item { point, origin: 0, slot: 0, fresh: true, late: false, followers: after }];
        for &operator in &own.operators[..bounds().max().unwrap_or(0)] {
            if Some(operator) != refused {
                let first_arcs = &machines.points[machines.all[operator].start].arcs;
                items.extend(first_arcs.iter().map(|arc| self.started(arc, followers)));
            }
        }
        items
    }
}
