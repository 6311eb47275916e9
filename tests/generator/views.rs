//! The shapes and the doc comments of the typed views.

use pgen_core::syntax::Reader;
use pgen_core::views::{Count, Views};

use crate::run;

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
    assert_eq!(choice.docs, [" Rule."]);
    assert_eq!(choice.variants[1].docs, [" Two.", " More."]);
    assert_eq!(views.structs.iter().find(|it| it.name == "One").unwrap().docs, [" One."]);
}

#[test]
fn a_struct_has_the_doc_comments_of_all_its_alternatives() {
    let views = views("/// Rule.\ns:\n/// One.\n A A | A B |\n/// Two.\n B B;");
    assert_eq!(views.structs[0].docs, [" Rule.", "", " One.", "", " Two."]);
}
