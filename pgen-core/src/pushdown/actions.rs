//! Chooses one action for each state and token.
//!
//! FOLLOW sets settle nearly all of them. Only where they leave several moves is lookahead asked.

use super::graph::{Graph, Move, StateId};
use super::lookahead::{Choice, Lookahead, Reading, Tie};
use super::machines::{PointId, Role};
use super::{Decision, Means};
use crate::check::TokenId;
use crate::limits;
use crate::table::kind;
use crate::util::{BitSet, Map, TooLarge};

pub type ActionId = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Action {
    Fail,
    Move(Move),
    /// Reads a soft keyword as this token.
    Retag(TokenId),
    /// Depends on the token that is `distance` ahead.
    Peek {
        distance: usize,
        branches: Vec<(TokenId, ActionId)>,
    },
    /// Depends on a `#[when]` function.
    Ask {
        guard: usize,
        yes: ActionId,
        no: ActionId,
    },
}

pub struct Actions {
    pub all: Vec<Action>,
    /// By state, then by token. Action 0 fails.
    pub of_state: Vec<Vec<u32>>,
}

/// Two moves that nothing chooses between.
pub struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    pub moves: [Move; 2],
    pub tie: Tie,
    /// A `#![lookahead]` that would settle it.
    pub settled_by: Option<usize>,
    /// The move of the two that `#[greedy]` on its rule would make lose.
    pub could_go_on: Option<Move>,
}

const FAIL: ActionId = 0;

pub fn decide(
    graph: &mut Graph,
    soft: &[(TokenId, TokenId)],
) -> Result<(Actions, Vec<Conflict>, Vec<Decision>), TooLarge> {
    let states = graph.states.len();
    let tokens = graph.grammar.tokens.len();
    if states.saturating_mul(tokens) > 4 * limits::TABLE_ENTRIES {
        return Err(TooLarge);
    }
    let lookahead = Lookahead::new(graph, soft);
    let (conflicts, decisions, first_from) = Default::default();
    let mut chooser = Chooser {
        lookahead,
        soft,
        conflicts,
        decisions,
        first_from,
        of_state: vec![Vec::new(); states],
    };
    chooser.lookahead.actions.intern(Action::Fail);
    // Asking a function leads to a state with one more alternative opened, which must be ready.
    let mut order: Vec<_> = (0..states).collect();
    order.sort_by_key(|&state| usize::MAX - chooser.lookahead.graph.states[state].opened.len());
    for state in order {
        chooser.fill(state, tokens)?;
    }
    let actions = Actions { all: chooser.lookahead.actions.into_vec(), of_state: chooser.of_state };
    Ok((actions, chooser.conflicts, chooser.decisions))
}

struct Chooser<'a, 'g> {
    lookahead: Lookahead<'a, 'g>,
    soft: &'a [(TokenId, TokenId)],
    of_state: Vec<Vec<u32>>,
    conflicts: Vec<Conflict>,
    decisions: Vec<Decision>,
    first_from: Map<PointId, BitSet>,
}

impl Chooser<'_, '_> {
    fn fill(&mut self, state: StateId, tokens: usize) -> Result<(), TooLarge> {
        let moves = self.lookahead.graph.moves[state].clone();
        let mut row = vec![FAIL as u32; tokens];
        let mut contested = self.refusable(state);
        let mut claimed = BitSet::default();
        for &other in &moves.others {
            let action = self.intern(Action::Move(other)) as u32;
            for token in self.follow(other).iter() {
                row[token] = action;
                if !claimed.insert(token) {
                    contested.insert(token);
                }
            }
        }
        for &(token, shift) in &moves.shifts {
            row[token] = self.intern(Action::Move(shift)) as u32;
            if !claimed.insert(token) {
                contested.insert(token);
            }
        }
        for token in contested.iter() {
            row[token] = self.settle(state, token)? as u32;
        }
        for &(keyword, name) in self.soft {
            row[keyword] = self.keyword_or_name(state, keyword, name, &row)? as u32;
        }
        // The first function in the grammar is asked first, so it is wrapped around last.
        for &(machine, opened) in moves.guarded.iter().rev() {
            let guard = self.lookahead.graph.machines.all[machine].guard.unwrap_or(0);
            for (token, no) in row.iter_mut().enumerate() {
                let yes = self.of_state[opened][token] as ActionId;
                if self.starts(opened, token)
                    && !matches!(self.lookahead.actions[yes], Action::Retag(_))
                {
                    *no = self.intern(Action::Ask { guard, yes, no: *no as ActionId }) as u32;
                }
            }
        }
        self.of_state[state] = row;
        Ok(())
    }

