//! Exact text that was meant as a pattern, as in `token INT = "[0-9]+"`.

use regex_syntax::hir::translate::Translator;

use super::{raw, shortest_match, visible};
use crate::check::Checked;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::pattern::Regex;
use crate::lexer::written::Written;
use crate::lexer::{Alphabet, token};
use crate::syntax::{Name, Pattern};

pub fn warn(grammar: &Checked, diagnostics: &mut Diagnostics) {
    let tokens =
        grammar.definitions.iter().map(|it| (&it.pattern, grammar.tokens[it.token].name.is_some()));
    let fragments = grammar.fragments.iter().map(|fragment| (&fragment.pattern, true));
    for (pattern, is_declared) in tokens.chain(fragments) {
        let Name { text, span } = &pattern.text;
        if !pattern.exact || !is_plainly_a_pattern(text) {
            continue;
        }
        // A token must take at least one character.
        let repeated = text.strip_suffix('*').map(|it| format!("{it}+"));
        let mut meant = [text.clone()].into_iter().chain(repeated).map(|it| visible(&it));
        let Some((input, meant)) = meant.find_map(|it| Some((some_match(&it)?, raw(&it)))) else {
            continue;
        };
        let message = format!(
            "{text:?} looks like a pattern, but is exact text: it does not match {input:?}"
        );
        let help = match is_declared {
            true => format!("a pattern has an `r` before it: `{meant}`"),
            false => format!("declare `token NAME = {meant};`, and write `NAME` here"),
        };
        diagnostics.push(Diagnostic::warning("pattern_without_r", *span, message).help(help));
    }
}

/// Whether `text` has what patterns are full of, and no language has as a keyword or an operator.
fn is_plainly_a_pattern(text: &str) -> bool {
    const SIGNS: [&str; 14] = [
        r"\d+", r"\d*", r"\d{", r"\w+", r"\w*", r"\s+", r"\s*", r"\S+", r"\p{", ".*?", ".+?",
        "(?s)", "(?i)", "(?x)",
    ];
    const RANGES: [&str; 8] = ["a-z", "A-Z", "a-f", "A-F", "0-9", "1-9", "0-7", "0-1"];
    let is_class = |(inside, after): (&str, &str)| {
        let others = RANGES.iter().fold(inside.to_owned(), |rest, range| rest.replace(range, ""));
        let has_range = others != inside && others.matches(char::is_alphabetic).count() <= 2;
        has_range
            || (inside.len() > 1 && (inside.starts_with('^') || after.starts_with(['+', '*'])))
    };
    let is_word = |part: &str| part.len() > 1 && part.chars().all(char::is_alphabetic);
    SIGNS.iter().any(|sign| text.contains(sign))
        || matches!(text, " +" | " *" | "\t+" | "\n+")
        || text.split('[').skip(1).filter_map(|rest| rest.split_once(']')).any(is_class)
        || (text.contains('|') && text.split('|').all(is_word))
}

/// What `pattern` would match, if a token could have it.
fn some_match(pattern: &str) -> Option<String> {
    let text = Name { text: pattern.to_owned(), ..Name::default() };
    let written =
        Written::new(&Pattern { text, exact: false }).ok().filter(|it| it.uses.is_empty())?;
    let regex =
        Regex::new(&Translator::new().translate(pattern, &written.ast).ok()?, false).ok()?;
    let alphabet = Alphabet::new([&regex].into_iter(), false)?;
    let root = Some(&regex.root).filter(|root| !root.is_special())?;
    shortest_match(&token::dfa(root, &regex.sets, &alphabet).ok()?, &alphabet)
}
