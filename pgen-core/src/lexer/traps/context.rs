//! Whether `#[contextual]` would let a token win that loses to another.

use crate::check::{Checked, Expr, Symbol, TokenId};
use crate::syntax::Repeat;
use crate::util::{Budget, TooLarge};

/// The most parts of rules that are looked at.
const WORK: usize = 2_000_000;

/// What can come at some place, as a set of the bits below.
type Next = u8;
const LOSER: Next = 1;
const WINNER: Next = 2;
/// Whatever comes after the rule or the part in question.
const THROUGH: Next = 4;

/// Whether the rules have a place where `loser` can come and `winner` cannot.
pub fn tells_apart(grammar: &Checked, loser: TokenId, winner: TokenId) -> bool {
    let (first, follow) = (vec![0; grammar.rules.len()], vec![0; grammar.rules.len()]);
    let budget = Budget(WORK);
    Sets { grammar, loser, winner, first, follow, has_place: false, budget }
        .search()
        .unwrap_or(false)
}

/// FIRST and FOLLOW, for just two tokens.
struct Sets<'g> {
    grammar: &'g Checked,
    loser: TokenId,
    winner: TokenId,
    first: Vec<Next>,
    follow: Vec<Next>,
    has_place: bool,
    budget: Budget,
}

impl Sets<'_> {
    fn search(&mut self) -> Result<bool, TooLarge> {
        loop {
            let known = (self.first.clone(), self.follow.clone());
            self.has_place =
                self.grammar.starts.iter().any(|&rule| self.first[rule] & !THROUGH == LOSER);
            for (id, rule) in self.grammar.rules.iter().enumerate() {
                for alternative in &rule.alternatives {
                    self.first[id] |= self.first_of(&alternative.body)?;
                    self.visit(&alternative.body, self.follow[id])?;
                }
            }
            if (&known.0, &known.1) == (&self.first, &self.follow) {
                return Ok(self.has_place);
            }
        }
    }

    fn first_of(&mut self, expr: &Expr) -> Result<Next, TooLarge> {
        self.budget.spend(1)?;
        Ok(match expr {
            Expr::Atom(atom, _) => match atom.symbol {
                Symbol::Token(token) if token == self.loser => LOSER,
                Symbol::Token(token) if token == self.winner => WINNER,
                Symbol::Token(_) => 0,
                Symbol::Rule(rule) => self.first[rule],
            },
            Expr::Sequence(parts) => parts
                .iter()
                .try_fold(THROUGH, |so_far, part| Ok(then(so_far, self.first_of(part)?)))?,
            Expr::Choice(parts) => {
                parts.iter().try_fold(0, |so_far, part| Ok(so_far | self.first_of(part)?))?
            }
            Expr::Repeat(inner, Repeat::AtLeastOnce, _) => self.first_of(inner)?,
            Expr::Repeat(inner, ..) => self.first_of(inner)? | THROUGH,
            Expr::Test(..) => THROUGH,
        })
    }

    /// Looks at the place behind each token of `expr`, given what comes `after` it all.
    fn visit(&mut self, expr: &Expr, mut after: Next) -> Result<(), TooLarge> {
        match expr {
            Expr::Atom(atom, _) => match atom.symbol {
                Symbol::Token(_) => self.has_place |= after == LOSER,
                Symbol::Rule(rule) => self.follow[rule] |= after,
            },
            Expr::Sequence(parts) => {
                for part in parts.iter().rev() {
                    self.visit(part, after)?;
                    after = then(self.first_of(part)?, after);
                }
            }
            Expr::Choice(parts) => parts.iter().try_for_each(|part| self.visit(part, after))?,
            Expr::Repeat(inner, Repeat::Optional, _) => self.visit(inner, after)?,
            Expr::Repeat(inner, ..) => {
                after |= self.first_of(inner)? & !THROUGH;
                self.visit(inner, after)?;
            }
            Expr::Test(..) => {}
        }
        Ok(())
    }
}

fn then(first: Next, second: Next) -> Next {
    if first & THROUGH == 0 { first } else { first & !THROUGH | second }
}
