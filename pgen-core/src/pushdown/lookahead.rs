//! Tells readings of the input apart by the tokens that come next.
//!
//! Each reading is followed through all the configurations that it could lead to. What is under
//! the frames pushed on the way is unknown, so a node that started there may lead to any place
//! that uses its rule. Readings are thus taken for possible too often, never too seldom.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::actions::{Action, ActionId};
use super::frames::Frames;
use super::graph::{Graph, Item, Move, ResumeId, StateId};
use super::machines::{MachineId, Role};
use crate::check::{RuleId, TokenId};
use crate::limits;
use crate::table::kind;
use crate::util::{BitSet, Budget, Interner, Map, TooLarge};

/// A state, and the top frames as far as they are known.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Config {
    state: StateId,
    frames: Vec<ResumeId>,
}

/// Where the parser is after the end of input.
const ACCEPTED: Config = Config { state: usize::MAX, frames: Vec::new() };

/// The operators that an inner node could have taken, and that an outer one therefore cannot:
/// this is all there is to precedence.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Taken {
    rule: RuleId,
    bound: usize,
    also: Option<MachineId>,
}

/// All that the parser can get to without a token.
#[derive(Default)]
pub struct Reach {
    configs: Vec<Config>,
    pub tokens: BitSet,
}

/// One way to go on, and where it has got.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Reading {
    /// Its index among the readings of the decision.
    pub index: usize,
    pub configs: Vec<Config>,
}

/// What a decision is between.
pub struct Choice<'a> {
    /// By reading.
    pub actions: &'a [ActionId],
    /// Whether one reading is preferred to another, where nothing else tells them apart.
    pub beats: &'a dyn Fn(usize, usize) -> bool,
    pub most_tokens: usize,
}

/// Readings that could not be told apart.
#[derive(Clone)]
pub struct Tie {
    pub readings: [usize; 2],
    /// The tokens after the first that both allow.
    pub tokens: Vec<TokenId>,
    /// Whether no number of tokens would do.
    pub for_ever: bool,
}

/// How a decision went.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub tokens_read: usize,
    pub used_preference: bool,
}

pub struct Lookahead<'a, 'g> {
    pub graph: &'a mut Graph<'g>,
    pub actions: Interner<Action>,
    pub effort: Effort,
    soft: &'a [(TokenId, TokenId)],
    frames: Option<Frames>,
    after_moves: Map<(StateId, Move), Rc<Reach>>,
    total: Budget,
    /// Of the decision at hand.
    budget: Budget,
    decided: Map<(usize, Vec<Reading>), ActionId>,
}

impl<'a, 'g> Lookahead<'a, 'g> {
    pub fn new(graph: &'a mut Graph<'g>, soft: &'a [(TokenId, TokenId)]) -> Self {
        let (actions, effort, after_moves, decided) = Default::default();
        let (total, budget) = (Budget(limits::LOOKAHEAD_WORK), Budget(0));
        Lookahead {
            graph,
            actions,
            effort,
            soft,
            frames: None,
            after_moves,
            total,
            budget,
            decided,
        }
    }

    /// Whether `token` can be taken after `first`, which takes none itself unless it is a shift.
    pub fn allows(
        &mut self,
        state: StateId,
        first: Move,
        token: TokenId,
    ) -> Result<bool, TooLarge> {
        Ok(matches!(first, Move::Shift { .. }) || self.after(state, first)?.tokens.contains(token))
    }

    /// Where the parser can be after `first` and `token`.
    pub fn configs_after(
        &mut self,
        state: StateId,
        first: Move,
        token: TokenId,
    ) -> Result<Vec<Config>, TooLarge> {
        if let Move::Shift { .. } = first {
            return Ok(shifted(&Config { state, frames: Vec::new() }, first).into_iter().collect());
        }
        let reach = self.after(state, first)?;
        Ok(self.take(&reach, token))
    }

