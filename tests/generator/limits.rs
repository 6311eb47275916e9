//! A grammar past a limit is refused by name, and one far past CPython's limits is not.

use crate::check;
use crate::support::compile;

fn numbered(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

#[test]
fn hundreds_of_rules_and_states_are_fine() {
    let rules = numbered(300, |n| format!("r{n}: 'a' r{};", n + 1));
    let parser = compile(&format!("{rules} r300: {};", "'b' ".repeat(300))).unwrap().parser;
    let input = "a".repeat(300) + &"b".repeat(300);
    assert_eq!(parser.parse(&input).unwrap().root().descendants().count(), 301);
}

#[test]
fn an_automaton_that_explodes_is_named() {
    check(r#"s: BIG; token BIG = «r"[01]*1[01]{30}"»;"#, &["`BIG`…20000 states"]);
    check(r#"s: BIG; token BIG = «r"((a{1000}){1000}){1000}"»;"#, &["`BIG`…states"]);
    check(&format!("«big»: ('a' | 'b')* 'a' {};", "('a' | 'b')".repeat(30)), &["`big`…states"]);
}

#[test]
fn an_expansion_that_explodes_is_named() {
    let templates = numbered(40, |n| format!("t{n}<X>: t{}<(X X)>;", n + 1));
    check(&format!("«s»: t0<'a'>; {templates} t40<X>: X;"), &["`s`…larger than"]);
    let (open, close) = ("['a' ".repeat(90), "]".repeat(90));
    let chain = numbered(10, |n| format!("#[inline] t{n}: {open} t{} {close};", n + 1));
    check(&format!("«s»: t0; {chain} t10: 'a';"), &["`s`…deep"]);
    let chain = numbered(1_000, |n| format!("#[inline] t{n}: t{};", n + 1));
    check(&format!("«s»: t0; {chain} t1000: 'a';"), &["`s`…deep"]);
}

#[test]
fn deep_nesting_is_refused_without_recursion() {
    let (allowed, more) = ("(".repeat(100), "(".repeat(10_000));
    check(&format!("s: {allowed}«(»{more} 'a';"), &["more than 100 levels"]);
    check(&format!("s: {allowed} 'a' {};", ")".repeat(100)), &[]);
    check(&format!(r#"s: T; token T = «r"{more}a{}"»;"#, ")".repeat(10_000)), &["`T`…nested"]);
}

#[test]
fn what_flags_counts_and_patterns_expand_to_is_limited() {
    let refusal = |grammar: &str| {
        let error = crate::run(pgen_core::syntax::Reader::from_text(grammar)).diagnostics.remove(0);
        assert!(error.is_error, "{error:?}");
        error.message
    };
    assert!(refusal(r#"s: ("a"{1000}){1000};"#).contains("larger than 200000 symbols"));
    assert!(refusal(r#"s: "a"{18446744073709551615};"#).contains("larger than"));
    assert!(refusal(r#"s: "a"{3,2};"#).contains("no less than the least"));
    let each =
        |it| format!("flag f{it}; #[inline] a{it}: @f{it} \"a\" | \"({it}\" s<+f{it}> \")\";");
    let all = Vec::from_iter((0..20).map(|it| format!("a{it}"))).join(" | ");
    let flags = format!("s: {all}; {}", String::from_iter((0..20).map(each)));
    assert!(refusal(&flags).contains("a copy of each rule for its flags"));
    let clear_others = |own| (0..20).filter(move |it| *it != own).map(|it| format!(", -f{it}"));
    let cured = (0..20).fold(flags, |text, it| {
        text.replace(
            &format!("+f{it}>"),
            &format!("+f{it}{}>", String::from_iter(clear_others(it))),
        )
    });
    crate::check(&cured, &[]);
    assert!(refusal(r#"flag f; s: @f "a";"#).contains("matches nothing"));
    assert!(refusal(r#"s: @newlin "a";"#).contains("no flag `newlin`"));
    for (pattern, why) in [
        ("a(?=b+)", "more than 64 characters ahead"),
        ("a(?<=a)b", "not at its start"),
        ("(?<=ab)c", "not for one character"),
        (r"\bab", "the character before is not known"),
        (r"(a)?b\1", "put the `?` inside it"),
        (r"(a+)b\1c\1", "only that one backreference"),
        (r"a*(\w+)-\1", "where its group starts"),
        (r"(a+)-.*\1b+", "after its backreference"),
    ] {
        let message = refusal(&format!("token T = r\"{pattern}\"; s: T;"));
        assert!(message.contains(why), "{pattern}: {message}");
    }
}
