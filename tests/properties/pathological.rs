//! Huge and nasty grammars are compiled or refused, with bounded work and on a test's small stack.

use crate::support::compile;

/// `part` for each number below `count`, with `%` for the number and `@` for the next.
fn each(count: usize, part: &str) -> String {
    let numbered = |n: usize| part.replace('%', &n.to_string()).replace('@', &(n + 1).to_string());
    (0..count).map(numbered).collect()
}

#[track_caller]
fn parses(grammar: &str, input: &str) {
    let runtime = compile(grammar).unwrap_or_else(|errors| panic!("{}", errors[0].message));
    assert_eq!(runtime.parser.parse(input).unwrap().text(), input);
    assert_eq!(runtime.parser.recover("\u{1}").1.len(), 1);
}

#[track_caller]
fn refused(grammar: &str, words: &str) {
    let errors = compile(grammar).err().expect("the grammar is accepted");
    assert!(errors[0].message.contains(words), "{}", errors[0].message);
}

#[test]
fn a_chain_of_rules() {
    parses(&(each(1000, "r%: r@;") + "r1000: 'x';"), "x");
}

#[test]
fn a_chain_of_rules_that_nest() {
    parses(&(each(1500, "r%: 'x' r@;") + "r1500: 'x';"), &"x".repeat(1501));
}

#[test]
fn a_chain_of_rules_that_may_be_empty() {
    parses(&(each(1000, "r%: r@;") + "r1000: 'x'?;"), "");
}

#[test]
fn a_chain_with_a_conflict_at_its_end() {
    refused(&format!("s: r0 'x'?; {} r1000: 'x'+;", each(1000, "r%: r@;")), "conflict");
}

#[test]
fn a_ladder_of_operator_rules() {
    parses(&(each(50, "r%: r@ (\"o%\" r@)*;") + "r50: 'x' | '(' r0 ')';"), "xo7(xo49x)");
}

#[test]
fn a_long_rule() {
    parses(&format!("s: {}; t: 'y';", each(5000, "'x' t ")), &"xy".repeat(5000));
}

#[test]
fn a_long_rule_with_a_conflict_at_its_end() {
    refused(&format!("s: {} t 'y'?; t: 'y'+;", each(5000, "'x' ")), "conflict");
}

#[test]
fn a_long_rule_of_options() {
    parses(&format!("s: {};", each(300, "\"k%\"? ")), "k3k299");
}

#[test]
fn a_long_rule_of_empty_rules() {
    parses(&format!("s: {};{}", each(300, "r% "), each(300, "r%: \"k%\"?;")), "k3k299");
}

#[test]
fn many_keywords() {
    let keywords = each(1000, "| \"k%\" NAME ");
    parses(&format!(r#"token NAME = r"[a-z0-9]+"; skip S = " "; s: t*; t: {keywords};"#), "k999 k");
}

#[test]
fn many_soft_keywords() {
    let (soft, uses) = (each(200, "soft \"k%\";"), each(200, "| \"k%\" NAME ';'"));
    let tokens = r#"token NAME = r"[a-z0-9]+"; skip S = " ";"#;
    parses(&format!("{tokens} {soft} s: t*; t: NAME ';' {uses};"), "k1 k2; k3;");
}

#[test]
fn many_rules_that_begin_alike() {
    let (choice, rules) = (each(500, "| r% "), each(500, "r%: e \"k%\";"));
    parses(&format!("s: {choice}; {rules} e: 'x' | '(' s ')';"), "(xk1)k499");
}

#[test]
#[ignore = "takes seconds"]
fn merges_that_multiply() {
    let rule = |n| {
        format!("r{n}: ({})* \"end{n}\";", each(18, "| \"k%\"").replace(&format!("| \"k{n}\""), ""))
    };
    refused(
        &format!("s: {}; {}", each(18, "| r% "), String::from_iter((0..18).map(rule))),
        "too large",
    );
}

#[test]
fn merges_without_end() {
    refused("a: 'x' a? b? | 'x' b 'p'; b: 'x' b? a 'q' | 'x' 'x' a;", "conflict");
}

#[test]
fn a_rule_with_exponentially_many_states() {
    refused(&format!("s: ('a' | 'b')* 'a' {};", each(20, "('a' | 'b')")), "states");
}

#[test]
fn a_shortest_input_that_doubles() {
    refused(&(each(40, "r%: r@ r@;") + "r40: 'x';"), "shortest");
}

#[test]
fn an_empty_tree_that_doubles() {
    refused(&(each(40, "r%: r@ r@;") + "r40: ;"), "shortest");
}

#[test]
#[ignore = "takes seconds"]
fn an_empty_tree_that_doubles_within_the_limit() {
    // The search for conflicts runs out of budget, so it is the input that shows the two trees.
    let runtime = compile(&(each(19, "r%: r@ r@;") + "r19: 'x'?;")).ok().unwrap();
    assert_eq!(runtime.parser.parse("x").unwrap_err().kind(), pgen::ErrorKind::Ambiguous);
}

#[test]
fn many_greedy_conflicts() {
    let branches = each(60, "| \"if%\" s [\"else%\" s]");
    parses(&format!("#[greedy] s: 'x' {branches};"), "if1if1xelse1x");
}

#[test]
fn greedy_conflicts_with_the_longest_lookahead() {
    let rules = each(12, "r%: \"k%\" s* | '(' s ')' \"k%\";");
    let rules = format!("s: {}; {rules}", each(12, "| r% "));
    parses(&format!("#![greedy] {rules}"), "k1k2(k3)k4");
    refused(&format!("#![greedy] #![lookahead = 16] {rules}"), "lookahead = 16");
}

#[test]
fn many_conflicts() {
    refused(&format!("s: {}; {}", each(100, "| r% "), each(100, "r%: \"k%\" s*;")), "conflict");
}

#[test]
fn many_levels_of_precedence() {
    let levels = each(25, "e \"l%\" e | \"p%\" e | #[right] e \"r%\" e |");
    parses(&format!("e: {levels} 'x' | '(' e ')';"), "xl3p7xr24xl0(x)");
}

#[test]
#[ignore = "takes seconds"]
fn many_levels_that_do_not_associate() {
    let levels: String = (0..50).map(|n| format!("#[nonassoc] e 'o' \"k{n}\" e |")).collect();
    parses(&format!("e: {levels} 'x' | '(' e ')';"), "xok3xok49x");
}

#[test]
fn many_functions() {
    let guarded: String = (0..200).map(|n| format!("| #[when(f)] 'x' \"k{n}\"")).collect();
    assert!(compile(&format!("s: t*; t: 'x' {guarded};")).is_ok());
}

#[test]
fn functions_inside_functions() {
    let rule = |n| format!("r{n}: #[when(f)] r{0} 'a' | #[when(f)] r{0} 'b';", n + 1);
    refused(&(String::from_iter((0..30).map(rule)) + "r30: 'x';"), "too large");
}

#[test]
fn a_search_for_ambiguities_that_piles_up_frames() {
    let grammar = "s: s 'd' 'e' ['d' 'd'] | s 'd' s | t | s 'f' s | ('c' | list<t> t) t 'd'
            | 'c' ('d' 'c')* 'e';
        t: #[right] t 'g' t | 'd' [t t] 'e' | 'c' (s list<t> | t 'g');
        list<X>: X ('e' X)*;";
    let heap = allocation_counter::measure(|| refused(grammar, "two trees")).bytes_max;
    assert!(heap < 200_000_000, "{heap} bytes");
}
