//! The DFA of one token.
//!
//! A pattern with a lazy repeat matches what a backtracking engine finds first. So its NFA keeps
//! the empty arcs in order of preference, and a state of its DFA is a *list* of threads, cut off after
//! the first that has matched. The longest match of that DFA is the wanted one.
//!
//! A thread is a state of the NFA, and the [`Condition`] that its look-aheads still put on the text.
//! A match that has one left is a chain of arcs with [*peek*](Alphabet::peek) symbols, to a state that
//! accepts. The usual algorithms can then join and simplify such DFAs.

use super::Alphabet;
use super::ahead::{ALWAYS, BySide, Columns, Condition, Conditions, NEVER};
use super::pattern::{CharSet, Node};
use crate::automaton::{Dfa, DfaState, Nfa};
use crate::limits;
use crate::util::{Budget, Interner, Map, TooLarge};

/// What comes after a pattern.
#[derive(Clone, Copy, PartialEq)]
pub enum Before {
    /// Nothing that has a say in its matches.
    End,
    /// A backreference. A match counts only where that is found, which [`Alphabet::cut`] stands for.
    Backreference,
}

/// The DFA of a whole token. The error completes the sentence "the token X …".
pub fn dfa(node: &Node, sets: &[CharSet], alphabet: &Alphabet) -> Result<Dfa, String> {
    let dfa = part_dfa(node, sets, alphabet, Before::End)?;
    if alphabet.can_end(&dfa.states[0]) {
        Err("matches the empty text, but a token needs at least one character".into())
    } else if dfa.states[0].arcs.is_empty() {
        Err("matches no text at all".into())
    } else {
        Ok(dfa)
    }
}

/// The same for a part of one, which may be empty.
pub fn part_dfa(
    node: &Node,
    sets: &[CharSet],
    alphabet: &Alphabet,
    before: Before,
) -> Result<Dfa, String> {
    let most = limits::PATTERN_LOOK_AHEAD;
    if node.has(&|it| matches!(it, Node::Ahead { inner, .. } if inner.reach() > most)) {
        return Err(format!(
            "looks more than {most} characters ahead; bound its repeats, as in `x{{0,8}}`, or use `#[scan]`"
        ));
    } else if node.starts_with_boundary() {
        return Err(r"has `\b` where the character before is not known; write `(?<!\w)` at the start, and `(?!\w)` elsewhere".into());
    }
    let too_large = |limit| format!("needs more than {limit} states; simplify its pattern");
    let program =
        Program::new(node, sets, alphabet).ok_or_else(|| too_large(limits::NFA_STATES))?;
    let dfa = match node.is_lazy() || !program.tests.is_empty() {
        true => program.determinize(node.is_lazy(), before).ok(),
        false => program.nfa.determinize().map(|subsets| subsets.dfa),
    };
    Ok(dfa.ok_or_else(|| too_large(limits::DFA_STATES))?.simplify())
}

/// An NFA whose states each do one thing: take a character, fork, test or accept.
struct Program<'a> {
    alphabet: &'a Alphabet,
    /// The classes in each of the pattern's sets.
    classes: Vec<Vec<usize>>,
    nfa: Nfa,
    /// The states that can be left only if a test holds.
    tests: Vec<(usize, &'a Node)>,
}

/// A state of the NFA, and what must come next for it to count.
type Thread = (usize, Condition);

/// A state of the DFA.
#[derive(Clone, PartialEq, Eq, Hash)]
enum State {
    /// With the side of the character before, and whether a match ends the threads after it.
    Reading(Vec<Thread>, usize, bool),
    Peeking(Condition),
}

impl<'a> Program<'a> {
    fn new(node: &'a Node, sets: &[CharSet], alphabet: &'a Alphabet) -> Option<Self> {
        let classes = sets.iter().map(|set| alphabet.classes_in(set)).collect();
        let mut program = Program { alphabet, classes, nfa: Nfa::default(), tests: Vec::new() };
        let (states, arcs) = program.size(node);
        if states > limits::NFA_STATES || arcs > limits::SUBSET_WORK {
            return None;
        }
        let end = program.nfa.add_state();
        program.nfa.states[end].accept = Some(0);
        let start = program.add(node, end);
        program.nfa.states[0].empty_arcs.push(start);
        Some(program)
    }

