//! Random tokens and texts, against the regex crate.

use pgen_core::table::kind::INVALID;
use regex::Regex;

use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::random_tokens::{Token, grammar, line, pattern};
use crate::support::{Runtime, compile};

#[test]
fn the_longest_match_wins_then_exact_text_then_the_first() {
    let (mut accepted, mut long, mut wide) = (0, 0, 0);
    for_each_seed(60, |random| {
        let mut tokens = random.several(1..=5, Token::random);
        // Without this one, only the tokens up to the first bad character are compared.
        tokens.extend(random.percent(70).then(|| Token::new(".".into(), false, false)));
        let grammar = grammar(&tokens, random);
        let Ok(runtime) = compile(&grammar) else { return };
        accepted += 1;
        let regexes: Vec<_> = tokens.iter().map(Token::regexes).collect();
        let lines = random.several(6..=6, line);
        let cut: Vec<_> = lines.iter().map(|line| cut(&tokens, &regexes, line)).collect();
        for count in [1, 1, 1, 2, 3, 150, 1000] {
            let (mut text, mut wanted) = (String::new(), Vec::new());
            for index in random.several(count..=count, |random| random.below(lines.len())) {
                if !text.is_empty() {
                    text.push('\n');
                    wanted.push(("LINE".to_owned(), "\n"));
                }
                text += &lines[index];
                wanted.extend_from_slice(&cut[index]);
            }
            long += usize::from(wanted.iter().take_while(|it| !it.0.is_empty()).count() > 600);
            wide += usize::from(runtime.language.tables.pages.count() > 0 && text.len() > 8192);
            noting(|| format!("{grammar}input {text:?}"), || compare(&runtime, &text, &wanted));
        }
    });
    assert_often("sets of tokens", accepted, 30);
    assert_often("texts for wide lanes", wide, 10);
    assert_often("texts of several batches", long, 10);
}

#[test]
fn a_lazy_pattern_matches_what_the_regex_crate_matches() {
    let (mut compared, mut not_first, mut not_longest) = (0, 0, 0);
    for_each_seed(500, |random| {
        let branch = |random: &mut Random| {
            let lazy = format!(
                "({}){}?",
                pattern(random, 1),
                random.pick(&["*", "+", "?", "{1,3}", "{2,}"])
            );
            let mut parts = random.several(1..=2, |random| pattern(random, 3));
            parts.insert(random.below(parts.len() + 1), lazy);
            parts.concat() + random.pick(&["", "", "", r"\b"])
        };
        let pattern = random.several(1..=2, branch).join("|");
        let Ok(runtime) = compile(&format!("token T = r\"{pattern}\"; s: T*;")) else { return };
        let regex = Regex::new(&format!("^(?:{pattern})")).unwrap();
        let whole = Regex::new(&format!("^(?:{pattern})$")).unwrap();
        for text in random.several(60..=60, line) {
            let first = runtime.parser.tokens(&text).next().unwrap();
            let found = Some(first.span().end).filter(|_| first.kind() != INVALID);
            assert_eq!(found, regex.find(&text).map(|it| it.end()), "{pattern} on {text:?}");
            let Some(found) = found else { continue };
            let is_end = |end| text.get(..end).is_some_and(|it| whole.is_match(it));
            compared += 1;
            not_first += usize::from((0..found).any(is_end));
            not_longest += usize::from((found + 1..=text.len()).any(is_end));
        }
    });
    assert_often("matches", compared, 2000);
    assert_often("matches that are not the shortest", not_first, 200);
    assert_often("matches that are not the longest", not_longest, 200);
}

