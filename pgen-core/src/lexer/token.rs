//! The DFA of one token.
//!
//! A pattern with a lazy repeat matches what a backtracking engine finds first. So its NFA keeps
//! the empty arcs in order of preference, and a state of its DFA is a *list* of the NFA's states,
//! cut off after the first that has matched. The longest match of that DFA is the wanted one.
//!
//! A match that depends on the next character is an arc with a [*peek*](Alphabet::peek) symbol, to
//! a state that accepts. The usual algorithms can then join and simplify such DFAs.

use super::Alphabet;
use super::pattern::{Node, Peek, Regex};
use crate::automaton::{Dfa, DfaState, Nfa};
use crate::limits;
use crate::util::{Budget, Interner, Map, in_order};

/// The error completes the sentence "the token X …".
pub fn dfa(regex: &Regex, alphabet: &Alphabet) -> Result<Dfa, String> {
    let too_large = |limit| format!("needs more than {limit} states; simplify its pattern");
    let program = Program::new(regex, alphabet).ok_or_else(|| too_large(limits::NFA_STATES))?;
    let dfa = match regex.is_lazy || !program.peeks.keys().is_empty() {
        true => program.determinize(regex.is_lazy),
        false => program.nfa.determinize().map(|subsets| subsets.dfa),
    };
    let dfa = dfa.ok_or_else(|| too_large(limits::DFA_STATES))?.simplify();
    let start = &dfa.states[0];
    if start.accept.is_some() || start.arcs.iter().any(|arc| arc.0 >= alphabet.classes) {
        Err("matches the empty text, but a token needs at least one character".into())
    } else if start.arcs.is_empty() {
        Err("matches no text at all".into())
    } else {
        Ok(dfa)
    }
}

/// An NFA whose states each do one thing: take a character, fork, peek or accept.
struct Program<'a> {
    alphabet: &'a Alphabet,
    /// The classes in each of the pattern's sets.
    classes: Vec<Vec<usize>>,
    nfa: Nfa,
    /// The states that can be left only if a test holds.
    peeks: Map<usize, &'a Peek>,
}

/// What a pattern's tests look at: the classes of two characters, or [`Alphabet::end`].
#[derive(Clone, Copy)]
struct Around {
    before: usize,
    after: usize,
}

impl<'a> Program<'a> {
    fn new(regex: &'a Regex, alphabet: &'a Alphabet) -> Option<Self> {
        let classes = regex.sets.iter().map(|set| alphabet.classes_in(set)).collect();
        let mut program = Program { alphabet, classes, nfa: Nfa::default(), peeks: Map::default() };
        let (states, arcs) = program.size(&regex.root);
        if states > limits::NFA_STATES || arcs > limits::SUBSET_WORK {
            return None;
        }
        let end = program.nfa.add_state();
        program.nfa.states[end].accept = Some(0);
        let start = program.add(&regex.root, end);
        program.nfa.states[0].empty_arcs.push(start);
        Some(program)
    }

    /// At most how many states and arcs [`Program::add`] adds.
    fn size(&self, node: &Node) -> (usize, usize) {
        match node {
            Node::Set(set) => (1, self.classes[*set].len()),
            Node::Peek(_) => (1, 0),
            Node::Sequence(parts) | Node::Choice(parts) => {
                parts.iter().map(|part| self.size(part)).fold((1, 0), |sum, part| {
                    (sum.0.saturating_add(part.0), sum.1.saturating_add(part.1))
                })
            }
            Node::Repeat { inner, least, most, .. } => {
                let (states, arcs) = self.size(inner);
                let copies = most.unwrap_or(*least).max(1) as usize;
                (states.saturating_add(2).saturating_mul(copies), arcs.saturating_mul(copies))
            }
        }
    }

    /// Adds the states that match `node` and then go on to `next`, and returns the first of them.
    fn add(&mut self, node: &'a Node, next: usize) -> usize {
        match node {
            Node::Set(set) => {
                let state = self.nfa.add_state();
                self.nfa.states[state].arcs =
                    self.classes[*set].iter().map(|&it| (it, next)).collect();
                state
            }
            Node::Peek(peek) => {
                let state = self.fork(&[next]);
                self.peeks.insert(state, peek);
                state
            }
            Node::Sequence(parts) => parts.iter().rfold(next, |next, part| self.add(part, next)),
            Node::Choice(parts) => {
                let starts: Vec<_> = parts.iter().map(|part| self.add(part, next)).collect();
                self.fork(&starts)
            }
            Node::Repeat { inner, least, most, is_greedy } => {
                let again_or_not = |again| if *is_greedy { [again, next] } else { [next, again] };
                let mut start = next;
                if most.is_none() {
                    let turn = self.nfa.add_state();
                    start = self.add(inner, turn);
                    self.nfa.states[turn].empty_arcs.extend(again_or_not(start));
                    // Where loops nest, which states they share decides which match is first.
                    // These are the shapes that the `regex` crate has.
                    if *least == 0 {
                        start = if inner.can_be_empty() {
                            self.fork(&again_or_not(start))
                        } else {
                            turn
                        };
                    }
                }
                for _ in *least..most.unwrap_or(0) {
                    let again = self.add(inner, start);
                    start = self.fork(&again_or_not(again));
                }
                (u32::from(most.is_none())..*least).fold(start, |next, _| self.add(inner, next))
            }
        }
    }

