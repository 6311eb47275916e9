//! The reader of the inline syntax.

use std::path::Path;

use pgen_core::check::Checked;
use pgen_core::source::{NoFiles, Source};
use pgen_core::syntax::{Reader, Root};

use crate::{check, check_read, run, tables};

fn as_macro(text: &str) -> Reader {
    let source = Source::new(Path::new("lib.rs"), "lib.rs", text);
    Root::from_rust(source, 0..text.len(), Default::default()).read(&NoFiles)
}

const EVERYTHING: &str = r##"
    pub mod g;
    #![lookahead = 2]
    start file, item;
    indent "(" ")";
    soft "as";
    token NAME = r"[a-z]+";
    token OUTSIDE;
    #[push(text)] token OPEN = '<';
    mode text { token TEXT = r#"[^>]+"#; #[pop] token CLOSE = ">"; }
    indent;
    fragment _BLANK = r" ";
    skip SPACE = " ";
    mode main, text { skip FEED = "\x0c"; }
    file: list<item, ",">;
    list<X, S>: X (S X)*;
    /// An item.
    item: name=NAME ["as" NAME] => named | OUTSIDE => outside;
    skip TAB = "\t";
    _unused: OPEN TEXT CLOSE;
    indent "[" "]";
    context names: Vec<u8>;
    _other -> u8: "(" ")"? => { 1 };
    #[inline] _last: NAME+;
"##;

#[test]
fn any_forgotten_semicolon_is_one_error_at_the_token_before_it() {
    check_read(as_macro, EVERYTHING, &[]);
    for (at, _) in EVERYTHING.match_indices(';') {
        let text = [&EVERYTHING[..at], &EVERYTHING[at + 1..]].concat();
        let found = run(as_macro(&text)).diagnostics;
        let is_right = found.len() == 1 && found[0].message.starts_with("missing `;`");
        assert!(is_right && found[0].span.end == at, "{text}\n{found:#?}");
    }
    let found = run(as_macro(&EVERYTHING.replace(';', ""))).diagnostics;
    assert!(found.iter().all(|it| it.message.starts_with("missing `;`")), "{found:#?}");
    assert_eq!(found.len(), EVERYTHING.matches(';').count());
}

#[test]
fn spellings_of_one_grammar_give_the_same_tables() {
    let plain = tables(Reader::from_text(r#"s: ("a" | "b")? t; t: "\"";"#));
    for other in [
        r#"s: | [| 'a' | "\x62"] r#t; t: '"';"#,
        "// x\rs/* /* */ */:(('a')|'b')?t;//// x\r\nt:'\\u{22}';// x",
        "\u{feff}//! x\ns\u{a0}: ['a' | 'b'] t; /** x */ t: /// x\n '\"';",
    ] {
        assert_eq!(tables(Reader::from_text(other)), plain, "{other}");
    }
}

#[test]
fn keywords_of_the_grammar_may_name_rules() {
    check(
        r#"start start; start: token skip mode fragment; fragment: fragment="f"; token: include "a" indent; skip: soft "b" mod;
           mode: pub token; include: "i"; indent: "n"; soft: "s"; mod: "m"; pub: "p";"#,
        &[],
    );
    check(r#"s: t<"a">; t<soft>: soft "b" start u; u: "u"; token start = "c";"#, &[]);
}

#[test]
fn mistakes_come_all_at_once_and_cause_no_others() {
    check(
        r#"s: a b c d «e» T; a: ("x"«;» b: "y" «)»; c: «*» "z"; token T = «5»; d: "d" =>«;»"#,
        &["no rule or token `e`", "expected `)`", "found `)`", "found `*`", "a pattern", "a kind"],
    );
    check(r#"s: a T; a: "x" «]» #[label = "t"] token T = "t";"#, &["found `]`"]);
    check(r#"s: T; token «=» "t";"#, &["the token's name"]);
    check(r#"s: T U; tokn «T» = "t"; tokn «U» = "u";"#, &["did you mean `token`?"; 2]);
    check(r#"s: t; include «more»;"#, &["a file's path"]);
    check(r#"s: t «"x; t: 'y';»"#, &["not closed"]);
    check(r#"s: t; «/* t: 'y';»"#, &["comment is not closed"]);
}

#[test]
fn the_habits_of_other_notations_are_named() {
    check(r#"s «=» "a";"#, &["expected `:` after the rule name `s`"]);
    check(r#"s :«:»= "a";"#, &["just `:`"]);
    check(r#"s: «'if'»;"#, &[r#"text is written "if""#]);
    check(r#"s: «r"[a-z]"»;"#, &["a pattern cannot stand in a rule…token NAME"]);
    check(r#"s: "a" «,» "b";"#, &["found `,`"]);
    check(r#"s: «b»"a";"#, &["no rule or token `b`"]);
    check("«#» note\ns: t; t: 'a';", &["found `#`"]);
    check("s: t; «#» note\nt: 'a';", &["found `#`"]);
    check(r#"s: ("a" «=»> a | "b");"#, &["only end a top-level alternative"]);
}

#[test]
fn the_module_line_comes_first_and_once() {
    check_read(as_macro, r#"#[doc = "x"] pub(in crate::a) mod g; s: "a";"#, &[]);
    check_read(as_macro, r#"«s»: "a";"#, &["starts with the name of its module"]);
    check_read(as_macro, "«»", &["starts with the name of its module"]);
    check_read(as_macro, r#"«#»![greedy] pub mod g; s: "a";"#, &["starts with the name"]);
    check_read(as_macro, r#"mod g «{» s: "a"; }"#, &["without braces"]);
    check_read(as_macro, r#"mod g; mod «h»; s: "a";"#, &["only the first item"]);
    check_read(as_macro, "mod «g»;", &["no rule to start with"]);
    check(r#"pub mod «g»; s: "a";"#, &["only the first item of `grammar!`"]);
}

#[test]
fn attributes_are_known_and_in_their_place() {
    check(r#"#[«colapse»] s: "a";"#, &["unknown attribute…did you mean `collapse`?"]);
    check(r#"s: #[«left»] s "+" s | "a";"#, &["to the left unless told"]);
    check(r#"#[«right»] s: "a";"#, &["before a top-level alternative"]);
    check(r#"s: T; #[«inline»] token T = "t";"#, &["on a rule"]);
    check(r#"#[«lookahead» = 2] s: "a";"#, &["`#![…]`"]);
    check(r#"#![«inline»] s: "a";"#, &["on a rule"]);
    check(r#"#[greedy] #[«greedy»] s: "a";"#, &["given twice"]);
    check(r#"s: #[right] #[«nonassoc»] s "+" s | "a";"#, &["not both"]);
    check(r#"s: ("a" | «#»[right] "b");"#, &["top-level alternative"]);
    check(r#"#[label«(»"x")] s: "a";"#, &["expected `=`"]);
    check(r#"#![allow(«shared_operand»)] s: "a";"#, &["warning: …unknown_warning"]);
    check(r#"#![lookahead = «0»] s: "a";"#, &["from 1 to 16"]);
    check(r#"#![lookahead = «17»] s: "a";"#, &["from 1 to 16"]);
    check(r#"s: T; #[scan(«"f"»)] token T = "t";"#, &["the path of a function"]);
}

#[test]
fn a_mode_holds_tokens_and_is_closed() {
    let start = r#"s: A B; #[push(m)] token A = "a";"#;
    check(&format!(r#"{start} mode m {{ token B = "b"; «t»: B; }}"#), &["holds only"]);
    check(&format!(r#"{start} mode «m» {{ token B = "b";"#), &["no closing `}`"]);
    check(&format!(r#"{start} mode m «token» B = "b";"#), &["expected `{`"]);
}

/// The different tests of a grammar.
fn tests_of(text: &str) -> Vec<String> {
    let Reader { grammar, mut diagnostics, .. } = Reader::from_text(text);
    let checked = Checked::new(&grammar, &mut diagnostics);
    assert_eq!(diagnostics.into_sorted(), []);
    (0..checked.tests.len()).map(|test| checked.test_name(test).replace('"', "")).collect()
}

#[test]
fn a_test_stands_for_sequences_of_tokens() {
    assert_eq!(tests_of("s: !'a' 'b' | &('a' ['b'] 'c') 'a' !'a';"), ["!a", "&(a b c | a c)"]);
    assert_eq!(tests_of("s: !('a' 'b' | 'b' | 'a') 'c' !.;"), ["!(a | b)", "!(a | b | c)"]);
    assert_eq!(tests_of("s: not<k> 'c'; not<X>: !X; #[inline] k: 'a' | 'b';"), ["!(a | b)"]);
    let trivia = tests_of("s: 'a' @newline !@space &@newline !@newline 'a';");
    assert_eq!(trivia, ["@newline", "!@space", "!@newline"]);
}

#[test]
fn a_test_has_only_tokens() {
    check("s: «!t» 'a' | t; t: 'b';", &["has the rule `t`"]);
    check("s: «&'a'+» 'a';", &["has a repeat"]);
    check("s: «!['a']» 'a';", &["can be empty"]);
    check("s: r; #[inline] r: «!r» 'a';", &["a rule that recurses"]);
    check("s: «x»=!'a' 'b';", &["cannot have a label"]);
    check("s: @«line» 'b';", &["no flag `line`"]);
    check("s: 'a'«{»,2} 'b';", &["starts with its least, as in `{0,2}`"]);
    check("s: 'a'{0,2} 'b';", &[]);
    check(&format!("s: «!({})» 'a';", "'a' ".repeat(17)), &["more than 16 tokens"]);
    check(&format!("s: «!({})» 'a';", "('a' | 'b') ".repeat(14)), &["more than 10000 sequences"]);
}

#[test]
fn a_dot_is_a_choice_of_the_tokens() {
    // The tables say whether there is any dot, so both grammars end with one.
    let with = |any: &str| {
        let text =
            format!(r#"token N = r"[a-z]+"; token M = "1"; soft "on"; s: "on" "(" {any} .;"#);
        tables(Reader::from_text(&text))
    };
    assert_eq!(with("."), with(r#"(N | M | "(")"#));
    check(r#"token N = "n"; s: .;"#, &[]);
    check("s: «.»;", &["there is none"]);
    check("s: «'a'»..'z';", &["a range of characters"]);
}

#[test]
fn one_block_declares_tokens_in_several_modes() {
    let with = |modes: &str| {
        let start = "s: O T B; #[push(m)] token O = '<'; mode m { token T = 't'; ";
        tables(Reader::from_text(&format!("{start}{modes}")))
    };
    let apart = with("token B = 'b'; skip S = ' '; } token B = 'b'; skip S = ' ';");
    assert_eq!(with("} mode m, main { token B = 'b'; } mode m, main { skip S = ' '; }"), apart);
}

#[test]
fn allow_silences_a_warning_where_it_stands() {
    let unused = "never used…`#[allow(unused)]` silences";
    check("s: 'a'; #[allow(unused)] t: 'b'; «u»: 'c';", &[unused]);
    check("s: 'a'; #[allow(unused)] token T = 'b'; #[allow(unused)] soft 'x';", &[]);
    check("s: 'a'; #[allow(split_level)] «t»: 'b';", &[unused]);
    check("s: 'a'; #[allow(unused)] mode m { token T = 'b'; } token «U» = 'u';", &[unused]);
    check("#![allow(split_level, unused)] s: 'a'; t: 'b';", &[]);
    check("#[allow(«unusd»)] s: 'a';", &["warning: there is no warning…did you mean `unused`?"]);
    check("#![allow(unused)] s: «t»;", &["no rule or token"]);
}

#[test]
fn rusts_own_attributes_are_passed_on_or_explained() {
    check("#[allow(dead_code, clippy::all)] #[deny(unused)] #[doc(hidden)] s: 'a';", &[]);
    check(r#"#[doc = concat!["a", "b"]] #[expect(unused, reason = "x")] s: 'a'; "#, &[]);
    check("#[deny(«split_level»)] s: 'a';", &["can only be allowed"]);
    check("#[«cfg»(test)] s: 'a';", &["cannot stand inside a grammar…before its `mod` line"]);
    check(r#"s: t; include concat!(env!(«"PGEN_UNSET"»), "/a");"#, &["`PGEN_UNSET` is not set"]);
}

#[test]
fn rules_and_tokens_print_as_they_are_written() {
    let rules = [
        r#"a<X, Y>: x=(X | "y" Y)* [b<X Y, ("c" | .)+> | X] (y=X)? !("a" "b") &X !@space;"#,
        "b -> Vec<&'input str>:\n    | #[right] b \"^\" b => power { … }\n    | #[when(a::f)] X;",
    ];
    let tokens = [r##"token A = r#"["a]"#;"##, r#"skip B = "\n";"#, "token C;"];
    let grammar = Reader::from_text(&(rules.concat() + &tokens.concat())).grammar;
    assert_eq!(grammar.rules.iter().map(ToString::to_string).collect::<Vec<_>>(), rules);
    assert_eq!(grammar.tokens.iter().map(ToString::to_string).collect::<Vec<_>>(), tokens);
}
