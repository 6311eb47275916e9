//! Guesses what a wrong grammar was meant to be, so that tools can go on after its errors.
//!
//! Nothing here is reported or run: the errors are those of the grammar as it is written, and they
//! stop the build. The guess only keeps rustc from adding others, and an editor's completion alive.
//!
//! ```text
//! list: "[" itme* "]";   item: NUMBER | ) list;      is taken for
//! list: "[" item* "]";   item: NUMBER | list;
//! ```

use crate::check::Checked;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::source::{Host, Sources};
use crate::syntax::{Grammar, Lexeme, LexemeKind, Reader, Root};
use crate::views::Views;

/// How often the grammar is mended and read again.
const ROUNDS: usize = 12;

/// The best guess at a grammar that has errors. Its spans are those of the text as it is written.
pub struct Mended {
    /// The mended grammar.
    pub written: Grammar,
    /// Its files, which are more than the wrong grammar's if an `include` has been mended.
    pub sources: Sources,
    /// The same grammar with its names resolved.
    pub grammar: Checked,
    /// Its typed views.
    pub views: Views,
}

impl Mended {
    /// Mends `root`, but not the files that it includes. There is no result without a start rule.
    pub fn new(mut root: Root, host: &dyn Host) -> Option<Mended> {
        let mut round = 0;
        loop {
            let Reader { grammar: written, sources, mut diagnostics, .. } = root.read(host);
            let grammar = Checked::new(&written, &mut diagnostics);
            round += 1;
            if round == ROUNDS || !mend(&mut root.lexemes, &written, &diagnostics.into_sorted()) {
                grammar.starts.first()?;
                let views = Views::new(&grammar, &mut Diagnostics::default());
                return Some(Mended { written, sources, grammar, views });
            }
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
