//! What an editor shows of a grammar and of an input, in bytes and in no protocol's terms.

mod cures;
pub mod highlight;
pub mod index;
pub mod problem;

use std::ops::Range;

/// `span` with each character that starts in it. A grammar with `#![bytes]` can end a token inside one.
fn in_characters(text: &str, span: Range<usize>) -> Range<usize> {
    let next =
        |at: usize| (at..text.len()).find(|&it| text.is_char_boundary(it)).unwrap_or(text.len());
    next(span.start)..next(span.end)
}
