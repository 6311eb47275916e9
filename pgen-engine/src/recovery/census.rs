//! How often each kind of token occurs, which says what a repair should try first.

use alloc::vec::Vec;

use pgen_tables::{NONE, kind, purpose};

use super::repair::Repair;
use super::tokens::Tokens;

pub(super) struct Census {
    /// The kinds that a repair may insert, the most frequent first, soft keywords last.
    pub insertable: Vec<u16>,
    counts: Vec<usize>,
    /// Whether all of the input has been counted.
    pub is_whole: bool,
}

impl Census {
    /// Counts the tokens before `end`.
    pub fn new(input: &Tokens<'_>, end: usize) -> Census {
        let (tables, header) = (input.tables, input.tables.header());
        let mut counts = alloc::vec![0_usize; tables.tokens.count()];
        input.tokens(0..end).iter().for_each(|token| counts[usize::from(token.kind)] += 1);
        // A soft keyword fits wherever a name does, and must not be offered as one. Of two that are
        // as frequent, a separator is the likelier.
        let likelihood = |kind: u16| {
            let is_separator = tables.token(kind).purpose == purpose::SEPARATOR;
            let count = counts[usize::from(kind)] as u64;
            u64::from(tables.soft_keyword(kind).is_none()) << 63
                | count << 1
                | u64::from(is_separator)
        };
        let is_layouts = |kind| header.indent == 1 && matches!(kind, kind::INDENT | kind::DEDENT);
        // A sort would link several kilobytes of code, for a list that is mostly short.
        let mut ranked: Vec<(u64, u16)> = Vec::with_capacity(header.significant.into());
        for kind in (kind::INVALID + 1..header.significant).filter(|&it| !is_layouts(it)) {
            let own = likelihood(kind);
            ranked.insert(ranked.partition_point(|it| it.0 >= own), (own, kind));
        }
        let insertable = ranked.iter().map(|&(_, kind)| kind).collect();
        Census { insertable, counts, is_whole: input.is_end(end) }
    }

    /// How far the input is from having a partner for each bracket, given `repair`. If only a part
    /// was counted, all that is known is whether the repair leaves one more open.
    pub fn unpaired_brackets_after(&self, input: &Tokens<'_>, repair: &Repair) -> usize {
        let removed = input.tokens(repair.at..repair.resumes);
        input.fuel.spend((self.counts.len() + removed.len()) / 8);
        let inserted = repair.insertion.token();
        if !self.is_whole {
            let opens = |kind: u16| input.tables.token(kind).closer != NONE;
            let closes = |kind: u16| input.tables.token(kind).purpose == purpose::CLOSER;
            let closers = removed.iter().filter(|token| closes(token.kind)).count();
            return usize::from(inserted.is_some_and(opens)) + closers;
        }
        let count = |kind: u16| {
            self.counts[usize::from(kind)] + usize::from(inserted == Some(kind))
                - removed.iter().filter(|token| token.kind == kind).count()
        };
        let pairs = self.insertable.iter().map(|&kind| (kind, input.tables.token(kind).closer));
        pairs
            .filter(|pair| pair.1 != NONE)
            .map(|(open, close)| count(open).abs_diff(count(close)))
            .sum()
    }
}
