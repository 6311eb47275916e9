//! The lexer's records.
//!
//! The DFA never stops between tokens: where a token cannot go on, it moves to where the mode's
//! start state would have gone. The states for a token's first byte have copies of their own,
//! numbered last, so a list of the states that a text leads through shows where its tokens start.
//!
//! The very last state is the *quit* state. The DFA goes there when ending a token takes more than
//! noting its kind, or when a character outside ASCII has to be decoded. Its own row is a
//! guess at how the text goes on.

use super::record::records;

/// How many entries one vector instruction can choose from.
pub const PAGE: usize = 128;

/// In `peeks`: this plus a row, whose entries are by the character after this one.
pub const FURTHER_PEEK: u16 = 1 << 15;

/// When a contextual token is tried.
pub mod timing {
    /// After trivia, and against the ordinary token.
    pub const USUAL: u8 = 1;
    /// Before trivia.
    pub const IMMEDIATE: u8 = 2;
    /// Only if the parser cannot take the ordinary token.
    pub const FALLBACK: u8 = 3;
}

/// Whether `indent` takes `character` for a blank, because a reader sees nothing of it: white space,
/// control characters, Unicode's default ignorable code points, and the empty Braille pattern.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(
            u32::from(character),
            0xad | 0x34f | 0x61c | 0x115f..=0x1160 | 0x17b4..=0x17b5 | 0x180b..=0x180f
                | 0x200b..=0x200f | 0x202a..=0x202e | 0x2060..=0x206f | 0x2800 | 0x3164
                | 0xfe00..=0xfe0f | 0xfeff | 0xffa0 | 0xfff0..=0xfff8 | 0x1bca0..=0x1bca3
                | 0x1d173..=0x1d17a | 0xe0000..=0xe0fff
        )
}

records! {
    /// Where a transition is in the pages: in the state's page, at its row plus the byte's class.
    struct PageIndex {
        /// For each ASCII byte, its class. All others have class 0.
        classes: [u8; PAGE],
        /// For each state, its page.
        pages: [u8; PAGE],
        /// For each state, where its row starts in that page.
        rows: [u8; PAGE],
    }

    /// What is seldom needed of a state.
    struct LexState {
        /// What it usually accepts, as an index into `endings`, or `NONE`.
        ending: u16,
        /// Its row in `peeks` if that depends on the next character, or else `NONE`.
        peeks: u16,
        /// A token that is under way here, for error messages.
        unfinished: u16,
        /// In the body of a [`Separate`] token: the state to go on in after a match, unless `NONE`.
        cut: u16,
        /// The next byte of the punctuation that would complete that token, or 0.
        closer: u8,
        /// 1 if any character can make the token longer.
        goes_on: u8,
        /// 1 if a token that comes this far may be a [`Separate`] one.
        is_unsettled: u8,
    }

    /// A token that the lexer has found, and what comes of it.
    struct Ending {
        /// Its kind.
        kind: u16,
        /// The mode that it is found in.
        mode: u16,
        /// For a soft keyword, the token whose pattern matches it. Else, or if none does, `NONE`.
        name: u16,
        /// Where the modes that it enters start in `pushed_modes`, or `NONE`.
        push: u16,
        /// The `#[scan]` function that finds its end, or `NONE`.
        scan: u16,
        /// If there are separate tokens: of two matches that are as long, the lower rank wins.
        rank: u16,
        /// How many modes it leaves.
        pop: u8,
    }

    /// A contextual token in one mode.
    struct Contextual {
        /// Its kind.
        kind: u16,
        /// The mode.
        mode: u16,
        /// The start state of a DFA for it alone.
        start: u16,
        /// One of the [`timing`] constants.
        timing: u8,
    }

    /// Some of the contextual tokens.
    struct Contest {
        /// Where they start in `contestants`.
        first: u32,
        /// Where they end.
        end: u32,
    }

    /// A token that no DFA settles alone: it has look-behind or a backreference, or its function may
    /// refuse it. It is tried beside the tokens of some start state.
    struct Separate {
        /// That state.
        owner: u16,
        /// Its kind.
        kind: u16,
        /// The start state of its pattern or, if that has a backreference, of its opener.
        start: u16,
        /// Its row in `behinds`, or `NONE`.
        behind: u16,
        /// The start state of the part of the opener before the group, or `NONE`.
        lead: u16,
        /// The same for what comes between the opener and the backreference.
        body: u16,
        /// The same for what comes after that.
        tail: u16,
        /// How many characters of the opener come after the group.
        after_group: u16,
    }

    /// A soft keyword.
    struct Soft {
        /// Its kind.
        keyword: u16,
        /// The token that it is as the grammar spells it.
        name: u16,
        /// 1 if it is not always that token.
        varies: u8,
    }

    /// Characters outside ASCII that all tokens treat alike.
    struct ClassRange {
        /// The first of them. They end where the next range starts.
        start: u32,
        /// Their class.
        class: u16,
    }
}
