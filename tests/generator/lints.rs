//! Tokens that compile, but hardly do what was meant.

use pgen_core::syntax::Reader;

use crate::support::compile;
use crate::{check, run};

/// `marked` has one warning. With the pattern from its help at its place it has none, and then
/// each of `inputs` has this many tokens for the parser.
#[track_caller]
fn check_cure(marked: &str, wanted: &str, inputs: &[(&str, usize)]) {
    check(marked, &[wanted]);
    let text = marked.replace(['«', '»'], "");
    let warning = run(Reader::from_text(&text)).diagnostics.remove(0);
    let cure = warning
        .help
        .as_ref()
        .unwrap()
        .split('`')
        .find(|it| it.starts_with("r\"") || it.starts_with("r#"));
    let cured = [&text[..warning.span.start], cure.unwrap(), &text[warning.span.end..]].concat();
    check(&cured, &[]);
    let parser = compile(&cured).unwrap().parser;
    for &(input, count) in inputs {
        let tree =
            parser.parse(input).unwrap_or_else(|error| panic!("{cured}\n{input:?}: {error}"));
        assert_eq!(tree.tokens().filter(|it| !it.is_trivia()).count(), count, "{cured}\n{input:?}");
    }
}

#[test]
fn blanks_swallow_a_blank_token() {
    let wanted = r#"`SPACE` can swallow "\n"…nothing of "…\n"…skip_takes_token"#;
    check_cure(r#"s: ("a" "\n")*; skip SPACE = «r"\s+"»;"#, wanted, &[("a \na\r\n", 4)]);
    let grammar = r#"s: ("a" END)*; token END = r"\r?\n"; skip SPACE = «r"[ \r\n]+"»;"#;
    check_cure(grammar, "swallow `END`", &[("a \na\r\n", 4)]);
    check_cure(r#"s: "\t" "a"; skip SPACE = «r"[ \t]+"»;"#, r#"swallow "\t""#, &[(" \t a", 2)]);
    check(
        r#"s: "a" END; #[contextual] token END = "\n"; skip SPACE = «r"\s+"»;"#,
        &["swallow `END`"],
    );
}

#[test]
fn a_comment_swallows_a_token() {
    check(r#"s: "a" "\n"; skip C = «r"//[^\n]*\n?"»;"#, &[r#""//\n"…leave "\n" out"#]);
    check(r#"indent; s: "a" NEWLINE; skip C = «r"//[^\n]*\n"»;"#, &["`NEWLINE`…join lines"]);
    let grammar = r##"s: ("#if" "a")*; skip C = «r"#[^\n]*"»; skip SPACE = r"\s+";"##;
    check_cure(grammar, r##"nothing of "#if a""##, &[("#\n#i\n#ix a\n#if a # a", 2)]);
}

#[test]
fn skips_that_leave_tokens_alone_get_no_warning() {
    for grammar in [
        r#"s: "a" "\n"; skip SPACE = r"[ \t]+"; skip C = r"//[^\n]*"; skip JOIN = r"\\\r?\n";"#,
        r#"s: "a" "\n" "/"; skip C = r"(?s)/\*.*?\*/";"#,
        r#"s: "a" " "; skip C = r"//[^\n]*";"#,
        r#"s: DOC; token DOC = r"///([^/\n][^\n]*)?"; skip C = r"//[^\n]*";"#,
        r#"s: "a"; token _END = "\n"; skip SPACE = r"\s+";"#,
        r#"s: REST; #[contextual] token REST = r"[^\n]+"; skip SPACE = r"\s+";"#,
        r#"indent; s: "a" NEWLINE; skip SPACE = r"\s+"; skip C = r"//[^\n]*\n?";"#,
        r#"s: "a" "\n"; #[allow(skip_takes_token)] skip SPACE = r"\s+";"#,
    ] {
        check(grammar, &[]);
    }
}

#[test]
fn a_line_comment_outruns_a_block_comment() {
    let rest = r#"s: "a"*; skip SPACE = r"\s+";"#;
    check_cure(
        &format!(r#"{rest} skip LINE = «r"--[^\n]*"»; skip BLOCK = r"(?s)--\[\[.*?\]\]";"#),
        r#"`LINE` outruns `BLOCK`…"--[[]] a"…comment_outruns"#,
        &[("--[[a]] a --[a\n--[\n--\n--a a\na --[", 2)],
    );
    let mode = r##"mode block { #[pop] skip END = "=#"; skip TEXT = r"(?s)."; }"##;
    check_cure(
        &format!(r##"{rest} skip LINE = «r"#[^\r\n]*"»; #[push(block)] skip OPEN = "#="; {mode}"##),
        "`LINE` outruns `OPEN`",
        &[("#= a\n a =# a # a\r\na", 2)],
    );
    let grammar = format!(r#"{rest} #[scan(f)] skip BLOCK = r"--\[=*\["; skip LINE = «r"--.*"»;"#);
    check(&grammar, &["outruns…let its function end both"]);
    check(&format!(r#"{rest} skip C = r"(?s:--\[\[.*?\]\])|--.*";"#), &[]);
}

#[test]
fn exact_text_that_is_plainly_a_pattern() {
    let wanted = r#"looks like a pattern…does not match "1"…pattern_without_r"#;
    check_cure(r#"s: T; token T = «"[0-9]+"»;"#, wanted, &[("42", 1)]);
    for (text, input) in [
        (r#""\\d+""#, "42"),
        (r#""[a-zA-Z_]""#, "_"),
        (r#""[ \t]*""#, "\t "),
        (r#""\"[^\"]*\"""#, "\"a\""),
        (r#""true|false""#, "false"),
    ] {
        check_cure(&format!("s: T; token T = «{text}»;"), "looks like a pattern", &[(input, 1)]);
    }
    check(r#"s: «"[a-z]+"»;"#, &[r#"declare `token NAME = r"[a-z]+";`"#]);
    check(r#"s: "[]" "[*]" "[x]" ".*" "||" "[^" "\\d" "[data-file]" "(?" "[|" "]*" "a|b";"#, &[]);
}

const TAG: &str = r#"#[push(tag)] token OPEN = "<"; mode tag { #[pop] token CLOSE = ">"; }
    mode main, tag { token KEY = r"[a-z]+"; }"#;

#[test]
fn a_rule_needs_a_token_in_a_mode_that_lacks_it() {
    let wanted = r#"`s` needs "=" after `"<" KEY`…mode `tag`…`IS` into `mode main, tag {"#;
    let is = r#"token IS = "=";"#;
    check(&format!(r#"s: "<" KEY «"="» KEY ">"; {is} {TAG}"#), &[wanted]);
    let cured = format!(r#"s: "<" KEY "=" KEY ">"; mode main, tag {{ {is} }} {TAG}"#);
    check(&cured, &[]);
    assert!(compile(&cured).unwrap().parser.parse("<a=b>").is_ok());

    check(
        &format!(r#"s: pair | "<" pair ">"; pair: KEY «"="» KEY; {is} {TAG}"#),
        &[r#"`pair` needs "=" after `"<" KEY`"#],
    );
    check(&format!(r#"s: "<" KEY («IS» KEY)* ">"; {is} {TAG}"#), &[r#"needs "=""#]);
    check(
        &format!(r#"s: "<" KEY ">" «">"»; {TAG}"#),
        &["mode `main`…`CLOSE` into `mode tag, main"],
    );
    let twin = r#"token IS = "="; mode tag, _other { token TAG_IS = "="; }"#;
    check(
        &format!(r#"s: "=" "<" («IS» | KEY TAG_IS) ">"; {twin} {TAG}"#),
        &["is `TAG_IS`; write that name"],
    );
}

#[test]
fn rules_that_span_modes_get_no_warning() {
    for rules in [
        r#"s: ("<" | ">" | KEY | "=")*;"#,
        r#"s: open KEY close "="; open: "<"; close: ">";"#,
        r#"s: list | "<" list ">"; list: KEY ("," KEY)*;"#,
        r#"s: "<" .* ENDMARKER | "=";"#,
        r#"s: "<" "=" KEY ">"; mode tag, main { #[push(main)] skip OUT = "{"; } #[pop] skip BACK = "}";"#,
    ] {
        check(&format!("{rules} {TAG}"), &[]);
    }
}

#[test]
fn a_token_that_never_wins_is_told_of_contextual_where_that_helps() {
    let suggests = |rules| {
        let tokens = r#"token NAME = r"[a-z]+"; token KEY = r"[a-c]+";"#;
        let error = run(Reader::from_text(&format!("{rules} {tokens}"))).diagnostics.remove(0);
        assert!(error.message.contains("can never win"));
        error.help.unwrap().contains("#[contextual]")
    };
    assert!(suggests(r#"s: KEY "=" NAME;"#));
    assert!(suggests(r#"s: NAME ("." key)*; key: KEY;"#));
    assert!(!suggests("s: (KEY | NAME)*;"));
    assert!(!suggests(r#"s: "." key NAME; key: KEY?;"#));
}

/// `marked` has one warning, and none once `edit` has been made, which its help asks for. The grammar
/// then takes `input` as this many tokens.
#[track_caller]
fn check_edit(marked: &str, wanted: &str, edit: [&str; 2], (input, count): (&str, usize)) {
    let marked = format!(r#"{marked} skip SPACE = r"\s+";"#);
    let marked = if marked.contains("skip SPACE = «") {
        marked.replace(r#" skip SPACE = r"\s+";"#, "")
    } else {
        marked
    };
    check(&marked, &[wanted]);
    let cured = marked.replace(['«', '»'], "").replacen(edit[0], edit[1], 1);
    check(&cured, &[]);
    let parser = compile(&cured).unwrap().parser;
    let tree = parser.parse(input).unwrap_or_else(|error| panic!("{cured}\n{input:?}: {error}"));
    assert_eq!(tree.tokens().filter(|it| !it.is_trivia()).count(), count, "{cured}");
}

const N: &str = r#"token N = r"[a-z]+";"#;

#[test]
fn layout_never_gives_what_a_rule_wants() {
    let grammar = format!(
        r#"indent; file: s*; s: N "=" e «NEWLINE»; e: N | "do" NEWLINE INDENT s+ DEDENT; {N}"#
    );
    let wanted = "needs NEWLINE after…DEDENT`…comes before its DEDENT…`[NEWLINE]`…unreachable";
    check_edit(&grammar, wanted, ["e NEWLINE", "e [NEWLINE]"], ("a = do\n  b = c\nd = e", 14));
    let grammar = format!(r#"indent; file: s*; s: N ":" «INDENT» s+ DEDENT | N NEWLINE; {N}"#);
    check_edit(&grammar, "put NEWLINE before it", ["INDENT", "NEWLINE INDENT"], ("a:\n b", 7));
    check(&format!(r#"indent; file: (NEWLINE | N NEWLINE+)* ENDMARKER; {N}"#), &[]);
}

#[test]
fn a_closer_pops_where_its_opener_does_not_push() {
    let grammar = format!(
        r#"e: N | "{{" e* "}}" | OPEN (TEXT | HOLE e «"}}"»)* CLOSE; {N}
        #[push(string)] token OPEN = "'"; #[pop] token END = "}}";
        mode string {{ token TEXT = r"[^'$]+"; #[push(main)] token HOLE = "${{"; #[pop] token CLOSE = "'"; }}"#
    );
    let cure = r#"#[push(main)] token NAME = "{";"#;
    let warnings = run(Reader::from_text(&grammar.replace(['«', '»'], ""))).diagnostics;
    assert!(
        !warnings.is_empty() && warnings.iter().any(|it| it.help.as_ref().unwrap().contains(cure)),
        "{warnings:?}"
    );
    let cured = grammar.replace(['«', '»'], "") + cure;
    check(&cured, &[]);
    assert!(compile(&cured).unwrap().parser.parse("'a${{{b}}}c'").is_ok());
}

#[test]
fn a_contextual_token_wins_too_little_or_too_much() {
    let grammar = format!(r#"s: "use" N [AS N] ";"; #[contextual] token AS = «"as"»; {N}"#);
    check_edit(&grammar, r#"inside `N`…r"as\b""#, [r#""as""#, r#"r"as\b""#], ("use as as b;", 5));
    let grammar = format!(r#"s: (GET N | N "(")*; {N} #[contextual] token GET = «"get"»;"#);
    check_edit(
        &grammar,
        r#"never wins…soft "get";"#,
        ["#[contextual]", r#"soft "get";"#],
        ("get a get(", 4),
    );
    let grammar =
        format!(r#"s: ":" ["[" N "]"] [REST]; {N} #[contextual] token REST = «r"[^\n]+"»;"#);
    check_edit(
        &grammar,
        r#"wherever "["…(fallback)"#,
        ["contextual", "contextual(fallback)"],
        (":[a] b", 5),
    );
    let grammar =
        r#"s: "'" [TEXT] "'"; #[contextual] token TEXT = r"[^']+"; skip SPACE = «r"\s+"»;"#;
    check_edit(
        grammar,
        "before `TEXT`…(immediate)",
        ["contextual", "contextual(immediate)"],
        ("' '", 3),
    );
}

#[test]
fn a_token_takes_the_text_of_the_next() {
    for pattern in [r"/\*([^*]|\*[^/])*\*/", r"(?s)/\*.*\*/"] {
        let grammar = format!(r#"s: "a"*; skip C = «r"{pattern}"»; skip SPACE = " ";"#);
        check_cure(&grammar, "runs past its closer…token_takes_text", &[("/***/ a /**/", 1)]);
    }
    let grammar = format!(r#"e: e "is" e | e «"is not"» e | N; {N}"#);
    check_edit(
        &grammar,
        r#"inside a word…"is" "not""#,
        [r#""is not""#, r#""is" "not""#],
        ("a is nothing", 3),
    );
    let grammar =
        format!(r#"e: e OP e | N; {N} token OP = «r"[-+*/]+"»; skip C = r"(?s)/\*.*?\*/";"#);
    check_edit(
        &grammar,
        r"the start of `C`…`(?!/\*)`",
        ["[-+*/]+", r"((?!/\*)[-+*/])+"],
        ("a+/*b*/c", 3),
    );
    let grammar = format!(r#"s: (DOC* N)*; {N} token DOC = r"///[^\r\n]*"; skip C = «r"//.*"»;"#);
    check_edit(&grammar, r"swallow `DOC`…`[^\r\n]`", ["//.*", r"//[^\r\n]*"], ("///a\r\nb", 2));
    check(
        r#"s: (T | U)*; token T = r"(?s)```.*?```(`|``)?"; token U = r"<<([^>\\]|\\.)*>>";"#,
        &[],
    );
}

#[test]
fn a_range_has_more_than_it_seems_to() {
    check_edit(
        r#"s: T "["; token T = «r"[A-z]+"»;"#,
        "`A-z`…`A-Za-z`",
        ["A-z", "A-Za-z"],
        ("aZ[", 2),
    );
    check_edit(r#"s: T ","; token T = «r"[+-/]+"»;"#, r"`+\-/`", ["+-/", r"+\-/"], ("-,", 2));
    check(r#"s: T; token T = r"[ -~\x41-\x7a!-/a-zA-Z0-9+-]";"#, &[]);
    check_cure(r#"s: "a"*; skip BLANK = «" +"»;"#, "looks like a pattern", &[("a  a", 2)]);
}

#[test]
fn operators_are_on_the_wrong_levels() {
    check(r#"e: e "+" e | «e "*" e» | "1";"#, &["`(a + b) * c`…inverted_levels"]);
    check(r#"e: «e op e» | "1"; op: "+" | "*";"#, &["one level…merged_levels"]);
}

#[test]
fn a_flag_that_is_never_set_hides_its_part() {
    check(r#"flag f; s: "a" | «@f» "b";"#, &["always off…unreachable"]);
    check(r#"flag «f»; s: t<+f>; t: "a";"#, &["flag `f` is never used"]);
    check(r#"flag state; flag: "a" state<+state> | in; state: @state "b"; in: "c";"#, &[]);
}