    /// The action that tells apart `readings`, which have all taken one token.
    pub fn decide(
        &mut self,
        choice: &Choice,
        readings: Vec<Reading>,
        token: TokenId,
    ) -> Result<Result<ActionId, Tie>, TooLarge> {
        self.budget = Budget(limits::DECISION_WORK.min(self.total.0));
        self.effort = Effort::default();
        self.decided.clear();
        self.branch(choice, readings, 1, token)
    }

    fn branch(
        &mut self,
        choice: &Choice,
        mut readings: Vec<Reading>,
        read: usize,
        last: TokenId,
    ) -> Result<Result<ActionId, Tie>, TooLarge> {
        readings.retain(|reading| !reading.configs.is_empty());
        self.effort.used_preference |= drop_covered(&mut readings, choice);
        if let [only] = &readings[..] {
            return Ok(Ok(choice.actions[only.index]));
        } else if readings.is_empty() {
            return Ok(Ok(self.actions.intern(Action::Fail)));
        }
        let wins = |one: &&Reading| {
            readings
                .iter()
                .all(|other| other.index == one.index || (choice.beats)(one.index, other.index))
        };
        let winner = readings.iter().find(wins).map(|winner| choice.actions[winner.index]);
        let at_end = last == usize::from(kind::END);
        let meeting = undecided_pairs(&readings, choice).find(|[one, other]| {
            one.configs.iter().any(|config| other.configs.binary_search(config).is_ok())
        });
        let out_of_reach = at_end || read == choice.most_tokens || self.budget.0 == 0;
        if let Some(winner) = winner.filter(|_| out_of_reach) {
            self.effort.used_preference = true;
            return Ok(Ok(winner));
        } else if winner.is_none() && (out_of_reach || meeting.is_some()) {
            let pair = meeting
                .or(undecided_pairs(&readings, choice).next())
                .unwrap_or([&readings[0], &readings[1]]);
            let (readings, for_ever) =
                (pair.map(|reading| reading.index), at_end || meeting.is_some());
            return Ok(Err(Tie { readings, tokens: Vec::new(), for_ever }));
        }

        let key = (read, readings);
        if let Some(&action) = self.decided.get(&key) {
            return Ok(Ok(action));
        }
        let mut branches = Vec::new();
        for (token, next) in self.by_next_token(&key.1)? {
            match self.branch(choice, next, read + 1, token)? {
                Ok(action) => branches.push((token, action)),
                Err(mut tie) => {
                    tie.tokens.insert(0, token);
                    return Ok(Err(tie));
                }
            }
        }
        let action = match branches.first() {
            Some(&(_, only)) if branches.iter().all(|branch| branch.1 == only) => only,
            _ => {
                self.effort.tokens_read = self.effort.tokens_read.max(read + 1);
                self.actions.intern(Action::Peek { distance: read, branches })
            }
        };
        self.decided.insert(key, action);
        Ok(Ok(action))
    }

    fn by_next_token(
        &mut self,
        readings: &[Reading],
    ) -> Result<BTreeMap<TokenId, Vec<Reading>>, TooLarge> {
        let mut by_token: BTreeMap<TokenId, Vec<Reading>> = BTreeMap::new();
        for reading in readings {
            let reach =
                self.reach(reading.configs.iter().map(|config| (config.clone(), None)).collect())?;
            let soft = self.soft.iter().filter(|(_, name)| reach.tokens.contains(*name));
            let mut tokens = reach.tokens.clone();
            soft.for_each(|&(keyword, _)| _ = tokens.insert(keyword));
            for token in tokens.iter() {
                let mut configs = self.take(&reach, token);
                if let Some(&(_, name)) = self.soft.iter().find(|(keyword, _)| *keyword == token) {
                    configs.extend(self.take(&reach, name));
                    configs.sort_unstable();
                }
                by_token.entry(token).or_default().push(Reading { index: reading.index, configs });
            }
        }
        Ok(by_token)
    }

