use crate::support::{Folder, Run};

const SPACE: &str = "WS: ' '+ -> skip;";

/// An imported grammar, as g.pgen.
struct Imported {
    folder: Folder,
    text: String,
    /// The warnings and notes.
    said: String,
}

impl Imported {
    #[track_caller]
    fn from(folder: Folder, files: &str) -> Imported {
        Imported::with_code(folder, files, 0)
    }

    #[track_caller]
    fn with_code(folder: Folder, files: &str, code: i32) -> Imported {
        let said = folder.run(&format!("import {files} -o g.pgen")).says(code, &[]).err;
        Imported { text: folder.read("g.pgen"), folder, said }
    }

    fn parse(&self, input: &str) -> Run {
        self.folder.feed("parse g.pgen - --format sexp", input)
    }

    /// `tree` has `'` for `"`.
    #[track_caller]
    fn gives(&self, input: &str, tree: &str) -> &Imported {
        let found = self.parse(input).ok().replace('"', "'");
        assert_eq!(found.trim_end(), tree, "{}", self.text);
        self
    }

    #[track_caller]
    fn refuses(&self, input: &str) -> &Imported {
        self.parse(input).says(1, &["<stdin>:"]);
        self
    }

    #[track_caller]
    fn has(&self, part: &str) -> &Imported {
        assert!(self.text.contains(part), "no {part:?} in:\n{}", self.text);
        self
    }

    #[track_caller]
    fn says(&self, words: &str) -> &Imported {
        assert!(self.said.contains(words), "no {words:?} in:\n{}", self.said);
        self
    }

    #[track_caller]
    fn has_no_warning(&self) -> &Imported {
        assert!(!self.said.contains("warning"), "{}", self.said);
        self
    }
}

#[track_caller]
fn combined(rules: &str) -> Imported {
    Imported::from(Folder::new().and("G.g4", format!("grammar G;\n{rules}\n{SPACE}\n")), "G.g4")
}

/// A combined grammar whose output is written, but differs from it.
#[track_caller]
fn differing(rules: &str) -> Imported {
    let folder = Folder::new().and("G.g4", format!("grammar G;\n{rules}\n{SPACE}\n"));
    Imported::with_code(folder, "G.g4", 1)
}

#[track_caller]
fn split(parser: &str, lexer: &str) -> Imported {
    split_with_code(parser, lexer, 0)
}

#[track_caller]
fn split_with_code(parser: &str, lexer: &str, code: i32) -> Imported {
    let folder = Folder::new()
        .and("P.g4", format!("parser grammar P; options {{ tokenVocab = L; }}\n{parser}\n"))
        .and("L.g4", format!("lexer grammar L;\n{lexer}\n"));
    Imported::with_code(folder, "P.g4", code)
}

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

#[test]
fn a_token_of_no_length_changes_the_mode_where_no_other_matches() {
    let (parser, opener) = ("s: (OPEN | DIGIT | WORD)*;", "OPEN: '#' -> pushMode(M);");
    for back in ["-> popMode, skip", "' '* -> mode(DEFAULT_MODE), channel(HIDDEN)"] {
        let opener = if back.contains("pop") { opener } else { "OPEN: '#' -> mode(M);" };
        split(parser, &format!("{opener} WORD: [a-z]+; mode M; DIGIT: [0-9]; BACK: {back};"))
            .gives("#12ab##3", "(s '#' '1' '2' 'ab' '#' '#' '3')")
            .refuses("#1a2")
            .has_no_warning();
    }
    let differs = |rest: &str| split_with_code(parser, &format!("{opener} {rest}"), 1);
    differs("WORD: [a-z0-9]+; mode M; DIGIT: [0-9]; BACK: -> popMode, skip;").says("can outrun");
    differs("WORD: [a-z]+; mode M; DIGIT: [0-9]; BACK: -> popMode;")
        .says("the parser does not get it");
    differs("WORD: 'a'; mode N; N_OPEN: '#' -> pushMode(M); mode M; DIGIT: '1'; BACK: -> popMode, skip;")
        .says("can return to several modes");
}

