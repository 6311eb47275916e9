//! Works out where each node that can start in a frame leads once it is complete.
//!
//! A node of a rule without operators goes straight to its *waiters*: the frame's own items, and the
//! nodes that start with it in the same frame. A node of a rule with operators takes two steps. It
//! first leads to the operators that may follow it, and to an *exit*, which stands for "no more of
//! them". Finishing the exit then hands the node to the waiters whose bound it keeps to.
//!
//! ```text
//! e: e "*" e | "-" e | e "+" e | "x";     "*" has level 0 and "+" level 1
//!
//!   frame of  e "+" • e        its one waiter has bound 1, so only "*" may take part
//!   after  "x"                 e • "*" e,  or exit
//!   after  "-" e               exit alone: the operand of "-" has taken level 0
//!   after the exit             e "+" e •
//! ```

use std::rc::Rc;

use super::{Goto, Graph, Item, Kernel, Made, ResumeId};
use crate::check::{RuleId, Symbol};
use crate::states::machines::{ALWAYS, Arc, Duty, Machine, MachineId, Machines, Point, PointId};
use crate::states::prediction::Prediction;
use crate::util::{BitSet, Map, TooLarge};

/// An item as it will be after the node that it waits for, and the arc that takes it there.
type Waiter = (Item, Arc);

/// For each rule, the values of [`Item::taken`] that an operand can pass on to the node around it:
/// those of the prefix operators, which may stand in any operand.
pub(super) fn takens(machines: &Machines) -> Vec<Vec<u16>> {
    let of_rule = |primaries: &[MachineId]| {
        let bounds = primaries.iter().flat_map(|&machine| &machines.all[machine].last_bounds);
        [0].into_iter().chain(bounds.map(|&bound| bound as u16)).collect()
    };
    machines.of_rule.iter().map(|rule| of_rule(&rule.primaries)).collect()
}

/// [`Item::needs`] for an operator of this level, whose left operand needs `bound`. In `x * y ! ^
/// z` the `^` alone would fit in the operand of `*`, but a looser `!` in it does not.
fn needs(waiters: &[Waiter], level: usize, bound: usize) -> u16 {
    let matters = waiters.iter().any(|waiter| (level + 1..bound).contains(&waiter.1.bound));
    if matters { bound as u16 } else { 0 }
}

/// What the node that waits for an operand says of the operators in it.
#[derive(Clone, Copy)]
struct Place {
    /// The widest that its alternatives allow.
    bound: usize,
    may_exceed: bool,
}

impl Place {
    /// There is none if no node waits for the operand itself, or if that needs a wider bound than
    /// any of them has. Rules that would start with the operand have no say, or an operator's
    /// precedence would depend on what else its operand could be.
    fn new(waiters: &[Waiter], least_bound: usize) -> Option<Place> {
        let direct = || waiters.iter().filter(|it| it.0.origin > 0);
        let has_tight = direct().any(|it| !it.0.is_loose);
        let arcs = || direct().filter(|it| !(has_tight && it.0.is_loose)).map(|it| it.1);
        let bound = arcs().map(|arc| arc.bound).max().filter(|&bound| bound >= least_bound)?;
        Some(Place { bound, may_exceed: arcs().any(|arc| arc.may_exceed) })
    }
}

