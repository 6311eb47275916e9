//! What ties a start rule to the value that its actions build.

use super::error::Error;
use super::grammar::{Grammar, Start};
use pgen_engine::actions::{Actions, ChildRoom, DepthRoom, Depths, Evaluator};
use pgen_engine::code::Code;
use pgen_engine::run::Text;
use pgen_engine::settings::Settings;
use pgen_engine::strategy::{Purpose, Strategy};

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

/// A text, which `IS_LEXED` if an outside lexer has found its tokens. It holds no closure, whose
/// type would differ for each start rule, so all of those share one copy of the grammar's code.
pub(crate) struct Evaluation<'a, 'input, const IS_LEXED: bool>(
    pub &'a Settings,
    pub Text<'a, 'input>,
);

impl<'input, const IS_LEXED: bool> Input<'input> for Evaluation<'_, 'input, IS_LEXED> {
    fn run<G: Grammar, C: ?Sized>(
        self,
        actions: &mut impl Actions<'input, C>,
        context: &mut C,
    ) -> Result<(), Error<G>> {
        // A program that has only one sort of lexer then links only the strategies for that.
        let text = Text { tokens: IS_LEXED.then(|| self.1.tokens.unwrap_or_default()), ..self.1 };
        Self::evaluate(self.0, text, actions, context)
    }
}

impl<'input, const IS_LEXED: bool> Evaluation<'_, 'input, IS_LEXED> {
    #[inline(always)]
    fn evaluate<G: Grammar, A: Actions<'input, C>, C: ?Sized>(
        settings: &Settings,
        text: Text<'_, 'input>,
        actions: &mut A,
        context: &mut C,
    ) -> Result<(), Error<G>> {
        let room = &mut ChildRoom::default();
        let (run, depth_room) = (&settings.run, &mut DepthRoom::default());
        let mut depths = A::HAS_DEEP_VALUES.then(|| Depths::new(run.max_depth, depth_room));
        let mut evaluator = Evaluator::new(
            &run.language.tables,
            text.text,
            actions,
            context,
            room,
            depths.as_mut(),
        );
        let parsed = match run.strategy(text, G::Code::EXISTS, Purpose::Values) {
            Strategy::Code => run.fused::<G::Code>(text.text, &mut evaluator.keeper()),
            strategy => run.stream(text, strategy, &mut evaluator).map(drop),
        };
        if let Some(failed) = evaluator.failure {
            return Err(Error::of_action(text.text, failed.span, failed.failure));
        }
        parsed.map_err(|refusal| Error::new(settings.first_error(text, refusal)))
    }
}
