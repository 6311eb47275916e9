//! Splits the rules into the DFAs that the parser runs.
//!
//! Most rules are one machine. An alternative with `#[when]` is one of its own, so that it can be
//! switched off. So is each left-recursive alternative, an *operator*: it starts once its left
//! operand is complete. Where a rule with operators is used, a *bound* says how many of them, from
//! the tightest on, may take part; a last operand has its alternative's place as its bound.

use super::Slots;
use crate::automaton::Nfa;
use crate::check::{Alternative, Atom, Checked, KindId, RuleId, Symbol};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::rules::{Automata, PlacedNfa, Rules, Sets, check_ambiguity};
use crate::source::Span;
use crate::syntax::Associativity;
use crate::util::{BitSet, Interner};

pub type MachineId = usize;
pub type PointId = usize;

pub struct Machines {
    pub all: Vec<Machine>,
    /// The states of all machines.
    pub points: Vec<Point>,
    pub of_rule: Vec<RuleMachines>,
    /// For each start rule, the machine that waits for it and then for the end of input.
    pub roots: Vec<MachineId>,
    pub slots: Slots,
}

#[derive(Default)]
pub struct RuleMachines {
    /// Those that a node of the rule can start with.
    pub primaries: Vec<MachineId>,
    /// Tightest first.
    pub operators: Vec<MachineId>,
    /// For each bound, if the rule has operators.
    pub exits: Vec<MachineId>,
}

pub struct Machine {
    pub rule: RuleId,
    pub role: Role,
    pub guard: Option<usize>,
    pub start: PointId,
    /// What its points were made from, unless it is an exit or a root.
    automata: Option<Automata>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Primary,
    Operator {
        rank: usize,
        nonassoc: bool,
    },
    /// Stands beside the operators for "no more of them". It has one point and makes no node.
    Exit {
        bound: usize,
    },
    Root,
}

pub struct Point {
    pub machine: MachineId,
    pub arcs: Vec<Arc>,
    pub accept: Option<KindId>,
}

#[derive(Clone, Copy)]
pub struct Arc {
    pub atom: Atom,
    pub bound: usize,
    pub slot: usize,
    pub target: PointId,
}

/// The bound that lets all operators take part, until it is known how many there are.
const ALL: usize = usize::MAX;

impl Machines {
    /// Splits the rules, unless one has a mistake.
    pub fn new(
        grammar: &Checked,
        rules: &Rules,
        diagnostics: &mut Diagnostics,
    ) -> Option<Machines> {
        let (all, points, of_rule, roots) = Default::default();
        let mut machines = Machines { all, points, of_rule, roots, slots: Slots::new(grammar) };
        let mut sound = true;
        for rule in 0..grammar.rules.len() {
            machines.of_rule.push(RuleMachines::default());
            if let Err(error) = machines.add_rule(grammar, rules, rule) {
                diagnostics.push(error);
                sound = false;
            }
        }
        for &rule in &grammar.starts {
            let root = machines.add_machine(rule, Role::Root, None, None);
            let atom = Atom { symbol: Symbol::Rule(rule), field: None, label: None };
            let (slot, target) = (machines.slots.of_atom(atom), machines.points.len() + 1);
            let arcs = vec![Arc { atom, bound: ALL, slot, target }];
            machines.points.push(Point { machine: root, arcs, accept: None });
            machines.points.push(Point { machine: root, arcs: Vec::new(), accept: Some(rule) });
            machines.roots.push(root);
        }
        for arc in machines.points.iter_mut().flat_map(|point| &mut point.arcs) {
            if let Symbol::Rule(rule) = arc.atom.symbol {
                arc.bound = arc.bound.min(machines.of_rule[rule].operators.len());
            }
        }
        sound.then_some(machines)
    }

    pub fn at(&self, point: PointId) -> &Machine {
        &self.all[self.points[point].machine]
    }

    pub fn rule_at(&self, point: PointId) -> RuleId {
        self.at(point).rule
    }

