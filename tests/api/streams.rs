//! Prefixes, unfinished inputs and streams.

use pgen::ErrorKind;

pgen::grammar! {
    mod sum;
    context seen: Vec<u32>;
    token N = r"[0-9]+";
    skip SPACE = " ";
    sum -> u32: terms=term ("+" terms=term "!")* => { terms.iter().sum() };
    term -> u32: n=N => { seen.push(n.parse()?); n.parse()? };
}

pgen::grammar! {
    mod lines;
    token WORD = r"\p{L}+";
    line -> String: words=WORD (" " words=WORD)* "\n" => {
        if words[0] == "no" { Err("refused")? }
        words.join("+")
    };
}

pgen::grammar! {
    mod blocks;
    indent;
    token NAME = r"[a-z]+";
    skip SPACE = " ";
    statement: NAME NEWLINE | NAME ":" NEWLINE INDENT statement+ DEDENT;
}

#[test]
fn only_the_actions_of_the_prefix_run() {
    for parser in [sum::Parser::new(), sum::Parser::new().on_tables()] {
        let mut seen = Vec::new();
        assert_eq!(parser.build_prefix("1 + 2! + 3 ?", &mut seen), Ok((3, " + 3 ?")));
        assert_eq!(seen, [1, 2]);
        assert_eq!(parser.build_prefix(" ?", &mut seen).unwrap_err().span(), 1..2);
    }
}

#[test]
fn an_input_is_incomplete_if_more_text_can_mend_it() {
    pgen::grammar! {
        mod list;
        token NUMBER = r"[0-9]+(\.[0-9]+)?";
        token STRING = r"'[a-z]*'";
        list: "[" (NUMBER | STRING | "true") "]";
    }
    for text in ["", "[", "[1", "[1.", "['a", "[tr", "[true"] {
        assert!(list::parse(text).unwrap_err().is_incomplete(), "{text}");
        assert!(list::recover(text).1[0].is_incomplete(), "{text}");
    }
    for text in ["]", "[tx", "[1'a", "['1", "[1]t", "[1.."] {
        assert!(!list::parse(text).unwrap_err().is_incomplete(), "{text}");
    }
}

/// Each item and each error, after which the stream goes on with the next line.
fn all_lines(parser: lines::Parser, chunks: &[&[u8]]) -> Vec<String> {
    let (mut stream, mut items) = (parser.stream().max_item(12), Vec::new());
    for chunk in chunks.iter().map(Some).chain([None]) {
        match chunk {
            Some(chunk) => stream.feed(chunk),
            None => stream.finish(),
        }
        while let Some(item) = stream.build_next().transpose() {
            if item.as_ref().is_err_and(|error| error.kind() != ErrorKind::Action) {
                stream.skip_past(b'\n');
            }
            items.push(item.unwrap_or_else(|it| format!("{:?} {it}", it.span())));
        }
    }
    items
}

#[test]
fn every_two_cuts_give_the_same_items_and_errors() {
    let text = b"\xc3\xa9 b\nno\na ?\nb\xff c\nmuch too long a line\nend\nx\xc3";
    let wanted = [
        "é+b",
        "5..8 2:1: refused",
        "10..11 3:3: expected WORD, found `?`",
        r"13..14 4:2: `\xff` is not UTF-8",
        "17..29 5:1: this item is larger than the stream's limit of 12 bytes",
        "end",
        r"43..44 7:2: `\xc3` is not UTF-8",
    ];
    for parser in [lines::Parser::new(), lines::Parser::new().on_tables()] {
        for (one, two) in (0..=text.len()).flat_map(|two| (0..=two).map(move |one| (one, two))) {
            let chunks = [&text[..one], &text[one..two], &text[two..]];
            assert_eq!(all_lines(parser, &chunks), wanted, "cut at {one} and {two}");
        }
    }
}

#[test]
fn a_complete_token_goes_on_with_an_item_while_its_rival_waits() {
    pgen::grammar! {
        mod g;
        token LABEL = r"[a-z](?=!)";
        #[contextual] token C = "c";
        s: "-" C* | LABEL "!";
    }
    let mut stream = g::Parser::new().stream();
    stream.feed(b"-c");
    assert!(stream.parse_next().unwrap().is_none());
    stream.feed(b"c-");
    assert_eq!(stream.parse_next().unwrap().unwrap().text(), "-cc");
}

#[test]
fn an_item_may_have_any_number_of_tokens() {
    let mut stream = lines::Parser::new().stream();
    for count in (1..100).chain([5000]) {
        let line = "a ".repeat(count - 1) + "a\n";
        stream.feed(line.as_bytes());
        assert_eq!(stream.build_next().unwrap().unwrap().len(), 2 * count - 1);
        assert_eq!(lines::Parser::new().build_prefix(&line).unwrap().0.len(), 2 * count - 1);
    }
}

#[cfg(target_pointer_width = "64")]
#[test]
#[ignore = "it counts the lines of 4 GiB, which takes minutes without --release"]
fn positions_go_on_past_four_gibibytes() {
    const PIECE: usize = 1 << 20;
    let (mut stream, piece) = (lines::Parser::new().stream(), "a".repeat(PIECE));
    stream.skip(4097 * PIECE);
    (0..4097).for_each(|_| stream.feed(piece.as_bytes()));
    stream.feed(b"b\nno\n?");
    assert_eq!(stream.parse_next().unwrap().unwrap().root().span(), 4097 * PIECE..4097 * PIECE + 2);
    let errors = [(); 2].map(|()| stream.build_next().unwrap_err());
    let places = errors.map(|error| (error.span().start - 4097 * PIECE, error.line()));
    assert_eq!(places, [(2, 2), (5, 3)]);
}

#[test]
fn a_syntax_error_stays_until_it_is_skipped() {
    let mut stream = lines::Parser::new().stream();
    stream.feed(b"?a\n");
    assert_eq!([(); 2].map(|()| stream.build_next().unwrap_err().span()), [0..1, 0..1]);
    assert_eq!(stream.rest(), "?a\n");
    stream.skip(1);
    assert_eq!(stream.build_next().unwrap().unwrap(), "a");
}

#[test]
fn a_block_ends_with_the_first_token_after_it() {
    let mut stream = blocks::Parser::new().stream();
    stream.feed(b"a:\n  b\n");
    assert!(stream.parse_next().unwrap().is_none());
    stream.feed(b"  c\nd\n");
    assert_eq!(stream.parse_next().unwrap().unwrap().text(), "a:\n  b\n  c\n");
    let tree = stream.parse_next().unwrap().unwrap();
    assert_eq!((tree.root().span(), tree.lines().locate(11)), (11..13, (4, 1)));
}
