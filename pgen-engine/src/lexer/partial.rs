//! What the text at the end of a partial input could turn out to be.

use alloc::vec::Vec;

use pgen_tables::{FURTHER_PEEK, NONE, Tables};

use super::Cursor;
use super::cursor::Attempt;
use super::dfa::Dfa;

impl Cursor<'_> {
    /// The kinds that the token which it waits at can get from more input. It may get any other too if
    /// a function with `state` has asked for more. With `so_far`, those of the matches that it has are added.
    pub fn possible_kinds(
        &mut self,
        so_far: bool,
        can_take: &mut dyn FnMut(u16) -> bool,
    ) -> Vec<u16> {
        let (tables, mode, mut kinds) = (self.dfa.tables, self.state.modes.current, Vec::new());
        let contextual = (0..tables.contextual.count()).map(|index| tables.contextual.get(index));
        let mut todo = Vec::new();
        for first in contextual
            .filter(|it| it.mode == mode && can_take(it.kind))
            .map(|it| it.start)
            .chain([mode])
        {
            let walked = self.walk(first);
            let suspended = self.state.suspended.iter().find(|it| it.first == first);
            todo.extend(
                suspended
                    .iter()
                    .flat_map(|it| self.dfa.walk(&self.input, it.last).last().or(Some(it.last)))
                    .map(|it| it.state),
            );
            // A function, or the search for a backreference, may be what waits.
            kinds.extend(
                walked.filter(|it| it.is_scanned()).and_then(|it| it.ending).map(|it| it.kind),
            );
            kinds.extend(walked.filter(|_| so_far).iter().flat_map(kinds_of));
            let separate = (0..tables.separate.count()).map(|index| tables.separate.get(index));
            for token in separate.filter(|it| it.owner == first) {
                let may_win = |it: &Attempt| so_far || it.is_scanned() || token.body != NONE;
                let opener = self.walk(token.start).filter(may_win);
                kinds.extend(opener.and_then(|it| it.ending).map(|it| it.kind));
            }
        }
        kinds.extend(self.state.suspended.iter().filter(|_| so_far).flat_map(kinds_of));
        let mut is_seen = alloc::vec![false; tables.lex_states.count()];
        while let Some(state) = todo.pop() {
            if !core::mem::replace(&mut is_seen[usize::from(state)], true) {
                todo.extend(self.dfa.successors(state));
                self.dfa.add_kinds(state, &mut kinds);
            }
        }
        kinds
    }

    /// What [`Cursor::possible_kinds`] goes by, so that it need not be asked again for each byte.
    pub fn suspended_states(&self) -> Vec<u16> {
        self.state.suspended.iter().map(|attempt| attempt.last.state).collect()
    }
}

/// The kind of the match that `attempt` has, and its name if it is a soft keyword.
fn kinds_of(attempt: &Attempt) -> impl Iterator<Item = u16> + use<> {
    attempt.ending.into_iter().flat_map(|it| [it.kind, it.name]).filter(|&it| it != NONE)
}

impl Dfa<'_> {
    /// Adds the kinds of the tokens that can end in `state`, or whose openers can.
    fn add_kinds(&self, state: u16, kinds: &mut Vec<u16>) {
        let (tables, width) = (self.tables, self.column_of(None) + 1);
        let own = tables.lex_states.get(state.into());
        let (mut rows, mut done) = (Vec::from_iter(Some(own.peeks).filter(|&it| it != NONE)), 0);
        let mut add = |kind| kinds.extend((kind != NONE && !kinds.contains(&kind)).then_some(kind));
        add(own.unfinished);
        let mut add_ending = |index: u16| {
            tables
                .endings
                .try_get(index.into())
                .iter()
                .flat_map(|it| [it.kind, it.name])
                .for_each(&mut add)
        };
        add_ending(own.ending);
        while let Some(&row) = rows.get(done) {
            for entry in
                (0..width).map(|column| tables.peeks.get(usize::from(row) * width + column))
            {
                match entry.checked_sub(FURTHER_PEEK).filter(|_| entry != NONE) {
                    Some(further) => rows.extend((!rows.contains(&further)).then_some(further)),
                    None => add_ending(entry),
                }
            }
            done += 1;
        }
    }
}

/// Whether every token that can end with `byte` is then complete, whatever comes next.
pub fn closes_every_token(tables: &Tables, byte: u8) -> bool {
    let dfa = Dfa::new(tables);
    let mut after = (0..dfa.quit)
        .filter_map(|state| dfa.step(state, byte))
        .map(|it| tables.lex_states.get(it.into()));
    byte.is_ascii() && after.all(|it| it.ending == NONE || (it.goes_on == 0 && it.peeks == NONE))
}
