//! The values of `'text'` and `[sets]`.
//!
//! ANTLR counts in code points, of which surrogates are some. No UTF-8 input has one, so they
//! match nothing here, as they do there in a decoded file.

use std::str::Chars;

use crate::import::syntax::{Atom, Member};

/// The error says what is wrong with the literal.
type Unescaped<T> = Result<T, String>;

pub fn text(literal: &str) -> Unescaped<Atom> {
    let text: Option<String> = code_points(literal)?.into_iter().map(char::from_u32).collect();
    Ok(text.map_or(Atom::Set(Vec::new()), Atom::Text))
}

/// `'a'..'z'`.
pub fn range(first: &str, last: &str) -> Unescaped<Atom> {
    match (&code_points(first)?[..], &code_points(last)?[..]) {
        (&[first], &[last]) => Ok(Atom::Set(between(first, last)?.into_iter().collect())),
        _ => Err("each end of a range must be one character".to_owned()),
    }
}

/// The set, and the properties in it that the `regex` crate does not know.
pub fn set(literal: &str) -> Unescaped<(Atom, Vec<String>)> {
    let (mut members, mut unknown) = (Vec::new(), Vec::new());
    let rest = &mut inside(literal)?;
    loop {
        if let Some(sign @ ("\\p" | "\\P")) = rest.as_str().get(..2) {
            rest.nth(1);
            let name = braced(rest).ok_or("a property is written `\\p{Name}`")?;
            match property(sign, name) {
                Some(property) => members.push(Member::Property(property)),
                None => unknown.push(name.to_owned()),
            }
        } else if let Some(first) = code_point(rest)? {
            let mut last = first;
            if rest.as_str().starts_with('-') && rest.as_str().len() > 1 {
                rest.next();
                last = code_point(rest)?.unwrap_or(first);
            }
            members.extend(between(first, last)?);
        } else {
            return Ok((Atom::Set(members), unknown));
        }
    }
}

fn property(sign: &str, name: &str) -> Option<String> {
    let name: String = name.split([' ', '-']).collect::<Vec<_>>().join("_");
    let is_plain = name.chars().all(|it| it.is_ascii_alphanumeric() || "_=".contains(it));
    // ANTLR adds these to Unicode's.
    let set = match &*name.to_lowercase() {
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}",
        "emojipresentation=textdefault" => r"\p{Emoji}--\p{Emoji_Presentation}",
        "emojipresentation=text" => r"\P{Emoji}",
        "emojirk" => r"\p{Regional_Indicator}*\#0-9\u{a9}\u{ae}\u{2122}\u{3030}\u{303d}",
        "emojinrk" => {
            r"\p{Emoji}--\p{Regional_Indicator}*\#0-9\u{a9}\u{ae}\u{2122}\u{3030}\u{303d}"
        }
        "cs" | "surrogate" | "general_category=cs" | "general_category=surrogate" => r"^\s\S",
        _ => {
            let property = format!("{sign}{{{name}}}");
            return (is_plain && regex_syntax::parse(&property).is_ok()).then_some(property);
        }
    };
    Some(if sign == "\\p" { format!("[{set}]") } else { format!("[^[{set}]]") })
}

fn between(first: u32, last: u32) -> Unescaped<Option<Member>> {
    if first > last {
        return Err("this range ends before it starts".to_owned());
    }
    let first = char::from_u32(first).unwrap_or('\u{e000}');
    let last = char::from_u32(last).unwrap_or('\u{d7ff}');
    Ok((first <= last).then_some(Member::Range(first, last)))
}

fn inside(literal: &str) -> Unescaped<Chars<'_>> {
    match &literal[1..literal.len() - 1] {
        "" => Err(format!("`{literal}` is empty, which ANTLR does not allow")),
        inside => Ok(inside.chars()),
    }
}

fn code_points(literal: &str) -> Unescaped<Vec<u32>> {
    let (rest, mut points) = (&mut inside(literal)?, Vec::new());
    while let Some(point) = code_point(rest)? {
        match (points.last_mut(), point) {
            (Some(high @ 0xd800..0xdc00), 0xdc00..0xe000) => {
                *high = 0x10000 + ((*high - 0xd800) << 10) + (point - 0xdc00);
            }
            _ => points.push(point),
        }
    }
    Ok(points)
}

fn code_point(rest: &mut Chars) -> Unescaped<Option<u32>> {
    let character = match rest.next() {
        Some('\\') => match rest.next().unwrap_or('\\') {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'b' => '\u{8}',
            'f' => '\u{c}',
            'u' => return numbered(rest).map(Some),
            other if other.is_alphanumeric() => {
                return Err(format!("`\\{other}` is no escape that ANTLR knows"));
            }
            other => other,
        },
        Some(character) => character,
        None => return Ok(None),
    };
    Ok(Some(character.into()))
}

/// What follows `\u`.
fn numbered(rest: &mut Chars) -> Unescaped<u32> {
    let digits = braced(rest).or_else(|| {
        let (digits, after) = rest.as_str().split_at_checked(4)?;
        *rest = after.chars();
        Some(digits)
    });
    let digits = digits.filter(|digits| !digits.starts_with('+'));
    let point = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let point = point.filter(|&point| point <= char::MAX.into());
    point.ok_or_else(|| r"a code point is written `\u00e9` or `\u{1f600}`, up to 10ffff".to_owned())
}

fn braced<'a>(rest: &mut Chars<'a>) -> Option<&'a str> {
    let (inside, after) = rest.as_str().strip_prefix('{')?.split_once('}')?;
    *rest = after.chars();
    Some(inside)
}
