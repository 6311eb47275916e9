//! The result of the peers that run actions instead of building a tree.
//!
//! It is as cheap as a usable value can be: strings are borrowed unless they hold escapes, and
//! objects are vectors, with no hashing.

use std::borrow::Cow;
use std::hint::black_box;

use super::ValueCounts;

#[derive(Clone)]
pub enum Value<'a> {
    Object(Vec<Member<'a>>),
    Array(Vec<Value<'a>>),
    String(Cow<'a, str>),
    Number(f64),
    Bool(bool),
    Null,
}

pub type Member<'a> = (Cow<'a, str>, Value<'a>);

impl Value<'_> {
    /// From a token that a lexer has checked.
    pub fn number(token: &str) -> Self {
        Self::Number(token.parse().expect("a JSON number is also a Rust float"))
    }

    pub fn counts(self) -> ValueCounts {
        ValueCounts::of(&self, Self::walk)
    }

    fn walk(&self, counts: &mut ValueCounts) {
        match self {
            Self::Object(members) => {
                counts.objects += 1;
                for (key, value) in members {
                    counts.key(key);
                    value.walk(counts);
                }
            }
            Self::Array(values) => {
                counts.arrays += 1;
                values.iter().for_each(|value| value.walk(counts));
            }
            Self::String(text) => counts.string(text),
            Self::Number(number) => counts.number(*number),
            Self::Bool(truth) => {
                black_box(*truth);
                counts.words += 1;
            }
            Self::Null => counts.words += 1,
        }
    }
}

/// The text that a string token stands for. The token has its quotes, and has been checked.
pub fn unquote(token: &str) -> Cow<'_, str> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains('\\') {
        return Cow::Borrowed(rest);
    }
    let mut text = String::with_capacity(rest.len());
    while let Some(backslash) = rest.find('\\') {
        text.push_str(&rest[..backslash]);
        rest = decode_escape(&rest[backslash..], &mut text);
    }
    text.push_str(rest);
    Cow::Owned(text)
}

/// Decodes the escape that begins `rest`, and gives what follows it.
fn decode_escape<'a>(mut rest: &'a str, text: &mut String) -> &'a str {
    text.push(match rest.as_bytes()[1] {
        b'b' => '\u{8}',
        b'f' => '\u{c}',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'u' => {
            // A whole run at once, because two escapes may make one character.
            let units = std::iter::from_fn(|| {
                let (digits, after) = rest.strip_prefix("\\u")?.split_at(4);
                rest = after;
                u16::from_str_radix(digits, 16).ok()
            });
            text.extend(char::decode_utf16(units).map(|unit| unit.unwrap_or('\u{fffd}')));
            return rest;
        }
        itself => char::from(itself),
    });
    &rest[2..]
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_are_decoded() {
        assert_eq!(super::unquote(r#""a\n\\u\u00e9\ud83e\udd80\"""#), "a\n\\ué🦀\"");
    }
}
