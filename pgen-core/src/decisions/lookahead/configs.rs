//! Where the parser can get to from a state, when only the top of its stack is known.
//!
//! What is under the frames pushed on the way is unknown, so a node that started there may lead to
//! any place that uses its rule. Inputs are thus taken for possible too often, never too seldom.
//! Each configuration is numbered, and its steps are worked out once for all decisions.
//!
//! ```text
//! s: "(" l ")" | l ".";   l: "x"+;
//!
//!   l: "x" •, no frame known      ending l leads to both `"(" l • ")"` and `l • "."`
//! ```

use std::rc::Rc;

use crate::check::TokenId;
use crate::limits;
use crate::states::{Effect, Frames, Graph, Lhs, Move, Node, ResumeId, StateId, Then};
use crate::table::kind;
use crate::util::{Interner, Map, TooLarge, in_order};

pub type ConfigId = usize;

/// A state, and the top frames as far as they are known.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Config {
    state: StateId,
    frames: Vec<ResumeId>,
}

/// Where the parser is after the end of input.
const ACCEPTED: ConfigId = 0;
const END: TokenId = kind::END as TokenId;
/// Looking a configuration up is as much work as this many visits to one.
const LOOK_UP: usize = 8;

/// What has been worked out about a configuration.
#[derive(Default)]
struct Known {
    /// The configurations that one move without a token leads to.
    steps: Option<Rc<[ConfigId]>>,
    shifts: Option<Rc<[(TokenId, ConfigId)]>>,
    /// The configuration itself, and its copies with ever fewer frames known.
    wider: Option<Rc<[ConfigId]>>,
    /// The number of the last closure that has visited it, which spares each closure a set.
    search: usize,
}

pub struct Configs<'a> {
    pub graph: &'a Graph<'a>,
    /// How much has been done so far.
    pub work: usize,
    all: Interner<Config>,
    known: Vec<Known>,
    searches: usize,
    frames: Option<Frames>,
    after_moves: Map<(StateId, Move), Rc<[ConfigId]>>,
}

