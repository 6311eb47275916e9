//! Cuts an alternative into its operator and the rest, and finds the level of each operator.

use super::ALL;
use crate::automaton::Nfa;
use crate::check::{Alternative, Atom, Checked, OrderId, RuleId, Symbol};
use crate::diagnostic::Diagnostic;
use crate::rules::SpannedNfa;
use crate::syntax::Associativity;
use crate::util::{BitSet, Interner};

/// In a machine's automata, the symbols from this one on are tests.
pub(super) const TESTS: usize = usize::MAX / 2;

/// Where an alternative stands among the operators of its rule.
#[derive(Clone, Copy)]
pub(super) struct Precedence {
    pub level: usize,
    pub associativity: Associativity,
    pub starts_with_rule: bool,
    pub ends_with_rule: bool,
    /// Whether it shares a level with a `#[nonassoc]` operator, or is one.
    pub is_nonassoc: bool,
}

/// The precedence of each alternative, and how many levels of operators there are.
pub(super) fn precedences(
    grammar: &Checked,
    rule: RuleId,
) -> Result<(Vec<Precedence>, usize), Diagnostic> {
    let name = &grammar.rules[rule].name.text;
    let (mut all, mut levels): (Vec<Precedence>, _) = (Vec::new(), 0);
    // Where the alternatives start that `#[same_level]` joins to the one at hand.
    let mut first_on_level = 0;
    for (index, alternative) in grammar.rules[rule].alternatives.iter().enumerate() {
        let (mut nfa, mut symbols) = Default::default();
        let part = Part { rule, index, alternative, tag: 0, order: 0, bound: 0, as_operator: true };
        let starts_with_rule = part.add_to(&mut nfa, &mut symbols);
        let ends_with_rule = symbols.iter().any(|&(_, bound)| bound != ALL);
        let stated = alternative.associativity.map(|it| it.0);
        if let Some((_, span)) = alternative.associativity.filter(|_| !starts_with_rule) {
            let message = format!("associativity needs an alternative that starts with `{name}`");
            return Err(Diagnostic::error(span, message));
        }
        let associativity = stated.unwrap_or(Associativity::Left);
        let (level, is_nonassoc) = (levels, false);
        let mut own =
            Precedence { level, associativity, starts_with_rule, ends_with_rule, is_nonassoc };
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
        } else {
            first_on_level = all.len();
        }
        levels = levels.max(own.level + usize::from(starts_with_rule));
        all.push(own);
        if own.associativity == Associativity::None {
            all[first_on_level..].iter_mut().for_each(|it| it.is_nonassoc = true);
        }
    }
    Ok((all, levels))
}

/// The part of an alternative that starts with its own rule, or else the part that does not.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub rule: RuleId,
    /// The alternative, and its index in the rule.
    pub alternative: &'a Alternative,
    pub index: usize,
    pub as_operator: bool,
    /// The tag of the part's accepting states: its kind, or its order.
    pub tag: usize,
    /// The order of its nodes, if its machine is a position automaton.
    pub order: OrderId,
    /// The bound of the operands that can come last.
    pub bound: usize,
}

impl Part<'_> {
    /// The bound of the operands that can come last, which `#[loose]` takes away.
    pub fn last_bound(&self) -> usize {
        if self.alternative.is_loose { ALL } else { self.bound }
    }

    /// Says whether there is such a part.
    pub fn add_to(&self, spanned: &mut SpannedNfa, symbols: &mut Interner<(Atom, usize)>) -> bool {
        let (&Part { rule, alternative, as_operator, tag, .. }, bound) = (self, self.last_bound());
        // The fragment starts in a state of its own, which nothing leads to.
        let start = spanned.nfa.add_state();
        let end = spanned.add(
            start,
            &alternative.body,
            &mut |atom| symbols.intern((atom, ALL)),
            &|test| Some(TESTS + test),
        );
        spanned.accept(end, tag);
        let nfa = &mut spanned.nfa;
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
            spanned.accept(0, tag);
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
            let tests = state.arcs.iter().filter(|arc| arc.0 >= TESTS).map(|arc| &arc.1);
            let mut free = tests.chain(&state.empty_arcs);
            if state.accept.is_some() || free.any(|&to| can_end.contains(to)) {
                grew |= can_end.insert(index);
            }
        }
    }
    can_end
}
