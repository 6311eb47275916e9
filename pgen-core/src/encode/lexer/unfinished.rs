//! What error messages are told about a token that the lexer has begun and cannot complete.

use std::collections::VecDeque;

use crate::automaton::Dfa;
use crate::lexer::Alphabet;

/// The nearest match from a state of the lexer.
#[derive(Clone, Copy)]
pub struct Completion {
    /// What is matched.
    pub definition: usize,
    /// The next character on the way, if there is just one shortest way, and it is all punctuation.
    pub closer: Option<u8>,
    length: usize,
}

/// For each class, its character if that is just one mark of punctuation.
pub fn punctuation(alphabet: &Alphabet) -> Vec<Option<u8>> {
    let mut marks = vec![None; alphabet.classes];
    for byte in (0..128).filter(u8::is_ascii_punctuation) {
        let class = alphabet.class_of(byte.into());
        marks[class] = alphabet.only_member(class).map(|_| byte);
    }
    marks
}

/// The completion of each state.
pub fn completions(dfa: &Dfa, punctuation: &[Option<u8>]) -> Vec<Option<Completion>> {
    let sources = dfa.incoming();
    let done = |definition| Completion { definition, closer: None, length: 0 };
    let mut found: Vec<_> = dfa.states.iter().map(|state| state.accept.map(done)).collect();
    let mut queue: VecDeque<_> =
        found.iter().enumerate().filter_map(|(id, it)| it.map(|_| id)).collect();
    while let Some(state) = queue.pop_front() {
        let Some(after) = found[state] else { continue };
        for &(class, source) in sources[state].iter().filter(|arc| arc.0 < punctuation.len()) {
            let closer = punctuation[class].filter(|_| after.length == 0 || after.closer.is_some());
            match &mut found[source] {
                Some(known) if known.length == after.length + 1 => known.closer = None,
                Some(_) => {}
                unknown => {
                    *unknown = Some(Completion { closer, length: after.length + 1, ..after });
                    queue.push_back(source);
                }
            }
        }
    }
    found
}
