//! Runs a grammar's actions while it is parsed, with no tree.
//!
//! The generated code keeps the values that wait for their parent, in one `Vec` for each type. The
//! [`Evaluator`] follows the driver's moves, lists the children that an action will look for, and
//! calls [`Actions::finish`] as each node ends. So memory follows the nesting and the values, and
//! whatever stops a parse, a panic too, drops each value with its `Vec`.

mod children;
mod evaluator;
mod waiting;

use core::ops::Range;

use crate::error::{Error, Failure};
use crate::grammar::Start;
use crate::lexer::Source;
use crate::settings::Settings;

pub use children::{Children, one, pop, push};
use evaluator::Evaluator;

/// A start rule whose `build` takes a `Context` and gives a `Value`.
///
/// Those are parameters, and not associated types, so that they may be private types of the user's.
/// There is one implementation for each start rule, from which rustc infers them.
#[diagnostic::on_unimplemented(
    message = "this grammar's `build` does not give `{Value}` with the context `{Context}`",
    note = "a rule gets a value from its type, as in `sum -> i32: …;`"
)]
pub trait Build<'input, Value, Context: ?Sized>: Start {
    /// Has `input` parsed, and takes the root's value.
    ///
    /// # Errors
    ///
    /// Those of [`Input::run`].
    fn build(
        input: impl Input<'input>,
        context: &mut Context,
    ) -> Result<Value, Error<Self::Grammar>>;
}

/// A grammar that has no `context`.
pub trait NoContext {}

/// A grammar's actions, and the values that they have made.
pub trait Actions<'input, Context: ?Sized> {
    /// What becomes of the children in each slot.
    const SLOTS: &'static [SlotUse];
    /// For each kind of node, whether [`Actions::finish`] does anything.
    const ACTS: &'static [bool];
    /// Whether an action could tell where a node without tokens is.
    const SEES_EMPTY_NODES: bool;

    /// Replaces the values of a node's children with its own.
    ///
    /// # Errors
    ///
    /// The action's.
    fn finish(
        &mut self,
        kind: u16,
        children: Children<'_, 'input>,
        context: &mut Context,
    ) -> Result<(), Failure>;

    /// Drops the last value of a stack.
    fn discard(&mut self, stack: u16);
}

/// What becomes of the children in a slot.
#[derive(Clone, Copy)]
pub struct SlotUse {
    /// The rule that is asked for there, as a symbol. For a token it is `u16::MAX`.
    pub symbol: u16,
    /// The stack that their values are on, or `u16::MAX`.
    pub stack: u16,
    /// Whether an action looks for them.
    pub is_listed: bool,
    /// Whether their values are dropped at once.
    pub is_dropped: bool,
}

/// A text, with its lexer and the parser's settings.
pub trait Input<'input> {
    /// Parses it, and leaves the root's value with `actions`.
    ///
    /// # Errors
    ///
    /// The first, whether it is the input's or an action's.
    fn run<G: crate::Grammar, Context: ?Sized>(
        self,
        actions: &mut impl Actions<'input, Context>,
        context: &mut Context,
    ) -> Result<(), Error<G>>;
}

pub(crate) struct Lexed<'a, 'input, F> {
    pub settings: &'a Settings,
    pub text: &'input str,
    pub source: F,
}

impl<'input, L: Source, F: Fn() -> L> Input<'input> for Lexed<'_, 'input, F> {
    fn run<G: crate::Grammar, Context: ?Sized>(
        self,
        actions: &mut impl Actions<'input, Context>,
        context: &mut Context,
    ) -> Result<(), Error<G>> {
        let Lexed { settings, text, source } = self;
        let mut evaluator = Evaluator::new(&settings.language.tables, text, actions, context);
        let is_valid = settings.stream(text, &source, &mut evaluator).is_some();
        match evaluator.failure {
            Some(failed) => Err(Error::of_action(text, failed.span, failed.failure)),
            None if is_valid => Ok(()),
            None => Err(Error::new(settings.first_error(text, source()))),
        }
    }
}

/// An action's error, and the span of its node.
struct Failed {
    failure: Failure,
    span: Range<usize>,
}
