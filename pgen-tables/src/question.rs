//! The records for what the parser asks of the input.

use super::Tables;
use super::record::records;

records! {
    /// The tokens that a test in a rule looks for. A test of the gap has none.
    struct Test {
        /// Where its sequences start in `test_tokens`, each as its length and its kinds.
        first: u32,
        /// Where they end.
        end: u32,
    }

    /// Whether a soft keyword, as it is spelt here, is one of the names that it can be.
    struct Spelling {
        /// The keyword.
        keyword: u16,
        /// The name.
        name: u16,
    }
}

/// What lies between a token and the one before it.
pub mod gap {
    /// Nothing.
    pub const NONE: u8 = 0;
    /// Trivia without a line end.
    pub const SPACE: u8 = 1;
    /// Trivia with one.
    pub const NEWLINE: u8 = 2;
}

impl Tables {
    /// Whether any test looks at a gap.
    #[inline]
    pub fn tests_gaps(&self) -> bool {
        (0..self.tests.count()).map(|test| self.tests.get(test)).any(|it| it.first == it.end)
    }
}
