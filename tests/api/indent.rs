//! `indent`, by Python's rules.

use crate::check;

pgen::grammar! {
    pub mod blocks;
    #![collapse]
    indent "(" ")", "[" "]";
    token NAME = r"[a-z]+";
    token STRING = r"'[^'\r\n]*'|<[^>]*>";
    skip SPACE = r"\s+";
    skip COMMENT = r"#[^\r\n]*";
    skip CONTINUATION = r"\\(\r\n?|\n)";

    file: line* ENDMARKER;
    line: item+ (NEWLINE | ":" NEWLINE INDENT line+ DEDENT);
    item: NAME | STRING | "(" item* ")" | "[" item* "]" | "{" item* "}";
}

const BLOCK: &str =
    "(file (line a : NEWLINE INDENT (line b NEWLINE) DEDENT) (line c NEWLINE) ENDMARKER)";

#[test]
fn the_same_block_however_it_is_saved() {
    let inputs = [
        "a:\n  b\nc\n",
        "a:\n  b\nc",
        "a:\r\n  b\r\nc\r\n",
        "a:\r  b\rc\r",
        "\u{feff}a:\n\tb\nc\n",
        "\n\n  \na:  \n\n      \n  b \n \t\nc\n\n   ",
        "  # x\na: # x\n# x\n      # x\n  b\n # x\nc # x",
        "\x0ca:\n \x0c  b\n\x0c\nc\n",
        "a\\\n     :\n  b \\\n\nc\n",
    ];
    check(blocks::Parser::new(), &inputs.map(|input| (input, BLOCK)));
}

#[test]
fn a_backslash_that_starts_a_line_counts_as_in_python() {
    let inputs = ["a:\n\\\n  b\nc\n", "a:\n  \\\nb\nc", "a:\r\n\\\r\n  \\\r\n     b\r\n\\\r\nc"];
    check(blocks::Parser::new(), &inputs.map(|input| (input, BLOCK)));
}