    /// At most how many states and arcs [`Program::add`] adds.
    fn size(&self, node: &Node) -> (usize, usize) {
        match node {
            Node::Set(set) => (1, self.classes[*set].len()),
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
            _ => (1, 0),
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
            Node::Ahead { .. } | Node::Boundary(_) => {
                let state = self.fork(&[next]);
                self.tests.push((state, node));
                state
            }
            Node::Behind(_) | Node::Group(_) | Node::Backreference => {
                unreachable!("these have been taken out of the pattern")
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

    /// The columns, a class of each, and the column of each class and of the end of input.
    fn columns(&self) -> (Columns, Vec<usize>, Vec<usize>) {
        let is_word = |set| {
            self.tests
                .iter()
                .any(|test| test.1.has(&|it| matches!(it, Node::Boundary(own) if *own == set)))
        };
        let words: Vec<_> = (0..self.classes.len()).filter(|&set| is_word(set)).collect();
        let (mut members, mut samples, mut of_class) =
            (Interner::default(), Vec::new(), Vec::new());
        for class in 0..=self.alphabet.end() {
            let sets = self.classes.iter().map(|set| set.binary_search(&class).is_ok());
            of_class
                .push(members.intern(Vec::from_iter(sets.chain([class == self.alphabet.end()]))));
            samples.resize(members.len(), class);
        }
        let mut firsts = Map::default();
        let side = |(column, sets): (usize, &Vec<bool>)| {
            *firsts.get_or_insert(Vec::from_iter(words.iter().map(|&set| sets[set])), column)
        };
        let sides = members.iter().enumerate().map(side).collect();
        (Columns { members: members.into_vec(), sides }, samples, of_class)
    }

    /// The subset construction, for patterns in which order or the coming characters count.
    fn determinize(&self, is_ordered: bool, before: Before) -> Result<Dfa, TooLarge> {
        let (columns, samples, of_class) = self.columns();
        let mut conditions = Conditions::new(&columns, Budget(limits::SUBSET_WORK));
        let mut tests = Map::default();
        for &(state, test) in &self.tests {
            tests.insert(state, conditions.of_test(test)?);
        }
        let seen = vec![NEVER; self.nfa.states.len()];
        let mut closure = Closure { nfa: &self.nfa, tests, conditions, seen };
        let (mut known, mut states) = (Interner::default(), Vec::new());
        let always_cuts = is_ordered && before == Before::End;
        known.intern(State::Reading(vec![(0, ALWAYS)], 0, always_cuts));
        while let Some(own) = known.get(states.len()).cloned() {
            let (takers, matched) = match &own {
                State::Reading(threads, side, cuts) => closure.of(threads, *side, *cuts)?,
                State::Peeking(condition) => (Vec::new(), *condition),
            };
            let conditions = &mut closure.conditions;
            conditions.budget.spend(of_class.len() + takers.len() * samples.len())?;
            let (mut taking, mut peeking) = (Vec::new(), Vec::new());
            for (column, &class) in samples.iter().enumerate() {
                let threads = self.step(&takers, (column, class), is_ordered, conditions)?;
                let next = State::Reading(threads, columns.sides[column], always_cuts);
                taking.push(
                    matches!(&next, State::Reading(it, ..) if !it.is_empty())
                        .then(|| known.intern(next)),
                );
                let left = conditions.after(matched, column);
                peeking.push(
                    (matched != ALWAYS && left != NEVER)
                        .then(|| known.intern(State::Peeking(left))),
                );
            }
            let mut state =
                DfaState { accept: (matched == ALWAYS).then_some(0), ..DfaState::default() };
            let classes = of_class.iter().enumerate();
            state
                .arcs
                .extend(classes.clone().filter_map(|(class, &it)| Some((class, taking[it]?))));
            state.arcs.extend(
                classes.filter_map(|(class, &it)| Some((self.alphabet.peek(class), peeking[it]?))),
            );
            if let State::Reading(threads, side, false) = own
                && is_ordered
                && matched != NEVER
            {
                state
                    .arcs
                    .push((self.alphabet.cut(), known.intern(State::Reading(threads, side, true))));
            }
            states.push(state);
            Budget(limits::DFA_STATES).spend(known.len())?;
        }
        Ok(Dfa { states })
    }

    /// The threads after a character of this column and class.
    fn step(
        &self,
        takers: &[Thread],
        (column, class): (usize, usize),
        is_ordered: bool,
        conditions: &mut Conditions<'_>,
    ) -> Result<Vec<Thread>, TooLarge> {
        let step = |&(state, condition): &Thread| {
            let arcs = &self.nfa.states[state].arcs;
            let target = arcs[arcs.binary_search_by_key(&class, |arc| arc.0).ok()?].1;
            Some((target, conditions.after(condition, column))).filter(|it| it.1 != NEVER)
        };
        let mut threads: Vec<_> = takers.iter().filter_map(step).collect();
        if is_ordered {
            return Ok(threads);
        }
        threads.sort_unstable();
        let join = |same: &[Thread]| {
            let any =
                same.iter().try_fold(NEVER, |any, it| conditions.choose(it.1, ALWAYS, any))?;
            Ok((same[0].0, any))
        };
        threads.chunk_by(|one, other| one.0 == other.0).map(join).collect()
    }
}

/// Follows the empty arcs.
struct Closure<'a> {
    nfa: &'a Nfa,
    tests: Map<usize, BySide>,
    conditions: Conditions<'a>,
    /// For each state, the condition under which it has been reached. It is `NEVER` between calls.
    seen: Vec<Condition>,
}

impl Closure<'_> {
    /// The threads that take a character, the preferred ones first, and the condition of a match.
    fn of(
        &mut self,
        threads: &[Thread],
        side: usize,
        cuts: bool,
    ) -> Result<(Vec<Thread>, Condition), TooLarge> {
        let Closure { nfa, tests, conditions, seen } = self;
        let (mut takers, mut matched, mut visited) = (Vec::new(), NEVER, Vec::new());
        let mut todo: Vec<_> = threads.iter().rev().copied().collect();
        while let Some((id, condition)) = todo.pop() {
            // A thread counts only where no earlier one has come to its state, or has matched.
            let new = conditions.choose(seen[id], NEVER, condition)?;
            let new = conditions.choose(if cuts { matched } else { NEVER }, NEVER, new)?;
            if new == NEVER {
                continue;
            }
            conditions.budget.spend(1)?;
            visited.push(id);
            seen[id] = conditions.choose(new, ALWAYS, seen[id])?;
            let state = &nfa.states[id];
            matched = conditions.choose(state.accept.map_or(NEVER, |_| new), ALWAYS, matched)?;
            takers.extend((!state.arcs.is_empty()).then_some((id, new)));
            let passed =
                conditions.choose(tests.get(&id).map_or(ALWAYS, |it| it[side]), new, NEVER)?;
            todo.extend(state.empty_arcs.iter().rev().map(|&target| (target, passed)));
        }
        visited.iter().for_each(|&id| seen[id] = NEVER);
        Ok((takers, matched))
    }
}