    /// The tokens that the machine can go on with from `point`.
    pub fn first_from(&self, point: PointId, sets: &Sets) -> BitSet {
        let (mut first, mut seen, mut todo) = (BitSet::default(), BitSet::default(), vec![point]);
        while let Some(point) = todo.pop() {
            for arc in &self.points[point].arcs {
                match arc.atom.symbol {
                    Symbol::Token(token) => _ = first.insert(token),
                    Symbol::Rule(rule) => {
                        first.union(&sets.first[rule]);
                        if sets.nullable[rule] && seen.insert(arc.target) {
                            todo.push(arc.target);
                        }
                    }
                }
            }
        }
        first
    }

    /// Whether the machine can get from `point` to its end without a token.
    pub fn can_end_from(&self, point: PointId, sets: &Sets) -> bool {
        let is_nullable =
            |arc: &&Arc| matches!(arc.atom.symbol, Symbol::Rule(rule) if sets.nullable[rule]);
        let (mut seen, mut todo) = (BitSet::default(), vec![point]);
        while let Some(point) = todo.pop() {
            if self.points[point].accept.is_some() {
                return true;
            }
            let targets = self.points[point].arcs.iter().filter(is_nullable).map(|arc| arc.target);
            todo.extend(targets.filter(|&target| seen.insert(target)));
        }
        false
    }

    /// Where the arc with this index at `point` is written.
    pub fn place_of_arc(&self, point: PointId, arc: usize) -> Option<Span> {
        let machine = self.at(point);
        let (automata, state) = (machine.automata.as_ref()?, point - machine.start);
        automata.place_of_arc(state, automata.dfa.states[state].arcs[arc].0)
    }

    /// Where a symbol that leads to `point` is written.
    pub fn place_before(&self, point: PointId) -> Option<Span> {
        let machine = self.at(point);
        let automata = machine.automata.as_ref()?;
        automata.place_after(&automata.dfa.path_to(point - machine.start))
    }

    fn add_rule(
        &mut self,
        grammar: &Checked,
        rules: &Rules,
        rule: RuleId,
    ) -> Result<(), Diagnostic> {
        let (alternatives, whole) = (&grammar.rules[rule].alternatives, &rules.automata[rule]);
        let is_own = |&(atom, _): &(usize, usize)| rules.atoms[atom].symbol == Symbol::Rule(rule);
        let has_operators = whole.dfa.states[0].arcs.iter().any(is_own);
        let is_plain = |each: &Alternative| each.guard.is_none() && each.associativity.is_none();
        if !has_operators && alternatives.iter().all(is_plain) {
            let symbol = &|atom: usize| (rules.atoms[atom], ALL);
            return self.add_automata(grammar, rule, Role::Primary, None, whole.clone(), symbol);
        }

        let mut symbols = Interner::default();
        let mut parts = vec![(Role::Primary, None, PlacedNfa::default())];
        let mut operators = 0;
        for alternative in alternatives {
            let associativity = alternative.associativity.map_or(Associativity::Left, |it| it.0);
            let mut add = |nfa: &mut PlacedNfa, bound, as_operator| {
                add_part(nfa, &mut symbols, rule, alternative, bound, as_operator)
            };
            let mut operator = PlacedNfa::default();
            let rank = operators;
            let mut bound = if has_operators { rank } else { ALL };
            if add(&mut operator, rank + usize::from(associativity == Associativity::Right), true) {
                let role = Role::Operator { rank, nonassoc: associativity == Associativity::None };
                parts.push((role, alternative.guard, operator));
                operators += 1;
                bound += usize::from(associativity == Associativity::Right);
            } else if let Some((_, span)) = alternative.associativity {
                let name = &grammar.rules[rule].name.text;
                let message =
                    format!("associativity needs an alternative that starts with `{name}`");
                return Err(Diagnostic::error(span, message));
            }
            if alternative.guard.is_none() {
                add(&mut parts[0].2, bound, false);
                continue;
            }
            let mut guarded = PlacedNfa::default();
            if add(&mut guarded, bound, false) {
                parts.push((Role::Primary, alternative.guard, guarded));
            }
        }
        for (role, guard, nfa) in parts {
            let automata = nfa.into_automata(grammar, rule)?;
            self.add_automata(grammar, rule, role, guard, automata, &|symbol| symbols[symbol])?;
            self.check_guard(grammar, &rules.sets)?;
        }
        for bound in (0..=operators).filter(|_| has_operators) {
            let machine = self.add_machine(rule, Role::Exit { bound }, None, None);
            self.points.push(Point { machine, arcs: Vec::new(), accept: Some(rule) });
            self.of_rule[rule].exits.push(machine);
        }
        Ok(())
    }

