//! Imported lexer rules give ANTLR's tokens.

use super::{combined, differing, split, split_with_code};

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
