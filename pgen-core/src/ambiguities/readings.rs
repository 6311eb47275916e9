//! Parses a short input in every way, by giving each reading a stack of its own.
//!
//! A `Stack` is a state, its frames, and the trees that have no parent yet. Nothing is shared
//! or pruned, so there is one reading in the end for each tree.
//!
//! ```text
//! s: "if" s ["else" s] | "go";      after  if if go else
//!
//!   "if" "if" (s "go") "else"
//!   "if" (s "if" (s "go")) "else"
//! ```

use std::cmp::Reverse;

use crate::check::{Symbol, Tested, TokenId};
use crate::decisions::{LalrSets, penalty};
use crate::plans::Plan;
use crate::states::{DotId, Effect, Graph, Move, ResumeId, StateId, Then};
use crate::table::kind;
use crate::util::sort_by;

const END: TokenId = kind::END as TokenId;
/// An input that takes more moves than this is no good as an example.
const MOST_MOVES: usize = 10_000;

/// A token or a node.
#[derive(Clone)]
pub struct Tree {
    pub symbol: Symbol,
    /// Where a node ended in its rule.
    pub dot: DotId,
    /// How many tokens there are before it, and up to its end.
    pub start: usize,
    pub end: usize,
    /// Indices into [`Enumerator::trees`].
    pub children: Vec<usize>,
}

impl Tree {
    /// The symbols of its children, which are among `trees`.
    pub fn symbols(&self, trees: &[Tree]) -> Vec<Symbol> {
        self.children.iter().map(|&child| trees[child].symbol).collect()
    }
}

#[derive(Clone)]
struct Stack {
    /// None once the input is complete.
    state: Option<StateId>,
    /// The resume of each frame, and the number of `trees` before it.
    frames: Vec<(ResumeId, usize)>,
    /// The trees that have no parent yet.
    trees: Vec<usize>,
    /// The greater list is the better one: its first penalty is later, or lighter.
    penalties: Vec<(usize, Reverse<u8>)>,
}

pub struct Enumerator<'a> {
    pub graph: &'a Graph<'a>,
    /// All that the last input's readings have made.
    pub trees: Vec<Tree>,
    /// How many moves all inputs have taken.
    pub work: usize,
    input: Vec<TokenId>,
    follow: &'a LalrSets,
}

impl<'a> Enumerator<'a> {
    pub fn new(graph: &'a Graph<'a>, follow: &'a LalrSets) -> Self {
        Enumerator { graph, trees: Vec::new(), work: 0, input: Vec::new(), follow }
    }

    /// The roots of those trees of `input` that have the least penalties, if every `#[when]`,
    /// `@newline` and `@space` gives this answer. There are none if the trees are too many.
    pub fn favoured(&mut self, start: usize, input: &[TokenId], answer: bool) -> Vec<usize> {
        let mut readings = self.read_beginning(self.graph.starts[start], input, answer);
        let mut moves = 0;
        for at in input.len().. {
            if readings.iter().all(|reading| reading.state.is_none()) {
                break;
            }
            readings = self.take(readings, (at, END), answer, &mut moves);
        }
        for reading in &mut readings {
            sort_by(&mut reading.penalties, Ord::cmp);
            reading.penalties.push((usize::MAX, Reverse(0)));
        }
        let least = readings.iter().map(|reading| &reading.penalties).max();
        readings.iter().filter(|it| Some(&it.penalties) == least).map(|it| it.trees[0]).collect()
    }

    /// A whole input that starts with `beginning`, if two readings of that have met.
    pub fn complete(&mut self, beginning: &[TokenId], plans: &[Plan]) -> Option<Vec<TokenId>> {
        if beginning.last() == Some(&END) {
            return Some(beginning.iter().copied().filter(|&token| token != END).collect());
        }
        let starts = self.graph.starts.iter();
        let mut reading =
            starts.flat_map(|&it| [(it, false), (it, true)]).find_map(|(start, answer)| {
                let mut readings = self.read_beginning(start, beginning, answer);
                let place = |it: &Stack| (it.state, it.frames.iter().map(|it| it.0).collect());
                let mut places = crate::util::Interner::<(_, Vec<_>)>::default();
                let second = readings.iter().position(|reading| !places.insert(place(reading)))?;
                Some(readings.swap_remove(second))
            })?;
        let mut input = beginning.to_vec();
        while let Some(state) = self.skip_idle_states(&mut reading) {
            for &(each, token) in &plans[state] {
                self.skip_idle_states(&mut reading);
                self.make(&mut reading, each, (input.len(), token));
                input.extend((each.is_shift() && token != END).then_some(token));
            }
            if input.len() > MOST_MOVES {
                return None;
            }
        }
        Some(input)
    }

