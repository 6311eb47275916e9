//! The order of `#[leftmost]` on whole trees: the choices of each are listed, and the first that
//! differs decides.

use std::cmp::Ordering;

use crate::derivations::{Symbol, Tree};
use crate::input::Input;
use crate::model::{Expr, Grammar, Test};

/// What a node has yet to match, the next part last, each with its label.
pub type Rest = Vec<(Expr, Option<char>)>;

/// One thing that a node can do next: take a child, or end.
pub struct Way {
    pub child: Option<(Option<char>, Symbol)>,
    pub tests: Vec<Test>,
    pub rest: Rest,
}

/// A number among the ways of a rule, and that rule. Stopping short of an operator is of no rule.
type Choice = (usize, Option<usize>);

impl Way {
    pub fn is_open(&self, input: Input<'_>, at: usize) -> bool {
        self.tests.iter().all(|test| input.passes(at, test) == Some(true))
    }
}

impl Grammar {
    /// The ways to go on with `rest`, in the order in which they are tried.
    pub fn next_ways(&self, mut rest: Rest) -> Vec<Way> {
        let Some((expr, label)) = rest.pop() else {
            return vec![Way { child: None, tests: Vec::new(), rest }];
        };
        let with = |parts: &[Expr], label| {
            let parts = parts.iter().rev().map(|part| (part.clone(), label));
            self.next_ways(rest.iter().cloned().chain(parts).collect())
        };
        let take = |symbol| {
            vec![Way { child: Some((label, symbol)), tests: Vec::new(), rest: rest.clone() }]
        };
        match &expr {
            Expr::Token(token) => take(Symbol::Token(*token)),
            Expr::Rule(rule) => take(Symbol::Rule(*rule)),
            Expr::Labelled(own, inner) => with(&[(**inner).clone()], Some(*own)),
            Expr::Sequence(parts) => with(parts, label),
            Expr::Choice(parts) => parts.chunks(1).flat_map(|part| with(part, label)).collect(),
            Expr::Test(test) => {
                let mut ways = with(&[], label);
                ways.iter_mut().for_each(|way| way.tests.push(test.clone()));
                ways
            }
            Expr::Repeat(inner, sign) => {
                // `-` is the loop of a `+` after its first round.
                let again = Expr::Repeat(inner.clone(), if *sign == '*' { '*' } else { '-' });
                let once = [(**inner).clone(), again];
                let goes_on = with(&once[..if *sign == '?' { 1 } else { 2 }], label);
                let stops = if *sign == '+' { Vec::new() } else { with(&[], label) };
                let is_lazy = self.lazy.contains(if *sign == '-' { '+' } else { *sign });
                if is_lazy { [stops, goes_on] } else { [goes_on, stops] }
                    .into_iter()
                    .flatten()
                    .collect()
            }
            Expr::Inline(_) | Expr::List(_) | Expr::Greedy(_) => {
                with(&[self.expanded(&expr)], label)
            }
        }
    }

    /// The ways to start a node of `rule`, each with its alternative.
    pub fn first_ways(&self, rule: usize) -> Vec<(usize, Way)> {
        let alternatives = self.rules[rule].alternatives.iter().enumerate();
        let ways =
            alternatives.map(|(index, it)| (index, self.next_ways(vec![(it.whole(rule), None)])));
        ways.flat_map(|(index, ways)| ways.into_iter().map(move |way| (index, way))).collect()
    }

    /// Whether a node of `rule` can have one of `first` at its left edge.
    pub fn has_left_corner(&self, rule: usize, first: usize) -> bool {
        let (mut reached, mut done) = (vec![rule], 0);
        while let Some(&next) = reached.get(done) {
            for (_, way) in self.first_ways(next) {
                match way.child {
                    Some((_, Symbol::Rule(own))) if own == first => return true,
                    Some((_, Symbol::Rule(own))) if !reached.contains(&own) => reached.push(own),
                    _ => {}
                }
            }
            done += 1;
        }
        false
    }

