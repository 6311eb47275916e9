//! The lexer's stack of modes.

use alloc::vec::Vec;

use pgen_tables::{Ending, NONE, Tables, kind};

#[derive(Clone, Default, PartialEq)]
pub struct Modes {
    /// The mode at hand, which is also the number of its start state.
    pub current: u16,
    /// The modes that it was entered from, each with the token that left it.
    outer: Vec<(u16, u16)>,
    /// The changes that can be taken back, while a lexer reads ahead of the compiled parser.
    history: Vec<Change>,
    is_recording: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Change {
    /// Where the token ends that has made it.
    end: usize,
    before: u16,
    popped: Option<(u16, u16)>,
    has_pushed: bool,
}

impl Modes {
    /// Follows a token that ends at `end`. Kinds from `significant` on are trivia.
    #[inline]
    pub fn change(&mut self, ending: Ending, significant: u16, end: usize) {
        let (before, has_pushed, mut opener) = (self.current, ending.push != NONE, ending.kind);
        let popped = self.outer.pop_if(|_| ending.pop == 1);
        // Trivia that only switches from one mode to another opens nothing that must be closed.
        if ending.pop == 1 && opener >= significant {
            opener = popped.map_or(kind::END, |outer| outer.1);
        }
        self.current = popped.map_or(before, |outer| outer.0);
        if has_pushed {
            self.outer.push((core::mem::replace(&mut self.current, ending.push), opener));
        }
        if self.is_recording && (has_pushed || popped.is_some()) {
            self.history.push(Change { end, before, popped, has_pushed });
        }
    }

    /// The same for a token of which only the kind is known. It does nothing outside its modes.
    pub fn pass(&mut self, tables: &Tables, kind: u16, end: usize) {
        let mut changes = (0..tables.mode_changes.count()).map(|it| tables.mode_changes.get(it));
        if let Some(ending) = changes.find(|it| (it.kind, it.mode) == (kind, self.current)) {
            self.change(ending, tables.header().significant, end);
        }
    }

    /// The outermost `skip` token that has entered a mode which is still open.
    #[inline]
    pub fn open_trivia(&self, significant: u16) -> Option<u16> {
        self.outer.iter().map(|outer| outer.1).find(|&opener| opener >= significant)
    }

    /// What it costs to clone this.
    pub fn size(&self) -> usize {
        self.outer.len()
    }

    /// Starts to keep what [`Modes::rewind`] needs.
    #[inline]
    pub fn record(&mut self) {
        self.is_recording = true;
    }

    /// Takes note that it will not be rewound to before `offset`.
    pub fn forget(&mut self, offset: usize) {
        self.history.drain(..self.history.partition_point(|change| change.end <= offset));
    }

    /// Takes back the changes of the tokens after `offset`, and stops recording.
    #[inline]
    pub fn rewind(&mut self, offset: usize) {
        self.is_recording = false;
        while let Some(change) = self.history.pop_if(|change| change.end > offset) {
            self.outer.truncate(self.outer.len() - usize::from(change.has_pushed));
            self.outer.extend(change.popped);
            self.current = change.before;
        }
        self.history.clear();
    }
}
