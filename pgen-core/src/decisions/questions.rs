//! The actions that depend on a test, on a `#[when]` function, or on how a keyword is spelt.
//!
//! Each is an [`Action::Ask`], with one action for a yes and one for a no. Those come from the rows
//! of the states that the answers lead to, so such states are decided first.
//!
//! ```text
//! s: !("a" "b") "a" t | "a" "b";
//!
//!   on "a"      ask whether "a" "b" comes: yes leads to a state without the first alternative
//! ```

use super::{Action, ActionId, Chooser, FAIL, Question};
use crate::check::TokenId;
use crate::states::graph::{Soft, StateId};
use crate::util::TooLarge;

impl Chooser<'_, '_> {
    /// The action for `token`, given the `rows` of the states that tests can lead to.
    pub(super) fn by_tests(
        &mut self,
        outcomes: &[StateId],
        token: TokenId,
        rows: &[Vec<u32>],
    ) -> ActionId {
        let states = &self.graph().states;
        let mut choices = Vec::new();
        for &state in outcomes {
            let outcome = states[state].outcome.iter().filter(|it| it.tokens.contains(&token));
            choices.extend(outcome.map(|it| (it.answers.clone(), rows[state][token] as ActionId)));
        }
        choices.sort_unstable();
        // In that order, neighbours differ only in their last answer.
        while choices.len() > 1 {
            let join = |pair: &[(Vec<(usize, bool)>, ActionId)]| {
                let ((mut answers, no), yes) = (pair[0].clone(), pair[1].1);
                let question = Question::Test(answers.pop().map_or(0, |it| it.0));
                (
                    answers,
                    if yes == no { no } else { self.intern(Action::Ask { question, yes, no }) },
                )
            };
            choices = choices.chunks(2).map(join).collect();
        }
        choices.first().map_or(FAIL, |only| only.1)
    }

    /// Has the functions of `state` asked before the actions in `row`.
    pub(super) fn ask_functions(&mut self, state: StateId, row: &mut [u32], rows: &[Vec<u32>]) {
        let moves = self.graph().moves[state].clone();
        // The first function in the grammar is asked first, so it is wrapped around last.
        for &(machine, opened) in moves.guarded.iter().rev() {
            let question =
                Question::Function(self.graph().machines.all[machine].guard.unwrap_or(0));
            for token in
                self.preferences.first_of_opened(self.lookahead.configs.graph, opened).iter()
            {
                let (yes, no) = (rows[opened][token] as ActionId, row[token] as ActionId);
                if yes != FAIL && !matches!(self.lookahead.actions[yes], Action::Retag(_)) {
                    row[token] = self.intern(Action::Ask { question, yes, no }) as u32;
                }
            }
        }
    }

    /// The action for a soft keyword, given in `row` what each of its readings calls for.
    pub(super) fn keyword_or_name(
        &mut self,
        state: StateId,
        soft: &Soft,
        row: &[u32],
    ) -> Result<ActionId, TooLarge> {
        let actions = [row[soft.keyword] as ActionId, self.as_name(soft)];
        if actions[0] == FAIL {
            return Ok(actions[1]);
        }
        let mut is_alike = |&name: &TokenId| {
            let waits = row[name] == row[soft.keyword] && !soft.varies;
            (waits || row[name] == FAIL as u32) && self.opened_by(state, name).is_empty()
        };
        if soft.names.iter().all(&mut is_alike) {
            // Where both readings make the same move, the choice can wait.
            Ok(actions[0])
        } else if self.graph().grammar.is_bounded {
            self.commit_to_keyword(state, soft, actions)
        } else if !self.can_take(state, &[soft.keyword])? {
            Ok(actions[1])
        } else if !self.can_take(state, &soft.names)? {
            Ok(actions[0])
        } else {
            Ok(self.fork_keyword(state, soft, actions))
        }
    }

    fn as_name(&mut self, soft: &Soft) -> ActionId {
        if !soft.varies {
            return self.intern(Action::Retag(soft.names[0]));
        }
        soft.names.iter().fold(FAIL, |no, &name| {
            let (question, yes) =
                (Question::Spelling(soft.keyword, name), self.intern(Action::Retag(name)));
            self.intern(Action::Ask { question, yes, no })
        })
    }

    fn can_take(&mut self, state: StateId, tokens: &[TokenId]) -> Result<bool, TooLarge> {
        for &token in tokens {
            for state in self.with_answers(state, token) {
                if !self.rivals(state, token)?.is_empty() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// `state`, and those that it can turn into by the answers at `token`.
    pub(super) fn with_answers(&mut self, state: StateId, token: TokenId) -> Vec<StateId> {
        let (mut all, mut done) = (vec![state], 0);
        while let Some(&state) = all.get(done) {
            all.extend(self.opened_by(state, token));
            let graph = self.graph();
            all.extend(graph.moves[state].tested.iter().filter(|&&it| graph.is_for(it, token)));
            done += 1;
        }
        all
    }

    /// The states in which an alternative with `#[when]` that starts with `token` is opened.
    fn opened_by(&mut self, state: StateId, token: TokenId) -> Vec<StateId> {
        let graph = &*self.lookahead.configs.graph;
        let opened = graph.moves[state].guarded.iter().map(|&(_, opened)| opened);
        opened.filter(|&it| self.preferences.first_of_opened(graph, it).contains(token)).collect()
    }
}
