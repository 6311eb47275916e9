//! Which token a soft keyword is, where it is no keyword.

use core::ops::Range;

use pgen_core::table::Tables;

use super::dfa::Walker;

/// Whether the soft `keyword` at `span` of `text` can be read as the token `name`.
///
/// Most soft keywords are always one token. But with `#![ignore_case]`, `show` and `SHOW` may match
/// different patterns, or one of them none, and a pattern may depend on the mode or look ahead.
pub(crate) fn can_be_name(
    tables: &Tables,
    keyword: u16,
    name: u16,
    text: &str,
    span: Range<usize>,
) -> bool {
    let found = tables.soft.try_get(tables.soft.partition_point(|it| it.keyword < keyword));
    let Some(soft) = found.filter(|it| it.keyword == keyword) else { return false };
    if soft.varies == 0 {
        return soft.name == name;
    }
    let walker = Walker::new(tables, text);
    let name_in = |mode: usize| {
        let mut place = (mode as u16, span.start);
        while place.1 < span.end {
            place = walker.step(place.0, place.1)?;
        }
        walker.ending(place.0, place.1).filter(|it| it.kind == keyword).map(|it| it.name)
    };
    // A token does not say which mode it was in, and an outside lexer may spell it in any way.
    let mut names = (0..tables.mode_closers.count()).filter_map(name_in).peekable();
    if names.peek().is_none() { soft.name == name } else { names.any(|it| it == name) }
}
