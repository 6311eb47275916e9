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
//!
//! A long decision [collects](Trails::collect) its garbage. That keeps every choice of a live
//! reading, but only the children that a comparison is likely to look at.

use alloc::vec::Vec;

use pgen_tables::Penalty;

use super::Doubt;

/// The last event of a trail. A later event has a greater number.
pub(super) type TrailId = u32;

/// The trail of a frame that has just been pushed.
pub(super) const EMPTY: TrailId = 0;
/// The trail of one or more children that the driver had taken before the fork, and not the last.
pub(super) const PAST: TrailId = 1;

/// The position before the fork's terminal. Each terminal taken adds one.
pub(super) const FORK: u32 = 1;

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// The event of [`PAST`].
    Past,
    /// A token of this kind, or a child that the driver had taken, which is of this symbol. Then
    /// come the [takers](pgen_tables::Step::resume) of a token that has pushed no frame, or 0.
    Leaf(u16, u16),
    /// A node of this production, and the trail of its children.
    Node(u16, TrailId),
    /// The resume and the trail of a frame that was discarded. Only `#[leftmost]` needs the first.
    Join(u16, TrailId),
    /// Children that are no longer known, and a trail that has the choices made inside them.
    Forgotten(TrailId),
    /// The last child gets this role.
    Role(u16),
    Choice(u16, Penalty),
    /// A soft keyword is read as a name.
    Name,
    /// Another reading came to the same place, and nothing chose: an index into the doubts.
    Doubt(u32),
}

impl Event {
    pub fn inner(self) -> TrailId {
        match self {
            Event::Node(_, inner) | Event::Join(_, inner) | Event::Forgotten(inner) => inner,
            _ => EMPTY,
        }
    }

    /// Whether it tells of children, and not of a choice.
    fn is_structure(self) -> bool {
        !matches!(self, Event::Choice(..) | Event::Name | Event::Doubt(_))
    }

