//! Keeps recovery's work in proportion to the input. The unit is about one move of the parser.

use core::cell::Cell;

/// What thorough searches may cost at the start, and how much more for each token of the input.
const THOROUGH: (u64, u64) = (4_000_000, 16);
/// The same for all work, and how much more for each token of the input and kind of token.
const IN_ALL: (u64, u64, u64) = (8_000_000, 200, 20);

pub(super) struct Fuel {
    spent: Cell<u64>,
    /// How many kinds of token there are, which is what the plainest search grows with.
    kinds: u64,
}

impl Fuel {
    pub fn new(kinds: u16) -> Fuel {
        Fuel { spent: Cell::new(0), kinds: kinds.into() }
    }

    pub fn spend(&self, work: usize) {
        self.spent.set(self.spent.get() + work as u64);
    }

    /// Whether there is enough, at the token with this index, for a thorough search.
    pub fn is_ample(&self, at: usize) -> bool {
        let (start, for_each_token) = THOROUGH;
        self.spent.get() < start + for_each_token * at as u64
    }

    /// Whether there is too little to try anything. Tokens are then skipped until they have paid.
    pub fn is_used_up(&self, at: usize) -> bool {
        let (start, for_each_token, for_each_kind) = IN_ALL;
        self.spent.get() > start + (for_each_token + for_each_kind * self.kinds) * at as u64
    }
}
