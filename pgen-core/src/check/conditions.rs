//! The tests in rules, such as `!"{"` and `@newline`, which look at the input and take nothing.

use super::{Checked, Expr, Symbol, TokenId};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::Repeat;
use crate::table::gap;
use crate::util::sort_by_key;

/// The most tokens that one test looks at.
const LENGTH: usize = 16;
/// The most sequences that one test stands for.
const SEQUENCES: usize = 10_000;

/// A condition on the coming input.
#[derive(Clone)]
pub struct Test {
    /// Whether it holds where `what` is not found.
    pub negated: bool,
    /// What it looks for.
    pub what: Tested,
    /// Where it is first written.
    pub span: Span,
    /// The tokens in it that are written as text.
    pub(crate) quoted: Vec<TokenId>,
}

/// What a [`Test`] looks for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Tested {
    /// Any of these sequences. They are in order, none is empty, and none begins with another.
    Tokens(Vec<Vec<TokenId>>),
    /// A line end in the trivia before the next token.
    Newline,
    /// Any trivia before the next token.
    Space,
}

impl Tested {
    /// The least of the `gap` constants that it finds, if it looks at the gap.
    pub(crate) fn gap(&self) -> Option<u8> {
        match self {
            Tested::Tokens(_) => None,
            Tested::Newline => Some(gap::NEWLINE),
            Tested::Space => Some(gap::SPACE),
        }
    }

    /// Makes of `sequences` what [`Tested::Tokens`] holds.
    pub(super) fn normalise(sequences: &mut Vec<Vec<TokenId>>) {
        sort_by_key(sequences, Vec::clone);
        sequences.dedup_by(|longer, shorter| longer.starts_with(shorter));
    }

    /// What the operand of the `!` or `&` at `span` stands for.
    pub(super) fn tokens(
        operand: &Expr,
        span: Span,
        grammar: &Checked,
    ) -> Result<Self, Diagnostic> {
        let mut sequences = Operand { span, grammar }.sequences(operand)?;
        Tested::normalise(&mut sequences);
        if sequences.iter().any(Vec::is_empty) {
            let message = "what this test looks for can be empty, so it is always there";
            return Err(Diagnostic::error(span, message).help("make it at least one token"));
        }
        Ok(Tested::Tokens(sequences))
    }
}

impl Checked {
    /// A test as the grammar could write it.
    pub fn test_name(&self, test: usize) -> String {
        let Test { negated, what, .. } = &self.tests[test];
        let not = if *negated { "!" } else { "" };
        let sequences = match what {
            Tested::Newline => return format!("{not}@newline"),
            Tested::Space => return format!("{not}@space"),
            Tested::Tokens(sequences) => sequences,
        };
        let written = sequences.iter().map(|sequence| {
            let names = sequence.iter().map(|&token| self.symbol_name(Symbol::Token(token)));
            names.collect::<Vec<_>>().join(" ")
        });
        let written = written.collect::<Vec<_>>().join(" | ");
        let sign = if *negated { '!' } else { '&' };
        match &sequences[..] {
            [only] if only.len() == 1 => format!("{sign}{written}"),
            _ => format!("{sign}({written})"),
        }
    }
}

struct Operand<'a> {
    span: Span,
    grammar: &'a Checked,
}

impl Operand<'_> {
    fn sequences(&self, expr: &Expr) -> Result<Vec<Vec<TokenId>>, Diagnostic> {
        match expr {
            Expr::Atom(atom, _) => match atom.symbol {
                Symbol::Token(token) => Ok(vec![vec![token]]),
                Symbol::Rule(rule) => Err(match self.grammar.rules.get(rule) {
                    Some(rule) => self.not_tokens(&format!("the rule `{}`", rule.name.text)).help(
                        "write the tokens that it starts with; an `#[inline]` rule can name them",
                    ),
                    None => self.not_tokens("a rule that recurses"),
                }),
            },
            Expr::Test(..) => Err(self.not_tokens("another test")),
            Expr::Repeat(inner, Repeat::Optional, ..) => {
                let mut sequences = self.sequences(inner)?;
                sequences.push(Vec::new());
                Ok(sequences)
            }
            Expr::Repeat(..) => Err(self.not_tokens("a repeat")),
            Expr::Choice(parts) => {
                let mut sequences = Vec::new();
                for part in parts {
                    sequences.extend(self.sequences(part)?);
                    self.check_count(sequences.len())?;
                }
                Ok(sequences)
            }
            Expr::Sequence(parts) => {
                let mut sequences = vec![Vec::new()];
                for part in parts {
                    sequences = self.joined(&sequences, &self.sequences(part)?)?;
                }
                Ok(sequences)
            }
        }
    }

    /// Each of `heads` followed by each of `tails`.
    fn joined(
        &self,
        heads: &[Vec<TokenId>],
        tails: &[Vec<TokenId>],
    ) -> Result<Vec<Vec<TokenId>>, Diagnostic> {
        self.check_count(heads.len() * tails.len())?;
        let mut joined = Vec::new();
        for head in heads {
            joined.extend(tails.iter().map(|tail| [&head[..], tail].concat()));
        }
        if joined.iter().any(|sequence| sequence.len() > LENGTH) {
            let message = format!("this test looks at more than {LENGTH} tokens");
            return Err(Diagnostic::error(self.span, message));
        }
        Ok(joined)
    }

    fn check_count(&self, count: usize) -> Result<(), Diagnostic> {
        if count <= SEQUENCES {
            return Ok(());
        }
        let message = format!("this test stands for more than {SEQUENCES} sequences of tokens");
        Err(Diagnostic::error(self.span, message))
    }

    fn not_tokens(&self, what: &str) -> Diagnostic {
        let message = format!(
            "a test looks for tokens, and sequences and choices of them, but this one has {what}"
        );
        Diagnostic::error(self.span, message)
    }
}
