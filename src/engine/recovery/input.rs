//! The input as recovery sees it: all of the lexer's tokens, before layout.

use alloc::vec::Vec;
use core::ops::Range;

use pgen_core::table::{NONE, Tables, kind, purpose};

use super::fuel::Fuel;
use super::reader::ADDED;
use super::repair::{Insertion, Repair};
use crate::engine::language::Language;
use crate::engine::lexer::{StoredToken, Terminal, span_of, start_of};

/// The input, and the fuel that it pays for.
pub(super) struct Input<'a> {
    pub language: &'static Language,
    pub tables: &'static Tables,
    pub text: &'a str,
    /// As the lexer made them. The last is the end of input.
    pub tokens: &'a [StoredToken],
    /// The kinds that a repair may insert, the most frequent in the input first, soft keywords
    /// last.
    pub insertable: Vec<u16>,
    /// How many tokens there are of each kind.
    counts: Vec<usize>,
    pub fuel: Fuel,
}

impl<'a> Input<'a> {
    pub fn new(language: &'static Language, text: &'a str, tokens: &'a [StoredToken]) -> Self {
        let (tables, header) = (&language.tables, language.tables.header());
        let mut counts = alloc::vec![0_usize; tables.tokens.count()];
        tokens.iter().for_each(|token| counts[usize::from(token.kind)] += 1);
        let likelihood = |kind: u16| {
            (counts[usize::from(kind)], tables.token(kind).purpose == purpose::SEPARATOR)
        };
        let mut insertable: Vec<u16> = Vec::new();
        for kind in kind::INVALID + 1..header.significant {
            let is_rarer = |other: &u16| likelihood(*other) < likelihood(kind);
            if header.indent == 0 || !matches!(kind, kind::INDENT | kind::DEDENT) {
                insertable.insert(insertable.partition_point(|other| !is_rarer(other)), kind);
            }
        }
        // A soft keyword fits wherever a name does, and must not be offered as one.
        let is_soft =
            |kind: &u16| (0..tables.soft.count()).any(|it| tables.soft.get(it).keyword == *kind);
        let (soft, mut insertable): (Vec<_>, Vec<_>) = insertable.into_iter().partition(is_soft);
        insertable.extend(soft);
        let fuel = Fuel::new(header.significant);
        Input { language, tables, text, tokens, insertable, counts, fuel }
    }

    /// The index of the end of input.
    pub fn end(&self) -> usize {
        self.tokens.len() - 1
    }

    pub fn is_line_end(&self, index: usize) -> bool {
        self.tokens[index].kind == kind::NEWLINE && self.tables.header().indent == 1
    }

    /// Whether the token is trivia wherever it stands, which a line end is not.
    pub fn is_trivia(&self, index: usize) -> bool {
        self.tokens[index].kind >= self.tables.header().significant
    }

    /// Whether a repair can be made at this token: it is not trivia, and ends no blank line.
    pub fn is_position(&self, index: usize) -> bool {
        let is_blank =
            || self.gap_before(index).checked_sub(1).is_none_or(|last| self.is_line_end(last));
        !(self.is_trivia(index) || (self.is_line_end(index) && is_blank()))
    }

    /// The start of the trivia before the token at `index`.
    pub fn gap_before(&self, index: usize) -> usize {
        let gap = (0..index).rev().take_while(|&before| self.is_trivia(before)).count();
        self.fuel.spend(gap / 8);
        index - gap
    }

    /// The position that is `count` before `index`, or the first from `limit` on.
    pub fn tokens_before(&self, index: usize, count: usize, limit: usize) -> usize {
        (limit..index).rev().filter(|&it| self.is_position(it)).take(count).last().unwrap_or(index)
    }

    /// The position that is `count` after the first from `index` on, or the end.
    pub fn tokens_after(&self, index: usize, count: usize) -> usize {
        let found =
            (index..self.end()).filter(|&it| self.is_position(it)).nth(count).unwrap_or(self.end());
        self.fuel.spend(found.saturating_sub(index) / 8);
        found
    }

    /// How far the whole input is from having a partner for each bracket, given `repair`.
    pub fn unpaired_brackets_after(&self, repair: &Repair) -> usize {
        let removed = &self.tokens[repair.at..repair.resumes];
        self.fuel.spend((self.counts.len() + removed.len()) / 8);
        let count = |kind: u16| {
            self.counts[usize::from(kind)]
                + usize::from(
                    matches!(repair.insertion, Insertion::Token(it) | Insertion::First(it, _) if it == kind),
                )
                - removed.iter().filter(|token| token.kind == kind).count()
        };
        let pairs = self.insertable.iter().map(|&kind| (kind, self.tables.token(kind).closer));
        pairs
            .filter(|pair| pair.1 != NONE)
            .map(|(open, close)| count(open).abs_diff(count(close)))
            .sum()
    }

    /// A terminal that has no text lies at the start of the token that it came with.
    pub fn span_of(&self, terminal: Terminal) -> Range<usize> {
        let (index, token) = (terminal.index as usize, self.tokens[terminal.index as usize]);
        let start = start_of(self.tokens, index);
        let is_own = if terminal.kind == kind::INVALID {
            terminal.fault == token.role
        } else {
            terminal.fault < ADDED
        };
        if terminal.kind == token.kind && is_own {
            span_of(self.tokens, index)
        } else {
            start..start
        }
    }
}
