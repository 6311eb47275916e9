//! Random grammars in which some letters are contextual tokens.
//!
//! `parse` lexes those in lockstep with its own driver, and `recover` with a guide.

use pgen::Element;
use pgen_core::pushdown::Effort;

use crate::consistency::checked_parse;
use crate::exact::NO_EFFORT;
use crate::grammars::{inputs, spaced};
use crate::model::{GUARDS, Grammar};
use crate::network::Network;
use crate::random::{assert_often, for_each_seed, noting};
use crate::random_rules::{Class, random_grammar};
use crate::shape::Shape;
use crate::support::{Runtime, compile_with_effort};

/// Without the search, ambiguous grammars come to the run time.
const EFFORTS: [fn() -> Effort; 2] = [|| NO_EFFORT, || Effort { search: 0, ..Effort::default() }];

#[test]
fn a_token_without_a_competitor_may_as_well_be_ordinary() {
    let class = Class { greedy: true, operators: true, ..Class::default() };
    compare(class, |contextual, ordinary| assert_eq!(contextual, ordinary));
}

/// Tests and functions see other kinds of token here, so only `checked_parse` can judge.
#[test]
fn every_way_to_parse_finds_the_same_tokens() {
    let (greedy, soft, tests, guard, operators, odd_operators) = [true; 6].into();
    compare(
        Class { greedy, soft, tests, guard, operators, odd_operators, ..Class::default() },
        |_, _| {},
    );
}

/// A tree, or where the error starts.
type Outcome = Result<Shape, usize>;

fn compare(class: Class, check: impl Fn(&Outcome, &Outcome)) {
    let mut valid = 0;
    for_each_seed(30, |random| {
        let (grammar, effort) = (random_grammar(random, class), random.pick(&EFFORTS)());
        let source = with_contextual_letters(&grammar);
        let Ok(ordinary) = grammar.compile_with_effort(effort) else { return };
        let Ok(contextual) = compile_with_effort(&source, GUARDS, effort) else { return };
        for (_, input) in inputs(&Network::new(&grammar), random) {
            let text = spaced(&input, random);
            let both = || {
                let [contextual, ordinary] = [&contextual, &ordinary].map(|it| outcome(it, &text));
                check(&contextual, &ordinary);
                usize::from(contextual.is_ok() && text.contains(['b', 'c']))
            };
            valid += noting(|| format!("{source}input {text:?}"), both);
        }
    });
    assert_often("valid inputs with a contextual token", valid, 20);
}

fn with_contextual_letters(grammar: &Grammar) -> String {
    let source = grammar.to_string().replace("token B =", "#[contextual] token B =");
    source.replace("token C =", "#[contextual] token C =")
}

fn outcome(runtime: &Runtime, text: &str) -> Outcome {
    let tree = checked_parse(runtime, 0, text).map_err(|error| error.span().start)?;
    Ok(Shape::untyped(runtime, Element::Node(tree.root())))
}
