//! Leaves a choice to the run time, unless a few more tokens can spare it that.
//!
//! A fork lists its rivals, each with its penalty, the lightest first.
//!
//! ```text
//! s: l "a" "a" "a" "a" "a" "!" | l;   #[greedy] l: "a"+;
//!
//!   l: "a" • on "a"      fork: take "a" (the favourite), or end l (ends early)
//! ```

use super::dangling::Use;
use super::lookahead::{Choice, ConfigId};
use super::{Action, ActionId, Conflict, Means, TableBuilder, Tiebreak};
use crate::check::{RuleId, TokenId};
use crate::states::{Move, Soft, StateId};
use crate::table::Penalty;
use crate::util::{TooLarge, sort_by_key};

impl TableBuilder<'_> {
    /// The action that tries all of several `moves`.
    pub(super) fn fork(
        &mut self,
        state: StateId,
        token: TokenId,
        mut moves: Vec<(Move, Penalty)>,
    ) -> ActionId {
        debug_assert!(moves.len() > 1, "a single move needs no choice");
        let rule = self.graph.rule_of(moves[moves.len() - 1].0);
        sort_by_key(&mut moves, |it| it.1.weight);
        let rivals = Vec::from_iter(moves.iter().map(|it| it.0));
        let leftmost = self.favourites.among(self.graph, state, token, &rivals);
        moves[..=leftmost.unwrap_or(0)].rotate_right(1);
        let (best, second) = (moves[0], moves[1].1);
        // After any other move, what counts against a reading at this token is not yet known.
        let is_final = best.0.is_shift() || second == Penalty::EXCEEDS_BOUND;
        let has_favourite = leftmost.is_some() || best.1 != second && is_final;
        let actions: Vec<_> = moves.iter().map(|it| self.intern(Action::Move(it.0))).collect();
        let rivals = actions.iter().zip(&moves).map(|(&action, it)| (action, it.1)).collect();
        let dangles = self.dangles(state, token, &moves);
        let fork = self.intern(Action::Fork { rivals, has_favourite, dangles });
        let tiebreak = match second {
            _ if second == best.1 => Tiebreak::Order,
            Penalty::EXCEEDS_BOUND => Tiebreak::Precedence,
            _ => Tiebreak::GoingOn,
        };
        let configs = |builder: &mut Self| {
            let configs = &mut builder.lookahead.configs;
            moves.iter().map(|it| configs.after_token(state, it.0, token)).collect()
        };
        let (action, forks) =
            self.peek_first((rule, state, token), (fork, tiebreak), &actions, configs);
        if forks && state < self.graph.reachable {
            // Where one move is preferred, the input that the others share is left to the run time.
            let equals: Vec<_> = moves.iter().filter(|it| it.1 == best.1).map(|it| it.0).collect();
            if equals.len() > 1 {
                self.decided.conflicts.push(Conflict { state, token, moves: equals });
            }
        }
        action
    }

    /// Whether the choice is just that one node goes on or ends, and ends only for other
    /// constructs.
    fn dangles(&mut self, state: StateId, token: TokenId, moves: &[(Move, Penalty)]) -> bool {
        let graph = self.graph;
        let &[(Move::Shift { .. }, Penalty::NONE), (ending @ Move::Finish(_), penalty)] = moves
        else {
            return false;
        };

        graph.states[state].items.len() == 1
            && graph.grammar.guards.is_empty()
            && self.dangling.use_of(graph, state, (ending, penalty), token) == Use::ForOthers
    }

    /// The action that tries those for a soft keyword and for its name.
    pub(super) fn fork_keyword(
        &mut self,
        state: StateId,
        &Soft { keyword, ref names, .. }: &Soft,
        actions: [ActionId; 2],
    ) -> ActionId {
        let rivals = vec![(actions[0], Penalty::NONE), (actions[1], Penalty::IS_NAME)];
        let fork = self.intern(Action::Fork { rivals, has_favourite: false, dangles: false });
        let configs = |builder: &mut Self| {
            let as_keyword = builder.configs_after(state, &[keyword])?;
            Ok(vec![as_keyword, builder.configs_after(state, names)?])
        };
        let place = (self.rule_of_state(state), state, keyword);
        self.peek_first(place, (fork, Tiebreak::Keyword), &actions, configs).0
    }

    /// The action that leads to `fork` only where the next tokens leave several of `actions`, and
    /// whether they ever do.
    fn peek_first(
        &mut self,
        (rule, state, token): (RuleId, StateId, TokenId),
        (fork, tiebreak): (ActionId, Tiebreak),
        actions: &[ActionId],
        configs: impl FnOnce(&mut Self) -> Result<Vec<Vec<ConfigId>>, TooLarge>,
    ) -> (ActionId, bool) {
        if state >= self.graph.reachable {
            return (fork, true);
        }
        let started = self.lookahead.configs.work;
        let configs = self.lookahead.has_work_left().then(|| configs(self).ok()).flatten();
        let settled = configs.and_then(|configs| {
            let choice = Choice { token, actions, configs: &configs };
            self.lookahead.spare_fork(&choice, fork, started)
        });
        if let Some(settled) = settled.as_ref().filter(|it| it.tokens_read > 1) {
            self.note(rule, Means::Lookahead(settled.tokens_read), state, token);
        }
        let forks = settled.as_ref().is_none_or(|settled| settled.forks);
        if forks {
            self.note(rule, Means::RunTime(tiebreak), state, token);
        }
        (settled.map_or(fork, |settled| settled.action), forks)
    }
}
