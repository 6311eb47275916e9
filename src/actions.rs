//! What ties a start rule to the value that its actions build.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::grammar::Start;
use pgen_engine::actions::{Actions, ChildRoom, DepthRoom, Depths, Evaluator, Failed, Gauge};
use pgen_engine::compiled::{Descent, Target, Values};
use pgen_engine::driver::Refusal;
use pgen_engine::input::Input;
use pgen_engine::report::Report;
use pgen_engine::run::Text;
use pgen_engine::settings::Settings;
use pgen_engine::store::Store;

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
    fn build<Tokens: Target, E: Stopped>(
        input: Evaluation<'_, 'input, Tokens>,
        context: &mut Context,
    ) -> Result<Value, E>;

    /// Runs the actions over a tree that recovery has made, and takes the root's value.
    fn build_recovered(input: Recovery<'_, 'input>, context: &mut Context) -> Recovered<Value>;
}

/// The error of a `build`. It is made where the parser stops, since converting a result would copy its value.
pub trait Stopped {
    /// The error for an action that has failed in `text`, or else for a wrong input.
    fn at(text: Text<'_, '_>, cause: Result<Failed, Box<Report>>) -> Self;
}

/// The root's value if it has one, and the errors of the actions.
pub type Recovered<Value> = (Option<Value>, Vec<Failed>);

/// The parser's settings, a text, and its tree.
pub struct Recovery<'a, 'input>(
    pub(crate) &'a Settings,
    pub(crate) Input<'input>,
    pub(crate) &'a Store<'a>,
);

impl<'input> Recovery<'_, 'input> {
    /// Runs the actions, which leave the value for `take` to take.
    #[inline(never)]
    pub fn run<A: Actions<'input, C> + Default, C: ?Sized, V>(
        self,
        take: fn(&mut A) -> V,
        context: &mut C,
    ) -> Recovered<V> {
        let Recovery(Settings { run, .. }, text, tree) = self;
        let (room, depth_room) = (&mut ChildRoom::default(), &mut DepthRoom::default());
        let (mut actions, depths) =
            (A::default(), Depths::new(Gauge::new(run.max_depth), depth_room));
        let (has_value, failures) =
            Evaluator::new(&run.language.tables, (text, 0), &mut actions, context, room, depths)
                .walk(tree);
        (has_value.then(|| take(&mut actions)), failures)
    }
}

/// A grammar that has no `context`.
pub trait NoContext {}

/// The parser's settings, a text, and where a compiled parser gets its tokens from.
pub struct Evaluation<'a, 'input, Tokens>(
    pub(crate) &'a Settings,
    pub(crate) Text<'a, 'input>,
    pub(crate) Tokens,
);

impl<'input, Tokens: Target> Evaluation<'_, 'input, Tokens> {
    /// Gives its value, from the `compiled` parser if that suits, and else as
    /// [`Evaluation::on_tables`] does.
    ///
    /// # Errors
    ///
    /// The first, whether it is the input's or an action's.
    #[inline(always)]
    pub fn run<A: Actions<'input, C> + Default, C: ?Sized, V, E: Stopped>(
        self,
        compiled: impl FnOnce(&mut Descent<'_, 'input>, &mut Values<'_, A, C, Tokens>) -> Option<V>,
        take: fn(&mut A) -> V,
        context: &mut C,
    ) -> Result<V, E> {
        let Evaluation(settings, Text { input, tokens: listed, origin }, tokens) = self;
        let mut descent = Descent::new(&settings.run, Text { input, tokens: None, origin });
        // The input is kept in one place, since copying what has just been written stalls the processor.
        let text =
            |descent: &Descent<'_, 'input>| Text { input: descent.text, tokens: listed, origin };
        if listed.is_some() || !Descent::suits(&settings.run, &descent.text) {
            return on_tables(settings, text(&descent), take, context);
        }
        match compiled(&mut descent, &mut Values(context, tokens, PhantomData)) {
            Some(value) if descent.is_valid() => Ok(value),
            // A replayed prefix is known to be valid.
            _ if Tokens::REPLAYS => Err(E::at(
                text(&descent),
                descent.failure.take().ok_or_else(|| Report::unsteady().into()),
            )),
            _ => Err(error(settings, text(&descent), descent.failure.take(), None)),
        }
    }

    /// Gives its value from the tables, which leave it with the actions for `take` to take.
    ///
    /// # Errors
    ///
    /// The first, whether it is the input's or an action's.
    #[inline]
    pub fn on_tables<A: Actions<'input, C> + Default, C: ?Sized, V, E: Stopped>(
        self,
        take: fn(&mut A) -> V,
        context: &mut C,
    ) -> Result<V, E> {
        on_tables(self.0, self.1, take, context)
    }
}

#[inline(never)]
fn on_tables<'input, A: Actions<'input, C> + Default, C: ?Sized, V, E: Stopped>(
    settings: &Settings,
    text: Text<'_, 'input>,
    take: fn(&mut A) -> V,
    context: &mut C,
) -> Result<V, E> {
    let (run, room, depth_room) =
        (&settings.run, &mut ChildRoom::default(), &mut DepthRoom::default());
    let (mut actions, depths) = (A::default(), Depths::new(Gauge::new(run.max_depth), depth_room));
    let (tables, input) = (&run.language.tables, (text.input, text.offset()));
    let mut evaluator = Evaluator::new(tables, input, &mut actions, context, room, depths);
    let outcome = (run.stream(text, &mut evaluator).err(), evaluator.failure.take());
    drop(evaluator);
    match outcome {
        (None, None) => Ok(take(&mut actions)),
        (refusal, failed) => Err(error(settings, text, failed, refusal)),
    }
}

#[cold]
#[inline(never)]
fn error<E: Stopped>(
    settings: &Settings,
    text: Text<'_, '_>,
    failed: Option<Failed>,
    refusal: Option<Refusal>,
) -> E {
    E::at(text, settings.build_error(text, failed, refusal))
}
