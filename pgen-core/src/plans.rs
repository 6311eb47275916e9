//! For each state, the moves that bring the input closer to an end, for error recovery.
//!
//! A [`Plan`] is a list of moves, which make up the tokens that they shift. It sets out to finish
//! the state's outermost item by its shortest input, and stops early where the plans of the states
//! ahead would do just the same. So the plans for `list: "[" item* "]"` are one move each:
//!
//! ```text
//! • list            shift "["
//! "[" • item* "]"   shift "]"
//! "[" item* "]" •   finish list
//! ```
//!
//! Each such item frees a frame or completes an outer node in the same frame, so following plans
//! always ends. Plans can add states, which is why they are made before the decisions.

use crate::check::{Symbol, TokenId};
use crate::states::{
    DotId, Graph, Item, Lhs, MachineId, Move, ResumeId, ShiftAs, Shortest, StateId,
};
use crate::util::TooLarge;

/// Moves, each with the token that it makes up if it is a shift.
pub type Plan = Vec<(Move, TokenId)>;

pub fn for_all_states(graph: &mut Graph, shortest: &Shortest) -> Result<Vec<Plan>, TooLarge> {
    let mut plans = Vec::new();
    // Following one item alone can lead to states that no input does. They need plans too.
    while plans.len() < graph.states.len() {
        let state = plans.len();
        let mut planner = Planner { graph, shortest, plan: Plan::new(), waiting: Vec::new() };
        let kernel = &planner.graph.states[state];
        if kernel.opened.is_empty() && kernel.results.is_none() {
            planner.finish(state)?;
        }
        plans.push(planner.plan);
    }
    Ok(plans)
}

struct Planner<'a, 'g> {
    graph: &'a mut Graph<'g>,
    shortest: &'a Shortest,
    plan: Plan,
    /// The nodes that the plan has gone down from, innermost last.
    waiting: Vec<Waiting>,
}

/// Where the plan goes on once a child is complete.
#[derive(Clone, Copy)]
struct Waiting {
    /// The states that the child leads through: an operator rule's exit, if any, and the parent's.
    exit: Option<(StateId, Item)>,
    then: (StateId, Item),
}

impl Planner<'_, '_> {
    fn finish(&mut self, state: StateId) -> Result<(), TooLarge> {
        let mut at = self.chosen(state).map(|item| (state, item));
        while let Some((state, item)) = at {
            self.graph.budget.spend(1 + self.waiting.len())?;
            let is_own_choice = |(state, item)| self.chosen(state) == Some(item);
            if !self.plan.is_empty()
                && is_own_choice((state, item))
                && self.waiting.iter().all(|waiting| is_own_choice(waiting.then))
            {
                break;
            }
            at = self.step(state, item)?;
        }
        Ok(())
    }

    /// The item that a state's plan finishes. Finishing a detour could lead back to the same state,
    /// unless there is nothing else. That is so only after an operator that binds too loosely for
    /// every other waiter, and the detour leads on to a node that all of them take.
    fn chosen(&self, state: StateId) -> Option<Item> {
        let items = self.graph.states[state].items.iter().copied();
        items.min_by_key(|it| (it.is_detour, u8::MAX - it.origin, self.shortest.cost[it.dot]))
    }

    fn step(&mut self, state: StateId, item: Item) -> Result<Option<(StateId, Item)>, TooLarge> {
        let kernel = self.graph.states[state].clone();
        let Some(mut arc) = self.shortest.next_arc(self.graph.machines, item) else {
            self.end(state, item);
            return Ok(self.go_up());
        };
        // The arcs that lead down to a token or to an empty node, with the machines they enter.
        let mut descent = Vec::new();
        let mut opened = kernel.clone();
        let mut first = None;
        loop {
            let rule = match arc.atom.symbol {
                Symbol::Token(token) => break first = Some((token, arc.target)),
                Symbol::Rule(rule) => rule,
            };
            let machine = self.shortest.machine[rule];
            descent.push((machine, arc.target));
            opened.opened.extend(self.graph.machines.all[machine].guard.map(|_| machine));
            match self.shortest.arc[self.graph.machines.all[machine].start] {
                Some(inner) => arc = inner,
                None => break,
            }
        }
        let way = if descent.is_empty() { ShiftAs::Child } else { ShiftAs::FirstChild };
        let (token, each) = match (first, descent.last()) {
            (Some((token, _)), _) => {
                (token, self.graph.shift(&opened, &[item], token, way, &|_| true))
            }
            (None, last) => (
                0,
                last.map(|last| self.graph.machines.all[last.0].start)
                    .map(|end| self.graph.empty(&opened, &[item], end)),
            ),
        };
        let each = each.expect("the shortest input can be parsed");
        self.plan.push((each, token));
        self.graph.complete()?;
        if let Move::Shift { resume: Some(resume), .. } | Move::Empty { resume, .. } = each {
            for (depth, (machine, dot)) in descent.into_iter().enumerate() {
                self.wait(resume, machine, dot, u8::from(depth == 0));
            }
        }
        Ok(match (each, first) {
            (Move::Shift { target, .. }, Some((_, dot))) => Some(self.item_at(target, dot, 0)),
            _ => self.go_up(),
        })
    }

    /// Notes that after `machine` the plan goes on at `dot`, `origin` frames under the child's.
    fn wait(&mut self, resume: ResumeId, machine: MachineId, dot: DotId, origin: u8) {
        let gotos = &self.graph.gotos[resume];
        let mut goto = gotos[&Lhs::plain(machine)];
        let items = &self.graph.states[goto.state].items;
        let exit = items.iter().find(|&&item| self.graph.is_exit(item));
        let exit = exit.map(|&item| (goto.state, item));
        if let Some((_, item)) = exit {
            goto = gotos[&self.graph.lhs_of(item)];
        }
        let then = self.item_at(goto.state, dot, origin - goto.discard);
        self.waiting.push(Waiting { exit, then });
    }

    fn go_up(&mut self) -> Option<(StateId, Item)> {
        let Waiting { exit, then } = self.waiting.pop()?;
        exit.into_iter().for_each(|(state, item)| self.end(state, item));
        Some(then)
    }

    fn end(&mut self, state: StateId, item: Item) {
        if self.graph.passes_through(state).is_none() {
            self.plan.push((Move::Finish(item), 0));
        }
    }

    fn item_at(&self, state: StateId, dot: DotId, origin: u8) -> (StateId, Item) {
        let items = self.graph.states[state].items.iter();
        let fitting = items.filter(|item| item.dot == dot && item.origin == origin);
        let item = fitting.min_by_key(|item| item.must_go_on);
        (state, *item.expect("a move keeps the item that it was made for"))
    }
}
