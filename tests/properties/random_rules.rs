//! Random grammars that recurse in any way and are often ambiguous.

use crate::model::{
    Alternative, CLOSER, END, Expr, Features, Grammar, Grouping, LETTERS, Looks, NAME, Rule, Test,
};
use crate::random::Random;

/// What a grammar may have beyond order, kinds, labels and `#[collapse]`.
#[derive(Clone, Copy, Default)]
pub struct Class {
    pub greedy: bool,
    pub soft: bool,
    pub tests: bool,
    /// One `#[when]`, more often than not.
    pub guard: bool,
    /// Prefix, postfix, binary and ternary ones, of any associativity.
    pub operators: bool,
    /// Also chains, and those with an optional tail.
    pub odd_operators: bool,
    /// Other rules among a rule's operators, which often lead back to it.
    pub operands: bool,
    /// No `#[ordered]` at all.
    pub unordered: bool,
    /// `#[leftmost]` on every rule in place of `#[ordered]`, and lazy repeats.
    pub leftmost: bool,
    /// Operators with `#[loose]`.
    pub loose: bool,
    /// `#[leftmost]` on most rules.
    pub partly_leftmost: bool,
    /// Operators with `#[same_level]`.
    pub shared_levels: bool,
    /// Uses of a greedy template.
    pub greedy_parts: bool,
    /// Far more labels, so that the same children can often be labelled in two ways.
    pub many_labels: bool,
}

pub fn random_grammar(random: &mut Random, class: Class) -> Grammar {
    let mut tokens = LETTERS[..random.within(1..=3)].to_vec();
    tokens.extend(class.soft.then_some(NAME));
    let (count, ordered) = (random.within(1..=4), random.pick(&[0, 70, 100, 100]));
    let ordered = match class {
        Class { unordered: true, .. } => 0,
        Class { leftmost: true, .. } => 100,
        Class { partly_leftmost: true, .. } => 60,
        _ => ordered,
    };
    let mut maker = Maker { random, class, tokens, count, rule: 0 };
    let mut rules: Vec<_> = (0..count).map(|rule| maker.rule(rule, ordered)).collect();
    if class.guard && random.percent(60) {
        let alternatives = &mut rules[random.below(count)].alternatives;
        let chosen = random.below(alternatives.len());
        alternatives[chosen].is_guarded = true;
    }
    let mut empty = Grammar::random(random, Features::default());
    rules[count - 1].is_ordered |= class.partly_leftmost;
    empty.is_leftmost = class.leftmost || class.partly_leftmost;
    if class.leftmost {
        empty.lazy = random.pick(&["", "", "?", "*", "+", "?*+"]);
    }
    Grammar { rules, inlines: Vec::new(), starts: 1, lookahead: None, is_soft: class.soft, ..empty }
}

struct Maker<'a> {
    random: &'a mut Random,
    class: Class,
    tokens: Vec<char>,
    count: usize,
    rule: usize,
}

