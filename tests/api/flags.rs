//! Flags and counted repeats, which are expanded before the parser is built.

use crate::check;

pgen::grammar! {
    mod g;
    flag condition, strict;
    token N = r"[a-z]";
    skip SPACE = " ";
    stmt -> String: "if" test=e<+condition> block => { test } | "!" e<+strict> | e ";";
    block: "{" [N] "}";
    e -> String:
        | !@strict l=e "*" r=e => product { format!("({l}*{r})") }
        | #[same_level] l=e "/" r=e => quotient { format!("({l}/{r})") }
        | l=e "+" r=e => sum { format!("({l}+{r})") }
        | bracketed<e, -condition> => group
        | atom;
    atom -> String: name | !@condition record;
    name -> String: n=N => { n.to_owned() };
    record -> String: n=N "{" [value=e] "}" => { format!("{n}{{{}}}", value.unwrap_or_default()) };
    bracketed<X>: "(" X ")";
}

#[test]
fn a_flag_is_inherited_until_it_is_changed() {
    let cases = [
        ("if a { c }", "(stmt if (e (atom (name a))) (block { c }))"),
        ("if b { c } { }", "1:12: expected end of input, found `{`"),
        ("! a * b", "1:5: expected `{`, `/`, `+` or end of input, found `*`"),
    ];
    check(g::Parser::new(), &cases);
}

#[test]
fn actions_are_the_same_under_every_flag() {
    for parser in [g::Parser::new(), g::Parser::new().on_tables()] {
        assert_eq!(parser.build("if a + (b { c }) * d { }").unwrap(), "(a+(b{c}*d))");
        assert_eq!(parser.build("a / b * c{};").unwrap(), "((a/b)*c{})");
        assert_eq!(parser.build("! a + b / c / d").unwrap(), "(a+((b/c)/d))");
    }
}

#[test]
fn views_are_the_same_under_every_flag() {
    use g::ast::{Atom, E};
    for text in ["if a + b { }", "! a + b", "a + b;"] {
        let tree = g::parse(text).unwrap();
        let Some(E::Sum(sum)) = tree.ast().test().or(tree.ast().e()) else { panic!("{text}") };
        let atom = sum.r().node().children().next().and_then(|it| it.as_node());
        assert!(
            matches!(atom.and_then(pgen::View::cast), Some(Atom::Name(name)) if name.text() == "b")
        );
        assert_eq!(sum.node().kind(), g::Rule::Sum);
    }
    assert_eq!(g::Rule::ALL.len(), 10);
}

#[test]
fn a_count_bounds_a_repeat() {
    pgen::grammar! { mod g; token D = r"[0-9]"; s: D ("." D){2} ":"{0,70} "!"{2,}; }
    let verdict = |dots, colons, marks| {
        g::parse(&format!("1{}{}{}", ".1".repeat(dots), ":".repeat(colons), "!".repeat(marks)))
            .is_ok()
    };
    assert!(verdict(2, 0, 2) && verdict(2, 33, 5) && verdict(2, 70, 2));
    assert!(!verdict(1, 0, 2) && !verdict(3, 0, 2) && !verdict(2, 71, 2) && !verdict(2, 0, 1));
}

#[test]
fn a_test_can_end_a_loop_whose_last_round_is_empty() {
    pgen::grammar! { mod g; token N = r"[a-z]"; s: (!ENDMARKER row ("," | &ENDMARKER))*; row: N*; }
    check(
        g::Parser::new(),
        &[("a,,b", "(s (row a) , (row) , (row b))"), ("a,", "(s (row a) ,)"), ("", "(s)")],
    );
}
