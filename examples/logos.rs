//! Feeds the parser from an outside lexer, here one made by `logos`.
//!
//! ```text
//! cargo run --example logos -- '(add 1 (neg 2))'
//! ```

use std::io::{self, Write};
use std::ops::Range;
use std::process::ExitCode;

use logos::Logos;

pgen::grammar! {
    mod lisp;

    // With no pattern, a token can only come from outside.
    token SYMBOL;
    token NUMBER;

    program: item*;
    #[collapse]
    item: SYMBOL | NUMBER | list;
    list: "(" item* ")";
}

/// What `logos` skips lies between the spans, and becomes trivia.
#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Word {
    #[regex("[a-z]+")]
    Symbol,
    #[regex("[0-9]+")]
    Number,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

fn lex(text: &str) -> impl Iterator<Item = (Result<lisp::Token, ()>, Range<usize>)> {
    let kind = |word| match word {
        Word::Symbol => lisp::Token::Symbol,
        Word::Number => lisp::Token::Number,
        Word::Open => lisp::Token::LParen,
        Word::Close => lisp::Token::RParen,
    };
    Word::lexer(text).spanned().map(move |(word, span)| (word.map(kind), span))
}

fn main() -> ExitCode {
    let argument = std::env::args_os().nth(1).map(|text| text.display().to_string());
    let text = argument.as_deref().unwrap_or("(add 1 (neg 2))");
    let (tree, errors) = lisp::Parser::new().recover_tokens(text, lex(text));
    _ = writeln!(io::stdout(), "{}", tree.sexp());
    errors.iter().for_each(|error| eprint!("{}", error.render("input", text)));
    if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<lisp::Tree<'_>, lisp::Error> {
        lisp::Parser::new().parse_tokens(text, lex(text))
    }

    #[test]
    fn the_tree_is_lossless() {
        let tree = parse(" (a\n1) ").unwrap();
        assert_eq!(tree.sexp().to_string(), r#"(program (list "(" "a" "1" ")"))"#);
        assert_eq!(tree.tokens().map(|token| token.text()).collect::<String>(), " (a\n1) ");
    }

    #[test]
    fn the_lexers_error_is_the_parsers() {
        let error = parse("(a é)").unwrap_err();
        assert_eq!((error.kind(), error.span()), (pgen::ErrorKind::InvalidText, 3..5));
    }

    #[test]
    fn recovery_finds_each_mistake() {
        let text = "(a ? b c d) (e f";
        let (_, errors) = lisp::Parser::new().recover_tokens(text, lex(text));
        assert_eq!(errors.iter().map(|error| error.span()).collect::<Vec<_>>(), [3..4, 16..16]);
    }
}
