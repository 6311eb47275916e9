//! Lays the explanation of a choice that lookahead cannot make out as an error.
//!
//! ```text
//! conflict on "x": `#![lookahead = 1]` does not tell how to go on at the •
//!     • "x"
//! 1. `assign` starts with "x" (stmt -> assign -> "x")
//! 2. `call` starts with "x" (stmt -> call -> "x")
//! ```

use super::test_fixes::TestFix;
use crate::check::{Checked, TokenId};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub struct Explanation {
    /// What leads to the conflict.
    pub input: Vec<TokenId>,
    /// What both sides can go on with; at least one token.
    pub coming: Vec<TokenId>,
    pub sides: [Side; 2],
    /// The first fix, if more lookahead is one, or why it is none.
    pub advice: Option<String>,
    pub fix: Option<TestFix>,
}

/// One side of a conflict, in words.
pub struct Side {
    pub text: String,
    pub span: Span,
    /// An input after which this side is possible, if that takes more than reaching the state.
    pub input: Option<Vec<TokenId>>,
}

impl Explanation {
    pub fn into_diagnostic(self, grammar: &Checked) -> Diagnostic {
        /// Of a longer input, only the end is shown.
        const SHOWN: usize = 40;
        let Explanation { input, coming, sides: [one, other], advice, fix } = self;
        let stated = grammar.lookahead.unwrap_or_default();
        let spell = |tokens: &[TokenId]| -> String {
            tokens.iter().map(|&token| grammar.token_name(token) + " ").collect()
        };
        let cut = if input.len() > SHOWN { "… " } else { "" };
        let before = spell(&input[input.len().saturating_sub(SHOWN)..]);
        let message = format!(
            "conflict on {}: `#![lookahead = {stated}]` does not tell how to go on at the •\n    {cut}{before}• {}\n1. {}\n2. {}",
            grammar.token_name(coming[0]),
            spell(&coming).trim_end(),
            one.text,
            other.text,
        );
        let mut error = Diagnostic::error(one.span, message)
            .label(other.span, format!("reading 2: {}", other.text));
        error.labels.extend(fix.iter().map(|it| (it.span, format!("`{}` would go here", it.test))));
        let fixes = advice.into_iter().chain(fix.map(|it| it.advice)).chain([without(stated)]);
        error.help(fixes.collect::<Vec<_>>().join("\n"))
    }
}

/// The fix that always works.
pub fn without(stated: usize) -> String {
    format!("without `#![lookahead = {stated}]`, the parser reads as far as it takes")
}
