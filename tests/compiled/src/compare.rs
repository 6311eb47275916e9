//! Runs one grammar's compiled parser, and its tables.

use std::fmt::Debug;
use std::ops::Range;

use pgen::__private::{Build, Field, FromHandle, Handle};
use pgen::{ErrorKind, Parser, Start, Status, Tree};

use crate::random::{Random, noting};

/// With the low limits, the compiled parser hands nearly all nodes to the tables, at several depths.
const DEPTHS: [usize; 4] = [10_000, 7, 8, 9];

/// How many inputs have been compared.
#[derive(Default)]
pub struct Tally {
    pub valid: usize,
    pub invalid: usize,
    pub failed_actions: usize,
}

/// What the actions have seen, in order.
#[derive(Default)]
pub struct Log {
    calls: Vec<String>,
    /// The call that fails.
    failure: Option<usize>,
}

impl Log {
    /// Notes a call, and gives a value that no other has.
    pub fn see<V: From<&'static str>>(
        &mut self,
        kind: usize,
        span: Range<usize>,
        variables: &dyn Debug,
    ) -> Result<V, String> {
        self.calls.push(format!("{kind} {span:?} {variables:?}"));
        match self.calls.len() - 1 {
            call if Some(call) == self.failure => Err(format!("call {call} fails")),
            call => Ok(V::from(call.to_string().leak())),
        }
    }
}

pub fn compare<S: Start>(text: &str, tally: &mut Tally) {
    assert!(S::TREE.is_some(), "the grammar is not compiled");
    let compiled = Parser::<S>::new();
    let [one, other] = [compiled, compiled.on_tables()]
        .map(|it| it.parse_prefix(text).map(|(tree, rest)| (tree_facts(tree), rest)));
    assert_eq!(one, other, "the prefix of {text:?}");
    for depth in DEPTHS {
        let compiled = Parser::<S>::new().max_depth(depth).hints(false);
        let [one, other] =
            [compiled, compiled.on_tables()].map(|it| it.parse(text).map(tree_facts));
        assert_eq!(one, other, "at depth {depth}, input {text:?}");
        // A compiled parser that gave up on a valid text would be covered for by the tables.
        assert_eq!(
            compiled.compiled_accepts(text),
            one.is_ok(),
            "at depth {depth}, input {text:?}"
        );
        *(if one.is_ok() { &mut tally.valid } else { &mut tally.invalid }) +=
            usize::from(depth == DEPTHS[0]);
    }
}

/// The same for what `build` gives and does, also if one of its actions fails.
pub fn compare_values<S: Build<'static, V, Log>, V: Debug + PartialEq>(
    parser: Parser<S>,
    text: &'static str,
    tally: &mut Tally,
) {
    compare::<S>(text, tally);
    let [one, other] = [parser, parser.on_tables()].map(|parser| {
        let mut log = Log::default();
        ((*parser).build_prefix(text, &mut log), log.calls)
    });
    assert_eq!(one, other, "the prefix of {text:?}");
    compare_recovering(parser, text);
    for depth in DEPTHS {
        let compiled = parser.max_depth(depth).hints(false);
        let run = |failure| {
            [compiled, compiled.on_tables()].map(|parser| {
                let mut log = Log { calls: Vec::new(), failure };
                ((*parser).build(text, &mut log), log.calls)
            })
        };
        noting(
            || format!("at depth {depth}, input {text:?}"),
            || {
                let [(value, calls), (by_tables, their_calls)] = run(None);
                assert_eq!(value, by_tables);
                // Before a wrong token, one may end other nodes than the other.
                assert!(value.is_err() || calls == their_calls, "{calls:#?} {their_calls:#?}");
                for failure in (0..calls.len().max(their_calls.len())).rev().skip(depth % 4).take(1)
                {
                    let [(value, _), (by_tables, _)] = run(Some(failure));
                    assert_eq!(value, by_tables, "if call {failure} fails");
                    tally.failed_actions +=
                        usize::from(value.is_err_and(|it| it.kind() == ErrorKind::Action));
                }
            },
        );
    }
}

/// `build_recovering` has the errors of `recover`, and for a valid text the value of `build`.
fn compare_recovering<S: Build<'static, V, Log>, V: Debug + PartialEq>(
    parser: Parser<S>,
    text: &'static str,
) {
    let (value, errors) = (*parser).build_recovering(text, &mut Log::default());
    assert_eq!(errors, parser.recover(text).1, "input {text:?}");
    if errors.is_empty() {
        assert_eq!(value, (*parser).build(text, &mut Log::default()).ok(), "input {text:?}");
    }
}

/// The same for texts that grow by one of `words` at a time for as long as they could still become
/// valid, and now and then by a wrong one.
pub fn compare_sentences<S: Start>(words: &[&str], random: &mut Random, tally: &mut Tally) {
    let (parser, mut text) = (Parser::<S>::new(), String::new());
    let mut fed = parser.push();
    compare::<S>(&text, tally);
    for _ in 0..random.pick(&[20, 60, 400]) {
        let (word, mut next) = (random.pick(words), fed.clone());
        if next.feed(parser.tokens(word).next().unwrap().kind(), word) {
            (text, fed) = (text + word + random.pick(&[" ", " ", " \n"]), next);
            if random.percent(if fed.status() == Status::Complete { 50 } else { 5 }) {
                compare::<S>(random.pick(&[&text, text.trim_end()]), tally);
            }
        } else if random.percent(5) {
            compare::<S>(&format!("{text}{word} {}", random.pick(words)), tally);
        }
    }
}

/// The tree, and the role of each child in it.
fn tree_facts<S: Start>(tree: Tree<'_, S>) -> String {
    const MOST_ROLES: u16 = 50;
    let (mut facts, mut todo) = (format!("{tree:?}"), vec![tree.ast().inner_handle()]);
    while let Some(node) = todo.pop() {
        for role in (1..MOST_ROLES).filter(|_| node.kind().is_some()) {
            for child in Field(role, role + 1, None).many::<Handle>(node) {
                facts += &format!("\n{role} {child:?}");
                todo.push(child);
            }
        }
    }
    facts
}
