//! Direct left recursion, and the other forms that a rule can take.

use crate::check;

#[test]
fn operators_of_every_form() {
    pgen::grammar! {
        mod g;
        #![collapse]
        token N = r"[a-e]";
        skip SPACE = " ";
        e: e "[" e "]" | e "." N | e "?" "?" | "~" e | e e
            | e ("not" "in" | "is" ["not"] | "in") e
            | #[nonassoc] e ("<" | ">") e
            | "!" e
            #[right] | e "if" e "else" e
            | "fn" N e
            | N;
    }
    check(
        g::Parser::new(),
        &[
            ("a b c", "(e (e a b) c)"),
            ("a b[c is d].e", "(e a (e (e b [ (e c is d) ]) . e))"),
            ("~a?? b", "(e (e ~ (e a ? ?)) b)"),
            ("a not in b is not c", "(e (e a not in b) is not c)"),
            ("!a < b", "(e ! (e a < b))"),
            ("a < !b in c", "(e a < (e ! (e b in c)))"),
            ("a if b else c if d else e", "(e a if b else (e c if d else e))"),
            ("a if b if c else d else e", "(e a if (e b if c else d) else e)"),
            ("a fn b c < d", "(e a (e fn b (e c < d)))"),
            ("a < b if c < d else e", "(e (e a < b) if (e c < d) else e)"),
            ("a not b", "1:7: expected `in`, found `b`"),
        ],
    );
    let error = g::parse("a < b > c").unwrap_err();
    assert_eq!(error.span(), 6..7);
    assert!(!error.expected().any(|token| matches!(token, g::Token::Lt | g::Token::Gt)));
}

#[test]
fn nothing_on_a_nonassoc_level_is_the_left_operand_of_that_level() {
    pgen::grammar! {
        mod g;
        #![collapse]
        e: e "+" e
         | "<" e | #[same_level] #[nonassoc] e ":" e | #[same_level] ":" e | #[same_level] e "?"
         | e "=" e
         | "x";
    }
    check(
        g::Parser::new(),
        &[
            (":x+x", "(e : (e x + x))"),
            (":x=x:x", "(e (e : x) = (e x : x))"),
            ("x:<x", "(e x : (e < x))"),
            ("x?+x", "(e (e x ?) + x)"),
        ],
    );
    for text in [":x:", "<x:", ":x?", "x?:", "x??", "x:x?", "x+:x:", "x+<x?", "x=:x:"] {
        let error = g::parse(&format!("{text}x")).unwrap_err();
        assert_eq!(error.span().start, text.len() - 1, "{text}");
    }
}

#[test]
fn operators_may_come_from_templates_and_rules() {
    pgen::grammar! {
        mod g;
        #![collapse]
        e: binary<times> | binary<plus> | "n";
        binary<Op>: e Op e;
        times: "*" | "/";
        #[inline] plus: "+" | "-";
    }
    check(g::Parser::new(), &[("n-n/n+n", "(e (e n - (e n / n)) + n)")]);
}

#[test]
fn a_left_recursive_list_may_be_empty() {
    pgen::grammar! { mod g; list: list "x" | ; }
    check(g::Parser::new(), &[("", "(list)"), ("xx", "(list (list (list) x) x)")]);
}

#[test]
fn an_inline_rule_may_recurse_at_either_end() {
    pgen::grammar! {
        mod g;
        s: "<" tail ">" | "[" left "]" | "{" even "}";
        #[inline] tail: "a" ["," tail] | "b";
        #[inline] left: left "," "a" | "b";
        #[inline] even: ["a" odd];
        #[inline] odd: "b" even;
    }
    check(
        g::Parser::new(),
        &[
            ("<a,a,b>", "(s < a , a , b >)"),
            ("<a>", "(s < a >)"),
            ("<b,a>", "1:3: expected `>`, found `,`"),
            ("[b,a,a]", "(s [ b , a , a ])"),
            ("[a]", "1:2: expected `b`, found `a`"),
            ("{abab}", "(s { a b a b })"),
            ("{aba}", "1:5: expected `b`, found `}`"),
        ],
    );
}
