//! A stack that allocates nothing while it is low.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

/// A stack that starts in memory which its owner lends it, and moves to the heap when that is full.
///
/// A `SmallVec` would ask at each access where its items are. Here both cases have a pointer and
/// a length in the same places, so the question compiles to nothing.
pub struct Pile<'a, T> {
    room: Room<'a, T>,
    length: usize,
}

enum Room<'a, T> {
    Lent(&'a mut [T]),
    Own(Vec<T>),
}

impl<'a, T: Copy + Default> Pile<'a, T> {
    #[inline(always)]
    pub fn new(room: &'a mut [T]) -> Self {
        Pile { room: Room::Lent(room), length: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub fn has_room(&self) -> bool {
        self.length < self.room.len()
    }

    #[inline(always)]
    pub fn make_room(&mut self) {
        if !self.has_room() {
            self.grow();
        }
    }

    /// Returns the new room.
    #[cold]
    #[inline(never)]
    fn grow(&mut self) -> &mut [T] {
        let mut own = match core::mem::replace(&mut self.room, Room::Lent(&mut [])) {
            Room::Lent(lent) => lent.to_vec(),
            Room::Own(own) => own,
        };
        own.resize(own.len().max(8) * 2, T::default());
        self.room = Room::Own(own);
        &mut self.room[self.length..]
    }

    /// Pushes `item`, for which there must be room.
    #[inline(always)]
    pub fn put(&mut self, item: T) {
        self.room[self.length] = item;
        self.length += 1;
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        match self.room.get_mut(self.length) {
            Some(free) => *free = item,
            None => self.grow()[0] = item,
        }
        self.length += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.length = self.length.checked_sub(1)?;
        Some(self.room[self.length])
    }

    /// The item that has `above` items on it.
    #[inline(always)]
    pub fn under(&self, above: usize) -> T {
        self.room[self.length - 1 - above]
    }

    /// Keeps the first `length` items. There must be that many, or have been.
    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.length = length;
    }

    pub fn items(&self) -> &[T] {
        &self.room[..self.length]
    }

    /// The items from `first` on.
    #[inline(always)]
    pub fn tail(&mut self, first: usize) -> &mut [T] {
        &mut self.room[first..self.length]
    }
}

impl<T: Clone> Clone for Pile<'_, T> {
    fn clone(&self) -> Self {
        Pile { room: Room::Own(self.room.to_vec()), length: self.length }
    }
}

impl<T> Deref for Room<'_, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self {
            Room::Lent(lent) => lent,
            Room::Own(own) => own,
        }
    }
}

impl<T> DerefMut for Room<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Room::Lent(lent) => lent,
            Room::Own(own) => own,
        }
    }
}
