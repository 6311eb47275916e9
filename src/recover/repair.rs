//! A change to the input, and how a parser follows it.

use pgen_core::table::{PlanStep, Tables};

use crate::lexer::Leniency;

/// First something is put in before the token `at`; then all before `resumes` is skipped.
#[derive(Clone, Copy)]
pub(super) struct Repair {
    pub at: usize,
    pub insertion: Insertion,
    pub resumes: usize,
    /// Whether it closes brackets at a line end, perhaps long before the error.
    pub closes_brackets: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Insertion {
    Nothing,
    Token(u16),
    /// This many steps of the shortest way to finish the open nodes.
    Steps(usize),
    /// No token, but the line's indentation is let pass.
    Leniency(Leniency),
}

impl Repair {
    pub fn new(at: usize, insertion: Insertion, resumes: usize) -> Repair {
        Repair { at, insertion, resumes, closes_brackets: false }
    }
}

/// Follows the tables' plans, which lead from any row to the end of the input.
#[derive(Default)]
pub(super) struct Planner {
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
