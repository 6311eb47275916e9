//! Keeps the `skip` tokens of a grammar with `indent` away from the line ends that NEWLINE needs.

use super::Alphabet;
use crate::automaton::{Arc, Dfa};
use crate::table;

/// The classes of characters that matter to `indent`.
pub struct Blanks {
    line_ends: [usize; 2],
    /// By symbol. A peek takes no character, and so counts as blank.
    is_blank: Vec<bool>,
    letter: usize,
    /// The symbols that look ahead at a character which is no blank.
    text_peeks: Vec<usize>,
    first_peek: usize,
}

impl Blanks {
    pub fn new(alphabet: &Alphabet) -> Blanks {
        let mut is_blank = vec![true; alphabet.peek(alphabet.end()) + 1];
        for (class, (first, last)) in alphabet.all_members() {
            is_blank[class] = is_blank[class] && (first..=last).all(table::is_blank);
        }
        let line_ends = ['\n', '\r'].map(|character| alphabet.class_of(character));
        let text_peeks =
            (0..alphabet.classes).filter(|&it| !is_blank[it]).map(|it| alphabet.peek(it)).collect();
        Blanks {
            line_ends,
            is_blank,
            letter: alphabet.class_of('a'),
            text_peeks,
            first_peek: alphabet.peek(0),
        }
    }

    pub fn is_blank(&self, symbol: usize) -> bool {
        self.is_blank[symbol]
    }

    /// `dfa` without the matches that take a line end which is not theirs.
    pub fn leave_line_ends(&self, dfa: &Dfa) -> Dfa {
        self.stop_comments(self.stop_blanks(dfa)).simplify()
    }

    /// `\s+` must stop at a line end. Block comments and continuation lines keep theirs, so only
    /// text that is blank so far is stopped, in a copy of the states. It may go on into another copy,
    /// which ends only where it looks ahead for the text that joins the two lines.
    fn stop_blanks(&self, dfa: &Dfa) -> Dfa {
        let [blank, text, joining] = [0, 1, 2].map(|copy| copy * dfa.states.len());
        let mut states = [&dfa.states[..]; 3].concat();
        for (index, state) in states.iter_mut().enumerate() {
            let copy = index - index % dfa.states.len();
            if copy == joining {
                let is_peek = |arc: &Arc| arc.0 >= self.first_peek;
                let mut peeks = state.arcs.iter().filter(|arc| is_peek(arc));
                let joins = peeks.all(|arc| self.text_peeks.binary_search(&arc.0).is_ok());
                state.arcs.retain(|arc| if is_peek(arc) { joins } else { self.is_blank[arc.0] });
                state.accept = None;
            }
            for (class, next) in &mut state.arcs {
                *next += match *class {
                    _ if copy == text || *class >= self.first_peek || !self.is_blank[*class] => {
                        text
                    }
                    _ if copy == joining || self.line_ends.contains(class) => joining,
                    _ => blank,
                };
            }
        }
        Dfa { states }
    }

    /// `//[^\n]*\n?` must stop there too: it is complete without the line end, and takes nothing
    /// but blanks after it.
    fn stop_comments(&self, mut dfa: Dfa) -> Dfa {
        let takes_text = dfa.leading_to(|state| state.arcs.iter().any(|arc| !self.is_blank[arc.0]));
        for id in 0..dfa.states.len() {
            if dfa.states[id].accept.is_some() && self.is_in_text(&dfa, id) {
                let arcs = &mut dfa.states[id].arcs;
                arcs.retain(|(class, next)| takes_text[*next] || !self.line_ends.contains(class));
            }
        }
        dfa
    }

    /// Whether `state` is in the free text of a comment.
    pub fn is_in_text(&self, dfa: &Dfa, state: usize) -> bool {
        dfa.next(state, self.letter).is_some_and(|next| dfa.next(next, self.letter) == Some(next))
    }

    /// Whether a match of `dfa` can have a line end in it.
    pub fn can_hold_line_end(&self, dfa: &Dfa) -> bool {
        dfa.states.iter().flat_map(|state| &state.arcs).any(|arc| self.line_ends.contains(&arc.0))
    }
}
