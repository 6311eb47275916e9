//! Runs the Rust in the README and the manual as doctests. `tests/manual.rs` holds the rest.

macro_rules! pages {
    ($($name:ident: $path:literal,)*) => {
        $(#[doc = include_str!($path)] mod $name {})*
    };
}

pages! {
    readme: "../README.md",
    actions: "../docs/actions.md",
    coming_from: "../docs/coming-from.md",
    conflicts: "../docs/conflicts.md",
    errors: "../docs/errors.md",
    grammar: "../docs/grammar.md",
    limits: "../docs/limits.md",
    tokens: "../docs/tokens.md",
    trees: "../docs/trees.md",
    tutorial: "../docs/tutorial.md",
}
