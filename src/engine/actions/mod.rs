//! Runs a grammar's actions while it is parsed, with no tree.
//!
//! The generated code keeps the values that wait for their parent, in one `Vec` for each type. The
//! [`Evaluator`] follows the driver's moves, lists the children that an action will look for, and
//! calls [`Actions::finish`] as each node ends. So memory follows the nesting and the values, and
//! whatever stops a parse, a panic too, drops each value with its `Vec`.
//!
//! ```text
//! sum -> i64: l=sum op=("+" | "-") r=sum => { … } | …;         1 - 2
//!
//! as the outer node ends     values of i64: [1, 2]     listed children: ["-" at 2..3]
//! after its action           values of i64: [-1]       listed children: []
//! ```

mod children;
mod evaluator;
mod waiting;

use alloc::boxed::Box;
use core::error::Error;
use core::ops::Range;

pub use children::{Children, one, pop, push};
pub(crate) use evaluator::{ChildRoom, Evaluator};

/// What `?` in an action converts to.
pub type Failure = Box<dyn Error + Send + Sync>;

/// A grammar's actions, and the values that they have made.
pub trait Actions<'input, Context: ?Sized> {
    /// What becomes of the children in each role.
    const ROLES: &'static [RoleUse];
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

/// What becomes of the children in a role.
#[derive(Clone, Copy)]
pub struct RoleUse {
    /// The rule that is asked for there, as a symbol. For a token it is `u16::MAX`.
    pub symbol: u16,
    /// The stack that their values are on, or `u16::MAX`.
    pub stack: u16,
    /// Whether an action looks for them.
    pub is_listed: bool,
    /// Whether their values are dropped at once.
    pub is_dropped: bool,
}

/// An action's error, and the span of its node.
pub(crate) struct Failed {
    pub failure: Failure,
    pub span: Range<usize>,
}
