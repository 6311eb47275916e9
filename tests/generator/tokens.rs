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
    check_pattern(r"(a)[\1]", "backreferences");
    check_pattern(r"(?-u)\xff", "invalid UTF-8");
}

#[test]
fn look_ahead_that_leaves_no_text_is_refused() {
    check_pattern(r"a(?![\s\S])b", "no text at all");
    check_pattern("(?=a)", "empty");
    check_pattern("a(?=b)(?!b)", "no text at all");
    check(r#"s: T; token T = r"a(b(?=c)|d\b(?!-))?|\(?=|[(?!]";"#, &[]);
}

#[test]
fn a_fragment_is_defined_once_and_used() {
    let token = r#"s: T; token T = r"(?&DIGIT)";"#;
    check(
        r#"s: T; token T = «r"(?&DIGTI)"»; fragment DIGIT = r"\d";"#,
        &["no fragment `DIGTI`…`DIGIT`"],
    );
    check(&format!("{token} fragment DIGIT = '1'; fragment «DIGIT» = '2';"), &["twice"]);
    check(&format!("{token} fragment DIGIT = '1'; fragment «T» = '2';"), &["twice"]);
    check(
        &format!(r#"{token} fragment DIGIT = «r"\p{{No_Such}}"»;"#),
        &["fragment `DIGIT`…not found"],
    );
    check(
        r#"s: 'a'; fragment «A» = r"(?&B)"; fragment «B» = 'b';"#,
        &["`A` is never used", "`B` is never used"],
    );
    check(r#"s: 'a'; fragment _A = r"(?&B)"; fragment B = 'b';"#, &[]);
    check(r#"s: 'a'; fragment A = «r"("»;"#, &["unclosed group"]);
}

#[test]
fn a_fragment_cannot_contain_itself() {
    check(r#"s: T; token T = «r"a(?&T)?"»;"#, &["`T` contains itself…a rule"]);
    let grammar = r#"s: T; token T = r"(?&A)"; fragment A = «r"a(?&B)"»; fragment B = r"(?&A)?";"#;
    check(grammar, &["`A` contains itself, through `B`"]);
}

#[test]
fn fragments_cannot_explode() {
    for (body, length, wrong, why) in
        [("(?&F)(?&F)", 80, 13, "100000 bytes"), ("(?&F)", 5000, 251, "250 levels")]
    {
        let mut grammar = format!(r#"s: T; token T = r"(?&F{length})"; fragment F0 = r"a";"#);
        for level in 1..=length {
            let body = body.replace('F', &format!("F{}", level - 1));
            let (open, close) = if level == wrong { ("«", "»") } else { ("", "") };
            grammar += &format!("fragment F{level} = {open}r\"{body}\"{close};");
        }
        check(&grammar, &[why]);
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
    check(r#"soft "as"; s: "as" N; #[contextual] token N = r"[a-z]+";"#, &[]);
    check(
        r#"soft «"as"»; s: "as" N; #[contextual] token AS = "as"; token N = r"\w+";"#,
        &["it is contextual"],
    );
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
fn text_that_two_modes_declare_means_the_token_of_the_mode_at_hand() {
    let tokens = "#[push(m)] token OPEN = '|'; mode m { #[pop] token CLOSE = '|'; }";
    check(&format!("s: '|' '|'; {tokens}"), &[]);
    check(
        &format!("s: '|'; {}", tokens.replace("CLOSE", "«CLOSE»")),
        &["never used…means `OPEN`; write `CLOSE`"],
    );
}

#[test]
fn a_function_needs_a_pattern_to_start_from() {
    check(r#"s: T; #[scan(f)] token «T»;"#, &["no pattern"]);
    check(r#"s: T; #[pop] token «T»;"#, &["no pattern"]);
}
