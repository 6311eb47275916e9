//! Writes the functions, by running the action table on a symbolic stack.
//!
//! A *point* is a state together with the function's frames, and becomes a block. All states that
//! can follow an operand of one rule share a point, and which of them it is stands in a variable:
//! that is the loop of precedence climbing.
//!
//! `choices` writes what a point does with the next token, and `moves` each of its moves.

mod choices;
mod moves;

use super::calls::{Calls, Draft, Entry};
use super::dispatch::Lexing;
use super::variables::Variables;
use super::ways::Ways;
use super::{Obstacle, References, Source, Statement, Subject, Variable};
use crate::check::{RuleId, Symbol, TokenId};
use crate::limits;
use crate::pushdown::Pushdown;
use crate::states::{DotId, Graph, Item, ResumeId, StateId};
use crate::table::gap;
use crate::util::{Budget, Interner, Map, in_order};
use crate::views::values::{Outcome, Values};

type Block = Result<Vec<Statement>, Obstacle>;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Frame {
    /// The function's own frame has none.
    resume: Option<ResumeId>,
    /// Where its node stood after the last child that has gone to its variable, once that is known.
    dots: Option<Vec<DotId>>,
    /// The node's variables that have had their first value.
    cleared: Vec<Variable>,
    /// The children since then, which wait in slots.
    waiting: Vec<Symbol>,
}

/// The statements of a block so far, and what they lead to.
#[derive(Clone, Default)]
struct Path {
    block: Vec<Statement>,
    frames: Vec<Frame>,
    /// Where the last of the waiting children is, if that is not in its slot yet.
    latest: Option<Source>,
    /// Whether that child has been given its role.
    is_placed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum At {
    State(StateId),
    /// After an operand of this rule, in this context or else in the function's own.
    Operators(RuleId, Option<usize>),
}

pub struct Compiler<'a> {
    graph: &'a Graph<'a>,
    ways: Ways<'a>,
    variables: Variables<'a>,
    /// Whether an action could tell where an empty node is.
    sees_empty_nodes: bool,
    /// The immediate tokens that can start like trivia.
    rivals_of_trivia: Vec<TokenId>,
    lexing: &'a mut Lexing,
    pub calls: Calls<'a>,
    pub references: References,
    /// The entries whose nodes are left to the tables, and the rules that this has struck.
    left_out: &'a mut Map<Entry, Obstacle>,
    pub on_tables: Interner<(RuleId, Obstacle)>,
    /// The empty nodes that functions are called with, in place of a kind of token.
    empty_nodes: Interner<Entry>,
    /// The function, the kind and the entry of each arm that has yet to be written.
    new_entries: Vec<(usize, usize, Entry)>,
    /// The function at hand, the points of each, and those of them that have no block yet.
    function: usize,
    points: Vec<Interner<(Vec<Frame>, At)>>,
    new_points: Vec<usize>,
    budget: Budget,
}

impl<'a> Compiler<'a> {
    pub fn new(
        Pushdown { graph, decided, .. }: &'a Pushdown<'a>,
        values: &'a Values,
        lexing: &'a mut Lexing,
        left_out: &'a mut Map<Entry, Obstacle>,
    ) -> Self {
        let mut actions = values.steps.iter().filter(|it| matches!(it.result, Outcome::Action(_)));
        let (references, on_tables, empty_nodes, new_entries, points, new_points) =
            Default::default();
        Compiler {
            graph,
            ways: Ways {
                graph,
                table: decided,
                has_forks: decided.forks().next().is_some(),
                gap: gap::NONE,
            },
            variables: Variables::new(graph.grammar, graph.machines, values),
            sees_empty_nodes: actions
                .any(|step| graph.grammar.with_copies(step.rule).any(|it| graph.sets.nullable[it])),
            rivals_of_trivia: lexing.rivals_of_trivia(graph.grammar.significant),
            lexing,
            calls: Calls::new(graph),
            references,
            left_out,
            on_tables,
            empty_nodes,
            new_entries,
            function: 0,
            points,
            new_points,
            budget: Budget(limits::COMPILED_MOVES),
        }
    }

