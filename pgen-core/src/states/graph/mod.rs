//! The parser's states, and every move that each could make.

mod first;
mod functions;
mod gotos;
mod groups;
mod item;
mod moves;
mod operators;
mod outcomes;
mod threads;

use std::rc::Rc;

use super::machines::{DotId, MachineId, MachineKind, Machines};
use super::prediction::{Goal, Prediction};
use crate::check::{Checked, RuleId, TokenId};
use crate::limits;
use crate::rules::Sets;
use crate::util::{BitSet, Budget, Interner, Map, TooLarge, in_order};

pub use crate::lexer::Soft;
pub use first::Unasked;
pub use item::{Item, Lhs, Rank};
pub use moves::ShiftAs;
pub use threads::Threads;

pub type StateId = usize;
pub type ResumeId = usize;

/// The items of a state or a resume, without those that they predict, and all else that sets it
/// apart.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Kernel {
    pub items: Vec<Item>,
    /// The machines whose `#[when]` has said yes at this token, in the order of asking.
    pub opened: Vec<MachineId>,
    /// The items of the resumes in the top frames. They only split a state by where its rules are
    /// used, which sharpens lookahead for a stated `#![lookahead]`.
    pub context: Vec<usize>,
    /// The tests that are known not to hold at this token.
    pub failed: Vec<usize>,
    /// The results that have led here, if another state's tests have.
    pub results: Option<TestResults>,
}

/// One way in which the tests of a state can turn out.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TestResults {
    /// The next token is one of these.
    pub tokens: Vec<TokenId>,
    /// For each test that the token does not settle, whether it finds what it looks for.
    pub answers: Vec<(usize, bool)>,
}

/// All the moves of a state, before any is chosen.
#[derive(Default)]
pub struct Moves {
    /// By token, in order.
    pub shifts: Vec<(TokenId, Move)>,
    pub shiftable: BitSet,
    /// The moves that take no token.
    pub others: Vec<Move>,
    /// The machines with `#[when]` that could start, and the state in which each has.
    pub guarded: Vec<(MachineId, StateId)>,
    /// The states that this state's tests lead to. A state with tests has no moves of its own.
    pub tested: Vec<StateId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Move {
    /// Takes a token, having pushed a frame if it has a resume. `takers` is an index into
    /// [`Graph::takers`].
    Shift {
        pop: Pop,
        resume: Option<ResumeId>,
        target: StateId,
        label: Option<usize>,
        takers: usize,
    },
    /// Pushes a frame and makes a node with no children.
    Empty { pop: Pop, resume: ResumeId, machine: MachineId, end: DotId },
    /// Ends the item's node: a reduction.
    Finish(Item),
}

/// How a move starts that keeps only some of a state's items.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pop {
    /// How many frames only the other items needed.
    pub discard: u8,
    /// The role that the kept items give the last child.
    pub role: usize,
}

/// What a move does to the stack, in this order. Each analysis has its own sort of stack.
pub struct Effect {
    /// How many frames it pops.
    pub discard: u8,
    /// The frame that it then pushes.
    pub push: Option<ResumeId>,
    pub then: Then,
}

/// Where a move leads.
#[derive(Clone, Copy)]
pub enum Then {
    /// It takes the token, and leads to this state.
    Shift(StateId),
    /// It completes a node that started in the top frame, whose goto leads on.
    Goto(Lhs),
    Accept,
}

/// Where a complete node leads.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Goto {
    pub state: StateId,
    /// How many frames are of no more use, the node's own included.
    pub discard: u8,
}

/// How finely states tell inputs apart, and how many there may be. No choice changes a parse.
#[derive(Clone, Copy)]
pub struct Precision {
    /// How many nodes, one inside another, may be undecided while rules are merged.
    pub merge_depth: u8,
    /// Whether a node that starts inside one of its own sort is merged with what else can come there.
    pub merges_recursion: bool,
    /// How many frames a state with several rules in it remembers in its context.
    pub context_depth: usize,
    pub most_states: usize,
}

