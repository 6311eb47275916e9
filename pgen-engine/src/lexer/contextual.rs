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
        self.candidates().any(|token| self.can_start(token))
    }

    /// The contextual tokens that the next byte does not rule out.
    #[inline]
    fn candidates(&self) -> impl Iterator<Item = Contextual> + use<> {
        self.language.tables.contextual_at(self.input.byte_at(self.state.at))
    }

    /// Whether one of those can start here. A first byte cannot tell one character outside ASCII from another.
    #[inline]
    fn can_start(&self, token: Contextual) -> bool {
        token.mode == self.state.modes.current
            && (self.input.bytes[self.state.at].is_ascii() || self.can_start_outside_ascii(token))
    }

    #[cold]
    fn can_start_outside_ascii(&self, token: Contextual) -> bool {
        !self.is_at_byte_order_mark() && self.dfa.can_start(&self.input, token.start, self.state.at)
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
        let is_alone = self.dfa.tables.header().has_state == 1
            && !at_line_start
            && !self.candidates().any(|it| self.can_start(it) && can_take(it.kind));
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
        let mut best = None;
        for contextual in self.candidates().take_while(|_| !is_alone) {
            let is_due = match contextual.timing {
                _ if !self.can_start(contextual) => false,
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
            && let Some(first) = self.candidates().find(|&it| self.can_start(it))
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
