//! What the JSON contestants must agree on.

use std::hint::black_box;
use std::ops::Range;

/// Filled by a full walk, which fetches every key and scalar in whatever form the parser has it.
///
/// serde_json keeps one member for each key, so a file with repeated keys fails the check.
#[derive(Debug, Default, PartialEq)]
pub struct ValueCounts {
    pub objects: usize,
    pub arrays: usize,
    /// `true`, `false` and `null`.
    pub words: usize,
    keys: usize,
    strings: usize,
    numbers: usize,
}

impl ValueCounts {
    pub fn of<T>(root: T, walk: impl FnOnce(T, &mut Self)) -> Self {
        let mut counts = Self::default();
        walk(root, &mut counts);
        counts
    }

    pub fn key(&mut self, text: &str) {
        black_box(text);
        self.keys += 1;
    }

    pub fn string(&mut self, text: &str) {
        black_box(text);
        self.strings += 1;
    }

    pub fn number<T>(&mut self, number: T) {
        black_box(number);
        self.numbers += 1;
    }
}

/// Uses each token's kind and span, so that no lexer can skip working them out. Spaces don't count.
#[derive(Debug, Default, PartialEq)]
pub struct TokenCounts {
    tokens: usize,
    strings: usize,
    bytes: usize,
}

impl TokenCounts {
    pub fn add(&mut self, is_string: bool, span: Range<usize>) {
        self.tokens += 1;
        self.strings += usize::from(is_string);
        self.bytes += span.end - span.start;
    }
}