impl Graph<'_> {
    pub(super) fn gotos_of(&mut self, resume: ResumeId) -> Result<Map<Made, Goto>, TooLarge> {
        let kernel = self.resumes[resume].clone();
        let levels = self.predictions_in(&kernel);
        let mut todo: Vec<MachineId> = levels[levels.len() - 1].machines.clone();
        let (mut gotos, mut seen) = (Map::default(), BitSet::default());
        while let Some(machine) = todo.pop() {
            if !seen.insert(machine) {
                continue;
            }
            let waiters = self.waiters(&kernel, &levels, self.machines.all[machine].rule);
            for made in self.all_made_by(machine, &waiters) {
                let mut items = self.items_after(made, &waiters);
                self.budget.spend(1 + items.len())?;
                let mut discard = u8::MAX;
                for item in &items {
                    discard = discard.min(item.origin);
                    if item.origin == 0 {
                        todo.push(self.machines.points[item.point].machine);
                    }
                }
                items.iter_mut().for_each(|item| item.origin -= discard);
                let context = self.context_above(resume, discard);
                gotos.insert(made, Goto { state: self.state(items, context), discard });
            }
        }
        Ok(gotos)
    }

    fn all_made_by(&self, machine: MachineId, waiters: &[Waiter]) -> Vec<Made> {
        let own = &self.machines.all[machine];
        let mut all = vec![Made::plain(machine)];
        let mut add = |taken: u16| {
            let made = Made { machine, taken, needs: 0 };
            all.extend((!all.contains(&made)).then_some(made));
        };
        for &inner in &self.takens[own.rule] {
            own.last_bounds.iter().for_each(|&bound| add(inner.max(bound as u16)));
            if matches!(own.duty, Duty::Exit { bound } if usize::from(inner) > bound) {
                add(inner);
            }
        }
        if let Duty::Operator { level, .. } = own.duty {
            let (levels, usual) = (self.machines.of_rule[own.rule].exits.len() - 1, all.len());
            for (_, arc) in waiters {
                for bound in [arc.bound, if arc.may_exceed { levels } else { 0 }] {
                    let needs = needs(waiters, level, bound);
                    if all.iter().all(|made| made.needs != needs) {
                        all.extend_from_within(..usual);
                        all.iter_mut().rev().take(usual).for_each(|made| made.needs = needs);
                    }
                }
            }
        }
        all
    }

    /// Those inside the innermost opened alternative shut out all others.
    fn waiters(&self, kernel: &Kernel, levels: &[Rc<Prediction>], rule: RuleId) -> Vec<Waiter> {
        let symbol = Symbol::Rule(rule);
        let level = levels.iter().rposition(|level| level.arcs.contains_key(&symbol)).unwrap_or(0);
        let (prediction, cycles) = (&levels[level], &self.sets.left_cycle);
        let mut waiters = Vec::new();
        for arc in prediction.arcs_on(symbol) {
            let outer = self.machines.rule_at(arc.target);
            let is_detour = cycles[outer] == cycles[rule]
                && prediction.rules.find(&outer) > prediction.rules.find(&rule);
            waiters.push((Item { is_detour, ..Item::started(arc) }, *arc));
        }
        for item in kernel.items.iter().filter(|_| level == 0) {
            for arc in &self.machines.points[item.point].arcs {
                if arc.atom.symbol == symbol && self.machines.holds(arc.condition, &kernel.failed) {
                    waiters.push((item.advanced(arc, 1), *arc));
                }
            }
        }
        waiters
    }

    fn items_after(&self, made: Made, waiters: &[Waiter]) -> Vec<Item> {
        let machines = self.machines;
        let machine = &machines.all[made.machine];
        let own = &machines.of_rule[machine.rule];
        let least_bound = match machine.duty {
            Duty::Operator { level, .. } => (level + 1).max(made.needs.into()),
            Duty::Primary if !own.operators.is_empty() => 0,
            Duty::Exit { bound } => return self.delivered(waiters, bound, made.taken),
            Duty::Primary | Duty::Root => {
                return waiters.iter().map(|waiter| waiter.0).collect();
            }
        };
        // The node may be an operator's left operand before any waiter gets it.
        let levels = own.exits.len() - 1;
        let bounds = || waiters.iter().map(|it| it.1.bound).filter(|&bound| bound >= least_bound);
        let (least, most) = (bounds().min().unwrap_or(levels), bounds().max().unwrap_or(levels));
        let may_exceed = waiters.iter().any(|waiter| waiter.1.may_exceed);
        let place =
            Place::new(waiters, least_bound).filter(|it| it.may_exceed || own.is_judged_by_bound);
        let mut items = vec![Item {
            fresh: true,
            taken: if usize::from(made.taken) > least { made.taken } else { 0 },
            ..Item::at(machines.all[own.exits[least]].start)
        }];
        for operator in own.operators.iter().map(|&operator| &machines.all[operator]) {
            let Duty::Operator { level, .. } = operator.duty else { continue };
            if level >= made.taken.into()
                && Some(level) != machine.nonassoc_level
                && (may_exceed || level < most)
                && !waiters.iter().all(|waiter| self.ends_before(&waiter.1, operator))
            {
                let needs = needs(waiters, level, least);
                let is_loose = place.is_some_and(|it| level >= it.bound);
                let exceeds = is_loose && place.is_some_and(|it| it.may_exceed);
                let started =
                    |arc| Item { exceeds, is_loose, needs, is_detour: true, ..Item::started(arc) };
                items.extend(machines.points[operator.start].arcs.iter().map(started));
            }
        }
        items
    }

    /// Whether `arc` is for a middle operand that does without `operator`, as that of an ordered
    /// `e "between" e "and" e` does without a looser `e "and" e`. No input is lost, since the token
    /// that would have ended the operand can be the operator instead, and a chain needs no fork.
    pub(super) fn ends_before(&self, arc: &Arc, operator: &Machine) -> bool {
        let machines = self.machines;
        let (outer, rule) = (machines.at(arc.target), &self.grammar.rules[operator.rule]);
        let only_arc = |point: PointId| match &machines.points[point] {
            Point { arcs, accept: None, .. } if arcs.len() == 1 => {
                Some(arcs[0]).filter(|it| it.condition == ALWAYS)
            }
            _ => None,
        };
        // The token, if all that is left from `point` is one token and the last operand.
        let last_token = |point: PointId| {
            let token = only_arc(point)?;
            let operand = only_arc(token.target).filter(|it| machines.is_last_operand(it))?;
            let end = &machines.points[operand.target];
            Some(token.atom.symbol).filter(|it| {
                matches!(it, Symbol::Token(_)) && end.always_ends() && end.arcs.is_empty()
            })
        };
        let takes_inputs_away = |&machine: &MachineId| {
            let machine = &machines.all[machine];
            machine.guard.is_some() || matches!(machine.duty, Duty::Operator { nonassoc: true, .. })
        };
        let own = &machines.of_rule[operator.rule];
        matches!((outer.duty, operator.duty), (Duty::Operator { level, .. }, Duty::Operator { level: looser, .. }) if level < looser)
            && outer.rule == operator.rule
            && rule.ordered
            && !rule.greedy
            && last_token(arc.target).is_some_and(|token| {
                only_arc(operator.start).and_then(|it| last_token(it.target)) == Some(token)
            })
            && !own.primaries.iter().chain(&own.operators).any(takes_inputs_away)
    }

    /// The waiters that can have a node which needs `bound`, once they have it.
    fn delivered(&self, waiters: &[Waiter], bound: usize, taken: u16) -> Vec<Item> {
        let deliver = |&(item, ref arc): &Waiter| match arc.bound >= bound {
            true if self.machines.is_last_operand(arc) => {
                let own = self.machines.at(arc.target).taken_by(arc.bound);
                Some(Item { taken: taken.max(own as u16), ..item })
            }
            true => Some(item),
            false => arc.may_exceed.then_some(Item { must_go_on: true, ..item }),
        };
        waiters.iter().filter_map(deliver).collect()
    }
}
