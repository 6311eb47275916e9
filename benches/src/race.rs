//! Timing. Contestants take turns, so that a slow spell of the machine falls on all of them, and
//! each keeps its best run, since noise only ever adds time.

use std::hint::black_box;
use std::time::Instant;

use crate::Result;
use crate::input::MEGABYTE;

/// Does the work once and gives the seconds it took.
pub type Runner<'a> = Box<dyn FnMut() -> Result<f64> + 'a>;

/// Counts rather than a time limit, so that a profiler sees the same work in every run.
#[derive(Clone, Copy)]
pub struct Schedule {
    pub rounds: usize,
    /// The first run of a turn pays for the caches and the free lists that the last contestant
    /// left behind, so short runs need several.
    pub runs_in_a_turn: usize,
}

/// The least seconds that each runner took.
pub fn best_times(runners: &mut [Runner<'_>], schedule: Schedule) -> Result<Vec<f64>> {
    let mut best = vec![f64::INFINITY; runners.len()];
    for _ in 0..schedule.rounds {
        for (runner, best) in runners.iter_mut().zip(&mut best) {
            for _ in 0..schedule.runs_in_a_turn {
                *best = best.min(runner()?);
            }
        }
    }
    Ok(best)
}

pub fn runner<'a, T: 'a>(work: fn(&str) -> T, texts: &'a [String]) -> Runner<'a> {
    Box::new(move || {
        let start = Instant::now();
        for text in texts {
            black_box(work(black_box(text)));
        }
        Ok(start.elapsed().as_secs_f64())
    })
}

pub fn megabytes_per_second(bytes: usize, seconds: f64) -> f64 {
    bytes as f64 / MEGABYTE as f64 / seconds
}
