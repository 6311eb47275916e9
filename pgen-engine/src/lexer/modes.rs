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

/// One mode that has been entered or left.
#[derive(Clone, Copy, PartialEq)]
struct Change {
    /// Where the token ends that has made it.
    end: usize,
    before: u16,
    popped: Option<(u16, u16)>,
}

impl Modes {
    /// Follows a token of this kind that ends at `end`, leaves `pop` modes and enters `push`. Kinds from
    /// `significant` on are trivia.
    #[inline]
    pub fn change(
        &mut self,
        (kind, end): (u16, usize),
        pop: u8,
        push: impl IntoIterator<Item = u16>,
        significant: u16,
    ) {
        let mut opener = kind;
        for _ in 0..pop {
            let popped = self.outer.pop();
            // Trivia that only switches from one mode to another opens nothing that must be closed.
            if kind >= significant {
                opener = popped.map_or(kind::END, |outer| outer.1);
            }
            popped.into_iter().for_each(|outer| self.go_to(outer.0, end, popped));
        }
        for mode in push {
            self.outer.push((self.current, opener));
            self.go_to(mode, end, None);
        }
    }

    #[inline]
    fn go_to(&mut self, mode: u16, end: usize, popped: Option<(u16, u16)>) {
        let before = core::mem::replace(&mut self.current, mode);
        if self.is_recording {
            self.history.push(Change { end, before, popped });
        }
    }

    /// Follows a token that the cursor has found.
    #[inline]
    pub fn follow(&mut self, tables: &Tables, ending: Ending, end: usize) {
        if ending.pop > 0 || ending.push != NONE {
            let list = (usize::from(ending.push)..).map_while(|it| tables.pushed_modes.try_get(it));
            let push = list.take_while(|&mode| mode != NONE);
            self.change((ending.kind, end), ending.pop, push, tables.header().significant);
        }
    }

    /// The same for a token of which only the kind is known.
    pub fn pass(&mut self, tables: &Tables, kind: u16, end: usize) {
        self.follow(tables, self.ending_of(tables, kind), end);
    }

    /// What a token of this kind does here. It does nothing outside its modes.
    pub fn ending_of(&self, tables: &Tables, kind: u16) -> Ending {
        let mut changes = (0..tables.mode_changes.count()).map(|it| tables.mode_changes.get(it));
        let plain = Ending {
            kind,
            mode: self.current,
            name: NONE,
            push: NONE,
            scan: NONE,
            rank: 0,
            pop: 0,
        };
        changes.find(|it| (it.kind, it.mode) == (kind, self.current)).unwrap_or(plain)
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
            self.outer.truncate(self.outer.len() - usize::from(change.popped.is_none()));
            self.outer.extend(change.popped);
            self.current = change.before;
        }
        self.history.clear();
    }
}