    /// Writes all functions. They are of no use if it has had to leave out more entries.
    pub fn run(&mut self) -> Result<(), Obstacle> {
        let root =
            |&rule| Draft { rule, is_root: true, blocks: vec![Vec::new()], ..Draft::default() };
        self.calls.drafts.extend(self.graph.grammar.starts.iter().map(root));
        let path = Path { frames: vec![Frame::default()], is_placed: true, ..Path::default() };
        for (function, &state) in self.graph.starts.iter().enumerate() {
            self.write(function, 0, |this| {
                let mut start = path.clone();
                this.skip(&mut start, state);
                Ok(start.then(this.choose(&path, &[state])?))
            })?;
        }
        while let Some((function, kind, entry)) = self.new_entries.pop() {
            match self.write(function, kind, |this| this.enter(path.clone(), kind, entry)) {
                Ok(()) => {}
                Err(Obstacle::Size) => return Err(Obstacle::Size),
                Err(obstacle) => {
                    self.left_out.insert(entry, obstacle);
                    self.points[function] = Interner::default();
                    self.new_points.clear();
                }
            }
        }
        for draft in &mut self.calls.drafts {
            draft.blocks[0] =
                Statement::matching(Subject::Kind, std::mem::take(&mut draft.arms), None);
        }
        Ok(())
    }

    /// Writes one arm of a function, and the blocks that it leads to.
    fn write(
        &mut self,
        function: usize,
        kind: usize,
        arm: impl FnOnce(&mut Self) -> Block,
    ) -> Result<(), Obstacle> {
        self.function = function;
        self.points.resize_with(self.calls.drafts.len(), Interner::default);
        let arm = arm(self)?;
        self.calls.drafts[function].arms.push((vec![kind], arm));
        // The latest comes first, so that children which keep waiting soon come to their limit.
        while let Some(point) = self.new_points.pop() {
            let (frames, at) = self.points[function][point].clone();
            let (states, is_placed) = match at {
                At::State(state) => (vec![state], self.role_in(state).is_some()),
                At::Operators(rule, context) => (self.operand_states(rule, context), false),
            };
            let block = self.choose(&Path { frames, is_placed, ..Path::default() }, &states)?;
            let blocks = &mut self.calls.drafts[function].blocks;
            blocks.resize(blocks.len().max(point + 2), Vec::new());
            blocks[point + 1] = block;
        }
        Ok(())
    }

    /// The states that can follow an operand of `rule`, in one context or in any.
    fn operand_states(&self, rule: RuleId, context: Option<usize>) -> Vec<StateId> {
        let all = &self.calls.contexts[rule];
        let own = context.map_or(&all[..], |context| &all[context..=context]);
        in_order(own.iter().flatten().map(|it| it.1))
    }

    /// The role that the last child has in `state`, however that goes on.
    fn role_in(&self, state: StateId) -> Option<usize> {
        let items = &self.graph.states[state].items;
        let agrees = |item: &Item| !self.graph.is_exit(*item) && item.role == items[0].role;
        items.iter().all(agrees).then_some(items[0].role)
    }

    fn jump(&mut self, mut path: Path, at: At) -> Block {
        self.spill(&mut path);
        if path.slots() > limits::WAITING_CHILDREN {
            return Err(Obstacle::Children);
        }
        let points = &mut self.points[self.function];
        let (known, point) = (points.len(), points.intern((path.frames, at)));
        self.new_points.extend((point == known).then_some(point));
        path.block.push(Statement::Jump(point + 1));
        Ok(path.block)
    }
}

impl Path {
    /// The number of the top frame.
    fn top(&self) -> usize {
        self.frames.len() - 1
    }

    fn top_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a function has a frame of its own")
    }

    /// How many children wait.
    fn slots(&self) -> usize {
        self.frames.iter().map(|frame| frame.waiting.len()).sum()
    }

    /// A path that goes on from here in an arm of its own.
    fn branch(&self) -> Path {
        Path { block: Vec::new(), frames: self.frames.clone(), ..*self }
    }

    fn then(mut self, rest: Vec<Statement>) -> Vec<Statement> {
        self.block.extend(rest);
        self.block
    }
}
