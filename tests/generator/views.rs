//! The shapes and the doc comments of the typed views.

use pgen_core::syntax::{Doc, Reader};
use pgen_core::views::{Count, Views};

use crate::{check, run};

fn lines(docs: &[Doc]) -> Vec<&str> {
    docs.iter().filter_map(|doc| doc.line.as_deref()).collect()
}

fn views(grammar: &str) -> Views {
    let grammar = format!("{grammar} token A; token B; t: 't';");
    let outcome = run(Reader::from_text(&grammar));
    outcome.compiled.unwrap_or_else(|| panic!("{grammar}\n{:#?}", outcome.diagnostics)).views
}

/// The methods of the struct that `grammar` makes.
fn methods(grammar: &str) -> String {
    let views = views(grammar);
    let view = views.structs.iter().find(|view| view.name != "T").unwrap();
    let methods = view.accessors.iter().map(|accessor| {
        let count = match accessor.count {
            Count::One => "",
            Count::Optional => "?",
            Count::Many => "*",
        };
        format!("{}:{}{count}", accessor.name, accessor.view.as_deref().unwrap_or("token"))
    });
    methods.collect::<Vec<_>>().join(" ")
}

#[test]
fn an_accessor_gives_as_many_as_the_grammar_allows() {
    assert_eq!(methods("s: A [B] t+ ';';"), "t:T* a:token b:token?");
    assert_eq!(methods("s: '1' A | '2' A B | '3' (A ',' | A B);"), "a:token b:token?");
    assert_eq!(methods("s: A A | t;"), "t:T? a:token*");
    assert_eq!(methods("s: x=A A;"), "x:token a:token");
    assert_eq!(methods("s: x=(A | B) y=(A | t) z=(A B);"), "x:token y:SY z:token*");
    assert_eq!(methods("s: x=['a' | 'b'];"), "x:token?");
    assert_eq!(methods("s: A => k | A B => k;"), "a:token b:token?");
}

#[test]
fn a_label_reaches_into_a_template_unless_a_nearer_one_does() {
    assert_eq!(methods("s: pair<x=A, y=t>; pair<L, R>: L ':' R;"), "x:token y:T");
    assert_eq!(methods("s: outer=wrap<inner=t>; wrap<X>: X B;"), "inner:T outer:token");
}

#[test]
fn only_a_choice_of_single_symbols_is_an_enum() {
    let variants = |grammar| -> Vec<String> {
        views(grammar).enums.into_iter().flat_map(|it| it.variants).map(|it| it.name).collect()
    };
    assert_eq!(variants(r#"s: t | (A | "+") | "null";"#), ["T", "A", "Plus", "Null"]);
    assert_eq!(variants("s: A => one;"), ["One"]);
    for structure in ["s: t;", "s: t | A B;", "s: x=t | y=A;", "s: [t | A];"] {
        assert_eq!(variants(structure), [""; 0], "{structure}");
    }
}

#[test]
fn doc_comments_reach_their_items() {
    let views = views("/// Rule.\ns:\n/// One.\n A => one\n/// Two.\n | /// More.\n B => two;");
    let choice = &views.enums[0];
    assert_eq!(lines(&choice.docs), [" Rule."]);
    assert_eq!(lines(&choice.variants[1].docs), [" Two.", " More."]);
    assert_eq!(lines(&views.structs.iter().find(|it| it.name == "One").unwrap().docs), [" One."]);
}

#[test]
fn a_struct_has_the_doc_comments_of_all_its_alternatives() {
    let views = views("/// Rule.\ns:\n/// One.\n A A | A B |\n/// Two.\n B B;");
    assert_eq!(lines(&views.structs[0].docs), [" Rule.", "", " One.", "", " Two."]);
}

#[test]
fn an_alternative_with_a_type_has_an_action_or_one_value_to_pass_on() {
    let refused = |body: &str, why: &str| {
        let grammar = format!(
            "s -> u8: «{body}» | '!' n c => {{ 0 }}; n -> u8: 'n' => {{ 1 }}; c -> char: 'c' => {{ 'c' }};"
        );
        check(&grammar, &[&format!("alternative of `s` needs an action…{why}…`=> {{ … }}`")]);
    };
    refused("'a'", "no rule with a type");
    refused("'a' [n]", "may be absent");
    refused("n n", "several");
    refused("(n | c)", "different types");
    check("s -> u8: '(' (n | '-' n) ')'; n -> u8: 'n' => { 1 };", &[]);
    check("s -> (): 'a' | n n; n -> u8: 'n' => { 1 };", &[]);
    check("s -> u8: «missing»;", &["no rule or token"]);
}

#[test]
fn a_label_has_one_type() {
    let rules = "n -> Vec<u8>: 'n' => { vec![] }; m -> Vec < u8 >: 'm' n;";
    check(&format!("s -> (): x=(n | m) => {{}}; {rules}"), &[]);
    let wanted = r#"`x` has different types: `m` gives `Vec<u8>`, but `"a"` gives `&'input str`"#;
    check(&format!("s -> (): «x»=(m | 'a') => {{}}; {rules}"), &[wanted]);
    check(&format!("s: x=(m | 'a'); {rules}"), &[]);
    check("context x: u8; s -> (): «x»='a' => {};", &["would hide the context"]);
}

#[test]
fn values_need_a_type_and_a_node() {
    check("s: 'a' => «{ 1 }»;", &["has an action but no type…`s -> ():`"]);
    check("s: t; #[inline] t -> «u8»: 'a' => { 1 };", &["makes no node…remove `#[inline]`"]);
    check("s: t<'a'>; t<X>: X => «{ 1 }»;", &["has an action but no type…t<…> -> Type"]);
    check("context «c»: u8; s: 'a';", &["warning: the context `c` is never used"]);
    check("context c: u8; context «d»: u8; s -> (): 'a';", &["only one context"]);
}

#[test]
fn slips_in_types_and_actions_are_named() {
    check("s -> «:» 'a';", &["expected a type"]);
    check("s -> «Vec»<u8: 'a' => { 1 };", &["not closed"]);
    check("s -> u8: 'a' => «1»;", &["an action stands in braces"]);
    check("s -> u8: 'a' => Some«(»1);", &["an action stands in braces"]);
    check("s -> u8: 'a' «{» one };", &["expected `=>`"]);
    check("s -> u8: 'a' => «{ { 1 };»", &["action is not closed"]);
    check("s -> u8: «t» t -> u8: 'a' => { 1 };", &["missing `;`"]);
    check("context: context='a' c; c -> (): 'b';", &[]);
}

#[test]
fn mistakes_with_values() {
    check(
        "s -> u8: «t»<x='a'> => { 1 }; t<X> -> u8: X => { 1 };",
        &["no action gets a label…put the label before"],
    );
    check("s -> u8: 'a' => { 1 } | «@error»;", &["`@error` needs an action"]);
    check("«s» -> u8: @error => { 1 };", &["needs an alternative besides"]);
    check("s -> u8: 'a' «@error» => { 1 };", &["cannot stand here"]);
    check("s -> u8: t<'a'>; «t»<X> -> u8: 'b' t<(X X)> | X => { 1 };", &["larger than"]);
}

#[test]
fn labels_that_fall_out_of_step() {
    check("s -> u8: «(k='a' ['=' v='b'])*» => { 1 };", &["one `k`, but not always one `v`"]);
    check("s -> u8: (k='a' | v='b')* (x='c' y='d' [_z='e'])* => { 1 };", &[]);
    check("s -> u8: p=pair* => { 1 }; pair -> u8: k='a' ['=' v='b'] => { 1 };", &[]);
}
