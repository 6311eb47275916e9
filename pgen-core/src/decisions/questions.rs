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

use super::{Action, ActionId, FAIL, Question, Reading, TableBuilder};
use crate::check::TokenId;
use crate::states::{Soft, StateId};
use crate::util::{TooLarge, sort_by};

impl TableBuilder<'_> {
    /// The action for `token`, given the `rows` of the states that tests can lead to.
    pub(super) fn by_tests(
        &mut self,
        outcomes: &[StateId],
        token: TokenId,
        rows: &[Vec<u32>],
    ) -> ActionId {
        let states = &self.graph.states;
        let mut choices = Vec::new();
        for &state in outcomes {
            let results = states[state].results.iter().filter(|it| it.tokens.contains(&token));
            choices.extend(results.map(|it| (it.answers.clone(), rows[state][token] as ActionId)));
        }
        sort_by(&mut choices, Ord::cmp);
        debug_assert!(
            choices.is_empty() || choices.len().is_power_of_two(),
            "each test has two answers"
        );
        // In that order, neighbours differ only in their last answer.
        while choices.len() > 1 {
            let join = |pair: &[(Vec<(usize, bool)>, ActionId)]| {
                let ((mut answers, no), yes) = (pair[0].clone(), pair[1].1);
                let question = Question::Test(answers.pop().map_or(0, |it| it.0));
                let ask = Action::Ask { question, yes, no };
                (answers, if yes == no { no } else { self.intern(ask) })
            };
            choices = choices.chunks(2).map(join).collect();
        }
        choices.first().map_or(FAIL, |only| only.1)
    }

    /// Has the functions of `state` asked before the actions in `row`.
    pub(super) fn ask_functions(&mut self, state: StateId, row: &mut [u32], rows: &[Vec<u32>]) {
        let moves = &self.graph.moves[state];
        // The first function in the grammar is asked first, so it is wrapped around last.
        for &(machine, opened) in moves.guarded.iter().rev() {
            let question = Question::Function(self.graph.machines.all[machine].guard.unwrap_or(0));
            for token in 0..self.graph.grammar.significant {
                let graph = self.graph;
                if graph.is_for(state, token)
                    && graph.is_asked(&graph.states[state], machine, token)
                {
                    let (yes, no) = (rows[opened][token] as ActionId, row[token] as ActionId);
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
        let as_name = self.waiting_move(state, soft, row).unwrap_or(actions[1]);
        if actions[0] == FAIL {
            return Ok(as_name);
        }
        let may_wait = !soft.varies || self.takes_no_token(actions[0]);
        let is_alike = |&name: &TokenId| {
            row[name] == FAIL as u32 || row[name] == row[soft.keyword] && may_wait
        };
        if soft.names.iter().all(is_alike) {
            // Where both readings make the same move, the choice can wait.
            Ok(actions[0])
        } else if self.first_reading(state, soft.keyword, &[soft.keyword])?.is_none() {
            Ok(as_name)
        } else if self.first_reading(state, soft.keyword, &soft.names)?.is_none() {
            Ok(actions[0])
        } else {
            Ok(self.fork_keyword(state, soft, actions))
        }
    }

    /// The one move that the keyword's names call for, if that takes no token. The keyword then
    /// stays one, so that it makes no difference which states the tables lead past.
    fn waiting_move(&self, state: StateId, soft: &Soft, row: &[u32]) -> Option<ActionId> {
        // A name that cannot come fails in a later state, unless it is a test that refuses it.
        let counts =
            |&action: &ActionId| action != FAIL || !self.graph.moves[state].tested.is_empty();
        let mut actions = soft.names.iter().map(|&name| row[name] as ActionId).filter(counts);
        let first = actions.next().filter(|&first| actions.all(|it| it == first))?;
        self.takes_no_token(first).then_some(first)
    }

    fn takes_no_token(&self, action: ActionId) -> bool {
        matches!(self.lookahead.actions[action], Action::Move(each) if !each.is_shift())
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

    /// Some way to take `keyword` as one of `tokens`, if there is any.
    pub(super) fn first_reading(
        &mut self,
        state: StateId,
        keyword: TokenId,
        tokens: &[TokenId],
    ) -> Result<Option<Reading>, TooLarge> {
        for &token in tokens {
            for state in self.with_answers(state, token) {
                if self.graph.agrees_with(state, keyword)
                    && let Some(&(first, _)) = self.rivals(state, token)?.first()
                {
                    return Ok(Some(Reading { state, token, first }));
                }
            }
        }
        Ok(None)
    }

    /// `state`, and those that it can turn into by the answers at `token`.
    pub(super) fn with_answers(&self, state: StateId, token: TokenId) -> Vec<StateId> {
        let (graph, mut all, mut done) = (self.graph, vec![state], 0);
        while let Some(&state) = all.get(done) {
            let (moves, kernel) = (&graph.moves[state], &graph.states[state]);
            let asked = moves.guarded.iter().filter(|it| graph.is_asked(kernel, it.0, token));
            all.extend(asked.map(|it| it.1));
            all.extend(moves.tested.iter().filter(|&&it| graph.is_for(it, token)));
            done += 1;
        }
        all
    }
}