    fn take(&mut self, reach: &Reach, token: TokenId) -> Vec<Config> {
        let mut configs = Vec::new();
        for config in &reach.configs {
            if config.state == ACCEPTED.state {
                configs.extend((token == usize::from(kind::END)).then_some(ACCEPTED));
                continue;
            }
            let moves = &self.graph.moves[config.state];
            if moves.shiftable.contains(token) {
                configs.extend(moves.shifts_on(token).filter_map(|shift| shifted(config, shift)));
            }
        }
        self.spend(reach.configs.len() / 8 + configs.len());
        configs.sort_unstable();
        configs.dedup();
        configs
    }

    fn spend(&mut self, work: usize) {
        for budget in [&mut self.budget, &mut self.total] {
            budget.0 = budget.0.saturating_sub(work);
        }
    }

    fn after(&mut self, state: StateId, first: Move) -> Result<Rc<Reach>, TooLarge> {
        if let Some(known) = self.after_moves.get(&(state, first)) {
            return Ok(known.clone());
        }
        // An operator that could go on, as in `e ("," e)+`, does so rather than start again.
        let taken = match first {
            Move::Finish(item) if matches!(self.graph.role(item), Role::Operator { .. }) => {
                let machine = self.graph.machines.points[item.point].machine;
                Some(Taken {
                    rule: self.graph.machines.all[machine].rule,
                    bound: 0,
                    also: Some(machine),
                })
            }
            _ => None,
        };
        let mut todo = Vec::new();
        self.apply(&Config { state, frames: Vec::new() }, first, taken, &mut todo)?;
        let reach = Rc::new(self.reach(todo)?);
        self.after_moves.insert((state, first), reach.clone());
        Ok(reach)
    }

    fn reach(&mut self, mut todo: Vec<(Config, Option<Taken>)>) -> Result<Reach, TooLarge> {
        let (mut reach, mut seen) = (Reach::default(), Interner::default());
        while let Some((config, taken)) = todo.pop() {
            // The first token's readings must be followed to the end, whatever that costs.
            self.graph.budget.spend(1)?;
            let count = seen.len();
            if seen.intern((config.clone(), taken)) < count {
                continue;
            }
            if config.state == ACCEPTED.state {
                reach.tokens.insert(kind::END.into());
            } else {
                let moves = self.graph.moves[config.state].clone();
                reach.tokens.union(&moves.shiftable);
                for &other in &moves.others {
                    self.apply(&config, other, taken, &mut todo)?;
                }
                let opened =
                    moves.guarded.iter().map(|&(_, state)| Config { state, ..config.clone() });
                todo.extend(opened.map(|config| (config, None)));
            }
            reach.configs.push(config);
        }
        self.spend(seen.len());
        Ok(reach)
    }

    /// Adds where a move that takes no token can lead.
    fn apply(
        &mut self,
        config: &Config,
        each: Move,
        taken: Option<Taken>,
        out: &mut Vec<(Config, Option<Taken>)>,
    ) -> Result<(), TooLarge> {
        let item = match each {
            Move::Finish(item) if self.graph.role(item) == Role::Root => {
                out.push((ACCEPTED, None));
                return Ok(());
            }
            Move::Finish(item) => item,
            Move::Empty { exit, resume, machine } => {
                let frames = [without_top(&config.frames, exit.discard), &[resume]].concat();
                return self.goto(&frames, machine, None, out);
            }
            Move::Shift { .. } => return Ok(()),
        };
        let (machine, taken) =
            (self.graph.machines.points[item.point].machine, self.taken_after(item, taken));
        let frames = without_top(&config.frames, item.origin);
        if !frames.is_empty() {
            return self.goto(frames, machine, taken, out);
        }
        let unknown = self.frames.get_or_insert_with(|| Frames::new(self.graph));
        for &resume in unknown.resumes_at(config.state, item.origin).iter() {
            self.goto(&[resume], machine, taken, out)?;
        }
        Ok(())
    }

