//! Lists of fixed-size records that are read straight from bytes.

use core::marker::PhantomData;

/// A value with a little-endian form of `SIZE` bytes.
pub trait Record: Copy {
    /// The size of that form.
    const SIZE: usize;

    /// Reads the value from the start of `bytes`.
    fn read(bytes: &[u8]) -> Self;

    /// Appends the value to `out`.
    fn write(self, out: &mut alloc::vec::Vec<u8>);
}

/// A read-only list of records, each of `SIZE` bytes.
#[derive(Clone, Copy)]
pub struct List<R, const SIZE: usize> {
    records: &'static [[u8; SIZE]],
    record: PhantomData<R>,
}

impl<R: Record, const SIZE: usize> List<R, SIZE> {
    pub(super) const fn new(bytes: &'static [u8]) -> Self {
        const { assert!(R::SIZE == SIZE) };
        List { records: bytes.as_chunks().0, record: PhantomData }
    }

    /// The record at `index`.
    #[inline(always)]
    pub fn get(&self, index: usize) -> R {
        R::read(&self.records[index])
    }

    /// The record at `index`, if there are that many.
    #[inline(always)]
    pub fn try_get(&self, index: usize) -> Option<R> {
        Some(R::read(self.records.get(index)?))
    }

    /// The records after the first `count`.
    #[inline(always)]
    pub(super) fn skip(&self, count: usize) -> Self {
        List { records: &self.records[count..], record: PhantomData }
    }

    /// All the records, as they are stored.
    #[inline(always)]
    pub const fn bytes(&self) -> &'static [[u8; SIZE]] {
        self.records
    }

    /// How many records there are.
    pub const fn count(&self) -> usize {
        self.records.len()
    }

    /// How many records satisfy `before`, in a list that has all of those first.
    pub fn partition_point(&self, before: impl Fn(R) -> bool) -> usize {
        self.records.partition_point(|record| before(R::read(record)))
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Record for $integer {
            const SIZE: usize = size_of::<$integer>();

            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                Self::from_le_bytes(Record::read(bytes))
            }

            fn write(self, out: &mut alloc::vec::Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }
        }
    )*};
}
integers!(u8, i8, u16, u32);

impl<const N: usize> Record for [u8; N] {
    const SIZE: usize = N;

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        *bytes.first_chunk().expect("a list holds whole records")
    }

    fn write(self, out: &mut alloc::vec::Vec<u8>) {
        out.extend_from_slice(&self);
    }
}

/// Declares structs whose form is that of their fields, one after another.
macro_rules! records {
    ($($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[derive(Hash)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl $crate::Record for $name {
            const SIZE: usize = 0 $(+ <$type as $crate::Record>::SIZE)*;

            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                $(
                    let (own, bytes) = bytes.split_at(<$type as $crate::Record>::SIZE);
                    let $field = $crate::Record::read(own);
                )*
                let _ = bytes;
                $name { $($field),* }
            }

            fn write(self, out: &mut alloc::vec::Vec<u8>) {
                $($crate::Record::write(self.$field, out);)*
            }
        }
    )*};
}
pub(super) use records;
