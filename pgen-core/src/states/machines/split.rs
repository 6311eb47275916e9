//! Makes the machines of one rule.

use super::order::{self, Order};
use super::{ALL, ALWAYS, Arc, Machine, Machines, Point, Role};
use crate::automaton::Nfa;
use crate::check::{Alternative, Atom, Checked, Expr, RuleId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::rules::{Automata, PlacedNfa, Rules, Sets, check_ambiguity};
use crate::syntax::Associativity;
use crate::util::{BitSet, Interner};

/// In a machine's automata, the symbols from this one on are tests.
const TESTS: usize = usize::MAX / 2;

/// Where an alternative stands among the operators of its rule.
#[derive(Clone, Copy)]
struct Precedence {
    level: usize,
    associativity: Associativity,
    starts_with_rule: bool,
    ends_with_rule: bool,
}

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
        let has_tests = own.alternatives.iter().any(|each| has_tests(&each.body));
        if !has_operators && !has_tests && !own.ordered && own.alternatives.iter().all(is_plain) {
            let symbol = &|atom: usize| (rules.atoms[atom], ALL);
            check_ambiguity(grammar, rule, whole, &|each| symbol(each).0, false)?;
            return self.add_automata(grammar, rule, Role::Primary, None, whole.clone(), symbol);
        }

        let (precedences, levels) = precedences(grammar, rule)?;
        // An ordered rule's automata tell its alternatives apart, and any other's only its kinds.
        let mut tags: Vec<_> = own.alternatives.iter().map(|each| each.kind).collect();
        if own.ordered {
            let level = |it: &Precedence| {
                let is_operator = it.starts_with_rule || it.ends_with_rule && has_operators;
                is_operator.then_some((it.level, it.starts_with_rule))
            };
            for index in order::by_preference(&precedences.iter().map(level).collect::<Vec<_>>()) {
                tags[index] = self.orders.len();
                self.orders.push(Order::of_alternative(rule, own, index));
            }
        }
        let mut symbols = Interner::default();
        let mut parts = vec![(Role::Primary, None, PlacedNfa::default())];
        for ((alternative, precedence), tag) in own.alternatives.iter().zip(precedences).zip(tags) {
            let Precedence { level, associativity, starts_with_rule, .. } = precedence;
            let mut add = |nfa: &mut PlacedNfa, bound, as_operator| {
                Part { rule, alternative, tag, bound, as_operator }.add_to(nfa, &mut symbols)
            };
            let bound = level + usize::from(associativity == Associativity::Right);
            if starts_with_rule {
                let role = Role::Operator { level, nonassoc: associativity == Associativity::None };
                let mut operator = PlacedNfa::default();
                add(&mut operator, bound, true);
                parts.push((role, alternative.guard, operator));
            }
            let bound = if has_operators { bound } else { ALL };
            let mut guarded = PlacedNfa::default();
            if alternative.guard.is_none() {
                add(&mut parts[0].2, bound, false);
            } else if add(&mut guarded, bound, false) {
                parts.push((Role::Primary, alternative.guard, guarded));
            }
        }
        for (role, guard, nfa) in parts {
            let without_tests = has_tests.then(|| without_tests(&nfa).into_automata(grammar, rule));
            let (without_tests, automata) =
                (without_tests.transpose()?, nfa.into_automata(grammar, rule)?);
            if !own.ordered {
                let plain = without_tests.as_ref().unwrap_or(&automata);
                check_ambiguity(grammar, rule, plain, &|symbol| symbols[symbol].0, has_tests)?;
            }
            self.add_automata(grammar, rule, role, guard, automata, &|symbol| symbols[symbol])?;
            self.check_guard(grammar, &rules.sets)?;
            self.check_left_operand(grammar)?;
            self.find_last_operands(grammar);
        }
        for bound in (0..=levels).filter(|_| has_operators) {
            let machine = self.add_machine(rule, Role::Exit { bound }, None, None);
            self.points.push(Point::new(machine, Vec::new(), Some(rule)));
            self.of_rule[rule].exits.push(machine);
        }
        Ok(())
    }

    /// A function is asked at its alternative's first token, so the last machine needs one, and
    /// must not come back to itself before it.
    fn check_guard(&self, grammar: &Checked, sets: &Sets) -> Result<(), Diagnostic> {
        let Some(&Machine { guard: Some(guard), start, rule, role, .. }) = self.all.last() else {
            return Ok(());
        };
        let leads_back = |arc: &Arc| matches!(arc.atom.symbol, Symbol::Rule(first) if sets.left_cycle[first] == sets.left_cycle[rule]);
        let why = if self.can_end_from(start, sets) {
            "must take at least one token"
        } else if role == Role::Primary && self.points[start].arcs.iter().any(leads_back) {
            "cannot be left-recursive through other rules"
        } else {
            return Ok(());
        };
        let message = format!("an alternative with `#[when]` {why}");
        Err(Diagnostic::error(grammar.guards[guard].span, message))
    }

    /// An operator starts only once its left operand is complete, too late for a test before that.
    fn check_left_operand(&self, grammar: &Checked) -> Result<(), Diagnostic> {
        let Some(&Machine { role: Role::Primary, start, rule, .. }) = self.all.last() else {
            return Ok(());
        };
        let is_own = |arc: &&Arc| arc.atom.symbol == Symbol::Rule(rule);
        let Some(arc) = self.points[start].arcs.iter().find(is_own) else { return Ok(()) };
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
    fn find_last_operands(&mut self, grammar: &Checked) {
        let machine = self.all.len() - 1;
        let (points, is_operator) =
            (self.points_of(machine), self.all[machine].role != Role::Primary);
        let targets =
            |point: &Point| point.arcs.iter().map(|it| (it.atom.symbol, it.target)).collect();
        let after_operand = self.points[points.start].arcs.iter().filter(|_| is_operator);
        let restarts: Vec<Vec<_>> =
            after_operand.map(|it| targets(&self.points[it.target])).collect();
        for point in points {
            for index in 0..self.points[point].arcs.len() {
                let Arc { bound, target, .. } = self.points[point].arcs[index];
                if bound != ALL {
                    let tail: Vec<_> = targets(&self.points[target]);
                    let is_needed = !tail.is_empty() && !restarts.contains(&tail);
                    self.points[point].arcs[index].may_exceed = is_needed && !grammar.is_bounded;
                    let known = &mut self.all[machine].last_bounds;
                    known.extend((!known.contains(&bound)).then_some(bound));
                }
            }
        }
    }

    fn add_automata(
        &mut self,
        grammar: &Checked,
        rule: RuleId,
        role: Role,
        guard: Option<usize>,
        automata: Automata,
        symbol: &dyn Fn(usize) -> (Atom, usize),
    ) -> Result<(), Diagnostic> {
        let is_ordered = grammar.rules[rule].ordered;
        if !is_ordered {
            self.orders.push(Order::of_parts(rule, &grammar.rules[rule]));
        }
        let (machine, start) = (self.all.len(), self.points.len());
        let points = automata.dfa.states.iter().map(|state| {
            let arcs = state.arcs.iter().filter(|arc| arc.0 < TESTS).map(|&(each, target)| {
                let (atom, bound) = symbol(each);
                let (slot, target) = (self.slots.of_atom(atom), start + target);
                Arc {
                    atom,
                    bound,
                    may_exceed: false,
                    slot,
                    target,
                    condition: ALWAYS,
                    written: each,
                }
            });
            let (accept, order) = match state.accept {
                Some(order) if is_ordered => (Some(self.orders[order].kind), order),
                kind => (kind, self.orders.len() - 1),
            };
            Point { order, ..Point::new(machine, arcs.collect(), accept) }
        });
        let points: Vec<_> = points.collect();
        let tests = automata.dfa.states.iter().map(|state| {
            let tests = state.arcs.iter().filter(|arc| arc.0 >= TESTS);
            tests.map(|&(test, target)| (test - TESTS, start + target)).collect()
        });
        let tests: Vec<Vec<_>> = tests.collect();
        self.add_machine(rule, role, guard, Some(automata));
        self.points.extend(points);
        if tests.iter().any(|own| !own.is_empty()) && self.fold_tests(start, &tests).is_err() {
            let name = &grammar.rules[rule].name;
            let message = format!("`{}` has too many tests in a row", name.text);
            return Err(Diagnostic::error(name.span, message).help("join them, as in `!(a | b)`"));
        }
        let own = &mut self.of_rule[rule];
        if role == Role::Primary { &mut own.primaries } else { &mut own.operators }.push(machine);
        Ok(())
    }
}

