//! Random patterns with look-around and backreferences, against a backtracking matcher.

use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

use pgen_core::table::kind::INVALID;

use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::support::compile;

#[derive(Clone)]
enum Pattern {
    Class(&'static str),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    /// The least and the greatest count, and whether it is lazy.
    Repeat(Box<Pattern>, usize, Option<usize>, bool),
    Ahead(Box<Pattern>, bool),
    Behind(&'static str, bool),
    /// `^`, `(?m:^)`, `$` or `\b`.
    Anchor(&'static str),
    Group(Box<Pattern>),
    Backreference,
}

use Pattern::*;

const CLASSES: [&str; 8] = ["a", "a", "b", "-", "é", "ab", "a-é\n", "ab-é\n"];

impl Display for Pattern {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let class =
            |members: &str| format!("[{}]", members.replace('-', r"\-").replace('\n', r"\n"));
        let sign = |is_wanted: &bool| if *is_wanted { '=' } else { '!' };
        let joined = |parts: &[Pattern], between| {
            Vec::from_iter(parts.iter().map(Pattern::to_string)).join(between)
        };
        match self {
            Class(members) => out.write_str(&class(members)),
            Sequence(parts) => out.write_str(&joined(parts, "")),
            Choice(parts) => write!(out, "(?:{})", joined(parts, "|")),
            Repeat(inner, least, most, is_lazy) => {
                let most = most.map_or(String::new(), |most| most.to_string());
                write!(out, "(?:{inner}){{{least},{most}}}{}", if *is_lazy { "?" } else { "" })
            }
            Ahead(inner, is_wanted) => write!(out, "(?{}{inner})", sign(is_wanted)),
            Behind(members, is_wanted) => write!(out, "(?<{}{})", sign(is_wanted), class(members)),
            Anchor(anchor) => out.write_str(anchor),
            Group(inner) => write!(out, "({inner})"),
            Backreference => out.write_str(r"\1"),
        }
    }
}

/// Where a match has come to, and its group's text.
type Place<'a> = (usize, &'a str);

impl Pattern {
    /// All matches from `place` on, in the order in which backtracking finds them.
    fn matches<'a>(&self, text: &'a str, place @ (at, group): Place<'a>) -> Vec<Place<'a>> {
        let (before, after) = (text[..at].chars().next_back(), text[at..].chars().next());
        let only_if = |holds: bool| Vec::from_iter(holds.then_some(place));
        let is_word = |it: Option<char>| it.is_some_and(char::is_alphabetic);
        let mut all = match self {
            Class(members) => Vec::from_iter(
                after.filter(|&it| members.contains(it)).map(|it| (at + it.len_utf8(), group)),
            ),
            Sequence(parts) => parts.iter().fold(vec![place], |places, part| {
                places.into_iter().flat_map(|it| part.matches(text, it)).collect()
            }),
            Choice(parts) => parts.iter().flat_map(|part| part.matches(text, place)).collect(),
            Repeat(_, _, Some(0), _) => vec![place],
            Repeat(inner, least, most, is_lazy) => {
                let rest =
                    Repeat(inner.clone(), least.saturating_sub(1), most.map(|it| it - 1), *is_lazy);
                let mut again: Vec<_> = inner
                    .matches(text, place)
                    .into_iter()
                    .flat_map(|it| rest.matches(text, it))
                    .collect();
                let index = if *is_lazy { 0 } else { again.len() };
                again.splice(index..index, only_if(*least == 0));
                again
            }
            Ahead(inner, is_wanted) => only_if(inner.matches(text, place).is_empty() != *is_wanted),
            Behind(members, is_wanted) => {
                only_if(before.is_some_and(|it| members.contains(it)) == *is_wanted)
            }
            Anchor("^") => only_if(at == 0),
            Anchor("$") => only_if(after.is_none()),
            Anchor(r"\b") => only_if(is_word(before) != is_word(after)),
            Anchor(_) => only_if(before.is_none_or(|it| it == '\n')),
            Group(inner) => {
                inner.matches(text, place).into_iter().map(|it| (it.0, &text[at..it.0])).collect()
            }
            Backreference => {
                Vec::from_iter(text[at..].starts_with(group).then_some((at + group.len(), group)))
            }
        };
        let mut seen = Vec::new();
        all.retain(|it| !seen.contains(it) && (seen.push(*it), true).1);
        all
    }

    fn is_lazy(&self) -> bool {
        match self {
            Sequence(parts) | Choice(parts) => parts.iter().any(Pattern::is_lazy),
            Repeat(inner, least, most, is_lazy) => {
                *is_lazy && Some(*least) != *most || inner.is_lazy()
            }
            _ => false,
        }
    }

