//! A conflict's error shows an input, both its trees and the cures that work.

use pgen_core::syntax::Reader;

use crate::{check, run, says, words};

/// The grammar has one error for each entry of `wanted`.
#[track_caller]
fn check_conflicts(grammar: &str, wanted: &[&str]) -> String {
    let found = run(Reader::from_text(grammar)).diagnostics;
    let all: Vec<_> = found.iter().map(words).collect();
    assert_eq!(found.len(), wanted.len(), "{grammar}\n{}", all.join("\n"));
    for wanted in wanted {
        assert!(all.iter().any(|it| says(it, wanted)), "{wanted}\n{}", all.join("\n"));
    }
    assert!(found.iter().all(|it| it.is_error && !it.labels.is_empty()), "{found:#?}");
    all.concat()
}

#[test]
fn a_rule_that_could_end_or_go_on_is_offered_order_and_then_greed() {
    check_conflicts(
        r#"s: "if" s ["else" s] | "x";"#,
        &[
            r#""if" "if" "x" "else" "x"…(s "if" (s "if" (s "x") "else"…`s` `#[ordered]`…`s` `#[greedy]`"#,
        ],
    );
    check_conflicts(r#"s: words+; words: "w"+;"#, &["`s` `#[ordered]`…`words` `#[greedy]`"]);
    check_conflicts(
        r#"s: e+; e: e "(" e ")" | "(" e ")" | "n";"#,
        &["`s` `#[ordered]`…`e` `#[greedy]`"],
    );
}

#[test]
fn leftmost_comes_first_and_each_cure_names_its_tree() {
    check_conflicts(
        "s: ['a'] t; t: 'a'+;",
        &["1. (s \"a\" (t…help: mark `s` `#[leftmost]`…tree 1\nor mark `s` `#[ordered]`…tree 2"],
    );
    let rules = "stmt: '{' '}' | e ';'; e: '*' e | e '*' e | '{' '}' | 'x';";
    check_conflicts(&format!("block: stmt*; {rules}"), &["help: mark `stmt` `#[leftmost]`"]);
    check_conflicts(&format!("block: stmt*; #[leftmost] {rules}"), &[]);
    check_conflicts(
        "file: row (',' row)* [',']; row: 'x'*;",
        &["`file` `#[leftmost]`…tree 1\nor do that and write `*?`…tree 2"],
    );
    check_conflicts("#[leftmost] file: row (',' row)*? [',']; row: 'x'*;", &[]);
}

#[test]
fn only_the_order_that_a_grammar_can_have_is_offered() {
    let grammar = |order| format!("s: t | u | v; t: 'a'; u: 'a'; #[{order}] v: 'b';");
    assert!(!check_conflicts(&grammar("ordered"), &["`s` `#[ordered]`"]).contains("leftmost"));
    assert!(!check_conflicts(&grammar("leftmost"), &["`s` `#[leftmost]`"]).contains("ordered"));
    check("#[leftmost] s: t; #[«ordered»] t: 'a';", &["both `#[leftmost]` and `#[ordered]`"]);
    check("s: t; #[inline] #[«leftmost»] t: 'a';", &["makes no node"]);
}

#[test]
fn a_repeat_is_lazy_only_in_a_leftmost_rule() {
    check("s: «'a'+?» 'b';", &["warning: …not lazy…`(x+)?`…`#[leftmost]`…`[x+]`"]);
    check("s: ('a'+)? ['b'+];", &[]);
    check("#[leftmost] s: 'a'+? 'b';", &[]);
}

#[test]
fn greed_is_not_offered_where_it_does_nothing() {
    let grammar = r#"s: "do" (call | cast); call: name "(" ")"; cast: name "(" ")"; name: "n";"#;
    let said = check_conflicts(grammar, &[r#""do" "n" "(" ")"…(call…(cast…`s` `#[ordered]`"#]);
    assert!(!said.contains("greedy"), "{said}");
}

#[test]
fn no_cure_is_offered_that_leaves_an_input_all_its_trees() {
    let grammar = r#"#![greedy] s: ("d" "d")+ "b" | t "c" ("a" | "c" "d");
        t: "d" t | "c" | ["d"] "d" ("d" "d")* ("d" s)*;"#;
    let said: String = run(Reader::from_text(grammar)).diagnostics.iter().map(words).collect();
    assert!(said.contains("two trees") && !said.contains("`#[greedy]`"), "{said}");
}

#[test]
fn operators_get_their_own_cures() {
    check_conflicts(r#"e: neg | e "&&" e | e "||" e | "n"; neg: "!" e;"#, &["`neg` `#[inline]`"]);
    check_conflicts(
        r#"e: neg | not | "n"; neg: "-" e; not: e "!";"#,
        &["`neg` and `not` `#[inline]`"],
    );
    check_conflicts(
        r#"e: e "between" e "and" e | e "and" e | "n";"#,
        &["middle `e`…rule of its own"],
    );
    check_conflicts(
        r#"e: e "+" e | e "+" e | "n";"#,
        &["by alternative 1…by alternative 2…in two"],
    );
    check_conflicts(
        r#"e: e add e | e any e | "n"; #[inline] add: "+"; #[inline] any: "+" | "-";"#,
        &["by alternative 1…by alternative 2…from alternative 2"],
    );
}

#[test]
fn an_ambiguity_is_found_in_the_one_place_that_has_it() {
    let rules = r#"x: "x" ["a" "a" "a" "a" "c"]; p: "1" x "a" "a" "a" "a" "b";"#;
    check_conflicts(&format!("s: p; {rules}"), &[]);
    let grammar = format!(r#"s: p | "2" "2" "2" q ["a" "a" "a" "a" "c"]; q: "3" x; {rules}"#);
    check_conflicts(&grammar, &[r#"in `s`…"2" "2" "2" "3" "x" "a" "a" "a" "a" "c""#]);
}

#[test]
fn independent_ambiguities_come_in_one_run() {
    let grammar = r#"
        s: "if" s ["else" s] | "try" s ["catch" s] | "while" s | v ";" | e "!";
        v: one | two; one: "v"; two: "v";
        e: neg | minus | e "&" e | "n"; neg: "~" e; minus: "-" e;"#;
    check_conflicts(grammar, &[r#""else""#, r#""catch""#, "(one…(two", "`neg`", "`minus`"]);
}

#[test]
fn order_in_a_template_settles_only_what_is_in_it() {
    let tail = r#"#[ordered] #[inline] tail: ["else" s];"#;
    check_conflicts(&format!(r#"s: "if" s tail | "x"; {tail}"#), &[]);
    check_conflicts(&format!(r#"s: "if" s tail | "try" s ["catch" s] | "x"; {tail}"#), &["catch"]);
    check_conflicts(r#"s: "(" pick<a, b> ")"; #[ordered] pick<A, B>: A | B; a: "x"; b: "x";"#, &[]);
}

#[test]
fn a_greedy_template_settles_only_its_own_part() {
    let list = r#"#[greedy] list<X>: X ("," X)*;"#;
    check(&format!(r#"s: "do" list<s> | "x"; {list}"#), &[]);
    let grammar = format!(r#"s: "if" s ["else" s] | "(" list<"x"> ")"; {list}"#);
    check_conflicts(&grammar, &[r#"two trees…"else"…mark `s` `#[greedy]`"#]);
    check(&format!(r#"#[greedy] s: "if" s ["else" s] | "(" list<"x"> ")"; {list}"#), &[]);
}

#[test]
fn a_stated_lookahead_that_is_too_little_claims_no_ambiguity() {
    let rules = r#"s: list "," "," "," "," "."; list: "x" ("," "," "," "," "x")*;"#;
    check_conflicts(rules, &[]);
    let wanted = r#"does not tell…"x" • ","…`#![lookahead = 5]` settles it…without `#![lookahead"#;
    check_conflicts(&format!("#![lookahead = 4] {rules}"), &[wanted]);
    check_conflicts(
        r#"#![lookahead = 4] s: "if" s ["else" s] | "x";"#,
        &["two trees…`#[ordered]`"],
    );
}

#[test]
fn plain_ll1_allows_no_overlap() {
    let grammar = r#"#![lookahead = 1] s: a | b; a: "x" "1"; b: "x" "2";"#;
    check_conflicts(grammar, &[r#"s -> a -> "x"…s -> b -> "x"…without `#![lookahead = 1]`"#]);
}

#[test]
fn lookahead_that_cannot_tell_a_keyword_from_a_name_is_an_error() {
    let keywords: Vec<_> = (0..12).map(|number| format!("\"k{number}\"")).collect();
    let pairs: Vec<_> =
        keywords.iter().map(|it| format!("{it} e* {}", it.replace('k', "z"))).collect();
    let (soft, pairs) = (keywords.join(", "), pairs.join(" | "));
    let rules = format!(r#"token N = r"k[0-9]+"; soft {soft}; s: e*; e: N | {pairs};"#);
    let found = run(Reader::from_text(&format!("#![lookahead = 8] {rules}"))).diagnostics;
    assert!(found[0].is_error && found[0].message.contains("lookahead = 8"), "{found:?}");
    check_conflicts(&rules, &[]);
}

#[test]
fn a_stated_lookahead_never_commits_but_offers_a_test() {
    let cases = [
        (
            r#"s: l "a" | l "b" "."; #[greedy] l: "x" ("a" | "b")*«»;"#,
            r#"in `l`, put `!("a" | "b")` after the repeat of `"a" …`"#,
            r#"!("a" | "b")"#,
        ),
        (
            r#"s: "if" e b; b: "{" "}"; #[greedy] e: "x" ("{" "y" "}"«)?»;"#,
            r#"`#![lookahead = 2]` settles it…in `e`, write the optional `"{" …` as `("{" … | !"{")`"#,
            r#" | !"{")"#,
        ),
        (
            r#"s: e "!" "."; #[ordered] e: "x" "!" | "x" «»;"#,
            r#"in `e`, end alternative 2 with `!"!"`"#,
            r#"!"!""#,
        ),
        (
            r#"token N = r"[a-z]+"; soft "show"; s: "show" N | «» N "=" N;"#,
            r#"`#![lookahead = 2]` settles it…in `s`, put `!"show"` before `N`"#,
            r#"!"show""#,
        ),
        (
            r#"s: b | «» e ";"; b: "{" "}"; e: "{" "x" "}" | "x";"#,
            r#"in `s`, put `!"{"` before `e`"#,
            r#"!"{""#,
        ),
    ];
    for (marked, wanted, cure) in cases {
        let [before, old, after] = marked.split(['«', '»']).collect::<Vec<_>>()[..] else {
            panic!()
        };
        check_conflicts(&format!("#![lookahead = 1] {before}{old}{after}"), &[wanted]);
        check_conflicts(&format!("#![lookahead = 1] {before}{cure}{after}"), &[]);
    }
}

#[test]
fn a_preference_that_provably_loses_no_input_needs_no_lookahead() {
    check_conflicts("#![lookahead = 1] s: 'x' [ENDMARKER];", &[]);
    for mark in ["greedy", "ordered", "leftmost"] {
        check_conflicts(
            &format!(r#"#![lookahead = 1] #[{mark}] s: "if" s ["else" s] | "x";"#),
            &[],
        );
    }
}

#[test]
fn another_rule_settles_no_conflict_by_sharing_an_operand() {
    let rest = "#[greedy] e: '-' e | e '+' e | 'x';";
    for unrelated in ["", "#[ordered] _other: 'y';"] {
        let grammar = format!("s: e | '-' e '!' | '-' 'x' '+' 'x'; {rest} {unrelated}");
        check_conflicts(&grammar, &["two trees"]);
    }
}

#[test]
fn a_test_elsewhere_does_not_hide_two_kinds() {
    let rule = r#"s: "x" ["x"] => one | "x" => other | "y" !"z" => third;"#;
    check_conflicts(rule, &["could be of the kind `one` or `other`"]);
    check_conflicts(r#"s: "x" @space => one | "x" !@space => other;"#, &[]);
}
