//! The grammars that most people write. All contestants of a language build the same value.
//!
//! Each input is many different texts, so that no branch predictor learns them.

mod csv;
mod ini;
pub mod log;
mod script;
mod template;
pub mod toml;
mod version;

use crate::contestant::Contestant;
use crate::input::{Input, SEED};

/// Contestants agree if their values print alike.
pub type Parsers = &'static [Contestant<String>];

pub struct Language {
    pub name: &'static str,
    /// The first is pgen.
    pub parsers: Parsers,
    /// Makes a text, and how many are measured on.
    text: fn(&mut fastrand::Rng) -> String,
    count: usize,
    /// How many times as fast as some peers pgen is to be.
    pub goals: &'static [(&'static str, f64)],
}

pub const LANGUAGES: [Language; 8] = [
    log::LANGUAGE,
    version::LANGUAGE,
    csv::LANGUAGE,
    script::EXPRESSION,
    script::SCRIPT,
    ini::LANGUAGE,
    template::LANGUAGE,
    toml::LANGUAGE,
];

impl Language {
    pub fn input(&self) -> Input {
        let random = &mut fastrand::Rng::with_seed(SEED);
        let texts: Vec<_> = (0..self.count).map(|_| (self.text)(random)).collect();
        let bytes = texts.iter().map(String::len).sum::<usize>() / self.count;
        Input { name: format!("{} texts of {bytes} bytes", self.count), texts }
    }
}

/// A contestant whose function gives a `Result` with the value.
macro_rules! contestant {
    ($name:literal, $parse:expr) => {
        crate::contestant::Contestant {
            name: $name,
            builds: "values",
            parse: |text| crate::contestant::accepted($parse(text)),
            summarize: |text| $parse(text).ok().map(|value| format!("{value:?}")),
            recover: None,
        }
    };
}
use contestant;

/// Between `least` and `most` small letters.
fn word(random: &mut fastrand::Rng, least: usize, most: usize) -> String {
    (0..random.usize(least..=most)).map(|_| random.lowercase()).collect()
}

/// So many words, with blanks between them.
fn words(random: &mut fastrand::Rng, most: usize) -> String {
    Vec::from_iter((0..random.usize(1..=most)).map(|_| word(random, 1, 9))).join(" ")
}

/// What `piece` makes, until there are this many bytes.
fn filled(bytes: usize, mut piece: impl FnMut() -> String) -> String {
    let mut text = String::new();
    while text.len() < bytes {
        text += &piece();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::LANGUAGES;
    use crate::contestant::check;

    #[test]
    fn all_parsers_build_the_same_and_refuse_a_wrong_text() {
        for language in LANGUAGES {
            let (mut input, parsers) = (language.input(), Vec::from_iter(language.parsers));
            input.texts.truncate(10);
            check(parsers[0], &parsers, &[input]).unwrap();
            for parser in parsers {
                assert!(!(parser.parse)("[\"{{"), "{} for {}", parser.name, language.name);
            }
        }
    }
}
