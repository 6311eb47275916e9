//! Precedence, as the gotos of a rule that has operators.
//!
//! A complete node of such a rule takes two steps. Its goto leads to the operators that may have it
//! as their left operand, and to an *exit*, which stands for "no more of them". Finishing the exit
//! then hands the node to the waiters whose bound it keeps to. This is precedence climbing, with
//! the bound in the frame where a hand-written parser has it in an argument.
//!
//! ```text
//! e: e "*" e | "-" e | e "+" e | "x";       "*" has level 0, and "+" level 1
//!
//!   the frame of   bound   after      goes to
//!   • e            2       "x"        e • "*" e,  e • "+" e,  exit 2
//!                          "-" e      e • "+" e,  exit 2
//!   e "+" • e      1       "x"        e • "*" e,  exit 1
//!                          "-" e      exit 1
//!                          exit 1     e "+" e •
//!   e "*" • e      0       "x"        exit 0
//! ```
//!
//! An operator takes part if its level is below the bound. `pgen dump --stage table` lists these
//! gotos, with the levels counted from 1. Three cases need more than the bound:
//!
//! - **A prefix operator** may stand in any operand, and its own operand takes all that binds
//!   tighter. After `"-" e` above, a `"*"` would have gone into that operand, so it cannot follow.
//!   The node says so in [`Item::taken`], and passes it on to each node that ends with it:
//!   `a * -b * c` is `a * -(b * c)` alone.
//! - **Several waiters** with different bounds share the frame. Operators then start up to the
//!   widest bound, and the exit is that of the narrowest that the node fits. A tight operator may
//!   have a loose one in its left operand, which [`Item::needs`] remembers.
//! - **An operand that need not be the last**, as the second in `e "like" e ["escape" e]`, has its
//!   bound only if it turns out to be. Any operator may start in it. One beyond the bound
//!   [exceeds](Item::exceeds) it, and the waiter then [must go on](Item::must_go_on).

use super::gotos::Waiter;
use super::{Graph, Item, Lhs};
use crate::check::TokenId;
use crate::states::machines::{ALWAYS, Arc, DotId, Machine, MachineId, MachineKind, Machines};

/// All that a complete node of `machine` can be to these `waiters`: one for each value of
/// [`Item::taken`] and of [`Item::needs`] that it may end with.
pub(super) fn variants(machines: &Machines, machine: MachineId, waiters: &[Waiter]) -> Vec<Lhs> {
    let own = &machines.all[machine];
    let rule = &machines.of_rule[own.rule];
    let (mut takens, mut needed) = (vec![0], vec![0]);
    let add = |all: &mut Vec<u16>, value: u16| all.extend((!all.contains(&value)).then_some(value));
    // Only a prefix operator at the end of an operand can have taken more than the operand's bound.
    for &inner in [0].iter().chain(&rule.prefix_bounds) {
        own.last_bounds.iter().for_each(|&bound| add(&mut takens, inner.max(bound) as u16));
        if matches!(own.kind, MachineKind::Exit { bound } if inner > bound) {
            add(&mut takens, inner as u16);
        }
    }
    if let MachineKind::Operator { level } = own.kind {
        for Waiter { arc, .. } in waiters {
            for bound in [arc.bound, if arc.may_exceed { rule.levels() } else { 0 }] {
                add(&mut needed, needs(waiters, level, bound));
            }
        }
    }
    let with = |needs| takens.iter().map(move |&taken| Lhs { machine, taken, needs });
    needed.into_iter().flat_map(with).collect()
}

/// [`Item::needs`] for an operator of this level, whose left operand needs `bound`. In
/// `x * y ! ^ z` the `^` alone would fit in the operand of `*`, but a looser `!` in it does not.
/// It is 0 where no waiter can tell the difference, which saves states.
fn needs(waiters: &[Waiter], level: usize, bound: usize) -> u16 {
    let matters = waiters.iter().any(|waiter| (level + 1..bound).contains(&waiter.arc.bound));
    if matters { bound as u16 } else { 0 }
}

/// The bound that penalties and `#[when]` go by in an operand, and whether it may be exceeded.
///
/// There is none if no node waits for the operand itself, or if the operand has outgrown all of
/// those. Rules that would start with the operand have no say, or an operator's precedence would
/// depend on what else its operand could be.
fn judged_bound(waiters: &[Waiter], least_bound: usize) -> Option<(usize, bool)> {
    let direct = || waiters.iter().filter(|it| it.item.origin > 0);
    let has_tight = direct().any(|it| !it.item.is_loose);
    let arcs = || direct().filter(|it| !(has_tight && it.item.is_loose)).map(|it| it.arc);
    let bound = arcs().map(|arc| arc.bound).max().filter(|&bound| bound >= least_bound)?;
    Some((bound, arcs().any(|arc| arc.may_exceed)))
}

