//! Tokens from another lexer.

use std::ops::Range;

use logos::Logos;
use pgen::ErrorKind;

use crate::{joined, outcome};

pgen::grammar! {
    mod sums;
    token NUMBER;
    skip COMMENT;
    sum: NUMBER ("+" NUMBER)*;
}

#[derive(Logos)]
#[logos(skip " ")]
enum Word {
    #[regex("[0-9]+")]
    Number,
    #[token("+")]
    Plus,
    #[regex("#[a-z]+")]
    Comment,
}

fn lex(text: &str) -> impl Iterator<Item = (Result<sums::Token, ()>, Range<usize>)> {
    let kind = |word| match word {
        Word::Number => sums::Token::Number,
        Word::Plus => sums::Token::Plus,
        Word::Comment => sums::Token::Comment,
    };
    Word::lexer(text).spanned().map(move |(word, span)| (word.map(kind), span))
}

#[test]
fn logos_feeds_the_parser() {
    let parse = |text| outcome(sums::Parser::new().parse_tokens(text, lex(text)));
    assert_eq!(parse(" 1 + #note 22 "), "(sum 1 + 22)");
    assert_eq!(parse("1 + + 2"), "1:5: expected NUMBER, found `+`");
    assert_eq!(parse("1 + "), "1:5: expected NUMBER, found end of input");
    assert_eq!(parse("1 + é"), "1:5: expected NUMBER, found `é`");
}

#[test]
fn recovery_works_on_its_tokens() {
    let text = "1 + ? 2 + 3 + 4 + 5 + 6 7";
    let (tree, errors) = sums::Parser::new().recover_tokens(text, lex(text));
    let kinds: Vec<_> = errors.iter().map(|error| error.kind()).collect();
    assert_eq!(kinds, [ErrorKind::InvalidText, ErrorKind::UnexpectedToken]);
    assert_eq!(joined(&tree), text);
}

#[test]
fn a_bad_span_is_an_error() {
    use sums::Token::{Number, Plus};
    for bad in [0..1, 2..3, 2..9, 9..10, Range { start: 4, end: 2 }, usize::MAX..usize::MAX] {
        let tokens = || [(Number, 0..1), (Plus, 1..2), (Number, bad.clone())];
        let tokens = || tokens().map(|(kind, span)| (Ok::<_, ()>(kind), span));
        let error = sums::Parser::new().parse_tokens("1+é", tokens()).unwrap_err();
        assert!(error.message().contains("span"), "{bad:?}: {error}");
        assert_eq!(joined(&sums::Parser::new().recover_tokens("1+é", tokens()).0), "1+é");
    }
}

#[test]
fn indentation_is_worked_out_from_its_line_ends() {
    pgen::grammar! { mod g; indent; token WORD; s: WORD NEWLINE INDENT WORD NEWLINE DEDENT; }
    let tokens = [(g::Token::Word, 0..1), (g::Token::Newline, 1..2), (g::Token::Word, 4..5)];
    let tokens = tokens.map(|(kind, span)| (Ok::<_, ()>(kind), span));
    let tree = g::Parser::new().parse_tokens("a\n  b", tokens);
    assert_eq!(outcome(tree), "(s a NEWLINE INDENT b NEWLINE DEDENT)");
}
