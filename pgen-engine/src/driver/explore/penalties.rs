//! Compares two readings by their penalties. At the first terminal where those differ, the reading
//! with the lighter ones wins, whatever either does later.
//!
//! ```text
//! soft "k";  #[greedy] l: "a"+;       terminal     1              2
//!                                     reading A                   IS_NAME       wins at terminal 1
//!                                     reading B    ENDS_EARLY
//! ```

use alloc::vec::Vec;

use pgen_tables::Penalty;

use super::trail::{Entry, TrailId, Trails};

/// The lists that a comparison needs, which are kept for their memory.
#[derive(Clone, Default)]
pub(super) struct Penalties {
    /// For each side, the entries that are yet to be looked at, in order.
    open: [Vec<TrailId>; 2],
    /// For each side, the penalties as numbers, the one that counts first last. That is the least:
    /// it has the position in its high bits, and the complement of the weight in its low eight.
    found: [Vec<u64>; 2],
}

impl Penalties {
    /// The side that wins and the position at which it does, if the penalties differ. `pairs` has
    /// the two sides' trails for each frame that they do not share.
    ///
    /// It goes back through both sides, the latest entry first. So it comes to what they share on
    /// both at once and skips that, and the `work` follows the difference and not the input.
    pub fn compare(
        &mut self,
        trails: &Trails,
        pairs: &[[TrailId; 2]],
        work: &mut usize,
    ) -> Option<(usize, u32)> {
        // Mostly one side has a penalty before the other has any.
        let first = |side: usize| pairs.iter().map(|pair| trails.first_penalty(pair[side])).min();
        let [one, other] = [first(0)?, first(1)?];
        if one != other {
            return Some((usize::from(other > one), one.min(other)));
        }
        let Penalties { open, found } = self;
        let add = |open: &mut Vec<TrailId>, trail: TrailId| {
            if trails.has_penalty(trail) {
                open.insert(open.partition_point(|&other| other < trail), trail);
            }
        };
        for side in 0..2 {
            found[side].clear();
            pairs.iter().for_each(|pair| add(&mut open[side], pair[side]));
        }
        loop {
            *work += 1;
            let side = usize::from(open[1].last() > open[0].last());
            let Some(trail) = open[side].pop() else { break };
            if open[1 - side].pop_if(|other| *other == trail).is_some() {
                continue;
            }
            let Entry { event, before, end, .. } = trails.get(trail);
            add(&mut open[side], before);
            add(&mut open[side], event.inner());
            let penalty = event.penalty();
            if penalty == Penalty::NONE {
                continue;
            }
            // Penalties are found nearly in order, so this moves few of them.
            let (own, key) = (&mut found[side], u64::from(end) << 8 | u64::from(!penalty.weight));
            own.insert(own.partition_point(|&other| other > key), key);
        }
        let [one, other] = found.each_ref().map(|own| own.iter().rev().chain(&[u64::MAX]));
        let (&one, &other) = one.zip(other).find(|(one, other)| one != other)?;
        Some((usize::from(other > one), (one.min(other) >> 8) as u32))
    }
}
