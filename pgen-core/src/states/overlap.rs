//! Finds the places where plain LL(1) would have to guess, and the parser merges rules instead.

use super::machines::{Machines, PointId};
use crate::check::{Symbol, TokenId};
use crate::rules::Sets;
use crate::util::Map;

/// Two arcs of one point, on different symbols that can start with the same token.
pub struct Overlap {
    pub point: PointId,
    pub arcs: [usize; 2],
    pub token: TokenId,
}

pub fn find(machines: &Machines, sets: &Sets) -> Vec<Overlap> {
    let mut overlaps: Vec<Overlap> = Vec::new();
    for (point, arcs) in machines.points.iter().map(|point| &point.arcs).enumerate() {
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
                    found = Some(Overlap { point, arcs: [earlier, index], token });
                }
            }
            overlaps.extend(found);
        }
    }
    overlaps
}
