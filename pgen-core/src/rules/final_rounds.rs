//! Takes the last round out of a loop that seems to go round on nothing, but that a test ends.
//!
//! ```text
//! (!ENDMARKER [N] ("," | &ENDMARKER))*     is     (!ENDMARKER [N] ",")* [!ENDMARKER [N] &ENDMARKER]
//! ```
//!
//! After a round that ends where its own first test fails, no other can start.

use super::soundness::Matchable;
use crate::check::{Checked, Expr, Symbol, Test, Tested};
use crate::syntax::Repeat;
use crate::table::kind;

pub fn split(grammar: &mut Checked) {
    let (empty, tests) = (Matchable::empty(grammar), &grammar.tests);
    // The two forms try their choices in different orders, which a leftmost rule would show.
    for rule in grammar.rules.iter_mut().filter(|it| !it.policy.is_leftmost()) {
        rule.edit(&|expr| {
            let Expr::Repeat(inner, repeat @ (Repeat::Any | Repeat::AtLeastOnce), span, tries) =
                expr
            else {
                return;
            };
            let Some([again, last]) =
                rounds(inner, tests).filter(|it| empty.expr(inner) && !empty.expr(&it[0]))
            else {
                return;
            };
            let repeated = |inner, repeat| Expr::Repeat(Box::new(inner), repeat, *span, *tries);
            let last = match repeat {
                Repeat::Any => repeated(last, Repeat::Optional),
                _ => Expr::Choice(vec![again.clone(), last]),
            };
            *expr = Expr::Sequence(vec![repeated(again, Repeat::Any), last]);
        });
    }
}

/// The rounds of `body` after which another can come, and the others.
fn rounds(body: &Expr, tests: &[Test]) -> Option<[Expr; 2]> {
    let Expr::Sequence(parts) = body else { return None };
    let [Expr::Test(first, _), .., Expr::Choice(endings)] = &parts[..] else { return None };
    let Test { negated, what, .. } = &tests[*first];
    let is_final = |ending: &Expr| match ending {
        Expr::Test(other, _) => tests[*other].what == *what && tests[*other].negated != *negated,
        _ => {
            let end = usize::from(kind::END);
            ending.symbol() == Some(Symbol::Token(end))
                && matches!(what, Tested::Tokens(all) if *negated && all.contains(&vec![end]))
        }
    };
    let (last, again): (Vec<_>, Vec<_>) = endings.iter().cloned().partition(is_final);
    let round =
        |endings| Expr::Sequence([&parts[..parts.len() - 1], &[Expr::Choice(endings)]].concat());
    (!last.is_empty() && !again.is_empty()).then(|| [again, last].map(round))
}
