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

mod children;
mod depth;
mod evaluator;
mod returns;
mod waiting;

use alloc::boxed::Box;
use core::error::Error;
use core::ops::Range;

use super::needs::Needs;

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
