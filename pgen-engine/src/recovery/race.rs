//! Of several repairs, finds the first of those after which parsing gets furthest.
//!
//! They run one after another, in the order in which they are preferred. So the first that nothing
//! could beat ends the race, and the rest are never made.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::ControlFlow;

use super::census::Census;
use super::repair::Repair;
use super::trial::{Reach, Trial};

/// After this many tokens, those that were undecided at a repair have been taken.
const FIRST_LAP: usize = 32;

pub(super) struct Race<'a> {
    /// The token that is wrong.
    error: usize,
    /// The laps end `FIRST_LAP` tokens after `start`, then twice as far each time, up to `length`.
    start: usize,
    length: usize,
    /// Its brackets decide between those that last all laps.
    census: &'a Census,
    /// The earlier trials, as they were at the end of each lap.
    laps: Vec<Trial<'a>>,
    best: Option<(Score, Repair)>,
}

/// The token that a trial has come to, and how many brackets its repair leaves with no partner.
type Score = (usize, Reverse<usize>);

impl<'a> Race<'a> {
    pub fn new(error: usize, start: usize, length: usize, census: &'a Census) -> Self {
        Race { error, start, length, census, laps: Vec::new(), best: None }
    }

    /// Runs `trial`, which has followed `repair`. Breaks if no later one could do better. Whether it `is_fair`
    /// is slow to tell, and is asked only if it would count.
    pub fn enter(
        &mut self,
        repair: Repair,
        mut trial: Trial<'a>,
        is_fair: &dyn Fn() -> bool,
    ) -> ControlFlow<()> {
        let (input, mut reach) = (trial.input, FIRST_LAP);
        // One long token can span several laps, and a trial must not be taken for a copy of itself.
        let others = self.laps.len();
        let (score, is_unbeatable) = loop {
            match trial.advance(self.start + reach) {
                Reach::Accepted => break ((usize::MAX, Reverse(0)), true),
                Reach::Failed(terminal) | Reach::Stopped(terminal, _) => {
                    let failed = terminal.index as usize;
                    // A repair must be good for two tokens from the error on.
                    if failed <= self.error
                        || failed <= input.tokens_after(repair.resumes.max(self.error), 1)
                    {
                        return ControlFlow::Continue(());
                    }
                    break ((failed, Reverse(0)), false);
                }
                Reach::Paused if reach >= self.length || !input.fuel.is_ample(self.error) => {
                    // A wrong bracket may not show until the end of the input.
                    let unpaired = self.census.unpaired_brackets_after(input, &repair);
                    break ((self.start + reach, Reverse(unpaired)), unpaired == 0);
                }
                Reach::Paused => {
                    input.fuel.spend(self.laps.len() / 8);
                    if self.laps[..others].iter().any(|earlier| trial.is_like(earlier))
                        || (reach == FIRST_LAP && !is_fair())
                    {
                        return ControlFlow::Continue(());
                    }
                    self.laps.push(trial.clone());
                    reach *= 2;
                }
            }
        };
        let is_best = self.best.is_none_or(|(best, _)| score > best);
        if (is_best || is_unbeatable) && reach == FIRST_LAP && !is_fair() {
            return ControlFlow::Continue(());
        } else if is_best {
            self.best = Some((score, repair));
        }
        if is_unbeatable { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub fn winner(&self) -> Option<Repair> {
        self.best.map(|(_, repair)| repair)
    }
}