    pub fn penalty(self) -> Penalty {
        match self {
            Event::Choice(_, penalty) => penalty,
            Event::Name => Penalty::IS_NAME,
            _ => Penalty::NONE,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub event: Event,
    pub before: TrailId,
    /// The position after it. For [`PAST`] it is 0, since all else ends later.
    pub end: u32,
    summary: Summary,
}

/// What an entry, or anything before or inside it, has. Two flags are in the low bits. The others
/// count down from [`Summary::LATEST`] to the first penalty's position, and are 0 if there is none.
#[derive(Clone, Copy, PartialEq)]
struct Summary(u32);

impl Summary {
    const HAS_CHOICE: u32 = 1;
    const HAS_DOUBT: u32 = 2;
    const FLAGS: u32 = 3;
    /// All positions from this one on count as this one.
    const LATEST: u32 = (u32::MAX >> 2) - 1;

    #[inline]
    fn of(event: Event, position: u32) -> Summary {
        let penalty = (Summary::LATEST + 1 - position.min(Summary::LATEST)) << 2;
        let flags = match event {
            Event::Choice(..) => Summary::HAS_CHOICE,
            Event::Doubt(_) => Summary::HAS_DOUBT,
            _ => 0,
        };
        Summary(flags | if event.penalty() == Penalty::NONE { 0 } else { penalty })
    }

    #[inline]
    fn with(self, other: Summary) -> Summary {
        Summary(self.0.max(other.0) | (self.0 | other.0) & Summary::FLAGS)
    }
}

/// What a collection keeps of an entry. A greater number than these says that it keeps all, and how
/// much reach is left for what comes before and inside it.
const NOTHING: u32 = 0;
const ITS_CHOICES: u32 = 1;
const A_MARKER: u32 = 2;
/// How much reach it takes to look inside a node. One step back along a trail takes 1.
const INSIDE: u32 = 24;
/// Neither takes any among so many of the latest entries, since readings tend to meet soon.
const RECENT: usize = 256;

/// So many entries hold a usual decision. A short input would else spend much of its time on moving them.
const FIRST_ROOM: usize = 128;

#[derive(Clone, Default)]
pub(super) struct Trails {
    entries: Vec<Entry>,
    /// How many of the first entries stand for what the driver had taken, and keep their numbers.
    fixed: usize,
    pub doubts: Vec<Doubt>,
}

impl Trails {
    /// Starts afresh, with a trail for each of the driver's `first_children`.
    pub fn reset(&mut self, first_children: impl Iterator<Item = u16>) {
        self.clear();
        self.entries.reserve(FIRST_ROOM);
        self.entries
            .extend([Entry { event: Event::Past, before: EMPTY, end: 0, summary: Summary(0) }; 2]);
        first_children.for_each(|symbol| _ = self.add(EMPTY, Event::Leaf(symbol, 0), FORK));
        self.fixed = self.entries.len();
    }

    pub fn clear(&mut self) {
        self.entries.clear();
        // A long decision gives its memory back, since a parse after an error may have several.
        self.entries.shrink_to(1 << 12);
        self.doubts.clear();
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn add(&mut self, before: TrailId, event: Event, end: u32) -> TrailId {
        let mut summary = Summary::of(event, end).with(self.get(before).summary);
        if event.inner() != EMPTY {
            summary = summary.with(self.get(event.inner()).summary);
        }
        self.entries.push(Entry { event, before, end, summary });
        self.entries.len() as TrailId - 1
    }

    #[inline]
    pub fn get(&self, trail: TrailId) -> Entry {
        self.entries[trail as usize]
    }

    pub fn has_penalty(&self, trail: TrailId) -> bool {
        self.get(trail).summary.0 > Summary::FLAGS
    }

    /// The position of the first penalty in `trail`. Without one, it is after all others.
    pub fn first_penalty(&self, trail: TrailId) -> u32 {
        Summary::LATEST + 1 - (self.get(trail).summary.0 >> 2)
    }

    pub fn has_doubt(&self, trail: TrailId) -> bool {
        self.get(trail).summary.0 & Summary::HAS_DOUBT != 0
    }

    /// Gives `take` the rival and the position of each choice in `trail`, the last first. Returns
    /// the trail's first doubt.
    pub fn for_each_choice(
        &self,
        mut trail: TrailId,
        mut take: impl FnMut(u16, u32),
    ) -> Option<Doubt> {
        let has_any = |trail| self.get(trail).summary.0 & Summary::FLAGS != 0;
        let (mut doubt, mut todo) = (None, Vec::new());
        loop {
            let Entry { event, before, end, summary } = self.get(trail);
            trail = before;
            match event {
                _ if summary.0 & Summary::FLAGS == 0 => match todo.pop() {
                    Some(outer) => trail = outer,
                    None => return doubt,
                },
                Event::Choice(rival, _) => take(rival, end),
                Event::Doubt(index) => doubt = Some(self.doubts[index as usize]),
                Event::Node(_, inner) | Event::Join(_, inner) | Event::Forgotten(inner) => {
                    if has_any(before) {
                        todo.push(before);
                    }
                    trail = inner;
                }
                _ => {}
            }
        }
    }

    /// The positions of the choices in all trails, in order.
    pub fn positions_of_choices(&self) -> impl Iterator<Item = u32> {
        self.entries.iter().filter(|it| matches!(it.event, Event::Choice(..))).map(|it| it.end)
    }

    /// Drops all that `roots` do not lead to, and gives them their new numbers.
    ///
    /// A comparison mostly looks at a frame's first and last few children, and not inside them.
    /// So the children that are further than `reach` from there become [`Event::Forgotten`]. That of
    /// `#[leftmost]` also `opens_first` children.
    pub fn collect(&mut self, roots: &mut [&mut TrailId], reach: u32, opens_first: bool) {
        let mut numbers = self.mark(roots, reach, if opens_first { reach } else { A_MARKER + 1 });
        let (doubts, mut length) = (core::mem::take(&mut self.doubts), self.fixed);
        (0..self.fixed).for_each(|id| numbers[id] = id as TrailId);
        for id in self.fixed..self.len() {
            let Entry { event, before, .. } = self.entries[id];
            let (before, inner) = (numbers[before as usize], numbers[event.inner() as usize]);
            let event = match (numbers[id], event) {
                (NOTHING, _) => continue,
                (_, Event::Doubt(index)) => {
                    self.doubts.push(doubts[index as usize]);
                    Event::Doubt(self.doubts.len() as u32 - 1)
                }
                (_, Event::Choice(..) | Event::Name) => event,
                (ITS_CHOICES, _) if self.get(inner).summary == Summary(0) => {
                    numbers[id] = before;
                    continue;
                }
                (ITS_CHOICES | A_MARKER, _) => Event::Forgotten(inner),
                (_, Event::Node(production, _)) => Event::Node(production, inner),
                (_, Event::Join(resume, _)) => Event::Join(resume, inner),
                (_, Event::Forgotten(_)) => Event::Forgotten(inner),
                _ => event,
            };
            // Nodes that only wrap a choice need no entry each.
            let own = self.get(inner);
            numbers[id] = match (event, before, own.event, own.before) {
                (Event::Forgotten(_), EMPTY, Event::Forgotten(_), EMPTY)
                    if numbers[id] == ITS_CHOICES =>
                {
                    inner
                }
                _ => {
                    self.entries[length] = Entry { event, before, ..self.entries[id] };
                    length += 1;
                    length as TrailId - 1
                }
            };
        }
        self.entries.truncate(length);
        roots.iter_mut().for_each(|root| **root = numbers[**root as usize]);
    }

    /// What a collection keeps of each entry. The first ones of a frame get `first_reach`.
    fn mark(&self, roots: &[&mut TrailId], reach: u32, first_reach: u32) -> Vec<u32> {
        let mut lengths: Vec<u32> = Vec::with_capacity(self.len());
        for entry in &self.entries {
            lengths.push(lengths.get(entry.before as usize).map_or(0, |length| length + 1));
        }
        let (mut kept, mut is_open) =
            (alloc::vec![NOTHING; self.len()], alloc::vec![false; self.len()]);
        for &&mut root in roots {
            (kept[root as usize], is_open[root as usize]) = (reach, true);
        }
        for (id, &Entry { event, before, .. }) in self.entries.iter().enumerate().rev() {
            if is_open[id] {
                is_open[before as usize] = true;
                kept[id] = kept[id].max(if lengths[id] < reach { first_reach } else { NOTHING });
            }
            let own = kept[id];
            let less = |cost: u32| match own {
                NOTHING => NOTHING,
                ITS_CHOICES | A_MARKER => ITS_CHOICES,
                _ if id + RECENT > self.len() => own,
                _ => own.saturating_sub(cost).max(A_MARKER),
            };
            let (for_before, for_inner) = match event {
                // A choice is no child, so it leaves the marker to the entry before it.
                _ if !event.is_structure() => (own, NOTHING),
                Event::Join(..) => (less(1), less(0)),
                Event::Forgotten(_) => (less(1), own.min(ITS_CHOICES)),
                _ => (less(1), less(INSIDE)),
            };
            for (other, wanted) in [(before, for_before), (event.inner(), for_inner)] {
                kept[other as usize] = kept[other as usize].max(wanted);
            }
        }
        kept
    }
}
