//! Works out exactly which texts a pattern matches, in ANTLR's lexer and in pgen's.
//!
//! Both follow all ways through a pattern at once, as *threads* in order of preference. Once a thread
//! has matched, those after it end if they are *lazy*. In ANTLR a thread is lazy once it has come to a
//! lazy repeat. In pgen, as in the `regex` crate, it is lazy from the start if the pattern has one.

use std::collections::{HashMap, HashSet};

use pgen_core::automaton::{Dfa, DfaState};
use pgen_core::limits;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::cases::{ranges, with_all_cases};
use super::pattern::{Pattern, Table};
use crate::import::syntax::{Member, Repeat};

/// A pattern as an NFA, with the rules that it names in place.
pub struct Program {
    steps: Vec<Step>,
    sets: Vec<ClassUnicode>,
    start: usize,
}

enum Step {
    Match,
    /// Takes a character of a set.
    Take {
        set: usize,
        next: usize,
    },
    /// Goes on only at the end of input.
    End {
        next: usize,
    },
    /// Goes each way, the preferred one first.
    Fork {
        ways: Vec<usize>,
        is_lazy: bool,
    },
}

/// A step, and whether the thread that is there is lazy.
type Thread = (usize, bool);

/// The threads that wait for a character or for the end of input, and whether another has matched.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Threads {
    waiting: Vec<Thread>,
    has_matched: bool,
}

impl Program {
    /// A rule of `table` may name itself only at its end. There is no program past pgen's limit.
    pub fn new(pattern: &Pattern, table: &Table, ignore_case: bool) -> Option<Program> {
        let program = Program { steps: vec![Step::Match], sets: Vec::new(), start: 0 };
        let mut compiler = Compiler { table, program, rules: HashMap::new(), sets: HashMap::new() };
        let start = compiler.compile(pattern, 0, ignore_case)?;
        Some(Program { start, ..compiler.program })
    }

    /// The classes of characters that its sets do not tell apart.
    pub fn classes(&self) -> Vec<ClassUnicode> {
        let mut classes = vec![ClassUnicode::new([ClassUnicodeRange::new('\0', char::MAX)])];
        for set in &self.sets {
            let halves = |mut inside: ClassUnicode| {
                let mut outside = inside.clone();
                inside.intersect(set);
                outside.difference(set);
                [inside, outside]
            };
            classes = classes.into_iter().flat_map(halves).collect();
            classes.retain(|class| !class.ranges().is_empty());
        }
        classes
    }

    /// The minimal DFA of its matches that are not empty, unless that is past pgen's limits. The
    /// symbols are `classes`, and after those the end of input, which may follow any match.
    pub fn matches(&self, classes: &[ClassUnicode], starts_lazy: bool) -> Option<Dfa> {
        let has = |set: &ClassUnicode, class: &ClassUnicode| {
            let member = class.ranges()[0].start();
            set.iter().any(|range| (range.start()..=range.end()).contains(&member))
        };
        let sets_with = |class| self.sets.iter().map(|set| has(set, class)).collect::<Vec<_>>();
        let sets_with: Vec<_> = classes.iter().map(sets_with).collect();
        let mut work = 0;
        // The start has no entry in `numbers`, because it alone must not accept.
        let mut found = vec![self.follow(vec![(self.start, starts_lazy)], false, &mut work)];
        let (mut numbers, mut states) = (HashMap::new(), Vec::new());
        while let Some(Threads { waiting, has_matched }) = found.get(states.len()).cloned() {
            let is_start = states.is_empty();
            let accept = (has_matched && !is_start).then_some(0);
            let mut state = DfaState { accept, ..DfaState::default() };
            for symbol in 0..classes.len() + usize::from(!is_start) {
                let next = if let Some(is_in) = sets_with.get(symbol) {
                    let moved = waiting.iter().filter_map(|&(at, is_lazy)| match self.steps[at] {
                        Step::Take { set, next } if is_in[set] => Some((next, is_lazy)),
                        _ => None,
                    });
                    self.follow(moved.collect(), false, &mut work)
                } else {
                    let ended = self.follow(waiting.clone(), true, &mut work).has_matched;
                    Threads { waiting: Vec::new(), has_matched: has_matched || ended }
                };
                let number = *numbers.entry(next).or_insert_with_key(|next| {
                    found.push(next.clone());
                    found.len() - 1
                });
                state.arcs.push((symbol, number));
            }
            if found.len() > limits::DFA_STATES || work > limits::SUBSET_WORK {
                return None;
            }
            states.push(state);
        }
        Some(Dfa { states }.simplify())
    }

