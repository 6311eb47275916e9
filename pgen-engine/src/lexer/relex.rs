//! Questions about a token that has been found, which its text is read again for.
//!
//! A token does not say which mode it was in, so each is tried.

use core::ops::Range;

use pgen_tables::{NONE, Tables};

use super::Input;
use super::dfa::{Dfa, Point};

/// The start of a token at `at`, in each mode.
fn starts(tables: &Tables, at: usize) -> impl Iterator<Item = Point> {
    (0..tables.mode_closers.count() as u16).map(move |state| Point { state, at })
}

/// Whether the soft `keyword` at `span` can be read as the token `name`.
///
/// Most soft keywords are always one token. But with `#![ignore_case]`, `show` and `SHOW` may match
/// different patterns, or one of them none, and a pattern may depend on the mode or look ahead.
pub fn can_be_name(
    tables: &Tables,
    keyword: u16,
    name: u16,
    input: &Input<'_>,
    span: Range<usize>,
) -> bool {
    let Some(soft) = tables.soft_keyword(keyword) else { return false };
    if soft.varies == 0 {
        return soft.name == name;
    }
    let dfa = Dfa::new(tables);
    let ending = |start| dfa.ending(input, dfa.walk_to(input, start, span.end)?);
    let endings = starts(tables, span.start).filter_map(ending);
    let mut names = endings.filter(|it| it.kind == keyword).map(|it| it.name).peekable();
    // An outside lexer may spell the keyword in any way.
    if names.peek().is_none() { soft.name == name } else { names.any(|it| it == name) }
}

/// Whether the character after `span` can have a say in what the token there is.
pub fn looks_ahead(tables: &Tables, input: &Input<'_>, span: Range<usize>) -> bool {
    let dfa = Dfa::new(tables);
    let mut ends = starts(tables, span.start).filter_map(|it| dfa.walk_to(input, it, span.end));
    ends.any(|end| tables.lex_states.get(end.state.into()).peeks != NONE)
}

/// Whether the lexer, on its way through `text` to a token of `kind`, came by one that `is_wanted`:
/// a shorter match, or a pattern that ties with it and wins with more text.
pub fn has_taken_text(
    tables: &Tables,
    kind: u16,
    input: &Input<'_>,
    is_wanted: &dyn Fn(u16) -> bool,
) -> bool {
    let dfa = Dfa::new(tables);
    starts(tables, 0).any(|start| {
        let Some(end) = dfa.walk_to(input, start, input.end()) else { return false };
        let has_passed = dfa.walk(input, start).any(|point| is_wanted(dfa.accepts(point.state)));
        let next = (0..128).filter_map(|byte| dfa.step(end.state, byte));
        let mut further =
            next.flat_map(|it| [dfa.accepts(it), tables.lex_states.get(it.into()).unfinished]);
        let ties = further.any(|other| is_wanted(other) && tables.token(other).text == NONE);
        dfa.accepts(end.state) == kind && (has_passed || ties)
    })
}
