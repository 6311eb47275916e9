//! What ties a start rule to the value that its actions build.

use super::error::Error;
use super::grammar::{Grammar, Start};
use pgen_engine::actions::{Actions, ChildRoom, DepthRoom, Depths, Evaluator};
use pgen_engine::code::Code;
use pgen_engine::driver::Refusal;
use pgen_engine::lexer::{Listed, Source, StoredToken};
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

/// A text for the grammar's own lexer. It holds no closure, whose type would differ for each start
/// rule, so all of those share one copy of the grammar's code.
#[derive(Clone, Copy)]
pub(crate) struct Text<'a, 'input> {
    pub settings: &'a Settings,
    pub text: &'input str,
}

/// A text with the tokens of an outside lexer.
pub(crate) struct Lexed<'a, 'input>(pub Text<'a, 'input>, pub &'a [StoredToken]);

impl<'input> Input<'input> for Text<'_, 'input> {
    fn run<G: Grammar, Context: ?Sized>(
        self,
        actions: &mut impl Actions<'input, Context>,
        context: &mut Context,
    ) -> Result<(), Error<G>> {
        let Text { settings: Settings { run, .. }, text } = self;
        let source = || run.lexer(text);
        self.evaluate(actions, context, source, |evaluator| match G::Code::EXISTS {
            true => run.fused::<G::Code>(text, &mut evaluator.keeper()),
            false => run.stream(text, source, evaluator).map(drop),
        })
    }
}

impl<'input> Input<'input> for Lexed<'_, 'input> {
    fn run<G: Grammar, Context: ?Sized>(
        self,
        actions: &mut impl Actions<'input, Context>,
        context: &mut Context,
    ) -> Result<(), Error<G>> {
        let (Text { settings, text }, source) = (self.0, || Listed(self.1));
        self.0.evaluate(actions, context, source, |evaluator| {
            settings.run.stream(text, source, evaluator).map(drop)
        })
    }
}

impl<'input> Text<'_, 'input> {
    #[inline(always)]
    fn evaluate<G: Grammar, A: Actions<'input, C>, C: ?Sized, L: Source>(
        self,
        actions: &mut A,
        context: &mut C,
        source: impl Fn() -> L,
        parse: impl FnOnce(&mut Evaluator<'_, 'input, A, C>) -> Result<(), Refusal>,
    ) -> Result<(), Error<G>> {
        let (Text { settings, text }, room) = (self, &mut ChildRoom::default());
        let (run, depth_room) = (&settings.run, &mut DepthRoom::default());
        let mut depths = A::HAS_DEEP_VALUES.then(|| Depths::new(run.max_depth, depth_room));
        let mut evaluator =
            Evaluator::new(&run.language.tables, text, actions, context, room, depths.as_mut());
        let parsed = parse(&mut evaluator);
        if let Some(failed) = evaluator.failure {
            return Err(Error::of_action(text, failed.span, failed.failure));
        }
        parsed.map_err(|refusal| Error::new(settings.first_error_from(text, source, refusal)))
    }
}
