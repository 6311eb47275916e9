//! Turns each rule into an NFA, a DFA and a minimal DFA, and works out FIRST and FOLLOW.
//!
//! A rule's body is a regular expression over tokens and rules, so its [`Automata`] are made as a
//! token's are. A symbol is an [`Atom`]: a token or a rule, with its label. An accepting state's
//! tag is the kind of node. The [`Sets`] are the tokens that can start a rule, and that can come
//! after it:
//!
//! ```text
//! rule                   minimal DFA                            FIRST        FOLLOW
//! list: "[" item* "]";   0 -"["-> 1, 1 -item-> 1, 1 -"]"-> (2)  "["          NUMBER "[" "]" end
//! item: NUMBER | list;   0 -NUMBER-> (1), 0 -list-> (1)         NUMBER "["   NUMBER "[" "]"
//! ```
//!
//! Mistakes that show without a parser, such as a rule that no input matches, are found here.

mod ambiguity;
mod final_rounds;
mod left_recursion;
mod sets;
mod soundness;

use crate::automaton::{Dfa, Nfa, Subsets};
use crate::check::{Atom, Checked, Expr, RuleId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::limits;
use crate::source::Span;
use crate::util::{Interner, Map};

pub(crate) use ambiguity::Labelling;
pub use sets::Sets;
pub(crate) use sets::propagate;

/// The automata of all rules.
pub struct Rules {
    /// What their symbols stand for.
    pub atoms: Vec<Atom>,
    /// By the rule's number. Their tags are kinds of node.
    pub automata: Vec<Automata>,
    /// Nullable, FIRST and FOLLOW.
    pub sets: Sets,
}

/// One regular expression over tokens and rules, at each stage.
#[derive(Clone)]
pub struct Automata {
    /// As built from the EBNF.
    pub nfa: Nfa,
    /// After the subset construction.
    pub subsets: Subsets,
    /// After simplifying.
    pub dfa: Dfa,
    spans: Map<usize, Span>,
}

/// An NFA that remembers where each of its symbols is written.
#[derive(Default)]
pub(crate) struct SpannedNfa {
    pub nfa: Nfa,
    /// By the state that the symbol's arc leads to.
    pub spans: Map<usize, Span>,
}

impl Rules {
    /// Builds the automata. A rule that is reported as wrong is given up on in `grammar`.
    pub fn new(grammar: &mut Checked, diagnostics: &mut Diagnostics) -> Rules {
        soundness::check(grammar, diagnostics);
        let mut atoms = Interner::default();
        let mut automata = Vec::new();
        while automata.len() < grammar.rules.len() {
            let rule = automata.len();
            let mut nfa = SpannedNfa::default();
            for alternative in &grammar.rules[rule].alternatives {
                let end = nfa.add(0, &alternative.body, &mut |atom| atoms.intern(atom), &|_| None);
                nfa.accept(end, alternative.kind);
            }
            match nfa.into_automata(grammar, rule) {
                Ok(built) => automata.push(built),
                Err(error) => {
                    diagnostics.push(error);
                    grammar.give_up_on(rule);
                }
            }
        }
        let sets = Sets::new(grammar, &atoms, &automata);
        Rules { atoms: atoms.into_vec(), automata, sets }
    }
}

impl Automata {
    /// The same with the states of another automaton over its symbols, for which spans are wanted.
    pub(crate) fn along(self, dfa: Dfa) -> Automata {
        Automata { dfa, ..self }
    }

    /// Where the symbol is written that leads out of `state` of the minimal DFA.
    pub(crate) fn span_of_arc(&self, state: usize, symbol: usize) -> Option<Span> {
        let mut path = self.dfa.path_to(state);
        path.push(symbol);
        self.span_after(&path)
    }

    /// Some place where `symbol` is written.
    pub(crate) fn any_span(&self, symbol: usize) -> Option<Span> {
        let mut arcs = self.nfa.states.iter().flat_map(|state| &state.arcs);
        self.spans.get(&arcs.find(|arc| arc.0 == symbol)?.1).copied()
    }

    /// Where one symbol of `path` is written, on a way that accepts after all of them.
    pub(crate) fn span_in(&self, path: &[usize], index: usize) -> Option<Span> {
        let accepts = |&state: &usize| {
            let last = self.nfa.closure(self.after(vec![state], &path[index + 1..]));
            last.iter().any(|&state| self.nfa.states[state].accept.is_some())
        };
        self.spans.get(&self.after(vec![0], &path[..=index]).into_iter().find(accepts)?).copied()
    }

    /// Where the last symbol of `path` is written.
    pub(crate) fn span_after(&self, path: &[usize]) -> Option<Span> {
        self.after(vec![0], path).iter().find_map(|state| self.spans.get(state).copied())
    }

    /// The states of the NFA that the last symbol of `path` leads to.
    fn after(&self, mut reached: Vec<usize>, path: &[usize]) -> Vec<usize> {
        for &symbol in path {
            let closure = self.nfa.closure(reached);
            let arcs = closure.iter().flat_map(|&state| &self.nfa.states[state].arcs);
            reached = arcs.filter(|arc| arc.0 == symbol).map(|arc| arc.1).collect();
        }
        reached
    }
}

impl SpannedNfa {
    /// Adds the fragment for `expr`, with the symbols that `symbol` gives its atoms. A test that
    /// gets none from `test` always holds.
    pub fn add(
        &mut self,
        from: usize,
        expr: &Expr,
        symbol: &mut dyn FnMut(Atom) -> usize,
        test: &dyn Fn(usize) -> Option<usize>,
    ) -> usize {
        let (leaf, span) = match expr {
            Expr::Atom(atom, span) => (Some(symbol(*atom)), span),
            Expr::Test(index, span) => (test(*index), span),
            Expr::Sequence(parts) => {
                return parts.iter().fold(from, |at, part| self.add(at, part, symbol, test));
            }
            Expr::Choice(parts) => {
                let ends: Vec<_> =
                    parts.iter().map(|it| self.add(from, it, symbol, test)).collect();
                return self.nfa.join(ends);
            }
            Expr::Repeat(inner, repeat, ..) => {
                let start = self.nfa.join([from]);
                let end = self.add(start, inner, symbol, test);
                return self.nfa.repeat(from, start, end, *repeat);
            }
        };
        let Some(leaf) = leaf else { return from };
        let to = self.nfa.add_state();
        self.nfa.states[from].arcs.push((leaf, to));
        self.spans.insert(to, *span);
        to
    }

    pub fn accept(&mut self, end: usize, tag: usize) {
        // An empty alternative ends where it starts, in a state that others share.
        let own = self.nfa.join([end]);
        self.nfa.states[own].accept = Some(tag);
    }

    pub fn into_automata(self, grammar: &Checked, rule: RuleId) -> Result<Automata, Diagnostic> {
        let subsets = self.nfa.determinize().ok_or_else(|| too_many_states(grammar, rule))?;
        Ok(Automata { dfa: subsets.dfa.simplify(), subsets, nfa: self.nfa, spans: self.spans })
    }
}

pub(crate) fn too_many_states(grammar: &Checked, rule: RuleId) -> Diagnostic {
    let (name, limit) = (&grammar.rules[rule].name, limits::DFA_STATES);
    let message = format!("the rule `{}` needs more than {limit} states", name.text);
    Diagnostic::error(name.span, message).help("split it into smaller rules")
}

/// The nodes of a graph, each after those that it points to, as far as cycles allow.
fn dependencies_first(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; edges.len()];
    for root in 0..edges.len() {
        let mut path = Vec::new();
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, edges[root].iter()));
        }
        while let Some((node, targets)) = path.last_mut() {
            match targets.find(|&&target| !seen[target]) {
                Some(&target) => {
                    seen[target] = true;
                    path.push((target, edges[target].iter()));
                }
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}
