//! Takes tokens from a lexer that is not ours.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_tables::{Tables, kind};

use super::{Fault, Input, StoredToken};

/// A list of tokens that covers `text`: what lies between the spans becomes trivia, and a span
/// that cannot be is an invalid token.
pub fn collect(
    tables: &Tables,
    text: Input<'_>,
    tokens: &mut dyn Iterator<Item = (Option<u16>, Range<usize>)>,
) -> Vec<StoredToken> {
    let header = tables.header();
    let mut list = Vec::new();
    let mut at = 0;
    for (kind, span) in tokens {
        if span.start < at
            || span.end < span.start
            || !text.is_boundary(span.start)
            || !text.is_boundary(span.end)
        {
            list.push(StoredToken::invalid(Fault::BadSpan, at));
            continue;
        } else if kind == Some(kind::END) {
            continue;
        } else if span.start > at {
            list.push(StoredToken::new(header.significant, span.start));
        }
        let is_layouts = |kind| header.indent == 1 && matches!(kind, kind::INDENT | kind::DEDENT);
        list.push(match kind {
            // `indent` works these out itself.
            Some(kind) if is_layouts(kind) => StoredToken::new(header.significant, span.end),
            Some(kind) => StoredToken::new(kind, span.end),
            None => StoredToken::invalid(Fault::Stray, span.end),
        });
        at = span.end;
    }
    if at < text.end() {
        list.push(StoredToken::new(header.significant, text.end()));
    }
    list
}
