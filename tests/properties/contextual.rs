//! Random grammars in which some letters are contextual tokens.

use pgen::Element;
use pgen_core::pushdown::Effort;

use crate::consistency::checked_parse;
use crate::grammars::{inputs, spaced};
use crate::model::{GUARDS, Grammar};
use crate::network::Network;
use crate::random::{assert_often, for_each_seed, noting};
use crate::random_rules::{Class, random_grammar};
use crate::shape::Shape;
use crate::support::NO_EFFORT;
use crate::support::{Runtime, compile_with_effort};

/// Without the search, ambiguous grammars come to the run time.
const EFFORTS: [fn() -> Effort; 2] = [|| NO_EFFORT, || Effort { search: 0, ..Effort::default() }];

/// A tree, or where the error starts.
type Outcome = Result<Shape, usize>;

#[test]
fn a_token_without_a_competitor_may_as_well_be_ordinary() {
    let class = Class { greedy: true, operators: true, ..Class::default() };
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
                assert_eq!(contextual, ordinary);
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
