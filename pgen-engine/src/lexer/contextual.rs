//! Chooses between the ordinary token and the contextual ones that the parser can take.
//!
//! Each contextual token has a DFA of its own. With `/` and a contextual `/[^/]+/`, at `/b/`:
//!
//! ```text
//! the parser can take   attempts                 token
//! `/`                   `/`                      `/`
//! the pattern           `/`, and then `/b/`      `/b/`
//! both                  the same                 `/b/`, since a tie alone goes to the ordinary one
//! ```

use pgen_tables::{Contextual, Ending, NONE, kind, timing};

use super::cursor::Attempt;
use super::{Cursor, StoredToken};

/// Added to a soft keyword's kind in a question to the parser, this leaves out its reading as a name.
pub const AS_KEYWORD: u16 = 1 << 15;

impl Cursor<'_> {
    /// Whether a contextual token can start here, so that the next token depends on the parser.
    #[inline]
    pub fn is_contested(&self) -> bool {
        let tables = self.dfa.tables;
        self.input.byte_at(self.state.at).is_some_and(|first| {
            // The table is for all modes together, and cannot tell one character outside ASCII from
            // another.
            let is_exact = || first.is_ascii() && tables.mode_closers.count() == 1;
            tables.contested_bytes.try_get(first.into()).is_some_and(|timings| timings != 0)
                && (is_exact()
                    || !self.is_at_byte_order_mark() && self.next_contextual(&mut 0).is_some())
        })
    }

    /// The next contextual token that can start here, from the one at `index` in their list on.
    fn next_contextual(&self, index: &mut usize) -> Option<Contextual> {
        while let Some(token) = self.dfa.tables.contextual.try_get(*index) {
            *index += 1;
            if token.mode == self.state.modes.current && self.can_start(token.start) {
                return Some(token);
            }
        }
        None
    }

    /// The next token, where a contextual one can start. A `#[scan]` function that fails ends the
    /// contest with its error, so that every failure counts towards the limit.
    #[inline(never)]
    pub(super) fn contested_token(
        &mut self,
        at_line_start: bool,
        can_take: &mut dyn FnMut(u16) -> bool,
    ) -> Option<StoredToken> {
        // A tentative attempt copies the state, which it need not if it has no rival.
        let is_alone = self.dfa.tables.header().has_state == 1 && !at_line_start && {
            let mut index = 0;
            !core::iter::from_fn(|| self.next_contextual(&mut index)).any(|it| can_take(it.kind))
        };
        let ordinary = self.attempt(self.state.modes.current, !is_alone)?;
        let kind = ordinary.ending.map(|ending| ending.kind);
        let is_line_end = |kind| self.dfa.tables.header().indent == 1 && kind == kind::NEWLINE;
        let is_trivia = kind.is_some_and(|kind| kind >= self.significant() || is_line_end(kind));
        if is_trivia && at_line_start {
            return self.take(&ordinary);
        }

        // The longest match is best, or else the attempt that got furthest, for the best error.
        let rank = |(attempt, token): &(Attempt, StoredToken)| match token.kind {
            kind::INVALID => (false, attempt.last.at),
            _ => (true, token.end as usize),
        };
        let (mut best, mut index) = (None, 0);
        while let Some(contextual) = self.next_contextual(&mut index) {
            let is_due = match contextual.timing {
                timing::IMMEDIATE => true,
                timing::FALLBACK if !is_trivia => {
                    !ordinary.ending.is_some_and(|it| self.fits(it, can_take))
                }
                _ => !is_trivia,
            };
            if !is_due || !can_take(contextual.kind) {
                continue;
            }
            let attempt = self.attempt(contextual.start, true)?;
            if is_trivia && attempt.ending.is_none() {
                self.remember(&attempt, self.state.at);
                continue;
            }
            let token = self.token_of(&attempt)?;
            if token.kind == kind::INVALID && attempt.ending.is_some() {
                return Some(self.advance(&attempt, token));
            }
            let mut loser = Some((attempt, token));
            if loser.as_ref().map(rank) > best.as_ref().map(rank) {
                core::mem::swap(&mut loser, &mut best);
            }
            loser.iter().for_each(|(attempt, _)| self.remember(attempt, self.state.at));
        }
        let Some((attempt, token)) = best else { return self.uncontested(&ordinary) };

        let has_failed = token.kind == kind::INVALID;
        let reach = ordinary.longest.unwrap_or(ordinary.last).at;
        let may_win = has_failed || ordinary.is_scanned() || reach >= token.end as usize;
        let is_better_error = has_failed && reach >= attempt.last.at;
        // A soft keyword keeps its kind where its name could stand, so that a test can rule it out.
        let fits = |ending: Ending| ending.name == token.kind || self.fits(ending, can_take);
        if !is_trivia && ((may_win && ordinary.ending.is_some_and(fits)) || is_better_error) {
            let own = self.token_of(&ordinary)?;
            if has_failed || own.kind == kind::INVALID || own.end >= token.end {
                self.remember(&attempt, own.end as usize);
                return Some(self.advance(&ordinary, own));
            }
        }
        self.remember(&ordinary, token.end as usize);
        Some(self.advance(&attempt, token))
    }

    /// Whether the parser can take an ordinary token. It cannot tell by itself which name a soft keyword is
    /// here, if that depends on the spelling or on the next character.
    fn fits(&self, ending: Ending, can_take: &mut dyn FnMut(u16) -> bool) -> bool {
        let varies = self.dfa.tables.soft_keyword(ending.kind).is_some_and(|it| it.varies == 1);
        can_take(ending.kind)
            && (!varies
                || can_take(ending.kind | AS_KEYWORD)
                || (ending.name != NONE && can_take(ending.name)))
    }

    /// The token where the parser can take no contextual one. If nothing else starts like one of
    /// them, it is still what the input has here, and says more in an error than a stray character.
    fn uncontested(&mut self, ordinary: &Attempt) -> Option<StoredToken> {
        if ordinary.last.at == self.state.at
            && let Some(first) = self.next_contextual(&mut 0)
        {
            let attempt = self.attempt(first.start, true)?;
            if attempt.ending.is_some() && !attempt.is_scanned() {
                return self.take(&attempt);
            }
            self.remember(&attempt, self.state.at);
        }
        self.take(ordinary)
    }
}
