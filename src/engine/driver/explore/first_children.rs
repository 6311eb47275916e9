//! The children that the driver has taken, and that `#[ordered]` may yet have to know.
//!
//! Of all that a frame held before a fork, the explorer sees only the last child. That is enough if
//! the first one ended sooner, since any node around it is then longer. But if all after it are
//! empty, the two are as long, and their symbols decide:
//!
//! ```text
//! #[ordered] s: ["a"] e;  e: () | "a" e;        a        (s "a" (e))  or  (s (e "a" (e)))
//! ```

use alloc::vec::Vec;

#[derive(Clone, Default)]
pub(super) struct FirstChildren {
    /// How many terminals the driver had taken when it told of them.
    taken: u64,
    /// The height of each one's frame, in order, and its symbol.
    symbols: Vec<(usize, u16)>,
}

impl FirstChildren {
    /// Takes note that an empty node comes after the only child of the top frame.
    pub fn add(&mut self, taken: u64, height: usize, symbol: u16) {
        self.catch_up(taken);
        while self.symbols.pop_if(|other| other.0 >= height).is_some() {}
        self.symbols.push((height, symbol));
    }

    /// Forgets those that a terminal has come after.
    pub fn catch_up(&mut self, taken: u64) {
        if core::mem::replace(&mut self.taken, taken) != taken {
            self.symbols.clear();
        }
    }

    pub fn symbol_at(&self, height: usize) -> Option<u16> {
        let index = self.symbols.binary_search_by_key(&height, |it| it.0).ok()?;
        Some(self.symbols[index].1)
    }
}
