//! CSV, to rows of borrowed fields. A quoted field keeps its quotes.

use winnow::Parser;
use winnow::ascii::line_ending;
use winnow::combinator::{alt, repeat, separated, terminated};
use winnow::error::EmptyError;
use winnow::token::take_till;

use super::{Language, contestant, filled, word, words};

pub const LANGUAGE: Language = Language {
    name: "CSV",
    parsers: &[
        contestant!("pgen", with_pgen::build),
        contestant!("peg", with_peg::file),
        contestant!("winnow", |text| with_winnow.parse(text)),
    ],
    text,
    count: 60,
    goals: &[("peg", 1.25)],
};

type Rows<'a> = Vec<Vec<&'a str>>;

pgen::grammar! {
    mod with_pgen;

    token TEXT = r#"[^,"\r\n]+"#;
    token QUOTED = r#"("[^"]*")+"#;
    token NEWLINE = r"\r?\n";

    file -> Rows<'input>: (rows=row NEWLINE)* => { rows };
    row -> Vec<&'input str>: fields=field ("," fields=field)* => { fields };
    field: [TEXT | QUOTED];
}

peg::parser! {
    grammar with_peg() for str {
        pub rule file() -> Rows<'input> = row()*
        rule row() -> Vec<&'input str> = fields:(field() ++ ",") "\r"? "\n" { fields }
        rule field() -> &'input str = $(("\"" [^ '"']* "\"")+ / [^ ',' | '"' | '\r' | '\n']*)
    }
}

fn with_winnow<'a>(input: &mut &'a str) -> Result<Rows<'a>, EmptyError> {
    let quoted = repeat::<_, _, (), _, _>(1.., ('"', take_till(0.., '"'), '"')).take();
    let field = alt((quoted, take_till(0.., [',', '"', '\r', '\n'])));
    repeat(0.., terminated(separated::<_, _, Vec<_>, _, _, _, _>(1.., field, ','), line_ending))
        .parse_next(input)
}

fn text(random: &mut fastrand::Rng) -> String {
    let field = |random: &mut fastrand::Rng| match random.u8(..10) {
        0 => String::new(),
        1 => format!("\"{}, \"\"{}\"\"\"", words(random, 3), word(random, 2, 6)),
        2..6 => random.u32(..1 << 20).to_string(),
        _ => words(random, 2),
    };
    filled(16_000, || [(); 8].map(|()| field(random)).join(",") + "\n")
}
