//! The generated API and the run time, used through `grammar!` as a program would use them.

mod bytes;
mod conditions;
mod decisions;
mod editing;
mod errors;
mod features;
mod flags;
mod half_typed;
mod hints;
mod hygiene;
mod indent;
mod lexer;
mod lexer_context;
mod limits;
mod lookahead;
mod names;
mod outside_lexer;
mod precedence;
mod push;
mod recovery;
mod render;
mod sink;
mod streams;
mod tree;
mod views;
mod visitor;

use pgen::{Error, Grammar, Start, Tree};

/// The tree without its quotes, or the error without its hint.
fn outcome<S: Start>(result: Result<Tree<'_, S>, Error<S::Grammar>>) -> String {
    match result {
        Ok(tree) => {
            assert_eq!(joined(&tree), tree.text(), "the tree is not lossless");
            tree.sexp().to_string().replace('"', "")
        }
        Err(error) => format!("{}:{}: {}", error.line(), error.column(), error.message()),
    }
}

/// Checks the [`outcome`] of each input, and that `recover` agrees with `parse`.
#[track_caller]
fn check<S: Start>(parser: pgen::Parser<S>, cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for &(input, wanted) in cases {
        let found = outcome(parser.parse(input));
        if found != wanted {
            wrong.push(format!("{input:?}\n  wanted {wanted}\n  found  {found}"));
        }
        let (tree, errors) = parser.recover(input);
        assert_eq!(joined(&tree), input);
        assert_eq!(errors.first(), parser.parse(input).err().as_ref(), "{input:?}");
        assert_eq!(outcome(parser.hints(false).parse(input)), found, "{input:?}");
    }
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

fn joined<S: Start>(tree: &Tree<'_, S>) -> String {
    tree.tokens().map(|token| token.text()).collect()
}

/// Kinds of token as they display, in alphabetical order.
fn sorted(tokens: impl Iterator<Item = impl ToString>) -> String {
    let mut names: Vec<_> = tokens.map(|token| token.to_string()).collect();
    names.sort();
    names.join(" ")
}

fn texts<'t, G: Grammar>(tokens: impl Iterator<Item = pgen::Leaf<'t, G>>) -> Vec<&'t str> {
    tokens.map(|token| token.text()).collect()
}

/// Runs `test` where any recursion over a deep tree would overflow the stack.
fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 * 1024).spawn(test).unwrap().join().unwrap();
}

pgen::grammar! {
    /// A small language.
    pub mod lang;

    token NAME    = r"[\p{XID_Start}_]\p{XID_Continue}*";
    token NUMBER  = r"[0-9]+";
    skip  SPACE   = r"\s+";
    skip  COMMENT = r"//[^\n]*";

    file: stmts=stmt*;

    stmt: "let" name=NAME "=" value=expr ";"      => binding
        | target=expr "=" value=expr ";"          => assign
        | value=expr ";"                          => eval;

    expr: callee=expr "(" [comma<args=expr>] ")"  => call
        | #[right] lhs=expr op="^" rhs=expr       => binary
        | "-" operand=expr                        => negate
        | lhs=expr op=("*" | "/") rhs=expr        => binary
        | lhs=expr op=("+" | "-") rhs=expr        => binary
        | "(" inner=expr ")"                      => paren
        | NUMBER                                  => number
        | NAME                                    => variable;

    comma<X>: X ("," X)* [","];
}
