//! Bounds the depth of the values that chains of operators build, since dropping those recurses.
//!
//! The driver bounds the nesting of open nodes, but `1 + 1 + …` gets deeper with none left open. So
//! depth is counted here from the leaves up:
//!
//! ```text
//! [1 + 1 + 1] + 1      `1 + 1` has depth 1, `1 + 1 + 1` 2, `[…]` 3, and the whole 4
//! ```

use alloc::vec::Vec;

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
#[derive(Clone, Copy)]
struct Deep {
    /// Where its node starts in the text.
    start: u32,
    depth: u32,
    /// The kind of the last link on the way up from its deepest part, or of that part if none.
    link: u16,
}

pub(super) struct Depths {
    max_depth: u32,
    /// The values that a later node may hold, in the order of the text. A node that holds one holds
    /// all after it, so a value is kept only while it is deeper than those. That bounds the length
    /// by `max_depth`.
    values: Vec<Deep>,
}

impl Depths {
    #[inline(always)]
    pub fn new(max_depth: u32) -> Depths {
        Depths { max_depth, values: Vec::new() }
    }

    /// Counts a node that ends. If it is too deep, the error is the kind of its chain's last link.
    #[inline]
    pub fn count(&mut self, kind: u16, level: Level, start: u32) -> Result<(), u16> {
        let mut deepest = None;
        while let Some(child) = self.values.pop_if(|value| value.start >= start) {
            deepest = Some(child);
        }
        let (depth, link) = match (level, deepest) {
            (Level::Around, Some(child)) => {
                (child.depth + u32::from(child.start > start), child.link)
            }
            _ => (deepest.map_or(0, |child| child.depth) + 1, kind),
        };
        if depth > self.max_depth {
            return Err(link);
        }
        while self.values.pop_if(|earlier| earlier.depth <= depth).is_some() {}
        debug_assert!(self.values.len() < self.max_depth as usize);
        self.values.push(Deep { start, depth, link });
        Ok(())
    }
}
