//! Runs one grammar as code and as tables.

use pgen::__private::{Code, Dynamic, Field, FromHandle, Handle};
use pgen::{Error, Grammar, Parser, Start, Status, Tree};

use crate::random::{Random, noting};

/// How many inputs have been compared.
#[derive(Default)]
pub struct Tally {
    pub valid: usize,
    pub invalid: usize,
}

pub fn compare<S: Start>(text: &str, tally: &mut Tally) {
    assert!(<S::Grammar as Grammar>::Code::EXISTS, "the grammar has no code");
    let (code, tables) = (Parser::<S>::new(), tables_of::<S>());
    let check = || {
        assert_eq!(tokens(code, text), tokens(tables, text));
        assert_eq!(error(code, text), error(tables, text));
        assert_eq!(error(code.hints(false), text), error(tables.hints(false), text));
        assert_eq!(error(code.max_depth(2), text), error(tables.max_depth(2), text));
        let Ok(tree) = code.parse(text) else { return tally.invalid += 1 };
        // An outside lexer's tokens go to the tables.
        let listed = code.tokens(text).map(|token| (Ok::<_, ()>(token.kind()), token.span()));
        assert_eq!(tree_facts(tree), tree_facts(code.parse_tokens(text, listed).unwrap()));
        tally.valid += 1;
    };
    noting(|| format!("input {text:?}"), check);
}

/// The same for texts that grow by one of `words` at a time for as long as they could still become
/// valid, and now and then by a wrong one.
pub fn compare_sentences<S: Start>(words: &[&str], random: &mut Random, tally: &mut Tally) {
    let (parser, mut text) = (tables_of::<S>(), String::new());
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

fn tables_of<S: Start>() -> Parser<Dynamic> {
    Parser::with_language(S::language(), S::INDEX)
}

fn tokens<S: Start>(parser: Parser<S>, text: &str) -> Vec<(u16, usize)> {
    parser.tokens(text).map(|it| (S::Grammar::token_number(it.kind()), it.span().end)).collect()
}

fn error<S: Start>(parser: Parser<S>, text: &str) -> Option<String> {
    parser.parse(text).as_ref().err().map(error_facts)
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

fn error_facts<G: Grammar>(error: &Error<G>) -> String {
    let expected: Vec<_> = error.expected().map(G::token_number).collect();
    format!("{:?} {:?} {expected:?} {error} {:?}", error.kind(), error.span(), error.hint())
}
