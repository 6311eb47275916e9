//! Holds lexing in lanes equal to lexing one careful token at a time.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use pgen_core::pipeline::Analysis;
use pgen_core::syntax::Reader;
use pgen_core::table::{NEAR_SHIFT, Tables};

use super::lanes::BLOCK;
use super::{Scanner, Source};
use crate::grammar::Language;

/// Tokens that fall back, change the mode, need decoding, and outlast a lane.
const TOKENS: &str = r#"
    token WORD = r"\p{L}+"; token NUMBER = r"[0-9]+(\.[0-9]+)?"; token TEXT = r"'[^']*'";
    skip SPACE = r"[ \n]+"; skip COMMENT = r"(?s)/\*.*?\*/";
    #[push(inner)] token OPEN = "<";
    mode inner { token RAW = r"[^>]+"; #[pop] token CLOSE = ">"; }
    s: (WORD | NUMBER | TEXT | OPEN | RAW | CLOSE | "." | "/" | "*" | "ab" | many)*;"#;

const PIECES: [&str; 16] =
    ["ab", "abc", "é", "名前", "1", "1.", "2.5", " ", "\n", "'", "/*", "*/", "<", ">", "€", "k17"];

fn language(keywords: usize) -> &'static Language {
    let many: Vec<_> = (0..keywords).map(|number| format!("\"k{number}\"")).collect();
    let text = format!("{TOKENS} many: {};", many.join(" | "));
    let Reader { grammar, mut diagnostics, .. } = Reader::from_text(&text);
    let analysis = Analysis::new(&grammar, &mut diagnostics).unwrap();
    let tables = Tables::decode(analysis.compile(&mut diagnostics).unwrap().tables.leak());
    Box::leak(Box::new(Language { tables, scans: &[], guards: &[] }))
}

#[test]
fn lanes_give_the_tokens_that_careful_lexing_gives() {
    let mut seed = 7_u32;
    let mut random = move |below: usize| {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (seed >> 8) as usize % below
    };
    for (language, shift) in [(language(20), NEAR_SHIFT), (language(1100), 0)] {
        assert_eq!(language.tables.header().state_shift, shift);
        for round in 0..300 {
            // Each text has a few sorts of piece, so that some have no careful token at all.
            let sorts: Vec<_> = (0..=random(8)).map(|_| PIECES[random(PIECES.len())]).collect();
            let (mut text, length) =
                (String::new(), random(if round % 50 == 0 { 60 } else { 2 } * BLOCK));
            while text.len() < length {
                let times = if random(100) == 0 { random(BLOCK) } else { 1 };
                text += &sorts[random(sorts.len())].repeat(times);
            }
            let (mut careful, mut expected) = (Scanner::new(language, &text), Vec::new());
            while careful.start < text.len() {
                expected.push(careful.careful_token());
            }
            let found = Scanner::new(language, &text).into_list();
            assert!(found[..found.len() - 1] == expected, "{text:?}");
        }
    }
}
