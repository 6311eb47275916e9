//! Guesses how far a line was indented before it lost its first token.
//!
//! The blank after that token is then part of the indentation, so it is two mistakes at once.

use super::tokens::Tokens;
use crate::lexer::{Indentation, Layout, indentation};

/// How many tokens are read in search of the next line of a block.
const REACH: usize = 4096;

/// For the line that starts with the token `at`: the indentation of the open block that is next
/// further out, and that of a new block if a later line shows it.
pub(super) fn likely(input: &Tokens<'_>, layout: &Layout, at: usize) -> [Option<Indentation>; 2] {
    let own = layout.next_indentation(&input.bytes);
    let outer = layout.block_around(own);
    if outer == own {
        return [None; 2];
    }
    let (mut brackets, mut line_start, mut later) = (0, None, None);
    for index in (at..input.clamp(at + REACH)).filter(|&index| !input.is_trivia(index)) {
        input.fuel.spend(1);
        if input.is_line_end(index) {
            line_start = (brackets <= 0).then(|| input.span(index).end);
            continue;
        }
        let line = line_start.take().map(|start| indentation(&input.bytes, start));
        later = line.filter(|line| line.width < own.width);
        if later.is_some() {
            break;
        }
        brackets += i32::from(input.tables.token(input.token(index).kind).joins_lines);
    }
    [Some(outer), later.filter(|line| line.width > outer.width)]
}
