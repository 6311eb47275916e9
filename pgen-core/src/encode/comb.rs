//! A comb vector: the rows of a sparse table, laid over one another in one list.
//!
//! ```text
//! a . . b        row 0 starts at 0
//!   c d . .      row 1 starts at 1
//!       b . e .  row 2 starts at 3
//! a c d b . e
//! ```
//!
//! A gap then reads as another row's entry, so this suits only tables whose gaps are never read.

use crate::util::BitSet;

/// A table's rows, laid over one another.
pub struct Comb<T> {
    entries: Vec<Option<T>>,
    starts: BitSet,
    width: usize,
    stride: usize,
}

impl<T: Copy + PartialEq> Comb<T> {
    /// For rows of this width, which are to start at multiples of `stride`.
    pub fn new(width: usize, stride: usize) -> Self {
        Comb { entries: Vec::new(), starts: BitSet::default(), width, stride }
    }

    /// Adds a row, given as columns and their entries, and returns its start. No two rows get the
    /// same, so a start can stand for its row.
    pub fn add(&mut self, row: &[(usize, T)]) -> usize {
        // Gaps further back are seldom of use, and trying them all would take quadratic time.
        let mut start = self.entries.len().saturating_sub(2 * self.width);
        start -= start % self.stride;
        while self.starts.contains(start) || !self.fits(row, start) {
            start += self.stride;
        }
        self.starts.insert(start);
        for &(column, entry) in row {
            self.entries.resize(self.entries.len().max(start + column + 1), None);
            self.entries[start + column] = Some(entry);
        }
        start
    }

    fn fits(&self, row: &[(usize, T)], start: usize) -> bool {
        let entries = &self.entries[..];
        row.iter().all(|&(column, entry)| {
            start + column >= entries.len() || entries[start + column].is_none_or(|it| it == entry)
        })
    }

    /// The list, with `blank` where no row has an entry.
    pub fn into_vec(self, blank: T) -> Vec<T> {
        self.entries.iter().map(|entry| entry.unwrap_or(blank)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Comb;

    #[test]
    fn lays_out_the_example() {
        let rows = [[(0, 'a'), (3, 'b')], [(0, 'c'), (1, 'd')], [(0, 'b'), (2, 'e')]];
        let mut comb = Comb::new(4, 1);
        assert_eq!(rows.map(|row| comb.add(&row)), [0, 1, 3]);
        assert_eq!(String::from_iter(comb.into_vec('.')), "acdb.e");
    }

    #[test]
    fn gives_equal_rows_different_starts() {
        let mut comb = Comb::new(4, 2);
        assert_eq!([(); 3].map(|()| comb.add(&[(1, 'a')])), [0, 2, 4]);
    }
}
