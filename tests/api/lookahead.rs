//! Decisions that one token does not settle: lookahead, merging, `soft`, `#[greedy]`, `#[when]`.

use crate::{check, sorted, texts};

#[test]
fn merged_rules_keep_their_own_labels_and_exact_errors() {
    pgen::grammar! {
        mod g;
        token NAME = r"[a-z]";
        item: function | constant;
        function: flags=flag* name=NAME "(" ")";
        constant: marks=flag* key=NAME "=" value=NAME;
        flag: "!" | "[" flag* "]";
    }
    let tree = g::parse("![![]]!a=b").unwrap();
    let g::ast::Item::Constant(constant) = tree.ast() else { panic!("{tree:?}") };
    assert_eq!(constant.marks().count(), 3);
    assert_eq!(texts([constant.key(), constant.value()].into_iter()), ["a", "b"]);
    let error = g::parse("!!!!!!a)").unwrap_err();
    assert_eq!((error.span(), sorted(error.expected())), (7..8, r#""(" "=""#.into()));
}

#[test]
fn lookahead_reaches_past_the_end_of_a_rule() {
    pgen::grammar! {
        mod g;
        #![lookahead = 5]
        s: path "." "." "." "." "*";
        path: "n" ("." "." "." "." "n")*;
    }
    check(
        g::Parser::new(),
        &[
            ("n....n....*", "(s (path n . . . . n) . . . . *)"),
            ("n..*", "1:4: expected `.`, found `*`"),
            ("n....", "1:6: expected `*` or `n`, found end of input"),
        ],
    );
}

#[test]
fn greedy_applies_only_where_lookahead_cannot_tell() {
    pgen::grammar! {
        mod g;
        #![greedy]
        s: list list ["," "."];
        list: "x"* ("," "y")*;
    }
    check(g::Parser::new(), &[("xx,y,.", "(s (list x x , y) (list) , .)")]);
}

#[test]
fn a_soft_keyword_is_a_name_elsewhere() {
    pgen::grammar! {
        mod g;
        token NAME = r"[a-z]+";
        skip SPACE = " ";
        soft "get", "as";
        s: "get" NAME ["as" NAME] => import | NAME "(" [NAME] ")" => call;
    }
    check(
        g::Parser::new(),
        &[
            ("get as as get", "(import get as as get)"),
            ("get(as)", "(call get ( as ))"),
            ("as(get)", "(call as ( get ))"),
            ("get get get", "1:9: expected `as` or end of input, found `get`"),
        ],
    );
    let kinds = |input| -> Vec<_> {
        let tree = g::parse(input).unwrap();
        tree.tokens().filter(|token| !token.is_trivia()).map(|token| token.kind()).collect()
    };
    assert_eq!(kinds("get get"), [g::Token::Get, g::Token::Name]);
    assert_eq!(kinds("get()")[0], g::Token::Name);
    assert_eq!(sorted(g::parse("get").unwrap_err().expected()), r#""(" NAME"#);
}

pgen::grammar! {
    pub mod guarded;
    #![collapse]
    token NAME = r"[A-Za-z]+";
    skip SPACE = " ";

    expr: #[when(is_generic)] expr "<" NAME ">" => generic
        | expr "<" expr => less
        | expr ">" expr => greater
        | #[when(is_lambda)] "(" NAME ")" "=>" expr => lambda
        | #[when(is_cast)] "(" NAME ")" expr => cast
        | "(" expr ")" => paren
        | NAME;
}

fn second_is_a_type(mut coming: guarded::Lookahead<'_>) -> bool {
    coming.nth(1).is_some_and(|name| name.text().starts_with(char::is_uppercase))
}

use {second_is_a_type as is_cast, second_is_a_type as is_generic};

fn is_lambda(coming: guarded::Lookahead<'_>) -> bool {
    let mut after_bracket = coming.skip_while(|token| token.kind() != guarded::Token::RParen);
    after_bracket.nth(1).is_some_and(|token| token.text() == "=>")
}

#[test]
fn functions_choose_between_alternatives_in_their_order() {
    check(
        guarded::Parser::new(),
        &[
            ("a<T>", "(generic a < T >)"),
            ("a<b>c", "(greater (less a < b) > c)"),
            ("a<b<T>", "(less a < (generic b < T >))"),
            ("(T) => x", "(lambda ( T ) => x)"),
            ("(T) (x)", "(cast ( T ) (paren ( x )))"),
            ("((T) (x) => (y))", "(paren ( (cast ( T ) (lambda ( x ) => (paren ( y )))) ))"),
            ("a<T", "1:4: expected `>`, found end of input"),
        ],
    );
}

#[test]
fn a_function_sees_any_number_of_tokens_with_their_places() {
    pgen::grammar! {
        mod g;
        skip SPACE = " ";
        s: #[when(ends_far)] "x"+ => far | "x"+ => near;
    }
    fn ends_far(coming: g::Lookahead<'_>) -> bool {
        coming.last().is_some_and(|last| last.span().start == 39_998)
    }
    assert_eq!(g::parse(&"x ".repeat(20_000)).unwrap().root().kind(), g::Rule::Far);
    assert_eq!(g::parse(&"x ".repeat(20_001)).unwrap().root().kind(), g::Rule::Near);
}
