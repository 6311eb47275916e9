//! Makes the machines of one rule.

use super::parts::{Part, Precedence, TESTS, precedences};
use super::{ALL, Arc, Dot, Machine, MachineKind, Machines};
use crate::check::{Alternative, Atom, Checked, Expr, Order, RuleId, Symbol, by_preference};
use crate::diagnostic::Diagnostic;
use crate::rules::{Automata, Labelling, Rules, Sets, SpannedNfa};
use crate::syntax::Associativity;
use crate::util::Interner;

impl Machines {
    pub(super) fn add_rule(
        &mut self,
        grammar: &Checked,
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
            && own.alternatives.iter().all(is_plain)
        {
            let symbol = &|atom: usize| (rules.atoms[atom], ALL);
            Labelling { grammar, rule, automata: whole, atoms: &rules.atoms }
                .check_ambiguity(false)?;
            return self.add_automata(
                grammar,
                rule,
                MachineKind::Primary,
                None,
                whole.clone(),
                symbol,
            );
        }

        let (precedences, levels) = precedences(grammar, rule)?;
        // An ordered rule's automata tell its alternatives apart, and any other's only its kinds.
        let mut tags: Vec<_> = own.alternatives.iter().map(|each| each.kind).collect();
        if own.policy.is_total() {
            let level = |it: &Precedence| {
                let is_operator = it.starts_with_rule || it.ends_with_rule && has_operators;
                is_operator.then_some((it.level, it.starts_with_rule))
            };
            for index in by_preference(&precedences.iter().map(level).collect::<Vec<_>>()) {
                tags[index] = self.orders.len();
                self.orders.push(Order::of_alternative(rule, own, index));
            }
        }
        let mut symbols = Interner::default();
        let mut parts = vec![(MachineKind::Primary, None, SpannedNfa::default())];
        for (index, (precedence, tag)) in precedences.iter().zip(tags).enumerate() {
            let alternative = &own.alternatives[index];
            let &Precedence { level, associativity, starts_with_rule, is_nonassoc, .. } =
                precedence;
            let mut add = |nfa: &mut SpannedNfa, bound, as_operator| {
                Part { rule, alternative, tag, bound, as_operator }.add_to(nfa, &mut symbols)
            };
            let bound = level + usize::from(associativity == Associativity::Right);
            if starts_with_rule {
                let kind = MachineKind::Operator { level };
                let mut operator = SpannedNfa::default();
                add(&mut operator, bound, true);
                parts.push((kind, Some(index), operator));
            }
            let bound = if has_operators { bound } else { ALL };
            let mut apart = SpannedNfa::default();
            if alternative.guard.is_none() && !is_nonassoc {
                add(&mut parts[0].2, bound, false);
            } else if add(&mut apart, bound, false) {
                parts.push((MachineKind::Primary, Some(index), apart));
            }
        }
        let atoms = &Vec::from_iter(symbols.iter().map(|symbol| symbol.0));
        for (kind, alternative, nfa) in parts {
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
            let (machine, guard) =
                (self.all.len(), alternative.and_then(|it| own.alternatives[it].guard));
            self.add_automata(grammar, rule, kind, guard, automata, &|symbol| symbols[symbol])?;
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
            let machine = self.add_machine(rule, MachineKind::Exit { bound }, None, None);
            self.dots.push(Dot::new(machine, Vec::new(), Some(rule)));
            self.of_rule[rule].exits.push(machine);
        }
        Ok(())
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
                    self.dots[dot].arcs[index].may_exceed =
                        !tail.is_empty() && !restarts.contains(&tail);
                    let taken = self.all[machine].taken_by(bound);
                    let known = &mut self.all[machine].last_bounds;
                    known.extend((!known.contains(&taken)).then_some(taken));
                }
            }
        }
    }

    fn add_automata(
        &mut self,
        grammar: &Checked,
        rule: RuleId,
        kind: MachineKind,
        guard: Option<usize>,
        automata: Automata,
        symbol: &dyn Fn(usize) -> (Atom, usize),
    ) -> Result<(), Diagnostic> {
        let is_ordered = grammar.rules[rule].policy.is_total();
        if !is_ordered {
            self.orders.push(Order::of_parts(rule, &grammar.rules[rule]));
        }
        let (machine, start) = (self.all.len(), self.dots.len());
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
        self.add_machine(rule, kind, guard, Some(automata));
        self.dots.extend(dots);
        if tests.iter().any(|own| !own.is_empty()) && self.fold_tests(start, &tests).is_err() {
            let name = &grammar.rules[rule].name;
            let message = format!("`{}` has too many tests in a row", name.text);
            return Err(Diagnostic::error(name.span, message).help("join them, as in `!(a | b)`"));
        }
        let own = &mut self.of_rule[rule];
        if kind == MachineKind::Primary { &mut own.primaries } else { &mut own.operators }
            .push(machine);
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
