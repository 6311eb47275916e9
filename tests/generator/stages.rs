//! From a rule to its NFA, DFA, minimal DFA and sets.

use pgen_core::pipeline::Analysis;
use pgen_core::print::Listing;
use pgen_core::syntax::Reader;

use crate::support::compile;
use crate::tables;

fn analyse(grammar: &str) -> Analysis {
    compile(&format!("{grammar} token a; token b; token x; token y;")).unwrap().analysis
}

/// Each state's arcs, with `.` if it accepts.
pub fn arcs(listing: &Listing) -> Vec<String> {
    let states = listing.states.iter().map(|state| {
        let arcs = state.arcs.iter().map(|(symbol, target)| format!("{symbol}>{target}"));
        arcs.chain(state.accept.iter().map(|_| ".".to_owned())).collect::<Vec<_>>().join(" ")
    });
    states.collect()
}

/// Whether the automaton, which may be an NFA, accepts the one-letter tokens of `input`.
fn accepts(listing: &Listing, input: &str) -> bool {
    let (mut todo, mut seen) = (vec![(0, input)], Vec::new());
    while let Some((state, rest)) = todo.pop() {
        if !seen.contains(&(state, rest)) {
            seen.push((state, rest));
            todo.extend(listing.states[state].arcs.iter().filter_map(|(symbol, target)| {
                Some((*target, if symbol == "ε" { rest } else { rest.strip_prefix(symbol)? }))
            }));
        }
    }
    seen.iter().any(|&(state, rest)| rest.is_empty() && listing.states[state].accept.is_some())
}

#[test]
fn simplifying_is_minimal() {
    let analysis = analyse("s: x a b+ | y a b+;");
    assert_eq!(analysis.list_subsets(0).states.len(), 7);
    assert_eq!(arcs(&analysis.list_dfa(0)), ["x>1 y>1", "a>2", "b>3", "b>3 ."]);
    assert_eq!(arcs(&analyse("s: (a a)* | a (a a)*;").list_dfa(0)), ["a>0 ."]);
}

#[test]
fn the_subset_construction_joins_alternatives_that_begin_alike() {
    assert_eq!(arcs(&analyse("s: a x | a y;").list_subsets(0)), ["a>1", "x>2 y>3", ".", "."]);
}

#[test]
fn states_of_different_kinds_or_labels_stay_apart() {
    assert_eq!(arcs(&analyse("s: a => one | b => two;").list_dfa(0)), ["a>1 b>2", ".", "."]);
    assert_eq!(analyse("s: x p=a | y q=a;").list_dfa(0).states.len(), 4);
}

#[test]
fn no_stage_lets_a_loop_or_an_option_share_its_states() {
    let cases = [
        ("(a+ b)*", ["", "aabab"], ["a", "aba", "b"]),
        ("(a* b)*", ["b", "abb"], ["a", "ba", "aa"]),
        ("[a b*]", ["", "abb"], ["b", "aa", "aba"]),
        ("(a b+)? x", ["x", "abbx"], ["bx", "ax", ""]),
        ("a* | b", ["aa", "b"], ["ab", "ba", "bb"]),
    ];
    for (body, good, bad) in cases {
        let analysis = analyse(&format!("s: {body};"));
        for stage in [analysis.list_nfa(0), analysis.list_subsets(0), analysis.list_dfa(0)] {
            assert_eq!(good.map(|input| accepts(&stage, input)), [true; 2], "{body}\n{stage}");
            assert_eq!(bad.map(|input| accepts(&stage, input)), [false; 3], "{body}\n{stage}");
        }
    }
}

#[test]
fn first_and_follow_see_through_empty_rules() {
    let analysis = analyse("s: both x tail; both: one two; one: a?; two: b*; tail: tail y | x;");
    let each = |list: fn(&Analysis, usize) -> Vec<String>| {
        [0, 1, 2, 3, 4].map(|rule| list(&analysis, rule).join(" "))
    };
    assert_eq!(analysis.rules.sets.nullable, [false, true, true, true, false]);
    assert_eq!(each(Analysis::list_first), ["a b x", "a b", "a", "b", "x"]);
    assert_eq!(each(Analysis::list_follow), ["ENDMARKER", "x", "b x", "x", "ENDMARKER y"]);
}

#[test]
fn stages_print_as_text() {
    let analysis = compile(r#"token N = r"[0-9]+"; s: first=N "+"?;"#).unwrap().analysis;
    let dfa = "s:\n  0: first=N -> 1\n  1: \"+\" -> 2, accept s\n  2: accept s\n";
    assert_eq!(analysis.list_dfa(0).to_string(), dfa);
    assert!(analysis.list_nfa(0).to_string().contains("ε -> "));
    assert!(analysis.list_mode(0).to_string().contains("[0-9] -> 2, accept N"));
}

#[test]
fn every_build_gives_the_same_tables() {
    let grammar = r#"
        token NAME = r"\w+"; skip SPACE = r"\s+"; soft "as";
        s: (a | b)*; a: e "=" e ";"; b: left=e ["as" NAME] "!";
        e: e "*" e => product | e ("+" | "-") e => sum | "(" e ")" | NAME;"#;
    // Each thread seeds the standard hash maps anew.
    let build = || std::thread::spawn(|| tables(Reader::from_text(grammar))).join().unwrap();
    let first = build();
    assert!((0..4).all(|_| build() == first));
}
