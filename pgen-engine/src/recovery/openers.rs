//! Finds the bracket or the keyword that a made-up token closes, for the hint.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{NONE, Tables};

use crate::driver::{Mark, View};
use crate::lexer::{StoredToken, span_of};

/// How many frames down a keyword such as `end` looks for the one that it closes.
const OPENER_FRAMES: usize = 4;

/// The open brackets: the kind that closes each, and its span, which is empty if it was made up.
#[derive(Default)]
pub(super) struct Brackets(Vec<(u16, Range<usize>)>);

impl Brackets {
    /// Keeps up with a token that the parser has taken.
    #[inline]
    pub fn note(&mut self, tables: &Tables, token: u16, span: impl FnOnce() -> Range<usize>) {
        let closer = tables.token(token).closer;
        if self.0.pop_if(|open| open.0 == token).is_none() && closer != NONE {
            self.0.push((closer, span()));
        }
    }

    /// The bracket of the input that `token` would close.
    pub fn closed_by(&self, token: u16) -> Option<Range<usize>> {
        self.0.last().filter(|it| it.0 == token && !it.1.is_empty()).map(|it| it.1.clone())
    }
}

/// The keyword that `token`, which has just been taken, is the end of. It starts one of the
/// innermost nodes on `stack`, or follows one that does, as in `local function`.
pub(super) fn keyword_closed_by(
    tables: &Tables,
    tokens: &[StoredToken],
    (stack, token_at): (View<'_>, &dyn Fn(Mark) -> usize),
    token: u16,
) -> Option<Range<usize>> {
    let opens = |&index: &usize| {
        let info = tokens.get(index).and_then(|it| tables.tokens.try_get(it.kind.into()));
        info.is_some_and(|info| info.ends_with == token)
    };
    let frames = (0..stack.height() - 1).take(OPENER_FRAMES);
    let first = frames.map(|above| token_at(stack.under(above).start)).find(opens)?;
    let is_significant =
        |&index: &usize| tokens[index].kind & !StoredToken::MISSING < tables.header().significant;
    let last = (first..tokens.len()).filter(is_significant).take_while(opens).take(2).last();
    Some(span_of(tokens, last.unwrap_or(first)))
}