    fn taken_after(&self, item: Item, taken: Option<Taken>) -> Option<Taken> {
        let rule = self.graph.machines.rule_at(item.point);
        let taken = taken.filter(|taken| taken.rule == rule);
        match (self.graph.role(item), taken) {
            (Role::Exit { bound }, Some(taken)) => {
                Some(Taken { bound: bound.max(taken.bound), ..taken })
            }
            (Role::Exit { bound }, None) => Some(Taken { rule, bound, also: None }),
            _ => taken,
        }
    }

    fn goto(
        &mut self,
        frames: &[ResumeId],
        machine: MachineId,
        mut taken: Option<Taken>,
        out: &mut Vec<(Config, Option<Taken>)>,
    ) -> Result<(), TooLarge> {
        let Some(&goto) = frames.last().and_then(|&top| self.graph.gotos[top].get(&machine)) else {
            return Ok(());
        };
        let (machines, mut state) = (self.graph.machines, goto.state);
        if let Some(Taken { bound, also, .. }) =
            taken.filter(|_| !matches!(machines.all[machine].role, Role::Exit { .. }))
        {
            let is_free = |item: &Item| match machines.at(item.point).role {
                Role::Operator { rank, .. } => {
                    rank >= bound && also != Some(machines.points[item.point].machine)
                }
                _ => true,
            };
            if !self.graph.states[state].items.iter().all(is_free) {
                state = self.graph.restricted(state, is_free)?;
            }
        }
        // Forgetting what can no longer matter lets more configurations coincide.
        let items = &self.graph.states[state].items;
        taken = taken
            .filter(|taken| items.iter().any(|item| machines.rule_at(item.point) == taken.rule));
        out.push((Config { state, frames: without_top(frames, goto.discard).to_vec() }, taken));
        Ok(())
    }
}

fn without_top(frames: &[ResumeId], count: u8) -> &[ResumeId] {
    &frames[..frames.len().saturating_sub(count.into())]
}

fn shifted(config: &Config, shift: Move) -> Option<Config> {
    let Move::Shift { exit, resume, target, .. } = shift else { return None };
    let frames = [without_top(&config.frames, exit.discard), resume.as_slice()].concat();
    Some(Config { state: target, frames })
}

/// The pairs of readings of which neither is preferred.
fn undecided_pairs<'r>(
    readings: &'r [Reading],
    choice: &Choice,
) -> impl Iterator<Item = [&'r Reading; 2]> {
    let pairs = readings
        .iter()
        .enumerate()
        .flat_map(|(at, one)| readings[at + 1..].iter().map(move |other| [one, other]));
    pairs.filter(|[one, other]| {
        !(choice.beats)(one.index, other.index) && !(choice.beats)(other.index, one.index)
    })
}

/// Drops the configurations that can only ever tie with a preferred reading, and then the readings
/// that have none left. Says whether there were any.
fn drop_covered(readings: &mut Vec<Reading>, choice: &Choice) -> bool {
    let mut dropped = false;
    for loser in 0..readings.len() {
        for winner in 0..readings.len() {
            if winner == loser || !(choice.beats)(readings[winner].index, readings[loser].index) {
                continue;
            }
            let mut configs = std::mem::take(&mut readings[loser].configs);
            let (count, wider) = (configs.len(), &readings[winner].configs);
            configs.retain(|config| {
                let same_state =
                    &wider[wider.partition_point(|other| other.state < config.state)..];
                let mut same_state =
                    same_state.iter().take_while(|other| other.state == config.state);
                !same_state.any(|other| config.frames.ends_with(&other.frames))
            });
            dropped |= configs.len() < count;
            readings[loser].configs = configs;
        }
    }
    readings.retain(|reading| !reading.configs.is_empty());
    dropped
}
