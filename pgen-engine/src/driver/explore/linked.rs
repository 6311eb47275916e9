//! Keeps the explorer out of programs whose grammars have no forks.
//!
//! A driver reaches its large methods, its clone and its drop only through a trait object. So they
//! are linked only if something can make one.

use alloc::boxed::Box;
use core::ops::{Deref, DerefMut};
use core::panic::{RefUnwindSafe, UnwindSafe};

use pgen_tables::Tables;

use super::{Ask, Explorer, Origin, Progress};
use crate::driver::Stack;
use crate::lexer::Terminal;

/// What a driver makes its explorer with.
#[derive(Clone, Copy)]
pub struct NewExplorer(pub(in crate::driver) fn() -> Box<dyn Explore>);

impl NewExplorer {
    pub const LINKED: NewExplorer = NewExplorer(|| Box::<Explorer>::default());
}

/// An [`Explorer`], to which it dereferences for all that is small.
pub(in crate::driver) trait Explore:
    Send + Sync + UnwindSafe + RefUnwindSafe
{
    fn get(&self) -> &Explorer;
    fn get_mut(&mut self) -> &mut Explorer;
    fn copy(&self) -> Box<dyn Explore>;
    fn start(&mut self, tables: &Tables, stack: &dyn Stack, origin: Origin);
    fn advance(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        terminals: &[Terminal],
        is_supposing: bool,
    ) -> Progress;
    fn try_last(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        terminals: &[Terminal],
    ) -> Option<bool>;
    fn probe(
        &self,
        tables: &Tables,
        stack: &dyn Stack,
        rest: &[Terminal],
        ask: Ask<'_>,
    ) -> (Progress, u16, usize);
}

impl Explore for Explorer {
    fn get(&self) -> &Explorer {
        self
    }

    fn get_mut(&mut self) -> &mut Explorer {
        self
    }

    fn copy(&self) -> Box<dyn Explore> {
        Box::new(self.clone())
    }

    fn start(&mut self, tables: &Tables, stack: &dyn Stack, origin: Origin) {
        Explorer::start(self, tables, stack, origin);
    }

    fn advance(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        terminals: &[Terminal],
        is_supposing: bool,
    ) -> Progress {
        Explorer::advance(self, tables, stack, terminals, is_supposing)
    }

    fn try_last(
        &mut self,
        tables: &Tables,
        stack: &dyn Stack,
        terminals: &[Terminal],
    ) -> Option<bool> {
        Explorer::try_last(self, tables, stack, terminals)
    }

    fn probe(
        &self,
        tables: &Tables,
        stack: &dyn Stack,
        rest: &[Terminal],
        ask: Ask<'_>,
    ) -> (Progress, u16, usize) {
        Explorer::probe(self, tables, stack, rest, ask)
    }
}

impl Deref for dyn Explore {
    type Target = Explorer;

    fn deref(&self) -> &Explorer {
        self.get()
    }
}

impl DerefMut for dyn Explore {
    fn deref_mut(&mut self) -> &mut Explorer {
        self.get_mut()
    }
}

impl Clone for Box<dyn Explore> {
    fn clone(&self) -> Self {
        self.copy()
    }
}
