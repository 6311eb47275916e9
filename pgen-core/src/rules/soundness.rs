//! Finds the rules that no parser could follow: those that never end, loop over nothing, go on
//! after the end of input, or are left-recursive without progress.

use std::collections::VecDeque;

use super::{dependencies_first, final_rounds, left_recursion};
use crate::check::{Checked, Expr, Rule, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::syntax::Repeat;
use crate::table::kind;

/// Reports the unsound rules and gives up on them.
pub fn check(grammar: &mut Checked, diagnostics: &mut Diagnostics) {
    final_rounds::split(grammar);
    // Left recursion comes first, because it is the more telling cause of a rule without end.
    for find in [left_recursion::find, empty_loops, endless_rules, past_the_end] {
        for (rules, error) in find(grammar) {
            diagnostics.push(error);
            rules.into_iter().for_each(|rule| grammar.give_up_on(rule));
        }
    }
}

pub type Findings = Vec<(Vec<RuleId>, Diagnostic)>;

/// Which rules can be matched with only the tokens that `allows` accepts.
pub struct Matchable {
    pub rules: Vec<bool>,
    allows: fn(usize) -> bool,
}

impl Matchable {
    pub fn new(grammar: &Checked, allows: fn(usize) -> bool) -> Matchable {
        let uses = uses(grammar);
        let mut users = vec![Vec::new(); uses.len()];
        for (user, used) in uses.iter().enumerate() {
            used.iter().for_each(|&rule| users[rule].push(user));
        }
        let mut matchable = Matchable { rules: vec![false; uses.len()], allows };
        let mut todo = VecDeque::from(dependencies_first(&uses));
        let mut waiting = vec![true; uses.len()];
        while let Some(rule) = todo.pop_front() {
            matchable.rules[rule] = grammar.rules[rule].bodies().any(|body| matchable.expr(body));
            // A rule that has been found matchable is never queued again.
            waiting[rule] = matchable.rules[rule];
            for &user in users[rule].iter().filter(|_| matchable.rules[rule]) {
                if !std::mem::replace(&mut waiting[user], true) {
                    todo.push_back(user);
                }
            }
        }
        matchable
    }

    /// The rules that can match without moving on. The end of input is always there to be taken.
    pub fn empty(grammar: &Checked) -> Matchable {
        Matchable::new(grammar, |token| token == usize::from(kind::END))
    }

    pub fn expr(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Atom(atom, _) => match atom.symbol {
                Symbol::Token(token) => (self.allows)(token),
                Symbol::Rule(rule) => self.rules[rule],
            },
            Expr::Test(..) => true,
            Expr::Sequence(parts) => parts.iter().all(|part| self.expr(part)),
            Expr::Choice(parts) => parts.iter().any(|part| self.expr(part)),
            Expr::Repeat(inner, repeat, ..) => *repeat != Repeat::AtLeastOnce || self.expr(inner),
        }
    }
}

/// The rules that each rule mentions.
fn uses(grammar: &Checked) -> Vec<Vec<RuleId>> {
    grammar.rules.iter().map(|rule| rule.bodies().flat_map(Expr::rules).collect()).collect()
}

/// Cycles with no node in common, whose removal leaves the graph with none.
pub fn cycles(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        New,
        OnPath,
        Done,
    }
    let mut marks = vec![Mark::New; edges.len()];
    let mut cycles = Vec::new();
    for root in 0..edges.len() {
        let mut path = Vec::new();
        let mut next = Some(root);
        loop {
            match next.map(|node| (node, marks[node])) {
                Some((node, Mark::New)) => {
                    marks[node] = Mark::OnPath;
                    path.push((node, edges[node].iter()));
                }
                Some((node, Mark::OnPath)) => {
                    let start = path.iter().position(|step| step.0 == node).unwrap_or(0);
                    let cycle: Vec<_> = path.drain(start..).map(|step| step.0).collect();
                    cycle.iter().for_each(|&node| marks[node] = Mark::Done);
                    cycles.push(cycle);
                }
                Some((_, Mark::Done)) => {}
                None => path.pop().into_iter().for_each(|step| marks[step.0] = Mark::Done),
            }
            let Some((_, targets)) = path.last_mut() else { break };
            next = targets.next().copied();
        }
    }
    cycles
}

fn empty_loops(grammar: &Checked) -> Findings {
    let empty = Matchable::empty(grammar);
    let finding = |(id, rule): (RuleId, &Rule)| {
        let (inner, span) = rule.bodies().flat_map(Expr::walk).find_map(|expr| match expr {
            Expr::Repeat(_, Repeat::Optional, ..) => None,
            Expr::Repeat(inner, _, span, _) if empty.expr(inner) => Some((inner, *span)),
            _ => None,
        })?;
        let culprit =
            inner.walk().into_iter().find_map(|it| it.symbol().filter(|_| empty.expr(it)));
        let what = culprit.map_or("what it repeats".to_owned(), |symbol| {
            format!("`{}`", grammar.symbol_name(symbol))
        });
        let name = &rule.name.text;
        let message = format!("this loop in `{name}` could go on for ever: {what} can be empty");
        let help = "make the repeated part take at least one token, as with `+` instead of `*`";
        Some((vec![id], Diagnostic::error(span, message).help(help)))
    };
    grammar.rules.iter().enumerate().filter_map(finding).collect()
}

fn past_the_end(grammar: &Checked) -> Findings {
    let (empty, end) = (Matchable::empty(grammar), Symbol::Token(kind::END.into()));
    let finding = |(id, rule): (RuleId, &Rule)| {
        let span = rule.bodies().flat_map(Expr::walk).find_map(|expr| {
            let Expr::Sequence(parts) = expr else { return None };
            let last_needed = parts.iter().rposition(|part| !empty.expr(part))?;
            parts[..last_needed].iter().find_map(|part| match part {
                Expr::Atom(atom, span) if atom.symbol == end => Some(*span),
                _ => None,
            })
        })?;
        let message =
            format!("`{}` needs more input after ENDMARKER, the end of input", rule.name.text);
        let help = "move ENDMARKER to the end, or remove it";
        Some((vec![id], Diagnostic::error(span, message).help(help)))
    };
    grammar.rules.iter().enumerate().filter_map(finding).collect()
}

/// Only the rules on a cycle are reported: the others fail to end because of those.
fn endless_rules(grammar: &Checked) -> Findings {
    let ends = Matchable::new(grammar, |_| true);
    let mut edges = uses(grammar);
    for (rule, used) in edges.iter_mut().enumerate() {
        used.retain(|&other| !ends.rules[rule] && !ends.rules[other]);
    }
    let finding = |cycle: Vec<RuleId>| {
        let path = cycle.iter().chain(&cycle[..1]).map(|&rule| &*grammar.rules[rule].name.text);
        let (name, path) = (&grammar.rules[cycle[0]].name, path.collect::<Vec<_>>().join(" -> "));
        let message = format!("the rule `{}` can never end: {path}", name.text);
        let help = "give it an alternative that does not lead back to it";
        (cycle, Diagnostic::error(name.span, message).help(help))
    };
    cycles(&edges).into_iter().map(finding).collect()
}
