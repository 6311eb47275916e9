//! Finds out why a decision is left to the run time, which a stated `#![lookahead]` forbids.
//!
//! It changes no action. The result is a [`LookaheadConflict`] for an error to explain.
//!
//! ```text
//! #![lookahead = 1]  s: l "," "end";  l: "x" ("," "x")*;
//!
//!   l: "x" • on ","      l goes on or ends, and two tokens would tell which
//! ```

use super::lookahead::Choice;
use super::{Decision, FAIL, Means, TableBuilder, Tiebreak};
use crate::check::TokenId;
use crate::limits;
use crate::states::{Move, StateId};
use crate::util::TooLarge;

/// One way to go on at a decision: a first move, with the state and the token that it is for.
#[derive(Clone, Copy)]
pub struct Reading {
    /// The state of the decision, or one that tests and functions turn it into.
    pub state: StateId,
    /// What the token is read as, which for a soft keyword may be a name.
    pub token: TokenId,
    pub first: Move,
}

/// Two readings that the stated number of tokens does not choose between.
pub struct LookaheadConflict {
    pub readings: [Reading; 2],
    /// The tokens that both can go on with; at least one.
    pub coming: Vec<TokenId>,
    /// A `#![lookahead]` that would settle it.
    pub settled_by: Option<usize>,
    /// Whether the tables gave it up only because it, or all decisions, took too much work.
    pub is_too_costly: bool,
}

impl<'a> TableBuilder<'a> {
    /// The readings of `fork`, which is one of [`super::ActionTable::forks`].
    pub fn readings(&mut self, fork: &Decision) -> Result<Vec<Reading>, TooLarge> {
        let &Decision { state, token, means, .. } = fork;
        let Some(names) = self.names(token, means) else {
            let rivals = self.useful_rivals(state, token)?.into_iter();
            return Ok(rivals.map(|(first, _)| Reading { state, token, first }).collect());
        };
        let as_keyword = self.first_reading(state, token, &[token])?;
        Ok(as_keyword.into_iter().chain(self.first_reading(state, token, names)?).collect())
    }

    pub fn conflict(
        &mut self,
        fork: &Decision,
        stated: usize,
    ) -> Result<LookaheadConflict, TooLarge> {
        let &Decision { state, token, means, .. } = fork;
        let (all, names) = (self.readings(fork)?, self.names(token, means));
        let configs: Vec<_> = match names {
            Some(names) => {
                vec![self.configs_after(state, &[token])?, self.configs_after(state, names)?]
            }
            None => (all.iter())
                .map(|it| self.lookahead.configs.after_token(state, it.first, token))
                .collect::<Result<_, _>>()?,
        };
        let choice = Choice { token, actions: &vec![FAIL; all.len()], configs: &configs };
        let Ok(Some(tie)) = self.lookahead.tie(&choice, stated) else {
            let (readings, coming) = ([all[0], all[1]], vec![token]);
            return Ok(LookaheadConflict {
                readings,
                coming,
                settled_by: None,
                is_too_costly: true,
            });
        };
        let mut settled_by = None;
        for tokens in (stated + 1..=limits::LOOKAHEAD).filter(|_| !tie.for_ever) {
            match self.lookahead.tie(&choice, tokens) {
                Ok(Some(tie)) if !tie.for_ever => continue,
                outcome => settled_by = matches!(outcome, Ok(None)).then_some(tokens),
            }
            break;
        }
        let (readings, coming) =
            (tie.readings.map(|it| all[it]), [vec![token], tie.tokens].concat());
        Ok(LookaheadConflict { readings, coming, settled_by, is_too_costly: false })
    }

    /// What else `token` can be read as, if that is the choice.
    fn names(&self, token: TokenId, means: Means) -> Option<&'a [TokenId]> {
        let soft = self.graph.soft.iter().find(|it| it.keyword == token)?;
        (means == Means::RunTime(Tiebreak::Keyword)).then_some(&soft.names)
    }
}
