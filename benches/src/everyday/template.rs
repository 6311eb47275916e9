//! A text template, whose tags are lexed in a mode of their own.

use winnow::Parser;
use winnow::ascii::space0;
use winnow::combinator::{alt, delimited, opt, preceded, repeat, separated, seq, terminated};
use winnow::error::EmptyError;
use winnow::token::{take_till, take_while};

use super::{Language, contestant, filled, word, words};

pub const LANGUAGE: Language = Language {
    name: "A text template",
    parsers: &[
        contestant!("pgen", with_pgen::build),
        contestant!("peg", with_peg::parts),
        contestant!("winnow", |text| parts.parse(text)),
    ],
    text,
    count: 200,
    goals: &[],
};

type Names<'a> = Vec<&'a str>;

#[derive(Debug)]
#[expect(dead_code, reason = "it is only printed")]
pub enum Part<'a> {
    Text(&'a str),
    Value { path: Names<'a>, filters: Names<'a> },
    If { test: Names<'a>, then: Vec<Part<'a>>, otherwise: Option<Vec<Part<'a>>> },
    For { name: &'a str, list: Names<'a>, body: Vec<Part<'a>> },
}

pgen::grammar! {
    mod with_pgen;

    token TEXT = r"[^{]+";
    #[push(tag)] token OPEN_VALUE = "{{";
    #[push(tag)] token OPEN = "{%";
    mode tag {
        token NAME = r"[a-z_]+";
        token DOT = "."; token BAR = "|";
        token IF = "if"; token ELSE = "else"; token FOR = "for"; token IN = "in"; token END = "end";
        skip SPACE = " ";
        #[pop] token CLOSE_VALUE = "}}";
        #[pop] token CLOSE = "%}";
    }

    file -> Vec<Part<'input>>: parts=part* => { parts };
    part -> Part<'input>:
        | text=TEXT => { Part::Text(text) }
        | "{{" path=path ("|" filters=NAME)* "}}" => { Part::Value { path, filters } }
        | "{%" "if" test=path "%}" then=part* [other="{%" "else" "%}" otherwise=part*] "{%" "end" "%}"
            => { Part::If { test, then, otherwise: other.map(|_| otherwise) } }
        | "{%" "for" name=NAME "in" list=path "%}" body=part* "{%" "end" "%}"
            => { Part::For { name, list, body } };
    path -> Names<'input>: names=NAME ("." names=NAME)* => { names };
}

peg::parser! {
    grammar with_peg() for str {
        pub rule parts() -> Vec<Part<'input>> = part()*
        rule part() -> Part<'input>
            = text:$([^ '{']+) { Part::Text(text) }
            / "{{" _ path:path() filters:("|" _ name:name() { name })* "}}" { Part::Value { path, filters } }
            / "{%" _ "if " _ test:path() "%}" then:parts()
              otherwise:("{%" _ "else" _ "%}" parts:parts() { parts })? end()
              { Part::If { test, then, otherwise } }
            / "{%" _ "for " _ name:name() "in " _ list:path() "%}" body:parts() end()
              { Part::For { name, list, body } }
        rule end() = "{%" _ "end" _ "%}"
        rule path() -> Names<'input> = name() ++ ("." _)
        rule name() -> &'input str = name:$(['a'..='z' | '_']+) _ { name }
        rule _ = quiet! { " "* }
    }
}

fn parts<'a>(input: &mut &'a str) -> Result<Vec<Part<'a>>, EmptyError> {
    let name = || terminated(take_while(1.., ('a'..='z', '_')), space0);
    let path = || separated(1.., name(), ('.', space0));
    let open = |word| ("{%", space0, word, space0);
    let filters = || repeat(0.., preceded(('|', space0), name()));
    let otherwise = || opt(preceded((open("else"), "%}"), parts));
    let part = alt((
        take_till(1.., '{').map(Part::Text),
        seq!(Part::Value { _: ("{{", space0), path: path(), filters: filters(), _: "}}" }),
        seq!(Part::If { test: delimited(open("if "), path(), "%}"), then: parts, otherwise: otherwise(), _: (open("end"), "%}") }),
        seq!(Part::For { _: open("for "), name: name(), list: delimited(("in ", space0), path(), "%}"), body: parts, _: (open("end"), "%}") }),
    ));
    repeat(0.., part).parse_next(input)
}

fn text(random: &mut fastrand::Rng) -> String {
    filled(4000, || part(random, 3))
}

fn part(random: &mut fastrand::Rng, depth: u8) -> String {
    let path = Vec::from_iter((0..random.u8(1..4)).map(|_| word(random, 5, 9))).join(".");
    let form = random.u8(..if depth == 0 { 8 } else { 11 });
    let mut inner = || String::from_iter((0..3).map(|_| part(random, depth - 1)));
    match form {
        ..4 => format!("<p>{}</p>\n", words(random, 8)),
        4..7 => format!("{{{{ {path} }}}}"),
        7 => format!("{{{{ {path} | {} }}}}", word(random, 5, 8)),
        8 => format!("{{% if {path} %}}{}{{% end %}}", inner()),
        9 => format!("{{% if {path} %}}{}{{% else %}}{}{{% end %}}", inner(), inner()),
        _ => format!("{{% for item in {path} %}}{}{{% end %}}", inner()),
    }
}
