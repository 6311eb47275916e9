//! Small containers that several stages share.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::ops::Deref;

/// A hash map that is quick in an unoptimised macro. Nothing iterates over one, so no output
/// depends on its order.
pub type Map<K, V> = HashMap<K, V, BuildHasherDefault<MultiplyHasher>>;

#[derive(Default)]
pub struct MultiplyHasher(u64);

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

/// Numbers values in the order in which they are first seen, and reads as the list of them.
pub struct Interner<T> {
    values: Vec<T>,
    numbers: Map<T, usize>,
}

impl<T: Clone + Eq + Hash> Interner<T> {
    pub fn intern(&mut self, value: T) -> usize {
        if let Some(&number) = self.numbers.get(&value) {
            return number;
        }
        self.numbers.insert(value.clone(), self.values.len());
        self.values.push(value);
        self.values.len() - 1
    }

    pub fn find(&self, value: &T) -> Option<usize> {
        self.numbers.get(value).copied()
    }

    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: Vec::new(), numbers: Map::default() }
    }
}

impl<T> Deref for Interner<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

/// A set of small numbers.
#[derive(Clone, Debug, Default)]
pub struct BitSet(Vec<u64>);

impl BitSet {
    /// Adds `number`, and says whether it is new.
    pub fn insert(&mut self, number: usize) -> bool {
        if self.0.len() <= number / 64 {
            self.0.resize(number / 64 + 1, 0);
        }
        let new = !self.contains(number);
        self.0[number / 64] |= 1 << (number % 64);
        new
    }

    pub fn remove(&mut self, number: usize) {
        if let Some(word) = self.0.get_mut(number / 64) {
            *word &= !(1 << (number % 64));
        }
    }

    pub fn contains(&self, number: usize) -> bool {
        number / 64 < self.0.len() && self.0[number / 64] >> (number % 64) & 1 == 1
    }

    /// Adds all of `other`, and says whether anything is new.
    pub fn union(&mut self, other: &BitSet) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        let mut grew = false;
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            grew |= other & !*own != 0;
            *own |= other;
        }
        grew
    }

    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let lowest_cleared = |&rest: &u64| Some(rest & rest.wrapping_sub(1));
            std::iter::successors(Some(word), lowest_cleared)
                .take_while(|&rest| rest != 0)
                .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
        })
    }
}

/// A bound on the work of an analysis, so that no grammar makes the build hang.
pub struct Budget(pub usize);

/// A size or a [`Budget`] was exceeded.
#[derive(Debug)]
pub struct TooLarge;

impl Budget {
    pub fn spend(&mut self, work: usize) -> Result<(), TooLarge> {
        let left = self.0.checked_sub(work);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(TooLarge)
    }
}
