//! The part of a hash table that does not depend on what it holds.

use std::hash::{Hash, Hasher};

/// Finds the numbers of values, which are kept elsewhere, by their hashes.
#[derive(Clone, Default)]
pub struct Index {
    /// The hash of each value.
    hashes: Vec<usize>,
    /// Each number is in the first slot, from its hash on, that was free. At least half are free.
    slots: Vec<usize>,
}

const FREE: usize = usize::MAX;

impl Index {
    pub fn find(&self, hash: usize, is_wanted: &dyn Fn(usize) -> bool) -> Option<usize> {
        let (hashes, slots) = (&self.hashes[..], &self.slots[..]);
        let mask = slots.len().checked_sub(1)?;
        let mut slot = hash & mask;
        while slots[slot] != FREE {
            if hashes[slots[slot]] == hash && is_wanted(slots[slot]) {
                return Some(slots[slot]);
            }
            slot = (slot + 1) & mask;
        }
        None
    }

    /// Gives the next number to a value with this hash.
    pub fn push(&mut self, hash: usize) -> usize {
        let number = self.hashes.len();
        self.hashes.push(hash);
        if 2 * number >= self.slots.len() {
            self.slots = vec![FREE; (2 * self.slots.len()).max(16)];
            (0..number).for_each(|earlier| self.place(earlier));
        }
        self.place(number);
        number
    }

    fn place(&mut self, number: usize) {
        let slots = &mut self.slots[..];
        let mask = slots.len() - 1;
        let mut slot = self.hashes[number] & mask;
        while slots[slot] != FREE {
            slot = (slot + 1) & mask;
        }
        slots[slot] = number;
    }
}

pub fn hash<T: Hash + ?Sized>(value: &T) -> usize {
    let mut hasher = MultiplyHasher(0);
    value.hash(&mut hasher);
    hasher.finish() as usize
}

/// A hasher that is quick in an unoptimised macro.
struct MultiplyHasher(u64);

impl Hasher for MultiplyHasher {
    fn finish(&self) -> u64 {
        self.0 ^ (self.0 >> 29)
    }

    fn write(&mut self, mut bytes: &[u8]) {
        while let [a, b, c, d, rest @ ..] = bytes {
            self.write_u32(*a as u32 | (*b as u32) << 8 | (*c as u32) << 16 | (*d as u32) << 24);
            bytes = rest;
        }
        for &byte in bytes {
            self.write_u8(byte);
        }
    }

    #[inline(always)]
    fn write_u8(&mut self, value: u8) {
        self.write_usize(value as usize);
    }

    #[inline(always)]
    fn write_u16(&mut self, value: u16) {
        self.write_usize(value as usize);
    }

    #[inline(always)]
    fn write_u32(&mut self, value: u32) {
        self.write_usize(value as usize);
    }

    #[inline(always)]
    fn write_usize(&mut self, value: usize) {
        self.0 = (self.0 ^ self.0 >> 32 ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}
