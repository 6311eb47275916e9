//! Imported parser rules give ANTLR's trees.

use super::combined;

#[test]
fn parsing_starts_where_the_grammar_means_it_to() {
    combined("a: 'a'; one: a EOF; two: a a EOF;").has("start one, two;");
    combined("a: 'a'; all: a+;").has("start all;").says("G.g4:2:9: `all` has no `EOF`");
    // What the note suggests.
    combined("s: all .*; all: 'a'+; B: 'b';").gives("a a b a", "(s (all 'a' 'a') 'b' 'a')");
}

#[test]
fn an_empty_alternative_survives_in_any_place() {
    combined("s: ( | 'a') ('b' | ) ({x();} | 'd') t; t: | 'c'; u: ;")
        .gives("", "(s (t))")
        .gives("a b c", "(s 'a' 'b' (t 'c'))");
}

#[test]
fn order_chooses_among_trees_and_operators() {
    combined(
        "s: e | t; t: N;
         e: <assoc=right> e '^' e # Power | '-' e # Minus | e '+' e # Sum | N # Number;
         N: [0-9];",
    )
    .gives("1", "(s (Number '1'))")
    .gives("1^2^3", "(s (Power (Number '1') '^' (Power (Number '2') '^' (Number '3'))))")
    .gives("-1+2", "(s (Sum (Minus '-' (Number '1')) '+' (Number '2')))")
    .has_no_warning();
    combined("e: e '^'<assoc=right> e | 'x';")
        .says("ANTLR ignores `<assoc=right>`")
        .gives("x^x^x", "(e (e (e 'x') '^' (e 'x')) '^' (e 'x'))");
}

#[test]
fn a_rule_can_take_any_token_but_some() {
    combined("s: '(' ~(')' | B)* ')' . ; A: 'a'; B: 'b'; CLOSE: ')';")
        .gives("(a()b", "(s '(' 'a' '(' ')' 'b')")
        .refuses("(b)a")
        .refuses("())a")
        .refuses("()");
    let many: String = ('c'..='z').map(|it| format!("{}: '{it}';", it.to_uppercase())).collect();
    combined(&format!("s: ~('a' | B)+; B: 'b'; {many}"))
        .has(r#"(!("a" | B) .)+"#)
        .gives("c z", "(s 'c' 'z')")
        .refuses("c a");
}

#[test]
fn a_lazy_repeat_in_a_rule_stops_as_soon_as_the_rest_parses() {
    combined("s: block* 'x'*? EOF; block: '<' .*? '>' '>';")
        .gives(
            "<x>x>> <>> x",
            "(s (block '<' 'x' '>' 'x' '>' '>') (block '<' '>' '>') 'x' ENDMARKER)",
        )
        .gives("<>>x>>", "(s (block '<' '>' '>' 'x' '>' '>') ENDMARKER)")
        .has_no_warning();
}

#[test]
fn choices_are_made_from_left_to_right() {
    combined("s: 'a'? t; t: ('a' | 'b')+;")
        .gives("a b", "(s 'a' (t 'b'))")
        .gives("a", "(s (t 'a'))");
    combined("s: '(' t? ')'; t: 'a'*;").gives("()", "(s '(' (t) ')')");
    combined("s: ('a' | x=~')')+ ')' 'b';").gives("a b ) b", "(s 'a' 'b' ')' 'b')");
}

#[test]
fn only_a_bare_last_operand_has_a_precedence() {
    let tree = |operator: &str| {
        let grammar = combined(&format!("e: {operator} | e '+' e | 'x';"));
        grammar.parse("x*x+x").ok().replace(['"', 'e', ' ', '\n'], "")
    };
    assert_eq!(tree("e '*' e"), "(((x)*(x))+(x))");
    for operator in ["e ('*' e)", "e '*' e '!'?", "e '*' e?", "e ('*' e | '/' e)+"] {
        assert_eq!(tree(operator), "((x)*((x)+(x)))", "{operator}");
    }
}
