//! A small grammar's tables once more, in the shape of `match` expressions.
//!
//! A look-up has to wait for the one before it, and what it finds has to be taken apart. A jump is
//! predicted, and leads to code with constants in it. But each jump costs build time and size,
//! and with many of them more are predicted wrongly: Lua's lexer is a sixth slower as code. So only
//! small tables become code, which the macro writes.
//!
//! ```text
//! lexer   0: "[" => go to 1,  0-9 => go to 2,  else careful
//!         1: token "["
//!         2: stay on 0-9;  else token NUMBER
//! moves   "[":     rows 0, 1, 2 => push, shift, go to 1
//!         NUMBER:  rows 1, 2 => shift, go to 2
//! ```
//!
//! The code only agrees with the tables or declines, so no result depends on it.

pub mod lexer;
pub mod moves;

use crate::table::{Op, Sections, Step};

/// What the macro writes as code.
pub struct Code {
    /// The lexer's states. Those that the modes start in come first, and most arms lead to a later
    /// one.
    pub states: Vec<lexer::State>,
    /// How many modes it has.
    pub modes: usize,
    /// For each kind of token, the moves that the driver's inner loop makes.
    pub moves: Vec<Vec<moves::Move>>,
    /// The least kind of token that is trivia.
    pub significant: u16,
}

impl Code {
    /// The code, if it is small and the parser can take each token as soon as the DFA has found it.
    pub(crate) fn new(sections: &Sections) -> Option<Code> {
        let (header, modes) = (sections.header, sections.mode_closers.len());
        let looks_ahead = |step: &Step| step.op.decides() && step.op != Op::RETAG;
        if header.indent == 1
            || !sections.contextual.is_empty()
            || sections.steps.iter().any(looks_ahead)
        {
            return None;
        }
        let (moves, states) = (moves::of_kinds(sections)?, lexer::states(sections, modes)?);
        Some(Code { states, modes, moves, significant: header.significant })
    }
}
