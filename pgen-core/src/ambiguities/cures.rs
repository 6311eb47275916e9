//! Finds what would rid the grammar of an ambiguity. Each cure is tried on a copy of the grammar.
//!
//! A cure is a sentence and a changed grammar. It is offered if the input then has one tree.
//!
//! ```text
//! e: neg | e "&&" e | "x";  neg: "!" e;
//!
//!   `#[ordered]` on e, or `#[inline]` on neg, or `#[greedy]` on e
//! ```

use super::compare::{self, Ambiguity};
use super::readings::Reader;
use crate::check::{Alternative, Checked, Expr, RuleId, Symbol};
use crate::decisions::{Decided, Follow};
use crate::diagnostic::Diagnostics;
use crate::limits;
use crate::rules::Rules;
use crate::states::graph::{Graph, Shape};
use crate::states::machines::{Duty, Machines};
use crate::syntax::Repeat;

/// What is said of a cure, and the grammar with it.
type Cure = (String, Checked);

pub struct Trials<'a, 'g> {
    graph: &'a Graph<'g>,
    states_left: usize,
}

impl<'a, 'g> Trials<'a, 'g> {
    pub fn new(graph: &'a Graph<'g>) -> Self {
        Trials { graph, states_left: limits::TRIAL_STATES }
    }

    /// The cures that work, the cheapest first.
    pub fn cures(&mut self, ambiguity: &Ambiguity) -> Vec<String> {
        let (grammar, rule) = (self.graph.grammar, ambiguity.cause.rule);
        let name = &grammar.rules[rule].name.text;
        let ordered = format!(
            "mark `{name}` `#[ordered]`, to take the earlier alternative, and then the longer child"
        );
        let mut cures = Vec::new();
        // Order chooses between any two nodes of its rule, which needs no trial unless it has to do
        // so without a fork.
        if grammar.lookahead.is_none()
            || self.works(edited(grammar, |it| it.rules[rule].ordered = true), ambiguity)
        {
            cures.push(ordered);
        } else {
            cures.push(format!("remove `#![lookahead]` and {ordered}"));
        }
        let ideas = [
            Self::inline,
            Self::own_operand,
            Self::needed_child,
            Self::single_operator,
            Self::greedy,
        ];
        for idea in ideas {
            let has_time = self.graph.reachable < self.states_left;
            if let Some((text, grammar)) = has_time.then(|| idea(self, ambiguity)).flatten()
                && self.works(grammar, ambiguity)
            {
                cures.push(format!("or {text}"));
            }
        }
        cures
    }

    /// Whether `grammar` is sound and the ambiguity is gone from it.
    fn works(&mut self, grammar: Checked, ambiguity: &Ambiguity) -> bool {
        self.states_left = self.states_left.saturating_sub(self.graph.reachable);
        holds_for(grammar, self.graph, |graph| match graph.grammar.lookahead {
            Some(_) => Decided::new(graph, limits::LOOKAHEAD_WORK)
                .is_ok_and(|decided| decided.forks().next().is_none()),
            None => Self::is_gone(graph, ambiguity),
        })
    }

    fn is_gone(graph: &Graph, ambiguity: &Ambiguity) -> bool {
        let follow = Follow::default();
        let Ambiguity { input, start, answer, favoured, cause, causes_in_rule, .. } = ambiguity;
        let mut reader = Reader::new(graph, &follow);
        // Causes alone can seem fewer where the trees only come in another order, or are too many
        // to follow.
        if !(1..*favoured).contains(&reader.favoured(*start, input, *answer).len()) {
            return false;
        }
        let left = compare::ambiguities(&mut reader, input);
        left.iter().filter(|it| it.cause.rule == cause.rule).count() < *causes_in_rule
    }

    /// The shorter child, or a node at its right end, could go on.
    fn greedy(&self, ambiguity: &Ambiguity) -> Option<Cure> {
        let Ambiguity { trees, parting, input, .. } = ambiguity;
        let (grammar, machines) = (self.graph.grammar, self.graph.machines);
        let shorter =
            parting.children.into_iter().flatten().map(|it| &trees[it]).min_by_key(|it| it.end)?;
        let token = *input.get(shorter.end)?;
        let right_end =
            std::iter::successors(Some(shorter), |it| Some(&trees[*it.children.last()?]));
        let could_go_on = |point| {
            let operators = machines.of_rule[machines.rule_at(point)].operators.iter();
            let after_operand =
                operators.flat_map(|&it| &machines.points[machines.all[it].start].arcs);
            let mut points = after_operand.map(|arc| arc.target).chain([point]);
            points.any(|point| machines.first_from(point, self.graph.sets).contains(token))
        };
        let nodes =
            right_end.filter(|it| matches!(it.symbol, Symbol::Rule(_)) && could_go_on(it.point));
        let rule = machines.rule_at(nodes.last()?.point);
        let text = format!(
            "mark `{}` `#[greedy]`, to let it go on wherever it can",
            grammar.rules[rule].name.text
        );
        Some((text, edited(grammar, |it| it.rules[rule].make_greedy())))
    }

