//! The places that readings have come to during a step: a hash table whose buckets are linked
//! lists.
//!
//! Two readings at one place may both go on, so this lists all that have a hash. `alloc` has no
//! hash table, and every user would have to build a library's.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use super::Head;
use super::agenda::Stage;

/// Enough for nearly every step, and quick to clear.
const FIRST_BUCKETS: usize = 16;

/// The best reading so far at a place.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub head: Head,
    pub stage: Stage,
    /// That reading's visit before this one, and how many it has made in all.
    pub from: Option<u32>,
    pub moves: u32,
    /// Whether the reading has taken the terminal, and another head is sure to beat it.
    pub is_beaten: bool,
    hash: u32,
    /// The visit before it in its bucket.
    pub next: Option<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Visits {
    all: Vec<Visit>,
    /// The last visit of each. Their number is a power of two.
    buckets: Vec<Option<u32>>,
}

impl Visits {
    pub fn clear(&mut self) {
        self.all.clear();
        self.empty_buckets(FIRST_BUCKETS);
    }

    pub fn all(&self) -> &[Visit] {
        &self.all
    }

    /// The last visit that could have this hash.
    #[inline(always)]
    pub fn last(&self, hash: u32) -> Option<u32> {
        self.buckets[self.bucket(hash)]
    }

    #[inline(always)]
    pub fn add(
        &mut self,
        hash: u32,
        head: Head,
        stage: Stage,
        from: Option<u32>,
        moves: u32,
    ) -> u32 {
        if self.all.len() == self.buckets.len() {
            self.grow();
        }
        let (index, bucket) = (self.all.len() as u32, self.bucket(hash));
        self.all.push(Visit {
            head,
            stage,
            from,
            moves,
            is_beaten: false,
            hash,
            next: self.buckets[bucket].replace(index),
        });
        index
    }

    #[inline(never)]
    fn grow(&mut self) {
        self.empty_buckets(4 * self.buckets.len());
        for index in 0..self.all.len() {
            let bucket = self.bucket(self.all[index].hash);
            self.all[index].next = self.buckets[bucket].replace(index as u32);
        }
    }

    #[inline(always)]
    fn empty_buckets(&mut self, count: usize) {
        self.buckets.clear();
        self.buckets.resize(count, None);
    }

    #[inline(always)]
    fn bucket(&self, hash: u32) -> usize {
        hash as usize & (self.buckets.len() - 1)
    }
}

/// The hash of a row in, or over, a frame.
#[inline(always)]
pub(super) fn hash(row: u16, frame: u32) -> u32 {
    ((u64::from(frame) << 16 | u64::from(row)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

impl Index<u32> for Visits {
    type Output = Visit;

    fn index(&self, index: u32) -> &Visit {
        &self.all[index as usize]
    }
}

impl IndexMut<u32> for Visits {
    fn index_mut(&mut self, index: u32) -> &mut Visit {
        &mut self.all[index as usize]
    }
}