    fn intern(&mut self, action: Action) -> ActionId {
        self.lookahead.actions.intern(action)
    }

    /// Whether the alternative that was opened last in `state` can start with `token`.
    fn starts(&mut self, state: StateId, token: TokenId) -> bool {
        let graph = &self.lookahead.graph;
        let kernel = &graph.states[state];
        let points: Vec<_> = match kernel.opened.last().map(|&machine| &graph.machines.all[machine])
        {
            Some(machine) if machine.role == Role::Primary => vec![machine.start],
            _ => kernel.items.iter().map(|item| item.point).collect(),
        };
        points.into_iter().any(|point| self.first_from(point).contains(token))
    }

    fn first_from(&mut self, point: PointId) -> &BitSet {
        let graph = &self.lookahead.graph;
        self.first_from.entry(point).or_insert_with(|| graph.machines.first_from(point, graph.sets))
    }

    /// The tokens that may come after a move that takes none.
    fn follow(&self, other: Move) -> BitSet {
        let graph = &self.lookahead.graph;
        let mut follow = BitSet::default();
        match other {
            Move::Finish(item) if graph.role(item) == Role::Root => follow.insert(kind::END.into()),
            _ => follow.union(&graph.sets.follow[graph.machines.rule_at(point_of(graph, other))]),
        };
        follow
    }

    /// The tokens of the `#[nonassoc]` operators, which FOLLOW would let out to an outer node.
    fn refusable(&mut self, state: StateId) -> BitSet {
        let graph = &self.lookahead.graph;
        let items = graph.states[state].items.iter();
        let operators = items.flat_map(|&item| graph.refused_operators(item));
        let arcs = operators
            .flat_map(|operator| &graph.machines.points[graph.machines.all[operator].start].arcs);
        let points: Vec<_> = arcs.map(|arc| arc.target).collect();
        let mut tokens = BitSet::default();
        points.into_iter().for_each(|point| _ = tokens.union(self.first_from(point)));
        tokens
    }

    /// The moves after which `token` can be taken.
    fn candidates(&mut self, state: StateId, token: TokenId) -> Result<Vec<Move>, TooLarge> {
        let moves = self.lookahead.graph.moves[state].clone();
        let mut candidates: Vec<_> = moves.shifts_on(token).collect();
        for &other in &moves.others {
            if self.follow(other).contains(token) && self.lookahead.allows(state, other, token)? {
                candidates.push(other);
            }
        }
        Ok(candidates)
    }

    fn settle(&mut self, state: StateId, token: TokenId) -> Result<ActionId, TooLarge> {
        let moves = self.candidates(state, token)?;
        let actions: Vec<_> = moves.iter().map(|&each| self.intern(Action::Move(each))).collect();
        if moves.len() < 2 {
            return Ok(actions.first().copied().unwrap_or(FAIL));
        }
        let mut readings = Vec::new();
        for (index, &each) in moves.iter().enumerate() {
            readings.push(Reading {
                index,
                configs: self.lookahead.configs_after(state, each, token)?,
            });
        }
        let could_go_on: Vec<_> =
            moves.iter().map(|&each| self.could_go_on(state, each, token)).collect();
        let graph = &self.lookahead.graph;
        let rules: Vec<_> =
            moves.iter().map(|&each| graph.machines.rule_at(point_of(graph, each))).collect();
        // Taking an ENDMARKER that the grammar offers never harms.
        let yields: Vec<_> = (0..moves.len())
            .map(|index| {
                could_go_on[index]
                    && (graph.grammar.rules[rules[index]].greedy || token == usize::from(kind::END))
            })
            .collect();
        let is_empty = |index: usize| matches!(moves[index], Move::Empty { .. });
        let beats = |one: usize, other: usize| {
            yields[other] && (!yields[one] || is_empty(one) && !is_empty(other))
        };
        let mut choice =
            Choice { actions: &actions, beats: &beats, most_tokens: graph.grammar.lookahead };
        let tie = match self.lookahead.decide(&choice, readings.clone(), token)? {
            Ok(action) => {
                self.note(rules[rules.len() - 1], token);
                return Ok(action);
            }
            Err(tie) => tie,
        };
        let mut settled_by = None;
        if !tie.for_ever && self.conflicts.len() < limits::CONFLICTS {
            choice.most_tokens = limits::LOOKAHEAD;
            let settled = self.lookahead.decide(&choice, readings, token)?.is_ok();
            settled_by = settled.then_some(self.lookahead.effort.tokens_read.max(2));
        }
        let could_go_on =
            tie.readings.iter().rev().find(|&&index| could_go_on[index]).map(|&index| moves[index]);
        let moves = tie.readings.map(|index| moves[index]);
        self.conflicts.push(Conflict { state, token, moves, tie, settled_by, could_go_on });
        Ok(FAIL)
    }

