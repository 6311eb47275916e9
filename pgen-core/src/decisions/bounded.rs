//! Chooses under a stated `#![lookahead]`: by that many tokens, and then by a preference for good.
//!
//! The result is a peek with no fork behind it, or a [`Conflict`].
//!
//! ```text
//! #![lookahead = 2]  s: l "," "end";  l: "x" ("," "x")*;
//!
//!   l: "x" • on ","     peek at the next token: "x" goes on, "end" ends l
//! ```

use super::lookahead::{Choice, Settled, Tie};
use super::{Action, ActionId, Chooser, FAIL, Means};
use crate::check::TokenId;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::states::graph::{Graph, Move, Soft, StateId};
use crate::table::Penalty;
use crate::util::TooLarge;

/// Two moves that nothing chooses between.
pub struct Conflict {
    pub state: StateId,
    pub token: TokenId,
    pub moves: [Move; 2],
    pub tie: Tie,
}

/// For each conflict, a `#![lookahead]` that would settle it.
pub fn lookahead_needed(graph: &mut Graph, conflicts: &[Conflict]) -> Vec<Option<usize>> {
    let mut chooser = Chooser::new(graph, limits::DECISION_WORK);
    let needed = |&Conflict { state, token, ref tie, .. }: &Conflict| {
        let moves = (!tie.for_ever).then(|| chooser.rivals(state, token).ok())??;
        let settled = chooser.contest(state, token, &moves, limits::LOOKAHEAD).ok()?.ok()?;
        Some(settled.tokens_read).filter(|&tokens| tokens > chooser.graph().grammar.lookahead)
    };
    conflicts.iter().map(needed).collect()
}

impl Chooser<'_, '_> {
    /// The action that chooses one of several `moves`. If there is none, the conflict is noted.
    pub(super) fn commit(
        &mut self,
        state: StateId,
        token: TokenId,
        moves: &[(Move, Penalty)],
    ) -> Result<ActionId, TooLarge> {
        match self.contest(state, token, moves, self.graph().grammar.lookahead)? {
            Ok(settled) => {
                if settled.used_preference {
                    self.warn_of_borrowed_greed(state, token, moves);
                }
                let rule = self.graph().rule_of(moves[moves.len() - 1].0);
                Ok(self.note_commitment(rule, state, token, &settled))
            }
            // Only recovery comes here, and any way to go on will do for it.
            Err(_) if state >= self.graph().reachable => Ok(self.intern(Action::Move(moves[0].0))),
            Err(tie) => {
                let moves = tie.readings.map(|index| moves[index].0);
                self.decided.conflicts.push(Conflict { state, token, moves, tie });
                Ok(FAIL)
            }
        }
    }

    /// The action that chooses between those for a soft keyword and for its name.
    pub(super) fn commit_to_keyword(
        &mut self,
        state: StateId,
        &Soft { keyword, ref names, .. }: &Soft,
        actions: [ActionId; 2],
    ) -> Result<ActionId, TooLarge> {
        let configs = [self.configs_after(state, &[keyword])?, self.configs_after(state, names)?];
        let beats = &|one, other| one < other;
        let choice = Choice { token: keyword, actions: &actions, configs: &configs, beats };
        let Ok(settled) = self.lookahead.decide(&choice, self.graph().grammar.lookahead)? else {
            return Ok(actions[0]);
        };
        if settled.used_preference {
            let mut moves = self.rivals(state, keyword)?.into_iter();
            let ends_a_node = moves.any(|(each, _)| !matches!(each, Move::Shift { .. }));
            self.lookahead.configs.graph.has_guessed_keyword |= ends_a_node;
        }
        Ok(self.note_commitment(self.rule_of_state(state), state, keyword, &settled))
    }

    fn contest(
        &mut self,
        state: StateId,
        token: TokenId,
        moves: &[(Move, Penalty)],
        most_tokens: usize,
    ) -> Result<Result<Settled, Tie>, TooLarge> {
        let (mut actions, mut configs) = (Vec::new(), Vec::new());
        for &(each, _) in moves {
            actions.push(self.intern(Action::Move(each)));
            configs.push(self.lookahead.configs.after_token(state, each, token)?);
        }
        let beats = |one: usize, other: usize| moves[one].1.weight < moves[other].1.weight;
        let choice = Choice { token, actions: &actions, configs: &configs, beats: &beats };
        self.lookahead.decide(&choice, most_tokens)
    }

    fn note_commitment(
        &mut self,
        rule: usize,
        state: StateId,
        token: TokenId,
        settled: &Settled,
    ) -> ActionId {
        if settled.tokens_read > 1 {
            self.note(rule, Means::Lookahead(settled.tokens_read), state, token);
        }
        if settled.used_preference {
            self.note(rule, Means::Preference, state, token);
        }
        if settled.is_cut_short && self.decided.warnings.iter().all(|it| it.name != WARNING) {
            let grammar = self.graph().grammar;
            let (name, token) = (&grammar.rules[rule].name, grammar.token_name(token));
            let message = format!(
                "in `{}`, the choice at {token} takes too much work to read {} tokens ahead, so a \
                 preference decides it sooner, and valid input may be refused",
                name.text, grammar.lookahead
            );
            let help = "remove `#![lookahead]`, and the parser takes every valid input";
            self.decided.warnings.push(Diagnostic::warning(WARNING, name.span, message).help(help));
        }
        settled.action
    }
}

const WARNING: &str = "lookahead_budget";