#[test]
fn a_token_of_the_type_eof_ends_the_input() {
    combined("s: ID* EOF; STOP: '__END__' -> type(EOF); ID: [a-z]+;")
        .gives("a __END__ b ?", "(s 'a' ENDMARKER)")
        .gives("a __END__", "(s 'a' ENDMARKER)")
        .has_no_warning();
}

#[test]
fn sets_get_only_the_cases_that_antlr_gives_them() {
    let takes = |set: &str, text: &str| {
        let rules = format!("options {{ caseInsensitive = true; }} s: A; A: {set};");
        combined(&rules).parse(text).code == 0
    };
    assert!(takes("[a-c]", "B") && !takes("~[a-c]", "B"));
    assert!(!takes(r"[\p{Lu}x]", "a") && takes(r"[\p{Lu}X]", "x") && takes(r"~[\p{Lu}]", "a"));
    // One end of this range is no letter.
    assert!(!takes("[@-Z]", "a") && takes("~[@-Z]", "a"));
}

#[test]
fn order_alone_breaks_a_tie_between_tokens() {
    let rules = "s: NAME # Name | IF # If | 'do' # Do; NAME: [a-z]+; IF: 'if'; UNUSED: 'x' | 'yy';";
    combined(rules)
        .gives("if", "(Name 'if')")
        .gives("do", "(Do 'do')")
        .says("the parser never gets `IF`: earlier tokens take all that it matches")
        .has("fragment UNUSED");
    combined("s: 'a' # Text | A # Rule; A: ('a');").gives("a", "(Text 'a')").says("never gets `A`");
}

#[test]
fn case_is_ignored_where_the_options_say() {
    combined(
        "options { caseInsensitive = true; }
         s: 'go' # Go | N # N1 | LOW # Low | KEY # Key | ID # Id;
         N options { caseInsensitive = false; }: 'N' DIGIT;
         LOW options { caseInsensitive = false; }: 'key';
         KEY: 'key'; ID: [a-z] [a-z0-9]*; fragment DIGIT: [0-9a-f];",
    )
    .gives("gO", "(Go 'gO')")
    .gives("NF", "(N1 'NF')")
    .gives("nf", "(Id 'nf')")
    .gives("key", "(Low 'key')")
    .gives("Key", "(Key 'Key')")
    .has_no_warning();
}

#[test]
fn sets_and_escapes_keep_their_meaning() {
    combined(
        r##"s: (A | B | C | D)*;
           A: [\]\-^&&[\\]+ ; B: '\u00e9\u{1F600}\uD83D\uDE00"#' ; C: [\p{Lu}] ~[\u0000-\uD900 ] ;
           D: '\'' ~('\'' | '\n' | 'a'..'c') . | '\uD800' ;"##,
    )
    .gives("]-^&[", "(s ']-^&[')")
    .gives("É😀", "(s 'É😀')")
    .refuses("É中")
    .refuses("'bx")
    .parse("é😀😀\"# 'd\n")
    .ok();
    differing(r"s: A; A: [a\p{InRunic}];").says("no Unicode property `InRunic`");
}

#[test]
fn only_the_lazy_part_of_a_rule_stops_early() {
    combined("s: V*; V: [0-9] | [0-9] '.' [0-9] | QUOTED; fragment QUOTED: '<' .*? '>';")
        .gives("1.5 <a> <b> 2", "(s '1.5' '<a>' '<b>' '2')")
        .has_no_warning();
    combined("s: S*; S: '`' .*? '`' | '```' .*? '```' | '`' .*? ';'; OTHER: 'x';")
        .gives("`` ```a`b``` `c` `d;", "(s '``' '```a`b```' '`c`' '`d;')");
}

#[test]
fn a_lazy_way_ends_once_an_earlier_one_has_matched() {
    let tokens = |rule: &str| combined(&format!("s: .*; A: {rule}; OTHER: ~' ';"));
    tokens("'<' .*? '>' | '<<<' .*? '>>>'").gives("<<<a>>>", "(s '<<<a>' '>' '>')");
    tokens("'x' ('c'*? | 'a'+? 'b')").gives("xab xc", "(s 'xab' 'x' 'c')");
    tokens("'<' .*? ('>' | EOF) | '<!' .*? '!>'").gives("<!a>b!>", "(s '<!a>' 'b' '!' '>')");
    tokens("'<' ('^' (. | EOF) | .)*? '>'").gives("<a^>>b<c>", "(s '<a^>>' 'b' '<c>')");
    tokens("'#' .*? (';' | EOF) '!'*").gives("#a;!b#c", "(s '#a;!' 'b' '#c')");
    // As a loop, this would prefer to go on after the comma.
    tokens("'<' .*? ('>' | ',' A)").gives("<a,<b>c>", "(s '<a,<b>' 'c' '>')").has_no_warning();
}

