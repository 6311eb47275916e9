//! How the tree's lists grow. Doubling would waste up to half of a tree's memory.

use alloc::vec::Vec;
use core::ops::Range;

/// How many bytes a parse that has no batches makes room for at least.
pub const STRETCH: usize = 2048;

/// How many tokens a parse of `length` bytes starts with room for. A short text is often dense.
#[inline]
pub fn first_room(length: usize) -> usize {
    (length / 2).min(length.min(STRETCH) / 4 + 48) + 8
}

/// Makes room for the `next` bytes, taking those before them as a sample of the rest.
/// They took `used` records. `usual` is how many bytes there are for each record in dense text.
pub fn look_ahead<T>(
    records: &mut Vec<T>,
    used: usize,
    usual: usize,
    next: Range<usize>,
    length: usize,
) {
    let read = next.start;
    let (count, usual, unread) = (used as u64, usual as u64, (length - read) as u64);
    let expected =
        |bytes: u64| (count * bytes).checked_div(read as u64).unwrap_or(bytes / usual + 4);
    let batch = expected(next.len() as u64);
    if ((records.capacity() - used) as u64) < batch {
        let rest = expected(unread).min(unread / usual + count);
        let more = match read {
            // Moving a large list costs more than a close guess spares. But the input may turn out
            // to be wrong, and should then not have cost memory for all of its length.
            0x1_0000.. if length > 0x4_0000 => (rest + (count + rest) / 16).min(64 * count),
            _ if unread < read as u64 => rest + rest / 8,
            // Otherwise guess low, and guess again with more of the input seen.
            _ => (rest * 3 / 4).min(4 * count),
        };
        records.truncate(used);
        records.reserve_exact(more.max(batch) as usize);
    }
}

/// The same for a list that is full once `read` bytes are, in a parse that has no batches.
pub fn refill<T>(records: &mut Vec<T>, usual: usize, read: usize, length: usize) {
    look_ahead(records, records.len(), usual, read..length.min(read + STRETCH), length);
    ensure(records, 1);
}

/// Makes room for `more` records, where [`look_ahead`] has guessed too low.
#[inline(always)]
pub fn ensure<T>(records: &mut Vec<T>, more: usize) {
    #[cold]
    fn grow<T>(records: &mut Vec<T>, more: usize) {
        records.reserve_exact(more + records.len() / 16 + 64);
    }
    if records.capacity() - records.len() < more {
        grow(records, more);
    }
}
