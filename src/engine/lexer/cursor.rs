//! The lexer that gives one token at a time, and so can ask the parser what it could take.

use alloc::vec::Vec;

use pgen_core::table::{Contextual, kind};

use super::careful::{Attempt, Overrun};
use super::dfa::{Dfa, Walker};
use super::{Fault, StoredToken};
use crate::engine::language::Language;

/// A place between two tokens. A clone allocates only inside a mode or after a failed attempt.
#[derive(Clone)]
pub(crate) struct Cursor<'s> {
    pub(super) language: &'static Language,
    pub(super) dfa: Dfa,
    pub(super) text: &'s str,
    /// Where the next token starts.
    pub(super) start: usize,
    /// The current mode, as its start state.
    pub(super) mode: u16,
    /// The modes that it was entered from, each with the token that left it.
    pub(super) outer_modes: Vec<(u16, u16)>,
    /// The earlier attempts that have read past `start`.
    pub(super) overruns: Vec<Overrun>,
    pub(super) failed_scans: usize,
}

impl<'s> Cursor<'s> {
    #[inline]
    pub fn new(language: &'static Language, text: &'s str) -> Self {
        let (dfa, outer_modes, overruns) = (Dfa::new(&language.tables), Vec::new(), Vec::new());
        Cursor { language, dfa, text, start: 0, mode: 0, outer_modes, overruns, failed_scans: 0 }
    }

    #[inline(always)]
    pub(super) fn walker(&self) -> Walker<'s> {
        Walker { tables: &self.language.tables, dfa: self.dfa, text: self.text }
    }

    #[inline]
    pub(super) fn is_at_byte_order_mark(&self) -> bool {
        self.start == 0 && self.text.starts_with('\u{feff}')
    }

    /// Takes the mark, as trivia, if the text starts with one here.
    #[inline]
    pub(super) fn byte_order_mark(&mut self) -> Option<StoredToken> {
        self.is_at_byte_order_mark().then(|| {
            self.start = '\u{feff}'.len_utf8();
            StoredToken::new(self.language.tables.header().significant, self.start)
        })
    }

    /// At the end: the error for a comment that a `skip` has opened and none has closed, of which
    /// the parser would never learn.
    pub(super) fn unclosed_mode(&mut self) -> Option<StoredToken> {
        let significant = self.language.tables.header().significant;
        let (_, opener) = self.outer_modes.drain(..).find(|outer| outer.1 >= significant)?;
        Some(StoredToken::invalid(Fault::Unfinished(opener), self.text.len()))
    }
}

