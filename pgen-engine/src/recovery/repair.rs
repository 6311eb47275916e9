//! A change to the input.

use crate::lexer::{Indentation, Leniency};

/// First something is put in before the token `at`; then all before `resumes` is skipped.
#[derive(Clone, Copy)]
pub(super) struct Repair {
    pub at: usize,
    pub insertion: Insertion,
    pub resumes: usize,
    /// Whether it closes brackets at a line end, perhaps long before the error.
    pub closes_brackets: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Insertion {
    Nothing,
    Token(u16),
    /// The first token of a line, which is then taken to be indented this far.
    First(u16, Indentation),
    /// This many steps of the shortest way to finish the open nodes.
    Steps(usize),
    /// No token, but the line's indentation is let pass.
    Leniency(Leniency),
}

impl Insertion {
    /// The one token that it inserts.
    pub fn token(self) -> Option<u16> {
        match self {
            Insertion::Token(kind) | Insertion::First(kind, _) => Some(kind),
            _ => None,
        }
    }
}

impl Repair {
    pub fn new(at: usize, insertion: Insertion, resumes: usize) -> Repair {
        Repair { at, insertion, resumes, closes_brackets: false }
    }
}
