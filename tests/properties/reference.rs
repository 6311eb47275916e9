//! A parser that follows every reading of the input at once, top down. It shares nothing with pgen.

use std::collections::BTreeSet;

use crate::model::{self, END, Expr, Grammar, NAME, SOFT, Test};
use crate::random::Random;
use crate::shape::Shape;

/// All rules as one nondeterministic automaton. Rule `n` starts in state `n`.
pub struct Network<'a> {
    pub grammar: &'a Grammar,
    pub arcs: Vec<Vec<(Step, usize)>>,
    /// By state.
    pub rule_of: Vec<usize>,
    pub tests: Vec<Test>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Free,
    Token(char, Option<char>),
    Rule(usize, Option<char>),
    /// Enters the alternative with `#[when]`.
    Guard,
    /// Passes one of the network's tests.
    Test(usize),
    /// Ends a node of this rule and kind. The arc leads to where its operators start.
    Close(usize, Option<usize>),
    /// Makes the node that has just ended the first child of a new one.
    Wrap(Option<char>),
    /// Goes back to the rule that used this one.
    Return,
}

/// One way to read the input so far.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Reading {
    stack: Vec<usize>,
    steps: Vec<Step>,
    /// Whether it ever went against `#[greedy]`, a soft keyword or a function's yes.
    is_disfavoured: bool,
}

/// What an input comes to.
pub enum Verdict {
    /// Its trees, and those of them that never go against a preference.
    Valid { trees: BTreeSet<Shape>, favoured: BTreeSet<Shape> },
    /// The index of the first token that no valid input has there, and those that some has.
    Invalid { at: usize, expected: BTreeSet<char> },
}

/// With more readings than this at once, an input is given up on.
const MOST_READINGS: usize = 300;

impl<'a> Network<'a> {
    pub fn new(grammar: &'a Grammar) -> Network<'a> {
        let rules = grammar.rules.len();
        let (arcs, rule_of) = (vec![Vec::new(); rules], (0..rules).collect());
        let mut network = Network { grammar, arcs, rule_of, tests: Vec::new() };
        for (index, rule) in grammar.rules.iter().enumerate() {
            let ended = network.add_state();
            network.arcs[ended].push((Step::Return, ended));
            for alternative in &rule.alternatives {
                let mut at = match alternative.operand {
                    Some(label) => network.add_arc(ended, Step::Wrap(label)),
                    None => index,
                };
                if alternative.is_guarded {
                    at = network.add_arc(at, Step::Guard);
                }
                let end = network.add(at, &alternative.body, None);
                network.arcs[end].push((Step::Close(index, alternative.kind), ended));
            }
            network.rule_of.resize(network.arcs.len(), index);
        }
        network
    }

    /// Parses `input`, unless it has too many readings.
    pub fn parse(&self, start: usize, input: &[char]) -> Option<Verdict> {
        let steps = vec![Step::Rule(start, None)];
        let mut readings = vec![Reading { stack: vec![start], steps, is_disfavoured: false }];
        for at in 0..=input.len() {
            let token = input.get(at).copied().unwrap_or(END);
            let guard_allows = model::guard_allows(input.get(at + 1).copied());
            readings = self.advance(readings, guard_allows)?;
            let expected = readings.iter().map(Reading::last_token).collect();
            let is_name = token == SOFT && self.grammar.is_soft;
            readings.retain(|it| it.last_token() == token || is_name && it.last_token() == NAME);
            if readings.is_empty() {
                return Some(Verdict::Invalid { at, expected });
            }
            self.apply_preferences(&mut readings, token);
        }
        // Those that have taken an ENDMARKER have yet to end their nodes.
        let readings = self.advance(readings, false)?;
        let favoured = readings.iter().filter(|it| !it.is_disfavoured).map(Reading::tree).collect();
        Some(Verdict::Valid { trees: readings.iter().map(Reading::tree).collect(), favoured })
    }

    /// A valid input, or the start of one if that grows too long.
    pub fn sentence(&self, start: usize, random: &mut Random) -> Vec<char> {
        let (mut stack, mut sentence) = (vec![start], Vec::new());
        while let Some(state) = stack.pop().filter(|_| sentence.len() < 14 && stack.len() < 100) {
            let (step, next) = random.pick(&self.arcs[state]);
            stack.extend((step != Step::Return).then_some(next));
            match step {
                Step::Rule(rule, _) => stack.push(rule),
                Step::Token(END, _) => {}
                Step::Token(NAME, _) if random.percent(50) => sentence.push(SOFT),
                Step::Token(token, _) => sentence.push(token),
                _ => {}
            }
        }
        sentence
    }

    /// Takes each reading as far as its next token, whichever that is, or to its end.
    fn advance(&self, mut todo: Vec<Reading>, guard_allows: bool) -> Option<Vec<Reading>> {
        let mut advanced = BTreeSet::new();
        while let Some(reading) = todo.pop() {
            let Some(&state) = reading.stack.last() else {
                advanced.insert(reading);
                continue;
            };
            for &(step, next) in &self.arcs[state] {
                let mut reading = reading.clone();
                reading.stack.pop();
                reading.stack.extend((step != Step::Return).then_some(next));
                reading.steps.extend((step != Step::Free).then_some(step));
                match step {
                    Step::Token(..) => _ = advanced.insert(reading),
                    Step::Guard if !guard_allows => {}
                    Step::Rule(rule, _) => {
                        reading.stack.push(rule);
                        todo.push(reading);
                    }
                    _ => todo.push(reading),
                }
            }
            if advanced.len() > MOST_READINGS {
                return None;
            }
        }
        Some(advanced.into_iter().collect())
    }

    /// Marks the readings that have just taken `token` in a way that another is preferred to.
    fn apply_preferences(&self, readings: &mut [Reading], token: char) {
        let favoured: Vec<_> = readings.iter().filter(|it| !it.is_disfavoured).cloned().collect();
        let soonest_guard = favoured.iter().map(Reading::closes_before_guard).min();
        for reading in readings {
            let steps = &reading.steps;
            let is_greedy =
                |step| matches!(step, Step::Close(rule, _) if self.grammar.rules[rule].is_greedy);
            // A node goes on with a child of its own, or as the operand of an operator.
            let ends_early = |at: usize| {
                let goes_on = |other: &Reading| match steps[at] {
                    Step::Return => {
                        other.steps.starts_with(&steps[..at]) && other.steps[at] != Step::Return
                    }
                    _ => other.goes_on_after(&steps[..at]),
                };
                let close = if steps[at] == Step::Return { steps[at - 1] } else { steps[at] };
                is_greedy(close) && favoured.iter().any(goes_on)
            };
            reading.is_disfavoured |= (reading.news()..reading.steps.len()).any(ends_early)
                || reading.last_token() != token
                    && favoured.iter().any(|it| it.last_token() == token)
                || Some(reading.closes_before_guard()) != soonest_guard;
        }
    }

    fn add(&mut self, from: usize, expr: &Expr, label: Option<char>) -> usize {
        match expr {
            Expr::Token(token) => self.add_arc(from, Step::Token(*token, label)),
            Expr::Rule(rule) => self.add_arc(from, Step::Rule(*rule, label)),
            Expr::Labelled(own, inner) => self.add(from, inner, Some(*own)),
            Expr::Inline(_) | Expr::List(_) => self.add(from, &self.grammar.expanded(expr), label),
            Expr::Test(test) => {
                self.tests.push(test.clone());
                self.add_arc(from, Step::Test(self.tests.len() - 1))
            }
            Expr::Sequence(parts) => parts.iter().fold(from, |at, part| self.add(at, part, label)),
            Expr::Choice(parts) => {
                let end = self.add_state();
                for part in parts {
                    let own_end = self.add(from, part, label);
                    self.arcs[own_end].push((Step::Free, end));
                }
                end
            }
            Expr::Repeat(inner, repeat) => {
                let start = self.add_arc(from, Step::Free);
                let inner_end = self.add(start, inner, label);
                let end = self.add_arc(inner_end, Step::Free);
                self.arcs[inner_end].extend((*repeat != '?').then_some((Step::Free, start)));
                self.arcs[from].extend((*repeat != '+').then_some((Step::Free, end)));
                end
            }
        }
    }

    fn add_state(&mut self) -> usize {
        self.arcs.push(Vec::new());
        self.arcs.len() - 1
    }

    fn add_arc(&mut self, from: usize, step: Step) -> usize {
        let to = self.add_state();
        self.arcs[from].push((step, to));
        to
    }
}

impl Reading {
    fn last_token(&self) -> char {
        if let Some(&Step::Token(token, _)) = self.steps.last() { token } else { END }
    }

