//! The lexer's tables.

use super::{check_size, optional, pages};
use crate::automaton::Dfa;
use crate::check::{Checked, Definition};
use crate::lexer::Lexer;
use crate::table::{ClassRange, LexState, Sections};
use crate::util::{Interner, TooLarge};

/// The run time compares states as signed numbers.
const MAX_STATES: usize = i16::MAX as usize;

/// A mode, a state of its DFA, and which copy of that state this is.
type State = (usize, usize, Place);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    BeforeToken,
    FirstByte,
    Inside,
}

/// Fills in the lexer's sections, and its part of the header.
pub fn encode(grammar: &Checked, lexer: &Lexer, sections: &mut Sections) -> Result<(), TooLarge> {
    let mut classes = Interner::default();
    for &(start, class) in lexer.alphabet.ranges.iter().filter(|&&(start, _)| start >= 0x80) {
        sections.char_classes.push(ClassRange { start, class: classes.intern(class) as u16 });
    }
    sections.char_classes.dedup_by_key(|range| range.class);

    let (states, first_byte_states) = number_states(lexer);
    let ascii: Vec<_> = (0..128).map(|byte| lexer.alphabet.class_of(char::from(byte))).collect();
    let ascii_classes = ascii.iter().max().map_or(0, |last| last + 1);
    check_size(states.len() * classes.len().max(2 + ascii_classes))?;
    if states.len() >= MAX_STATES {
        return Err(TooLarge);
    }
    let encoder = Encoder { lexer, states, ascii_classes, classes: classes.into_vec() };
    let attempts: Vec<_> = lexer.modes.iter().map(attempts).collect();
    let (mut rows, mut accepts) = (Vec::new(), Vec::new());
    // The careful state comes last, and starts out as a copy of the first.
    for &state @ (mode, id, _) in encoder.states.iter().chain(&encoder.states[..1]) {
        let accepted = lexer.modes[mode].states[id].accept.map(|it| &grammar.definitions[it]);
        rows.push(encoder.byte_row(state, accepted));
        accepts.push(optional(accepted.map(|definition| definition.token)));
        let targets = encoder.classes.iter().map(|&class| encoder.next(state, class));
        sections.char_transitions.extend(targets.map(optional));
        sections.lex_states.push(LexState {
            attempts: optional(attempts[mode][id].map(|index| grammar.definitions[index].token)),
            push: optional(accepted.and_then(|definition| definition.push)),
            scan: optional(accepted.and_then(|definition| definition.scan)),
            pop: accepted.is_some_and(|definition| definition.pop).into(),
        });
    }
    guess_after_careful(&mut rows);

    let entries: Vec<_> =
        (0..256).map(|byte| ascii.get(byte).map_or(0, |class| 1 + class)).collect();
    pages::encode_accepts(&accepts, sections);
    pages::encode_transitions(&rows, &entries, sections);
    sections.byte_columns = entries.iter().map(|entry| ((1 + entry) * rows.len()) as u32).collect();
    sections.byte_transitions = accepts;
    for entry in 0..=ascii_classes {
        sections.byte_transitions.extend(rows.iter().map(|row| row[entry] as u16));
    }
    let header = &mut sections.header;
    (header.classes, header.inner_states) =
        (encoder.classes.len() as u16, lexer.modes.len() as u16);
    header.first_byte_states = first_byte_states as u16;
    Ok(())
}

/// A lane that comes to the careful state has most likely started inside a string and taken it
/// for code. So a byte that starts no token leads on from the state that stays put most often.
fn guess_after_careful(rows: &mut [Vec<usize>]) {
    let careful = rows.len() - 1;
    let stays = |&state: &usize| rows[state].iter().filter(|&&next| next == state).count();
    let inside = rows[(0..careful).max_by_key(stays).unwrap_or(0)].clone();
    for (next, guess) in rows[careful].iter_mut().zip(inside) {
        if *next == careful {
            *next = guess;
        }
    }
}

/// The start states, those inside tokens, and then, from the returned number on, the others.
fn number_states(lexer: &Lexer) -> (Interner<State>, usize) {
    let mut states = Interner::default();
    for mode in 0..lexer.modes.len() {
        states.intern((mode, 0, Place::BeforeToken));
    }
    for (mode, dfa) in lexer.modes.iter().enumerate() {
        // A token such as `(ab)*c` comes back to the start state, and needs a copy of that too.
        let returns = dfa.states.iter().flat_map(|state| &state.arcs).any(|arc| arc.1 == 0);
        for &(_, target) in dfa.states[usize::from(!returns)..].iter().flat_map(|it| &it.arcs) {
            states.intern((mode, target, Place::Inside));
        }
    }
    let first_byte_states = states.len();
    for (mode, dfa) in lexer.modes.iter().enumerate() {
        for &(_, target) in &dfa.states[0].arcs {
            states.intern((mode, target, Place::FirstByte));
        }
    }
    (states, first_byte_states)
}

struct Encoder<'a> {
    lexer: &'a Lexer,
    states: Interner<State>,
    /// How many classes have ASCII characters. They are the first.
    ascii_classes: usize,
    /// The classes that have other characters.
    classes: Vec<usize>,
}

impl Encoder<'_> {
    /// Where a character leads if it is part of the same token.
    fn next(&self, (mode, id, place): State, class: usize) -> Option<usize> {
        let place = if place == Place::BeforeToken { Place::FirstByte } else { Place::Inside };
        let target = self.lexer.modes[mode].next(id, class)?;
        self.states.find(&(mode, target, place))
    }

    /// Where a byte outside ASCII leads, and then where each class of ASCII does.
    fn byte_row(&self, state: State, accepted: Option<&Definition>) -> Vec<usize> {
        let is_plain = |it: &Definition| it.push.is_none() && it.scan.is_none() && !it.pop;
        let restart = accepted.filter(|it| is_plain(it)).map(|_| (state.0, 0, Place::BeforeToken));
        let target = |class| self.next(state, class).or_else(|| self.next(restart?, class));
        // The text is valid UTF-8. If all other characters lead to one state and then keep the
        // DFA there, as in a string, then their bytes may do the same.
        let same_for_all = |target: &dyn Fn(usize) -> Option<usize>| {
            let first = target(self.classes[0])?;
            self.classes.iter().all(|&class| target(class) == Some(first)).then_some(first)
        };
        let stays = |&next: &usize| {
            let state @ (mode, id, _) = self.states[next];
            let again = same_for_all(&|class| self.next(state, class));
            again.is_some_and(|again| self.states[again] == (mode, id, Place::Inside))
        };
        let careful = self.states.len();
        let mut row = vec![same_for_all(&target).filter(stays).unwrap_or(careful)];
        row.extend((0..self.ascii_classes).map(|class| target(class).unwrap_or(careful)));
        row
    }
}

/// For each state, a definition that is still possible there.
fn attempts(dfa: &Dfa) -> Vec<Option<usize>> {
    let mut sources = vec![Vec::new(); dfa.states.len()];
    for (source, state) in dfa.states.iter().enumerate() {
        state.arcs.iter().for_each(|&(_, target)| sources[target].push(source));
    }
    let mut attempts: Vec<_> = dfa.states.iter().map(|state| state.accept).collect();
    let mut queue: std::collections::VecDeque<_> =
        (0..attempts.len()).filter(|&state| attempts[state].is_some()).collect();
    while let Some(state) = queue.pop_front() {
        for &source in &sources[state] {
            if attempts[source].is_none() {
                attempts[source] = attempts[state];
                queue.push_back(source);
            }
        }
    }
    attempts
}
