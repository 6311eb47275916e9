//! Random tokens, and texts for them.

use regex::{Regex, RegexBuilder};

use crate::random::Random;

/// Of every length in UTF-8, and in both cases. No pattern matches a line end.
const CHARACTERS: [char; 12] = ['a', 'a', 'b', 'b', 'c', 'A', '0', ' ', 'é', 'É', '語', '🦀'];
const CLASSES: [&str; 8] = [
    "[ab]",
    "[a-c0]",
    r"[^a\n]",
    r"[^\n語0]",
    ".",
    "[a-zà-ÿ]",
    r"[\p{Han} ]",
    r"[\x{100}-\x{10ffff}]",
];

pub struct Token {
    pattern: String,
    pub is_exact: bool,
    ignores_case: bool,
    /// A class that the next character must be in, or else must not.
    ahead: Option<(&'static str, bool)>,
}

impl Token {
    pub fn new(pattern: String, is_exact: bool, ignores_case: bool) -> Token {
        Token { pattern, is_exact, ignores_case, ahead: None }
    }

    pub fn random(random: &mut Random) -> Token {
        let is_exact = random.percent(30);
        let pattern = match is_exact {
            true => String::from_iter(random.several(1..=3, |random| random.pick(&CHARACTERS))),
            false => random.several(1..=3, |random| pattern(random, 2)).concat(),
        };
        let mut token = Token::new(pattern, is_exact, random.percent(20));
        if !is_exact && !token.is_lazy() && random.percent(40) {
            token.ahead = Some((random.pick(&CLASSES), random.percent(50)));
        }
        token
    }

    /// For its own text, and for the text after it.
    pub fn regexes(&self) -> [Regex; 2] {
        let end = if self.is_lazy() { "" } else { "$" };
        let own = format!("^(?:{}){end}", self.pattern);
        let after = format!("^{}", self.ahead.map_or("", |ahead| ahead.0));
        [own, after]
            .map(|it| RegexBuilder::new(&it).case_insensitive(self.ignores_case).build().unwrap())
    }

    fn is_lazy(&self) -> bool {
        self.pattern.contains("*?") || self.pattern.contains("+?")
    }

    pub fn length(&self, [own, after]: &[Regex; 2], text: &str) -> Option<usize> {
        if self.is_lazy() {
            return own.find(text).map(|found| found.end());
        }
        let is_wanted = self.ahead.is_none_or(|ahead| ahead.1);
        let fits = |(token, rest)| own.is_match(token) && after.is_match(rest) == is_wanted;
        (1..=text.len()).rfind(|&end| text.split_at_checked(end).is_some_and(fits))
    }
}

pub fn pattern(random: &mut Random, depth: usize) -> String {
    let form = random.below(if depth == 0 { 5 } else { 10 });
    let repeat = random.pick(&["+", "+", "+", "*", "*", "?", "{2}", "{1,3}", "{2,}", "*?", "+?"]);
    let mut inner = || pattern(random, depth - 1);
    match form {
        5 => inner() + &inner(),
        6 => format!("({}|{})", inner(), inner()),
        7.. => format!("({}){repeat}", inner()),
        3 | 4 => random.pick(&CLASSES).into(),
        _ => random.pick(&CHARACTERS).into(),
    }
}

pub fn grammar(tokens: &[Token], random: &mut Random) -> String {
    let (mut text, mut names) = (String::from("token LINE = \"\\n\";\n"), String::from("LINE"));
    for (index, Token { pattern, is_exact, ignores_case, ahead }) in tokens.iter().enumerate() {
        let attribute = if *ignores_case { "#[ignore_case] " } else { "" };
        let (word, raw) =
            (random.pick(&["token", "token", "skip"]), if *is_exact { "" } else { "r" });
        let sign = |is_wanted| if is_wanted { '=' } else { '!' };
        let ahead = ahead.map_or(String::new(), |(class, it)| format!("(?{}{class})", sign(it)));
        text += &format!("{attribute}{word} T{index} = {raw}\"{pattern}{ahead}\";\n");
        if word == "token" {
            names += &format!(" | T{index}");
        }
    }
    text + &format!("s: ({names})*;\n")
}

/// Some runs are long enough for the loops that take several bytes at a time.
pub fn line(random: &mut Random) -> String {
    let run = |random: &mut Random| {
        let length = if random.percent(8) { random.within(7..=36) } else { random.within(1..=2) };
        random.pick(&CHARACTERS).to_string().repeat(length)
    };
    random.several(1..=7, run).concat()
}
