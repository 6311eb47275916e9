//! Writes a pattern in the syntax of the `regex` crate, as a Rust literal.

use super::pattern::Pattern;
use crate::import::layout::{INDENT, WIDTH};
use crate::import::syntax::Member;

/// Gives the name by which a pattern refers to a rule.
pub type RuleName<'a> = &'a dyn Fn(&str) -> String;

/// `"text"`.
pub fn exact(text: &str) -> String {
    format!("{text:?}")
}

/// `r"pattern"`.
pub fn on_one_line(pattern: &Pattern, name: RuleName) -> String {
    let mut speller = Speller { name, is_verbose: false, has_dot: false, pieces: Vec::new() };
    speller.pattern(pattern, Place::Whole);
    raw(&format!("{}{}", if speller.has_dot { "(?s)" } else { "" }, speller.pieces.concat()))
}

/// `r"(?x) pattern"`, with each alternative on lines of its own that fit the page.
pub fn on_lines(pattern: &Pattern, name: RuleName) -> String {
    let mut speller = Speller { name, is_verbose: true, has_dot: false, pieces: Vec::new() };
    let alternatives = match pattern {
        Pattern::Choice(parts) if !parts.is_empty() => parts,
        _ => std::slice::from_ref(pattern),
    };
    let mut text = String::new();
    for (index, alternative) in alternatives.iter().enumerate() {
        speller.pattern(alternative, Place::Whole);
        let margin =
            if alternatives.len() == 1 { INDENT.to_owned() } else { format!("{INDENT}  ") };
        let mut line = if index == 0 { margin.clone() } else { format!("{INDENT}| ") };
        for piece in speller.pieces.drain(..) {
            // There is room left for the margin of a mode, and for the literal's end.
            if line.len() + piece.len() > WIDTH - 2 * INDENT.len() && line.len() > margin.len() {
                text += &format!("\n{}", std::mem::replace(&mut line, margin.clone()));
            }
            line += &piece;
        }
        text += &format!("\n{line}");
    }
    raw(&format!("(?{}x){text}", if speller.has_dot { "s" } else { "" }))
}

fn raw(text: &str) -> String {
    let hashes = |after: &str| 1 + after.len() - after.trim_start_matches('#').len();
    let fence = "#".repeat(text.split('"').skip(1).map(hashes).max().unwrap_or(0));
    format!("r{fence}\"{text}\"{fence}")
}

/// Where a pattern stands, which decides whether it needs brackets.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Whole,
    InSequence,
    Repeated,
}

struct Speller<'a> {
    name: RuleName<'a>,
    /// Whether `(?x)` holds.
    is_verbose: bool,
    has_dot: bool,
    /// A line may end between any two.
    pieces: Vec<String>,
}

impl Speller<'_> {
    fn pattern(&mut self, pattern: &Pattern, place: Place) {
        let needs_brackets = match pattern {
            Pattern::Choice(parts) => !parts.is_empty() && place != Place::Whole,
            Pattern::Text(text) => place == Place::Repeated && text.chars().count() > 1,
            Pattern::Sequence(_) | Pattern::Repeat { .. } => place == Place::Repeated,
            _ => false,
        };
        if needs_brackets {
            return self.bracketed("(", pattern);
        }
        match pattern {
            Pattern::Text(text) => {
                let escaped = text.chars().map(|it| self.escaped(it, r"\.+*?()|[]{}^$"));
                self.pieces.push(escaped.collect());
            }
            Pattern::Set { members, is_negated } => self.set(members, *is_negated),
            Pattern::End => self.pieces.push(r"(?![\s\S])".to_owned()),
            Pattern::Rule(name) => self.pieces.push(format!("(?&{})", (self.name)(name))),
            Pattern::Sequence(parts) => {
                parts.iter().for_each(|part| self.pattern(part, Place::InSequence));
            }
            Pattern::Choice(parts) if parts.is_empty() => self.set(&[], false),
            Pattern::Choice(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    self.pieces.extend((index > 0).then(|| "|".to_owned()));
                    self.pattern(part, Place::Whole);
                }
            }
            Pattern::Repeat { inner, repeat, is_lazy } => {
                self.pattern(inner, Place::Repeated);
                self.attach(&repeat.sign().to_string());
                self.attach(if *is_lazy { "?" } else { "" });
            }
            Pattern::Cased { inner, ignore_case } => {
                self.bracketed(if *ignore_case { "(?i:" } else { "(?-i:" }, inner);
            }
        }
    }

    fn bracketed(&mut self, open: &str, inner: &Pattern) {
        self.pieces.push(open.to_owned());
        self.pattern(inner, Place::Whole);
        self.attach(")");
    }

    fn set(&mut self, members: &[Member], is_negated: bool) {
        match (members, is_negated) {
            ([], true) => {
                self.has_dot = true;
                return self.pieces.push(".".to_owned());
            }
            ([], false) => return self.pieces.push(r"[^\s\S]".to_owned()),
            ([Member::Property(property)], false) => return self.pieces.push(property.clone()),
            _ => {}
        }
        // `&&`, `--` and `~~` are operators in a class, and `[:` starts a named one.
        let escaped = |it: char| match it {
            _ if it.is_ascii() => self.escaped(it, r"\[]^-&~"),
            _ => it.escape_unicode().to_string(),
        };
        let spell = |member: &Member| match *member {
            Member::Range(only, last) if only == last => self.escaped(only, r"\[]^-&~"),
            Member::Range(first, last) => format!("{}-{}", escaped(first), escaped(last)),
            Member::Property(ref property) => property.clone(),
        };
        let mut pieces: Vec<_> = members.iter().map(spell).collect();
        pieces[0].insert_str(0, if is_negated { "[^" } else { "[" });
        self.pieces.extend(pieces);
        self.attach("]");
    }

    fn attach(&mut self, text: &str) {
        if let Some(last) = self.pieces.last_mut() {
            *last += text;
        }
    }

    fn escaped(&self, character: char, special: &str) -> String {
        match character {
            ' ' | '#' if self.is_verbose => format!("\\{character}").replace(' ', "x20"),
            _ if special.contains(character) => format!("\\{character}"),
            '\'' | '"' => character.to_string(),
            '\0' => r"\u{0}".to_owned(),
            // This spells out all that cannot be seen, and the `regex` crate reads it as Rust does.
            _ => character.escape_debug().to_string(),
        }
    }
}
