//! A grammar as one automaton, to make inputs from and to recognise them with.

use crate::model::{END, Expr, Grammar, NAME, SOFT, Test};
use crate::random::Random;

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
    Token(char),
    Rule(usize),
    /// Enters the alternative with `#[when]`.
    Guard,
    /// Passes one of the network's tests.
    Test(usize),
    /// Goes back to the rule that used this one.
    Return,
}

impl<'a> Network<'a> {
    pub fn new(grammar: &'a Grammar) -> Network<'a> {
        let rules = grammar.rules.len();
        let (arcs, rule_of) = (vec![Vec::new(); rules], (0..rules).collect());
        let mut network = Network { grammar, arcs, rule_of, tests: Vec::new() };
        for (index, rule) in grammar.rules.iter().enumerate() {
            let ended = network.add_state();
            network.arcs[ended].push((Step::Return, ended));
            for alternative in &rule.alternatives {
                let mut at = if alternative.operand.is_some() { ended } else { index };
                if alternative.is_guarded {
                    at = network.add_arc(at, Step::Guard);
                }
                let end = network.add(at, &alternative.body);
                network.arcs[end].push((Step::Free, ended));
            }
            network.rule_of.resize(network.arcs.len(), index);
        }
        network
    }

    /// A valid input, or the start of one if that grows too long.
    pub fn sentence(&self, start: usize, random: &mut Random) -> Vec<char> {
        let (mut stack, mut sentence) = (vec![start], Vec::new());
        while let Some(state) = stack.pop().filter(|_| sentence.len() < 14 && stack.len() < 100) {
            let (step, next) = random.pick(&self.arcs[state]);
            stack.extend((step != Step::Return).then_some(next));
            match step {
                Step::Rule(rule) => stack.push(rule),
                Step::Token(END) => {}
                Step::Token(NAME) if random.percent(50) => sentence.push(SOFT),
                Step::Token(token) => sentence.push(token),
                _ => {}
            }
        }
        sentence
    }

    fn add(&mut self, from: usize, expr: &Expr) -> usize {
        match expr {
            Expr::Token(token) => self.add_arc(from, Step::Token(*token)),
            Expr::Rule(rule) => self.add_arc(from, Step::Rule(*rule)),
            Expr::Labelled(_, inner) => self.add(from, inner),
            Expr::Inline(_) | Expr::List(_) | Expr::Greedy(_) => {
                self.add(from, &self.grammar.expanded(expr))
            }
            Expr::Test(test) => {
                self.tests.push(test.clone());
                self.add_arc(from, Step::Test(self.tests.len() - 1))
            }
            Expr::Sequence(parts) => parts.iter().fold(from, |at, part| self.add(at, part)),
            Expr::Choice(parts) => {
                let end = self.add_state();
                for part in parts {
                    let own_end = self.add(from, part);
                    self.arcs[own_end].push((Step::Free, end));
                }
                end
            }
            Expr::Repeat(inner, repeat) => {
                let start = self.add_arc(from, Step::Free);
                let inner_end = self.add(start, inner);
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
