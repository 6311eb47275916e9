//! Turns a DFA back into a pattern, by state elimination.
//!
//! Each arc has a pattern. A state is removed by joining each arc into it, its loop, and each arc out of
//! it, until one arc is left from before the start to after the end.

use std::collections::BTreeMap;

use pgen_core::automaton::Dfa;
use regex_syntax::hir::ClassUnicode;

use super::pattern::Pattern;
use crate::import::syntax::{Member, Repeat};

/// The most sets and texts in a result. It can grow exponentially, and a person has to maintain it.
const MOST_PARTS: usize = 500;

/// By the states that they leave and reach.
type Arcs = BTreeMap<(usize, usize), Pattern>;

/// The pattern for what `dfa` accepts, unless it is too large. The symbols are `classes`, and after
/// those the end of input.
pub fn pattern_of(dfa: &Dfa, classes: &[ClassUnicode]) -> Option<Pattern> {
    let (before, after) = (dfa.states.len(), dfa.states.len() + 1);
    if dfa.states.len() > MOST_PARTS {
        return None;
    }
    let mut arcs = Arcs::from([((before, 0), Pattern::EMPTY)]);
    for (from, state) in dfa.states.iter().enumerate() {
        let mut sets = BTreeMap::new();
        for &(symbol, to) in &state.arcs {
            match classes.get(symbol) {
                Some(class) => sets.entry(to).or_insert_with(ClassUnicode::empty).union(class),
                None => _ = arcs.insert((from, after), Pattern::End),
            }
        }
        arcs.extend(sets.into_iter().map(|(to, set)| ((from, to), one_of(set))));
        arcs.extend(state.accept.map(|_| ((from, after), Pattern::EMPTY)));
    }
    let mut left: Vec<_> = (0..before).collect();
    while let Some(at) = (0..left.len()).min_by_key(|&at| growth(&arcs, left[at])) {
        eliminate(&mut arcs, left.remove(at));
        if arcs.values().map(size).sum::<usize>() > MOST_PARTS {
            return None;
        }
    }
    Some(arcs.remove(&(before, after)).unwrap_or(Pattern::NEVER))
}

/// How many parts the arcs would gain without `state`, give or take a constant.
fn growth(arcs: &Arcs, state: usize) -> usize {
    let (mut into, mut out, mut own) = ((0, 0), (0, 0), 0);
    for (&(from, to), pattern) in arcs {
        match (from == state, to == state) {
            (true, true) => own = size(pattern),
            (true, false) => out = (out.0 + 1, out.1 + size(pattern)),
            (false, true) => into = (into.0 + 1, into.1 + size(pattern)),
            (false, false) => {}
        }
    }
    (into.1 * out.0 + out.1 * into.0 + own * into.0 * out.0).saturating_sub(into.1 + out.1 + own)
}

fn eliminate(arcs: &mut Arcs, state: usize) {
    let own = arcs.remove(&(state, state)).unwrap_or(Pattern::NEVER).repeated(Repeat::Any, false);
    let (into, others): (Arcs, Arcs) =
        std::mem::take(arcs).into_iter().partition(|it| it.0.1 == state);
    let (out, others): (Arcs, Arcs) = others.into_iter().partition(|it| it.0.0 == state);
    *arcs = others;
    for (&(from, _), first) in &into {
        for (&(_, to), last) in &out {
            let through = Pattern::sequence([first, &own, last].map(Pattern::clone));
            let joined = match arcs.remove(&(from, to)) {
                Some(direct) if direct == Pattern::EMPTY => {
                    through.repeated(Repeat::Optional, false)
                }
                direct => Pattern::choice(direct.into_iter().chain([through])),
            };
            arcs.insert((from, to), joined);
        }
    }
}

fn size(pattern: &Pattern) -> usize {
    match pattern {
        Pattern::Text(_) | Pattern::Set { .. } | Pattern::End => 1,
        _ => pattern.parts().iter().map(size).sum(),
    }
}

fn one_of(mut set: ClassUnicode) -> Pattern {
    let is_negated = set.iter().any(|range| range.end() == char::MAX);
    if is_negated {
        set.negate();
    }
    match set.ranges() {
        [only] if !is_negated && only.start() == only.end() => Pattern::Text(only.start().into()),
        ranges => {
            let members = ranges.iter().map(|range| Member::Range(range.start(), range.end()));
            Pattern::Set { members: members.collect(), is_negated }
        }
    }
}
