//! `#[collapse]` hides nodes from the untyped tree, and changes nothing else.

use pgen::__private::{Field, Handle};
use pgen::Element;

use crate::grammars::{inputs, spaced};
use crate::model::Grammar;
use crate::network::Network;
use crate::random::{assert_often, for_each_seed, noting};
use crate::recovery::wild_grammar;
use crate::shape::Shape;
use crate::support::Runtime;

#[test]
fn only_nodes_with_one_child_go_and_typed_answers_stay() {
    let mut changed = 0;
    for_each_seed(150, |random| {
        let mut grammar = wild_grammar(random);
        let Ok(full) = grammar.compile() else { return };
        grammar.rules.iter_mut().for_each(|rule| rule.collapses = random.percent(75));
        let collapsed = grammar.compile().unwrap();
        for (_, input) in inputs(&Network::new(&grammar), random) {
            let text = spaced(&input, random);
            let run = || {
                let [whole, tree] = [&full, &collapsed].map(|it| it.parser.recover(&text).0);
                assert_eq!(Shape::typed(&collapsed, tree.ast()), Shape::typed(&full, whole.ast()));
                let shown = Shape::untyped(&collapsed, Element::Node(tree.root()));
                assert_eq!(shown, without_single_children(&grammar, &full, whole.ast()));
                shown != Shape::untyped(&full, Element::Node(whole.root()))
            };
            changed += usize::from(noting(|| format!("{grammar}input {text:?}"), run));
        }
    });
    assert_often("trees that lost nodes", changed, 20);
}

pub fn without_single_children(grammar: &Grammar, runtime: &Runtime, top: Handle<'_>) -> Shape {
    let children = Field(1, u16::MAX, None).many(top).map(|child: Handle| {
        let mut shape = without_single_children(grammar, runtime, child);
        let collapses = child.rule().is_some_and(|it| grammar.rules[usize::from(it)].collapses);
        if collapses && shape.children.len() == 1 { shape.children.remove(0) } else { shape }
    });
    Shape { children: children.collect(), ..Shape::typed(runtime, top) }
}

/// One grammar, and one function that asks all its accessors, with or without the attribute.
macro_rules! language {
    ($module:ident $($attribute:tt)*) => {
        mod $module {
            pgen::grammar! {
                mod lang;
                $($attribute)*
                token NAME = r"[a-z]";
                file: items=item*;
                item: slice | value=sum ";" => eval;
                slice: "[" ([from=sum] ":" [to=sum] | only=sum) "]";
                sum: terms=term ("+" terms=term)*;
                term: [sign="-"] inner=(atom | group);
                group: "(" sum ")";
                atom: NAME;
            }
            use lang::ast;

            pub fn describe(text: &str) -> String {
                let (tree, errors) = lang::recover(text);
                let items: Vec<_> = tree.ast().items().map(item).collect();
                format!("{items:?} {errors:?}")
            }

            pub fn nodes(text: &str) -> usize {
                lang::recover(text).0.root().descendants().count()
            }

            fn item(item: ast::Item<'_>) -> String {
                match item {
                    ast::Item::Eval(eval) => format!("eval {}", sum(eval.value())),
                    ast::Item::Slice(it) => format!("{:?}", [it.from(), it.to(), it.only()].map(|part| part.map(sum))),
                }
            }

            fn sum(sum: ast::Sum<'_>) -> String {
                format!("{:?}<{}>", sum.span(), sum.terms().map(term).collect::<String>())
            }

            fn term(term: ast::Term<'_>) -> String {
                let inner = match term.inner() {
                    ast::TermInner::Atom(atom) => atom.name().text().to_owned(),
                    ast::TermInner::Group(group) => sum(group.sum()),
                };
                format!("{:?} {:?} {inner},", term.node().kind(), term.sign())
            }
        }
    };
}

language!(full);
language!(collapsed #![collapse]);

#[test]
fn generated_views_answer_the_same() {
    let sample: Vec<_> = "a;[b+-c:][(d)][:(-e+f)];-(g);".chars().collect();
    for_each_seed(60, |random| {
        let mut input = sample.clone();
        (0..random.below(6)).for_each(|_| random.mutate(&mut input, &sample));
        let text = String::from_iter(input);
        assert_eq!(collapsed::describe(&text), full::describe(&text), "{text}");
        assert!(collapsed::nodes(&text) < full::nodes(&text), "{text}");
    });
}
