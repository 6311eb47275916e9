//! Names that are undefined, defined twice or unused; templates and inline rules.

use crate::check;

#[test]
fn an_undefined_name_gets_a_suggestion() {
    check(r#"s: «statment»; statement: "x";"#, &["`statment`…did you mean `statement`?"]);
    check(r#"s: «number»; token NUMBER = "1";"#, &["did you mean `NUMBER`?"]);
    check(r#"s: «NUMBER»;"#, &["declare it: `token NUMBER"]);
    check(r#"s: "a" «NEWLINE»;"#, &["`indent;` provides it"]);
    check(r#"s: list<"a">; list<Item>: «Itme»+;"#, &["did you mean `Item`?"]);
    check(r#"start «fiel»; file: "a" «b»;"#, &["did you mean `file`?", "`b`"]);
    check(r#"s: A; #[push(«txet»)] token A = "a"; mode text {}"#, &["did you mean `text`?"]);
}

#[test]
fn an_undefined_name_causes_no_other_error() {
    check(r#"s: «a»* | «b» | «c» s;"#, &["`a`", "`b`", "`c`"]);
    check(r#"s: x=«a» | y=«a»;"#, &["`a`", "`a`"]);
    check(r#"s: twice<"x"> twice<"y">; twice<X>: X «Y»;"#, &["`Y`"]);
}

#[test]
fn a_name_is_defined_once() {
    let twice = ["defined twice…first defined here"];
    check(r#"s: "a"; «s»: "b";"#, &twice);
    check(r#"s: T; token T = "a"; token «T» = "b";"#, &twice);
    check(r#"s: T; token T = "a"; skip «T» = "b";"#, &twice);
    check(r#"s: T; token T = "a"; «T»: "b";"#, &twice);
    check(r#"s: t<"a", "b">; t<X, «X»>: X;"#, &twice);
    check(r#"s: "a"; mode _m {} mode «_m» {}"#, &twice);
    check(r#"start s, «s»; s: "a";"#, &["twice"]);
    check(r#"s: "a"; token «ENDMARKER» = "$";"#, &["provided by pgen"]);
    check(r#"indent; s: "a"; token «NEWLINE» = "\n";"#, &["provided by `indent`"]);
}

#[test]
fn names_that_rust_cannot_tell_apart_are_refused() {
    check(r#"s: a_b aB; a_b: "a"; «aB»: "b";"#, &["`a_b` and `aB`…`Rule::AB`"]);
    check(r#"s: "a" => «S» | "b" => t;"#, &["`s` and `S`"]);
    check(r#"s: ID Id; token ID = "a"; token «Id» = "b";"#, &["`Token::Id`"]);
    check(r#"s: t ";" => «t» | "b"; t: "a";"#, &["the name of another rule"]);
}

#[test]
fn what_is_unused_is_a_warning() {
    check(
        r#"s: "a"; «t»: u T; «u»: "u" t?; token «T» = "t"; «list»<X>: X; mode «m» {} soft «"as"»;"#,
        &["warning: the rule `t`", "`u`", "the token `T`", "`list`", "the mode `m`", "\"as\""],
    );
    check(r#"s: "a"; _t: u; u: T; token T = "t"; token A = "a"; skip S = " ";"#, &[]);
    check(r#"start s, t; s: "a"; t: "b"; indent "(" ")"; token OPEN = "(";"#, &[]);
    check(r#"s: t<"a">; t<u>: u; «u»: "b";"#, &["warning: the rule `u`"]);
}

#[test]
fn a_template_gets_the_arguments_that_it_takes() {
    check(r#"s: «list»<"a">; list<X, S>: X (S X)*;"#, &["takes 2 arguments, not 1"]);
    check(r#"s: «list»; list<X>: X+;"#, &["takes 1 argument, not 0"]);
    check(r#"s: «t»<"a">; t: "b";"#, &["not a template"]);
    check(r#"s: list<list<"a" | "b" "c", ",">, ";",>; list<X, S>: X (S X)*;"#, &[]);
}

#[test]
fn an_endless_expansion_names_its_cycle() {
    check(r#"s: a<"x">; a<X>: X b<X>?; b<X>: «a»<(X X)>;"#, &["endless: a -> b -> a"]);
    check(r#"s: t; #[inline] t: "(" «t» ")" | "x";"#, &["endless: t -> t…plain rule"]);
    check(r#"s: t; #[inline] t: "x" «t»;"#, &["endless"]);
    check(r#"s: t; #[inline] t: "x" rest=«t» | "y";"#, &["endless"]);
    check(r#"s: t; #[inline] t: «t» "+" t | "y";"#, &["endless"]);
    check(r#"s: t; #[inline] t: "(" s ")" | "x";"#, &[]);
}

#[test]
fn what_makes_no_node_has_no_kind_and_is_no_start() {
    check(r#"s: t; #[inline] t: "a" => «a»;"#, &["makes no node"]);
    check(r#"s: t<"a">; t<X>: #[when(«f»)] X;"#, &["makes no node"]);
    check(r#"start «t»; s: t; #[inline] t: "a";"#, &["cannot be a start rule"]);
    check(r#"#[inline] «s»: t t; t: "a";"#, &["cannot be the start rule"]);
    check(r#"#[inline] sign: "-"; list<X>: X+; s: list<sign>;"#, &[]);
}

#[test]
fn swapped_letters_are_one_slip() {
    check(
        "token TIME = 't'; s: «itme» TIME items; item: 'a'; items: item;",
        &["did you mean `item`?"],
    );
}

#[test]
fn an_unused_template_with_an_undefined_name_is_a_warning() {
    let wanted = "warning: there is no rule or token `Itme`…did you mean `Item`?…undefined_name";
    check("s: 'a'; _list<Item>: Item (',' «Itme»)* s;", &[wanted]);
    check("s: 'a'; #[inline] «spare»: «b»;", &["never used", "warning: there is no rule or token"]);
    check("s: t<'a'>; t<X>: X «b»;", &["there is no rule or token"]);
}

#[test]
fn operators_that_belong_together_warn_on_separate_levels() {
    let wanted = "warning: …`1 - 2 + 3` is `1 - (2 + 3)`…put `#[same_level]`…split_level";
    check("e: e '+' e | «l=e '-' e» | 'n';", &[wanted]);
    check("e: e '/' e | e '@' e | «e ('*' | '%') e» | 'n';", &["`1 * (2 / 3)`…move this one"]);
    check("e: '-' e | e ('*' | '/') e | e ('+' | '-') e | 'n';", &[]);
    check("e: e '+' e | #[same_level] e '-' e | 'n';", &[]);
    check("e: e '+' e | #[allow(split_level)] e '-' e | 'n';", &[]);
}

#[test]
fn operators_that_do_not_belong_together_warn_on_one_level() {
    let wanted = r#"warning: …`a + b * c` is `(a + b) * c`…`e "*" e | e "+" e`…merged_levels"#;
    check("e: «e op e» | 'n'; #[inline] op: '+' | '*';", &[wanted]);
    check("e: «both<'*', '+'>» | 'n'; both<A, B>: e A e | e B e;", &[wanted]);
    check("e: «e tail» | 'n'; #[inline] tail: '*' e | '+' e;", &[wanted]);
    check(r#"e: #[right] «e op e» | 'n'; #[inline] op: "||" | "&&";"#, &["`a && (b || c)`"]);
    check("e: e op e | 'n'; #[allow(merged_levels)] #[inline] op: '+' | '*';", &[]);
    check(r#"e: e op e | 'n'; #[inline] op: '+' | '-' | "or";"#, &[]);
    check("e: e ('+' | '*') e | 'n';", &[]);
    check("e: e '*' e | e '+' e | 'n';", &[]);
}
