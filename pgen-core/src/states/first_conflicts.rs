//! Finds the FIRST/FIRST conflicts, where LL(1) would have to guess and the parser merges rules
//! instead.

use super::machines::{DotId, Machines};
use crate::check::{Symbol, TokenId};
use crate::rules::Sets;
use crate::util::Map;

/// Two arcs of one dot, on different symbols that can start with the same token.
pub struct FirstConflict {
    pub dot: DotId,
    pub arcs: [usize; 2],
    pub token: TokenId,
}

pub fn find(machines: &Machines, sets: &Sets) -> Vec<FirstConflict> {
    let mut first_conflicts: Vec<FirstConflict> = Vec::new();
    for (dot, arcs) in machines.dots.iter().map(|dot| &dot.arcs).enumerate() {
        if arcs.len() < 2 {
            continue;
        }
        let mut claimed: Map<TokenId, usize> = Map::default();
        for (index, arc) in arcs.iter().enumerate() {
            let first = match arc.atom.symbol {
                Symbol::Token(token) => vec![token],
                Symbol::Rule(rule) => sets.first(rule).collect(),
            };
            let mut found = None;
            for token in first {
                let earlier = *claimed.get_or_insert(token, index);
                if found.is_none() && arcs[earlier].atom.symbol != arc.atom.symbol {
                    found = Some(FirstConflict { dot, arcs: [earlier, index], token });
                }
            }
            first_conflicts.extend(found);
        }
    }
    first_conflicts
}
