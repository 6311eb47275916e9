//! Contextual tokens that never win their contest with the ordinary ones, or win too much.

use super::{Token, matches, raw, shortest_match};
use crate::check::Checked;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::{Lexer, describe};
use crate::rules::Sets;
use crate::syntax::Timing;

pub fn warn(
    grammar: &Checked,
    sets: &Sets,
    lexer: &Lexer,
    tokens: &[Token<'_>],
    diagnostics: &mut Diagnostics,
) {
    // The sets know nothing of tests, which can keep two tokens from meeting.
    let contest = Contest { grammar, sets: grammar.tests.is_empty().then_some(sets), lexer };
    for own in tokens.iter().filter(|it| it.is_contextual && !it.is_skip && !it.goes_on) {
        let warning = match own.definition.pattern.exact {
            true => contest.word(own),
            false => tokens.iter().find_map(|other| contest.shadowed(own, other)),
        };
        warning.into_iter().for_each(|warning| diagnostics.push(warning));
    }
}

struct Contest<'a> {
    grammar: &'a Checked,
    sets: Option<&'a Sets>,
    lexer: &'a Lexer,
}

impl Contest<'_> {
    /// A word that a name also matches loses to it where that can come, and cuts it anywhere else.
    fn word(&self, Token { definition, .. }: &Token<'_>) -> Option<Diagnostic> {
        let (text, span) = (&definition.pattern.text.text, definition.pattern.text.span);
        let longer = text.ends_with(char::is_alphabetic).then(|| format!("{text}s"))?;
        let (found, length) =
            self.lexer.modes[definition.mode].longest_match(&self.lexer.alphabet, &longer)?;
        let other = &self.grammar.definitions[found.definition];
        if length != longer.len() || other.pattern.exact || other.token >= self.grammar.significant
        {
            return None;
        }
        let [own, name] = [definition.token, other.token].map(|it| describe(self.grammar, it));
        let soft = format!("remove `#[contextual]`, and declare `soft {text:?};`");
        Some(if self.sets.is_some_and(|sets| !sets.tells_apart(definition.token, other.token)) {
            let message = format!(
                "{own} never wins: wherever it can come, so can {name}, which takes {text:?}"
            );
            Diagnostic::warning("unreachable", span, message).help(soft)
        } else {
            let message = format!("{own} can end inside {name}: {longer:?} is cut after {text:?}");
            let pattern = raw(&format!(r"{}\b", regex_syntax::escape(text)));
            Diagnostic::warning("token_takes_text", span, message)
                .help(format!("write `{pattern}`, or {soft}"))
        })
    }

    /// Wherever the text of `other` can come, `own` can too, and takes it with whatever follows.
    fn shadowed(&self, own: &Token<'_>, other: &Token<'_>) -> Option<Diagnostic> {
        let (alphabet, [one, two]) = (&self.lexer.alphabet, [own.definition, other.definition]);
        let is_rival =
            two.pattern.exact && !other.is_skip && !other.is_contextual && one.mode == two.mode;
        if !is_rival || self.grammar.tokens[one.token].timing == Timing::Fallback {
            return None;
        }
        let text = shortest_match(other.dfa, alphabet)?;
        let takes_all = [" a", "a", "1", ".", "("]
            .iter()
            .all(|next| matches(own.dfa, alphabet, &format!("{text}{next}")));
        self.sets.filter(|sets| takes_all && !sets.tells_apart(two.token, one.token))?;
        let [taker, name] = [one.token, two.token].map(|it| describe(self.grammar, it));
        let message = format!(
            "{taker} can come wherever {name} can, and is longer: it takes all of {:?}",
            text + " a"
        );
        let help = format!(
            "write `#[contextual(fallback)]` before {taker}, which then gives way to what the parser can take"
        );
        Some(
            Diagnostic::warning("unreachable", one.pattern.text.span, message)
                .help(help)
                .label(two.pattern.text.span, format!("{name} is here")),
        )
    }
}
