//! The lexer's tables.

use super::{check_size, narrow, optional};
use crate::automaton::Dfa;
use crate::check::Checked;
use crate::lexer::Lexer;
use crate::table::{ClassRange, LexState, NONE, Run, Sections, Transition};
use crate::util::{Interner, TooLarge};

/// Fills in the lexer's sections, and returns the number of columns: one for the bytes outside
/// ASCII, then one for each class.
pub fn encode(grammar: &Checked, lexer: &Lexer, sections: &mut Sections) -> Result<u16, TooLarge> {
    let alphabet = &lexer.alphabet;
    let ascii: Vec<_> = (0..128).map(|byte| alphabet.class_of(char::from(byte))).collect();
    sections.byte_classes = ascii.iter().map(|&class| class as u8 + 1).chain([0; 128]).collect();
    let wide = alphabet.ranges.iter().filter(|&&(start, _)| start >= 0x80);
    let mut wide_classes: Vec<_> = wide.clone().map(|&(_, class)| class).collect();
    wide_classes.sort_unstable();
    wide_classes.dedup();
    sections.char_classes =
        wide.map(|&(start, class)| ClassRange { start, class: class as u16 + 1 }).collect();
    sections.char_classes.dedup_by_key(|range| range.class);

    let columns = alphabet.classes + 1;
    let mut encoder = Encoder { grammar, columns, ascii, wide_classes, runs: Interner::default() };
    for dfa in &lexer.modes {
        check_size(sections.transitions.len() + dfa.states.len() * columns)?;
        encoder.mode(dfa, sections);
    }
    sections.runs = encoder.runs.into_vec();
    narrow(columns)
}

struct Encoder<'a> {
    grammar: &'a Checked,
    columns: usize,
    /// The class of each ASCII character.
    ascii: Vec<usize>,
    /// The classes that have other characters.
    wide_classes: Vec<usize>,
    runs: Interner<Run>,
}

/// The [`Transition::detour`] for the ways into a state.
#[derive(Clone, Copy, Default)]
struct Detours {
    from_itself: u8,
    from_others: u8,
}

impl Encoder<'_> {
    fn mode(&mut self, dfa: &Dfa, sections: &mut Sections) {
        let (base, columns) = (sections.transitions.len(), self.columns);
        sections.modes.push(base as u32);
        let targets: Vec<Vec<Option<usize>>> = (dfa.states.iter())
            .map(|state| {
                let mut targets = vec![None; columns - 1];
                state.arcs.iter().for_each(|&(class, target)| targets[class] = Some(target));
                targets
            })
            .collect();
        let detours: Vec<_> =
            (0..dfa.states.len()).map(|id| self.detours(id, &targets[id])).collect();
        let enter = |target: usize, detour| Transition {
            next: (base + target * columns) as u32,
            kind: 0,
            ended: 0,
            detour,
        };
        for (id, attempts) in attempts(dfa).into_iter().enumerate() {
            let accepted = dfa.states[id].accept.map(|index| &self.grammar.definitions[index]);
            let state = LexState {
                accepts: optional(accepted.map(|definition| definition.token)),
                attempts: optional(attempts.map(|index| self.grammar.definitions[index].token)),
                push: optional(accepted.and_then(|definition| definition.push)),
                scan: optional(accepted.and_then(|definition| definition.scan)),
                pop: accepted.is_some_and(|definition| definition.pop).into(),
            };
            let ends_simply =
                state.accepts != NONE && (state.push, state.scan, state.pop) == (NONE, NONE, 0);
            sections.lex_states.push(state);
            sections.transitions.push(enter(id, Transition::WIDE));
            sections.transitions.extend(targets[id].iter().zip(&targets[0]).map(|targets| {
                match targets {
                    (&Some(target), _) if target == id => {
                        enter(target, detours[target].from_itself)
                    }
                    (&Some(target), _) => enter(target, detours[target].from_others),
                    (None, &Some(target)) if ends_simply => Transition {
                        kind: state.accepts,
                        ended: 1,
                        ..enter(target, detours[target].from_others)
                    },
                    _ => enter(id, Transition::CAREFUL),
                }
            }));
        }
    }

    /// Whether and when to cross the bytes that keep the DFA in a state many at a time.
    fn detours(&mut self, state: usize, targets: &[Option<usize>]) -> Detours {
        let stays = |&class: &usize| targets[class] == Some(state);
        // The text is valid UTF-8, so if all other characters stay, then so do all their bytes.
        let wide_stay = self.wide_classes.iter().all(stays);
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        for byte in
            (0..=255).filter(|&byte| self.ascii.get(usize::from(byte)).map_or(wide_stay, stays))
        {
            match ranges.last_mut() {
                Some((_, last)) if *last + 1 == byte => *last = byte,
                _ => ranges.push((byte, byte)),
            }
        }
        // The DFA itself deals with whatever does not fit into four ranges.
        let worth = |&(first, last): &(u8, u8)| {
            usize::from(last - first) + if (first..=last).contains(&b' ') { 50 } else { 0 }
        };
        ranges.sort_by_key(|range| usize::MAX - worth(range));
        ranges.truncate(4);
        if ranges.is_empty() || self.runs.len() + 1 >= usize::from(Transition::WIDE) {
            return Detours::default();
        }
        let run = self.runs.intern(Run::new(&ranges)) as u8 + 1;
        // Strings and comments are long. Blanks, words and numbers often have just one character.
        Detours { from_itself: run, from_others: if wide_stay { run } else { 0 } }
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
