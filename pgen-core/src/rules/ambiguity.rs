//! Finds children that could be labelled in two ways, or that could make two kinds of node.
//!
//! Labels are part of an automaton's symbols, so two labellings are two paths that spell the same
//! tokens and rules. The search walks all pairs of such paths.

use super::Automata;
use crate::automaton::Subsets;
use crate::check::{Atom, Checked, RuleId};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::util::{Budget, Interner, sort_by};

/// Two states that the same symbols lead to, and whether the labels differed on the way.
type Pair = (usize, usize, bool);

/// One automaton of a rule, with what its symbols stand for.
pub(crate) struct Labelling<'a> {
    pub grammar: &'a Checked,
    pub rule: RuleId,
    pub automata: &'a Automata,
    /// By symbol. The symbols past the end are tests.
    pub atoms: &'a [Atom],
}

impl Labelling<'_> {
    /// Finds two labellings, or two kinds, for the same children. If the automaton leaves the
    /// rule's tests out, those may tell its kinds apart.
    pub(crate) fn check_ambiguity(&self, has_tests: bool) -> Result<(), Diagnostic> {
        let Labelling { grammar, rule, automata, atoms } = *self;
        let (name, dfa, tags) =
            (&grammar.rules[rule].name, &automata.subsets.dfa, &automata.subsets.tags);
        let mut pairs: Interner<Pair> = Interner::default();
        pairs.intern((0, 0, false));
        // For each pair: the pair before it, and the two symbols that led here.
        let mut came_by = vec![(0, [0, 0])];
        let mut budget = Budget(limits::SUBSET_WORK / 10);
        let mut at = 0;
        while let Some(&(one, other, differed)) = pairs.get(at) {
            let shared = tags[one].iter().find(|kind| tags[other].contains(kind));
            let kinds =
                if has_tests { (shared, shared) } else { (tags[one].first(), tags[other].last()) };
            if let (Some(&kind), Some(&other_kind)) = kinds
                && (differed || kind != other_kind)
            {
                let backwards = std::iter::successors(Some(at), |&pair| Some(came_by[pair].0));
                let mut path: Vec<_> =
                    backwards.take_while(|&pair| pair != 0).map(|pair| came_by[pair].1).collect();
                path.reverse();
                let paths =
                    [0, 1].map(|side| path.iter().map(|pair| pair[side]).collect::<Vec<_>>());
                return Err(if kind == other_kind {
                    self.two_labellings(&paths)
                } else {
                    self.two_kinds(&paths, [kind, other_kind])
                });
            }
            let mut others: Vec<_> =
                dfa.states[other].arcs.iter().map(|&arc| (atoms[arc.0].symbol, arc)).collect();
            sort_by(&mut others, Ord::cmp);
            for &(symbol, next) in &dfa.states[one].arcs {
                let own = atoms[symbol];
                let alike = &others[others.partition_point(|arc| arc.0 < own.symbol)..];
                for &(_, (other, other_next)) in alike.iter().take_while(|arc| arc.0 == own.symbol)
                {
                    // A path walked beside itself costs no more than the automaton did.
                    if budget.spend(usize::from(next != other_next)).is_err() {
                        let message = format!("the labels of `{}` need too many states", name.text);
                        return Err(Diagnostic::error(name.span, message).help("split the rule"));
                    }
                    let differed = differed || own.field != atoms[other].field;
                    if pairs.intern((next, other_next, differed)) == came_by.len() {
                        came_by.push((at, [symbol, other]));
                    }
                }
            }
            at += 1;
        }
        Ok(())
    }

    /// Finds two kinds that the same children and the same tests lead to.
    pub(crate) fn check_kinds(&self) -> Result<(), Diagnostic> {
        let Subsets { dfa, tags } = &self.automata.subsets;
        let Some(state) = tags.iter().position(|kinds| kinds.len() > 1) else { return Ok(()) };
        let (path, kinds) =
            (dfa.path_to(state), [tags[state][0], tags[state][tags[state].len() - 1]]);
        Err(self.two_kinds(&[path.clone(), path], kinds))
    }

    fn two_labellings(&self, paths: &[Vec<usize>; 2]) -> Diagnostic {
        let Labelling { grammar, rule, automata, atoms } = *self;
        let name = &grammar.rules[rule].name;
        let differs = |(&one, &other): (&usize, &usize)| atoms[one].field != atoms[other].field;
        let child = paths[0].iter().zip(&paths[1]).position(differs).unwrap_or(0);
        let [one, other] = paths.each_ref().map(|path| {
            let spelt: Vec<_> =
                path.iter().map(|&symbol| grammar.atom_name(atoms[symbol])).collect();
            (spelt.join(" "), automata.span_after(&path[..=child]).unwrap_or(name.span))
        });
        let message = format!(
            "ambiguous labels in `{}`: the same input can be `{}` or `{}`",
            name.text, one.0, other.0
        );
        Diagnostic::error(one.1, message)
            .label(other.1, "the other labelling is here")
            .help(format!("give both the same label, or {}", self.by_order()))
    }

    fn two_kinds(&self, paths: &[Vec<usize>; 2], kinds: [usize; 2]) -> Diagnostic {
        let Labelling { grammar, rule, automata, atoms } = *self;
        let rule = &grammar.rules[rule];
        let spelt: Vec<_> = paths[0]
            .iter()
            .filter_map(|&each| Some(grammar.symbol_name(atoms.get(each)?.symbol)))
            .collect();
        let input =
            if spelt.is_empty() { "no input".to_owned() } else { format!("`{}`", spelt.join(" ")) };
        let [one, other] = [0, 1].map(|side| {
            let alternative = rule.alternatives.iter().find(|each| each.kind == kinds[side]);
            let place = alternative.map(|each| each.span).or(automata.span_after(&paths[side]));
            (&grammar.kinds[kinds[side]].text, place.unwrap_or(rule.name.span))
        });
        let name = &rule.name.text;
        if grammar.shown_kind(kinds[0]) == grammar.shown_kind(kinds[1]) {
            let message =
                format!("in `{name}`, {input} fits two alternatives, which have different actions");
            return Diagnostic::error(other.1, message)
                .label(one.1, "this one matches it too")
                .help(format!("make the alternatives differ, or {}", self.by_order()));
        }
        let message =
            format!("in `{name}`, {input} could be of the kind `{}` or `{}`", one.0, other.0);
        Diagnostic::error(other.1, message)
            .label(one.1, format!("`{}` matches it too", one.0))
            .help(format!(
                "make the alternatives differ, give them one kind, or {}",
                self.by_order()
            ))
    }

    /// The advice to use the sort of order that the grammar can have.
    fn by_order(&self) -> String {
        let mut policies = self.grammar.rules.iter().map(|rule| &rule.policy);
        let is_ordered = policies.any(|it| it.has_order() && !it.is_leftmost());
        let order = if is_ordered { "ordered" } else { "leftmost" };
        format!("mark the rule `#[{order}]` to take the first")
    }
}
