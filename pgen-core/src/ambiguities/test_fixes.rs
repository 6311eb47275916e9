//! Finds a place for a test that bars one of two readings, so that the tables need not choose.
//!
//! Such a test takes inputs away, which the grammar then says in so many words. Each place is tried
//! on a copy of the grammar.
//!
//! ```text
//! #![lookahead = 1]  s: "if" e block;  e: NAME [block];      e: NAME (block | !"{")
//! ```

use super::fixes::{edited, with_graph};
use crate::check::{Checked, Expr, RuleId, Symbol, Test, Tested, TokenId};
use crate::decisions::Reading;
use crate::source::Span;
use crate::states::{DotId, Examples, Graph};
use crate::syntax::Repeat;
use crate::util::Interner;

/// How many places are tried for one conflict.
const MOST_PLACES: usize = 8;

/// Where the test goes.
#[derive(Clone, Copy)]
pub enum Site {
    /// On the way out of the repeat or option that is written here, and has this symbol first.
    After(Span, Repeat, Symbol),
    /// At the end of the alternative with this index.
    End(usize),
    /// Before the symbol that is written here.
    Before(Span, Symbol),
}

/// A test that has been seen to work.
pub struct TestFix {
    pub advice: String,
    pub span: Span,
    /// The test as the grammar would write it.
    pub test: String,
}

/// Where a test could bar the reading that a parser which commits would drop: a soft keyword as
/// a name, or else a node that ends.
pub fn sites(
    graph: &Graph,
    examples: &Examples,
    [one, other]: [Reading; 2],
) -> Vec<(RuleId, Site)> {
    let Reading { state, token, first } = other;
    if token == one.token && !first.is_shift() {
        return exits(graph, graph.rule_of(first), token);
    }
    // The arcs that lead to the token, the outermost first.
    let mut dots = Interner::default();
    let taker = examples.ending(state, first, token).map(|it| it.taker);
    for dot in graph.states[state].items.iter().map(|it| it.dot).chain(taker) {
        dots.insert(dot);
    }
    let (mut sites, mut done) = (Vec::new(), 0);
    while let Some(&dot) = dots.get(done) {
        for (index, arc) in graph.machines.dots[dot].arcs.iter().enumerate() {
            if !graph.sets.starts_with(arc.atom.symbol, token) {
                continue;
            } else if token == one.token || !graph.sets.starts_with(arc.atom.symbol, one.token) {
                sites.extend(before_arc(graph, dot, index));
            } else if let Symbol::Rule(rule) = arc.atom.symbol {
                for &machine in &graph.machines.of_rule[rule].primaries {
                    dots.insert(graph.machines.all[machine].start);
                }
            }
        }
        done += 1;
    }
    sites
}

pub fn before_arc(graph: &Graph, dot: DotId, arc: usize) -> Option<(RuleId, Site)> {
    let machines = graph.machines;
    let symbol = machines.dots[dot].arcs[arc].atom.symbol;
    Some((machines.rule_at(dot), Site::Before(machines.span_of_arc(dot, arc)?, symbol)))
}

/// The places that would keep a node of `rule` from ending before `token`.
fn exits(graph: &Graph, rule: RuleId, token: TokenId) -> Vec<(RuleId, Site)> {
    let alternatives = &graph.grammar.rules[rule].alternatives;
    let (mut sites, mut todo) =
        (Vec::new(), Vec::from_iter(alternatives.iter().map(|it| &it.body)));
    while let Some(expr) = todo.pop() {
        todo.extend(expr.parts());
        let Expr::Repeat(inner, repeat, span, _) = expr else { continue };
        let atoms = inner.atoms();
        if atoms.iter().any(|it| graph.sets.starts_with(it.symbol, token)) {
            sites.push(Site::After(*span, *repeat, atoms[0].symbol));
        }
    }
    sites.into_iter().chain((0..alternatives.len()).map(Site::End)).map(|it| (rule, it)).collect()
}

/// The first of `sites` at which a test against `tokens` leaves a grammar that `is_fixed`. The work
/// is taken from `states_left`.
pub fn find(
    graph: &Graph,
    sites: &[(RuleId, Site)],
    tokens: &[TokenId],
    states_left: &mut usize,
    is_fixed: &dyn Fn(&Graph) -> bool,
) -> Option<TestFix> {
    let (grammar, id) = (graph.grammar, graph.grammar.tests.len());
    let what = Tested::Tokens(tokens.iter().map(|&token| vec![token]).collect());
    let tested = edited(grammar, |it| {
        it.tests.push(Test { negated: true, what, span: grammar.span, quoted: Vec::new() })
    });
    for &(rule, site) in sites.iter().take(MOST_PLACES) {
        *states_left = states_left.checked_sub(graph.reachable)?;
        let fixed = edited(&tested, |it| insert(it, rule, site, id));
        if with_graph(fixed, graph, |it| is_fixed(it).then_some(())).is_some() {
            return Some(describe(grammar, rule, site, tested.test_name(id)));
        }
    }
    None
}

fn insert(grammar: &mut Checked, rule: RuleId, site: Site, test: usize) {
    let test = || Expr::Test(test, grammar.span);
    let add_test = |expr: &mut Expr| {
        *expr = match (&*expr, site) {
            (Expr::Repeat(inner, repeat, own, _), Site::After(span, ..)) if *own == span => {
                match repeat {
                    Repeat::Optional => Expr::Choice(vec![(**inner).clone(), test()]),
                    _ => Expr::Sequence(vec![expr.clone(), test()]),
                }
            }
            (Expr::Atom(_, own), Site::Before(span, _)) if *own == span => {
                Expr::Sequence(vec![test(), expr.clone()])
            }
            _ => return,
        }
    };
    // What is written in a template changes wherever that is used.
    grammar.rules.iter_mut().for_each(|rule| rule.edit(&add_test));
    if let Site::End(index) = site {
        let body = &mut grammar.rules[rule].alternatives[index].body;
        *body = Expr::Sequence(vec![body.clone(), test()]);
    }
}

fn describe(grammar: &Checked, rule: RuleId, site: Site, test: String) -> TestFix {
    let (rule, name) = (&grammar.rules[rule], |symbol| grammar.symbol_name(symbol));
    let (edit, span) = match site {
        Site::After(span, Repeat::Optional, first) => {
            (format!("write the optional `{0} …` as `({0} … | {test})`", name(first)), span)
        }
        Site::After(span, _, first) => {
            (format!("put `{test}` after the repeat of `{} …`", name(first)), span)
        }
        Site::End(index) => {
            (format!("end alternative {} with `{test}`", index + 1), rule.alternatives[index].span)
        }
        Site::Before(span, symbol) => (format!("put `{test}` before `{}`", name(symbol)), span),
    };
    let is_own = rule.alternatives.iter().any(|it| it.span.contains(span));
    let place = if is_own { "in" } else { "in a template or inline rule of" };
    let advice = format!(
        "{place} `{}`, {edit}, which refuses the inputs that need the other reading",
        rule.name.text
    );
    TestFix { advice, span, test }
}
