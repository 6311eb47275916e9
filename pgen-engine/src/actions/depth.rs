//! Bounds the depth of the values that chains of operators build, since dropping those recurses.
//!
//! The driver bounds the nesting of open nodes, but `1 + 1 + …` gets deeper with none left open. So
//! depth is counted here from the leaves up:
//!
//! ```text
//! [1 + 1 + 1] + 1      `1 + 1` has depth 1, `1 + 1 + 1` 2, `[…]` 3, and the whole 4
//! ```

use core::fmt;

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

/// A value that holds others.
#[derive(Clone, Copy, Default)]
struct Deep {
    /// Where its node starts in the text.
    start: u32,
    depth: u32,
    /// The kind of the last link on the way up from its deepest part, or of that part if none.
    link: u16,
}

/// Where the values are noted until they are many.
#[derive(Default)]
pub struct DepthRoom([Deep; 4]);

pub struct Depths<'a> {
    pub(super) max_depth: u32,
    /// The values that a later node may hold, in the order of the text. A node that holds one holds
    /// all after it, so a value is kept only while it is deeper than those. That bounds the length
    /// by `max_depth`.
    values: Pile<'a, Deep>,
}

impl<'a> Depths<'a> {
    #[inline(always)]
    pub fn new(max_depth: u32, room: &'a mut DepthRoom) -> Self {
        Depths { max_depth, values: Pile::new(&mut room.0) }
    }

    /// Counts a node that ends. If it is too deep, the error is the kind of its chain's last link.
    #[inline]
    pub fn count(&mut self, kind: u16, level: Level, start: u32) -> Result<(), u16> {
        let values = self.values.items();
        let outside = values.iter().rposition(|value| value.start < start).map_or(0, |at| at + 1);
        let deepest = values.get(outside);
        let (depth, link) = match (level, deepest) {
            (Level::Around, Some(child)) => {
                (child.depth + u32::from(child.start > start), child.link)
            }
            _ => (deepest.map_or(0, |child| child.depth) + 1, kind),
        };
        if depth > self.max_depth {
            return Err(link);
        }
        let last_deeper = values[..outside].iter().rposition(|value| value.depth > depth);
        self.values.truncate(last_deeper.map_or(0, |at| at + 1));
        debug_assert!(self.values.len() < self.max_depth as usize);
        self.values.push(Deep { start, depth, link });
        Ok(())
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
