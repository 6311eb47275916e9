//! Tries the tokens that no DFA settles alone, beside the longest match of the others.
//!
//! A backreference is found in one pass. The body's DFA says where the closer could stand, and the
//! search of Knuth, Morris and Pratt whether the group's text does:
//!
//! ```text
//! \[(=*)\[.*?\]\1\]       [==[ a ]=] b ]==]
//!                          ^^     ^ ^   ^         the group, and where the body can end
//! ```

use alloc::vec::Vec;
use core::cmp::Reverse;

use pgen_tables::{Ending, NONE, Separate};

use super::cursor::Attempt;
use super::dfa::Point;
use super::{Cursor, Fault, StoredToken};
use crate::functions::Scanned;

impl Cursor<'_> {
    /// The best of `main` and of the separate tokens that belong to its start state.
    #[inline(never)]
    pub(super) fn with_separate(
        &mut self,
        mut main: Attempt,
        is_tentative: bool,
    ) -> Option<Attempt> {
        let (tables, start, mut matches) = (self.dfa.tables, self.state.at, Vec::new());
        let (unfinished, mut is_refused) =
            (tables.lex_states.get(main.last.state.into()).unfinished, false);
        let all = (0..tables.separate.count()).map(|index| tables.separate.get(index));
        for token in all.filter(|token| token.owner == main.first && main.last.at > start) {
            // The first character rules most out, and is quicker to look at than the one behind.
            if token.body == NONE && !self.dfa.can_start(&self.input, token.start, start) {
                continue;
            } else if !self.fits_behind(token) {
                is_refused |= token.kind == unfinished;
                continue;
            }
            let mut own = self.walk(token.start)?;
            self.remember(&own, own.longest.map_or(start, |found| found.at));
            if let Some(opener) = own.longest.filter(|_| token.body != NONE) {
                let (end, reach) = self.closer(token, opener.at)?;
                // A token that loses has been read in vain too.
                let wasted = reach - end.filter(|_| !is_tentative).unwrap_or(start);
                if self.has_given_up() && end.is_none() {
                    let token = Some(StoredToken::invalid(Fault::GaveUp, self.input.end()));
                    return Some(Attempt { token, ..own });
                }
                self.count_failure(wasted, start + 1);
                self.state.wasted += wasted;
                self.state.is_cut |= reach == self.input.end() || end.is_none();
                own = Attempt {
                    last: Point { at: start, ..opener },
                    longest: end.map(|at| Point { at, ..opener }),
                    ..own
                };
            }
            matches.extend(own.longest.map(|_| own));
        }
        let rank = |it: &Attempt| {
            it.longest.zip(it.ending).map(|(end, ending)| (end.at, Reverse(ending.rank)))
        };
        while let Some(best) = (0..matches.len()).max_by_key(|&it| rank(&matches[it]))
            && let best = matches.swap_remove(best)
            && rank(&best) > rank(&main)
        {
            match self.scanned(best, is_tentative)? {
                Some(best) => {
                    self.remember(&main, best.longest.map_or(start, |found| found.at));
                    return Some(best);
                }
                None => {
                    is_refused |= best.ending.is_some_and(|it| it.kind == unfinished);
                    self.remember(&best, start);
                }
            }
        }
        // What cannot stand here is no unfinished token.
        if is_refused && main.longest.is_none() {
            self.remember(&main, start);
            main.last = Point { state: main.first, at: start };
        }
        Some(main)
    }

    /// `attempt` with the token that its function makes of it, unless that refuses it.
    fn scanned(&mut self, attempt: Attempt, is_tentative: bool) -> Option<Option<Attempt>> {
        let (Some(found), Some(ending)) = (attempt.longest, attempt.ending) else {
            return Some(None);
        };
        if ending.scan == NONE || self.dfa.tables.header().has_state == 0 {
            return Some(Some(attempt));
        }
        let (answer, token) = self.scan(ending, found.at, is_tentative)?;
        let ending = match answer {
            Scanned::No => return Some(None),
            Scanned::As(kind, _) => {
                Ending { scan: ending.scan, ..self.state.modes.ending_of(self.dfa.tables, kind) }
            }
            _ => ending,
        };
        Some(Some(Attempt { ending: Some(ending), token: Some(token), is_tentative, ..attempt }))
    }

    fn fits_behind(&self, token: Separate) -> bool {
        let (dfa, at) = (&self.dfa, self.state.at);
        if token.behind == NONE {
            return true;
        }
        let (before, width) = (self.input.char_before(at), dfa.column_of(None) + 2);
        let is_inside_line_end = before == Some('\r') && self.input.byte_at(at) == Some(b'\n');
        let column = if is_inside_line_end { width - 1 } else { dfa.column_of(before) };
        dfa.tables.behinds.get(usize::from(token.behind) * width + column) == 1
    }

    /// Where `token` ends, whose opener ends at `opened`, and how far it has been looked for.
    fn closer(&self, token: Separate, opened: usize) -> Option<(Option<usize>, usize)> {
        let Cursor { dfa, input, state, .. } = self;
        let group_end = input
            .characters_before(opened)
            .take(token.after_group.into())
            .last()
            .map_or(opened, |it| it.0);
        let lead = self.part(token.lead, state.at, group_end)?;
        let mut search = Search::new(input.get(lead.unwrap_or(state.at)..group_end));
        let (mut point, mut end) = (Point { state: token.body, at: opened }, None);
        loop {
            let rest = input.rest(point.at);
            let is_match = dfa.is_match(input, point);
            let may_close = input.is_partial()
                && is_match
                && rest.len() < search.wanted.len()
                && search.wanted.starts_with(rest);
            if may_close || (input.is_partial() && dfa.peeks_past_end(input, point)) {
                return None;
            } else if is_match && search.is_at(input.rest(opened), point.at - opened) {
                let found = self.part(token.tail, point.at + search.wanted.len(), usize::MAX)?;
                let cut = dfa.tables.lex_states.get(point.state.into()).cut;
                if found.is_some() {
                    (end, point.state) = (found, if cut == NONE { point.state } else { cut });
                }
            }
            let Some(next) = dfa.walk(input, point).next() else { break };
            point = next;
        }
        if input.is_partial() && dfa.goes_on_past_end(input, point) {
            return None;
        }
        Some((end, point.at.max(end.unwrap_or(0))))
    }

    /// The end of the longest match from the state `first` at `at`, of those that end by `until`.
    fn part(&self, first: u16, at: usize, until: usize) -> Option<Option<usize>> {
        let (Cursor { dfa, input, .. }, start) = (self, Point { state: first, at });
        let mut points =
            [start].into_iter().chain(dfa.walk(input, start)).take_while(|it| it.at <= until);
        let is_open = |it| {
            input.is_partial()
                && (dfa.peeks_past_end(input, it)
                    || (until == usize::MAX && dfa.goes_on_past_end(input, it)))
        };
        points.try_fold(None, |end, it| {
            (!is_open(it)).then(|| dfa.is_match(input, it).then_some(it.at).or(end))
        })
    }
}

