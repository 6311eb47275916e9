//! Puts one way to go on into words, with the rules that lead to its token.
//!
//! ```text
//! `l` ends (s -> l), and "," comes after it (s -> ",")
//! ```

use std::collections::VecDeque;

use super::explanation::Side;
use crate::check::{RuleId, Symbol, TokenId};
use crate::source::Span;
use crate::states::{DotId, Examples, MachineKind, Move, StateId};
use crate::util::BitSet;

impl Examples<'_> {
    /// The side that starts with the move `each` of `state`, and then takes `token`.
    pub fn side(&self, state: StateId, each: Move, token: TokenId) -> Side {
        let (graph, machines) = (self.graph, self.graph.machines);
        let dot = graph.dot_of(each);
        let rule = machines.rule_at(dot);
        if let Move::Shift { pop, .. } = each {
            let mut items =
                graph.states[state].items.iter().filter(|item| item.origin >= pop.discard);
            let taker = items.find(|item| machines.can_take(item.dot, token));
            return self.taking(taker.map_or(dot, |item| item.dot), None, token);
        }
        let (name, token_name) = (self.rule_name(rule), graph.grammar.token_name(token));
        let ends = if matches!(each, Move::Empty { .. }) { "is empty" } else { "ends" };
        let own_span = machines.span_before(dot).unwrap_or(graph.grammar.rules[rule].name.span);
        let Some(ending) = self.ending(state, each, token) else {
            let text = format!("`{name}` {ends} before {token_name}");
            return Side { text, span: own_span, input: None };
        };
        let at_root = machines.at(ending.taker).kind == MachineKind::Root;
        let outer = (!at_root).then(|| machines.rule_at(ending.taker));
        let mut path: Vec<_> =
            outer.into_iter().chain(ending.ended.iter().rev().copied()).collect();
        // An operator, its operand and the operand's own operators are all one rule to a reader.
        let is_nested = path.len() > 1 && path.iter().all(|&each| each == rule);
        path.dedup();
        let path = path.iter().map(|&rule| self.rule_name(rule)).collect::<Vec<_>>().join(" -> ");
        let kind = machines.dots[dot].accept.filter(|&kind| kind != rule);
        let as_kind =
            kind.map_or(String::new(), |it| format!(" as `{}`", graph.grammar.kinds[it].text));
        let event = match is_nested {
            true => format!("the inner `{name}` {ends}{as_kind}"),
            false => format!("`{name}` {ends}{as_kind} ({path})"),
        };
        let (text, span) = match self.path_down(ending.taker, None, token).filter(|_| !at_root) {
            Some((down, span)) => {
                (format!("{event}, and {token_name} comes after it ({down})"), span)
            }
            None => (format!("{event}, and the input ends there"), own_span),
        };
        // Two nodes that end before the same token differ in where they end, not in that token.
        let others_end = graph.moves[state].shifts_on(token).next().is_none();
        Side { text, span: if others_end { own_span } else { span }, input: Some(ending.input) }
    }

    pub fn taking(&self, dot: DotId, arc: Option<usize>, token: TokenId) -> Side {
        let rule = self.graph.machines.rule_at(dot);
        let (name, token_name) = (self.rule_name(rule), self.graph.grammar.token_name(token));
        let fallback = (name.to_owned(), self.graph.grammar.rules[rule].name.span);
        let (path, span) = self.path_down(dot, arc, token).unwrap_or(fallback);
        let text = match arc.map(|arc| self.graph.machines.dots[dot].arcs[arc].atom.symbol) {
            Some(Symbol::Rule(inner)) => format!("`{}` starts", self.rule_name(inner)),
            _ => format!("`{name}` goes on"),
        };
        Side { text: format!("{text} with {token_name} ({path})"), span, input: None }
    }

    /// The rules that lead from `dot`, by way of `arc` if given, down to `token`, and where the
    /// first symbol on that way is written.
    fn path_down(&self, dot: DotId, arc: Option<usize>, token: TokenId) -> Option<(String, Span)> {
        let (graph, machines) = (self.graph, self.graph.machines);
        let is_root = machines.at(dot).kind == MachineKind::Root;
        let outer = if is_root { Vec::new() } else { vec![self.rule_name(machines.rule_at(dot))] };
        let mut queue = VecDeque::from([(dot, outer, None)]);
        let mut seen = BitSet::default();
        seen.insert(dot);
        while let Some((at, path, first)) = queue.pop_front() {
            for (index, each) in machines.dots[at].arcs.iter().enumerate() {
                if at == dot && arc.is_some_and(|arc| arc != index) {
                    continue;
                }
                let own = first.or((!is_root || at != dot).then_some((at, index)));
                if each.atom.symbol == Symbol::Token(token) {
                    let span = own.and_then(|(dot, arc)| machines.span_of_arc(dot, arc))?;
                    let token = graph.grammar.token_name(token);
                    return Some((format!("{} -> {token}", path.join(" -> ")), span));
                }
                let Symbol::Rule(rule) = each.atom.symbol else { continue };
                let inner = [&path[..], &[self.rule_name(rule)]].concat();
                let starts =
                    machines.of_rule[rule].primaries.iter().map(|&it| machines.all[it].start);
                queue.extend(
                    starts.filter(|&it| seen.insert(it)).map(|it| (it, inner.clone(), own)),
                );
                if graph.sets.nullable[rule] && seen.insert(each.target) {
                    queue.push_back((each.target, path.clone(), first));
                }
            }
        }
        None
    }

    fn rule_name(&self, rule: RuleId) -> &str {
        &self.graph.grammar.rules[rule].name.text
    }
}
