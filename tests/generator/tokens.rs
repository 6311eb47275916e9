//! Tokens that are wrong.

use crate::check;

#[track_caller]
fn check_pattern(pattern: &str, wanted: &str) {
    check(&format!(r##"s: T; token T = «r#"{pattern}"#»;"##), &[&format!("`T`…{wanted}")]);
}

#[test]
fn a_bad_pattern_is_refused_with_the_reason() {
    check_pattern("[a-z", "unclosed character class");
    check_pattern("é(a", "unclosed group, at character 2");
    check_pattern(r"\p{Nonsense}", "not found");
    check_pattern(r"(a)\1", "backreferences");
    check_pattern(r"(?-u)\xff", "invalid UTF-8");
}

#[test]
fn anchors_and_look_around_are_refused_with_the_reason() {
    for anchored in ["^a", "a$", r"a\b", r"\Aa", "(?m)a$"] {
        check_pattern(anchored, "anchor…its own text alone");
    }
    for looking in ["a(?=b)", "a(?!b)", "(?<=a)b"] {
        check_pattern(looking, "look-around…`#[scan]`");
    }
}

#[test]
fn a_token_takes_at_least_one_character() {
    check_pattern("a?|b", "empty");
    check_pattern("", "empty");
    check_pattern("[a&&b]", "no text at all");
    check(r#"s: "a" «""»;"#, &["empty"]);
    check(r#"s: "a"; skip S = «r"\s*"»;"#, &["`S`…empty"]);
}

#[test]
fn a_token_that_can_never_win_names_those_that_do() {
    check(
        r#"s: A B C; token A = r"a+"; token B = r"b+"; token C = «r"a|b"»;"#,
        &["`C`…`A` or `B`"],
    );
    check(r#"s: A "+" "-"; token A = «r"[+-]"»;"#, &[r#"`A`…"+" or "-""#]);
    check(r#"s: A B; token A = "x"; token B = «"x"»;"#, &["`B`…`A`"]);
    check(r#"s: «"x"»; skip A = "x";"#, &[r#""x"…`A`"#]);
    check(r#"s: B A; token B = r"a"; token A = r"a+";"#, &[]);
}

#[test]
fn trivia_cannot_stand_in_a_rule() {
    check(r#"s: "a" «S»; skip S = " ";"#, &["is skipped…`token`"]);
}

#[test]
fn a_soft_keyword_needs_a_pattern_to_fall_back_on() {
    check(r#"soft «"as"»; s: "as" N; token N = r"[0-9]";"#, &["cannot be soft"]);
}

#[test]
fn indent_has_pairs_of_brackets() {
    check(r#"indent "|" «"|"»; s: "|";"#, &["its own partner"]);
    check(r#"indent "("«;» s: "(";"#, &["a closing bracket"]);
}

#[test]
fn indentation_has_to_be_skipped() {
    check("«»indent; s: 'a' NEWLINE INDENT 'b';", &["warning: …`skip SPACE"]);
    check("indent; s: 'a' NEWLINE INDENT 'b'; skip SPACE = ' ';", &[]);
    check("indent; s: OUTSIDE NEWLINE INDENT; token OUTSIDE;", &[]);
}

#[test]
fn text_that_two_modes_declare_means_the_outer_token() {
    let grammar = "s: '|' '|'; #[push(m)] token OPEN = '|'; mode m { #[pop] token «CLOSE» = '|'; }";
    check(grammar, &["never used…means `OPEN`; write `CLOSE`"]);
}

#[test]
fn a_function_needs_a_pattern_to_start_from() {
    check(r#"s: T; #[scan(f)] token «T»;"#, &["no pattern"]);
    check(r#"s: T; #[pop] token «T»;"#, &["no pattern"]);
}
