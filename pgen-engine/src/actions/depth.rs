//! Bounds the depth of the values that chains of operators build, since dropping those recurses.
//!
//! The driver bounds the nesting of open nodes, but `1 + 1 + …` gets deeper with none left open. So
//! depth is counted here from the leaves up:
//!
//! ```text
//! [1 + 1 + 1] + 1      `1 + 1` has depth 1, `1 + 1 + 1` 2, `[…]` 3, and the whole 4
//! ```

use core::fmt;

use super::Failure;
use crate::pile::Pile;

/// How a kind of node, whose value needs dropping, adds to the depth of the values in it.
#[derive(Clone, Copy)]
pub enum Level {
    /// It is one level more, unless it starts where its deepest child does.
    Around,
    /// It is a link of a chain, and always one more.
    Link,
    /// It is a link of the rule with this name, which could be written with a repeat.
    ListLink(&'static str),
}

/// A value that holds others: its depth, and where its node starts. The deeper is the greater, and
/// of two that are as deep the later.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Deep(u64);

impl Deep {
    pub const NONE: Deep = Deep(0);

    #[inline(always)]
    fn depth(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    fn start(self) -> u32 {
        self.0 as u32
    }
}

/// Measures values against the limit.
#[derive(Clone, Copy)]
pub struct Gauge {
    max_depth: u32,
    /// The greatest depth so far, and the rule of the last link to set that if it could be a list.
    record: u32,
    list: Option<&'static str>,
}

impl Gauge {
    #[inline]
    pub fn new(max_depth: u32) -> Gauge {
        Gauge { max_depth, record: max_depth / 2, list: None }
    }

    /// The value of a node that starts at `start`, given the deepest in it, unless it is too deep.
    #[inline(always)]
    pub fn measure(&mut self, level: Level, start: u32, deepest: Deep) -> Option<Deep> {
        let depth = match level {
            Level::Around => (deepest.depth() + u32::from(deepest.start() > start)).max(1),
            Level::Link | Level::ListLink(_) => deepest.depth() + 1,
        };
        if depth > self.record {
            self.record = depth;
            match level {
                Level::Around => {}
                Level::Link => self.list = None,
                Level::ListLink(rule) => self.list = Some(rule),
            }
            if depth > self.max_depth {
                return None;
            }
        }
        Some(Deep(u64::from(depth) << 32 | u64::from(start)))
    }

    #[cold]
    pub fn failure(&self) -> Failure {
        TooDeep { max_depth: self.max_depth, list: self.list }.into()
    }
}

/// Where the values are noted until they are many.
#[derive(Default)]
pub struct DepthRoom([Deep; 4]);

/// Finds the deepest value in a node, for a driver that does not tell when it pops a frame.
pub struct Depths<'a> {
    pub(super) gauge: Gauge,
    /// The values that a later node may hold, in the order of the text. A node that holds one holds
    /// all after it, so a value is kept only while it is deeper than those. That bounds the length
    /// by `max_depth`.
    pub(super) values: Pile<'a, Deep>,
}

impl<'a> Depths<'a> {
    #[inline]
    pub fn new(gauge: Gauge, room: &'a mut DepthRoom) -> Self {
        Depths { gauge, values: Pile::new(&mut room.0) }
    }

    /// Counts a node that ends, unless it is too deep.
    #[inline]
    pub fn count(&mut self, level: Level, start: u32) -> Option<()> {
        let values = self.values.items();
        let outside = values.iter().rposition(|value| value.start() < start).map_or(0, |at| at + 1);
        let own =
            self.gauge.measure(level, start, values.get(outside).copied().unwrap_or_default())?;
        let last_deeper = values[..outside].iter().rposition(|&value| value > own);
        self.values.truncate(last_deeper.map_or(0, |at| at + 1));
        self.values.push(own);
        Some(())
    }
}

/// The failure of a value that is past the limit.
#[derive(Debug)]
pub struct TooDeep {
    pub max_depth: u32,
    /// The chain's rule, if a repeat could do its job.
    pub list: Option<&'static str>,
}

impl fmt::Display for TooDeep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "a chain makes the value more than {} levels deep, which is the limit that \
             `Parser::max_depth` sets",
            self.max_depth
        )?;
        self.list.iter().try_for_each(|rule| {
            write!(
                out,
                "; if `{rule}` is a list, write it with a repeat (`*` or `+`), which has no limit"
            )
        })
    }
}

impl core::error::Error for TooDeep {}