    fn is_one_cycle(&self, one: usize, other: usize) -> bool {
        self.has_left_corner(one, other) && self.has_left_corner(other, one)
    }

    /// Lists the first ways of `rule` and of the others on its cycle, depth first.
    fn list_first_ways(&self, rule: usize, all: &mut Vec<(usize, usize)>) {
        for (index, (_, way)) in self.first_ways(rule).into_iter().enumerate() {
            all.push((rule, index));
            if let Some((_, Symbol::Rule(inner))) = way.child
                && self.is_one_cycle(rule, inner)
                && all.iter().all(|it| it.0 != inner)
            {
                self.list_first_ways(inner, all);
            }
        }
    }
}

/// The lesser is preferred. There is no answer if they part in a rule that is not leftmost.
pub fn order(grammar: &Grammar, input: Input<'_>, one: &Tree, other: &Tree) -> Option<Ordering> {
    let [one, other] = [one, other].map(|tree| choices(grammar, input, tree, false));
    let Some((one, other)) = one.iter().zip(&other).find(|(one, other)| one.0 != other.0) else {
        return Some(Ordering::Equal);
    };
    let is_leftmost = [one.1, other.1].iter().flatten().all(|&it| grammar.rules[it].is_ordered);
    is_leftmost.then(|| one.0.cmp(&other.0))
}

fn choices(grammar: &Grammar, input: Input<'_>, tree: &Tree, is_operand: bool) -> Vec<Choice> {
    let Symbol::Rule(rule) = tree.symbol else { return Vec::new() };
    let own = &grammar.rules[rule];
    // Without an order, alternatives that make the same node are one.
    let kind = |alternative: usize| own.alternatives[alternative].kind;
    let is_own =
        |it| it == tree.alternative || !own.is_ordered && kind(it) == kind(tree.alternative);
    let ways = grammar.first_ways(rule).into_iter().map(|(it, way)| is_own(it).then_some(way));
    let mut path = path(grammar, input, tree, 0, ways.collect()).unwrap();

    let (mut first_ways, mut all) = (Vec::new(), Vec::new());
    grammar.list_first_ways(
        (0..rule).find(|&it| grammar.is_one_cycle(it, rule)).unwrap_or(rule),
        &mut first_ways,
    );
    path[0] = first_ways.iter().position(|&it| it == (rule, path[0])).unwrap();
    for (index, number) in path.into_iter().enumerate() {
        let child = tree.children.get(index).map(|it| &it.1);
        let is_left = index == 0
            && child.is_some_and(
                |it| matches!(it.symbol, Symbol::Rule(it) if grammar.is_one_cycle(rule, it)),
            );
        let mut inside = child.map_or(Vec::new(), |it| choices(grammar, input, it, is_left));
        inside.insert(if is_left { inside.len() } else { 0 }, (number, Some(rule)));
        all.extend(inside);
    }
    all.extend((!is_operand).then_some((usize::MAX, None)));
    all
}

/// The numbers of the first ways that fit the children of `tree` from the one at `index` on.
fn path(
    grammar: &Grammar,
    input: Input<'_>,
    tree: &Tree,
    index: usize,
    ways: Vec<Option<Way>>,
) -> Option<Vec<usize>> {
    let child = tree.children.get(index);
    let at = child.map_or(tree.end, |it| it.1.start);
    ways.into_iter().enumerate().find_map(|(number, way)| {
        let way = way.filter(|it| {
            it.child == child.map(|it| (it.0, it.1.symbol)) && it.is_open(input, at)
        })?;
        let next = || grammar.next_ways(way.rest).into_iter().map(Some).collect();
        let rest = if child.is_some() {
            path(grammar, input, tree, index + 1, next())?
        } else {
            Vec::new()
        };
        Some([vec![number], rest].concat())
    })
}
