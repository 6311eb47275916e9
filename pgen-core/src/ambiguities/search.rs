//! Follows two rival moves over the same tokens, shortest input first, until they meet.
//!
//! Both start on one stack, of which nothing is known. A frame of it is chosen, from those that
//! can lie there, only when a node ends in it. So all surroundings are searched at once.
//!
//! A `ConfigPair` has the frames chosen so far, and for each side a state and its own frames. The
//! sides have met when those are the same.
//!
//! ```text
//! s: "if" s • ["else" s] | "go";
//!
//!   one side takes "else"; the other ends s, chooses an "if" frame under it, and takes it there
//!   after "go" both end in the same frame:   if if go else go
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::check::TokenId;
use crate::decisions::{LalrSets, penalty};
use crate::states::{Effect, Examples, Graph, Move, Node, ResumeId, Shortest, StateId, Then};
use crate::table::kind;
use crate::util::{Interner, Map};

pub struct Start {
    pub state: StateId,
    pub token: TokenId,
    pub moves: [Move; 2],
}

/// The state of a side that has taken the whole input.
const ACCEPTED: StateId = usize::MAX;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Config {
    state: StateId,
    /// How many of the shared frames it has discarded, and those that it has pushed since.
    popped: usize,
    frames: Vec<ResumeId>,
}

/// The configurations of both sides, over one shared stack.
#[derive(Clone, PartialEq, Eq, Hash)]
struct ConfigPair {
    /// The shared frames that have been chosen, the top one first, and what the next lies under.
    shared: Vec<ResumeId>,
    bottom: Node,
    sides: [Config; 2],
    /// The token that they are taking, and the side whose turn it is.
    token: Option<TokenId>,
    turn: usize,
    /// The moves that they are bound to make next.
    next: [Option<Move>; 2],
    /// The first side's penalties at this token, less the second's.
    balance: i64,
    /// Added to the pair's length in the queue if it is a later one of many choices. Such choices
    /// mostly fare alike, so it pays to follow the first further.
    handicap: usize,
}

/// The frames that can lie under a state or a resume, each with the shortest input since.
type Under = Rc<[(ResumeId, Vec<TokenId>)]>;