    /// The end of the token at `at`.
    fn end(&self, text: &str, at: usize) -> Option<usize> {
        let mut ends = self.matches(text, (at, "")).into_iter().map(|it| it.0);
        if self.is_lazy() { ends.next() } else { ends.max() }
    }
}

/// A pattern that takes at least one character.
fn taking(random: &mut Random, depth: usize, is_bounded: bool) -> Pattern {
    let inner = |random: &mut Random| taking(random, depth - 1, is_bounded);
    let repeat = |random: &mut Random, least| {
        let most = (is_bounded || random.percent(30)).then_some(2);
        Repeat(inner(random).into(), least, most, random.percent(20))
    };
    match random.below(if depth == 0 { 1 } else { 9 }) {
        0 | 1 => Class(random.pick(&CLASSES)),
        2 => Choice(random.several(2..=3, inner)),
        3 => repeat(random, 1),
        4 => Sequence(vec![inner(random), repeat(random, 0), inner(random)]),
        5 => Sequence(vec![inner(random), Anchor(random.pick(&[r"\b", r"\b", "$"]))]),
        _ => {
            let ahead = Sequence(random.several(1..=2, |it| taking(it, depth - 1, true)));
            let mut parts = vec![inner(random)];
            parts.insert(random.below(2), Ahead(ahead.into(), random.percent(30)));
            Sequence(parts)
        }
    }
}

fn token(random: &mut Random) -> Pattern {
    let mut parts = Vec::new();
    match random.below(10) {
        0 => parts.push(Anchor(random.pick(&["^", "(?m:^)", "(?m:^)"]))),
        1 | 2 => parts.push(Behind(random.pick(&CLASSES), random.percent(50))),
        _ => {}
    }
    let body =
        |random: &mut Random| Repeat(taking(random, 1, false).into(), 0, None, random.percent(70));
    match random.below(10) {
        // The opener has only one match, so it need give nothing back.
        ..3 => {
            let group =
                Repeat(Class(random.pick(&["a", "ab"])).into(), random.below(2), None, false);
            parts.extend(random.percent(30).then_some(Class("é")));
            parts.extend([Group(group.into()), Class("-"), body(random)]);
            parts.extend(random.percent(40).then(|| Class(random.pick(&CLASSES))));
            parts.push(Backreference);
            parts.extend(random.percent(40).then(|| Class(random.pick(&CLASSES))));
        }
        3 => {
            let other =
                Sequence(vec![Ahead(Backreference.into(), false), Class(random.pick(&CLASSES))]);
            let repeat = Repeat(other.into(), 0, None, random.percent(30));
            parts.extend([Group(Class(random.pick(&CLASSES)).into()), repeat, Backreference]);
        }
        _ => parts.push(taking(random, 3, false)),
    }
    Sequence(parts)
}

#[test]
fn look_around_and_backreferences_match_what_backtracking_does() {
    let (mut grammars, mut separate, mut closed) = (0, 0, 0);
    for_each_seed(600, |random| {
        let mut tokens = random.several(1..=3, token);
        tokens.push(Class("ab-é\n"));
        let declare = |(index, pattern)| format!("token T{index} = r\"{pattern}\";\n");
        let grammar = String::from_iter(tokens.iter().enumerate().map(declare)) + "s: .*;";
        let Ok(runtime) = noting(|| grammar.clone(), || compile(&grammar)) else { return };
        grammars += 1;
        for length in [400].into_iter().chain(1..30) {
            let letters = random
                .several(length..=length, |it| it.pick(&['a', 'a', 'b', '-', '-', 'é', '\n']));
            let text = String::from_iter(letters.chunks(12).flat_map(|it| it.iter().chain(&['?'])));
            let mut at = 0;
            for found in runtime
                .parser
                .tokens(&text)
                .take_while(|it| it.kind() != INVALID || it.text() == "?")
            {
                let ends = tokens
                    .iter()
                    .enumerate()
                    .filter_map(|it| Some((it.1.end(&text, at)?, Reverse(it.0))));
                let wanted =
                    ends.max().map_or((at + 1, INVALID), |(end, index)| (end, index.0 as u16 + 2));
                assert_eq!((found.span().end, found.kind()), wanted, "{grammar}\n{text:?} at {at}");
                let own = runtime
                    .analysis
                    .lexer
                    .separate
                    .iter()
                    .find(|it| it.opener.0 + 2 == wanted.1.into());
                separate += usize::from(own.is_some());
                closed += usize::from(own.is_some_and(|it| it.closer.is_some()));
                at = wanted.0;
            }
            assert_eq!(at, text.len(), "{grammar}\n{text:?}");
        }
    });
    assert_often("grammars", grammars, 300);
    assert_often("separate tokens", separate, 5000);
    assert_often("tokens with a backreference", closed, 2000);
}
