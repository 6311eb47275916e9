//! Reads the format of CPython's `Grammar` files.

use super::body::Body;
use super::cursor::{Cursor, Parsed};
use super::lexeme::{identifier, quoted_length, word_length};
use super::{Attributes, Expr, Grammar, Lexeme, LexemeKind, Rule};
use crate::diagnostic::Diagnostics;
use crate::source::Span;

const FORMAT: &str = "in the classic format a rule is `name: …` and ends with its line, \
    unless a bracket is open; a file in the inline syntax is named `.pgen`";

/// Adds the rules in `text` to `grammar`.
pub fn read(text: &str, source: usize, grammar: &mut Grammar, diagnostics: &mut Diagnostics) {
    let lexemes = cut(text, source);
    for line in lexemes.split_inclusive(|lexeme| lexeme.kind == LexemeKind::LineEnd) {
        let cursor = &mut Cursor::new(line);
        if cursor.peek(0) == Some(&LexemeKind::LineEnd) {
            continue;
        }
        let name = match cursor.name("the name of a rule") {
            Ok(name) if cursor.eat(':') => name,
            other => {
                let error = other.map_or_else(|error| error, |_| cursor.unexpected("`:`"));
                diagnostics.push(error.help(FORMAT));
                grammar.incomplete = true;
                continue;
            }
        };
        let alternatives = alternatives(cursor).unwrap_or_else(|error| {
            diagnostics.push(error);
            Vec::new()
        });
        let attributes = Attributes { greedy: true, ..Attributes::default() };
        grammar.rules.push(Rule { attributes, classic: true, ..Rule::plain(name, alternatives) });
    }
}

fn alternatives(cursor: &mut Cursor) -> Parsed<Vec<Expr>> {
    let body = Body { at_declaration: &|_| false, inline: false };
    let mut alternatives = Vec::new();
    while alternatives.is_empty() || cursor.eat('|') {
        alternatives.push(body.sequence(cursor, 0)?);
    }
    match cursor.peek(0) {
        None | Some(LexemeKind::LineEnd) => Ok(alternatives),
        _ => Err(cursor.unexpected("the end of the rule").help(FORMAT)),
    }
}

fn cut(text: &str, source: usize) -> Vec<Lexeme> {
    let mut lexemes = Vec::new();
    let (mut start, mut open_brackets) = (0, 0_usize);
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        let line = || rest.split(['\n', '\r']).next().unwrap_or(rest);
        let (length, kind) = match first {
            // A new rule ends the one before even so: one unclosed bracket is one error.
            '\n' | '\r' if open_brackets == 0 || starts_rule(&rest[1..]) => {
                open_brackets = 0;
                (1, Some(LexemeKind::LineEnd))
            }
            '#' => (line().len(), None),
            ',' => (1, None),
            '"' | '\'' => match quoted_length(line()) {
                Some(length) => (length, Some(LexemeKind::Text(unescape(&rest[1..length - 1])))),
                None => (line().len(), Some(LexemeKind::Invalid("this text is not closed".into()))),
            },
            _ if first.is_whitespace() => (first.len_utf8(), None),
            _ if !first.is_ascii_digit() && word_length(rest) > 0 => {
                (word_length(rest), Some(identifier(&rest[..word_length(rest)])))
            }
            _ => {
                open_brackets += usize::from(matches!(first, '(' | '['));
                open_brackets -= usize::from(matches!(first, ')' | ']') && open_brackets > 0);
                (first.len_utf8(), Some(LexemeKind::Punct(first)))
            }
        };
        let span = Span { source, start, end: start + length };
        lexemes.extend(kind.map(|kind| Lexeme { kind, span }));
        start = span.end;
    }
    lexemes
}

fn starts_rule(line: &str) -> bool {
    let name = word_length(line);
    name > 0 && line[name..].trim_start_matches([' ', '\t']).starts_with(':')
}

/// A backslash before a quote or another backslash stands for that character.
fn unescape(inside: &str) -> String {
    let mut characters = inside.chars().peekable();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '\\' && "\\'\"".contains(*next));
        text.push(escaped.unwrap_or(character));
    }
    text
}