/// The precedence of each alternative, and how many levels of operators there are.
fn precedences(grammar: &Checked, rule: RuleId) -> Result<(Vec<Precedence>, usize), Diagnostic> {
    let name = &grammar.rules[rule].name.text;
    let (mut all, mut levels): (Vec<Precedence>, _) = (Vec::new(), 0);
    for alternative in &grammar.rules[rule].alternatives {
        let (mut nfa, mut symbols) = Default::default();
        let part = Part { rule, alternative, tag: 0, bound: 0, as_operator: true };
        let starts_with_rule = part.add_to(&mut nfa, &mut symbols);
        let ends_with_rule = symbols.iter().any(|&(_, bound)| bound != ALL);
        let stated = alternative.associativity.map(|it| it.0);
        if let Some((_, span)) = alternative.associativity.filter(|_| !starts_with_rule) {
            let message = format!("associativity needs an alternative that starts with `{name}`");
            return Err(Diagnostic::error(span, message));
        }
        let associativity = stated.unwrap_or(Associativity::Left);
        let mut own = Precedence { level: levels, associativity, starts_with_rule, ends_with_rule };
        if let Some(span) = alternative.same_level {
            let is_operator = |it: &Precedence| it.starts_with_rule || it.ends_with_rule;
            let Some(before) = all.last().filter(|it| is_operator(it) && is_operator(&own)) else {
                let message =
                    "`#[same_level]` belongs on an operator that comes right after another";
                let help =
                    format!("an operator is an alternative that starts or ends with `{name}`");
                return Err(Diagnostic::error(span, message).help(help));
            };
            let mut beside =
                all.iter().filter(|it| it.level == before.level && it.starts_with_rule);
            let shared = beside.next().map(|it| it.associativity);
            if shared.zip(stated).is_some_and(|(shared, stated)| shared != stated) {
                let message = "the operators of one level must associate alike";
                let help = "state it on the first of them only: the others follow";
                return Err(Diagnostic::error(span, message).help(help));
            }
            (own.level, own.associativity) = (before.level, shared.unwrap_or(associativity));
        }
        levels = levels.max(own.level + usize::from(starts_with_rule));
        all.push(own);
    }
    Ok((all, levels))
}