impl Graph<'_> {
    /// The items that a complete node leads to, with their origins counted from its frame.
    pub(super) fn items_after(&self, lhs: Lhs, waiters: &[Waiter]) -> Vec<Item> {
        let machine = &self.machines.all[lhs.machine];
        match machine.kind {
            MachineKind::Exit { bound } => {
                waiters.iter().filter_map(|it| self.deliver(it, bound, lhs.taken)).collect()
            }
            MachineKind::Operator { level } => {
                self.operators_after(lhs, (level + 1).max(lhs.needs.into()), waiters)
            }
            _ if !self.machines.of_rule[machine.rule].operators.is_empty() => {
                self.operators_after(lhs, 0, waiters)
            }
            _ => waiters.iter().map(|waiter| waiter.item).collect(),
        }
    }

    /// The first step: the exit and the operators after a node that needs at least `least_bound`.
    fn operators_after(&self, lhs: Lhs, least_bound: usize, waiters: &[Waiter]) -> Vec<Item> {
        let (machines, machine) = (self.machines, &self.machines.all[lhs.machine]);
        let rule = &machines.of_rule[machine.rule];
        debug_assert!(least_bound <= rule.levels(), "the widest bound fits every node");
        // A node that fits no waiter has exceeded a bound, and can take any operator after that.
        let bounds = || waiters.iter().map(|it| it.arc.bound).filter(|&bound| bound >= least_bound);
        let [narrowest, widest] =
            [bounds().min(), bounds().max()].map(|it| it.unwrap_or(rule.levels()));
        let may_exceed = waiters.iter().any(|waiter| waiter.arc.may_exceed);
        let judged =
            judged_bound(waiters, least_bound).filter(|it| it.1 || rule.is_judged_by_bound);

        // The waiter shuts out the levels below its bound anyway, so only more than that is passed
        // on.
        let taken = if usize::from(lhs.taken) > narrowest { lhs.taken } else { 0 };
        let exit = Item::at(machines.all[rule.exits[narrowest]].start);
        let mut items = vec![Item { is_unary: true, taken, ..exit }];
        for operator in rule.operators.iter().map(|&operator| &machines.all[operator]) {
            let MachineKind::Operator { level } = operator.kind else {
                unreachable!("it is an operator")
            };
            let can_follow = level >= lhs.taken.into() && Some(level) != machine.nonassoc_level;
            let fits = may_exceed || level < widest;
            if can_follow && fits && !waiters.iter().all(|it| self.ends_before(&it.arc, operator)) {
                let is_loose = judged.is_some_and(|(bound, _)| level >= bound);
                let exceeds = is_loose && judged.is_some_and(|(_, may_exceed)| may_exceed);
                let needs = needs(waiters, level, narrowest);
                let started =
                    |arc| Item { exceeds, is_loose, needs, is_detour: true, ..Item::started(arc) };
                items.extend(machines.dots[operator.start].arcs.iter().map(started));
            }
        }
        items
    }

    /// The second step: `waiter` once it has a node that needs `bound`, if it can have that node.
    fn deliver(&self, &Waiter { item, arc }: &Waiter, bound: usize, taken: u16) -> Option<Item> {
        if arc.bound < bound {
            arc.may_exceed.then_some(Item { must_go_on: true, ..item })
        } else if arc.is_last_operand {
            let own = self.machines.at(arc.target).taken_by(arc.bound);
            Some(Item { taken: taken.max(own as u16), ..item })
        } else {
            Some(item)
        }
    }

    /// Whether `arc` is for a middle operand that does without `operator`. This only spares a fork.
    ///
    /// ```text
    /// #[ordered] e: e "between" e "and" e | e "and" e | "x";
    ///
    ///   x between x • and x and x      (x between x and x) and x      has the looser root, and wins
    ///                                  x between (x and x) and x
    /// ```
    ///
    /// No input is lost, since the token that would have ended the middle operand can be the looser
    /// operator instead. That fails if `#[when]` or `#[nonassoc]` could refuse the operator there.
    pub(super) fn ends_before(&self, arc: &Arc, operator: &Machine) -> bool {
        let (machines, outer) = (self.machines, self.machines.at(arc.target));
        let (MachineKind::Operator { level }, MachineKind::Operator { level: looser }) =
            (outer.kind, operator.kind)
        else {
            return false;
        };
        let rule = &machines.of_rule[operator.rule];
        let mut all = rule.primaries.iter().chain(&rule.operators).map(|&it| &machines.all[it]);
        let infix =
            only_arc(machines, operator.start).and_then(|it| last_token(machines, it.target));
        outer.rule == operator.rule
            && level < looser
            && self.grammar.rules[operator.rule].policy.prefers_loose_root()
            && infix.is_some()
            && infix == last_token(machines, arc.target)
            && all.all(|machine| machine.guard.is_none() && machine.nonassoc_level.is_none())
    }
}

/// The arc that a node at `dot` has to take, if it has no choice.
fn only_arc(machines: &Machines, dot: DotId) -> Option<Arc> {
    let [only] = machines.dots[dot].arcs[..] else { return None };
    (machines.dots[dot].accept.is_none() && only.condition == ALWAYS).then_some(only)
}

/// The token, if all that is left from `dot` is one token and the last operand.
fn last_token(machines: &Machines, dot: DotId) -> Option<TokenId> {
    let token = only_arc(machines, dot)?;
    let operand = only_arc(machines, token.target).filter(|it| it.is_last_operand)?;
    let end = &machines.dots[operand.target];
    token.atom.symbol.token().filter(|_| end.always_ends() && end.arcs.is_empty())
}
