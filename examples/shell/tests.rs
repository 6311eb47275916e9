use crate::commands;
use crate::shell::{self, Rule, Token};

/// The commands that a script calls, in the order of the alphabet.
#[track_caller]
fn called(text: &str) -> String {
    let names = commands("input", text).unwrap_or_else(|message| panic!("{message}"));
    Vec::from_iter(names).join(" ")
}

#[test]
fn a_word_is_all_the_parts_that_touch() {
    let tree = shell::parse(r#"a"b c"$d'e f'#g ${h:- i}\ j $(k l)$((1 + (2))) # m"#).unwrap();
    let words = tree.root().descendants().filter(|node| node.kind() == Rule::Word);
    assert_eq!(
        words.map(|word| word.text()).collect::<Vec<_>>(),
        [r#"a"b c"$d'e f'#g"#, r"${h:- i}\ j", "$(k l)$((1 + (2)))", "k", "l"]
    );
}

#[test]
fn a_word_is_reserved_only_alone_and_at_the_start_of_a_command() {
    assert_eq!(called("if a then fi; then b }; fi"), "a b");
    assert_eq!(called("for do in in done; do case in in (esac) a;; esac done"), "a");
    assert_eq!(called("fi''; {$a; b=1 if"), "fi'' if {$a");
}

#[test]
fn a_pattern_does_not_close_a_substitution() {
    assert_eq!(called(r#"a "$(case b in c) d ")";; esac) e""#), "a d");
}

#[test]
fn an_apostrophe_in_braces_depends_on_the_quotes_around_them() {
    assert_eq!(called(r#"a "${b:-it's}" ${c:-'}'} "${d#'"'}""#), "a");
    assert!(shell::parse("a ${b:-it's}").is_err());
}

#[test]
fn bodies_follow_their_line_in_order() {
    let tree = shell::parse("a <<A 3<<-'B' |\n(\n A\nb\\\nA\nA\n\t$(\\\n\tB\nc\n").unwrap();
    let bodies = |kind| tree.tokens().filter(move |it| it.kind() == kind).map(|it| it.text());
    assert!(bodies(Token::Document).eq(["\n(\n A\nb\\\nA\nA"]));
    assert!(bodies(Token::QuotedDocument).eq(["\n\t$(\\\n\tB"]));
}

#[test]
fn code_is_found_in_bodies_and_backquotes() {
    assert_eq!(called("a <<A <<\\B\n\"'$(b)\nA\n$(c)\nB\nd `e \\`f\\``"), "a b d e f");
    assert_eq!(called("a $(b <<A\n)\nA\n) \"`c \\\"'\\\"`\""), "a b c");
}

#[test]
fn refuses_ordinary_mistakes() {
    for text in [
        "{ a }",
        "if a; then fi",
        "while a do b; done",
        "a && ; b",
        "a | ! b",
        "a &; b",
        "a;;",
        "a >",
        "a <<",
        "a (b)",
        "a-b() { c; }",
        "for 1 in a; do b; done",
        "case a in b) c d) e;; esac",
        "(a) b",
        "a 'b",
        "a \"$(b\"",
        "a ${b",
        "a $((1)",
        "a `if`",
        "a <<A\n$(\nA\n",
    ] {
        assert!(commands("input", text).is_err(), "{text:?}");
    }
}
