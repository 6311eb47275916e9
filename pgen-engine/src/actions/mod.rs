//! Runs a grammar's actions while it is parsed, with no tree.
//!
//! The generated code keeps the values that wait for their parent, in one `Vec` for each type. The
//! [`Evaluator`] follows the driver's moves, and asks the generated [`Actions`] what each means: to
//! list a child that an action will look for, or to run an action. So memory follows the nesting
//! and the values, and whatever stops a parse, a panic too, drops each value with its `Vec`.
//!
//! ```text
//! sum -> i64: l=sum op=("+" | "-") r=sum => { … } | …;         1 - 2
//!
//! as the outer node ends     values of i64: [1, 2]     listed children: ["-" at 2..3]
//! after its action           values of i64: [-1]       listed children: []
//! ```

mod at;
mod children;
mod depth;
mod evaluator;
mod returns;
mod waiting;

use alloc::boxed::Box;
use alloc::string::ToString;
use core::error::Error;
use core::ops::Range;

use super::lines::Lines;
use super::needs::Needs;
use super::report::{ErrorKind, Location, Report};
use super::run::Text;

pub use at::{At, at};
pub use children::{Children, one, pop, push};
pub use depth::{Deep, DepthRoom, Depths, Gauge, Level, TooDeep};
pub use evaluator::{ChildRoom, Evaluator};
pub use returns::Returns;

/// What `?` in an action converts to.
pub type Failure = Box<dyn Error + Send + Sync>;

/// A grammar's actions, and the values that they have made.
pub trait Actions<'input, Context: ?Sized>: Sized {
    /// For each production, its kind and its symbol. The tables have them too, but the compiler
    /// cannot read those.
    const PRODUCTIONS: &'static [[u16; 2]];
    /// For each role, the stack that the values of its children are on, or `u16::MAX`.
    const STACKS: &'static [u16];
    /// Those of the grammar. With the labeller, a role does not tell whether a child is needed.
    const NEEDS: Needs;
    /// Whether an action could tell where a node without tokens is.
    const SEES_EMPTY_NODES: bool;
    /// Whether a chain of operators can build a value that needs dropping.
    const HAS_DEEP_VALUES: bool = false;

    /// The rules that have `@error`. The number of each is the kind whose action that is.
    const HANDLERS: &'static [u16] = &[];

    /// What a node of this kind adds to the depth of such a value, if anything.
    fn level(_kind: u16) -> Option<Level> {
        None
    }

    /// Tells `evaluator` what becomes of the last child in this role, once it has ended the nodes
    /// with one child that the role stands for.
    fn place(evaluator: &mut Evaluator<'_, 'input, Self, Context>, role: u16);

    /// Has it end the nodes with one child, between what was completed last and a node of `rule`.
    fn finish_unit_nodes(_evaluator: &mut Evaluator<'_, 'input, Self, Context>, _rule: u16) {}

    /// Tells it how to end a node of this kind, whose listed children start at `first`.
    fn finish(evaluator: &mut Evaluator<'_, 'input, Self, Context>, kind: u16, first: usize);

    /// Drops the last value of a stack.
    fn discard(&mut self, stack: u16);
}

/// What is done where a node of this kind ends.
pub trait Action<'input, Context: ?Sized, const KIND: u16> {
    /// Replaces the values of the node's children with its own.
    ///
    /// # Errors
    ///
    /// The action's.
    fn run(
        &mut self,
        children: &mut Children<'_, 'input>,
        context: &mut Context,
    ) -> Result<(), Failure>;
}

/// An action's error or [`TooDeep`], and the span of its node.
pub struct Failed {
    pub failure: Failure,
    pub span: Range<usize>,
}

impl Failed {
    /// Its report, if the actions have run on `text`. With `lines`, no lines are counted for it.
    pub fn report(&self, text: Text<'_, '_>, lines: Option<&Lines<'_>>) -> Report {
        let (Failed { span, failure }, offset) = (self, text.offset());
        let span = failure.downcast_ref().map_or(offset + span.start..offset + span.end, At::span);
        let start = text.input.boundary_before(span.start.saturating_sub(offset));
        let (line, column) = lines.map_or_else(
            || {
                let position = text.position().at(text.input, start);
                (position.line, position.column)
            },
            |lines| lines.locate(offset + start),
        );
        let kind = if failure.is::<TooDeep>() { ErrorKind::TooDeep } else { ErrorKind::Action };
        Report::new(kind, Location { span, line, column, last_visible: None }, failure.to_string())
    }
}
