//! Recovery, by example.

use pgen::Start;

use crate::errors::config;
use crate::indent::blocks;
use crate::{joined, lang, texts};

/// The line of each error, and the text of the root's last node.
fn recovered<S: Start>(parser: pgen::Parser<S>, input: &str) -> (Vec<usize>, String) {
    let (tree, errors) = parser.recover(input);
    assert_eq!(joined(&tree), input);
    assert_eq!(errors.first(), parser.parse(input).err().as_ref());
    let last = tree.root().children().filter_map(|child| child.as_node()).last();
    (errors.iter().map(|error| error.line()).collect(), last.unwrap().text().to_owned())
}

#[test]
fn one_mistake_is_one_error() {
    let mistakes = [
        "a = 1",
        "a 1;",
        "a = ;",
        "= 1;",
        "a = 1;;",
        "a b = 1;",
        "a = [1 2];",
        "a = [1,,2];",
        "a = [[1, 2];",
        "a = [[[1;",
        "a = 1];",
        "a = 1, 2];",
        "a = 'text;",
        "a = §§§ 1;",
        "a : 1;",
        "a = ] ] ] ] ] ] ] ] ] ];",
    ];
    for mistake in mistakes {
        let (lines, last) =
            recovered(config::Parser::new(), &format!("x = 0;\n{mistake}\nz = [9];"));
        assert_eq!((lines.len(), &*last), (1, "z = [9];"), "{mistake}");
    }
}

#[test]
fn each_of_several_mistakes_is_found() {
    let input = "let = 1;\nf(1 2);\nok;\nlet b = (1 + ;\nc = 3 €;\nlast;";
    assert_eq!(recovered(lang::Parser::new(), input), (vec![1, 2, 4, 5], "last;".into()));
}

#[test]
fn what_was_missing_has_a_view_and_no_width() {
    let (tree, _) = config::recover("a = ; b = 1; = 2;");
    let entries: Vec<_> = tree.ast().entry().collect();
    let (value, key) = (entries[0].value(), entries[2].key());
    assert!(value.is_missing() && value.span().is_empty() && !entries[0].is_missing());
    assert!(key.is_missing() && key.text().is_empty());
    assert_eq!(entries[2].value().text(), "2");
}

