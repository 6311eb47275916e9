//! Guesses what a wrong grammar was meant to be, so that the code around it keeps its views.
//!
//! Nothing here is reported or run: the errors are those of the grammar as it is written, and they
//! stop the build. The guess only keeps rustc from adding others, and an editor's completion alive.

use std::path::Path;

use pgen_core::check::Checked;
use pgen_core::diagnostic::{Diagnostic, Diagnostics};
use pgen_core::syntax::{Grammar, Lexeme, LexemeKind, Reader};
use pgen_core::views::Views;

/// How often the grammar is mended and read again.
const ROUNDS: usize = 12;

/// The grammar and its views, unless it has no rule to start with.
pub fn guess(lexemes: &[Lexeme], folder: &Path) -> Option<(Grammar, Checked, Views)> {
    let (mut lexemes, mut round) = (lexemes.to_vec(), 0);
    loop {
        let Reader { grammar, mut diagnostics, .. } = Reader::from_macro(&lexemes, folder);
        let checked = Checked::new(&grammar, &mut diagnostics);
        round += 1;
        if round == ROUNDS || !mend(&mut lexemes, &grammar, &diagnostics.into_sorted()) {
            let views = (!checked.starts.is_empty())
                .then(|| Views::new(&checked, &mut Diagnostics::default()));
            return Some((grammar, checked, views?));
        }
    }
}

/// Puts misspelt names right, and removes the lexeme at which each unreadable rule went wrong.
/// Says whether there was any of those.
fn mend(lexemes: &mut Vec<Lexeme>, grammar: &Grammar, errors: &[Diagnostic]) -> bool {
    let position = |lexemes: &[Lexeme], error: &Diagnostic| {
        lexemes.iter().position(|lexeme| error.is_error && error.span.contains(lexeme.span))
    };
    let mut is_mended = false;
    for error in errors {
        if let Some((at, meant)) = position(lexemes, error).zip(error.meant()) {
            // A misspelt keyword is reported at the name after it.
            let is_keyword = error.message.starts_with("expected");
            lexemes[at - usize::from(is_keyword)].kind = LexemeKind::name(meant);
            is_mended = true;
        }
    }
    for rule in grammar.rules.iter().filter(|rule| rule.alternatives.is_empty()) {
        let error = errors.iter().find(|error| error.span > rule.name.span);
        if let Some(at) = error.and_then(|error| position(lexemes, error)) {
            // There, something before it is unfinished.
            let is_end = matches!(lexemes[at].kind, LexemeKind::Punct(';' | '|' | ')' | ']' | '>'));
            lexemes.remove(at - usize::from(is_end));
            is_mended = true;
        }
    }
    is_mended
}
