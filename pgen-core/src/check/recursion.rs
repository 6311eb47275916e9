//! Turns an inline rule that ends or starts with itself into a loop.
//!
//! Such a rule makes no nodes, so `r: a r | b` means just `a* b`, and `r: r a | b` just `b a*`.

use super::{Expr, FlagChanges, Symbol, Tries};
use crate::source::Span;
use crate::syntax::Repeat;

/// What stands for the inline rule being expanded at `level`, until that expansion is finished.
pub fn stand_in(level: usize) -> Symbol {
    Symbol::Rule(usize::MAX - level)
}

/// `body` without `itself`, unless that stands anywhere but at one end, or has a label or flags. If it
/// `keeps_order`, the ways that go round again must come all before the others, or all after them.
pub fn as_loop(body: &Expr, itself: Symbol, span: Span, keeps_order: bool) -> Option<Expr> {
    [End::Last, End::First].into_iter().find_map(|end| {
        let Split { again, done, mut goes_round } = split(body, itself, end);
        goes_round.dedup();
        let tries = match goes_round[..] {
            [false, true] if end == End::Last => Tries::Stopping,
            [_, _, _, ..] if end == End::Last && keeps_order => return None,
            _ => Tries::GoingOn,
        };
        let mut parts = vec![choice(done)?];
        if let Some(again) = choice(again) {
            let at = if end == End::Last { 0 } else { 1 };
            parts.insert(at, Expr::Repeat(Box::new(again), Repeat::Any, span, tries));
        }
        let whole = Expr::Sequence(parts);
        whole.atoms().iter().all(|atom| atom.symbol != itself).then_some(whole)
    })
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

/// The ways through an expression.
#[derive(Default)]
struct Split {
    /// Those that have the rule at their end, less the rule.
    again: Vec<Expr>,
    /// The others.
    done: Vec<Expr>,
    /// Which of the two each way is, in the order in which they are tried.
    goes_round: Vec<bool>,
}

fn split(expr: &Expr, itself: Symbol, end: End) -> Split {
    let mut ways = Split::default();
    match expr {
        Expr::Atom(atom, _)
            if atom.symbol == itself
                && atom.field.is_none()
                && atom.flags == FlagChanges::default() =>
        {
            ways.again.push(Expr::default());
            ways.goes_round.push(true);
        }
        Expr::Choice(parts) => {
            for part in parts.iter().map(|part| split(part, itself, end)) {
                ways.again.extend(part.again);
                ways.done.extend(part.done);
                ways.goes_round.extend(part.goes_round);
            }
        }
        Expr::Repeat(inner, Repeat::Optional, _, tries) => {
            let mut parts = vec![(**inner).clone()];
            parts.insert(usize::from(*tries == Tries::GoingOn), Expr::default());
            ways = split(&Expr::Choice(parts), itself, end);
        }
        Expr::Sequence(parts) if !parts.is_empty() => {
            let at = if end == End::Last { parts.len() - 1 } else { 0 };
            let inner = split(&parts[at], itself, end);
            let in_place =
                |part| Expr::Sequence([&parts[..at], &[part], &parts[at + 1..]].concat());
            ways.again.extend(choice(inner.again).map(in_place));
            ways.done.extend(choice(inner.done).map(in_place));
            ways.goes_round = inner.goes_round;
        }
        _ => (ways.done, ways.goes_round) = (vec![expr.clone()], vec![false]),
    }
    ways
}

fn choice(mut ways: Vec<Expr>) -> Option<Expr> {
    if ways.len() > 1 { Some(Expr::Choice(ways)) } else { ways.pop() }
}
