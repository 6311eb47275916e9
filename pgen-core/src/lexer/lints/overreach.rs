//! Tokens that take text which belongs to the next one.
//!
//! Each finding is a text that a reader takes for two tokens, and that the lexer cuts elsewhere:
//!
//! | The token | The text | Is cut as |
//! |---|---|---|
//! | goes on past its closer | `/***/ a /**/` | one comment |
//! | goes on into a comment | `+/*` | one operator |
//! | ends inside a word | `is nothing` | `is not`, `hing` |

use std::collections::VecDeque;

use super::{Token, can_end, matches, opener, raw, sample, shortest_match, visible, walk};
use crate::check::Checked;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lexer::{Alphabet, Lexer, describe};
use crate::util::Interner;

/// The longest closer that is looked for, and the most places in the search for a text.
const CLOSER: usize = 8;
const PLACES: usize = 2_000;

pub fn warn(grammar: &Checked, lexer: &Lexer, tokens: &[Token<'_>], diagnostics: &mut Diagnostics) {
    let comments: Vec<_> = tokens
        .iter()
        .filter(|it| it.is_skip)
        .map(|&it| (it, opener(it.dfa, &lexer.alphabet).0))
        .collect();
    for &token in tokens.iter().filter(|it| !it.goes_on) {
        let taker = Taker { grammar, lexer, alphabet: &lexer.alphabet, token };
        let warning = match token.definition.pattern.exact {
            true => taker.ends_inside_word(),
            false => taker
                .passes_closer()
                .or_else(|| comments.iter().find_map(|it| taker.takes_opener(it))),
        };
        warning.into_iter().for_each(|warning| diagnostics.push(warning));
    }
}

struct Taker<'a> {
    grammar: &'a Checked,
    lexer: &'a Lexer,
    alphabet: &'a Alphabet,
    token: Token<'a>,
}

impl Taker<'_> {
    /// The token is free text between an opener and a closer, and can go on after the first closer.
    fn passes_closer(&self) -> Option<Diagnostic> {
        let (dfa, alphabet) = (self.token.dfa, self.alphabet);
        let (open, inside) = Some(opener(dfa, alphabet)).filter(|it| !it.0.is_empty())?;
        let shortest = shortest_match(dfa, alphabet)?;
        // A closer of one character is often doubled to stand for itself.
        let close = shortest.strip_prefix(&open).filter(|it| (2..=CLOSER).contains(&it.len()))?;
        if close.contains(char::is_alphanumeric)
            || !matches(dfa, alphabet, &format!("{open} a {close}"))
        {
            return None;
        }
        // An escape may hide a closer, and a second opener may nest.
        let letters: Vec<_> = close.chars().chain(['a']).filter(|&it| it != '\\').collect();
        let (mut seen, mut todo) = (Interner::default(), VecDeque::from([(inside, String::new())]));
        while let Some((state, body)) = todo.pop_front().filter(|_| seen.len() < PLACES) {
            if body.ends_with(close) {
                let rests = [format!(" a {open}{close}"), format!(" a {close}")];
                let goes_on = |rest: &String| {
                    walk(dfa, alphabet, state, rest).is_some_and(|it| can_end(dfa, alphabet, it))
                };
                if let Some(rest) = rests.into_iter().find(goes_on) {
                    let text = format!("{open}{body}{rest}");
                    let [open, close] = [&open, close].map(|it| visible(&regex_syntax::escape(it)));
                    let message = format!(
                        "{} runs past its closer: it takes all of {text:?}",
                        self.name(self.token)
                    );
                    let cure = raw(&format!("(?s){open}.*?{close}"));
                    return Some(
                        self.warning(message, format!("end it at the first closer: `{cure}`")),
                    );
                }
                continue;
            }
            for &letter in letters.iter().filter(|_| open == close || !body.ends_with(&open)) {
                let Some(next) = dfa.next(state, alphabet.class_of(letter)) else { continue };
                let longer = format!("{body}{letter}");
                let tail: String = longer.chars().rev().take(CLOSER).collect();
                todo.extend(seen.insert((next, tail)).then_some((next, longer)));
            }
        }
        None
    }

    /// The token is a run of punctuation, and can go on with the opener of a comment.
    fn takes_opener(&self, (comment, open): &(Token<'_>, String)) -> Option<Diagnostic> {
        let (Token { dfa, definition, .. }, alphabet) = (self.token, self.alphabet);
        let is_comment = comment.goes_on
            || !comment.definition.push.is_empty()
            || walk(comment.dfa, alphabet, 0, &format!("{open}a a")).is_some();
        let is_candidate = is_comment && !self.token.is_skip && !self.token.is_contextual;
        if !is_candidate || open.len() < 2 || comment.definition.mode != definition.mode {
            return None;
        }
        let is_word =
            |class: usize| class < alphabet.classes && sample(alphabet, class).is_alphanumeric();
        let text = format!("{}{open}", shortest_match(dfa, alphabet)?);
        if self.winner(&text) != Some((self.token.index, text.len()))
            || dfa.states.iter().flat_map(|state| &state.arcs).any(|arc| is_word(arc.0))
        {
            return None;
        }
        let (own, other) = (self.name(self.token), self.name(*comment));
        let message = format!("{own} takes the start of {other}: all of {text:?} is one token");
        let help = format!(
            "put `(?!{})` before each character that {own} repeats",
            visible(&regex_syntax::escape(open))
        );
        let warning = self.warning(message, help);
        Some(warning.label(comment.definition.pattern.text.span, format!("{other} is here")))
    }

    /// The token is text of several words, and wins where the last of them goes on.
    fn ends_inside_word(&self) -> Option<Diagnostic> {
        let text = &self.token.definition.pattern.text.text;
        let (_, last) = text.rsplit_once(' ').filter(|it| it.1.ends_with(char::is_alphabetic))?;
        let (longer, word) = (format!("{text}s"), format!("{last}s"));
        let cuts = self.winner(&longer) == Some((self.token.index, text.len()));
        self.winner(&word).filter(|it| {
            cuts && it.1 == word.len() && !self.grammar.definitions[it.0].pattern.exact
        })?;
        let message = format!(
            "{} can end inside a word: {longer:?} is cut after {text:?}",
            self.name(self.token)
        );
        let words: Vec<_> = text.split_whitespace().map(|word| format!("{word:?}")).collect();
        let pattern = raw(&format!(r"{}\b", regex_syntax::escape(text)));
        Some(self.warning(
            message,
            format!(
                "write a token for each word, {}, or declare one as `{pattern}`",
                words.join(" ")
            ),
        ))
    }

    /// The definition that the lexer finds at the start of `text`, and its length.
    fn winner(&self, text: &str) -> Option<(usize, usize)> {
        let found =
            self.lexer.modes[self.token.definition.mode].longest_match(self.alphabet, text)?;
        Some((found.0.definition, found.1))
    }

    fn warning(&self, message: String, help: String) -> Diagnostic {
        Diagnostic::warning("token_takes_text", self.token.definition.pattern.text.span, message)
            .help(help)
    }

    fn name(&self, token: Token<'_>) -> String {
        describe(self.grammar, token.definition.token)
    }
}
