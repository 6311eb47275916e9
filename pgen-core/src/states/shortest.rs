//! The shortest way from each dot to the end of its node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::Item;
use super::machines::{Arc, DotId, MachineId, MachineKind, Machines};
use crate::check::{Checked, Symbol, TokenId};
use crate::diagnostic::Diagnostic;
use crate::limits;

/// A token costs this much and a node 1: fewer tokens win, and then fewer nodes.
const TOKEN: u64 = 64;

pub struct Shortest {
    /// By dot.
    pub cost: Vec<u64>,
    /// By dot: the arc to take, or none if the node ends there.
    pub arc: Vec<Option<Arc>>,
    /// By rule: the machine with the shortest input.
    pub machine: Vec<MachineId>,
}

impl Shortest {
    /// Dijkstra's search backwards from the accepting dots. An arc on a rule is ready once both
    /// its target and that rule are.
    pub fn new(grammar: &Checked, machines: &Machines) -> Result<Shortest, Diagnostic> {
        let dots = &machines.dots;
        let mut arcs_into = vec![Vec::new(); dots.len()];
        let mut arcs_on = vec![Vec::new(); grammar.rules.len()];
        let mut queue = BinaryHeap::new();
        for (id, dot) in dots.iter().enumerate() {
            queue.extend(dot.accept.map(|_| Reverse((1, id, None))));
            for (index, arc) in dot.arcs.iter().enumerate() {
                arcs_into[arc.target].push((id, index));
                if let Symbol::Rule(rule) = arc.atom.symbol {
                    arcs_on[rule].push((id, index));
                }
            }
        }
        let mut cost: Vec<Option<u64>> = vec![None; dots.len()];
        let mut arc = vec![None; dots.len()];
        let mut best: Vec<Option<(u64, MachineId)>> = vec![None; grammar.rules.len()];
        while let Some(Reverse((own_cost, dot, index))) = queue.pop() {
            if cost[dot].is_some() {
                continue;
            }
            cost[dot] = Some(own_cost);
            arc[dot] = index.map(|index: usize| dots[dot].arcs[index]);
            let machine = machines.at(dot);
            if own_cost > limits::SHORTEST_INPUT * TOKEN {
                let (name, limit) = (&grammar.rules[machine.rule].name, limits::SHORTEST_INPUT);
                let message = format!("the shortest `{}` has more than {limit} tokens", name.text);
                return Err(Diagnostic::error(name.span, message));
            }
            let mut ready = std::mem::take(&mut arcs_into[dot]);
            if machine.start == dot
                && machine.kind == MachineKind::Primary
                && best[machine.rule].is_none()
            {
                best[machine.rule] = Some((own_cost, dots[dot].machine));
                ready.append(&mut arcs_on[machine.rule]);
            }
            for (source, index) in ready {
                let Arc { atom, target, .. } = dots[source].arcs[index];
                let symbol_cost = match atom.symbol {
                    Symbol::Token(_) => Some(TOKEN),
                    Symbol::Rule(rule) => best[rule].map(|(cost, _)| cost),
                };
                if let (Some(symbol), Some(rest)) = (symbol_cost, cost[target]) {
                    queue.push(Reverse((symbol + rest, source, Some(index))));
                }
            }
        }
        let cost = cost.into_iter().map(|cost| cost.unwrap_or(u64::MAX)).collect();
        let machine = best.into_iter().map(|best| best.map_or(0, |(_, machine)| machine)).collect();
        Ok(Shortest { cost, arc, machine })
    }

    /// The first arc on the shortest way to the end of `item`, unless it can end at once.
    pub fn next_arc(&self, machines: &Machines, item: Item) -> Option<Arc> {
        let arcs = machines.dots[item.dot].arcs.iter().filter(|_| item.must_go_on);
        arcs.min_by_key(|arc| self.cost[arc.target]).copied().or(self.arc[item.dot])
    }

    /// About how many tokens the cheapest of `items` needs to end.
    pub fn tokens_left(&self, items: &[Item]) -> usize {
        items.iter().map(|item| self.cost[item.dot] / TOKEN).min().unwrap_or(0) as usize
    }

    /// The shortest input that completes `machine`.
    pub fn input(&self, machines: &Machines, machine: MachineId) -> Vec<TokenId> {
        let start = |machine: MachineId| machines.all[machine].start;
        let mut todo: Vec<DotId> = match machines.all[machine].kind {
            MachineKind::Exit { .. } => vec![start(self.machine[machines.all[machine].rule])],
            _ => vec![start(machine)],
        };
        let mut input = Vec::new();
        while let Some(dot) = todo.pop() {
            let Some(arc) = self.arc[dot] else { continue };
            todo.push(arc.target);
            match arc.atom.symbol {
                Symbol::Token(token) => input.push(token),
                Symbol::Rule(rule) => todo.push(start(self.machine[rule])),
            }
        }
        input
    }
}
