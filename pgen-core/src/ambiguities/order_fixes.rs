//! The fixes that give rules an order: `#[leftmost]`, with or without a lazy repeat, and
//! `#[ordered]`.
//!
//! ```text
//! file: row (NL row)* [NL];   row: "x"*;
//!
//!   `#[leftmost]` on file adds an empty last row; with `(NL row)*?` it does not
//! ```

use super::compare::Ambiguity;
use super::fixes::{Cure, Fixer, edited};
use crate::check::{Checked, Expr, RuleId, Symbol, Tries};
use crate::syntax::Repeat;

/// A fix marks at most this many rules, and tries this many repeats.
const MOST_PLACES: usize = 3;

impl Fixer<'_> {
    /// The cures by order. There is always one, since order chooses between any two nodes of a rule.
    pub(super) fn orders(&mut self, ambiguity: &Ambiguity) -> Vec<Cure> {
        let (grammar, rule) = (self.graph.grammar, ambiguity.cause.rule);
        let has_ranks = self.graph.machines.has_ranks;
        let mut cures = Vec::new();
        if has_ranks || grammar.rules.iter().all(|it| !it.policy.has_order()) {
            cures = self.leftmost(ambiguity);
        }
        let advice = match has_ranks {
            true => leftmost_advice(grammar, &[rule]),
            false => format!(
                "mark `{}` `#[ordered]`, to take the longest match from the root down",
                grammar.rules[rule].name.text
            ),
        };
        // With a stated lookahead, order must also do without a fork.
        let is_tried = !has_ranks && (self.has_time() || grammar.lookahead.is_some());
        let ordered = is_tried.then(|| edited(grammar, |it| it.rules[rule].make_ordered()));
        match ordered.and_then(|it| self.trial(it, ambiguity)) {
            Some(trial) => {
                cures.push(Cure { advice, tree: trial.conflicts.is_empty().then_some(trial.tree) });
            }
            None if !cures.is_empty() => {}
            None if grammar.lookahead.is_none() => cures.push(Cure { advice, tree: None }),
            None => {
                let advice = format!("remove `#![lookahead]` and {advice}");
                cures.push(Cure { advice, tree: None });
            }
        }
        cures
    }

    /// Marks the rules in which the trees first choose differently, until the input has one tree.
    fn leftmost(&mut self, ambiguity: &Ambiguity) -> Vec<Cure> {
        let grammar = self.graph.grammar;
        let mut rules = vec![self.first_to_differ(ambiguity)];
        while rules.len() <= MOST_PLACES && self.has_time() {
            let mark =
                |it: &mut Checked| rules.iter().for_each(|&rule| it.rules[rule].make_leftmost());
            let marked = edited(grammar, mark);
            let Some(trial) = self.trial(marked.clone(), ambiguity) else { break };
            if let Some(&next) = trial.conflicts.first() {
                rules.push(next);
                continue;
            }
            let lazy = self.lazy(&marked, &rules, &trial.tree, ambiguity);
            let cure = Cure { advice: leftmost_advice(grammar, &rules), tree: Some(trial.tree) };
            return [cure].into_iter().chain(lazy).collect();
        }
        Vec::new()
    }

    /// The innermost rule that both trees have asked for where they part.
    fn first_to_differ(&self, Ambiguity { trees, parting, .. }: &Ambiguity) -> RuleId {
        let (mut rule, mut children) = (parting.rule, parting.children);
        while let [Some(one), Some(other)] = children.map(|it| it.map(|it| &trees[it]))
            && let (Symbol::Rule(inner), true) = (one.symbol, one.symbol == other.symbol)
            && !self.graph.machines.has_ranks
        {
            let outside =
                |child: Option<&usize>| child.map(|&it| (trees[it].symbol, trees[it].end));
            let differs =
                |&at: &usize| outside(one.children.get(at)) != outside(other.children.get(at));
            let at = (0..one.children.len().max(other.children.len())).find(differs);
            children = [one, other].map(|node| at.and_then(|at| node.children.get(at).copied()));
            rule = inner;
        }
        rule
    }

    /// Looks for a repeat in the `marked` rules that gives another tree than `usual` if it is lazy.
    fn lazy(
        &mut self,
        marked: &Checked,
        rules: &[RuleId],
        usual: &str,
        ambiguity: &Ambiguity,
    ) -> Option<Cure> {
        let exprs = rules.iter().flat_map(|&it| marked.rules[it].bodies()).flat_map(Expr::walk);
        let repeats = exprs.filter_map(|expr| match expr {
            Expr::Repeat(_, Repeat::Optional, ..) => None,
            Expr::Repeat(inner, repeat, span, _) => {
                Some((inner.atoms().first()?.symbol, *repeat, *span))
            }
            _ => None,
        });
        repeats.take(MOST_PLACES).find_map(|(first, repeat, span)| {
            let make_lazy = |expr: &mut Expr| match expr {
                Expr::Repeat(_, _, own, tries) if *own == span => *tries = Tries::Stopping,
                _ => {}
            };
            let edit =
                |it: &mut Checked| rules.iter().for_each(|&rule| it.rules[rule].edit(&make_lazy));
            let lazy = self.has_time().then(|| edited(marked, edit))?;
            let trial = self.trial(lazy, ambiguity)?;
            let (first, sign) = (marked.symbol_name(first), repeat.sign());
            let advice =
                format!("do that and write `{sign}?` for the `{sign}` that repeats `{first} …`");
            (trial.conflicts.is_empty() && trial.tree != usual)
                .then_some(Cure { advice, tree: Some(trial.tree) })
        })
    }
}

fn leftmost_advice(grammar: &Checked, rules: &[RuleId]) -> String {
    let names =
        Vec::from_iter(rules.iter().map(|&it| format!("`{}`", grammar.rules[it].name.text)));
    format!("mark {} `#[leftmost]`, to take the first way that fits", names.join(" and "))
}
