//! Makes up for the difference between ANTLR's lazy repeats and those of the `regex` crate.
//!
//! Once a way through a pattern has matched, both give up the ways that are written after it. The
//! `regex` crate gives up all of them, and ANTLR only those that have come to a lazy repeat. So
//! `'"' .*? '"' | '"""' .*? '"""'` takes a whole long string only in ANTLR.
//!
//! The ways that ANTLR would spare are entered as tokens of their own, right after the whole. Most
//! never win, and leave no trace in the output.

use super::pattern::{Pattern, Table};
use crate::import::syntax::Repeat;

/// The parts of `pattern` that may match more by themselves than they do in it.
pub fn spared_ways(pattern: &Pattern, table: &Table) -> Vec<Pattern> {
    if !pattern.is_lazy(table) {
        return Vec::new();
    }
    let (shortest, _) = lengths(pattern, table);
    let late = lazy_ways(pattern, table).into_iter().filter(|(_, lead_in)| *lead_in > shortest);
    let ways = [not_lazy(pattern, table)].into_iter().chain(late.map(|(way, _)| way));
    ways.filter(|way| *way != Pattern::NEVER && way != pattern).collect()
}

/// What it matches on the ways that meet no lazy repeat.
fn not_lazy(pattern: &Pattern, table: &Table) -> Pattern {
    match pattern.resolved(table) {
        _ if !pattern.is_lazy(table) => pattern.clone(),
        Pattern::Repeat { is_lazy: true, .. } => Pattern::NEVER,
        other => other.map(|part| not_lazy(part, table)),
    }
}

/// The way to each lazy repeat that can come first, with the most characters before that repeat.
fn lazy_ways(pattern: &Pattern, table: &Table) -> Vec<(Pattern, usize)> {
    match pattern.resolved(table) {
        Pattern::Repeat { is_lazy: true, .. } => vec![(pattern.clone(), 0)],
        Pattern::Repeat { inner, repeat: Repeat::Optional, .. } => lazy_ways(inner, table),
        Pattern::Choice(parts) => parts.iter().flat_map(|part| lazy_ways(part, table)).collect(),
        Pattern::Sequence(parts) => {
            let (mut ways, mut before) = (Vec::new(), Pattern::EMPTY);
            for (index, part) in parts.iter().enumerate() {
                for (way, lead_in) in lazy_ways(part, table) {
                    let whole =
                        [before.clone(), way].into_iter().chain(parts[index + 1..].to_vec());
                    let lead_in = lead_in.saturating_add(lengths(&before, table).1);
                    ways.push((Pattern::sequence(whole), lead_in));
                }
                before = Pattern::sequence([before, not_lazy(part, table)]);
            }
            ways
        }
        // A loop or a change of case keeps its ways together.
        other => {
            let ways = other.parts().iter().flat_map(|part| lazy_ways(part, table));
            ways.map(|way| way.1).max().map(|most| (pattern.clone(), most)).into_iter().collect()
        }
    }
}

/// The fewest and the most characters that it matches.
fn lengths(pattern: &Pattern, table: &Table) -> (usize, usize) {
    let this = pattern.resolved(table);
    let parts = this.parts().iter().map(|part| lengths(part, table));
    let (least, most) = match this {
        Pattern::Text(text) => (text.chars().count(), text.chars().count()),
        Pattern::Set { .. } => (1, 1),
        Pattern::Choice(_) => parts.fold((usize::MAX, 0), |a, b| (a.0.min(b.0), a.1.max(b.1))),
        _ => parts
            .fold((0_usize, 0_usize), |a, b| (a.0.saturating_add(b.0), a.1.saturating_add(b.1))),
    };
    match this {
        Pattern::Repeat { repeat: Repeat::Optional, .. } => (0, most),
        Pattern::Repeat { repeat: Repeat::Any, .. } => (0, usize::MAX),
        Pattern::Repeat { repeat: Repeat::AtLeastOnce, .. } => (least, usize::MAX),
        _ => (least, most),
    }
}
