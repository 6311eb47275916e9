//! The one loop, which runs a driver for as long as it can be given what it stops for.
//!
//! | [`Feed`] | Has terminals from | Tells the moves to |
//! |---|---|---|
//! | `Parse` | the lexer, or an outside one | a tree, a sink or the actions |
//! | the push parser | its caller, and so never reads | nothing |
//! | recovery's trials and parser | the repaired input | nothing; any output |

use super::{Driver, Stack, Stop};

/// A source of terminals, together with the output that the driver's moves go to.
pub trait Feed<S> {
    /// Runs `driver` on the terminals that it has yet to take.
    fn offer(&mut self, driver: &mut Driver<S>) -> Stop;

    /// Adds terminals, unless no more are to be had for now.
    fn read(&mut self, driver: &mut Driver<S>) -> bool;

    /// The answer to `question` at the terminal that is so far `ahead` of the driver, unless that
    /// depends on terminals which are yet to be read.
    fn answer(&mut self, question: u16, ahead: usize) -> Option<bool>;

    /// Whether to go on with a tree that may not be the preferred one, for the reason in `stop`.
    fn accepts_any_tree(&mut self, _driver: &Driver<S>, _stop: Stop) -> bool {
        false
    }
}

impl<S: Stack> Driver<S> {
    /// Parses until it has come to its goal, the input is wrong, or `feed` has no more. After that
    /// last case it can be called again.
    #[inline]
    pub fn drive(&mut self, feed: &mut impl Feed<S>) -> Stop {
        loop {
            let stop = feed.offer(self);
            let goes_on = match stop {
                Stop::Hungry | Stop::Undecided => feed.read(self),
                Stop::Asks(question) => match feed.answer(question, self.ahead()) {
                    Some(yes) => {
                        self.answer(question, yes);
                        true
                    }
                    None => feed.read(self),
                },
                Stop::Ambiguous | Stop::Unranked => feed.accepts_any_tree(self, stop),
                _ => false,
            };
            if !goes_on {
                return stop;
            }
        }
    }
}
