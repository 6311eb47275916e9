//! Seeded randomness, and the loop over a property's cases.

use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// A linear congruential generator, of which only the high bits are used.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Random {
        // Neighbouring seeds must not start alike.
        let spread = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        Random(spread ^ spread >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (((self.0 >> 32) * bound as u64) >> 32) as usize
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// Some number of values from `make`.
    pub fn several<T>(
        &mut self,
        count: RangeInclusive<usize>,
        mut make: impl FnMut(&mut Random) -> T,
    ) -> Vec<T> {
        (0..self.within(count)).map(|_| make(self)).collect()
    }

    /// Deletes, inserts or replaces one of `items`.
    pub fn mutate<T: Copy>(&mut self, items: &mut Vec<T>, choices: &[T]) {
        let at = self.below(items.len() + 1);
        let (removed, added) = self.pick(&[(1, 0), (0, 1), (1, 1)]);
        items.splice(at..items.len().min(at + removed), vec![self.pick(choices); added]);
    }
}

/// Runs `case` for each seed, and fails in the end if any has.
pub fn for_each_seed(count: u64, mut case: impl FnMut(&mut Random)) {
    let all = 0..count * setting("PGEN_SCALE").unwrap_or(1);
    let fails = |&seed: &u64| {
        let outcome = catch_unwind(AssertUnwindSafe(|| case(&mut Random::new(seed))));
        outcome.inspect_err(|_| eprintln!("PGEN_SEED={seed}")).is_err()
    };
    let seeds = setting("PGEN_SEED").map_or(all, |seed| seed..seed + 1);
    let failed: Vec<_> = seeds.filter(fails).take(20).collect();
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
}

/// Runs `body`, and prints `note` if it fails.
pub fn noting<T>(note: impl FnOnce() -> String, body: impl FnOnce() -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        eprintln!("{}", note());
        resume_unwind(panic)
    })
}

/// Guards against a property that holds only because its cases never come up.
#[track_caller]
pub fn assert_often(what: &str, count: usize, least: usize) {
    println!("{what}: {count}");
    assert!(count >= least || setting("PGEN_SEED").is_some(), "only {count} {what}");
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a number"))
}
