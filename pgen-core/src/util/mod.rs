//! Small containers that several stages share.

mod map;

use std::cmp::Ordering;

pub use map::{Interner, Map};

/// A set of small numbers. `bit-set` would cost a user 1% of a clean build and a tenth of the
/// unoptimised macro's work.
#[derive(Clone, Default)]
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

    pub fn contains(&self, number: usize) -> bool {
        number / 64 < self.0.len() && self.0[number / 64] >> (number % 64) & 1 == 1
    }

    /// Adds all of `other`, and says whether anything is new.
    pub fn union(&mut self, other: &BitSet) -> bool {
        if self.0.len() < other.0.len() {
            self.0.resize(other.0.len(), 0);
        }
        // Unoptimised, indices are several times as fast as `zip`.
        let (own, other, mut index, mut new) = (&mut self.0[..], &other.0[..], 0, 0);
        while index < other.len() {
            new |= other[index] & !own[index];
            own[index] |= other[index];
            index += 1;
        }
        new != 0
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

impl FromIterator<usize> for BitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(numbers: I) -> BitSet {
        let mut set = BitSet::default();
        numbers.into_iter().for_each(|number| _ = set.insert(number));
        set
    }
}

/// The nodes of a graph that `firsts` lead to, with themselves. `next` gives a node's successors.
pub fn reached(
    firsts: impl IntoIterator<Item = usize>,
    next: &mut dyn FnMut(usize) -> Vec<usize>,
) -> BitSet {
    let (mut seen, mut todo) = (BitSet::default(), Vec::from_iter(firsts));
    while let Some(node) = todo.pop() {
        if seen.insert(node) {
            todo.extend(next(node));
        }
    }
    seen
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

/// The different `items`, sorted.
pub fn in_order<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// A stable sort. Each use of std's own is compiled anew, which made an eighth of this crate's
/// code.
pub fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut order = sorted_indices(items.len(), &|one, other| compare(&items[one], &items[other]));
    // Each cycle of the permutation is followed once, and marked as being in place.
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            items.swap(at, order[at]);
            at = std::mem::replace(&mut order[at], at);
        }
        order[at] = at;
    }
}
/// [`sort_by`] with a key.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |one, other| key(one).cmp(&key(other)));
}

fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&one, &other| compare(one, other));
    order
}

#[cfg(test)]
mod tests {
    #[test]
    fn sorts_as_std_does() {
        for count in 0..100 {
            let mut items = Vec::from_iter((0..count).map(|it| (it * it * count % 17, it)));
            let mut expected = items.clone();
            expected.sort_by_key(|it| it.0);
            super::sort_by_key(&mut items, |it| it.0);
            assert_eq!(items, expected);
        }
    }
}