impl Precision {
    pub fn merging(merge_depth: u8) -> Precision {
        let most_states = limits::PARSER_STATES;
        Precision { merge_depth, merges_recursion: true, context_depth: 0, most_states }
    }
}

pub struct Graph<'a> {
    pub grammar: &'a Checked,
    pub sets: &'a Sets,
    pub machines: &'a Machines,
    pub soft: &'a [Soft],
    pub states: Interner<Kernel>,
    /// By state.
    pub moves: Vec<Moves>,
    /// What frames remember: the items that wait for the nodes which start there.
    pub resumes: Interner<Kernel>,
    /// By resume.
    pub gotos: Vec<Map<Lhs, Goto>>,
    /// The threads that wait where a token is shifted. The first has none, and serves wherever
    /// nothing compares threads.
    pub takers: Interner<Threads>,
    /// By start rule.
    pub starts: Vec<StateId>,
    /// How many states input can lead to. Plans add others after them.
    pub reachable: usize,
    pub budget: Budget,

    predictions: Map<(Goal, Vec<usize>), Rc<Prediction>>,
    dot_predictions: Vec<Option<Rc<Prediction>>>,

    /// Whether a preference or a function can depend on tests that the next move does not pass.
    looks_past_empties: bool,
    pub precision: Precision,
    contexts: Interner<Vec<Item>>,
}