    /// Where the steps that led to its last token start.
    fn news(&self) -> usize {
        let earlier = &self.steps[..self.steps.len() - 1];
        earlier.iter().rposition(|step| matches!(step, Step::Token(..))).map_or(0, |at| at + 1)
    }

    /// How many nodes it ended between its last two tokens before it entered the alternative with
    /// `#[when]`; the most possible if it did not.
    fn closes_before_guard(&self) -> usize {
        let news = &self.steps[self.news()..];
        let closes = |end| news[..end].iter().filter(|it| matches!(it, Step::Close(..))).count();
        news.iter().position(|&step| step == Step::Guard).map_or(usize::MAX, closes)
    }

    /// Whether it starts with `steps`, and the node that is open after them still is.
    fn goes_on_after(&self, steps: &[Step]) -> bool {
        let deeper = |depth: usize, step: &Step| match step {
            Step::Rule(..) | Step::Wrap(_) => Some(depth + 1),
            Step::Close(..) => depth.checked_sub(1),
            _ => Some(depth),
        };
        self.steps.strip_prefix(steps).is_some_and(|rest| rest.iter().try_fold(0, deeper).is_some())
    }

    fn tree(&self) -> Shape {
        let mut open = vec![Shape::node("", Vec::new())];
        for &step in &self.steps {
            let top = open.len() - 1;
            match step {
                Step::Token(token, label) => open[top].push(label, Shape::token(token)),
                Step::Rule(_, label) => open.push(Shape::node("", Vec::new()).labelled(label)),
                Step::Wrap(label) => {
                    let operand = open[top].children.pop().unwrap();
                    let own_label = operand.label.clone();
                    let node = Shape::node("", vec![operand.labelled(label)]);
                    open.push(Shape { label: own_label, ..node });
                }
                Step::Close(rule, kind) => {
                    let name = kind.map_or(format!("r{rule}"), |kind| format!("k{kind}"));
                    let node = Shape { name, ..open.remove(top) };
                    open[top - 1].children.push(node);
                }
                _ => {}
            }
        }
        open.remove(0).children.remove(0)
    }
}
