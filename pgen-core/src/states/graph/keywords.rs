//! Works out which soft keywords can come after each node, in the very place where it stands.
//!
//! FOLLOW sets say what can come after a rule anywhere. A node that ended before a soft keyword on
//! their word alone would make it a keyword where only a name can stand. Telling those places
//! apart takes more states, so it is done only where the tables must decide alone and need it.

use super::{Graph, Item, Kernel, Move};
use crate::check::{RuleId, Symbol, TokenId};
use crate::states::machines::{Arc, PointId};
use crate::util::Map;

/// A set of soft keywords. Tokens whose numbers are 64 apart share a bit, which errs on the side
/// of FOLLOW.
pub type Keywords = u64;

/// What can come after the nodes that start in one frame.
#[derive(Default)]
pub struct Followers(Map<RuleId, Keywords>);

impl Followers {
    pub fn of(&self, rule: RuleId) -> Keywords {
        self.0.get(&rule).copied().unwrap_or(0)
    }

    /// Says whether anything is new.
    fn add(&mut self, rule: RuleId, keywords: Keywords) -> bool {
        let known = self.of(rule);
        self.0.insert(rule, known | keywords);
        keywords & !known != 0
    }
}

impl Graph<'_> {
    /// The soft keywords that FOLLOW may allow after `each`, but that cannot come there.
    pub fn keywords_ruled_out(&mut self, each: Move) -> Vec<TokenId> {
        let possible = match each {
            _ if !self.shape.tracks_keywords => return Vec::new(),
            Move::Shift { .. } => return Vec::new(),
            Move::Finish(item) => item.followers,
            Move::Empty { resume, .. } => {
                self.followers_in(&self.resumes[resume].clone()).of(self.rule_of(each))
            }
        };
        let follow = self.sets.follow[self.rule_of(each)].iter();
        follow.filter(|&token| self.keyword(token) & !possible != 0).collect()
    }

    pub(super) fn followers_in(&mut self, resume: &Kernel) -> Followers {
        let mut followers = Followers::default();
        if !self.shape.tracks_keywords {
            return followers;
        }
        let machines = self.machines;
        let levels = self.predictions_in(resume);
        let started = levels.iter().flat_map(|level| &level.machines);
        let operators =
            started.clone().flat_map(|&it| &machines.of_rule[machines.all[it].rule].operators);
        let first_arcs =
            started.chain(operators).flat_map(|&it| &machines.points[machines.all[it].start].arcs);
        // Each use of a rule: what comes after it in its parent, and the parent if that can end
        // there.
        let mut uses = Vec::new();
        for arc in first_arcs {
            let Symbol::Rule(rule) = arc.atom.symbol else { continue };
            let (next, can_end) = self.after(arc.target);
            uses.push((rule, next, can_end.then_some(machines.rule_at(arc.target))));
        }
        for item in &resume.items {
            for arc in &machines.points[item.point].arcs {
                let Symbol::Rule(rule) = arc.atom.symbol else { continue };
                let (next, can_end) = self.after(arc.target);
                followers.add(rule, if can_end { next | item.followers } else { next });
            }
        }
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &(rule, next, parent) in &uses {
                grew |= followers.add(rule, next | parent.map_or(0, |it| followers.of(it)));
            }
        }
        followers
    }

    /// The item of a node that starts in the top frame, after its first child.
    pub(super) fn started(&self, arc: &Arc, followers: &Followers) -> Item {
        let followers = followers.of(self.machines.rule_at(arc.target));
        Item { role: arc.role, fresh: true, followers, ..Item::at(arc.target) }
    }

    /// The soft keywords that a node can go on with at `point`, and whether it can end there.
    fn after(&self, point: PointId) -> (Keywords, bool) {
        let first = self.machines.first_from(point, self.sets);
        let keywords = first.iter().fold(0, |keywords, token| keywords | self.keyword(token));
        (keywords, self.machines.can_end_from(point, self.sets))
    }

    fn keyword(&self, token: TokenId) -> Keywords {
        Keywords::from(self.grammar.tokens[token].soft.is_some()) << (token % 64)
    }
}