/// The part of an alternative that starts with its own rule, or else the part that does not.
struct Part<'a> {
    rule: RuleId,
    alternative: &'a Alternative,
    as_operator: bool,
    /// What its accepting states get.
    tag: usize,
    /// For the operands that can come last.
    bound: usize,
}

impl Part<'_> {
    /// Says whether there is such a part.
    fn add_to(&self, placed: &mut PlacedNfa, symbols: &mut Interner<(Atom, usize)>) -> bool {
        let &Part { rule, alternative, as_operator, tag, bound } = self;
        // The fragment starts in a state of its own, which nothing leads to.
        let start = placed.nfa.add_state();
        let end = placed.add(
            start,
            &alternative.body,
            &mut |atom| symbols.intern((atom, ALL)),
            &|test| Some(TESTS + test),
        );
        placed.accept(end, tag);
        let nfa = &mut placed.nfa;
        let can_end = can_end(nfa, start);
        for arc in nfa.states[start..].iter_mut().flat_map(|state| &mut state.arcs) {
            let Some(&(atom, _)) = symbols.get(arc.0) else { continue };
            if atom.symbol == Symbol::Rule(rule) && can_end.contains(arc.1) {
                arc.0 = symbols.intern((atom, bound));
            }
        }
        let mut first_arcs = Vec::new();
        for state in nfa.closure([start]) {
            first_arcs.extend_from_slice(&nfa.states[state].arcs);
        }
        first_arcs.retain(|arc| {
            symbols.get(arc.0).is_some_and(|it| it.0.symbol == Symbol::Rule(rule)) == as_operator
        });
        nfa.states[0].arcs.extend_from_slice(&first_arcs);
        let is_empty =
            !as_operator && nfa.closure([start]).iter().any(|&it| nfa.states[it].accept.is_some());
        if is_empty {
            placed.accept(0, tag);
        }
        is_empty || !first_arcs.is_empty()
    }
}

/// The states from `start` on that accept without another child.
fn can_end(nfa: &Nfa, start: usize) -> BitSet {
    let mut can_end = BitSet::default();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (index, state) in nfa.states.iter().enumerate().skip(start).rev() {
            let mut free = state
                .arcs
                .iter()
                .filter(|arc| arc.0 >= TESTS)
                .map(|arc| &arc.1)
                .chain(&state.empty_arcs);
            if state.accept.is_some() || free.any(|&to| can_end.contains(to)) {
                grew |= can_end.insert(index);
            }
        }
    }
    can_end
}

fn has_tests(expr: &Expr) -> bool {
    match expr {
        Expr::Atom(..) => false,
        Expr::Test(..) => true,
        Expr::Sequence(parts) | Expr::Choice(parts) => parts.iter().any(has_tests),
        Expr::Repeat(inner, ..) => has_tests(inner),
    }
}

/// The same NFA if all its tests hold.
fn without_tests(placed: &PlacedNfa) -> PlacedNfa {
    let mut nfa = placed.nfa.clone();
    for state in &mut nfa.states {
        state.empty_arcs.extend(state.arcs.iter().filter(|arc| arc.0 >= TESTS).map(|arc| arc.1));
        state.arcs.retain(|arc| arc.0 < TESTS);
    }
    PlacedNfa { nfa, places: placed.places.clone() }
}
