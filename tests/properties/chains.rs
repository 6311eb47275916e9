//! Long chains take work in proportion to their length. They are so long that any more would use
//! up the budget of run-time decisions.

use crate::random::{Random, for_each_seed};
use crate::support::compile;

const LINKS: usize = 9_000;

/// `parts` are alternately there once, and once for each link. The chain parses, and with `wrong`
/// after it the error is at that.
#[track_caller]
fn check(grammar: &str, parts: &[&str], wrong: &str) {
    let runtime = compile(grammar).unwrap();
    let text: String = parts.iter().zip([1, LINKS].repeat(4)).map(|it| it.0.repeat(it.1)).collect();
    assert_eq!(runtime.parser.parse(&text).err().map(|error| error.kind()), None);
    let error = runtime.parser.parse(&format!("{text}{wrong}")).map(|_| ()).unwrap_err();
    assert_eq!(error.span().start, text.len(), "{error}");
}

#[test]
fn operators_with_a_middle_operand() {
    let sql = include_str!("../../examples/sql/sql.pgen");
    check(sql, &["select 1 where ", "a between 1 and 2 and a not between 3 and 4 or ", "x"], ")");
    check(sql, &["select 1 where a ", "between 1 and 2 "], ")");
}

#[test]
fn an_else_that_another_construct_takes_too() {
    for preference in ["ordered", "greedy"] {
        let grammar = format!("#[{preference}] s: 'i' s ['e' s] | 't' s 'e' s '.' | 'x';");
        check(&grammar, &["", "i", "x", "ex"], "x");
        check(&grammar, &["txe", "ixe", "x."], "x");
    }
}

#[test]
fn a_long_shared_beginning() {
    let grammar =
        "s: 'k' (a '=' | b '!'); a: 'x' | '(' a ')' | a ',' 'x'; b: 'x' (',' 'x')* | '(' b ')';";
    check(grammar, &["k", "(", "x", ",x", "", ")", "="], "x");
}

/// The frames of one statement are no longer there for the next, however they were pushed.
#[test]
fn what_one_chain_cannot_take_the_next_may() {
    let runtime = compile(
        "top: s*; #[ordered] s: 'i' s ['e' s] | 't' a 'e' s '.' | 'x';
         a: o b; b: o c; c: o d; d: o e; e: o f; f: o g; g: o h; h: o s; o: ();",
    );
    let runtime = runtime.unwrap();
    for_each_seed(20, |random| {
        let statement = |random: &mut Random| {
            let links = random.several(0..=60, |random| random.pick(&["i", "ixe"])).concat();
            let (tries, closings) = (random.below(8), random.pick(&["ex.", "eixex."]));
            format!("{}{links}x{}", "t".repeat(tries), closings.repeat(tries))
        };
        let text = random.several(5..=5, statement).concat();
        assert_eq!(runtime.parser.parse(&text).err().map(|it| it.to_string()), None, "{text}");
    });
}
