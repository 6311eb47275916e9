//! A version number. It is so short that starting and stopping are much of the work.

use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{opt, preceded, seq};
use winnow::error::EmptyError;
use winnow::token::take_while;

use super::{Language, contestant};
use crate::input::pick;

pub const LANGUAGE: Language = Language {
    name: "A version number",
    parsers: &[
        contestant!("pgen", with_pgen::build),
        contestant!("peg", with_peg::version),
        contestant!("winnow", |text| with_winnow.parse(text)),
    ],
    text,
    count: 50_000,
    goals: &[("peg", 1.0)],
};

#[derive(Debug)]
#[expect(dead_code, reason = "it is only printed")]
pub struct Version<'a> {
    major: u64,
    minor: u64,
    patch: u64,
    pre: Option<&'a str>,
    build: Option<&'a str>,
}

pgen::grammar! {
    mod with_pgen;

    token NUMBER = r"[0-9]+";
    #[contextual] token TAG = r"[0-9A-Za-z.-]+";

    version -> Version<'input>:
        major=number "." minor=number "." patch=number ["-" pre=TAG] ["+" build=TAG]
        => { Version { major, minor, patch, pre, build } };
    number -> u64: digits=NUMBER => { digits.parse()? };
}

peg::parser! {
    grammar with_peg() for str {
        pub rule version() -> Version<'input>
            = major:number() "." minor:number() "." patch:number()
              pre:("-" tag:tag() { tag })? build:("+" tag:tag() { tag })?
            { Version { major, minor, patch, pre, build } }

        rule number() -> u64 = digits:$(['0'..='9']+) {? digits.parse().or(Err("a number")) }
        rule tag() -> &'input str = $(['0'..='9' | 'A'..='Z' | 'a'..='z' | '.' | '-']+)
    }
}

fn with_winnow<'a>(input: &mut &'a str) -> Result<Version<'a>, EmptyError> {
    let tag =
        |sign| opt(preceded(sign, take_while(1.., ('0'..='9', 'A'..='Z', 'a'..='z', ['.', '-']))));
    seq! {Version {
        major: digit1.parse_to(), _: '.', minor: digit1.parse_to(), _: '.', patch: digit1.parse_to(),
        pre: tag('-'), build: tag('+'),
    }}
    .parse_next(input)
}

fn text(random: &mut fastrand::Rng) -> String {
    let [major, minor, patch] = [12, 40, 130].map(|below| random.u8(..below));
    let tags = pick(random, &["", "", "", "-alpha", "-rc.1", "-beta.12", "+b5114f8", "-pre+17"]);
    format!("{major}.{minor}.{patch}{tags}")
}