#[test]
fn any_pattern_gets_a_lexer_or_a_message() {
    const PIECES: [&str; 32] = [
        "a", "a", "é", "-", "'", r"\n", " ", ".", r"\s", r"\\", "[^a]", "[", "]", "(", ")", "|",
        "*", "+", "?", "*?", "{2}", "(?&F)", "(?&T1)", "(?&", "(?=a)", "(?![^-])", "(?=", r"\b",
        "(?i)", "(?x)", "(?-u)", "#",
    ];
    let mut compiled = 0;
    for_each_seed(1000, |random| {
        let mut grammar = random.pick(&["", "indent;", r#"#![ignore_case] soft "aa";"#]).to_owned();
        grammar += r#"s: ("aa" | "-" | T0 | "\t")*;"#;
        for head in ["fragment F", "token T0", "skip T1"] {
            let attribute = random.pick(&["", "", "#[ignore_case]", "#[pop]", "#[push(main)]"]);
            let attribute = if head == "fragment F" { "" } else { attribute };
            let pattern = random.several(1..=4, |random| random.pick(&PIECES)).concat();
            grammar +=
                &format!("{attribute} {head} = {}\"{pattern}\";", random.pick(&["r", "r", ""]));
        }
        let Ok(runtime) = noting(|| grammar.clone(), || compile(&grammar)) else { return };
        compiled += 1;
        for _ in 0..20 {
            let text = String::from_iter(
                random.several(0..=12, |it| it.pick(&['a', 'é', '-', '\'', '\n', ' ', '\\'])),
            );
            let (tree, _) =
                noting(|| format!("{grammar} on {text:?}"), || runtime.parser.recover(&text));
            assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), text);
        }
    });
    assert_often("grammars", compiled, 50);
}

#[test]
fn ignoring_case_keeps_what_a_class_names() {
    for (pattern, matched) in [
        (r"[a-z\u{c0}-\u{17f}]", "sSſkK"),
        (r"[\u{c0}-\u{17f}]", "ſ"),
        (r"[k\u{17f}]", "ſkK"),
        (r"\x{212a}|s", "sS\u{212a}"),
        (r"[^k]", "sSſ\u{212a}"),
        (r"[^\x{212a}]", "sSſkK"),
        (r"[\pL--[a-z]]", "ſ\u{212a}"),
        (r"\P{Ll}|k", "kK\u{212a}"),
        (r"(?-i:s)|(?-u:k)", "skK"),
    ] {
        let runtime = compile(&format!("#[ignore_case] token T = r\"{pattern}\"; s: T;")).unwrap();
        let found =
            "sSſkK\u{212a}".matches(|it: char| runtime.parser.parse(&it.to_string()).is_ok());
        assert_eq!(found.collect::<String>(), matched, "{pattern}");
    }
}

#[test]
fn ascii_letters_fold_to_ascii_only() {
    for token in [r#""ks""#, r#"r"ks""#, r#"r"[a-z]{2}""#, r#"r"(k|x)s+""#] {
        let runtime = compile(&format!("#[ignore_case] token T = {token}; s: T;")).unwrap();
        let verdicts = ["Ks", "kS", "\u{212a}s", "kſ"].map(|it| runtime.parser.parse(it).is_ok());
        assert_eq!(verdicts, [true, true, false, false], "{token}");
    }
}

/// The name and text of each token. The first bad character ends the list, and has no name.
fn cut<'a>(tokens: &[Token], regexes: &[[Regex; 2]], mut rest: &'a str) -> Vec<(String, &'a str)> {
    let mut found = Vec::new();
    while !rest.is_empty() {
        let matches =
            tokens.iter().zip(regexes).enumerate().filter_map(|(index, (token, regex))| {
                Some((token.length(regex, rest)?, token.is_exact, std::cmp::Reverse(index)))
            });
        let Some((end, _, index)) = matches.max() else {
            found.push((String::new(), ""));
            break;
        };
        found.push((format!("T{}", index.0), &rest[..end]));
        rest = &rest[end..];
    }
    found
}

/// Compares the lexer alone, and the one that runs inside a parse.
fn compare(runtime: &Runtime, text: &str, wanted: &[(String, &str)]) {
    let name = |kind: u16| runtime.analysis.grammar.tokens[usize::from(kind)].name.clone().unwrap();
    let good = wanted.iter().take_while(|(name, _)| !name.is_empty()).count();
    let alone: Vec<_> = runtime.parser.tokens(text).map(|it| (it.kind(), it.text())).collect();
    let named = alone.iter().take(good).map(|&(kind, text)| (name(kind), text));
    assert_eq!(named.collect::<Vec<_>>(), wanted[..good]);
    assert_eq!(alone.iter().map(|&(_, text)| text).collect::<String>(), text);
    match runtime.parser.parse(text) {
        Ok(tree) => {
            assert_eq!(good, wanted.len());
            assert_eq!(tree.tokens().map(|it| (it.kind(), it.text())).collect::<Vec<_>>(), alone);
        }
        Err(error) => {
            let offset = wanted[..good].iter().map(|(_, text)| text.len()).sum();
            assert_eq!((error.kind(), error.span().start), (pgen::ErrorKind::InvalidText, offset));
        }
    }
}
