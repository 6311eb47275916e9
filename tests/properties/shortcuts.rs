//! The smaller layouts of the parser's table, which only huge grammars get, give the same results.

use pgen_core::pipeline::{Packing, Shortcuts};

use crate::consistency::checked_parse;
use crate::grammars::{inputs, spaced};
use crate::network::Network;
use crate::random::{assert_often, for_each_seed, noting};
use crate::recovery::wild_grammar;
use crate::shape::Shape;
use crate::support::{Runtime, compile};

/// Three layouts, from the usual one to the smallest.
fn layouts(compile: impl Fn() -> Runtime) -> [Runtime; 3] {
    [(&[Shortcuts::All], usize::MAX), (&[Shortcuts::Shared], 0), (&[Shortcuts::None], 0)]
        .map(|(shortcuts, size)| compile().with_packing(Packing { shortcuts, size }))
}

/// Says whether `text` is valid.
fn check(layouts: &[Runtime; 3], text: &str) -> bool {
    let [all, shared, none] = layouts.each_ref().map(|runtime| {
        checked_parse(runtime, 0, text)
            .map(|tree| Shape::typed(runtime, tree.ast()))
            .map_err(|error| (error.span(), error.expected().collect::<Vec<_>>()))
    });
    assert_eq!((&shared, &none), (&all, &all), "{text:?}");
    all.is_ok()
}

#[test]
fn on_random_grammars() {
    let mut valid = 0;
    for_each_seed(80, |random| {
        let grammar = wild_grammar(random);
        let Ok(_) = grammar.compile() else { return };
        let layouts = layouts(|| grammar.compile().unwrap());
        for (_, input) in inputs(&Network::new(&grammar), random) {
            let text = spaced(&input, random);
            valid += usize::from(noting(|| grammar.to_string(), || check(&layouts, &text)));
        }
    });
    assert_often("valid inputs", valid, 50);
}

/// Chains of nodes with one child are what shortcuts lead past, and random grammars have few.
#[test]
fn on_chains_of_rules() {
    let grammar = r#"
        file: (test ["=" test] ";")*;
        test: sum ["?" sum ":" test];
        sum: term ("+" term)*;
        term: call ("*" call)*;
        call: atom ("[" test "]")*;
        atom: "x" | "(" [test ("," test)*] ")";"#;
    let layouts = layouts(|| compile(grammar).unwrap());
    let [all, shared, none] = layouts.each_ref().map(|it| it.language.tables.header().rows);
    assert!(all > shared && shared > none, "{all}, {shared} and {none} rows");
    let (sample, mut valid): (Vec<_>, _) =
        ("x;x=x?x+x:(x,x*x)[x]+x;()*x[(x)];".chars().collect(), 0);
    for_each_seed(200, |random| {
        let mut input = sample.clone();
        (0..random.below(3)).for_each(|_| random.mutate(&mut input, &sample));
        valid += usize::from(check(&layouts, &String::from_iter(input)));
    });
    assert_often("valid inputs", valid, 20);
}

/// Keywords in a bundle meet lookahead, forks, tests and recovery.
#[test]
fn on_keywords() {
    let grammar = r#"
        soft "a", "b";
        token NAME = r"[a-z]";
        file: (statement ";")*;
        statement: "a" NAME | NAME "b" | "c" list "d" => first | "c" other "e" => second
            | !"f" "g" statement | "f" ["h"];
        list: ("(" list ")" | NAME)*;
        other: ("(" other ")" | NAME)+;"#;
    let layouts = layouts(|| compile(grammar).unwrap());
    assert!(layouts[1].language.tables.short_columns.bytes().iter().any(|it| *it != [0; 4]));
    let (sample, mut valid): (Vec<_>, _) =
        ("aa;ab;xb;c(a(b))xd;c(b)e;gfh;ggax;f;".chars().collect(), 0);
    for_each_seed(200, |random| {
        let mut input = sample.clone();
        (0..random.below(3)).for_each(|_| random.mutate(&mut input, &sample));
        valid += usize::from(check(&layouts, &String::from_iter(input)));
    });
    assert_often("valid inputs", valid, 20);
}
