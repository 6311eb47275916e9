//! Finds what would rid the grammar of an ambiguity. Each fix is tried on a copy of the grammar.
//!
//! A fix is a sentence and a changed grammar. It is offered with the tree that the input then has.
//!
//! ```text
//! e: neg | e "&&" e | "x";  neg: "!" e;
//!
//!   `#[leftmost]` or `#[ordered]` on e, or `#[inline]` on neg, or `#[greedy]` on e
//! ```

use super::compare::{self, Ambiguity};
use super::message::sexp;
use super::readings::Enumerator;
use crate::check::{Alternative, Checked, Expr, RuleId, Symbol};
use crate::decisions::{ActionTable, LalrSets};
use crate::diagnostic::Diagnostics;
use crate::limits;
use crate::rules::Rules;
use crate::source::Span;
use crate::states::{Graph, MachineKind, Machines, Precision};
use crate::syntax::Repeat;
use crate::util::in_order;

/// The advice, and the grammar that follows it.
type Fix = (String, Checked);

/// A fix that works.
pub struct Cure {
    pub advice: String,
    /// The tree that the input then has, unless finding that would take too long.
    pub tree: Option<String>,
}

/// What becomes of an ambiguous input in a changed grammar.
pub(super) struct Trial {
    /// A tree to which no other is preferred.
    pub tree: String,
    /// How many trees the penalties leave.
    favoured: usize,
    /// The rule in which it still parts from another, for each cause.
    pub conflicts: Vec<RuleId>,
}

pub struct Fixer<'a> {
    pub(super) graph: &'a Graph<'a>,
    states_left: usize,
}

