//! An INI file. A value is the rest of its line, which takes a contextual token and a test.

use winnow::Parser;
use winnow::ascii::{multispace1, space0, till_line_ending};
use winnow::combinator::{alt, delimited, preceded, repeat};
use winnow::error::EmptyError;
use winnow::token::take_while;

use super::{Language, contestant, filled, word, words};

pub const LANGUAGE: Language = Language {
    name: "An INI file",
    parsers: &[
        contestant!("pgen", with_pgen::build),
        contestant!("peg", with_peg::file),
        contestant!("winnow", |text| with_winnow.parse(text)),
    ],
    text,
    count: 200,
    goals: &[],
};

type Entry<'a> = (&'a str, &'a str);
type Section<'a> = (&'a str, Vec<Entry<'a>>);

pgen::grammar! {
    mod with_pgen;

    token KEY = r"[A-Za-z_][A-Za-z0-9_.]*";
    #[contextual] token VALUE = r"[^\r\n]+";
    skip SPACE = r"[ \t\r\n]+";
    skip COMMENT = r";[^\n]*";

    file -> Vec<Section<'input>>: sections=section* => { sections };
    section -> Section<'input>: "[" name=KEY "]" entries=entry* => { (name, entries) };
    entry -> Entry<'input>: key=KEY "=" (!@newline value=VALUE | @newline | &ENDMARKER)
        => { (key, value.unwrap_or_default()) };
}

peg::parser! {
    grammar with_peg() for str {
        pub rule file() -> Vec<Section<'input>> = _ sections:section()* { sections }
        rule section() -> Section<'input> = "[" name:key() "]" _ entries:entry()* { (name, entries) }
        rule entry() -> Entry<'input>
            = key:key() blanks() "=" blanks() value:$([^ '\r' | '\n']*) _ { (key, value) }
        rule key() -> &'input str
            = $(['A'..='Z' | 'a'..='z' | '_'] ['A'..='Z' | 'a'..='z' | '0'..='9' | '_' | '.']*)
        rule blanks() = quiet! { [' ' | '\t']* }
        rule _ = quiet! { ([' ' | '\t' | '\r' | '\n'] / ";" [^ '\n']*)* }
    }
}

fn with_winnow<'a>(input: &mut &'a str) -> Result<Vec<Section<'a>>, EmptyError> {
    let gap = || repeat::<_, _, (), _, _>(0.., alt((multispace1, preceded(';', till_line_ending))));
    let key = || take_while(1.., ('A'..='Z', 'a'..='z', '0'..='9', ['_', '.']));
    let entry = (key(), delimited((space0, '=', space0), till_line_ending, gap()));
    preceded(gap(), repeat(0.., (delimited('[', key(), (']', gap())), repeat(0.., entry))))
        .parse_next(input)
}

fn text(random: &mut fastrand::Rng) -> String {
    let line = |random: &mut fastrand::Rng| match random.u8(..12) {
        0 => format!("\n[{}]\n", word(random, 3, 10)),
        1 => format!("; {}\n", words(random, 7)),
        2 => format!("{} =\n", word(random, 3, 12)),
        3..7 => format!("{}={}\n", word(random, 3, 12), random.u16(..)),
        _ => format!("{}_{} = {}\n", word(random, 2, 7), word(random, 2, 7), words(random, 4)),
    };
    "[main]\n".to_owned() + &filled(4000, || line(random))
}