    /// A function is asked at its alternative's first token, so the last machine needs one.
    fn check_guard(&self, grammar: &Checked, sets: &Sets) -> Result<(), Diagnostic> {
        let Some(&Machine { guard: Some(guard), start, .. }) = self.all.last() else {
            return Ok(());
        };
        if self.can_end_from(start, sets) {
            let message = "an alternative with `#[when]` must take at least one token";
            return Err(Diagnostic::error(grammar.guards[guard].span, message));
        }
        Ok(())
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
        check_ambiguity(grammar, rule, &automata, &|each| symbol(each).0)?;
        let (machine, start) = (self.all.len(), self.points.len());
        let points = automata.dfa.states.iter().map(|state| {
            let arcs = state.arcs.iter().map(|&(each, target)| {
                let (atom, bound) = symbol(each);
                Arc { atom, bound, slot: self.slots.of_atom(atom), target: start + target }
            });
            Point { machine, arcs: arcs.collect(), accept: state.accept }
        });
        let points: Vec<_> = points.collect();
        self.add_machine(rule, role, guard, Some(automata));
        self.points.extend(points);
        let own = &mut self.of_rule[rule];
        if role == Role::Primary { &mut own.primaries } else { &mut own.operators }.push(machine);
        Ok(())
    }

    fn add_machine(
        &mut self,
        rule: RuleId,
        role: Role,
        guard: Option<usize>,
        automata: Option<Automata>,
    ) -> MachineId {
        self.all.push(Machine { rule, role, guard, start: self.points.len(), automata });
        self.all.len() - 1
    }
}

/// Adds the part of `alternative` that starts with `rule` itself, or else the part that does not,
/// and says whether there is one. `bound` is for the operands that can come last.
fn add_part(
    placed: &mut PlacedNfa,
    symbols: &mut Interner<(Atom, usize)>,
    rule: RuleId,
    alternative: &Alternative,
    bound: usize,
    as_operator: bool,
) -> bool {
    // The fragment starts in a state of its own, which nothing leads to.
    let start = placed.nfa.add_state();
    let end = placed.add(start, &alternative.body, &mut |atom| symbols.intern((atom, ALL)));
    placed.accept(end, alternative.kind);
    let nfa = &mut placed.nfa;
    let can_end = can_end(nfa, start);
    for arc in nfa.states[start..].iter_mut().flat_map(|state| &mut state.arcs) {
        let (atom, _) = symbols[arc.0];
        if atom.symbol == Symbol::Rule(rule) && can_end.contains(arc.1) {
            arc.0 = symbols.intern((atom, bound));
        }
    }
    let mut first_arcs = Vec::new();
    for state in nfa.closure([start]) {
        first_arcs.extend_from_slice(&nfa.states[state].arcs);
    }
    first_arcs.retain(|arc| (symbols[arc.0].0.symbol == Symbol::Rule(rule)) == as_operator);
    nfa.states[0].arcs.extend_from_slice(&first_arcs);
    let is_empty = !as_operator && can_end.contains(start);
    if is_empty {
        placed.accept(0, alternative.kind);
    }
    is_empty || !first_arcs.is_empty()
}

/// The states from `start` on that accept without another symbol.
fn can_end(nfa: &Nfa, start: usize) -> BitSet {
    let mut can_end = BitSet::default();
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for (index, state) in nfa.states.iter().enumerate().skip(start).rev() {
            if state.accept.is_some() || state.empty_arcs.iter().any(|&to| can_end.contains(to)) {
                grew |= can_end.insert(index);
            }
        }
    }
    can_end
}
