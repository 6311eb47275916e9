//! What `return Ok(…)` and `return Err(…)` mean in an action, by the type of its rule.
//!
//! They are success and failure, unless that type is a `Result` itself, under whatever name. rustc
//! tells the two cases apart as it looks a method up: [`Returns`] has methods only for a `Result`,
//! and dereferences to [`Fallible`], which has them for every type.

use core::marker::PhantomData;
use core::ops::Deref;

use super::Failure;

/// The meaning of `return` in an action whose value is a `T`.
pub struct Returns<T>(Fallible<T>);

/// The meaning where `T` is no `Result`.
pub struct Fallible<T>(PhantomData<T>);

impl<T> Returns<T> {
    /// The one value.
    pub const NEW: Self = Returns(Fallible(PhantomData));
}

impl<T> Deref for Returns<T> {
    type Target = Fallible<T>;

    #[inline(always)]
    fn deref(&self) -> &Fallible<T> {
        &self.0
    }
}

impl<T, E> Returns<Result<T, E>> {
    /// What the action would return to give `value`.
    #[inline(always)]
    pub fn value(&self, value: Result<T, E>) -> Result<T, E> {
        value
    }

    /// How the action ends if it has `returned` that.
    #[inline(always)]
    pub fn outcome(&self, returned: Result<T, E>) -> Result<Result<T, E>, Failure> {
        Ok(returned)
    }
}

impl<T> Fallible<T> {
    /// What the action would return to give `value`.
    #[inline(always)]
    pub fn value(&self, value: T) -> Result<T, Failure> {
        Ok(value)
    }

    /// How the action ends if it has `returned` that.
    #[inline(always)]
    pub fn outcome(&self, returned: Result<T, Failure>) -> Result<T, Failure> {
        returned
    }
}