impl<'a> Graph<'a> {
    pub fn new(
        grammar: &'a Checked,
        sets: &'a Sets,
        machines: &'a Machines,
        soft: &'a [Soft],
        precision: Precision,
    ) -> Result<Graph<'a>, TooLarge> {
        let mut graph = Graph {
            grammar,
            sets,
            machines,
            soft,
            states: Interner::default(),
            moves: Vec::new(),
            resumes: Interner::default(),
            gotos: Vec::new(),
            takers: Interner::default(),
            starts: Vec::new(),
            reachable: 0,
            budget: Budget(limits::PARSER_WORK),

            predictions: Map::default(),
            dot_predictions: vec![None; machines.dots.len()],

            looks_past_empties: !grammar.tests.is_empty()
                && (!grammar.guards.is_empty()
                    || grammar.rules.iter().any(|it| it.policy.penalises_ending())),
            precision,
            contexts: Interner::default(),
        };
        graph.takers.intern(Threads::default());
        if graph.compares_threads() {
            graph.precision.merge_depth = 1;
        }
        for &root in &machines.roots {
            let dot = machines.all[root].start;
            let state = graph.state(vec![Item::at(dot)], Vec::new());
            graph.starts.push(state);
        }
        graph.complete()?;
        graph.reachable = graph.states.len();
        graph.precision.most_states = limits::PARSER_STATES;
        Ok(graph)
    }

    /// Works out the moves and gotos of the states and resumes that are new since the last call.
    pub fn complete(&mut self) -> Result<(), TooLarge> {
        loop {
            if self.states.len().max(self.resumes.len()) > self.precision.most_states {
                return Err(TooLarge);
            } else if self.gotos.len() < self.resumes.len() {
                let gotos = self.gotos_of(self.gotos.len())?;
                self.gotos.push(gotos);
            } else if self.moves.len() < self.states.len() {
                let moves = self.moves_of(self.moves.len())?;
                self.moves.push(moves);
            } else {
                return Ok(());
            }
        }
    }

    /// Whether finishing `item` accepts the input.
    pub fn is_root(&self, item: Item) -> bool {
        self.machines.at(item.dot).kind == MachineKind::Root
    }

    pub fn is_exit(&self, item: Item) -> bool {
        self.machines.at(item.dot).is_exit()
    }

    /// The rule and the origin of `item`. Items that agree in both are the same open node.
    pub fn node_of(&self, item: &Item) -> (RuleId, u8) {
        (self.machines.rule_at(item.dot), item.origin)
    }

    /// A dot of the node that `each` ends or goes on with.
    pub fn dot_of(&self, each: Move) -> DotId {
        match each {
            Move::Finish(item) => item.dot,
            Move::Empty { end, .. } => end,
            Move::Shift { resume: Some(resume), .. } => self.resumes[resume].items[0].dot,
            Move::Shift { target, .. } => self.states[target].items[0].dot,
        }
    }

    pub fn effect(&self, each: Move) -> Effect {
        let (discard, push, then) = match each {
            Move::Shift { pop, resume, target, .. } => (pop.discard, resume, Then::Shift(target)),
            Move::Empty { pop, resume, machine, .. } => {
                (pop.discard, Some(resume), Then::Goto(Lhs::plain(machine)))
            }
            Move::Finish(item) if self.is_root(item) => (0, None, Then::Accept),
            Move::Finish(item) => (item.origin, None, Then::Goto(self.lhs_of(item))),
        };
        Effect { discard, push, then }
    }

    pub fn rule_of(&self, each: Move) -> RuleId {
        self.machines.rule_at(self.dot_of(each))
    }

    /// Whether `state` can be that for `token`. One that tests have led to is only for some.
    pub fn is_for(&self, state: StateId, token: TokenId) -> bool {
        self.states[state].results.as_ref().is_none_or(|it| it.tokens.binary_search(&token).is_ok())
    }

    /// A role for the last child in a state. An exit has none, but stands for its rule.
    pub fn last_role(&self, state: &Kernel) -> usize {
        match state.items[0] {
            item if self.is_exit(item) => {
                self.machines.roles.of_rule(self.machines.rule_at(item.dot))
            }
            item => item.role,
        }
    }

    /// What finishing `item` hands to the frame that it started in.
    pub fn lhs_of(&self, item: Item) -> Lhs {
        let Item { dot, taken, needs, .. } = item;
        Lhs { machine: self.machines.dots[dot].machine, taken, needs }
    }

    /// Whether finishing `item` makes a unit node, which has no record. The tree finds such a node
    /// again from that child and its role, which is not enough where there was a choice.
    pub fn is_unit(&self, item: Item) -> bool {
        let machine = self.machines.at(item.dot);

        let had_choice =
            machine.guard.is_some() || self.machines.of_rule[machine.rule].is_always_stored;
        item.is_unary && (machine.is_exit() || !had_choice)
    }

    /// Where `goto`, in a frame with `resume`, leads past the states that can only finish a unit node.
    pub fn past_idle_states(&self, resume: ResumeId, mut goto: Goto) -> Goto {
        while let Some(lhs) = self.passes_through(goto.state) {
            goto = self.gotos[resume][&lhs];
        }
        goto
    }

    /// The unit node that `state` finishes, if that is its only move.
    pub fn passes_through(&self, state: StateId) -> Option<Lhs> {
        let &[item] = &self.states[state].items[..] else { return None };
        let dot = &self.machines.dots[item.dot];
        let has_no_choice = dot.arcs.is_empty() && dot.always_ends();
        (has_no_choice && self.is_unit(item)).then(|| self.lhs_of(item))
    }

    fn state(&mut self, mut items: Vec<Item>, context: Vec<usize>) -> StateId {
        debug_assert!(
            items.iter().any(|item| item.origin == 0),
            "no frame is kept that no item needs"
        );
        self.forget_spent_bounds(&mut items);
        if self.machines.has_ranks {
            self.rank(&mut items);
        }
        items.sort_unstable();
        items.dedup();
        let context = self.useful_context(&items, context);
        self.states.intern(Kernel { items, context, ..Kernel::default() })
    }

    /// Clears [`Item::is_loose`] for each node that has no item within its bound left.
    fn forget_spent_bounds(&self, items: &mut [Item]) {
        for at in 0..items.len() {
            let is_within =
                |it: &Item| !it.is_loose && self.node_of(it) == self.node_of(&items[at]);
            items[at].is_loose = items[at].is_loose && items.iter().any(is_within);
        }
    }

    fn useful_context(&self, items: &[Item], mut context: Vec<usize>) -> Vec<usize> {
        if !context.is_empty() {
            let is_merged = items.iter().any(|item| self.node_of(item) != self.node_of(&items[0]));
            context.truncate(if is_merged { self.precision.context_depth } else { 0 });
        }
        context
    }

    /// The context of a state right above `resume`, after `discard` frames are gone.
    fn context_above(&mut self, resume: ResumeId, discard: u8) -> Vec<usize> {
        if self.precision.context_depth == 0 {
            return Vec::new();
        }
        let Kernel { items, context, .. } = &self.resumes[resume];
        let own = self.contexts.intern(items.clone());
        [own].into_iter().chain(context.iter().copied()).skip(discard.into()).collect()
    }

    /// The prediction for one dot, which is cached apart because most states have one item.
    fn prediction_at(&mut self, dot: DotId, failed: &[usize]) -> Rc<Prediction> {
        if !failed.is_empty() {
            return self.prediction_for(&[dot], failed);
        } else if let Some(known) = &self.dot_predictions[dot] {
            return known.clone();
        }
        let prediction = self.prediction_for(&[dot], &[]);
        self.dot_predictions[dot].insert(prediction).clone()
    }

    /// Whether `machine` can start where `dot` waits, if the tests in `failed` do not hold.
    pub fn predicts(&self, dot: DotId, failed: &[usize], machine: MachineId) -> bool {
        let known = self.predictions.get(&(self.goal_at(&[dot], failed), failed.to_vec()));
        known.is_some_and(|it| it.machines.contains(&machine) || it.guarded.contains(&machine))
    }

    fn prediction_for(&mut self, dots: &[DotId], failed: &[usize]) -> Rc<Prediction> {
        self.prediction(self.goal_at(dots, failed), failed)
    }

    fn goal_at(&self, dots: &[DotId], failed: &[usize]) -> Goal {
        let arcs = dots.iter().flat_map(|&dot| &self.machines.dots[dot].arcs);
        let open = arcs.filter(|arc| self.machines.holds(arc.condition, failed));
        Goal::Rules(in_order(open.filter_map(|arc| arc.atom.symbol.rule())))
    }

    fn prediction(&mut self, goal: Goal, failed: &[usize]) -> Rc<Prediction> {
        let predict = |(goal, _): &(Goal, _)| {
            Rc::new(Prediction::new(goal, failed, self.machines, &self.grammar.rules))
        };
        self.predictions.get_or_insert_with((goal, failed.to_vec()), predict).clone()
    }

    /// The predictions of `kernel`: one for its items, then one inside each opened alternative.
    fn predictions_in(&mut self, kernel: &Kernel) -> Vec<Rc<Prediction>> {
        let mut levels = vec![match &kernel.items[..] {
            [only] => self.prediction_at(only.dot, &kernel.failed),
            items => self.prediction_for(
                &items.iter().map(|item| item.dot).collect::<Vec<_>>(),
                &kernel.failed,
            ),
        }];
        for &machine in &kernel.opened {
            if self.machines.all[machine].kind == MachineKind::Primary {
                levels.push(self.prediction(Goal::Opened(machine), &kernel.failed));
            }
        }
        levels
    }
}

impl Move {
    pub fn is_shift(self) -> bool {
        matches!(self, Move::Shift { .. })
    }
}

impl Moves {
    /// The states that functions and tests can turn this one into.
    pub fn others_by_answers(&self) -> impl Iterator<Item = StateId> + '_ {
        self.guarded.iter().map(|it| it.1).chain(self.tested.iter().copied())
    }

    pub fn shifts_on(&self, token: TokenId) -> impl Iterator<Item = Move> + '_ {
        let from = self.shifts.partition_point(|shift| shift.0 < token);
        self.shifts[from..].iter().take_while(move |shift| shift.0 == token).map(|shift| shift.1)
    }
}
