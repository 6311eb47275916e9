//! The parser's stack.

use alloc::vec::Vec;

use crate::pile::Pile;

/// Where a node starts, in the terms of the [`Output`](super::Output) that made the mark.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mark {
    pub token: u32,
    pub node: u32,
}

/// All the open nodes that start at one token.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    pub start: Mark,
    /// How many levels of nesting there are up to and with this frame.
    pub depth: u32,
    /// Where the row of its resume starts in the gotos.
    pub gotos: u32,
}

/// A stack of frames. It starts with one, for the whole input, which is never discarded.
pub trait Stack {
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
    fn view(&self) -> View<'_>;

    #[inline(always)]
    fn top(&self) -> Frame {
        self.under(0)
    }
}

/// The frames of any stack, for code that only reads them and is compiled once.
#[derive(Clone, Copy)]
pub struct View<'a> {
    lower: &'a [Frame],
    upper: &'a [Frame],
}

impl View<'_> {
    #[inline]
    pub fn height(self) -> usize {
        self.lower.len() + self.upper.len()
    }

    /// The frame that has `above` frames on it.
    #[inline]
    pub fn under(self, above: usize) -> Frame {
        let index = self.height() - 1 - above;
        self.lower.get(index).copied().unwrap_or_else(|| self.upper[index - self.lower.len()])
    }
}

/// A stack of one's own.
#[derive(Clone)]
pub struct Frames<'a>(Pile<'a, Frame>);

/// Where a stack is kept until it is high.
#[derive(Default)]
pub struct FrameRoom([Frame; 16]);

impl<'a> Frames<'a> {
    #[inline]
    pub fn new(room: Option<&'a mut FrameRoom>) -> Self {
        let mut frames = Pile::new(room.map_or(&mut [], |room| &mut room.0));
        frames.push(Frame::default());
        Frames(frames)
    }

    /// Brings back the frames that were discarded since it was this high. None has been pushed.
    pub(crate) fn restore(&mut self, height: usize) {
        self.0.truncate(height);
    }

    pub fn overlay(&self) -> Overlay<'_> {
        Overlay { shared: self.0.items(), own: Vec::new() }
    }
}

impl Stack for Frames<'_> {
    #[inline(always)]
    fn height(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn under(&self, above: usize) -> Frame {
        self.0.under(above)
    }

    #[inline(always)]
    fn discard(&mut self, count: usize) {
        self.0.truncate(self.0.len() - count);
    }

    #[inline(always)]
    fn has_room(&self) -> bool {
        self.0.has_room()
    }

    #[inline]
    fn make_room(&mut self) {
        self.0.make_room();
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame) {
        self.0.put(frame);
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View { lower: self.0.items(), upper: &[] }
    }
}

/// A stack that leaves the one it starts from as it is, and is cheap to clone however high that is.
#[derive(Clone)]
pub struct Overlay<'a> {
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
    #[inline]
    fn height(&self) -> usize {
        self.view().height()
    }

    #[inline]
    fn under(&self, above: usize) -> Frame {
        match self.own.len().checked_sub(above + 1) {
            Some(index) => self.own[index],
            None => self.shared[self.height() - 1 - above],
        }
    }

    #[inline]
    fn discard(&mut self, count: usize) {
        let own = count.min(self.own.len());
        self.own.truncate(self.own.len() - own);
        self.shared = &self.shared[..self.shared.len() - (count - own)];
    }

    #[inline]
    fn push(&mut self, frame: Frame) {
        self.own.push(frame);
    }

    #[inline]
    fn view(&self) -> View<'_> {
        View { lower: self.shared, upper: &self.own }
    }
}