    fn fork(&mut self, ways: &[usize]) -> usize {
        let state = self.nfa.add_state();
        self.nfa.states[state].empty_arcs.extend_from_slice(ways);
        state
    }

    /// The subset construction, for patterns in which order or the next character counts.
    fn determinize(&self, is_ordered: bool) -> Option<Dfa> {
        let (end, alike) = (self.alphabet.end(), self.alike_for_boundaries());
        // Other tokens tell many classes apart that are all the same to this one.
        let same = self.alike_for(&Vec::from_iter(0..self.classes.len()));
        let mut budget = Budget(limits::SUBSET_WORK);
        let mut seen = vec![false; self.nfa.states.len()];
        // The NFA's states, and the character that led there. The empty list is where peeks lead.
        let mut lists = Interner::default();
        lists.intern((vec![0], end));
        let mut states = Vec::new();
        while states.len() < lists.len() {
            let (list, before) = lists[states.len()].clone();
            let (mut state, mut matches) = (DfaState::default(), Vec::new());
            let mut reached = Reached { has_peeked: true, ..Reached::default() };
            for (after, &stand_in) in alike.iter().enumerate() {
                if same[after] != after {
                    let earlier = state.arcs.binary_search_by_key(&same[after], |arc| arc.0);
                    let arc = earlier.map(|at| (after, state.arcs[at].1));
                    state.arcs.extend(arc);
                    matches.extend(matches.binary_search(&same[after]).map(|_| after));
                    budget.spend(1).ok()?;
                    continue;
                } else if reached.has_peeked {
                    reached = self.reach(&list, Around { before, after }, is_ordered, &mut seen);
                    budget.spend(reached.work).ok()?;
                }
                budget.spend(reached.takers.len()).ok()?;
                let targets = reached.takers.iter().filter_map(|&taker| self.target(taker, after));
                let targets = if is_ordered { targets.collect() } else { in_order(targets) };
                if !targets.is_empty() {
                    state.arcs.push((after, lists.intern((targets, stand_in))));
                }
                matches.extend(reached.has_matched.then_some(after));
            }
            if list.is_empty() || matches.len() > end {
                state.accept = Some(0);
            } else {
                let mut peek = |after| (self.alphabet.peek(after), lists.intern((Vec::new(), end)));
                state.arcs.extend(matches.into_iter().map(&mut peek));
            }
            if lists.len() > limits::DFA_STATES {
                return None;
            }
            states.push(state);
        }
        Some(Dfa { states })
    }

    /// Follows the empty arcs from `list`, the preferred ones first.
    fn reach(
        &self,
        list: &[usize],
        around: Around,
        is_ordered: bool,
        seen: &mut [bool],
    ) -> Reached {
        let (mut reached, mut visited) = (Reached::default(), Vec::new());
        let mut todo: Vec<_> = list.iter().rev().copied().collect();
        while let Some(id) = todo.pop().filter(|_| !(is_ordered && reached.has_matched)) {
            if std::mem::replace(&mut seen[id], true) {
                continue;
            }
            visited.push(id);
            let (state, peek) = (&self.nfa.states[id], self.peeks.get(&id));
            reached.has_matched |= state.accept.is_some();
            reached.has_peeked |= peek.is_some();
            reached.takers.extend((!state.arcs.is_empty()).then_some(id));
            if peek.is_none_or(|peek| self.holds(peek, around)) {
                todo.extend(state.empty_arcs.iter().rev());
            }
        }
        visited.iter().for_each(|&id| seen[id] = false);
        Reached { work: visited.len(), ..reached }
    }

    fn target(&self, taker: usize, class: usize) -> Option<usize> {
        let arcs = &self.nfa.states[taker].arcs;
        arcs.binary_search_by_key(&class, |arc| arc.0).ok().map(|index| arcs[index].1)
    }

    fn holds(&self, peek: &Peek, Around { before, after }: Around) -> bool {
        match peek {
            Peek::Among { sets, is_wanted } => {
                sets.iter().any(|&set| self.has(set, after)) == *is_wanted
            }
            Peek::Boundary(set) => self.has(*set, before) != self.has(*set, after),
        }
    }

    fn has(&self, set: usize, class: usize) -> bool {
        self.classes[set].binary_search(&class).is_ok()
    }

    /// For each class and the end of input, the first that no word boundary tells from it.
    fn alike_for_boundaries(&self) -> Vec<usize> {
        let word = |peek: &Peek| if let Peek::Boundary(set) = *peek { Some(set) } else { None };
        self.alike_for(&in_order(self.peeks.iter().filter_map(|it| word(it.1))))
    }

    /// For each class and the end of input, the first that is in the same of `sets`.
    fn alike_for(&self, sets: &[usize]) -> Vec<usize> {
        let mut first: Map<Vec<bool>, usize> = Map::default();
        let key = |class| sets.iter().map(|&set| self.has(set, class)).collect();
        (0..=self.alphabet.end()).map(|class| *first.get_or_insert(key(class), class)).collect()
    }
}

/// Where empty arcs lead.
#[derive(Default)]
struct Reached {
    /// The states that take a character, in order.
    takers: Vec<usize>,
    has_matched: bool,
    /// Whether another next character could lead elsewhere.
    has_peeked: bool,
    work: usize,
}
