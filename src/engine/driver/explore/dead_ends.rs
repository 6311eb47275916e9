//! The places on the driver's stack from which a terminal cannot be taken, kept from one decision
//! to the next.
//!
//! At each `else` of `if a … else if b … else if c … else`, one reading ends all the open nodes to
//! see whether something under them takes an `else`. It stops where the one before it has been.
//!
//! The driver does not say which frames it discards. But it pushes one at most for each terminal,
//! and tells of all others, so after `n` pushes all but its top `n` frames are the old ones.

use alloc::vec::Vec;

use super::scratch::Quest;

/// Only one frame in so many is noted, which a reading comes to soon enough.
const SPACING: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    /// How many of the driver's frames lie under the reading's.
    pub level: usize,
    pub row: u16,
    pub quest: Quest,
}

#[derive(Clone, Default)]
pub(super) struct DeadEnds {
    /// In order.
    places: Vec<Place>,
    /// How many frames the driver has pushed without taking a terminal, since the last decision.
    pub pushed: u64,
}

impl DeadEnds {
    /// Forgets the frames that may have been replaced, on a stack that is now this high.
    pub fn catch_up(&mut self, height: usize, terminals: u64) {
        let old = (height as u64).saturating_sub(terminals + core::mem::take(&mut self.pushed));
        while self.places.pop_if(|place| place.level as u64 >= old).is_some() {}
    }

    pub fn add(&mut self, place: Place) {
        if let Some(Err(at)) = self.search(place) {
            self.places.insert(at, place);
        }
    }

    #[inline]
    pub fn has(&self, place: Place) -> bool {
        matches!(self.search(place), Some(Ok(_)))
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    #[inline]
    fn search(&self, place: Place) -> Option<Result<usize, usize>> {
        place.level.is_multiple_of(SPACING).then(|| self.places.binary_search(&place))
    }
}