impl<'a> Configs<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let (work, all, known, searches, frames, after_moves) = Default::default();
        let mut configs = Configs { graph, work, all, known, searches, frames, after_moves };
        configs.number(usize::MAX, Vec::new());
        configs.known[ACCEPTED].steps = Some([].into());
        configs.known[ACCEPTED].shifts = Some([(END, ACCEPTED)].into());
        configs
    }

    /// Where the parser can be once it has taken `token`, by `first` or after it.
    pub fn after_token(
        &mut self,
        state: StateId,
        first: Move,
        token: TokenId,
    ) -> Result<Vec<ConfigId>, TooLarge> {
        if let Move::Shift { .. } = first {
            let stacks = self.stacks(state);
            return Ok(stacks.iter().filter_map(|frames| self.shifted(frames, first)).collect());
        }
        let (reach, mut configs) = (self.reach_after(state, first)?, Vec::new());
        self.spend(reach.len())?;
        for &config in reach.iter() {
            if config == ACCEPTED {
                configs.extend((token == END).then_some(ACCEPTED));
            } else if self.graph.moves[self.all[config].state].shiftable.contains(token) {
                let Config { state, frames } = self.all[config].clone();
                let moves = &self.graph.moves[state];
                configs.extend(moves.shifts_on(token).filter_map(|it| self.shifted(&frames, it)));
            }
        }
        Ok(configs)
    }

    /// By token: where it can lead from any of `configs`.
    pub fn by_next_token(&mut self, configs: &[ConfigId]) -> Result<Vec<Vec<ConfigId>>, TooLarge> {
        let mut by_token = vec![Vec::new(); self.graph.grammar.tokens.len()];
        self.spend(by_token.len() / 2)?;
        for config in self.closure(configs.to_vec())? {
            let shifts = self.shifts(config);
            self.spend(shifts.len())?;
            shifts.iter().for_each(|&(token, next)| by_token[token].push(next));
        }
        Ok(by_token)
    }

    /// Whether one of `others`, which are in order, can go on with all that `config` can.
    pub fn is_covered(&mut self, config: ConfigId, others: &[ConfigId]) -> bool {
        if self.known[config].wider.is_none() {
            let Config { state, frames } = self.all[config].clone();
            let wider = (0..=frames.len()).map(|cut| self.number(state, frames[cut..].to_vec()));
            self.known[config].wider = Some(wider.collect());
        }
        let wider = self.known[config].wider.as_deref().unwrap_or_default();
        self.work += wider.len();
        wider.iter().any(|wider| others.binary_search(wider).is_ok())
    }

    fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        self.work += work;
        if self.work > limits::LOOKAHEAD_WORK + limits::PARSER_WORK {
            Err(TooLarge)
        } else {
            Ok(())
        }
    }

    fn number(&mut self, state: StateId, frames: Vec<ResumeId>) -> ConfigId {
        self.work += LOOK_UP + frames.len();
        let config = self.all.intern(Config { state, frames });
        self.known.resize_with(self.all.len(), Known::default);
        config
    }

    fn resumes_at(&mut self, node: Node, depth: u8) -> Rc<[ResumeId]> {
        let frames = self.frames.get_or_insert_with(|| Frames::new(self.graph));
        frames.resumes_at(node, depth, &mut self.work)
    }

    /// The top frames that `state` can have, as deep as it has a context. Without them, a rule
    /// that parts from those it was merged with would forget where they all started.
    fn stacks(&mut self, state: StateId) -> Vec<Vec<ResumeId>> {
        const MOST: usize = 32;
        let mut stacks = vec![Vec::new()];
        for _ in 0..self.graph.states[state].context.len() {
            let mut deeper = Vec::new();
            for stack in &stacks {
                let above = stack.first().map_or(Node::State(state), |&it| Node::Resume(it));
                let under = self.resumes_at(above, 0);
                deeper.extend(under.iter().map(|&resume| [&[resume], &stack[..]].concat()));
                deeper.extend(under.is_empty().then(|| stack.clone()));
            }
            if deeper.len() > MOST {
                break;
            }
            stacks = deeper;
        }
        stacks
    }

    fn shifted(&mut self, frames: &[ResumeId], shift: Move) -> Option<ConfigId> {
        let Move::Shift { pop, resume, target, .. } = shift else { return None };
        let frames = [without_top(frames, pop.discard), resume.as_slice()].concat();
        Some(self.number(target, frames))
    }

    fn shifts(&mut self, config: ConfigId) -> Rc<[(TokenId, ConfigId)]> {
        if let Some(known) = &self.known[config].shifts {
            return known.clone();
        }
        let Config { state, frames } = self.all[config].clone();
        let moves = &self.graph.moves[state];
        let shift = |&(token, shift)| Some((token, self.shifted(&frames, shift)?));
        let shifts = moves.shifts.iter().filter_map(shift).collect();
        self.known[config].shifts.insert(shifts).clone()
    }

    /// All that the parser can get to by `first`, which takes no token, and by more such moves.
    fn reach_after(&mut self, state: StateId, first: Move) -> Result<Rc<[ConfigId]>, TooLarge> {
        if let Some(known) = self.after_moves.get(&(state, first)) {
            return Ok(known.clone());
        }
        let mut next = Vec::new();
        for frames in self.stacks(state) {
            self.apply(&Config { state, frames }, first, &mut next);
        }
        let reach = self.closure(next)?;
        Ok(self.after_moves.get_or_insert((state, first), reach.into()).clone())
    }

    /// All that the configurations in `todo` lead to without a token, themselves included.
    fn closure(&mut self, mut todo: Vec<ConfigId>) -> Result<Vec<ConfigId>, TooLarge> {
        self.searches += 1;
        let mut closure = Vec::new();
        while let Some(config) = todo.pop() {
            if std::mem::replace(&mut self.known[config].search, self.searches) != self.searches {
                let steps = self.steps(config);
                self.spend(1 + steps.len() / 2)?;
                todo.extend_from_slice(&steps);
                closure.push(config);
            }
        }
        Ok(closure)
    }

    fn steps(&mut self, id: ConfigId) -> Rc<[ConfigId]> {
        if let Some(known) = &self.known[id].steps {
            return known.clone();
        }
        let (config, mut steps) = (self.all[id].clone(), Vec::new());
        let moves = &self.graph.moves[config.state];
        for &other in &moves.others {
            self.apply(&config, other, &mut steps);
        }
        for opened in moves.others_by_answers() {
            steps.push(self.number(opened, config.frames.clone()));
        }

        self.known[id].steps.insert(in_order(steps).into()).clone()
    }

    /// Adds where a move that takes no token can lead.
    fn apply(&mut self, config: &Config, each: Move, out: &mut Vec<ConfigId>) {
        let Effect { discard, push, then } = self.graph.effect(each);
        let frames = [without_top(&config.frames, discard), push.as_slice()].concat();
        match then {
            Then::Shift(_) => unreachable!("the move takes no token"),
            Then::Accept => out.push(ACCEPTED),
            Then::Goto(lhs) if !frames.is_empty() => out.extend(self.goto(&frames, lhs)),
            Then::Goto(lhs) => {
                for &resume in self.resumes_at(Node::State(config.state), discard).iter() {
                    out.extend(self.goto(&[resume], lhs));
                }
            }
        }
    }

    /// Where a node that has been made in the top one of `frames` leads.
    fn goto(&mut self, frames: &[ResumeId], lhs: Lhs) -> Option<ConfigId> {
        let goto = *self.graph.gotos[*frames.last()?].get(&lhs)?;
        Some(self.number(goto.state, without_top(frames, goto.discard).to_vec()))
    }
}

/// How many of `tokens` an input can start with; all of them, if that is hard to tell.
pub fn possible_tokens(graph: &Graph, tokens: &[TokenId]) -> usize {
    let mut all = Configs::new(graph);
    let mut configs: Vec<_> = graph.starts.iter().map(|&it| all.number(it, Vec::new())).collect();
    for (count, &token) in tokens.iter().enumerate() {
        match all.by_next_token(&configs) {
            Ok(next) if next[token].is_empty() => return count,
            Ok(mut next) if all.work < limits::DECISION_WORK => configs = next.swap_remove(token),
            _ => break,
        }
    }
    tokens.len()
}

fn without_top(frames: &[ResumeId], count: u8) -> &[ResumeId] {
    &frames[..frames.len().saturating_sub(count.into())]
}
