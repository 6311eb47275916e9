//! Passes over the Rust in a grammar: types and actions. Only rustc looks inside them.

use super::cursor::{Cursor, Parsed};
use super::{LexemeKind, Name};
use crate::diagnostic::Diagnostic;

/// Reads a type, up to the first thing that cannot be part of it or at which it `ends`. The
/// result's text is spelt in one way, so that types which are written alike have the same.
pub fn read_type(cursor: &mut Cursor, ends: &dyn Fn(&Cursor) -> bool) -> Parsed<Name> {
    let (start, mut text, mut open) = (cursor.span(), String::new(), Vec::new());
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    while !(open.is_empty() && ends(cursor)) {
        let word = match cursor.peek(0) {
            Some(LexemeKind::Punct(':')) if cursor.is(1, ':') => "::".to_owned(),
            Some(LexemeKind::Punct('-')) if cursor.is(1, '>') => "->".to_owned(),
            Some(&LexemeKind::Punct(punct)) => {
                match (punct, open.last()) {
                    ('(' | '[' | '<', _) | ('{', Some(_)) => open.push(punct),
                    (')', Some('(')) | (']', Some('[')) | ('}', Some('{')) | ('>', Some('<')) => {
                        open.pop();
                    }
                    // A parameter's name; an array's length, which can be any expression.
                    (':', Some('(')) | (_, Some('[' | '{')) | (',' | '=', Some(_)) => {}
                    ('&' | '*' | '\'' | '+' | '!' | '?', _) => {}
                    _ => break,
                }
                punct.to_string()
            }
            Some(LexemeKind::Name(name)) => name.clone(),
            Some(LexemeKind::Number(number)) => number.to_string(),
            Some(LexemeKind::Text(text)) if !open.is_empty() || cursor.is_after("extern") => {
                format!("{text:?}")
            }
            _ => break,
        };
        if text.ends_with([',', ';']) || (text.ends_with(is_word) && word.starts_with(is_word)) {
            text.push(' ');
        }
        text += &word;
        cursor.at += if matches!(&*word, "::" | "->") { 2 } else { 1 };
    }
    if text.is_empty() {
        return Err(cursor.unexpected("a type"));
    } else if let Some(bracket) = open.last() {
        return Err(Diagnostic::error(
            start,
            format!("this type has a `{bracket}` that is not closed"),
        ));
    }
    Ok(Name { text, span: start.to(cursor.previous_span()) })
}

/// Reads generic parameters, if any come next. Each result has a parameter's name for its text, and
/// its bounds in its span.
pub fn read_generics(cursor: &mut Cursor) -> Parsed<Vec<Name>> {
    let mut parameters = Vec::new();
    let mut goes_on = cursor.eat('<');
    while goes_on && !cursor.eat('>') {
        let start = cursor.span();
        cursor.at += usize::from(cursor.peek_name(0) == Some("const"));
        let tick = if cursor.eat('\'') { "'" } else { "" };
        let text = tick.to_owned() + &cursor.name("a generic parameter")?.text;
        if text == "'input" {
            let error = Diagnostic::error(start, "`'input` is the lifetime of the text");
            return Err(error.help("it needs no declaration"));
        } else if cursor.eat(':') {
            read_type(cursor, &|_| false)?;
        }
        parameters.push(Name { text, span: start.to(cursor.previous_span()) });
        goes_on = cursor.eat(',');
        if !goes_on && !cursor.eat('>') {
            return Err(cursor.unexpected("`,` or `>`"));
        }
    }
    Ok(parameters)
}
