//! The files that the importer reads and writes, and what it says about them.

use super::{Imported, combined, differing, split};
use crate::support::Folder;

#[test]
fn the_output_keeps_names_order_and_comments() {
    let grammar = r"/*
 * The licence.
 */
grammar G;

/** A file. */
file
    : item* EOF // all of it
    ;

item
    // Settings.
    : key = NAME '=' values += value (',' values += value)* # Setting
    | '[' /* no blanks */ NAME ']'                          # Section // a heading
    ;

value : NAME | NUMBER ;

// Tokens.
NAME : LETTER (LETTER | '0'..'9' | '_')* ; // no digit first
NUMBER
    : [0-9]+ // whole
      ('.' [0-9]+)?
    ;
fragment LETTER : [a-z] ;
EQUALS : '=' ;
WS : [ \t\r\n]+ -> channel(HIDDEN) ;
";
    let expected = r#"/*
 * The licence.
 */

#![leftmost]

start file;

/* A file. */
file: item* ENDMARKER; // all of it

item:
    // Settings.
    | key=NAME "=" values=value ("," values=value)* => Setting
    | "[" /* no blanks */ NAME "]" => Section; // a heading

value: NAME | NUMBER;

// Tokens.
token NAME = r"(?&LETTER)((?&LETTER)|[0-9_])*"; // no digit first
// whole
token NUMBER = r"[0-9]+(\.[0-9]+)?";
fragment LETTER = r"[a-z]";
token EQUALS = "=";
skip WS = r"[ \t\r\n]+";
"#;
    let saved = [
        grammar.to_owned(),
        format!("\u{feff}{}", grammar.replace('\n', "\r\n")),
        grammar.replace('\n', "\r"),
    ];
    for text in saved {
        let run = Folder::new().and("G.g4", text).run("import G.g4");
        assert_eq!((run.code, &*run.out, &*run.err), (0, expected, ""));
    }
}

#[test]
fn long_rules_and_patterns_are_broken_into_lines() {
    let words: Vec<_> = (0..30).map(|number| format!("'word # {number}'")).collect();
    let (any, all) = (words.join(" | "), words.join(" "));
    let grammar = combined(&format!("s: ({any})? {all} | T; T: '<' ({any}) [ #] '>' | '<>';"));
    assert!(grammar.text.lines().all(|line| line.len() <= 100), "{}", grammar.text);
    grammar.gives("<word # 29 >", "(s '<word # 29 >')").refuses("<word#29#>");
    grammar.parse(&format!("word # 7 {}", all.replace('\'', ""))).ok();
}

#[test]
fn names_that_would_clash_in_rust_change() {
    split(
        "type: type_ # Type_ | A_B # Self; type_: A__B ENDMARKER;",
        "A_B: 'a' -> mode(main); A__B: 'b'; ENDMARKER: 'e'; mode main; C: 'c';",
    )
    .says("`type_` is now `type_2`")
    .gives("be", "(Type_3 (type_2 'b' 'e'))")
    .gives("a", "(Self 'a')");
}

#[test]
fn files_are_found_and_joined() {
    let folder = || {
        Folder::new()
            .and("a/P.g4", "parser grammar P; options { tokenVocab=L; } import Base; x: '1';")
            .and("a/Base.g4", "parser grammar Base; import P; s: x NAME EOF; x: '2';")
            .and("a/L.g4", "lexer grammar L; import Common; ONE: '1'; NAME: [a-z];")
            .and("lib/Common.g4", "// Shared.\nlexer grammar Common; NAME: [A-Z]; TWO: '2';")
    };
    for files in ["a/P.g4 --lib lib", "lib/Common.g4 a/L.g4 a/Base.g4 a/P.g4 a/P.g4"] {
        let base = "parser grammar Base; s: x NAME EOF; x: '2';";
        let folder =
            if files.contains("--lib") { folder() } else { folder().and("a/Base.g4", base) };
        Imported::from(folder, files)
            .gives("1a", "(s (x '1') 'a' ENDMARKER)")
            .refuses("2a")
            .refuses("1A")
            .has("// Shared.");
    }
    folder()
        .run("import a/P.g4")
        .says(1, &["there is no file `Common.g4`", "a/L.g4:1:25", "--lib"]);
    Imported::from(folder(), "lib/Common.g4").gives("A2", "(all_tokens 'A' '2')");
    let two = folder().and("B.g4", "grammar B; b: 'b';").and("C.g4", "grammar C; c: 'c';");
    two.run("import B.g4 C.g4").says(1, &["`C` is no part of the grammar `B`"]);
}

