//! How an action's variables are taken from the children of its node.

use alloc::vec::Vec;
use core::mem::ManuallyDrop;
use core::ops::Range;

use crate::input::{Encoding, Input};

/// From this length on, a list that is all of its stack takes the stack's memory with it.
const LONG_LIST: usize = 4096;

/// How many values a stack has room for at first: enough that a small input never moves it.
const FIRST_ROOM: usize = 16;

/// A complete token or node.
#[derive(Clone, Copy, Default)]
pub(super) struct Child {
    pub extent: Extent,
    /// Its kind if it is a token, or else its rule as a symbol.
    pub symbol: u16,
    /// Its place in its parent. It is 0 once its value has been taken from among others.
    pub role: u16,
}

/// Where a child starts and ends. A node without tokens starts at the next token, and ends after
/// the one before. It is one number, because a copy of two that have just been written would stall.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent(u64);

impl Extent {
    #[inline(always)]
    pub fn new(start: u32, end: u32) -> Extent {
        Extent(u64::from(start) | u64::from(end) << 32)
    }

    #[inline(always)]
    pub fn start(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    pub fn end(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// Whether it has no tokens, and there is trivia where it stands.
    #[inline(always)]
    pub fn is_in_a_gap(self) -> bool {
        self.start() > self.end()
    }

    #[inline(always)]
    pub fn span(self) -> Range<usize> {
        self.start().min(self.end()) as usize..self.end() as usize
    }
}

impl Child {
    #[inline(always)]
    fn is_in(&self, roles: &Range<u16>) -> bool {
        roles.contains(&self.role)
    }
}

/// The listed children of a node that ends. The values of those that have one are, in order, the
/// last of their stacks.
pub struct Children<'a, 'input> {
    pub(super) text: &'a Input<'input>,
    /// Where that starts in its stream.
    pub(super) offset: usize,
    pub(super) listed: &'a mut [Child],
    /// See [`Actions::STACKS`](super::Actions::STACKS).
    pub(super) stacks: &'static [u16],
    pub(super) extent: Extent,
    /// For a node without tokens, the extent that it has had before its place was known.
    pub(super) gap: Extent,
}

impl<'input> Children<'_, 'input> {
    /// The node's span.
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        let span = self.extent.span();
        self.offset + span.start..self.offset + span.end
    }

    /// The trivia around a node without tokens.
    #[inline]
    pub fn trivia<Enc: Encoding>(&self) -> &'input Enc::Text {
        Enc::text(self.text, self.gap.end() as usize..self.gap.start() as usize)
    }

    /// The texts of the children in `roles`.
    #[inline(always)]
    pub fn texts<Enc: Encoding>(
        &self,
        roles: Range<u16>,
    ) -> impl Iterator<Item = &'input Enc::Text> {
        self.listed
            .iter()
            .filter(move |child| child.is_in(&roles))
            .map(|child| self.text_of::<Enc>(child))
    }

    /// The value of the child in `roles`, if there is one, which is then on top of `stack`.
    #[inline(always)]
    pub fn optional<T>(&self, roles: Range<u16>, stack: &mut Vec<T>) -> Option<T> {
        self.listed.iter().any(|child| child.is_in(&roles)).then(|| pop(stack))
    }

    /// The values of the children in `roles`, which are on top of `stack`.
    #[inline(always)]
    pub fn many<T>(&self, roles: Range<u16>, stack: &mut Vec<T>) -> Vec<T> {
        let count = self.listed.iter().filter(|child| child.is_in(&roles)).count();
        if count >= LONG_LIST && count == stack.len() {
            stack.shrink_to_fit();
            return core::mem::take(stack);
        }
        stack.split_off(stack.len() - count)
    }

    /// The values of the children in `roles`, which lie among others on the stack `id`. The
    /// iterator must be run to the last of them.
    #[inline]
    pub fn among<T>(
        &mut self,
        roles: Range<u16>,
        stack: &mut Vec<T>,
        id: u16,
    ) -> impl Iterator<Item = T> {
        let (first, stacks) = (stack.len() - self.count_on(id), self.stacks);
        let mut owners =
            self.listed.iter_mut().filter(move |it| stacks[usize::from(it.role)] == id);
        stack.extract_if(first.., move |_| {
            owners.next().filter(|child| child.is_in(&roles)).map(|child| child.role = 0).is_some()
        })
    }

    /// For each child in `roles`, its value from the stack `id` or else its text.
    pub fn texts_or_values<Enc: Encoding>(
        &mut self,
        roles: Range<u16>,
        stack: &mut Vec<&'input Enc::Text>,
        id: u16,
    ) -> impl Iterator<Item = &'input Enc::Text> {
        let own = self.listed.iter().filter(|child| child.is_in(&roles));
        let has_no_value = |child: &Child| self.stacks[usize::from(child.role)] != id;
        let texts: Vec<_> =
            own.map(|it| has_no_value(it).then(|| self.text_of::<Enc>(it))).collect();
        let mut values = self.among(roles, stack, id);
        texts.into_iter().filter_map(move |text| text.or_else(|| values.next()))
    }

    /// Drops the values on the stack `id` that no variable has taken.
    #[inline]
    pub fn drop_rest<T>(&self, stack: &mut Vec<T>, id: u16) {
        stack.truncate(stack.len() - self.count_on(id));
    }

    #[inline]
    fn count_on(&self, stack: u16) -> usize {
        self.listed.iter().filter(|child| self.stacks[usize::from(child.role)] == stack).count()
    }

    #[inline(always)]
    fn text_of<Enc: Encoding>(&self, child: &Child) -> &'input Enc::Text {
        Enc::text(self.text, child.extent.start() as usize..child.extent.end() as usize)
    }
}

/// Puts `value` on `stack`. `Vec::push` would first build it in memory, to be able to drop it if
/// growing panics, and then stall as it copies what it has just written.
#[inline(always)]
pub fn push<T>(stack: &mut Vec<T>, value: T) {
    #[cold]
    #[inline(never)]
    fn grow<T>(stack: &mut Vec<T>) {
        match stack.capacity() {
            0 => *stack = Vec::with_capacity(FIRST_ROOM),
            _ => stack.reserve(1),
        }
    }
    let value = ManuallyDrop::new(value);
    if stack.len() == stack.capacity() {
        grow(stack);
    }
    assert!(stack.len() != stack.capacity());
    stack.push(ManuallyDrop::into_inner(value));
}

/// The value that the grammar guarantees on top of `stack`.
#[inline(always)]
pub fn pop<T>(stack: &mut Vec<T>) -> T {
    one(stack.pop())
}

/// The child that the grammar guarantees.
#[inline(always)]
pub fn one<T>(child: Option<T>) -> T {
    child.expect("a node has all the children that its rule asks for")
}
