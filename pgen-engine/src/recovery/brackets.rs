//! Guesses where the unclosed brackets of an indented text were meant to close.

use alloc::vec::Vec;

use pgen_tables::kind;

use super::tokens::Tokens;
use crate::lexer::{StoredToken, indentation};

/// How far down a closing bracket looks for its partner.
const REACH: usize = 8;

struct Open {
    closer: u16,
    /// Of the line that it is in.
    indentation: u32,
    likely_end: Option<usize>,
}

/// For each bracket that has no partner before the token `end`, the line end before the first later
/// line that is indented no further than its own. The last comes first.
pub(super) fn likely_ends(input: &Tokens<'_>, end: usize) -> Vec<usize> {
    if input.tables.header().indent == 0 {
        return Vec::new();
    }
    let mut is_likely = alloc::vec![false; input.clamp(end)];
    let mut open: Vec<Open> = Vec::new();
    let (mut line, mut line_start, mut line_end) = (0, Some(0), None);
    let (tokens, significant) = (input.tokens(0..end), input.tables.header().significant);
    for (index, &StoredToken { kind, end, .. }) in tokens.iter().enumerate() {
        if kind == kind::NEWLINE {
            line_start = Some(end as usize);
            line_end = line_end.or(Some(index));
            continue;
        }
        let token = input.tables.token(kind);
        if let Some(start) = line_start.take_if(|_| kind < significant) {
            line = indentation(&input.bytes, start).width;
            // A line that starts with a closing bracket belongs to the lines before it.
            let is_over = |it: &&mut Open| {
                it.likely_end.is_none() && it.indentation >= line && token.joins_lines >= 0
            };
            open.iter_mut().rev().take_while(is_over).for_each(|it| it.likely_end = line_end);
            line_end = None;
        }
        if token.joins_lines > 0 {
            open.push(Open { closer: token.closer, indentation: line, likely_end: None });
        } else if token.joins_lines < 0
            && let Some(above) = open.iter().rev().take(REACH).position(|it| it.closer == kind)
        {
            let unclosed = open.drain(open.len() - 1 - above..).skip(1);
            unclosed.filter_map(|it| it.likely_end).for_each(|end| is_likely[end] = true);
        }
    }
    open.iter().filter_map(|it| it.likely_end).for_each(|end| is_likely[end] = true);
    (0..is_likely.len()).rev().filter(|&index| is_likely[index]).collect()
}
