//! Makes the machines of one rule.

use super::conditions::too_many_tests;
use super::parts::{Part, Precedence, TESTS, precedences};
use super::positions::Positions;
use super::{ALL, Arc, Dot, Machine, MachineKind, Machines};
use crate::check::{
    Alternative, Atom, Checked, Expr, Order, OrderId, RuleId, Symbol, by_preference,
};
use crate::diagnostic::Diagnostic;
use crate::rules::{Automata, Labelling, Rules, Sets, SpannedNfa};
use crate::syntax::Associativity;
use crate::util::Interner;

/// A machine that has yet to get its dots.
struct Draft<'a> {
    kind: MachineKind,
    alternative: Option<usize>,
    nfa: SpannedNfa,
    parts: Vec<Part<'a>>,
}

impl Draft<'_> {
    fn new(kind: MachineKind, alternative: Option<usize>) -> Self {
        Draft { kind, alternative, nfa: SpannedNfa::default(), parts: Vec::new() }
    }
}

impl Machines {
    pub(super) fn add_rule<'g>(
        &mut self,
        grammar: &'g Checked,
        rules: &Rules,
        rule: RuleId,
    ) -> Result<(), Diagnostic> {
        let (own, whole) = (&grammar.rules[rule], &rules.automata[rule]);
        let is_own = |&(atom, _): &(usize, usize)| rules.atoms[atom].symbol == Symbol::Rule(rule);
        let has_operators = whole.dfa.states[0].arcs.iter().any(is_own);
        let is_plain = |each: &Alternative| {
            each.guard.is_none() && each.associativity.is_none() && each.same_level.is_none()
        };
        let has_tests = own.bodies().flat_map(Expr::walk).any(|it| matches!(it, Expr::Test(..)));
        if !has_operators
            && !has_tests
            && !own.policy.is_total()
            && !self.has_ranks
            && own.alternatives.iter().all(is_plain)
        {
            Labelling { grammar, rule, automata: whole, atoms: &rules.atoms }
                .check_ambiguity(false)?;
            self.add_machine(rule, MachineKind::Primary, None);
            return self.add_dfa(grammar, whole.clone(), &|atom| (rules.atoms[atom], ALL));
        }

        let (precedences, levels) = precedences(grammar, rule)?;
        let tags = self.add_orders(grammar, rule, &precedences, has_operators);
        let mut symbols = Interner::default();
        let mut drafts = vec![Draft::new(MachineKind::Primary, None)];
        for (index, (precedence, (tag, order))) in precedences.iter().zip(tags).enumerate() {
            let alternative = &own.alternatives[index];
            let &Precedence { level, associativity, starts_with_rule, is_nonassoc, .. } =
                precedence;
            let mut add = |draft: &mut Draft<'g>, bound, as_operator| {
                let part = Part { rule, alternative, index, tag, order, bound, as_operator };
                draft.parts.push(part);
                part.add_to(&mut draft.nfa, &mut symbols)
            };
            let bound = level + usize::from(associativity == Associativity::Right);
            if starts_with_rule {
                let mut operator = Draft::new(MachineKind::Operator { level }, Some(index));
                add(&mut operator, bound, true);
                drafts.push(operator);
            }
            let bound = if has_operators { bound } else { ALL };
            let mut apart = Draft::new(MachineKind::Primary, Some(index));
            if alternative.guard.is_none() && !is_nonassoc {
                add(&mut drafts[0], bound, false);
            } else if add(&mut apart, bound, false) {
                drafts.push(apart);
            }
        }
        let atoms = &Vec::from_iter(symbols.iter().map(|symbol| symbol.0));
        for Draft { kind, alternative, nfa, parts } in drafts {
            let without_tests = has_tests.then(|| without_tests(&nfa).into_automata(grammar, rule));
            let (without_tests, automata) =
                (without_tests.transpose()?, nfa.into_automata(grammar, rule)?);
            if !own.policy.is_total() {
                let plain = without_tests.as_ref().unwrap_or(&automata);
                Labelling { grammar, rule, automata: plain, atoms }.check_ambiguity(has_tests)?;
                if has_tests {
                    Labelling { grammar, rule, automata: &automata, atoms }.check_kinds()?;
                }
            }
            let guard = alternative.and_then(|it| own.alternatives[it].guard);
            let machine = self.add_machine(rule, kind, guard);
            if self.has_ranks {
                let positions =
                    Positions::new(grammar, rule, &parts, &mut symbols, &mut self.conditions)?;
                self.add_positions(&positions, &symbols, &rules.sets);
                self.all[machine].automata = Some(automata.along(positions.outline()));
            } else {
                self.add_dfa(grammar, automata, &|symbol| symbols[symbol])?;
            }
            self.all[machine].alternative = alternative;
            let precedence = alternative.map(|it| precedences[it]).filter(|it| it.is_nonassoc);
            self.all[machine].nonassoc_level = precedence.map(|it| it.level);
            self.check_guard(grammar, &rules.sets)?;
            self.check_left_operand(grammar)?;
            self.find_last_operands();
            if kind == MachineKind::Primary {
                self.of_rule[rule].prefix_bounds.extend(&self.all[machine].last_bounds);
            }
        }
        for bound in (0..=levels).filter(|_| has_operators) {
            let machine = self.add_machine(rule, MachineKind::Exit { bound }, None);
            self.dots.push(Dot::new(machine, Vec::new(), Some(rule)));
        }
        Ok(())
    }

    /// Adds the orders that tell a rule's alternatives apart. Returns the tag that each alternative
    /// has in a DFA, and the order that it has in a position automaton.
    fn add_orders(
        &mut self,
        grammar: &Checked,
        rule: RuleId,
        precedences: &[Precedence],
        has_operators: bool,
    ) -> Vec<(usize, OrderId)> {
        let (own, shared) = (&grammar.rules[rule], self.orders.len());
        let mut tags: Vec<_> = own.alternatives.iter().map(|each| (each.kind, shared)).collect();
        if self.has_ranks {
            self.orders.push(Order::of_parts(rule, own));
            // Labels that are known late are looked for only in the alternative that has won.
            for (tag, alternative) in tags.iter_mut().zip(&own.alternatives) {
                if own.policy.is_leftmost() && !alternative.labels.is_empty() {
                    tag.1 = self.orders.len();
                    self.orders.push(Order::of_parts(rule, own));
                }
            }
        } else if own.policy.is_total() {
            let level = |it: &Precedence| {
                let is_operator = it.starts_with_rule || it.ends_with_rule && has_operators;
                is_operator.then_some((it.level, it.starts_with_rule))
            };
            for index in by_preference(&precedences.iter().map(level).collect::<Vec<_>>()) {
                tags[index].0 = self.orders.len();
                self.orders.push(Order::of_alternative(rule, own, index));
            }
        }
        tags
    }

    /// A function is asked at its alternative's first token, so the last machine needs one, and
    /// must not come back to itself before it.
    fn check_guard(&self, grammar: &Checked, sets: &Sets) -> Result<(), Diagnostic> {
        let Some(&Machine { guard: Some(guard), start, rule, kind, .. }) = self.all.last() else {
            return Ok(());
        };
        let leads_back = |arc: &Arc| matches!(arc.atom.symbol, Symbol::Rule(first) if sets.left_cycle[first] == sets.left_cycle[rule]);
        let why = if self.can_end_from(start, sets) {
            "must take at least one token"
        } else if kind == MachineKind::Primary && self.dots[start].arcs.iter().any(leads_back) {
            "cannot be left-recursive through other rules"
        } else {
            return Ok(());
        };
        let message = format!("an alternative with `#[when]` {why}");
        Err(Diagnostic::error(grammar.guards[guard].span, message))
    }

    /// An operator starts only once its left operand is complete, too late for a test before that.
    fn check_left_operand(&self, grammar: &Checked) -> Result<(), Diagnostic> {
        let Some(&Machine { kind: MachineKind::Primary, start, rule, .. }) = self.all.last() else {
            return Ok(());
        };
        let is_own = |arc: &&Arc| arc.atom.symbol == Symbol::Rule(rule);
        let Some(arc) = self.dots[start].arcs.iter().find(is_own) else { return Ok(()) };
        let span = self.conditions[arc.condition].first().map(|&test| grammar.tests[test].span);
        let name = &grammar.rules[rule].name;
        let error = Diagnostic::error(
            span.unwrap_or(name.span),
            "a test cannot stand before an operator's left operand",
        );
        Err(error.help(format!("put it after that `{}`, or where the rule is used", name.text)))
    }

    /// Notes the last machine's operands that have a bound. In `e "like" e ["escape" e]` the second
    /// may have any operator in it if a third comes. `e ("," e)+` loses no input without that.
    fn find_last_operands(&mut self) {
        let machine = self.all.len() - 1;
        let (dots, is_operator) =
            (self.dots_of(machine), self.all[machine].kind != MachineKind::Primary);
        let after_operand = self.dots[dots.start].arcs.iter().filter(|_| is_operator);
        let restarts: Vec<_> = after_operand.map(|it| self.dots[it.target].ways_on()).collect();
        for dot in dots {
            for index in 0..self.dots[dot].arcs.len() {
                let Arc { bound, target, .. } = self.dots[dot].arcs[index];
                if bound != ALL {
                    let tail = self.dots[target].ways_on();
                    self.dots[dot].arcs[index].is_last_operand = true;
                    self.dots[dot].arcs[index].may_exceed =
                        !tail.is_empty() && !restarts.contains(&tail);
                    let taken = self.all[machine].taken_by(bound);
                    let known = &mut self.all[machine].last_bounds;
                    known.extend((!known.contains(&taken)).then_some(taken));
                }
            }
        }
    }

    /// Gives the last machine the states of a DFA as its dots.
    fn add_dfa(
        &mut self,
        grammar: &Checked,
        automata: Automata,
        symbol: &dyn Fn(usize) -> (Atom, usize),
    ) -> Result<(), Diagnostic> {
        let machine = self.all.len() - 1;
        let Machine { rule, start, .. } = self.all[machine];
        let is_ordered = grammar.rules[rule].policy.is_total();
        if !is_ordered {
            self.orders.push(Order::of_parts(rule, &grammar.rules[rule]));
        }
        let dots = automata.dfa.states.iter().map(|state| {
            let arcs = state.arcs.iter().filter(|arc| arc.0 < TESTS).map(|&(each, target)| {
                let (atom, bound) = symbol(each);
                Arc { bound, written: each, ..Arc::new(atom, &self.roles, start + target) }
            });
            let (accept, order) = match state.accept {
                Some(order) if is_ordered => (self.orders[order].kind, order),
                kind => (kind, self.orders.len() - 1),
            };
            Dot { order, ..Dot::new(machine, arcs.collect(), accept) }
        });
        let dots: Vec<_> = dots.collect();
        let tests = automata.dfa.states.iter().map(|state| {
            let tests = state.arcs.iter().filter(|arc| arc.0 >= TESTS);
            tests.map(|&(test, target)| (test - TESTS, start + target)).collect()
        });
        let tests: Vec<Vec<_>> = tests.collect();
        self.all[machine].automata = Some(automata);
        self.dots.extend(dots);
        if tests.iter().any(|own| !own.is_empty()) && self.fold_tests(start, &tests).is_err() {
            return Err(too_many_tests(&grammar.rules[rule].name));
        }
        Ok(())
    }
}

/// The same NFA if all its tests hold.
fn without_tests(spanned: &SpannedNfa) -> SpannedNfa {
    let mut nfa = spanned.nfa.clone();
    for state in &mut nfa.states {
        state.empty_arcs.extend(state.arcs.iter().filter(|arc| arc.0 >= TESTS).map(|arc| arc.1));
        state.arcs.retain(|arc| arc.0 < TESTS);
    }
    SpannedNfa { nfa, spans: spanned.spans.clone() }
}
