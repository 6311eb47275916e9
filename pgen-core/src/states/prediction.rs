//! The machines that can start where some rules are awaited: the closure of LR, or Earley's
//! prediction. A state leaves them out of its kernel until their first child is complete.

use super::machines::{Arc, DotId, MachineId, Machines};
use crate::check::{Rule, RuleId, Symbol};
use crate::util::{Interner, Map};

/// Where a prediction starts from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Goal {
    /// These rules, in order.
    Rules(Vec<RuleId>),
    /// An alternative whose `#[when]` function has said yes.
    Opened(MachineId),
}

/// The machines that can start at one place, each as the first child of another or of the goal.
#[derive(Default)]
pub struct Prediction {
    pub machines: Vec<MachineId>,
    /// The machines' rules, numbered so that each is a goal or starts one with a lower number.
    pub rules: Interner<RuleId>,
    /// The machines' first arcs, by symbol.
    pub arcs: Map<Symbol, Vec<Arc>>,
    /// The dots at which the machines can end without a child.
    pub empties: Vec<DotId>,
    /// The machines that would be here too if their `#[when]` said so.
    pub guarded: Vec<MachineId>,
    /// The `#[label]`s on the way down, outermost first, and what each stands for.
    pub labels: Vec<(usize, Symbol)>,
}

impl Prediction {
    /// Predicts `goal` at a token where the tests in `failed` do not hold.
    pub fn new(goal: &Goal, failed: &[usize], machines: &Machines, rules: &[Rule]) -> Prediction {
        let mut prediction = Prediction::default();
        match goal {
            Goal::Rules(own) => {
                own.iter().for_each(|&rule| prediction.enter(rule, machines, rules))
            }
            Goal::Opened(machine) => prediction.machines.push(*machine),
        }
        let mut done = 0;
        while let Some(&machine) = prediction.machines.get(done) {
            let start = machines.all[machine].start;
            prediction.empties.extend(machines.endings(start, failed));
            for arc in
                machines.dots[start].arcs.iter().filter(|it| machines.holds(it.condition, failed))
            {
                let symbol = arc.atom.symbol;
                prediction.arcs.get_or_default(symbol).push(*arc);
                prediction.labels.extend(arc.atom.label.map(|label| (label, symbol)));
                if let Symbol::Rule(rule) = symbol {
                    prediction.enter(rule, machines, rules);
                }
            }
            done += 1;
        }
        prediction
    }

    fn enter(&mut self, rule: RuleId, machines: &Machines, rules: &[Rule]) {
        if self.rules.insert(rule) {
            self.labels.extend(rules[rule].label.map(|label| (label, Symbol::Rule(rule))));
            for &machine in &machines.of_rule[rule].primaries {
                let is_guarded = machines.all[machine].guard.is_some();
                if is_guarded { &mut self.guarded } else { &mut self.machines }.push(machine);
            }
        }
    }

    pub fn arcs_on(&self, symbol: Symbol) -> &[Arc] {
        self.arcs.get(&symbol).map_or(&[], Vec::as_slice)
    }
}