pub struct Search<'a> {
    follow: &'a LalrSets,
    examples: Examples<'a>,

    under: Map<Node, Under>,
    pairs: Interner<ConfigPair>,
    /// By pair: the input from its `bottom` on.
    inputs: Vec<Vec<TokenId>>,
    /// Of pairs that are equally good, the newest goes first.
    queue: BinaryHeap<(Reverse<usize>, usize)>,
    pub work_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(graph: &'a Graph<'a>, follow: &'a LalrSets, shortest: &'a Shortest) -> Self {
        let (under, pairs, inputs, queue) = Default::default();
        let examples = Examples::new(graph, shortest);
        Search { follow, examples, under, pairs, inputs, queue, work_left: 0 }
    }

    /// Starts afresh from all of `starts`.
    pub fn start(&mut self, starts: &[Start], work: usize) {
        (self.pairs, self.inputs, self.queue) = Default::default();
        let mut tokens: Map<StateId, usize> = Map::default();
        for &Start { state, token, moves } in starts {
            let handicap = tokens.get_or_default(state);
            *handicap += 1;
            let side = Config { state, popped: 0, frames: Vec::new() };
            let pair = ConfigPair {
                shared: Vec::new(),
                bottom: Node::State(state),
                sides: [side.clone(), side],
                token: Some(token),
                turn: 0,
                next: moves.map(Some),
                balance: 0,
                handicap: handicap.ilog2() as usize,
            };
            self.add(pair, vec![token]);
        }
        self.work_left = work;
    }

    /// The beginning of an input after which both sides are in the same place.
    pub fn next_meeting(&mut self) -> Option<Vec<TokenId>> {
        while let Some((_, number)) = self.queue.pop().filter(|_| self.work_left > 0) {
            self.work_left -= 1;
            let (pair, input) = (self.pairs[number].clone(), self.inputs[number].clone());
            match pair.token {
                None if pair.sides[0] == pair.sides[1] => {
                    return Some([self.examples.input_to(pair.bottom), input].concat());
                }
                None => self.choose_token(&pair, &input),
                Some(token) => {
                    let state = pair.sides[pair.turn].state;
                    if state == ACCEPTED {
                        self.pass_turn(pair, input);
                    } else if let Some(each) = pair.next[pair.turn] {
                        self.make(pair, &input, each, token);
                    } else {
                        self.choose_move(&pair, &input, token);
                    }
                }
            }
        }
        None
    }

    fn choose_token(&mut self, pair: &ConfigPair, input: &[TokenId]) {
        let (graph, follow) = (self.examples.graph, self.follow);
        for token in (0..graph.grammar.significant).rev() {
            let takes = |side: &Config| match graph.moves.get(side.state) {
                Some(moves) => {
                    let allows = |&it: &Move| follow.allows(graph, side.state, it, token);
                    moves.shiftable.contains(token)
                        || moves.others_by_answers().next().is_some()
                        || moves.others.iter().any(allows)
                }
                None => token == kind::END.into(),
            };
            let has_ended = input.last() == Some(&kind::END.into());
            if pair.sides.iter().all(takes) && (!has_ended || token == kind::END.into()) {
                self.add(
                    ConfigPair { token: Some(token), ..pair.clone() },
                    [input, &[token]].concat(),
                );
            }
        }
    }

    fn choose_move(&mut self, pair: &ConfigPair, input: &[TokenId], token: TokenId) {
        let (graph, state) = (self.examples.graph, pair.sides[pair.turn].state);
        for opened in graph.moves[state].others_by_answers().filter(|&it| graph.is_for(it, token)) {
            let mut pair = pair.clone();
            pair.sides[pair.turn].state = opened;
            self.add(pair, input.to_vec());
        }
        for each in self.follow.rivals(self.examples.graph, state, token) {
            self.make(pair.clone(), input, each, token);
        }
    }

    /// Has the side whose turn it is make a move, once the frame that it needs has been chosen.
    fn make(&mut self, mut pair: ConfigPair, input: &[TokenId], each: Move, token: TokenId) {
        let (graph, turn) = (self.examples.graph, pair.turn);
        let mut side = pair.sides[turn].clone();
        let Effect { discard, push, then } = graph.effect(each);
        side.discard(discard);
        side.frames.extend(push);
        match then {
            Then::Accept => side = Config { state: ACCEPTED, popped: 0, frames: Vec::new() },
            Then::Shift(target) => side.state = target,
            Then::Goto(lhs) => {
                let Some(&top) = side.frames.last().or(pair.shared.get(side.popped)) else {
                    pair.next[turn] = Some(each);
                    return self.choose_frame(&pair, input);
                };
                let Some(goto) = graph.gotos[top].get(&lhs) else { return };
                side.discard(goto.discard);
                side.state = goto.state;
            }
        }
        let weight = penalty(graph, pair.sides[turn].state, each, token).weight;
        let penalty = if weight == 0 { 0 } else { 1 << (12 * weight) };
        pair.balance += if turn == 0 { penalty } else { -penalty };
        (pair.sides[turn], pair.next[turn]) = (side, None);
        match then {
            Then::Goto(_) => self.add(pair, input.to_vec()),
            Then::Shift(_) | Then::Accept => self.pass_turn(pair, input.to_vec()),
        }
    }

    fn choose_frame(&mut self, pair: &ConfigPair, input: &[TokenId]) {
        let find = |&node: &Node| self.examples.frames_under(node, 0).into();
        let under = self.under.get_or_insert_with(pair.bottom, find).clone();
        for (index, (resume, since)) in under.iter().enumerate().rev() {
            let mut pair = ConfigPair { bottom: Node::Resume(*resume), ..pair.clone() };
            pair.shared.push(*resume);
            pair.handicap += (1 + index / 2).ilog2() as usize;
            self.add(pair, [since, input].concat());
        }
    }

    /// Sides whose penalties differ are not followed further, since one is preferred.
    fn pass_turn(&mut self, pair: ConfigPair, input: Vec<TokenId>) {
        match pair.turn {
            0 => self.add(ConfigPair { turn: 1, ..pair }, input),
            _ if pair.balance == 0 => self.add(ConfigPair { turn: 0, token: None, ..pair }, input),
            _ => {}
        }
    }

    fn add(&mut self, pair: ConfigPair, input: Vec<TokenId>) {
        let Some(before) = self.examples.distance(pair.bottom) else { return };
        // Frames that take no token can pile up without end, and each pair has a copy of them.
        let size = input.len() + pair.shared.len() + pair.sides[pair.turn].frames.len();
        self.work_left = self.work_left.saturating_sub(size / 32);
        let left = |side: &Config| -> usize {
            let frames = side.frames.iter().map(|&resume| &self.examples.graph.resumes[resume]);
            let kernels = self.examples.graph.states.get(side.state).into_iter().chain(frames);
            kernels.map(|kernel| self.examples.shortest.tokens_left(&kernel.items)).sum()
        };
        // A token that is under way would count twice. A meeting does not wait for all the other
        // ways to take its last token either.
        let has_met = pair.sides[0] == pair.sides[1];
        let taken = input.len() - usize::from(pair.token.is_some() || has_met);
        let length =
            pair.handicap + before + taken + left(&pair.sides[0]).max(left(&pair.sides[1]));
        if self.pairs.insert(pair) {
            self.queue.push((Reverse(length), self.inputs.len()));
            self.inputs.push(input);
        }
    }
}

impl Config {
    fn discard(&mut self, count: u8) {
        let own = self.frames.len().min(count.into());
        self.frames.truncate(self.frames.len() - own);
        self.popped += usize::from(count) - own;
    }
}
