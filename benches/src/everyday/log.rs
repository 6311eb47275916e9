//! A line of a web server's log, in the combined format. Its fields overlap, so they are contextual.

use winnow::Parser;
use winnow::ascii::digit1;
use winnow::combinator::{alt, seq};
use winnow::error::EmptyError;
use winnow::token::{take_till, take_while};

use super::{Language, contestant, word};
use crate::input::pick;

pub const LANGUAGE: Language = Language {
    name: "A web server's log line",
    parsers: &[
        contestant!("pgen", with_pgen::build),
        contestant!("peg", with_peg::line),
        contestant!("winnow", |text| with_winnow.parse(text)),
    ],
    text,
    count: 5000,
    goals: &[("peg", 2.0)],
};

#[derive(Debug)]
#[expect(dead_code, reason = "it is only printed")]
pub struct Line<'a> {
    host: &'a str,
    user: &'a str,
    time: &'a str,
    method: &'a str,
    path: &'a str,
    protocol: &'a str,
    status: u16,
    size: Option<u64>,
    referrer: &'a str,
    agent: &'a str,
}

pgen::grammar! {
    pub mod with_pgen;
    start line, record;

    token NUMBER = r"[0-9]+";
    #[contextual] token FIELD = r#"[^ "]+"#;
    #[contextual] token TIME = r"[^\]]+";
    #[contextual] token METHOD = r"[A-Z]+";
    #[contextual] token QUOTED = r#"[^"]+"#;

    line -> Line<'input>:
        host=FIELD " " FIELD " " user=FIELD " " "[" time=TIME "]" " "
        "\"" method=METHOD " " path=FIELD " " protocol=FIELD "\"" " "
        status=NUMBER " " (size=NUMBER | "-") " " "\"" referrer=QUOTED "\"" " " "\"" agent=QUOTED "\""
        => {
            let (status, size) = (status.parse()?, size.map(str::parse).transpose()?);
            Line { host, user, time, method, path, protocol, status, size, referrer, agent }
        };
    record -> Line<'input>: line=line "\n" => { line };
}

peg::parser! {
    grammar with_peg() for str {
        pub rule line() -> Line<'input>
            = host:field() " " field() " " user:field() " [" time:$([^ ']']+) "] \""
              method:$(['A'..='Z']+) " " path:field() " " protocol:field() "\" "
              status:number() " " size:(size:number() { Some(size) } / "-" { None })
              " \"" referrer:$([^ '"']+) "\" \"" agent:$([^ '"']+) "\""
            { Line { host, user, time, method, path, protocol, status, size, referrer, agent } }

        rule field() -> &'input str = $([^ ' ' | '"']+)
        rule number<T: std::str::FromStr>() -> T = digits:$(['0'..='9']+) {? digits.parse().or(Err("a number")) }
    }
}

fn with_winnow<'a>(input: &mut &'a str) -> Result<Line<'a>, EmptyError> {
    let (field, quoted) = (|| take_till(1.., [' ', '"']), || take_till(1.., '"'));
    seq! {Line {
        host: field(), _: (' ', field(), ' '), user: field(), _: " [",
        time: take_till(1.., ']'), _: "] \"",
        method: take_while(1.., 'A'..='Z'), _: ' ', path: field(), _: ' ', protocol: field(), _: "\" ",
        status: digit1.parse_to(), _: ' ', size: alt((digit1.parse_to().map(Some), '-'.value(None))),
        _: " \"", referrer: quoted(), _: "\" \"", agent: quoted(), _: '"',
    }}
    .parse_next(input)
}

fn text(random: &mut fastrand::Rng) -> String {
    let host = [(); 4].map(|()| random.u8(..).to_string()).join(".");
    let user = if random.u8(..5) == 0 { word(random, 3, 8) } else { "-".into() };
    let [day, hour, minute, second] = [28, 24, 60, 60].map(|below| random.u8(1..below));
    let method = pick(random, &["GET", "GET", "GET", "POST", "HEAD", "DELETE"]);
    let path: String = (0..random.u8(1..4)).map(|_| format!("/{}", word(random, 2, 10))).collect();
    let status = pick(random, &["200", "200", "200", "304", "404", "500"]);
    let size = if status == "304" { "-".into() } else { random.u32(..1 << 17).to_string() };
    let referrer =
        if random.bool() { format!("https://{}.example/", word(random, 3, 9)) } else { "-".into() };
    let agent = pick(
        random,
        &["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0", "a crawler/2.1 (+a page)"],
    );
    format!(
        "{host} - {user} [{day:02}/Mar/2026:{hour:02}:{minute:02}:{second:02} +0000] \
         \"{method} {path} HTTP/1.1\" {status} {size} \"{referrer}\" \"{agent}\""
    )
}