impl<'a> Fixer<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        Fixer { graph, states_left: limits::TRIAL_STATES }
    }

    /// The fixes that work, the cheapest first.
    pub fn fixes(&mut self, ambiguity: &Ambiguity) -> Vec<Cure> {
        let mut cures = self.orders(ambiguity);
        let ideas = [
            Self::inline,
            Self::own_operand,
            Self::needed_child,
            Self::single_operator,
            Self::greedy,
        ];
        let Ambiguity { favoured, cause, causes_in_rule, .. } = ambiguity;
        for idea in ideas {
            // Causes alone can seem fewer where the trees only come in another order.
            if let Some((advice, grammar)) =
                self.has_time().then(|| idea(self, ambiguity)).flatten()
                && let Some(trial) = self.trial(grammar, ambiguity)
                && trial.favoured < *favoured
                && trial.conflicts.iter().filter(|&&it| it == cause.rule).count() < *causes_in_rule
            {
                cures.push(Cure { advice, tree: trial.conflicts.is_empty().then_some(trial.tree) });
            }
        }
        cures
    }

    pub(super) fn has_time(&self) -> bool {
        self.graph.reachable < self.states_left
    }

    /// Parses the input with `grammar`, unless that is unsound, loses the input, has too many trees
    /// for it, or breaks a stated lookahead.
    pub(super) fn trial(&mut self, grammar: Checked, ambiguity: &Ambiguity) -> Option<Trial> {
        self.states_left = self.states_left.saturating_sub(self.graph.reachable);
        let (Ambiguity { input, start, answer, .. }, follow) = (ambiguity, LalrSets::default());
        with_graph(grammar, self.graph, |graph| {
            if graph.grammar.lookahead.is_some() {
                let decided = ActionTable::new(graph, limits::LOOKAHEAD_WORK).ok()?;
                decided.forks().next().is_none().then_some(())?;
            }
            let mut enumerator = Enumerator::new(graph, &follow);
            let roots = enumerator.favoured(*start, input, *answer);
            let tree =
                sexp(graph, &enumerator.trees, compare::best(graph, &enumerator.trees, &roots)?);
            let conflicts = compare::ambiguities(&mut enumerator, input);
            let conflicts = conflicts.iter().map(|it| it.cause.rule).collect();
            Some(Trial { tree, favoured: roots.len(), conflicts })
        })
    }

    /// Suggests `#[greedy]` where the shorter child, or a node at its right end, could go on.
    fn greedy(&self, ambiguity: &Ambiguity) -> Option<Fix> {
        let Ambiguity { trees, parting, input, .. } = ambiguity;
        let (grammar, machines) = (self.graph.grammar, self.graph.machines);
        let shorter =
            parting.children.into_iter().flatten().map(|it| &trees[it]).min_by_key(|it| it.end)?;
        let token = *input.get(shorter.end)?;
        let right_end =
            std::iter::successors(Some(shorter), |it| Some(&trees[*it.children.last()?]));
        let could_go_on = |dot| {
            let operators = machines.of_rule[machines.rule_at(dot)].operators.iter();
            let after_operand = operators.flat_map(|&it| &machines.start(it).arcs);
            let mut dots = after_operand.map(|arc| arc.target).chain([dot]);
            dots.any(|dot| machines.can_take(dot, token))
        };
        let nodes =
            right_end.filter(|it| matches!(it.symbol, Symbol::Rule(_)) && could_go_on(it.dot));
        let rule = machines.rule_at(nodes.last()?.dot);
        let text = format!(
            "mark `{}` `#[greedy]`, to let it go on wherever it can",
            grammar.rules[rule].name.text
        );
        Some((text, edited(grammar, |it| it.rules[rule].make_greedy())))
    }

    /// Suggests `#[inline]` for the operators that are rules of their own, and so have no precedence.
    fn inline(&self, ambiguity: &Ambiguity) -> Option<Fix> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let grammar = self.graph.grammar;
        let operator_in = |node: usize| {
            let [only] = trees[node].children[..] else { return None };
            let ends = [trees[only].children.first()?, trees[only].children.last()?];
            let is_operator = ends.iter().any(|&&it| trees[it].symbol == Symbol::Rule(cause.rule));
            trees[only].symbol.rule().filter(|_| is_operator)
        };
        let body_of = |rule: RuleId| Expr::Choice(grammar.rules[rule].bodies().cloned().collect());
        let can_be_inline = |&rule: &RuleId| {
            let is_plain = |it: &Alternative| {
                it.kind == rule && it.guard.is_none() && it.associativity.is_none()
            };
            grammar.rules[rule].alternatives.iter().all(is_plain)
                && !grammar.starts.contains(&rule)
                && !body_of(rule).rules().contains(&rule)
        };
        let inner =
            in_order(parting.nodes.into_iter().filter_map(operator_in).filter(can_be_inline));
        let names =
            Vec::from_iter(inner.iter().map(|&it| format!("`{}`", grammar.rules[it].name.text)));
        let text = format!(
            "mark {} `#[inline]`, which makes {} of `{}` with a precedence",
            names.join(" and "),
            if names.len() == 1 { "it an operator" } else { "them operators" },
            grammar.rules[cause.rule].name.text
        );
        let expand = |expr: &mut Expr| {
            if let Some(rule) = expr.symbol().and_then(Symbol::rule).filter(|it| inner.contains(it))
            {
                *expr = body_of(rule);
            }
        };
        let edit = |it: &mut Checked| it.rules.iter_mut().for_each(|rule| rule.edit(&expand));
        (!inner.is_empty()).then(|| (text, edited(grammar, edit)))
    }

    /// Suggests a rule for a middle operand, which otherwise takes even the token that should end
    /// it.
    fn own_operand(&self, ambiguity: &Ambiguity) -> Option<Fix> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let (grammar, machines, rule) = (self.graph.grammar, self.graph.machines, cause.rule);
        let (own, added) = (&grammar.rules[rule], grammar.rules.len());
        let mut todo = parting.nodes.to_vec();
        let (symbols, dot, middle) = loop {
            let node = &trees[todo.pop()?];
            todo.extend(&node.children);
            let symbols = node.symbols(trees);
            let mut inner = 1..symbols.len().saturating_sub(1);
            let middle = inner.find(|&at| symbols[at] == Symbol::Rule(rule));
            if let Some(middle) = middle.filter(|_| symbols[0] == Symbol::Rule(rule)) {
                break (symbols, node.dot, middle);
            }
        };
        let span = machines.span_of_child(dot, &symbols, middle)?;
        let index = machines.at(dot).alternative?;
        let tighter = own
            .alternatives
            .iter()
            .enumerate()
            .filter(|it| it.0 < index || !is_operator(it.1, rule));
        let mut operand = own.clone();
        operand.alternatives =
            tighter.map(|it| Alternative { kind: rule, ..it.1.clone() }).collect();
        for each in operand.alternatives.iter_mut().filter(|it| is_operator(it, rule)) {
            each.body.edit_atoms(&|atom, _| {
                if atom.symbol == Symbol::Rule(rule) {
                    atom.symbol = Symbol::Rule(added);
                }
            });
        }
        let text = format!(
            "give the middle `{}` of alternative {} a rule of its own, with only what binds tighter",
            own.name.text,
            index + 1
        );
        let grammar = edited(grammar, |it| {
            replace_at(&mut it.rules[rule].alternatives[index], span, Symbol::Rule(added));
            it.rules.push(operand);
        });
        Some((text, grammar))
    }

    /// Suggests dropping the `?` of a rule that can be empty anyway.
    fn needed_child(&self, ambiguity: &Ambiguity) -> Option<Fix> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let grammar = self.graph.grammar;
        let mut symbols = parting.children.into_iter().flatten().map(|child| trees[child].symbol);
        let empty = symbols.find(|&symbol| self.graph.sets.is_nullable(symbol))?;
        let require = |expr: &mut Expr| {
            if let Expr::Repeat(inner, Repeat::Optional, ..) = expr
                && inner.symbol() == Some(empty)
            {
                *expr = (**inner).clone();
            }
        };
        let name = grammar.symbol_name(empty);
        let text = format!("drop the `?` or `[ ]` of `{name}`, which can be empty anyway");
        Some((text, edited(grammar, |it| it.rules[cause.rule].edit(&require))))
    }

    /// Suggests removing an operator from one of the two alternatives that have it.
    fn single_operator(&self, ambiguity: &Ambiguity) -> Option<Fix> {
        let Ambiguity { trees, parting, cause, .. } = ambiguity;
        let (grammar, machines) = (self.graph.grammar, self.graph.machines);
        let node = parting.nodes.into_iter().map(|node| &trees[node]).max_by_key(|it| it.dot)?;
        let is_twice =
            parting.children == [None, None] && machines.at(node.dot).kind != MachineKind::Primary;
        let symbols = node.symbols(trees);
        let operator =
            symbols.iter().position(|it| matches!(it, Symbol::Token(_))).filter(|_| is_twice)?;
        let span = machines.span_of_child(node.dot, &symbols, operator)?;
        let index = machines.at(node.dot).alternative?;
        let text = format!(
            "remove {} from alternative {}: the same operator is in two",
            grammar.symbol_name(symbols[operator]),
            index + 1
        );
        // Text that no token matches stands for an operator that is gone.
        let gone = Symbol::Token(crate::table::kind::INVALID.into());
        let edit = |it: &mut Checked| {
            replace_at(&mut it.rules[cause.rule].alternatives[index], span, gone)
        };
        Some((text, edited(grammar, edit)))
    }
}