impl Cursor<'_> {
    /// The next token, trivia too, before layout. At the end of input it is that, again and again.
    ///
    /// `can_take` says whether the parser could take a kind of token next. It is called only where
    /// a contextual token can start, and only if what is then returned is no trivia.
    #[inline]
    pub fn next_token(&mut self, can_take: &mut dyn FnMut(u16) -> bool) -> StoredToken {
        if !self.is_at_byte_order_mark() && self.rivals().next().is_some() {
            self.contested_token(can_take)
        } else {
            self.ordinary_token()
        }
    }

    /// The same where no contextual token can start.
    #[inline]
    pub(super) fn ordinary_token(&mut self) -> StoredToken {
        if self.start == self.text.len() {
            self.unclosed_mode().unwrap_or(StoredToken::new(kind::END, self.start))
        } else {
            self.byte_order_mark().unwrap_or_else(|| self.careful_token())
        }
    }

    /// The contextual tokens that can start here.
    #[inline(always)]
    fn rivals(&self) -> impl Iterator<Item = Contextual> {
        let (walker, all) = (self.walker(), &self.language.tables.contextual);
        let can_start = move |it: &Contextual| {
            it.mode == self.mode && walker.step(it.start, self.start).is_some()
        };
        (0..all.count()).map(|index| all.get(index)).filter(can_start)
    }

    /// Appends tokens for as long as the DFA goes straight on from one to another that starts
    /// before `until`, and no contextual token could take the place of one.
    pub fn plain_tokens(&mut self, until: usize, tokens: &mut Vec<StoredToken>) {
        let (dfa, bytes, all) = (self.dfa, self.text.as_bytes(), &self.language.tables.contextual);
        let firsts = (0..all.count())
            .fold(0, |firsts, index| firsts | u128::from_le_bytes(all.get(index).firsts));
        let is_plain = |byte: u8| byte.is_ascii() && firsts >> byte & 1 == 0;
        let Some((&first, rest)) = bytes[self.start..].split_first() else { return };
        let mut state = dfa.next(self.mode, first);
        let (significant, mut is_contested) =
            (self.language.tables.header().significant, !is_plain(first));
        // A text that starts outside ASCII may have a byte order mark.
        if state == dfa.careful
            || !self.overruns.is_empty()
            || (self.start == 0 && !first.is_ascii())
        {
            return;
        }
        for (at, &byte) in (self.start + 1..).zip(rest) {
            let next = dfa.next(state, byte);
            if next == state && next < dfa.first_byte_states {
                // In a comment, a string or a name, the next step need not wait for this one.
                continue;
            } else if next >= dfa.first_byte_states {
                // Trivia wins without a contest.
                if next == dfa.careful || (is_contested && dfa.accepts(state) < significant) {
                    return;
                }
                tokens.push(StoredToken::new(dfa.accepts(state), at));
                (self.start, is_contested) = (at, !is_plain(byte));
                if at >= until {
                    return;
                }
            }
            state = next;
        }
    }

    #[inline(never)]
    fn contested_token(&mut self, can_take: &mut dyn FnMut(u16) -> bool) -> StoredToken {
        let (header, start) = (self.language.tables.header(), self.start);
        let ordinary = self.attempt(self.mode);
        let kind = ordinary.ending.map(|ending| ending.kind);
        let is_trivia =
            |kind| kind >= header.significant || (header.indent == 1 && kind == kind::NEWLINE);
        if kind.is_some_and(is_trivia) {
            return self.conclude(&ordinary);
        }

        // The longest match, or else the attempt that got furthest, which makes the best error.
        let mut best: Option<(Attempt, StoredToken)> = None;
        let rank = |(attempt, token): &(Attempt, StoredToken)| match token.kind {
            kind::INVALID => (false, attempt.stopped),
            _ => (true, token.end as usize),
        };
        let (all, walker) = (&self.language.tables.contextual, self.walker());
        for rival in (0..all.count()).map(|index| all.get(index)) {
            if rival.mode == self.mode
                && walker.step(rival.start, start).is_some()
                && can_take(rival.kind)
            {
                let attempt = self.attempt(rival.start);
                let token = self.measure(&attempt);
                if token.kind == kind::INVALID && attempt.ending.is_some() {
                    return self.take(&attempt, token);
                }
                let mut loser = Some((attempt, token));
                if loser.as_ref().map(rank) > best.as_ref().map(rank) {
                    core::mem::swap(&mut loser, &mut best);
                }
                loser.iter().for_each(|(attempt, _)| self.remember(attempt, start));
            }
        }
        let Some((attempt, token)) = best else { return self.uncontested(&ordinary) };

        let has_failed = token.kind == kind::INVALID;
        let reach = ordinary.longest.map_or(ordinary.stopped, |longest| longest.end);
        let has_scan = ordinary.ending.is_some_and(|it| self.scan_of(it).is_some());
        let may_win = has_failed || has_scan || reach >= token.end as usize;
        let is_better_error = has_failed && reach >= attempt.stopped;
        let is_taken = may_win && kind.is_some_and(&mut *can_take);
        let own = (is_taken || is_better_error).then(|| self.measure(&ordinary));
        match own.filter(|own| has_failed || own.kind == kind::INVALID || own.end >= token.end) {
            Some(own) => {
                self.remember(&attempt, own.end as usize);
                self.take(&ordinary, own)
            }
            None => {
                self.remember(&ordinary, token.end as usize);
                self.take(&attempt, token)
            }
        }
    }

    /// The token where the parser can take no contextual one. If nothing else starts like one of
    /// them, it is still what the input has here, and says more in an error than a stray character.
    fn uncontested(&mut self, ordinary: &Attempt) -> StoredToken {
        let first = self.rivals().next().filter(|_| ordinary.stopped == self.start);
        let Some(attempt) = first.map(|rival| self.attempt(rival.start)) else {
            return self.conclude(ordinary);
        };
        if attempt.ending.is_some_and(|it| self.scan_of(it).is_none()) {
            return self.conclude(&attempt);
        }
        self.remember(&attempt, self.start);
        self.conclude(ordinary)
    }
}