#[test]
fn a_comment_does_not_lend_its_indentation_to_the_next_line() {
    pgen::grammar! {
        mod g;
        #![collapse]
        indent;
        token NAME = r"[a-z]+";
        skip SPACE = r"[ \t]+";
        skip OPTIONAL = r"//[^\r\n]*\r?\n?";
        #[allow(skip_takes_token)] skip ALWAYS = r"#[^\n]*\n *";
        skip BLOCK = r"(?s)/\*.*?\*/\n?";
        #[push(note)] skip NOTE = "%";
        mode note { skip TEXT = r"[^\n]+"; #[pop] skip END = "\n"; }
        file: line* ENDMARKER;
        line: NAME (NEWLINE | ":" NEWLINE INDENT line+ DEDENT);
    }
    for comment in ["// x\n", "// x\r\n", "# x\n", "/* x\n */\n", "% x\n"] {
        let input = format!("a:\n{comment}  b\n  {comment}     {comment}c\n");
        check(g::Parser::new(), &[(&input, BLOCK)]);
        assert!(g::recover(&input).1.is_empty());
    }
    let others = ["a: // x\n  b // x\r\nc // x", "a:\n  /* x\n*/ b\n  # x\n/* x */ c"];
    check(g::Parser::new(), &others.map(|input| (input, BLOCK)));
}

#[test]
fn only_the_listed_brackets_join_lines() {
    check(
        blocks::Parser::new(),
        &[
            ("([\n   a # x\n\n]\n )", "(file (line (item ( (item [ a ]) )) NEWLINE) ENDMARKER)"),
            ("<\n  > a", r"(file (line <\n  > a NEWLINE) ENDMARKER)"),
        ],
    );
    assert_eq!(blocks::parse("{\n}").unwrap_err().found(), Some(blocks::Token::Newline));
}

#[test]
fn the_end_of_input_closes_every_block() {
    let nested = "(file (line a : NEWLINE INDENT (line b : NEWLINE INDENT (line c NEWLINE) \
                  DEDENT) DEDENT) ENDMARKER)";
    let empty = "(file ENDMARKER)";
    check(
        blocks::Parser::new(),
        &[
            ("a:\n b:\n  c", nested),
            ("a:\n\tb:\n\t c\n\t # x", nested),
            ("", empty),
            (" \n# x", empty),
        ],
    );
}

#[test]
fn wrong_indentation_is_an_error_on_its_line() {
    let tabs = "inconsistent use of tabs and spaces in indentation";
    check(
        blocks::Parser::new(),
        &[
            ("a:\n    b\n  c\n", "3:3: this line's indentation matches no outer block"),
            ("a:\n\tb\n        c\n", &format!("3:9: {tabs}")),
            ("a:\n    b:\n\tc\n", &format!("3:2: {tabs}")),
        ],
    );
    for (input, line, found) in [
        (" a", 1, blocks::Token::Indent),
        ("a\n  b", 2, blocks::Token::Indent),
        ("a:\nb", 2, blocks::Token::Name),
        ("a:\n", 2, blocks::Token::Endmarker),
        ("a:\n  b:\nc", 3, blocks::Token::Dedent),
        ("a (\n", 2, blocks::Token::Endmarker),
    ] {
        let error = blocks::parse(input).unwrap_err();
        assert_eq!((error.line(), error.found()), (line, Some(found)), "{input:?}");
    }
}

#[test]
fn comments_after_a_block_are_not_part_of_it() {
    let tree = blocks::parse("a:\n  b\n\n# about c\nc\n").unwrap();
    let lines: Vec<_> = tree.ast().line().map(|line| line.text()).collect();
    assert_eq!(lines, ["a:\n  b\n", "c\n"]);
}

#[test]
fn the_lexer_alone_gives_the_same_tokens() {
    let input = "a:\n  b (\n)\n\n  # x\nc";
    let tree = blocks::parse(input).unwrap();
    let in_tree = tree.tokens().map(|token| (token.kind(), token.span(), token.is_trivia()));
    let alone = blocks::tokens(input).map(|token| (token.kind(), token.span(), token.is_trivia()));
    let in_tree: Vec<_> = in_tree.filter(|token| token.0 != blocks::Token::Endmarker).collect();
    assert_eq!(alone.collect::<Vec<_>>(), in_tree);
}

#[test]
fn without_indent_its_names_are_free() {
    pgen::grammar! { mod g; token NEWLINE = "\n"; token INDENT = r" +"; s: INDENT "a" NEWLINE; }
    assert_eq!(g::parse("  a\n").unwrap().sexp().to_string(), r#"(s "  " "a" "\n")"#);
}

#[test]
fn any_other_blank_in_an_indentation_is_an_error_that_names_it() {
    pgen::grammar! {
        mod g;
        #![collapse]
        indent "(" ")";
        token NAME = r"[a-z]+";
        skip SPACE = r"[\s\x00\u{ad}\u{200b}\u{2060}\u{3164}\u{feff}]+";
        skip BLOCK = r"(?s)/\*.*?\*/";
        #[allow(skip_takes_token)] skip COMMENT = r"#[^\n]*\n[ \u{a0}]*";
        skip CONTINUATION = r"\\\n";
        file: line* ENDMARKER;
        line: NAME ["(" ")"] (NEWLINE | ":" NEWLINE INDENT line+ DEDENT);
    }
    let message = |place, odd| format!("{place}: this line is indented with U+{:04X}", odd as u32);
    for odd in "\u{a0}\u{3000}\u{2003}\u{85}\x0b\0\u{ad}\u{200b}\u{2060}\u{3164}\u{feff}".chars() {
        let wrong = [
            ("a:\n__b\nc", "2:1"),
            ("a:\r\t_b\rc", "2:2"),
            ("a:\n  b\n_c", "3:1"),
            ("\u{feff}_a", "1:1"),
            ("a:\n _/* x\n*/ b\nc", "2:2"),
            ("a:\n_\\\nb\nc", "2:1"),
        ];
        for (input, place) in wrong {
            let input = input.replace('_', &odd.to_string());
            check(g::Parser::new(), &[(&input, &message(place, odd))]);
            let errors = g::recover(&input).1;
            assert_eq!((errors.len(), errors[0].kind()), (1, pgen::ErrorKind::Indentation));
            assert_eq!(input[errors[0].span()], odd.to_string());
        }
        // Anywhere else it is a blank like any other, and it joins no lines.
        let elsewhere = "_\na_:_\n_/**/\n_\n  /**/_b_\\\n_\nc\n_".replace('_', &odd.to_string());
        check(g::Parser::new(), &[(&elsewhere, BLOCK)]);
        assert!(g::parse(&format!("a(\n{odd})")).is_ok());
    }
    check(g::Parser::new(), &[("a:\n# x\n\u{a0}b", &message("3:1", '\u{a0}'))]);
    let (tree, _) = g::recover("a:\n\u{3000}b\nc");
    assert_eq!(crate::outcome(Ok(tree)), BLOCK);
}

#[test]
fn a_token_may_start_with_a_blank_that_no_skip_takes() {
    pgen::grammar! {
        mod g;
        indent;
        token TEXT = r"[^ \n]+";
        skip SPACE = r" +";
        file: (TEXT NEWLINE)*;
    }
    assert_eq!(crate::texts(g::parse("a\n\u{3000}b").unwrap().ast().text()), ["a", "\u{3000}b"]);
}

#[test]
fn an_odd_blank_is_named_after_any_line_end_of_an_outside_lexer() {
    use blocks::Token::{Name, Newline};
    let tokens = [(Name, 0..1), (Newline, 1..2), (Name, 4..5)];
    let tokens = tokens.map(|(kind, span)| (Ok::<_, ()>(kind), span));
    let parsed = blocks::Parser::new().parse_tokens("a;\u{a0}b", tokens);
    assert_eq!(crate::outcome(parsed), "1:3: this line is indented with U+00A0");
}