    /// An operator that is a rule of its own has no precedence.
    fn inline(&self, ambiguity: &Ambiguity) -> Option<Cure> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let grammar = self.graph.grammar;
        let inner = parting.nodes.into_iter().find_map(|node| match trees[node].children[..] {
            [only] => {
                let Symbol::Rule(inner) = trees[only].symbol else { return None };
                let ends = [trees[only].children.first()?, trees[only].children.last()?];
                ends.iter()
                    .any(|&&it| trees[it].symbol == Symbol::Rule(cause.rule))
                    .then_some(inner)
            }
            _ => None,
        })?;
        let rule = &grammar.rules[inner];
        let is_plain =
            |it: &Alternative| it.kind == inner && it.guard.is_none() && it.associativity.is_none();
        let body = Expr::Choice(rule.alternatives.iter().map(|it| it.body.clone()).collect());
        let mut can_be_inline =
            rule.alternatives.iter().all(is_plain) && !grammar.starts.contains(&inner);
        body.for_each_atom(&mut |atom, _| can_be_inline &= atom.symbol != Symbol::Rule(inner));
        let text = format!(
            "mark `{}` `#[inline]`, which makes it an operator of `{}` with a precedence",
            rule.name.text, grammar.rules[cause.rule].name.text
        );
        let replace = |expr: &Expr| is_rule(expr, inner).then(|| body.clone());
        can_be_inline.then(|| (text, edited(grammar, |it| rewrite_all(it, &replace))))
    }

    /// An operand between other symbols takes any operator, also the token that should end it.
    fn own_operand(&self, ambiguity: &Ambiguity) -> Option<Cure> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let (grammar, machines, rule) = (self.graph.grammar, self.graph.machines, cause.rule);
        let (own, added) = (&grammar.rules[rule], grammar.rules.len());
        let mut todo = parting.nodes.to_vec();
        let (symbols, point, middle) = loop {
            let node = &trees[todo.pop()?];
            todo.extend(&node.children);
            let symbols: Vec<_> = node.children.iter().map(|&child| trees[child].symbol).collect();
            let mut inner = 1..symbols.len().saturating_sub(1);
            let middle = inner.find(|&at| symbols[at] == Symbol::Rule(rule));
            if let Some(middle) = middle.filter(|_| symbols[0] == Symbol::Rule(rule)) {
                break (symbols, node.point, middle);
            }
        };
        let span = machines.place_of_child(point, &symbols, middle)?;
        let index = machines.at(point).alternative?;
        let is_operator = |it: &Alternative| ends(&it.body).contains(&Some(Symbol::Rule(rule)));
        let tighter =
            own.alternatives.iter().enumerate().filter(|it| it.0 < index || !is_operator(it.1));
        let mut operand = own.clone();
        operand.alternatives =
            tighter.map(|it| Alternative { kind: rule, ..it.1.clone() }).collect();
        let renamed = |expr: &Expr| match *expr {
            Expr::Atom(mut atom, span) if is_rule(expr, rule) => {
                atom.symbol = Symbol::Rule(added);
                Some(Expr::Atom(atom, span))
            }
            _ => None,
        };
        for each in operand.alternatives.iter_mut().filter(|it| is_operator(it)) {
            rewrite(&mut each.body, &renamed);
        }
        let text = format!(
            "give the middle `{}` of alternative {} a rule of its own, with only what binds tighter",
            own.name.text,
            index + 1
        );
        let is_middle = |expr: &Expr| matches!(expr, Expr::Atom(_, at) if *at == span);
        let grammar = edited(grammar, |it| {
            rewrite(&mut it.rules[rule].alternatives[index].body, &|it| {
                renamed(it).filter(|_| is_middle(it))
            });
            it.rules.push(operand);
        });
        Some((text, grammar))
    }

    /// A rule that can be empty is also optional.
    fn needed_child(&self, ambiguity: &Ambiguity) -> Option<Cure> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let grammar = self.graph.grammar;
        let empty =
            parting.children.into_iter().flatten().find_map(|child| match trees[child].symbol {
                Symbol::Rule(rule) if self.graph.sets.nullable[rule] => Some(rule),
                _ => None,
            })?;
        let replace = |expr: &Expr| match expr {
            Expr::Repeat(inner, Repeat::Optional, _) if is_rule(inner, empty) => {
                Some((**inner).clone())
            }
            _ => None,
        };
        let name = &grammar.rules[empty].name.text;
        let text = format!("drop the `?` or `[ ]` of `{name}`, which can be empty anyway");
        let edit = |it: &mut Checked| {
            it.rules[cause.rule]
                .alternatives
                .iter_mut()
                .for_each(|it| rewrite(&mut it.body, &replace));
        };
        Some((text, edited(grammar, edit)))
    }

    /// One operator is in two alternatives.
    fn single_operator(&self, ambiguity: &Ambiguity) -> Option<Cure> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let (grammar, machines) = (self.graph.grammar, self.graph.machines);
        let node = parting.nodes.into_iter().map(|node| &trees[node]).max_by_key(|it| it.point)?;
        let is_twice =
            parting.children == [None, None] && machines.at(node.point).duty != Duty::Primary;
        let symbols: Vec<_> = node.children.iter().map(|&child| trees[child].symbol).collect();
        let operator =
            symbols.iter().position(|it| matches!(it, Symbol::Token(_))).filter(|_| is_twice)?;
        let span = machines.place_of_child(node.point, &symbols, operator)?;
        let index = machines.at(node.point).alternative?;
        let text = format!(
            "remove {} from alternative {}: the same operator is in two",
            grammar.symbol_name(symbols[operator]),
            index + 1
        );
        // Text that no token matches stands for an operator that is gone.
        let replace = |expr: &Expr| match *expr {
            Expr::Atom(mut atom, at) if at == span => {
                atom.symbol = Symbol::Token(crate::table::kind::INVALID.into());
                Some(Expr::Atom(atom, at))
            }
            _ => None,
        };
        Some((
            text,
            edited(grammar, |it| {
                rewrite(&mut it.rules[cause.rule].alternatives[index].body, &replace)
            }),
        ))
    }
}