impl Maker<'_> {
    fn rule(&mut self, rule: usize, ordered: usize) -> Rule {
        self.rule = rule;
        let is_ordered = self.random.percent(ordered);
        let has_operators = self.class.operators && self.random.percent(60);
        let mut alternatives = Vec::new();
        for _ in 0..self.random.within(1..=3) + usize::from(has_operators) {
            let mut alternative = if has_operators { self.operator() } else { self.alternative() };
            alternative.kind =
                self.random.percent(if is_ordered { 40 } else { 10 }).then(|| self.random.below(3));
            alternatives.push(alternative);
        }
        let has_operands = has_operators && self.class.operands && self.count > 1;
        for _ in 0..if has_operands { self.random.within(1..=2) } else { 0 } {
            let operand = self.operand();
            alternatives.insert(self.random.below(alternatives.len() + 1), operand);
        }
        // So that most rules can end.
        if has_operators || self.random.percent(60) {
            let way_out = Alternative::new(None, vec![self.token()]);
            alternatives.insert(self.random.below(alternatives.len() + 1), way_out);
        }
        let is_operator = |it: &Alternative| {
            it.operand.is_some()
                || matches!(&it.body, Expr::Sequence(parts) if matches!(parts[..], [_, Expr::Rule(own)] if own == rule))
        };
        for at in (1..alternatives.len()).filter(|_| self.class.shared_levels) {
            if alternatives[at - 1..=at].iter().all(is_operator) && self.random.percent(60) {
                alternatives[at].is_same_level = true;
                // Only the first on a level that has a left operand says how they associate.
                if alternatives[at - 1].operand.is_some() || alternatives[at - 1].is_same_level {
                    alternatives[at].grouping = Grouping::Left;
                }
            }
        }
        let is_greedy = self.class.greedy && self.random.percent(50);
        let collapses = self.random.percent(30);
        Rule { alternatives, is_greedy, is_ordered, collapses, has_label: false }
    }

    fn operator(&mut self) -> Alternative {
        let (own, one, other) = (Expr::Rule(self.rule), self.token(), self.token());
        let (one, other) = (self.maybe_greedy(one), self.maybe_greedy(other));
        let (operand, parts) = match self.random.below(if self.class.odd_operators { 9 } else { 6 })
        {
            0 | 1 => (true, vec![one, own]),
            2 => (true, vec![one]),
            3 => (true, vec![one, own.clone(), other, own]),
            4 => (false, vec![one, own]),
            5 => (false, vec![one, own, other]),
            6 => (true, vec![Expr::Repeat(Box::new(Expr::Sequence(vec![one, own])), '+')]),
            _ => {
                let tail =
                    Expr::Repeat(Box::new(Expr::Sequence(vec![other, self.expr(1, true)])), '?');
                (self.random.percent(50), vec![one, own, tail])
            }
        };
        let groupings = [Grouping::Left, Grouping::Left, Grouping::Right, Grouping::Never];
        let grouping = if operand { self.random.pick(&groupings) } else { Grouping::Left };
        let is_loose = self.class.loose && self.random.percent(40);
        Alternative { grouping, is_loose, ..Alternative::new(operand.then_some(None), parts) }
    }

    /// Another rule, alone or with a token on either side.
    fn operand(&mut self) -> Alternative {
        let other = (self.rule + self.random.within(1..=self.count - 1)) % self.count;
        let mut parts = vec![Expr::Rule(other)];
        if self.random.percent(50) {
            let token = self.token();
            parts.insert(self.random.pick(&[0, 1, 1]), token);
        }
        Alternative::new(None, parts)
    }

    /// It does not start with its own rule, which would make it an operator.
    fn alternative(&mut self) -> Alternative {
        let (mut parts, mut follows_token) = (Vec::new(), false);
        for _ in 0..self.random.pick(&[0, 1, 1, 1, 2, 2, 2, 2, 3, 3]) {
            if self.class.tests && self.random.percent(25) {
                parts.push(self.test());
            }
            parts.push(self.expr(2, follows_token));
            follows_token |= matches!(parts.last(), Some(Expr::Token(_)));
        }
        if self.class.tests && self.random.percent(20) {
            parts.push(self.test());
        }
        Alternative::new(None, parts)
    }

    fn expr(&mut self, depth: usize, may_be_own: bool) -> Expr {
        let (rule, repeat) =
            (self.random.below(self.count), self.random.pick(&['?', '?', '*', '+']));
        let expr = match self.random.below(if depth == 0 { 70 } else { 100 }) {
            ..38 if rule != self.rule || may_be_own => Expr::Rule(rule),
            70..85 => Expr::Repeat(Box::new(self.expr(depth - 1, may_be_own)), repeat),
            85..91 => Expr::Sequence(vec![
                self.expr(depth - 1, may_be_own),
                self.expr(depth - 1, may_be_own),
            ]),
            91.. => Expr::Choice(vec![
                self.expr(depth - 1, may_be_own),
                self.expr(depth - 1, may_be_own),
            ]),
            _ => self.token(),
        };
        let expr = self.maybe_greedy(expr);
        if self.random.percent(if self.class.many_labels { 50 } else { 8 }) {
            Expr::Labelled(self.random.pick(&['x', 'y']), Box::new(expr))
        } else {
            expr
        }
    }

    fn maybe_greedy(&mut self, expr: Expr) -> Expr {
        let is_greedy = self.class.greedy_parts && self.random.percent(30);
        if is_greedy { Expr::Greedy(Box::new(expr)) } else { expr }
    }

    fn token(&mut self) -> Expr {
        Expr::Token(if self.random.percent(5) { CLOSER } else { self.random.pick(&self.tokens) })
    }

    fn test(&mut self) -> Expr {
        let choices = [&self.tokens[..], &[END]].concat();
        let mut tokens = self.random.several(0..=1, |random| random.pick(&self.tokens));
        tokens.push(self.random.pick(&choices));
        let looks =
            if self.random.percent(30) { Looks::ForSpace } else { Looks::ForTokens(tokens) };
        Expr::Test(Test { looks, is_wanted: self.random.percent(40) })
    }
}
