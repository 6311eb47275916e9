//! Works out what a state can do.

use super::{Graph, Item, Kernel, Move, Moves, Pop, ResumeId, StateId};
use crate::check::{Symbol, TokenId};
use crate::states::machines::{Arc, DotId, MachineId};
use crate::states::prediction::Prediction;
use crate::util::{Map, TooLarge, sort_by_key};

/// How a token may be taken.
#[derive(Clone, Copy, PartialEq)]
pub enum ShiftAs {
    /// As a child of an open node.
    Child,
    /// As the start of a new node.
    FirstChild,
    /// Whichever is possible, or both.
    Either,
}

impl Graph<'_> {
    pub(super) fn moves_of(&mut self, state: StateId) -> Result<Moves, TooLarge> {
        let kernel = self.states[state].clone();
        let tested =
            if kernel.results.is_none() { self.split_by_tests(&kernel)? } else { Vec::new() };
        if !tested.is_empty() {
            return Ok(Moves { tested, ..Moves::default() });
        }
        let mut moves = Moves::default();
        let mut askers: Map<MachineId, Vec<Item>> = Map::default();
        for part in self.split_by_yeses(&kernel) {
            self.add_moves(state, &part, &mut moves, &mut askers)?;
        }
        sort_by_key(&mut moves.shifts, |shift| shift.0);
        for (machine, askers) in askers.into_sorted() {
            moves.guarded.push((machine, self.after_yes(&kernel, machine, &askers)));
        }
        Ok(moves)
    }

    /// Adds the moves of `kernel`, which is the part of `state` that has had the same yeses, and
    /// for each function the items that would ask it.
    fn add_moves(
        &mut self,
        state: StateId,
        kernel: &Kernel,
        moves: &mut Moves,
        guarded: &mut Map<MachineId, Vec<Item>>,
    ) -> Result<(), TooLarge> {
        let (machines, failed) = (self.machines, &kernel.failed[..]);
        let levels = self.predictions_in(kernel);
        let opened = levels.last().filter(|_| levels.len() > 1);
        let mut takers: Map<TokenId, Vec<Item>> = Map::default();
        let mut empties: Map<DotId, Vec<Item>> = Map::default();
        let mut endings = Vec::new();
        for &item in &kernel.items {
            let dot = &self.machines.dots[item.dot];
            if self.is_guarded_operator(item) && !kernel.opened.contains(&dot.machine) {
                guarded.get_or_default(dot.machine).push(item);
                continue;
            }
            // Once a function has said yes, only its alternative can start.
            let prediction =
                opened.cloned().unwrap_or_else(|| self.prediction_at(item.dot, failed));
            let own_arcs = if opened.is_none() { &dot.arcs[..] } else { &[] };
            self.budget.spend(1 + own_arcs.len() + prediction.arcs.keys().len())?;
            let own_arcs = own_arcs.iter().filter(|arc| machines.holds(arc.condition, failed));
            for symbol in own_arcs.map(|arc| &arc.atom.symbol).chain(prediction.arcs.keys()) {
                if let Symbol::Token(token) = *symbol {
                    takers.get_or_default(token).push(item);
                }
            }
            prediction.empties.iter().for_each(|&empty| empties.get_or_default(empty).push(item));
            prediction.guarded.iter().for_each(|&each| guarded.get_or_default(each).push(item));
            if dot.accept.is_some() && opened.is_none() && !item.must_go_on {
                for dot in machines.endings(item.dot, failed) {
                    self.add_ending(&mut endings, Item { dot, ..item });
                }
            }
        }
        moves.others.extend(endings.into_iter().map(Move::Finish));

        let ways = match opened {
            Some(_) => &[ShiftAs::FirstChild][..],
            None if self.compares_threads() => &[ShiftAs::Child, ShiftAs::FirstChild],
            None => &[ShiftAs::Either],
        };
        let mut takers = takers.into_sorted();
        takers.retain(|it| self.is_for(state, it.0));
        for (token, items) in takers {
            moves.shiftable.insert(token);
            for group in self.groups(items, self.precision.merge_depth) {
                let apart = self.recursion_apart(&group, token, failed);
                let part_of = |arc: &Arc| {
                    apart
                        .iter()
                        .position(|it| it.rules.find(&machines.rule_at(arc.target)).is_some())
                };
                let parts = (0..apart.len()).map(|it| (Some(it), ShiftAs::FirstChild));
                for (part, way) in parts.chain(ways.iter().map(|&way| (None, way))) {
                    let shift = self.shift(kernel, &group, token, way, &|it| part_of(it) == part);
                    moves.shifts.extend(shift.map(|shift| (token, shift)));
                }
            }
        }
        // The run time compares trees without looking back, so it must be able to count on a
        // merged node being longer than its first child.
        let depth = if machines.compares_children { 1 } else { self.precision.merge_depth };
        for (end, items) in empties.into_sorted() {
            for group in self.groups(items, depth) {
                moves.others.push(self.empty(kernel, &group, end));
            }
        }
        Ok(())
    }

    /// Adds `item` to those that can end. Labels and bounds can make several items of what is one
    /// and the same node, and of those only the earliest alternative counts.
    fn add_ending(&self, endings: &mut Vec<Item>, item: Item) {
        let dots = &self.machines.dots;
        let node = |item: &Item| {
            let dot = &dots[item.dot];
            // Only tests give one node two kinds, and then nothing but order chooses.
            let policy = &self.grammar.rules[self.machines.rule_at(item.dot)].policy;
            let kind = dot.accept.filter(|_| !policy.is_total());
            (dot.machine, item.origin, kind)
        };
        let Some(other) = endings.iter_mut().find(|other| node(other) == node(&item)) else {
            return endings.push(item);
        };
        let order = dots[item.dot].order;
        if self.machines.has_ranks {
            let taken = other.taken.min(item.taken);
            let rank = |it: &Item| (it.rank.whole, dots[it.dot].end_rank);
            *other = Item { taken, ..std::cmp::min_by_key(*other, item, rank) };
        } else if order < dots[other.dot].order {
            *other = item;
        } else if order == dots[other.dot].order {
            // Of two labellings, the one that is written first is found when the node ends.
            other.late |= self.machines.orders[order].ranks_alternatives();
            other.taken = other.taken.min(item.taken);
        }
    }

    /// The move in which `items`, of those in `kernel`, take `token`. Of the first arcs of new
    /// nodes, it follows those that it `starts`.
    pub fn shift(
        &mut self,
        kernel: &Kernel,
        items: &[Item],
        token: TokenId,
        way: ShiftAs,
        starts: &dyn Fn(&Arc) -> bool,
    ) -> Option<Move> {
        let (pop, survivors) = self.narrow(kernel, items);
        let levels = self.predictions_in(&survivors);
        let symbol = Symbol::Token(token);
        let first_arcs = if way == ShiftAs::Child { &[] } else { levels.last()?.arcs_on(symbol) };
        let mut next: Vec<_> =
            first_arcs.iter().filter(|it| starts(it)).map(Item::started).collect();
        let pushed = u8::from(!next.is_empty());
        for item in survivors.items.iter().filter(|_| way != ShiftAs::FirstChild) {
            let arcs = self.machines.dots[item.dot].arcs.iter();
            let arcs = arcs.filter(|arc| self.machines.holds(arc.condition, &survivors.failed));
            next.extend(
                arcs.filter(|arc| arc.atom.symbol == symbol).map(|arc| item.advanced(arc, pushed)),
            );
        }
        if next.is_empty() {
            return None;
        }
        let label = self.label(items, &levels, token);
        let takers = match self.compares_threads() {
            true => self.takers.intern(self.threads(kernel, pop.discard)),
            false => 0,
        };
        let (resume, context) = if pushed == 1 {
            let resume = self.resumes.intern(survivors);
            (Some(resume), self.context_above(resume, 0))
        } else {
            (None, survivors.context)
        };
        Some(Move::Shift { pop, resume, target: self.state(next, context), label, takers })
    }

    /// The move in which `items`, of those in `kernel`, get a child of nothing, which ends at
    /// `end`.
    pub fn empty(&mut self, kernel: &Kernel, items: &[Item], end: DotId) -> Move {
        let (pop, survivors) = self.narrow(kernel, items);
        let (resume, machine) = (self.resumes.intern(survivors), self.machines.dots[end].machine);
        Move::Empty { pop, resume, machine, end }
    }

    /// Whether a frame with this resume is a level of nesting: a chain of operators is none.
    pub fn nests(&self, resume: ResumeId) -> bool {
        !self.resumes[resume].items.iter().all(|item| {
            let rule = self.machines.rule_at(item.dot);
            !self.machines.of_rule[rule].operators.is_empty()
                && !self.is_root(*item)
                && self.machines.dots[item.dot].arcs.iter().any(|arc| {
                    arc.atom.symbol == Symbol::Rule(rule)
                        && self.machines.dots[arc.target].accept.is_some()
                })
        })
    }

    /// Keeps only `items` of `kernel`, and pops the frames that none of them needs.
    fn narrow(&mut self, kernel: &Kernel, items: &[Item]) -> (Pop, Kernel) {
        let discard = items.iter().map(|item| item.origin).min().unwrap_or(0);
        let role = items[0].role;
        let mut items: Vec<_> = (items.iter())
            .map(|item| Item {
                origin: item.origin - discard,
                late: item.late || item.role != role,
                needs: item.needs,
                is_loose: item.is_loose,
                rank: item.rank,
                ..Item::at(item.dot)
            })
            .collect();
        self.forget_spent_bounds(&mut items);
        items.dedup();
        let context = kernel.context.iter().copied().skip(discard.into()).collect();
        let context = self.useful_context(&items, context);
        let mut narrow =
            Kernel { items, opened: kernel.opened.clone(), context, ..Kernel::default() };
        if !kernel.failed.is_empty() {
            // Forgetting the tests that no longer matter lets more frames coincide.
            let (conditions, all) = (self.conditions_in(&narrow), &self.machines.conditions);
            let matters = |test: &usize| conditions.iter().any(|it| all[it.0].contains(test));
            narrow.failed = kernel.failed.iter().copied().filter(matters).collect();
        }
        (Pop { discard, role }, narrow)
    }

    /// The outermost `#[label]` of what `token` starts.
    fn label(
        &self,
        items: &[Item],
        levels: &[std::rc::Rc<Prediction>],
        token: TokenId,
    ) -> Option<usize> {
        if self.grammar.labels.is_empty() {
            return None;
        }
        let arcs = items.iter().flat_map(|item| &self.machines.dots[item.dot].arcs);
        let own = arcs.filter_map(|arc| Some((arc.atom.label?, arc.atom.symbol)));
        let mut labels = own.chain(levels.iter().flat_map(|level| level.labels.iter().copied()));
        labels.find(|&(_, symbol)| self.sets.starts_with(symbol, token)).map(|(label, _)| label)
    }
}
