//! Stable sorts that are cheap to compile.
//!
//! The standard sorts are compiled anew for each type and each closure, which is a cost to every
//! user's build. These share one merge sort, which works on positions.

pub fn ascending<T: Ord>(items: &mut [T]) {
    by(items, T::lt);
}

pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |one, other| key(one) < key(other));
}

pub fn by<T>(items: &mut [T], is_less: impl Fn(&T, &T) -> bool) {
    if let Some(order) = order(items.len(), &|one, other| is_less(&items[one], &items[other])) {
        arrange(order, &mut |one, other| items.swap(one, other));
    }
}

type IsLess<'a> = &'a dyn Fn(usize, usize) -> bool;

/// The positions below `count` in sorted order, unless they are in order already.
fn order(count: usize, is_less: IsLess) -> Option<Vec<usize>> {
    let mut sorted = 1;
    while sorted < count && !is_less(sorted, sorted - 1) {
        sorted += 1;
    }
    if sorted >= count {
        return None;
    }
    let mut order = vec![0; count];
    merge_sort(0, &mut order, &mut vec![0; count], is_less);
    Some(order)
}

/// Fills `order` with the positions from `first` on, sorted. `halves` is as much room to work in.
fn merge_sort(first: usize, order: &mut [usize], halves: &mut [usize], is_less: IsLess) {
    let (middle, end) = (order.len() / 2, order.len());
    if end == 1 {
        order[0] = first;
        return;
    }
    merge_sort(first, &mut halves[..middle], &mut order[..middle], is_less);
    merge_sort(first + middle, &mut halves[middle..], &mut order[middle..], is_less);
    let (mut left, mut right, mut done) = (0, middle, 0);
    while done < end {
        let is_right = left == middle || right < end && is_less(halves[right], halves[left]);
        let next = if is_right { &mut right } else { &mut left };
        order[done] = halves[*next];
        *next += 1;
        done += 1;
    }
}

/// Brings the item at `order[n]` to position `n`, one cycle of the permutation at a time.
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    let order = &mut order[..];
    for start in 0..order.len() {
        let mut at = start;
        while order[at] != start {
            let from = std::mem::replace(&mut order[at], at);
            swap(at, from);
            at = from;
        }
        order[at] = at;
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn agrees_with_the_standard_stable_sort() {
        for length in 0..=7 {
            for digits in 0..4_usize.pow(length) {
                let mut items: Vec<_> =
                    (0..length).map(|at| (digits >> (2 * at) & 3, at)).collect();
                let mut expected = items.clone();
                expected.sort_by_key(|item| item.0);
                super::by_key(&mut items, |item| item.0);
                assert_eq!(items, expected);
            }
        }
    }
}