    /// Plans leave out the moves that the tables lead past.
    fn skip_idle_states(&mut self, reading: &mut Stack) -> Option<StateId> {
        while self.graph.passes_through(reading.state?).is_some() {
            let item = self.graph.states[reading.state?].items[0];
            self.make(reading, Move::Finish(item), (0, END));
        }
        reading.state
    }

    fn read_beginning(&mut self, start: StateId, input: &[TokenId], answer: bool) -> Vec<Stack> {
        self.trees.clear();
        self.input = input.to_vec();
        let (frames, trees, penalties) = Default::default();
        let (mut readings, mut moves) =
            (vec![Stack { state: Some(start), frames, trees, penalties }], 0);
        for next in input.iter().copied().enumerate() {
            readings = self.take(readings, next, answer, &mut moves);
        }
        readings
    }

    fn take(
        &mut self,
        mut todo: Vec<Stack>,
        (at, token): (usize, TokenId),
        answer: bool,
        moves: &mut usize,
    ) -> Vec<Stack> {
        let (graph, mut done) = (self.graph, Vec::new());
        while let Some(reading) = todo.pop() {
            let Some(state) = reading.state else {
                done.push(reading);
                continue;
            };
            let fits = |&&it: &&StateId| {
                let mut answers = graph.states[it].results.iter().flat_map(|it| &it.answers);
                graph.is_for(it, token)
                    && answers.all(|&(test, found)| self.finds(test, at, answer) == found)
            };
            if let Some(&results) = graph.moves[state].tested.iter().find(fits) {
                todo.push(Stack { state: Some(results), ..reading });
                continue;
            }
            let mut guarded = graph.moves[state].guarded.iter().filter(|_| answer);
            if let Some(&(_, opened)) =
                guarded.find(|it| graph.is_asked(&graph.states[state], it.0, token))
            {
                todo.push(Stack { state: Some(opened), ..reading });
                continue;
            }
            for each in self.follow.rivals(graph, state, token).into_iter().rev() {
                *moves += 1 + reading.frames.len() / 16;
                self.work += 1;
                if *moves > MOST_MOVES {
                    return Vec::new();
                }
                let mut next = reading.clone();
                let weight = penalty(graph, state, each, token).weight;
                next.penalties.extend((weight > 0).then_some((at, Reverse(weight))));
                self.make(&mut next, each, (at, token));
                if each.is_shift() { &mut done } else { &mut todo }.push(next);
            }
        }
        done
    }

    /// Whether a test finds what it looks for before the token `at`.
    fn finds(&self, test: usize, at: usize, answer: bool) -> bool {
        let Tested::Tokens(sequences) = &self.graph.grammar.tests[test].what else { return answer };
        let coming = || self.input.iter().skip(at).chain(std::iter::repeat(&END));
        sequences.iter().any(|it| {
            it.iter().zip(coming()).all(|(&wanted, &token)| self.graph.counts_as(token, wanted))
        })
    }

    fn make(&mut self, reading: &mut Stack, each: Move, (at, token): (usize, TokenId)) {
        let (graph, Stack { state, frames, trees, .. }) = (self.graph, reading);
        let Effect { discard, push, then } = graph.effect(each);
        frames.truncate(frames.len() - usize::from(discard));
        frames.extend(push.map(|resume| (resume, trees.len())));
        let tree = match then {
            Then::Accept => return *state = None,
            Then::Shift(target) => {
                *state = Some(target);
                let (symbol, children) = (Symbol::Token(token), Vec::new());
                Tree { symbol, dot: 0, start: at, end: at + 1, children }
            }
            Then::Goto(lhs) => {
                let &(resume, first) = frames.last().expect("a node starts in a frame");
                let (goto, machine) = (graph.gotos[resume][&lhs], &graph.machines.all[lhs.machine]);
                frames.truncate(frames.len() - usize::from(goto.discard));
                *state = Some(goto.state);
                if machine.is_exit() {
                    return;
                }
                let (symbol, children) = (Symbol::Rule(machine.rule), trees.split_off(first));
                let start = children.first().map_or(at, |&first| self.trees[first].start);
                Tree { symbol, dot: graph.dot_of(each), start, end: at, children }
            }
        };
        trees.push(self.trees.len());
        self.trees.push(tree);
    }
}
