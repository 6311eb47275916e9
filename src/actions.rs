//! What ties a start rule to the value that its actions build.

use super::error::Error;
use super::grammar::{Grammar, Start};
use pgen_engine::actions::{Actions, ChildRoom, DepthRoom, Depths, Evaluator, Failed, Gauge};
use pgen_engine::compiled::{Descent, Values};
use pgen_engine::driver::Refusal;
use pgen_engine::run::Text;
use pgen_engine::settings::Settings;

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
    /// Those of [`Evaluation::run`].
    fn build(
        input: Evaluation<'_, 'input>,
        context: &mut Context,
    ) -> Result<Value, Error<Self::Grammar>>;
}

/// A grammar that has no `context`.
pub trait NoContext {}

/// A text, with its lexer and the parser's settings.
#[derive(Clone, Copy)]
pub struct Evaluation<'a, 'input>(pub(crate) &'a Settings, pub(crate) Text<'a, 'input>);

impl<'input> Evaluation<'_, 'input> {
    /// Gives its value, from the `compiled` parser if that suits, and else as
    /// [`Evaluation::on_tables`] does.
    ///
    /// # Errors
    ///
    /// The first, whether it is the input's or an action's.
    #[inline(always)]
    pub fn run<G: Grammar, A: Actions<'input, C> + Default, C: ?Sized, V>(
        self,
        compiled: impl FnOnce(&mut Descent<'_, 'input>, &mut Values<'_, C>) -> Option<V>,
        take: fn(&mut A) -> V,
        context: &mut C,
    ) -> Result<V, Error<G>> {
        let Evaluation(Settings { run, .. }, Text { text, tokens }) = self;
        if tokens.is_some() || !Descent::suits(run, text) {
            return self.on_tables(take, context);
        }
        let mut descent = Descent::new(run, text);
        match compiled(&mut descent, &mut Values(context)) {
            Some(value) if descent.is_valid() => Ok(value),
            _ => Err(self.error(descent.failure.take(), None)),
        }
    }

    /// Gives its value from the tables, which leave it with the actions for `take` to take.
    ///
    /// # Errors
    ///
    /// The first, whether it is the input's or an action's.
    #[inline(never)]
    pub fn on_tables<G: Grammar, A: Actions<'input, C> + Default, C: ?Sized, V>(
        self,
        take: fn(&mut A) -> V,
        context: &mut C,
    ) -> Result<V, Error<G>> {
        let Evaluation(Settings { run, .. }, text) = self;
        let (room, depth_room) = (&mut ChildRoom::default(), &mut DepthRoom::default());
        let (mut actions, depths) =
            (A::default(), Depths::new(Gauge::new(run.max_depth), depth_room));
        let mut evaluator =
            Evaluator::new(&run.language.tables, text.text, &mut actions, context, room, depths);
        let outcome = (run.stream(text, &mut evaluator).err(), evaluator.failure.take());
        drop(evaluator);
        match outcome {
            (None, None) => Ok(take(&mut actions)),
            (refusal, failed) => Err(self.error(failed, refusal)),
        }
    }

    #[cold]
    #[inline(never)]
    fn error<G: Grammar>(self, failed: Option<Failed>, refusal: Option<Refusal>) -> Error<G> {
        match self.0.build_error(self.1, failed, refusal) {
            Ok(Failed { span, failure }) => Error::of_action(self.1.text, span, failure),
            Err(report) => Error::new(report),
        }
    }
}
