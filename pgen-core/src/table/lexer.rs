//! The lexer's records.
//!
//! The DFA never stops between tokens: where a token cannot go on, it moves to where the mode's
//! start state would have gone. The states for a token's first byte have copies of their own,
//! numbered last, so a list of the states that a text leads through shows where its tokens start.
//!
//! The very last state is the *careful* one. The DFA goes there when ending a token takes more than
//! noting its kind, or when a character outside ASCII has to be decoded. Its own row is a
//! guess at how the text goes on.

use super::record::records;

/// How many entries one vector instruction can choose from.
pub const PAGE: usize = 128;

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
        /// A token that is under way here, for error messages.
        attempts: u16,
        /// The mode that the accepted token enters, or `NONE`.
        push: u16,
        /// The `#[scan]` function that finds the accepted token's end, or `NONE`.
        scan: u16,
        /// 1 if the accepted token leaves the mode.
        pop: u8,
    }

    /// Characters outside ASCII that all tokens treat alike.
    struct ClassRange {
        /// The first of them. They end where the next range starts.
        start: u32,
        /// Their class.
        class: u16,
    }
}
