//! A function as something to display.

use core::fmt::{Display, Formatter, Result};

pub(crate) fn from_fn(write: impl Fn(&mut Formatter<'_>) -> Result) -> impl Display {
    struct Written<F>(F);

    impl<F: Fn(&mut Formatter<'_>) -> Result> Display for Written<F> {
        fn fmt(&self, out: &mut Formatter<'_>) -> Result {
            self.0(out)
        }
    }
    Written(write)
}
