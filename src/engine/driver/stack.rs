//! The parser's stack.

use alloc::vec::Vec;

/// Where a node starts, in the terms of the [`Output`](super::Output) that made the mark.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mark {
    pub token: u32,
    pub node: u32,
}

/// All the open nodes that start at one token.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Frame {
    pub start: Mark,
    /// How many levels of nesting there are up to and with this frame.
    pub depth: u32,
    /// Where the row of its resume starts in the gotos.
    pub gotos: u32,
}

/// A stack of frames. It starts with one, for the whole input, which is never discarded.
pub(crate) trait Stack {
    fn height(&self) -> usize;
    /// The frame that has `above` frames on it.
    fn under(&self, above: usize) -> Frame;
    fn discard(&mut self, count: usize);
    /// Whether a frame may be pushed.
    fn has_room(&self) -> bool {
        true
    }
    /// Sees to it that one may.
    fn make_room(&mut self) {}
    fn push(&mut self, frame: Frame);

    #[inline(always)]
    fn top(&self) -> Frame {
        self.under(0)
    }
}

/// A stack of one's own.
#[derive(Clone)]
pub(crate) struct Frames {
    /// Those above `top` are room for more.
    frames: Vec<Frame>,
    top: usize,
}

impl Frames {
    pub fn new() -> Frames {
        Frames { frames: alloc::vec![Frame::default(); 16], top: 0 }
    }

    pub fn overlay(&self) -> Overlay<'_> {
        Overlay { shared: &self.frames[..=self.top], own: Vec::new() }
    }
}

impl Stack for Frames {
    #[inline(always)]
    fn height(&self) -> usize {
        self.top + 1
    }

    #[inline(always)]
    fn under(&self, above: usize) -> Frame {
        self.frames[self.top - above]
    }

    #[inline(always)]
    fn discard(&mut self, count: usize) {
        self.top -= count;
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.top + 1 < self.frames.len()
    }

    fn make_room(&mut self) {
        if !self.has_room() {
            self.frames.resize(2 * self.frames.len(), Frame::default());
        }
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) {
        self.top += 1;
        self.frames[self.top] = frame;
    }
}

/// A stack that leaves the one it starts from as it is, and is cheap to clone however high that is.
#[derive(Clone)]
pub(crate) struct Overlay<'a> {
    shared: &'a [Frame],
    pub own: Vec<Frame>,
}

impl Overlay<'_> {
    /// Whether two overlays of one stack lead to the same, wherever their nodes started.
    pub fn is_like(&self, other: &Overlay<'_>) -> bool {
        let gotos = |frame: &Frame| frame.gotos;
        self.shared.len() == other.shared.len()
            && self.own.iter().map(gotos).eq(other.own.iter().map(gotos))
    }
}

impl Stack for Overlay<'_> {
    fn height(&self) -> usize {
        self.shared.len() + self.own.len()
    }

    fn under(&self, above: usize) -> Frame {
        let index = self.height() - 1 - above;
        self.shared.get(index).copied().unwrap_or_else(|| self.own[index - self.shared.len()])
    }

    fn discard(&mut self, count: usize) {
        let height = self.height() - count;
        self.own.truncate(height.saturating_sub(self.shared.len()));
        self.shared = &self.shared[..height.min(self.shared.len())];
    }

    fn push(&mut self, frame: Frame) {
        self.own.push(frame);
    }
}
