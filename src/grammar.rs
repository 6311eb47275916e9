//! What ties the run time to a generated grammar.

use core::fmt::{Debug, Display};
use core::hash::Hash;
use core::ops::Range;

use pgen_engine::compiled::CompiledRecorder;
use pgen_engine::functions::{Guard, LexerValue, Scan, Scanned};
use pgen_engine::input::{Encoding, Input};
use pgen_engine::lexer::Language;
use pgen_engine::needs::Needs;
use pgen_engine::settings::CompiledTree;
use pgen_engine::store::Handle;

/// A grammar, as a type. Only [`grammar!`](crate::grammar!) implements this.
pub trait Grammar: Copy + Send + Sync + 'static {
    /// The generated `Token` enum.
    type Token: Copy + Eq + Hash + Debug + Display + Send + Sync + 'static;
    /// The generated `Rule` enum.
    type Rule: Copy + Eq + Hash + Debug + Display + Send + Sync + 'static;

    #[doc(hidden)]
    fn token(kind: u16) -> Self::Token;
    #[doc(hidden)]
    fn token_number(token: Self::Token) -> u16;
    #[doc(hidden)]
    fn rule(kind: u16) -> Self::Rule;
}

/// A start rule, as a type. Only [`grammar!`](crate::grammar!) implements this.
///
/// A module's `Grammar` stands for its first start rule, and its `start` module has them all.
pub trait Start: Copy + Send + Sync + 'static {
    /// The grammar that the rule is in.
    type Grammar: Grammar;
    /// The rule's typed view.
    type View<'t>: FromHandle<'t>;

    #[doc(hidden)]
    const INDEX: usize;
    #[doc(hidden)]
    const NEEDS: Needs = Needs::ALL;
    #[doc(hidden)]
    const TREE: Option<CompiledTree> = None;
    #[doc(hidden)]
    const RECORDER: Option<CompiledRecorder> = None;
    #[doc(hidden)]
    const IS_BYTES: bool = false;
    #[doc(hidden)]
    fn language() -> &'static Language;
}

/// What a place in a tree can be seen as, where the grammar guarantees that it fits.
pub trait FromHandle<'t> {
    /// The view.
    fn from_handle(handle: Handle<'t>) -> Self;

    /// The place that it holds. For an enum, that is the place that its variant holds.
    fn inner_handle(self) -> Handle<'t>;
}

impl<'t> FromHandle<'t> for Handle<'t> {
    fn from_handle(handle: Handle<'t>) -> Self {
        handle
    }

    fn inner_handle(self) -> Handle<'t> {
        self
    }
}

/// Carries a grammar's functions from where their paths are written into its module.
pub trait Functions {
    /// For [`Language::scans`].
    const SCANS: &'static [Scan];
    /// For [`Language::guards`].
    const GUARDS: &'static [Guard];
}

type ScanWithState<T, Text, Token> = fn(&mut T, &Text, Range<usize>) -> Scanned<Token>;

/// Calls a `#[scan]` function of a grammar whose `state` is a `T`.
#[inline]
pub fn scan_with_state<G: Grammar, Enc: Encoding, T: Default + Clone + Send + Sync + 'static>(
    function: ScanWithState<T, Enc::Text, G::Token>,
    (value, text, found): (&mut LexerValue, Input<'_>, Range<usize>),
) -> Scanned<u16> {
    match function(value.get(), Enc::text(&text, 0..text.end()), found) {
        Scanned::Length(length) => Scanned::Length(length),
        Scanned::As(token, length) => Scanned::As(G::token_number(token), length),
        Scanned::No => Scanned::No,
        Scanned::More => Scanned::More,
    }
}

/// A grammar whose tables are made while the program runs. Its kinds are plain numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dynamic;

impl Grammar for Dynamic {
    type Token = u16;
    type Rule = u16;

    fn token(kind: u16) -> u16 {
        kind
    }

    fn token_number(token: u16) -> u16 {
        token
    }

    fn rule(kind: u16) -> u16 {
        kind
    }
}

impl Start for Dynamic {
    type Grammar = Dynamic;
    type View<'t> = Handle<'t>;

    const INDEX: usize = 0;

    fn language() -> &'static Language {
        panic!("a dynamic grammar's parser is made with `Parser::with_language`")
    }
}
