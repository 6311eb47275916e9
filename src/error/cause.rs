//! The error that an action gave.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box;
use core::error::Error;
use core::panic::{RefUnwindSafe, UnwindSafe};

use pgen_engine::actions::Failure;

/// A [`Failure`] that can be cloned.
#[cfg(target_has_atomic = "ptr")]
#[derive(Clone)]
pub(super) struct Cause(alloc::sync::Arc<Failure>);

/// Without atomics there is no `Arc`, so a clone keeps only the message.
#[cfg(not(target_has_atomic = "ptr"))]
pub(super) struct Cause(Box<Failure>);

#[cfg(not(target_has_atomic = "ptr"))]
impl Clone for Cause {
    fn clone(&self) -> Cause {
        Cause::new(alloc::string::ToString::to_string(self.get()).into())
    }
}

impl Cause {
    pub fn new(failure: Failure) -> Cause {
        Cause(From::<Failure>::from(failure))
    }

    pub fn get(&self) -> &(dyn Error + 'static) {
        &**self.0
    }
}

// Nothing here changes a failure, so a panic cannot leave one half changed.
impl UnwindSafe for Cause {}
impl RefUnwindSafe for Cause {}