#[test]
fn code_is_left_as_comments() {
    let grammar = differing(
        r#"options { superClass = Base; language = Java; }
           @parser::members { int depth = 0; /* } */ String s = "}"; char c = '{'; }
           s returns [int[] all] locals [int n] @init { $n = 0; }
              : {depth > 0}?<fail='no'> t[1, a[2]] { don't(); // }
                } 'b' ;
              catch [Exception e] { throw e; } finally { done(); }
           t[int a, int b]: A;
           A: 'a' { setText("*/"); };"#,
    );
    grammar
        .gives("a b", "(s (t 'a') 'b')")
        .says("G.g4:5:17")
        .says("predicate is left as a comment");
    grammar.says("base class").says("action of the lexer").says("left as comments: 4 actions");
    for code in ["language = Java", "char c", "int[] all", "$n = 0", "{depth > 0}?", "[1, a[2]]"] {
        grammar.has(code);
    }
    grammar.has("don't()").has("throw e").has("done()").has("int b").has("setText");
}

#[test]
fn comments_stay_comments() {
    let grammar = combined(
        "/// doc\n//! inner\n/* /* s: 'x'; */ /*! a */ /** b /*/ /**/ /***/ /**! c */
         s: /** d */ 'a' /// e\n | ( 'b' // f\u{1b}[0m\n | 'c' /* g\n h */ ) /* i */ ; /** j */",
    );
    grammar.gives("c", "(s 'c')").refuses("x").has(r"f\u{1b}[0m");
    for mark in ["/// ", "//!", "/*!", "/** "] {
        assert!(!grammar.text.contains(mark), "{}", grammar.text);
    }
    assert_eq!(grammar.folder.run("check g.pgen").err, "");
}

#[test]
fn a_wrong_grammar_gets_its_place_and_no_output() {
    let deep = format!("s: {}'a'{};", "(".repeat(5000), ")".repeat(5000));
    let chain: String = (0..300).map(|it| format!("F{it}: 'a' F{};", it + 1)).collect();
    let doubling: String = (0..60).map(|it| format!("F{it}: F{0} F{0};", it + 1)).collect();
    let cases = [
        ("s: 'a' t: 'b';", "G.g4:2:9", "expected"),
        ("s: t;", "G.g4:2:4", "there is no rule `t`"),
        ("s: 'a'; s: 'b';", "G.g4:2:9", "defined twice"),
        ("s: 'a' { open ;", "G.g4:2:8", "error"),
        ("s: '';", "G.g4:2:4", "is empty"),
        ("s: 'a' -> skip;", "G.g4:2:11", "only a lexer rule"),
        ("s: ~t; t: 'a';", "G.g4:2:4", "only tokens"),
        ("A: B;", "G.g4:2:4", "no lexer rule `B`"),
        ("A: [z-a];", "G.g4:2:4", "ends before it starts"),
        (r"A: '\q';", "G.g4:2:4", "no escape"),
        (r"A: '\u{110000}';", "G.g4:2:4", "code point"),
        ("A: ~'ab';", "G.g4:2:4", "only characters"),
        ("A: 'a' -> pushMode(M);", "G.g4:2:20", "no mode `M`"),
        ("A: 'a' -> jump;", "G.g4:2:11", "not a command"),
        (&deep, "G.g4:2:", "nested too deeply"),
        (&format!("{chain} F300: 'a';"), "G.g4:2:1", "nested too deeply"),
        (&format!("{doubling} F60: 'a';"), "G.g4:2:1", "too large"),
    ];
    for (rules, place, words) in cases {
        let folder = Folder::with("as it was").and("G.g4", format!("grammar G;\n{rules}"));
        folder.run("import G.g4 -o g.pgen").says(1, &[place, words]);
        assert_eq!(folder.read("g.pgen"), "as it was");
    }
}

#[test]
fn files_that_cannot_be_used_are_named() {
    let folder = Folder::new().and("G.g4", "grammar G; s: 'a';").and("U.g4", b"\xff\xfeg\0");
    folder.run("import none.g4").says(1, &["cannot read `none.g4`"]);
    folder.run("import U.g4").says(1, &["UTF-16"]);
    folder.run("import G.g4 -o no/g.pgen").says(1, &["cannot write `no/g.pgen`"]);
    folder.run("import G.g4 -o ./G.g4").says(2, &["would overwrite"]);
    assert_eq!(folder.read("G.g4"), "grammar G; s: 'a';");
}

#[test]
fn what_pgen_refuses_is_shown_in_the_output() {
    let folder = Folder::new().and("G.g4", "grammar G; s: ('a'?)* EOF;");
    folder.run("import G.g4 -o g.pgen").says(1, &["g.pgen:", "pgen refuses it"]);
    assert!(folder.read("g.pgen").contains("ENDMARKER"));

    let folder =
        folder.and("H.g4", format!("grammar H; s: A; A: [ab]* 'a' {};", "[ab]".repeat(16)));
    folder.run("import H.g4 -o h.pgen").says(1, &["h.pgen:", "the token `A` needs more than"]);
    assert!(folder.read("h.pgen").contains("token A = "));
}