    /// Runs `threads` as far as they get without a character.
    fn follow(&self, mut threads: Vec<Thread>, is_at_end: bool, work: &mut usize) -> Threads {
        let (mut reached, mut seen) = (Threads::default(), HashSet::new());
        threads.reverse();
        while let Some((at, is_lazy)) = threads.pop() {
            *work += 1;
            match self.steps[at] {
                _ if !seen.insert((at, is_lazy)) => {}
                Step::Match => reached.has_matched = true,
                Step::Fork { ref ways, is_lazy: makes_lazy } => {
                    threads.extend(ways.iter().rev().map(|&way| (way, is_lazy || makes_lazy)));
                }
                Step::End { next } if is_at_end => threads.push((next, is_lazy)),
                _ if is_lazy && reached.has_matched => {}
                _ => reached.waiting.push((at, is_lazy)),
            }
        }
        reached
    }
}

/// Whether `one` accepts anything that none of `others` does.
pub fn exceeds(one: &Dfa, others: &[Dfa]) -> bool {
    let mut todo = vec![(0, vec![Some(0); others.len()])];
    let mut seen: HashSet<_> = todo.iter().cloned().collect();
    while let Some((own, theirs)) = todo.pop() {
        let theirs = || others.iter().zip(&theirs);
        let is_shared =
            theirs().any(|(dfa, at)| at.is_some_and(|at| dfa.states[at].accept.is_some()));
        if one.states[own].accept.is_some() && !is_shared {
            return true;
        }
        for &(symbol, next) in &one.states[own].arcs {
            let next = (next, theirs().map(|(dfa, at)| dfa.next((*at)?, symbol)).collect());
            if seen.insert(next.clone()) {
                todo.push(next);
            }
        }
    }
    false
}

struct Compiler<'a> {
    table: &'a Table,
    program: Program,
    /// Where a rule starts, by the step after it and its case. So a rule that ends with itself loops.
    rules: HashMap<(&'a str, usize, bool), usize>,
    /// The number of a set, by its members, its `~` and its case.
    sets: HashMap<(Vec<Member>, bool, bool), usize>,
}

impl<'a> Compiler<'a> {
    /// Adds the steps that match `pattern` and go on to `next`, and returns the first of them.
    fn compile(&mut self, pattern: &'a Pattern, next: usize, ignore_case: bool) -> Option<usize> {
        if self.program.steps.len() > limits::NFA_STATES {
            return None;
        }
        Some(match pattern {
            Pattern::Text(text) => text.chars().rfold(next, |next, it| {
                self.take((vec![Member::Range(it, it)], false, ignore_case), next)
            }),
            Pattern::Set { members, is_negated } => {
                self.take((members.clone(), *is_negated, ignore_case), next)
            }
            Pattern::End => self.add(Step::End { next }),
            Pattern::Cased { inner, ignore_case } => self.compile(inner, next, *ignore_case)?,
            Pattern::Rule(name) => {
                if let Some(&start) = self.rules.get(&(&**name, next, ignore_case)) {
                    return Some(start);
                }
                let start = self.add(Step::Match);
                self.rules.insert((name, next, ignore_case), start);
                let ways = vec![self.compile(&self.table[name], next, ignore_case)?];
                self.program.steps[start] = Step::Fork { ways, is_lazy: false };
                start
            }
            Pattern::Sequence(parts) => {
                parts.iter().try_rfold(next, |next, part| self.compile(part, next, ignore_case))?
            }
            Pattern::Choice(parts) => {
                let ways = parts.iter().map(|part| self.compile(part, next, ignore_case));
                let ways = ways.collect::<Option<_>>()?;
                self.add(Step::Fork { ways, is_lazy: false })
            }
            &Pattern::Repeat { ref inner, repeat, is_lazy } => {
                let fork = self.add(Step::Match);
                let after = if repeat == Repeat::Optional { next } else { fork };
                let again = self.compile(inner, after, ignore_case)?;
                let ways = if is_lazy { vec![next, again] } else { vec![again, next] };
                self.program.steps[fork] = Step::Fork { ways, is_lazy };
                if repeat == Repeat::AtLeastOnce { again } else { fork }
            }
        })
    }

    fn take(&mut self, written: (Vec<Member>, bool, bool), next: usize) -> usize {
        let sets = &mut self.program.sets;
        let set = *self.sets.entry(written).or_insert_with_key(|(members, is_negated, folds)| {
            let mut set = ClassUnicode::new(members.iter().flat_map(ranges));
            if *folds {
                set = with_all_cases(&set);
            }
            if *is_negated {
                set.negate();
            }
            sets.push(set);
            sets.len() - 1
        });
        self.add(Step::Take { set, next })
    }

    fn add(&mut self, step: Step) -> usize {
        self.program.steps.push(step);
        self.program.steps.len() - 1
    }
}
