//! The lexer's DFA within one token, as a `match` on the next byte for each state.

use std::ops::RangeInclusive;

use crate::limits;
use crate::table::{NONE, Sections};
use crate::util::{Interner, Map};

/// Some bytes.
pub type Bytes = Vec<RangeInclusive<u8>>;

/// What the lexer does at some place in a token.
pub struct State {
    /// The bytes that leave it as it is.
    pub stays: Bytes,
    /// What other bytes lead to.
    pub arms: Vec<(Bytes, Next)>,
    /// The same for all the rest, and for the end of input.
    pub otherwise: Next,
}

/// What a byte leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Next {
    /// It is part of the token, which goes on in this state.
    State(usize),
    /// It comes after a token of this kind.
    Token(u16),
    /// The token needs more care than noting its kind.
    Careful,
}

/// What each byte leads to, and last the end of input. States have their numbers in the tables.
type Row = Vec<Next>;

/// The states, unless they are too many.
pub(super) fn states(sections: &Sections, modes: usize) -> Option<Vec<State>> {
    // The tables have copies of states, which differ only in whether a token has just begun.
    let (mut rows, mut row_of) = (Interner::default(), Map::default());
    let mut todo: Vec<_> = (0..modes).rev().collect();
    while let Some(state) = todo.pop() {
        if !row_of.contains_key(&state) {
            let own = row(sections, state);
            todo.extend(targets(&own));
            row_of.insert(state, rows.intern(((state < modes).then_some(state), own)));
        }
        if rows.len() > limits::STATES_AS_CODE {
            return None;
        }
    }
    let arcs = |row: usize| targets(&rows[row].1).map(|state| row_of[&state]).collect();
    let order = forwards((0..modes).map(|mode| row_of[&mode]).collect(), &arcs);
    let renumbered = |next| match next {
        Next::State(state) => Next::State(order.find(&row_of[&state]).expect("it is reached")),
        other => other,
    };
    let row = |own: usize| rows[order[own]].1.iter().copied().map(renumbered).collect();
    Some((0..order.len()).map(|own| state(own, &row(own))).collect())
}

fn row(sections: &Sections, state: usize) -> Row {
    let (header, lex_state) = (sections.header, sections.lex_states[state]);
    let careful = sections.lex_states.len() as u16 - 1;
    let is_start = state < header.inner_states.into();
    let ending = sections.endings.get(usize::from(lex_state.ending)).filter(|ending| {
        (lex_state.peeks, ending.push, ending.scan, ending.pop) == (NONE, NONE, NONE, 0)
    });
    let at_end = ending.map_or(Next::Careful, |ending| Next::Token(ending.kind));
    let classes = usize::from(header.classes);
    let outside_ascii = &sections.char_transitions[state * classes..][..classes];
    let takes_only_ascii = outside_ascii.iter().all(|&next| next == NONE);
    let next = |(byte, &column): (usize, &u32)| {
        match sections.byte_transitions[column as usize + state] {
            // A token that cannot go on ends, however much care the next one needs.
            next if next == careful && (byte < 0x80 || takes_only_ascii) => at_end,
            next if next == careful => Next::Careful,
            next if next < header.first_byte_states || is_start => Next::State(next.into()),
            _ => Next::Token(sections.byte_transitions[state]),
        }
    };
    sections.byte_columns.iter().enumerate().map(next).chain([at_end]).collect()
}

fn targets(row: &Row) -> impl Iterator<Item = usize> {
    row.chunk_by(|one, next| one == next).filter_map(|run| match run[0] {
        Next::State(state) => Some(state),
        _ => None,
    })
}

/// `starts`, and then all that they lead to, so that only an arc that closes a loop goes back.
fn forwards(starts: Vec<usize>, arcs: &dyn Fn(usize) -> Vec<usize>) -> Interner<usize> {
    let (mut seen, mut left) = (Interner::default(), Vec::new());
    let mut todo: Vec<_> = starts.iter().map(|&start| (start, true)).collect();
    while let Some((state, is_entered)) = todo.pop() {
        if !is_entered {
            left.push(state);
        } else if seen.insert(state) {
            todo.push((state, false));
            todo.extend(arcs(state).into_iter().map(|target| (target, true)));
        }
    }
    let mut order = Interner::default();
    starts.into_iter().chain(left.into_iter().rev()).for_each(|state| _ = order.insert(state));
    order
}

fn state(own: usize, row: &Row) -> State {
    let (mut by_next, mut first) = (Map::<Next, Bytes>::default(), 0);
    for run in row[..256].chunk_by(|one, next| one == next) {
        by_next.get_or_default(run[0]).push(first as u8..=(first + run.len() - 1) as u8);
        first += run.len();
    }
    let (stay, otherwise) = (Next::State(own), row[256]);
    let arms = by_next.iter().filter(|arm| ![stay, otherwise].contains(arm.0));
    State {
        stays: by_next.get(&stay).cloned().unwrap_or_default(),
        arms: arms.map(|(&next, bytes)| (bytes.clone(), next)).collect(),
        otherwise,
    }
}
