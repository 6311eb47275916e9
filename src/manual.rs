//! The manual. These modules hold no code, and exist only in the documentation.
//!
//! | Page | What it covers |
//! |---|---|
//! | [Tutorial](tutorial) | From an empty crate to a calculator |
//! | [Grammar](mod@grammar) | The syntax: rules, labels, kinds, precedence, templates, included files |
//! | [Tokens](tokens) | Patterns, modes, soft keywords, indentation, outside lexers |
//! | [Actions](actions) | Typed rules, variables, errors, a context |
//! | [Trees](trees) | Typed views, untyped nodes, visitors, sinks |
//! | [Conflicts](conflicts) | Each compile error and its cure |
//! | [Errors](errors) | Messages, recovery, the push parser |
//! | [Input](input) | Bytes, prefixes, unfinished input, streams |
//! | [The command](command) | `pgen check`, `parse`, `test`, `dump`, `doc`, `generate`, `import` and `lsp` |
//! | [ANTLR](antlr) | Importing ANTLR 4 grammars |
//! | [Coming from](coming_from) | pest, peg, lalrpop, ANTLR or CPython's pgen |
//! | [Limits](limits) | Sizes, depth and memory |
//! | [Performance](performance) | The benchmark and its figures |
//! | [Architecture](architecture) | How pgen works inside, on one small grammar |
//! | [Glossary](glossary) | The words that pgen's code uses |

// The pages' Rust runs as doctests, from the files themselves so that failures have the right
// lines. `tests/manual.rs` checks what else they quote.
macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {
        $(
            #[cfg_attr(doctest, doc = include_str!($path))]
            #[cfg_attr(not(doctest), doc = pgen_macro::manual_page!($name))]
            pub mod $name {}
        )*
    };
}

pages! {
    actions: "../docs/actions.md",
    antlr: "../docs/antlr.md",
    architecture: "../docs/architecture.md",
    coming_from: "../docs/coming-from.md",
    command: "../docs/command.md",
    conflicts: "../docs/conflicts.md",
    errors: "../docs/errors.md",
    glossary: "../docs/glossary.md",
    grammar: "../docs/grammar.md",
    input: "../docs/input.md",
    limits: "../docs/limits.md",
    performance: "../docs/performance.md",
    tokens: "../docs/tokens.md",
    trees: "../docs/trees.md",
    tutorial: "../docs/tutorial.md",
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