/// Whether `grammar`, which is an edited copy of that of `original`, is sound and passes `check`.
pub(super) fn holds_for(
    mut grammar: Checked,
    original: &Graph,
    check: impl FnOnce(&mut Graph) -> bool,
) -> bool {
    let diagnostics = &mut Diagnostics::default();
    let rules = Rules::new(&mut grammar, diagnostics);
    let machines = Machines::new(&grammar, &rules, diagnostics);
    let Some(machines) = machines.filter(|_| !diagnostics.has_errors()) else { return false };
    let shape = if grammar.lookahead.is_some() { original.shape } else { Shape::merging(1) };
    Graph::new(&grammar, &rules.sets, &machines, original.soft, shape)
        .is_ok_and(|mut graph| check(&mut graph))
}

pub(super) fn edited(grammar: &Checked, edit: impl FnOnce(&mut Checked)) -> Checked {
    let mut copy = grammar.clone();
    edit(&mut copy);
    copy
}

fn is_rule(expr: &Expr, rule: RuleId) -> bool {
    matches!(expr, Expr::Atom(atom, _) if atom.symbol == Symbol::Rule(rule))
}

/// The symbols that are written first and last.
fn ends(expr: &Expr) -> [Option<Symbol>; 2] {
    let mut ends = [None, None];
    expr.for_each_atom(&mut |atom, _| ends = [ends[0].or(Some(atom.symbol)), Some(atom.symbol)]);
    ends
}

fn rewrite_all(grammar: &mut Checked, replace: &dyn Fn(&Expr) -> Option<Expr>) {
    let alternatives = grammar.rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    alternatives.for_each(|alternative| rewrite(&mut alternative.body, replace));
}

pub(super) fn rewrite(expr: &mut Expr, replace: &dyn Fn(&Expr) -> Option<Expr>) {
    if let Some(new) = replace(expr) {
        return *expr = new;
    }
    match expr {
        Expr::Sequence(parts) | Expr::Choice(parts) => {
            parts.iter_mut().for_each(|it| rewrite(it, replace))
        }
        Expr::Repeat(inner, ..) => rewrite(inner, replace),
        Expr::Atom(..) | Expr::Test(..) => {}
    }
}
