//! Keeps prediction and the explorer out of programs whose grammars make no decisions.
//!
//! A driver reaches the explorer's large methods, its clone and its drop only through a trait object. So they
//! are linked only if something can make one.

use alloc::boxed::Box;
use core::ops::{Deref, DerefMut};
use core::panic::{RefUnwindSafe, UnwindSafe};

use pgen_tables::Fork;

use super::{Ask, Explorer};
use crate::driver::predict::predict;
use crate::driver::{Site, Stop};
use crate::lexer::Terminal;

/// What a driver settles forks with.
pub struct Forking {
    pub(in crate::driver) predict: fn(Site<'_>, Fork, u16, &[Terminal]) -> Option<u16>,
    pub(in crate::driver) new_explorer: fn() -> Box<dyn Explore>,
}

impl Forking {
    pub const LINKED: &Forking = &Forking { predict, new_explorer: || Box::<Explorer>::default() };
}

/// An [`Explorer`], to which it dereferences for all that is small.
pub(in crate::driver) trait Explore:
    Send + Sync + UnwindSafe + RefUnwindSafe
{
    fn get(&self) -> &Explorer;
    fn get_mut(&mut self) -> &mut Explorer;
    fn copy(&self) -> Box<dyn Explore>;

    /// Starts a decision at the cell that the driver holds.
    fn start(&mut self, site: Site<'_>);

    /// Goes on over `terminals`, which start at the fork, until there are choices to follow.
    fn advance(
        &mut self,
        site: Site<'_>,
        terminals: &[Terminal],
        is_supposing: bool,
    ) -> Result<(), Stop>;

    /// Whether some reading could take the last of `terminals`, if they have taken all the others.
    fn try_last(&mut self, site: Site<'_>, terminals: &[Terminal]) -> Option<bool>;

    /// Takes the heads of `outer`, or else the driver's one reading, over `rest`. Gives the
    /// `#[label]` of what the last terminal starts. This explorer is new, and reads the graph of
    /// `outer` where it lies, so a long decision costs it nothing.
    fn probe(
        &mut self,
        outer: Option<&Explorer>,
        site: Site<'_>,
        rest: &[Terminal],
        ask: Ask<'_>,
    ) -> Result<u16, Stop>;

    /// Ends any decision at hand in favour of its shallowest reading. After an error that has the
    /// fewest nodes to end, and it is within the limit of depth if any is.
    fn settle(&mut self);
}

impl Deref for dyn Explore + '_ {
    type Target = Explorer;

    fn deref(&self) -> &Explorer {
        self.get()
    }
}

impl DerefMut for dyn Explore + '_ {
    fn deref_mut(&mut self) -> &mut Explorer {
        self.get_mut()
    }
}

impl Clone for Box<dyn Explore> {
    fn clone(&self) -> Self {
        self.copy()
    }
}
