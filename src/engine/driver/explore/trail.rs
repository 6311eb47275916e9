//! What readings have done, as lists that are linked backwards and so share their beginnings.
//!
//! A trail covers one frame. It reads both as the children that the frame holds, for comparing
//! readings, and as the choices that led to them, for the driver.
//!
//! ```text
//! s: "i" s ["e" s] | "x";       i x e
//!
//!   Leaf("i") <- Join(Node(s, Leaf("x"))) <-+- Choice(0) <- Leaf("e")
//!                                           +- Choice(1)
//! ```

use alloc::vec::Vec;

use pgen_core::table::Penalty;

use super::Doubt;

/// The last event of a trail. A later event has a greater number.
pub(super) type TrailId = u32;

/// The trail of a frame that has just been pushed.
pub(super) const EMPTY: TrailId = 0;

/// The position before the fork's terminal. Each terminal taken adds one.
pub(super) const FORK: u32 = 1;

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// One or more children that the driver had taken before the fork, and not the last.
    Past,
    /// A token of this kind, or a child that the driver had taken, which is of this symbol.
    Leaf(u16),
    /// A node of this production, and the trail of its children.
    Node(u16, TrailId),
    /// The trail of a frame that was discarded.
    Join(TrailId),
    /// The last child gets this role.
    Place(u16),
    Choice(u16, Penalty),
    /// A soft keyword is read as a name.
    Name,
    /// Another reading came to the same place, and nothing chose: an index into the doubts.
    Doubt(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub event: Event,
    pub before: TrailId,
    /// The position after it. For `Past` it is 0, since all else ends later.
    pub end: u32,
    /// What it, or anything before or inside it, has.
    flags: u8,
}

const HAS_CHOICE: u8 = 1;
const HAS_PENALTY: u8 = 2;
const HAS_DOUBT: u8 = 4;

#[derive(Clone, Default)]
pub(super) struct Trails {
    entries: Vec<Entry>,
    pub doubts: Vec<Doubt>,
    /// Room to work in.
    todo: Vec<TrailId>,
}

impl Trails {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.doubts.clear();
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Makes the entry for [`EMPTY`].
    pub fn start(&mut self) {
        self.entries.push(Entry { event: Event::Past, before: EMPTY, end: 0, flags: 0 });
    }

    /// The trail of the earlier children in one of the driver's frames. `first` is the symbol of the
    /// first, if that ends at the fork.
    pub fn past(&mut self, first: Option<u16>) -> TrailId {
        match first {
            Some(symbol) => self.add(EMPTY, Event::Leaf(symbol), FORK),
            None => self.add(EMPTY, Event::Past, 0),
        }
    }

    #[inline(always)]
    pub fn add(&mut self, before: TrailId, event: Event, end: u32) -> TrailId {
        let own = match event {
            Event::Node(_, inner) | Event::Join(inner) => self.get(inner).flags,
            Event::Choice(_, Penalty::NONE) => HAS_CHOICE,
            Event::Choice(..) => HAS_CHOICE | HAS_PENALTY,
            Event::Name => HAS_PENALTY,
            Event::Doubt(_) => HAS_DOUBT,
            Event::Past | Event::Leaf(_) | Event::Place(_) => 0,
        };
        self.entries.push(Entry { event, before, end, flags: own | self.get(before).flags });
        self.entries.len() as TrailId - 1
    }

    #[inline(always)]
    pub fn get(&self, trail: TrailId) -> Entry {
        self.entries[trail as usize]
    }

    pub fn has_penalty(&self, trail: TrailId) -> bool {
        self.get(trail).flags & HAS_PENALTY != 0
    }

    pub fn has_doubt(&self, trail: TrailId) -> bool {
        self.get(trail).flags & HAS_DOUBT != 0
    }

    /// Appends the choices of `trail`, the last first, and returns its first doubt.
    pub fn list_choices(&mut self, mut trail: TrailId, choices: &mut Vec<u16>) -> Option<Doubt> {
        let mut doubt = None;
        loop {
            let Entry { event, before, flags, .. } = self.get(trail);
            trail = before;
            match event {
                _ if flags & (HAS_CHOICE | HAS_DOUBT) == 0 => match self.todo.pop() {
                    Some(outer) => trail = outer,
                    None => return doubt,
                },
                Event::Node(_, inner) | Event::Join(inner) => {
                    self.todo.push(core::mem::replace(&mut trail, inner));
                }
                Event::Choice(rival, _) => choices.push(rival),
                Event::Doubt(index) => doubt = Some(self.doubts[index as usize]),
                _ => {}
            }
        }
    }
}
