//! Makes up for the difference between ANTLR's lazy repeats and those of the `regex` crate.
//!
//! Once a way through a pattern has matched, both give up the ways that are written after it. The
//! `regex` crate gives up all of them, and ANTLR only those that have come to a lazy repeat. So
//! `'"' .*? '"' | '"""' .*? '"""'` takes a whole long string only in ANTLR.
//!
//! Nothing here is guessed: `threads` says what ANTLR matches, and each pattern is held against that.
//! Mostly the rule as it is written will do. Else some of its ways are entered as tokens of their own,
//! right after the whole. If those match too much or too little, the rule is written anew from its DFA.

use super::elimination;
use super::pattern::{Pattern, Table};
use super::threads::{Program, exceeds};
use crate::import::syntax::Repeat;

/// One definition of a token, as ANTLR's lexer has it.
pub struct Original<'a> {
    pub pattern: Pattern,
    /// The alternatives before it in its rule, whose matches end its lazy ways too.
    pub earlier: Pattern,
    /// It keeps the rules that end with themselves, since a loop would prefer other ways.
    pub table: &'a Table,
    pub ignore_case: bool,
}

/// Patterns, one at least, and whether together they match in pgen just what `original` does in
/// ANTLR. They do unless that would be too large. `plain` is the translation that goes part by part.
pub fn patterns(original: &Original, plain: Pattern, table: &Table) -> (Vec<Pattern>, bool) {
    let rule = Pattern::Choice(vec![original.earlier.clone(), original.pattern.clone()]);
    if !rule.is_lazy(table) && !rule.has_end(table) {
        return (vec![plain], true);
    }
    // The tokens of the earlier alternatives come first, so they keep their own matches.
    let with_earlier = Pattern::choice([original.earlier.not_empty(table), plain.clone()]);
    let mut ways = vec![plain.clone(), with_earlier.clone(), not_lazy(&plain, table)];
    ways.extend(lazy_ways(&plain, table));
    ways.retain(|way| *way != Pattern::NEVER);
    ways.dedup();

    let mut chosen = Vec::new();
    let is_exact = choose(original, &rule, ways, table, &mut chosen).is_some();
    (if chosen.is_empty() { vec![with_earlier] } else { chosen }, is_exact)
}

/// Fills `chosen` with those of `ways` that `rule` needs, or else with a new pattern. If a limit stops
/// it, what it has chosen so far matches too little, and never too much.
fn choose(
    original: &Original,
    rule: &Pattern,
    ways: Vec<Pattern>,
    table: &Table,
    chosen: &mut Vec<Pattern>,
) -> Option<()> {
    let ignore_case = original.ignore_case;
    let program = Program::new(rule, original.table, ignore_case)?;
    let classes = program.classes();
    let wanted = [program.matches(&classes, false)?];
    let earlier = Program::new(&original.earlier, original.table, ignore_case)?;
    let mut covered = vec![earlier.matches(&classes, false)?];
    for way in ways {
        let program = Program::new(&way, table, ignore_case)?;
        let matches = program.matches(&classes, way.is_lazy(table))?;
        if (chosen.is_empty() || exceeds(&matches, &covered)) && !exceeds(&matches, &wanted) {
            chosen.push(way);
            covered.push(matches);
            if !exceeds(&wanted[0], &covered) {
                return Some(());
            }
        }
    }
    let mut anew = elimination::pattern_of(&wanted[0], &classes)?;
    // Its sets have each case that is wanted, and no other.
    if ignore_case && anew.has_letters(table) {
        anew = Pattern::Cased { inner: Box::new(anew), ignore_case: false };
    }
    *chosen = vec![anew];
    Some(())
}

/// What it matches on the ways that meet no lazy repeat.
fn not_lazy(pattern: &Pattern, table: &Table) -> Pattern {
    match pattern.resolved(table) {
        _ if !pattern.is_lazy(table) => pattern.clone(),
        Pattern::Repeat { is_lazy: true, .. } => Pattern::NEVER,
        other => other.map(|part| not_lazy(part, table)),
    }
}

/// The way to each lazy repeat that can come first.
fn lazy_ways(pattern: &Pattern, table: &Table) -> Vec<Pattern> {
    match pattern.resolved(table) {
        _ if !pattern.is_lazy(table) => Vec::new(),
        Pattern::Repeat { inner, repeat: Repeat::Optional, is_lazy: false } => {
            lazy_ways(inner, table)
        }
        Pattern::Choice(parts) => parts.iter().flat_map(|part| lazy_ways(part, table)).collect(),
        Pattern::Sequence(parts) => {
            let (mut ways, mut before) = (Vec::new(), Pattern::EMPTY);
            for (index, part) in parts.iter().enumerate() {
                for way in lazy_ways(part, table) {
                    let rest = parts[index + 1..].iter().cloned();
                    ways.push(Pattern::sequence([before.clone(), way].into_iter().chain(rest)));
                }
                before = Pattern::sequence([before, not_lazy(part, table)]);
            }
            ways
        }
        // A loop or a change of case keeps its ways together.
        _ => vec![pattern.clone()],
    }
}
