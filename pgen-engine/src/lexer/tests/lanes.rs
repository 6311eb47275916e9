//! Holds lexing in lanes, narrow and wide, equal to lexing with the cursor alone.
//! The wide passes are covered only on a processor that has them.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{all_tokens, compile, cursor, random_numbers};
use crate::lexer::lanes::BLOCK;
use crate::lexer::{Language, Scanner, StoredToken, Terminal, TokenList};

/// Tokens that fall back, look ahead, change the mode, need decoding, and outlast a lane.
const TOKENS: &str = r#"
    token WORD = r"\p{L}+"; token NUMBER = r"[0-9]+(\.[0-9]+)?\b"; token DOT = r"\.(?=[<é])";
    token TEXT = r"'[^']*'";
    skip SPACE = r"[ \n]+"; skip COMMENT = r"(?s)/\*.*?\*/";
    #[push(inner)] token OPEN = "<";
    mode inner { token RAW = r"[^>]+"; #[pop] token CLOSE = ">"; }
    s: (WORD | DOT | NUMBER | TEXT | OPEN | RAW | CLOSE | "." | "/" | "*" | "ab" | many)*;"#;

const PIECES: [&str; 16] =
    ["ab", "abc", "é", "名前", "1", "1.", "2.5", " ", "\n", "'", "/*", "*/", "<", ">", "€", "k197"];

fn language(keywords: usize) -> &'static Language {
    let many: Vec<_> = (0..keywords).map(|number| format!("\"k{number}\"")).collect();
    compile(&format!("{TOKENS} many: {};", many.join(" | ")), &[]).0
}

/// A text has a few sorts of piece, so that some have no token that the DFA quits in.
fn random_text(random: &mut impl FnMut(usize) -> usize, length: usize) -> String {
    let sorts: Vec<_> = (0..=random(8)).map(|_| PIECES[random(PIECES.len())]).collect();
    let mut text = String::new();
    while text.len() < length {
        let times = if random(100) == 0 { random(BLOCK) } else { 1 };
        text += &sorts[random(sorts.len())].repeat(times);
    }
    text
}

fn check(language: &'static Language, text: &str) {
    let (mut alone, mut expected) = (cursor(language, text), Vec::new());
    while alone.state.at < text.len() {
        expected.push(alone.ordinary_token());
    }
    let (mut serial, mut found) = (cursor(language, text), Vec::new());
    while serial.fill(serial.state.at + 100, &mut found) {}
    assert!(found == expected, "{text:?}");
    let [fastest, mut portable] = [(); 2].map(|()| Scanner::new(cursor(language, text), false));
    portable.wide = None;
    for scanner in [portable, fastest] {
        let is_wide = scanner.wide.is_some();
        assert!(all_tokens(scanner) == expected, "wide: {is_wide}, text: {text:?}");
    }
}

#[test]
fn short_texts_give_the_tokens_that_the_cursor_gives() {
    let (language, mut random) = (language(20), random_numbers());
    for round in 0..5000 {
        let length = random(if round % 4 == 0 { 300 } else { 12 });
        check(language, &random_text(&mut random, length));
    }
}

#[test]
fn lanes_give_the_tokens_that_the_cursor_gives() {
    let mut random = random_numbers();
    for (keywords, has_pages) in [(20, true), (200, false), (300, false)] {
        let language = language(keywords);
        assert_eq!(language.tables.pages.count() > 0, has_pages);
        // With more than 256 tokens, their kinds fit no page either.
        assert_eq!(language.tables.accept_pages.count() > 0, keywords < 256);
        for round in 0..200 {
            let blocks = if round % if has_pages { 2 } else { 50 } == 0 { 30 } else { 2 };
            let length = random(blocks * BLOCK);
            check(language, &random_text(&mut random, length));
        }
    }
}

#[test]
fn a_text_may_end_anywhere_near_the_end_of_a_block() {
    let language = language(20);
    for piece in ["ab 1.", "..", "'é' "] {
        let text = piece.repeat(12 * BLOCK);
        for end in [3 * BLOCK, 8 * BLOCK, 11 * BLOCK] {
            (end - 2..end + 3).filter_map(|end| text.get(..end)).for_each(|it| check(language, it));
        }
    }
}

#[test]
fn the_terminals_are_the_significant_tokens() {
    let (tables, mut random) = (&language(200).tables, random_numbers());
    let (mut list, significant) = (TokenList::new(tables), tables.header().significant);
    for _ in 0..200 {
        let least = random(significant.into()) as u16;
        for _ in 0..random(600) {
            let kind = least + random((significant + 3 - least).into()) as u16;
            list.tokens.push(StoredToken {
                end: random(1 << 24) as u32,
                kind,
                role: random(9) as u16,
            });
        }
        list.list_terminals();
    }
    let all = list.tokens.iter().enumerate().map(|(index, token)| Terminal::new(token.kind, index));
    assert!(all.filter(|terminal| terminal.kind < significant).eq(list.terminals));
}