/// Tells whether some bytes stand at ever later places of a text, in linear time for all places.
struct Search<'a> {
    wanted: &'a [u8],
    /// For each length, that of the longest shorter start of `wanted` which also ends that start.
    borders: Vec<usize>,
    /// How far the text has been read, and how many of the wanted bytes end there.
    read: usize,
    matched: usize,
}

impl<'a> Search<'a> {
    fn new(wanted: &'a [u8]) -> Self {
        let mut search = Search { wanted, borders: alloc::vec![0; 2], read: 0, matched: 0 };
        for &byte in wanted.iter().skip(1) {
            search.take(byte);
            search.borders.push(search.matched);
        }
        Search { matched: 0, ..search }
    }

    fn take(&mut self, byte: u8) {
        while self.matched > 0 && self.wanted.get(self.matched) != Some(&byte) {
            self.matched = self.borders[self.matched];
        }
        self.matched += usize::from(self.wanted.get(self.matched) == Some(&byte));
    }

    fn is_at(&mut self, text: &[u8], at: usize) -> bool {
        if self.read < at {
            (self.read, self.matched) = (at, 0);
        }
        let Some(unread) = text.get(self.read..at + self.wanted.len()) else { return false };
        unread.iter().for_each(|&byte| self.take(byte));
        self.read += unread.len();
        self.matched == self.wanted.len()
    }
}
