//! What ties a start rule to the value that its actions build.

use super::error::Error;
use super::grammar::{Grammar, Start};
use crate::engine::actions::{Actions, ChildRoom, Evaluator};
use crate::engine::lexer::Source;
use crate::engine::settings::Settings;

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

/// A text, with its lexer and the parser's settings.
pub trait Input<'input> {
    /// Parses it, and leaves the root's value with `actions`.
    ///
    /// # Errors
    ///
    /// The first, whether it is the input's or an action's.
    fn run<G: Grammar, Context: ?Sized>(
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
    fn run<G: Grammar, Context: ?Sized>(
        self,
        actions: &mut impl Actions<'input, Context>,
        context: &mut Context,
    ) -> Result<(), Error<G>> {
        let Lexed { settings, text, source } = self;
        let room = &mut ChildRoom::default();
        let mut evaluator =
            Evaluator::new(&settings.run.language.tables, text, actions, context, room);
        let parsed = settings.run.stream(text, &source, &mut evaluator);
        if let Some(failed) = evaluator.failure {
            return Err(Error::of_action(text, failed.span, failed.failure));
        }
        match parsed {
            Ok(_) => Ok(()),
            Err(refusal) => Err(Error::new(settings.first_error(text, source, refusal))),
        }
    }
}