#[test]
fn that_holds_between_alternatives_with_other_commands() {
    split(
        "s: (ID | OPEN)*;",
        "tokens { OPEN } C: '{' .*? '}' -> skip | '{' .*? EOF -> type(OPEN); ID: [a-z];",
    )
    .gives("a{x}b{y", "(s 'a' 'b' '{y')")
    .has_no_warning();
}

#[test]
fn a_rule_is_written_anew_where_its_ways_do_not_add_up() {
    // `<<` is spared the first match, but not one that comes after it has become lazy.
    let rule = "A: '<' '<' | '<' ~[;k]* 'k' | '<<<' .*? ';'; OTHER: .;";
    for options in ["", "options { caseInsensitive = true; }"] {
        combined(&format!("{options} s: .*; {rule}"))
            .gives("<<<a;b;", "(s '<<<a;' 'b' ';')")
            .gives("<<<ak;", "(s '<<<ak' ';')")
            .has_no_warning();
    }
    let grammar = combined(&format!("options {{ caseInsensitive = true; }} s: .*; {rule}"));
    grammar.gives("<<<aK;", "(s '<<<aK' ';')").gives("<\u{212a}", "(s '<' '\u{212a}')");

    let large = format!(
        "s: .*; A: '<' '<' | '<' [ab]* 'a' {} | '<<<' .*? ';' | '<' .*? 'k';",
        "[ab]".repeat(7)
    );
    differing(&large.replace("[ab]", "[ab<]")).says("`A` may end elsewhere than in ANTLR");
}

#[test]
fn a_nested_comment_may_end_with_the_input() {
    let comments = [
        "C: '{' (C | .)*? ('}' | EOF) -> skip;",
        "C: '{' (C | .)*? END -> channel(HIDDEN); fragment END: EOF | '}' | ']';",
    ];
    for comment in comments {
        split("s: ID*;", &format!("{comment} ID: [a-z];"))
            .gives("a{x}b{y}c", "(s 'a' 'b' 'c')")
            .gives("a{x{y}z}b", "(s 'a' 'b')")
            .gives("a{x{y", "(s 'a')")
            .gives("a{x{y}z", "(s 'a')");
    }
    combined("s: ID*; HINT: '/*+'; C: '/*' (C | .)*? ('*/' | EOF) -> skip; ID: [a-z];")
        .gives("a /* x */ b /* /* y */ z */ c", "(s 'a' 'b' 'c')")
        .gives("a /* /*/ x", "(s 'a')");
}

#[test]
fn a_token_that_can_be_empty_takes_something() {
    combined("s: A* 'c'; A: 'a'? B; fragment B: 'b'*;").gives("ab b a c", "(s 'ab' 'b' 'a' 'c')");
}

#[test]
fn a_token_can_end_with_the_input() {
    combined(r"s: NOTE*; NOTE: '#' ~'\n'* END; fragment END: '\n' | EOF;")
        .gives("#a\n#b", r"(s '#a\n' '#b')");
    combined("s: A*; A: ('a' (';' | EOF))+ '!'?;")
        .gives("a;! a;a", "(s 'a;!' 'a;a')")
        .refuses("a!");
    differing("s: A LAST; A: [a-z]; LAST: [a-z] EOF;").says("in ANTLR `EOF` wins a tie");
}

#[test]
fn recursion_at_the_end_of_a_lexer_rule_is_a_loop() {
    let long = "1".repeat(100);
    combined("s: N; N: '-' N | DIGITS; fragment DIGITS: [0-9] DIGITS?;")
        .gives(&format!("--{long}"), &format!("(s '--{long}')"))
        .has_no_warning();
}

