//! An input as the references see it.

use crate::model::{Looks, NAME, SOFT, Test, guard_allows};

#[derive(Clone, Copy)]
pub struct Input<'a> {
    /// As far as they are known. The last one of a whole input is `END`.
    pub tokens: &'a [char],
    /// By token: whether a blank comes before it.
    pub spaces: &'a [bool],
    /// Whether the grammar has the soft keyword.
    pub is_soft: bool,
    /// The start rule.
    pub start: usize,
}

impl Input<'_> {
    /// Whether the token at `at` counts as `wanted`, if that is known.
    pub fn has(&self, at: usize, wanted: char) -> Option<bool> {
        let found = *self.tokens.get(at)?;
        Some(found == wanted || (found, wanted) == (SOFT, NAME) && self.is_soft)
    }

    /// What the function says if it is asked at the token `at`.
    pub fn says_yes(&self, at: usize) -> bool {
        guard_allows(self.tokens.get(at + 1).copied())
    }

    /// Whether `test` holds before the token at `at`, if that is known.
    pub fn passes(&self, at: usize, test: &Test) -> Option<bool> {
        let is_found = match &test.looks {
            Looks::ForSpace => self.spaces[at],
            Looks::ForTokens(tokens) => {
                let mut each = (at..).zip(tokens).map(|(at, &token)| self.has(at, token));
                each.find(|it| *it != Some(true)).unwrap_or(Some(true))?
            }
        };
        Some(is_found == test.is_wanted)
    }
}
