//! Chooses one action for each state and token.
//!
//! FOLLOW sets settle nearly all of them. Only where they leave several moves is there a
//! `contest`, which asks for lookahead. Soft keywords and `#[when]` come on top of that.

mod contest;
mod soft;

use super::graph::{Graph, Move, StateId};
use super::lookahead::{Lookahead, Settled};
use super::machines::{PointId, Role};
use super::{Decision, Means};
use crate::check::{RuleId, TokenId};
use crate::limits;
use crate::table::kind;
use crate::util::{BitSet, Map, TooLarge, sort};

pub use contest::{Conflict, lookahead_needed};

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

const FAIL: ActionId = 0;

/// Chooses the actions. After a conflict they are of no use, and only `patience` more work goes
/// into finding other conflicts.
pub fn decide(
    graph: &mut Graph,
    soft: &[(TokenId, TokenId)],
    patience: usize,
) -> Result<(Actions, Vec<Conflict>, Vec<Decision>), TooLarge> {
    let states = graph.states.len();
    if states.saturating_mul(graph.grammar.tokens.len()) > 4 * limits::TABLE_ENTRIES {
        return Err(TooLarge);
    }
    // Asking a function leads to a state with one more alternative opened, which must be ready.
    let mut order: Vec<_> = (0..states).collect();
    sort::by_key(&mut order, |&state| usize::MAX - graph.states[state].opened.len());
    let mut chooser = Chooser::new(graph, soft, limits::LOOKAHEAD_WORK);
    let mut of_state = vec![Vec::new(); states];
    let mut deadline = usize::MAX;
    for state in order {
        of_state[state] = match chooser.row(state, &of_state) {
            Err(TooLarge) if !chooser.conflicts.is_empty() => break,
            row => row?,
        };
        let work = chooser.lookahead.configs.work;
        if work > deadline {
            break;
        } else if !chooser.conflicts.is_empty() {
            deadline = deadline.min(work + patience);
        }
    }
    let actions = Actions { all: chooser.lookahead.actions.into_vec(), of_state };
    Ok((actions, chooser.conflicts, chooser.decisions))
}

struct Chooser<'a, 'g> {
    lookahead: Lookahead<'a, 'g>,
    soft: &'a [(TokenId, TokenId)],
    conflicts: Vec<Conflict>,
    decisions: Vec<Decision>,
    first_from: Map<PointId, BitSet>,
}

impl<'a, 'g> Chooser<'a, 'g> {
    fn new(graph: &'a mut Graph<'g>, soft: &'a [(TokenId, TokenId)], work: usize) -> Self {
        let mut lookahead = Lookahead::new(graph, soft, work);
        lookahead.actions.intern(Action::Fail);
        let (conflicts, decisions, first_from) = Default::default();
        Chooser { lookahead, soft, conflicts, decisions, first_from }
    }

    fn graph(&self) -> &Graph<'g> {
        self.lookahead.configs.graph
    }

    fn intern(&mut self, action: Action) -> ActionId {
        self.lookahead.actions.intern(action)
    }

    /// The actions of `state`, by token. `rows` has those of the states that its functions open.
    fn row(&mut self, state: StateId, rows: &[Vec<u32>]) -> Result<Vec<u32>, TooLarge> {
        let moves = self.graph().moves[state].clone();
        let mut row = vec![FAIL as u32; self.graph().grammar.tokens.len()];
        let mut contested = self.refusable(state);
        let mut claim = |token: TokenId, action: ActionId| {
            if std::mem::replace(&mut row[token], action as u32) != FAIL as u32 {
                contested.insert(token);
            }
        };
        for &other in &moves.others {
            let action = self.intern(Action::Move(other));
            self.follow(other).iter().for_each(|token| claim(token, action));
        }
        for &(token, shift) in &moves.shifts {
            claim(token, self.intern(Action::Move(shift)));
        }
        for token in contested.iter() {
            row[token] = self.settle(state, token)? as u32;
        }
        for &(keyword, name) in self.soft {
            row[keyword] = self.keyword_or_name(state, keyword, name, &row)? as u32;
        }
        // The first function in the grammar is asked first, so it is wrapped around last.
        for &(machine, opened) in moves.guarded.iter().rev() {
            let guard = self.graph().machines.all[machine].guard.unwrap_or(0);
            for token in self.first_of_opened(opened).iter() {
                let (yes, no) = (rows[opened][token] as ActionId, row[token] as ActionId);
                if !matches!(self.lookahead.actions[yes], Action::Retag(_)) {
                    row[token] = self.intern(Action::Ask { guard, yes, no }) as u32;
                }
            }
        }
        Ok(row)
    }

    /// The tokens that the alternative which was opened last in `state` can start with.
    fn first_of_opened(&mut self, state: StateId) -> BitSet {
        let (kernel, machines) = (&self.graph().states[state], self.graph().machines);
        match kernel.opened.last().map(|&machine| &machines.all[machine]) {
            Some(machine) if machine.role == Role::Primary => {
                self.first_from_any(vec![machine.start])
            }
            _ => self.first_from_any(kernel.items.iter().map(|item| item.point).collect()),
        }
    }

    fn first_from(&mut self, point: PointId) -> &BitSet {
        let &Graph { machines, sets, .. } = self.graph();
        self.first_from.get_or_insert_with(point, |_| machines.first_from(point, sets))
    }

    fn first_from_any(&mut self, points: Vec<PointId>) -> BitSet {
        let mut tokens = BitSet::default();
        points.into_iter().for_each(|point| _ = tokens.union(self.first_from(point)));
        tokens
    }

    /// The tokens that may come after a move that takes none.
    fn follow(&mut self, other: Move) -> BitSet {
        let graph = &mut *self.lookahead.configs.graph;
        let mut follow = BitSet::default();
        match other {
            Move::Finish(item) if graph.role(item) == Role::Root => follow.insert(kind::END.into()),
            _ => follow.union(&graph.sets.follow[graph.rule_of(other)]),
        };
        graph.keywords_ruled_out(other).into_iter().for_each(|keyword| follow.remove(keyword));
        follow
    }

    /// The tokens of the `#[nonassoc]` operators, which FOLLOW would let out to an outer node.
    fn refusable(&mut self, state: StateId) -> BitSet {
        let (graph, machines) = (self.graph(), self.graph().machines);
        let items = graph.states[state].items.iter();
        let operators = items.flat_map(|&item| graph.refused_operators(item));
        let arcs = operators.flat_map(|it| &machines.points[machines.all[it].start].arcs);
        self.first_from_any(arcs.map(|arc| arc.target).collect())
    }

    /// Keeps a note of how a decision was made, and returns its action.
    fn note(&mut self, rule: RuleId, token: TokenId, settled: Settled) -> ActionId {
        let peeked = (settled.tokens_read > 1).then_some(Means::Lookahead(settled.tokens_read));
        let means = peeked.into_iter().chain(settled.used_preference.then_some(Means::Preference));
        self.decisions.extend(means.map(|means| Decision { rule, means, token }));
        settled.action
    }
}