#[test]
fn comments_nest_to_any_depth() {
    let nested = format!("a {} * / {} a", "/*".repeat(50), " */".repeat(50));
    combined("s: ('a' | '/')*; COMMENT: '/*' (COMMENT | .)*? '*/' -> skip;")
        .gives(&nested, "(s 'a' 'a')")
        .gives("a /***/ / /*/*/ */*/", "(s 'a' '/')")
        .refuses("a /* a")
        .says("needs a closer for every opener");
}

#[test]
fn other_recursion_is_written_out_with_a_warning() {
    let nested = |depth| "(".repeat(depth) + &")".repeat(depth);
    differing("s: GROUP; GROUP: '(' (GROUP | ~[()])* ')';")
        .says("`GROUP` nests only to a depth of 8")
        .gives(&nested(8), &format!("(s '{}')", nested(8)))
        .refuses(&nested(9));
    // A mode would not let the doc comment win.
    combined("s: DOC; DOC: '/**' ~'*'* '*/'; C: '/*' (C | .)*? '*/' -> skip;")
        .gives("/* /* */ */ /** a */", "(s '/** a */')");
}

#[test]
fn commands_change_modes_and_types() {
    split(
        "s: (NAME | OPEN (NAME | TEXT)* CLOSE)*;",
        "NAME: [a-z]+; OPEN: '<' -> pushMode(TAG); UPPER: [A-Z]+ -> type(NAME);
         RAW: '!' -> channel(HIDDEN), mode(LAST);
         mode TAG; TAG_NAME: NAME -> type(NAME); QUOTE: '`' -> skip, mode(QUOTED);
         mode QUOTED; TEXT: ~'>'+; CLOSE: '>' -> popMode;
         mode LAST; REST: .+? -> skip;",
    )
    .gives("aB<c`d e>f!<", "(s 'a' 'B' '<' 'c' 'd e' '>' 'f')")
    .refuses("<B`>")
    .has_no_warning();
    split(
        "s: (A | B)*;",
        "A: 'a' -> pushMode(M), pushMode(M); mode M; B: 'b' -> popMode, popMode;",
    )
    .gives("abab", "(s 'a' 'b' 'a' 'b')")
    .has_no_warning();
    split_with_code("s: A;", &format!("A: 'a' -> popMode{};", ", popMode".repeat(16)), 1)
        .says("can leave or enter at most 16 modes");
}

#[test]
fn more_makes_one_token_where_a_pattern_can() {
    split(
        "s: STRING*;",
        "OPEN: '<' -> more, mode(IN); NOTE: '#' -> more, pushMode(NOTES);
         mode IN; STRING: '>' -> mode(DEFAULT_MODE); ESCAPE: '^' . -> more; TEXT: . -> more;
         mode NOTES; NOTED: ~';'+ -> more; DONE: ';' -> skip, popMode;",
    )
    .gives("<a^>b>#c;<^^>", "(s '<a^>b>' '<^^>')")
    .refuses("<^>")
    .has_no_warning();
}

#[test]
fn more_makes_a_node_of_the_pieces_elsewhere() {
    // As one pattern, STRING would beat `<<`.
    split(
        "s: STRING ~STRING '>>'?;",
        "OPEN: '<' -> more, pushMode(IN); LEFT: '<<'; RIGHT: '>>';
         mode IN; STRING: '>' -> popMode; TEXT: . -> more;",
    )
    .gives("<ab><<>>", "(s (STRING '<' 'a' 'b' '>') '<<' '>>')")
    .refuses("<><>")
    .has_no_warning();
}

#[test]
fn a_rule_with_no_way_out_matches_nothing() {
    combined("s: 'a' | t; t: 'b' u; u: '(' u+ ')';")
        .says("no input matches `u`")
        .gives("a", "(s 'a')")
        .refuses("b ( )");
}

#[test]
fn a_token_that_the_parser_never_gets_is_named() {
    combined("tokens { INDENT } s: 'a' (WS | INDENT | F)?; fragment F: 'f';")
        .says("`WS`: it is skipped")
        .says("`INDENT`: no lexer rule makes it")
        .says("`F`: it is a fragment")
        .gives("a ", "(s 'a')");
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
