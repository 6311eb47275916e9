//! Small containers that several stages share.

mod map;

use std::cmp::Ordering;

pub use map::{Interner, Map};

/// A set of small numbers.
pub type BitSet = bit_set::BitSet<u64>;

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