/// Lends the graph of `grammar`, which is an edited copy of that of `original`, to `then`, unless
/// the copy is unsound.
pub(super) fn with_graph<T>(
    mut grammar: Checked,
    original: &Graph,
    then: impl FnOnce(&Graph) -> Option<T>,
) -> Option<T> {
    let diagnostics = &mut Diagnostics::default();
    let rules = Rules::new(&mut grammar, diagnostics);
    let machines = Machines::new(&grammar, &rules, diagnostics);
    let machines = machines.filter(|_| !diagnostics.has_errors())?;
    let precision =
        if grammar.lookahead.is_some() { original.precision } else { Precision::merging(1) };
    then(&Graph::new(&grammar, &rules.sets, &machines, original.soft, precision).ok()?)
}

pub(super) fn edited(grammar: &Checked, edit: impl FnOnce(&mut Checked)) -> Checked {
    let mut copy = grammar.clone();
    edit(&mut copy);
    copy
}

/// Whether an alternative of `rule` is written with that rule first or last.
fn is_operator(alternative: &Alternative, rule: RuleId) -> bool {
    let atoms = alternative.body.atoms();
    [atoms.first(), atoms.last()].iter().flatten().any(|atom| atom.symbol == Symbol::Rule(rule))
}

/// Puts `symbol` in the place of the one that is written at `span`.
fn replace_at(alternative: &mut Alternative, span: Span, symbol: Symbol) {
    alternative
        .body
        .edit_atoms(&|atom, at| atom.symbol = if at == span { symbol } else { atom.symbol });
}