#[test]
fn what_was_skipped_is_kept_like_trivia() {
    let (tree, _) = config::recover("a = ] 1;");
    assert_eq!(tree.sexp().to_string(), r#"(file (entry "a" "=" (value "1") ";"))"#);
    assert_eq!(texts(tree.tokens().filter(|token| token.is_skipped())), ["]"]);
}

#[test]
fn an_indented_file_goes_on_after_its_mistake() {
    let mistakes = [
        "a (b\n  c\n",
        "a ([b\n  c:\n    d\n",
        "a b)\n  c\n",
        "a 'b\n  c\n",
        "a\n    c\n    d\n",
        "a:\n  c\n",
        "a:\n      b\n    c\n    d\n",
        "a:\n        b\n\tc\n",
    ];
    for mistake in mistakes {
        let input = format!("x:\n  {mistake}y:\n  w\nz:\n  v\n");
        let (lines, last) = recovered(blocks::Parser::new(), &input);
        assert_eq!((lines.len(), &*last), (1, "z:\n  v\n"), "{input}");
    }
}

#[test]
fn a_mistake_after_an_unclosed_bracket_is_still_found() {
    let input = "a (b\nc\nd\ne\nf:\n  g\n  h ]\ni\n";
    let (lines, last) = recovered(blocks::Parser::new(), input);
    assert_eq!((lines.len(), lines.last(), &*last), (2, Some(&7), "i\n"));
}

#[test]
fn garbage_gives_a_tree() {
    for piece in ["(", ")", "let ", "\0", "= ;", "(,", "1 ", "-"] {
        let input = piece.repeat(12_000);
        let (tree, errors) = lang::recover(&input);
        assert_eq!(joined(&tree), input);
        assert_eq!(errors.first(), lang::parse(&input).err().as_ref());
        assert!(errors.is_sorted_by_key(|error| error.span().start) && !errors.is_empty());
    }
}

#[test]
fn a_bracket_that_only_the_end_would_give_away_is_repaired_as_a_bracket() {
    let input = format!("a = [[1, ,{} 2];", "[3], ".repeat(30_000));
    let (_, errors) = config::recover(&input);
    assert_eq!(errors.len(), 1, "{errors:?}");
}

#[test]
fn no_hint_replaces_a_token_by_itself() {
    pgen::grammar! { mod never; s: "a" "a" | #[when(no)] "z"; }
    fn no(_: never::Lookahead<'_>) -> bool {
        false
    }
    assert_eq!(never::parse("z").unwrap_err().to_string(), "1:1: expected `a`, found `z`");
}

#[test]
fn a_line_that_loses_its_first_token_is_one_error() {
    pgen::grammar! {
        mod g;
        indent;
        token NAME = r"[a-z]+";
        skip SPACE = " ";
        file: stmt*;
        stmt: NAME "=" NAME NEWLINE | "if" NAME ":" NEWLINE INDENT stmt+ DEDENT;
    }
    let text = "if a:\n  if b:\n    c = d\n    e = f\n  if g:\n    h = i\n  j = k\nif l:\n  m = n\nz = z\n";
    for first in ["if a", "if b", "c =", "e =", "if g", "h =", "j =", "if l", "m ="] {
        let input = text.replace(first, &first[first.find(' ').unwrap()..]);
        let (lines, last) = recovered(g::Parser::new(), &input);
        assert_eq!((lines.len(), &*last), (1, "z = z\n"), "{input}");
    }
}

#[test]
fn an_indented_end_of_input_leaves_no_stray_token() {
    pgen::grammar! { mod g; indent; token N = r"[a-z]+"; skip SPACE = r"\s+"; s: ":" NEWLINE INDENT N NEWLINE DEDENT; }
    for input in [":\n  ", ":\n", ":", ":\n  \n", "  "] {
        let (tree, _) = g::recover(input);
        assert!(!tree.tokens().any(|token| token.is_missing() && token.is_trivia()), "{input:?}");
        assert_eq!(
            tree.tokens().filter(|token| token.kind() == g::Token::N).count(),
            1,
            "{input:?}"
        );
    }
}

#[test]
fn the_tokens_after_a_repair_are_cut_for_the_repaired_parser() {
    pgen::grammar! {
        mod settings;
        token NUMBER = r"[0-9]+";
        #[contextual] token KEY = r"[a-z0-9]+";
        skip SPACE = r"\s+";
        file: entry*;
        entry: KEY "=" (NUMBER | "[" NUMBER ("," NUMBER)* "]") ";";
    }
    pgen::grammar! {
        mod page;
        token TEXT = r"[^{]+";
        #[push(code)] token OPEN = "{{";
        mode code {
            token NAME = r"[a-z]+";
            token DOT = ".";
            skip SPACE = " ";
            #[pop] token CLOSE = "}}";
        }
        file: (TEXT | hole)*;
        hole: "{{" NAME ("." NAME)* "}}";
    }
    let text = format!("a = [1,,2];\n{}", "12 = 3;\n".repeat(40));
    assert_eq!(recovered(settings::Parser::new(), &text), (vec![1], "12 = 3;".to_owned()));
    let text = format!("{{{{ a <p>, and more!\n{}", "<p>{{ b.c }}</p>\n".repeat(40));
    assert_eq!(recovered(page::Parser::new(), &text), (vec![1], "{{ b.c }}".to_owned()));
}

#[test]
fn a_hint_is_the_same_whether_or_not_its_search_is_put_off() {
    let hint = |padding| {
        let error = config::parse(&format!("a = [1, 2;{}", " ".repeat(padding))).unwrap_err();
        std::thread::spawn(move || (error.clone().to_string(), error.unclosed())).join().unwrap()
    };
    assert_eq!(hint(0), hint(5000));
    assert_eq!(hint(0).1, Some(4..5));
}

/// The number of errors, and the last line of each of the root's nodes.
fn outline<S: Start>(parser: pgen::Parser<S>, input: &str) -> (usize, Vec<usize>) {
    let (tree, errors) = parser.recover(input);
    assert_eq!(errors.first(), parser.parse(input).err().as_ref());
    let nodes = tree.root().children().filter_map(|child| child.as_node());
    (errors.len(), nodes.map(|node| tree.lines().locate(node.span().end).0).collect())
}

pgen::grammar! {
    mod nested;
    token NAME = r"[a-z]+";
    skip SPACE = r"\s+";
    file: statement*;
    statement: "def" NAME statement* "end"
        | "while" NAME "do" statement* "end"
        | "if" NAME "then" statement* ["else" statement*] "end"
        | "<" "for" ">" statement* "<" "/" ">"
        | NAME "{" statement* "}"
        | NAME "!" group
        | NAME ";";
    group: "(" (group | !("(" | ")") .)* ")";
}

#[test]
fn a_block_that_is_left_open_ends_where_the_indentation_says() {
    let pairs = [
        ("def f", "end"),
        ("while x do", "end"),
        ("if x then", "end"),
        ("<for>", "</>"),
        ("a {", "}"),
    ];
    for (opener, closer) in pairs {
        let later = format!("{opener}\n  c;\n{closer}\n").repeat(500);
        let text =
            format!("{opener}\n  {opener}\n    {opener}\n    b;\n  {closer}\n{closer}\n{later}");
        let ends = Vec::from_iter((0..=500).map(|count| 6 + 3 * count));
        assert_eq!(outline(nested::Parser::new(), &text), (1, ends), "{opener}");
    }
    let error = nested::parse("def f\n  while x do\n  a;\nend\ndef g\n  b;\nend\n").unwrap_err();
    assert_eq!(error.hint(), Some("missing `end` at 3:3; the `while` at 2:3 is not closed"));
}

#[test]
fn each_of_several_open_blocks_is_closed_in_its_own_place() {
    let text = "def f\n  if x then\n  a;\nend\n".repeat(3);
    assert_eq!(outline(nested::Parser::new(), &text), (3, vec![4, 8, 12]));
}

#[test]
fn a_file_that_is_cut_short_keeps_its_last_block_whole() {
    let text = "def f\n  a;\nend\nif x then\n  a;\nelse\n  b;\n  c;";
    assert_eq!(outline(nested::Parser::new(), text), (1, vec![3, 8]));
}

#[test]
fn no_repair_keeps_a_wildcard_going_to_the_end() {
    let text = format!("a!(b c)\nd e ;; e e\n{}", "f;\n".repeat(400));
    assert!(outline(nested::Parser::new(), &text).1.len() > 400);
}

#[test]
fn a_quote_that_is_left_open_ends_with_its_line() {
    pgen::grammar! {
        mod quotes;
        token WORD = r"[a-z]+";
        #[contextual(immediate)] token TEXT = r#"[^"]+"#;
        skip SPACE = r"\s+";
        file: command*;
        command: "say" (WORD | "\"" [TEXT] "\"") [";"];
    }
    let text = format!("say \"\n{}", "say \"say a say \"\n".repeat(20));
    assert_eq!(outline(quotes::Parser::new(), &text), (1, Vec::from_iter(1..=21)));
}

#[test]
fn a_repair_may_lead_to_a_token_that_covers_many_of_the_guessed_ones() {
    pgen::grammar! {
        mod page;
        token TEXT = r"[^{]+";
        #[push(code)] token OPEN = "{";
        mode code {
            token NAME = r"[a-z]+";
            skip SPACE = " ";
            #[pop] token CLOSE = "}";
        }
        file: (TEXT | hole)*;
        hole: "{" NAME "}";
    }
    for (start, hint) in [("{ a ", "missing `}`"), ("{{ a }", "remove `{`")] {
        let text = format!("{start}{}{{ b }}", "word ".repeat(200));
        let hints =
            Vec::from_iter(page::recover(&text).1.iter().map(|it| it.hint().unwrap().to_owned()));
        assert!(hints.len() == 1 && hints[0].starts_with(hint), "{hints:?}");
    }
}
