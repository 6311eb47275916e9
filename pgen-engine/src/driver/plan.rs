//! The way from any row to the end of the input.

use pgen_tables::{PlanStep, Tables};

/// Follows the tables' plans, which lead from any row to the end of the input.
#[derive(Default)]
pub struct Planner {
    next: Option<usize>,
}

impl Planner {
    /// The next step for a parser that has made all before it, and is in `row`.
    pub fn next(&mut self, tables: &Tables, row: u16) -> PlanStep {
        let index = self.next.unwrap_or_else(|| tables.plans.get(row.into()) as usize);
        let step = tables.plan_steps.get(index);
        self.next = (step.last == 0).then_some(index + 1);
        step
    }
}
