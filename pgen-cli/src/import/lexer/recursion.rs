//! Takes the recursion out of the lexer rules, since a pattern can have none.
//!
//! | Recursion | Becomes |
//! |---|---|
//! | At a rule's end | A loop, which is exact. |
//! | That of a nested comment | A mode, which takes any depth. See [`Nested`]. |
//! | Any other | Copies of the rules, each of which names the next, down to a fixed depth. |

use std::collections::{HashMap, HashSet};

use super::pattern::{Pattern, Table};
use crate::import::syntax::Repeat;

/// Rewrites `A: 'x' A | 'y'` as `A: 'x'* 'y'`.
pub fn make_loops(table: &mut Table) {
    for (name, pattern) in table {
        if pattern.rules().contains(&&**name)
            && let Some((again, last)) = split_at_tail(pattern, name)
        {
            *pattern = Pattern::sequence([again.repeated(Repeat::Any, false), last]);
        }
    }
}

/// `(a, b)` such that `pattern` is `a name | b`, and neither has `name`.
fn split_at_tail(pattern: &Pattern, name: &str) -> Option<(Pattern, Pattern)> {
    match pattern {
        _ if !pattern.rules().contains(&name) => Some((Pattern::NEVER, pattern.clone())),
        Pattern::Rule(_) => Some((Pattern::EMPTY, Pattern::NEVER)),
        Pattern::Choice(parts) => {
            let split = parts.iter().map(|part| split_at_tail(part, name));
            let (again, last): (Vec<_>, Vec<_>) = split.collect::<Option<_>>()?;
            Some((Pattern::choice(again), Pattern::choice(last)))
        }
        Pattern::Repeat { inner, repeat: Repeat::Optional, is_lazy: false } => {
            let (again, last) = split_at_tail(inner, name)?;
            Some((again, last.repeated(Repeat::Optional, false)))
        }
        Pattern::Sequence(parts) => {
            let (tail, head) = parts.split_last()?;
            let (again, last) = split_at_tail(tail, name)?;
            let after_head = |end| Pattern::sequence(head.iter().cloned().chain([end]));
            let is_only_tail = head.iter().all(|part| !part.rules().contains(&name));
            is_only_tail.then(|| (after_head(again), after_head(last)))
        }
        _ => None,
    }
}

/// A rule of the form `A: 'open' (A | .)*? 'close'`.
#[derive(Clone)]
pub struct Nested {
    pub open: String,
    pub close: String,
}

impl Nested {
    /// If `pattern` has that form, or only names a rule that has.
    pub fn of<'a>(pattern: &'a Pattern, table: &'a Table) -> Option<Nested> {
        // The bound is for a rule that is nothing but its own name.
        let resolved = |pattern: &'a Pattern| {
            let named = |pattern: &&'a Pattern| match pattern {
                Pattern::Rule(name) => table.get(name),
                _ => None,
            };
            std::iter::successors(Some(pattern), named).take(8).last()
        };
        let whole = resolved(pattern)?;
        let Pattern::Sequence(parts) = whole else { return None };
        let [open, Pattern::Repeat { inner, repeat: Repeat::Any, is_lazy: true }, close] =
            &parts[..]
        else {
            return None;
        };
        let (Pattern::Text(open), Pattern::Choice(inside), Pattern::Text(close)) =
            (resolved(open)?, &**inner, resolved(close)?)
        else {
            return None;
        };
        let [again, any] = &inside[..] else { return None };
        let is_nested = resolved(again)? == whole && *resolved(any)? == Pattern::ANY;
        let differ_at_once = open.chars().next() != close.chars().next();
        let is_nested = is_nested && !close.contains(char::is_alphabetic);
        (is_nested && differ_at_once).then(|| Nested { open: open.clone(), close: close.clone() })
    }

    /// The same comment with no nesting.
    pub fn flat(&self) -> Pattern {
        let [open, close] = [&self.open, &self.close].map(|text| Pattern::Text(text.clone()));
        Pattern::sequence([open, Pattern::ANY.repeated(Repeat::Any, true), close])
    }
}

/// For each rule that leads back to itself, all the rules on its cycles.
pub fn cycles(table: &Table) -> HashMap<&str, HashSet<&str>> {
    let named: HashMap<_, _> = table.iter().map(|(name, it)| (&**name, it.rules())).collect();
    let reach = |name: &str| {
        let (mut reached, mut todo) = (HashSet::new(), named[name].clone());
        while let Some(next) = todo.pop() {
            if reached.insert(next) {
                todo.extend(&named[next]);
            }
        }
        reached
    };
    let reached = named.keys().map(|&name| (name, reach(name)));
    let recursive: HashMap<_, _> = reached.filter(|(name, it)| it.contains(name)).collect();
    let cycle = |name: &str| {
        let leads_back = |other: &&str| recursive.get(other).is_some_and(|it| it.contains(name));
        recursive[name].iter().copied().filter(leads_back).collect()
    };
    recursive.keys().map(|&name| (name, cycle(name))).collect()
}

/// The name of a rule's copy. No grammar can have it. Level 1 is the rule itself.
pub fn copy_name(name: &str, level: usize) -> String {
    if level == 1 { name.to_owned() } else { format!("{name} {level}") }
}

/// The table with `depth` levels of each rule in `cycles`.
pub fn unroll(table: &Table, cycles: &HashMap<&str, HashSet<&str>>, depth: usize) -> Table {
    let mut unrolled = table.clone();
    for level in (1..=depth).rev() {
        for (&name, cycle) in cycles {
            let copy = table[name].replace_rules(&|other| {
                let deeper = copy_name(other, level + 1);
                match unrolled.get(&deeper) {
                    _ if !cycle.contains(other) => Pattern::Rule(other.to_owned()),
                    Some(pattern) if *pattern != Pattern::NEVER => Pattern::Rule(deeper),
                    _ => Pattern::NEVER,
                }
            });
            unrolled.insert(copy_name(name, level), copy);
        }
    }
    unrolled
}