    /// Whether `each` ends a node that could also go on with `token`.
    fn could_go_on(&mut self, state: StateId, each: Move, token: TokenId) -> bool {
        let graph = &self.lookahead.graph;
        let machines = graph.machines;
        let points: Vec<_> = match each {
            Move::Shift { .. } => Vec::new(),
            Move::Empty { machine, .. } => {
                return graph.sets.first[machines.all[machine].rule].contains(token);
            }
            Move::Finish(ending) => {
                let node = |item: &super::Item| (machines.rule_at(item.point), item.origin);
                let items = graph.states[state].items.iter();
                items.filter(|item| node(item) == node(&ending)).map(|item| item.point).collect()
            }
        };
        points.into_iter().any(|point| self.first_from(point).contains(token))
    }

    /// The action for a soft keyword, given in `row` what each of its two readings calls for.
    fn keyword_or_name(
        &mut self,
        state: StateId,
        keyword: TokenId,
        name: TokenId,
        row: &[u32],
    ) -> Result<ActionId, TooLarge> {
        let actions = [row[keyword] as ActionId, self.intern(Action::Retag(name))];
        let guarded = self.lookahead.graph.moves[state].guarded.clone();
        let name_opens: Vec<_> =
            guarded.iter().map(|it| it.1).filter(|&it| self.starts(it, name)).collect();
        if actions[0] == FAIL {
            return Ok(actions[1]);
        } else if name_opens.is_empty() && [FAIL, actions[0]].contains(&(row[name] as ActionId)) {
            // Where both readings make the same move, the choice can wait.
            return Ok(actions[0]);
        }
        let mut readings = Vec::new();
        for (index, (token, also)) in
            [(keyword, Vec::new()), (name, name_opens)].into_iter().enumerate()
        {
            let mut configs = Vec::new();
            for state in [state].into_iter().chain(also) {
                for each in self.candidates(state, token)? {
                    configs.extend(self.lookahead.configs_after(state, each, token)?);
                }
            }
            configs.sort_unstable();
            readings.push(Reading { index, configs });
        }
        let most_tokens = self.lookahead.graph.grammar.lookahead;
        let choice = Choice { actions: &actions, beats: &|one, other| one < other, most_tokens };
        let action = self.lookahead.decide(&choice, readings, keyword)?.unwrap_or(actions[0]);
        let graph = &self.lookahead.graph;
        self.note(graph.machines.rule_at(graph.states[state].items[0].point), keyword);
        Ok(action)
    }

    fn note(&mut self, rule: usize, token: TokenId) {
        let effort = self.lookahead.effort;
        let peeked = (effort.tokens_read > 1).then_some(Means::Lookahead(effort.tokens_read));
        let means = peeked.into_iter().chain(effort.used_preference.then_some(Means::Preference));
        self.decisions.extend(means.map(|means| Decision { rule, means, token }));
    }
}

/// A point of the node that `each` ends or goes on with.
pub fn point_of(graph: &Graph, each: Move) -> PointId {
    match each {
        Move::Finish(item) => item.point,
        Move::Empty { machine, .. } => graph.machines.all[machine].start,
        Move::Shift { resume: Some(resume), .. } => graph.resumes[resume].items[0].point,
        Move::Shift { target, .. } => graph.states[target].items[0].point,
    }
}
