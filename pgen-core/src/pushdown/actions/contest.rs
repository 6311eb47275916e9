//! Chooses between the moves that one token allows: by lookahead, and then by `#[greedy]`.

use super::{Action, ActionId, Chooser, FAIL};
use crate::check::TokenId;
use crate::limits;
use crate::pushdown::graph::{Graph, Item, Move, StateId};
use crate::pushdown::lookahead::{Choice, ConfigId, Settled, Tie};
use crate::table::kind;
use crate::util::TooLarge;

/// Two moves that nothing chooses between.
pub struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    pub moves: [Move; 2],
    pub tie: Tie,
    /// The move of the two that `#[greedy]` on its rule would make lose.
    pub could_go_on: Option<Move>,
}

/// For each conflict, a `#![lookahead]` that would settle it.
pub fn lookahead_needed(
    graph: &mut Graph,
    soft: &[(TokenId, TokenId)],
    conflicts: &[Conflict],
) -> Vec<Option<usize>> {
    let mut chooser = Chooser::new(graph, soft, limits::DECISION_WORK);
    let needed = |&Conflict { state, token, ref tie, .. }: &Conflict| {
        let moves = (!tie.for_ever).then(|| chooser.candidates(state, token).ok())??;
        let settled = chooser.contest(state, token, &moves, limits::LOOKAHEAD).ok()?.ok()?;
        Some(settled.tokens_read).filter(|&tokens| tokens > chooser.graph().grammar.lookahead)
    };
    conflicts.iter().map(needed).collect()
}

impl Chooser<'_, '_> {
    /// The action for a token that several moves claim. If there is none, the conflict is noted.
    pub(super) fn settle(&mut self, state: StateId, token: TokenId) -> Result<ActionId, TooLarge> {
        let moves = self.candidates(state, token)?;
        let Some(&last) = moves.last() else { return Ok(FAIL) };
        if moves.len() == 1 && self.refused_configs(state, token, &moves)?.is_empty() {
            return Ok(self.intern(Action::Move(last)));
        }
        match self.contest(state, token, &moves, self.graph().grammar.lookahead)? {
            Ok(settled) => Ok(self.note(self.graph().rule_of(last), token, settled)),
            // Only recovery comes here, and any way to go on will do for it.
            Err(_) if state >= self.graph().reachable => Ok(self.intern(Action::Move(moves[0]))),
            Err(tie) => {
                let moves = tie.readings.map(|index| moves[index]);
                // Where the rule is greedy already, saying so again is no cure.
                let could_go_on = moves.into_iter().rfind(|&each| {
                    self.could_go_on(state, each, token) && !self.is_greedy(each, token)
                });
                self.conflicts.push(Conflict { state, token, moves, tie, could_go_on });
                Ok(FAIL)
            }
        }
    }

    /// The moves after which `token` can be taken.
    pub(super) fn candidates(
        &mut self,
        state: StateId,
        token: TokenId,
    ) -> Result<Vec<Move>, TooLarge> {
        let moves = self.graph().moves[state].clone();
        let mut candidates: Vec<_> = moves.shifts_on(token).collect();
        for &other in &moves.others {
            if self.follow(other).contains(token)
                && self.lookahead.configs.allows(state, other, token)?
            {
                candidates.push(other);
            }
        }
        Ok(candidates)
    }

    /// Where the parser can be once it has taken `token`, by whichever move.
    pub(super) fn configs_after(
        &mut self,
        state: StateId,
        token: TokenId,
    ) -> Result<Vec<ConfigId>, TooLarge> {
        let mut configs = Vec::new();
        for each in self.candidates(state, token)? {
            configs.extend(self.lookahead.configs.after_token(state, each, token)?);
        }
        Ok(configs)
    }

    /// Where `token` would lead as the start of a `#[nonassoc]` operator that must be refused.
    /// If one of `moves` ended the node before that is ruled out, an outer node would take it.
    fn refused_configs(
        &mut self,
        state: StateId,
        token: TokenId,
        moves: &[Move],
    ) -> Result<Vec<ConfigId>, TooLarge> {
        let may_end = moves.iter().any(|each| matches!(each, Move::Finish(_)));
        if may_end && let Some(refused) = self.lookahead.configs.graph.refused_in(state)? {
            return self.configs_after(refused, token);
        }
        Ok(Vec::new())
    }

    fn contest(
        &mut self,
        state: StateId,
        token: TokenId,
        moves: &[Move],
        most_tokens: usize,
    ) -> Result<Result<Settled, Tie>, TooLarge> {
        let (mut actions, mut configs, mut yields) = (Vec::new(), Vec::new(), Vec::new());
        for &each in moves {
            actions.push(self.intern(Action::Move(each)));
            configs.push(self.lookahead.configs.after_token(state, each, token)?);
            yields.push(self.is_greedy(each, token) && self.could_go_on(state, each, token));
        }
        let refusal = moves.len();
        actions.push(FAIL);
        configs.push(self.refused_configs(state, token, moves)?);
        let is_empty = |index: usize| matches!(moves[index], Move::Empty { .. });
        let beats = |one: usize, other: usize| match one == refusal || other == refusal {
            true => one != refusal,
            // A node that gets an empty child does go on.
            false => yields[other] && (!yields[one] || is_empty(one) && !is_empty(other)),
        };
        let choice = Choice { token, actions: &actions, configs: &configs, beats: &beats };
        self.lookahead.decide(&choice, most_tokens)
    }

    /// Taking an ENDMARKER that the grammar offers never harms, so for that every rule is greedy.
    fn is_greedy(&self, each: Move, token: TokenId) -> bool {
        let graph = self.graph();
        graph.grammar.rules[graph.rule_of(each)].greedy || token == usize::from(kind::END)
    }

    /// Whether `each` ends a node that could also go on with `token`.
    fn could_go_on(&mut self, state: StateId, each: Move, token: TokenId) -> bool {
        let graph = self.graph();
        match each {
            Move::Shift { .. } => false,
            // An operator does not count: the empty node would be its operand.
            Move::Empty { .. } => {
                let primaries = graph.machines.of_rule[graph.rule_of(each)].primaries.iter();
                let starts = primaries.map(|&machine| graph.machines.all[machine].start);
                self.first_from_any(starts.collect()).contains(token)
            }
            Move::Finish(ending) => {
                let node = |item: &Item| (graph.machines.rule_at(item.point), item.origin);
                let items = graph.states[state].items.iter().filter(|it| node(it) == node(&ending));
                self.first_from_any(items.map(|item| item.point).collect()).contains(token)
            }
        }
    }
}
