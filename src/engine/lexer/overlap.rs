//! Whether a token has taken text that was meant for another, for error messages.

use pgen_core::table::Tables;

use super::dfa::Walker;

/// Whether the lexer, on its way through `text` to a token of `kind`, came by one that `is_wanted`:
/// a shorter match, or a pattern that ties with it and wins with one more character.
pub(crate) fn has_taken_text(
    tables: &Tables,
    kind: u16,
    text: &str,
    is_wanted: &dyn Fn(u16) -> bool,
) -> bool {
    let walker = Walker::new(tables, text);
    let in_mode = |mut state: u16| {
        let (mut at, mut has_passed) = (0, false);
        while at < text.len() {
            (state, at) = walker.step(state, at)?;
            has_passed |= is_wanted(walker.dfa.accepts(state));
        }
        let further = (0..128).filter_map(|byte| walker.step_ascii(state, byte));
        let mut kinds = further.map(|next| walker.dfa.accepts(next));
        let ties = kinds.any(|other| is_wanted(other) && tables.token(other).exact == 0);
        (walker.dfa.accepts(state) == kind).then_some(has_passed || ties)
    };
    // A token does not say which mode it was in.
    (0..tables.mode_closers.count() as u16).filter_map(in_mode).any(|has_taken| has_taken)
}
