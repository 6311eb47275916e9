//! Finds the end of a run of bytes, sixteen at a time and with no branch for each.
//!
//! Most tokens end within the first block, so the processor foresees the loop's exit.

use super::Descent;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use vectors::{ByteRange, among};
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use words::{ByteRange, among};

impl Descent<'_, '_> {
    /// Where the run from `at` on ends. `stops` gives a bit for each byte of a block that is no part of it, and
    /// `stays` says whether one byte is, for an input that is shorter than a block.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, at: usize, stops: impl Fn(u128) -> u16, stays: impl Fn(u8) -> bool) -> usize {
        let bytes = self.text.bytes;
        let Some(&block) = bytes[at..].first_chunk() else {
            return match bytes.last_chunk() {
                Some(&last) => last_run(bytes, at, stops(u128::from_le_bytes(last))),
                None => short_run(bytes, at, stays),
            };
        };
        match stops(u128::from_le_bytes(block)) {
            0 => long_run(bytes, at + 16, stops),
            found => at + u32::from(found).trailing_zeros() as usize,
        }
    }
}

/// The same after the first block. If this loop were inlined, the compiler would spend the registers of the
/// whole function on it.
#[inline(never)]
fn long_run(bytes: &[u8], mut at: usize, stops: impl Fn(u128) -> u16) -> usize {
    while let Some(&block) = bytes[at..].first_chunk() {
        match stops(u128::from_le_bytes(block)) {
            0 => at += 16,
            found => return at + u32::from(found).trailing_zeros() as usize,
        }
    }
    let last = bytes.last_chunk().expect("the first block has been read");
    last_run(bytes, at, stops(u128::from_le_bytes(*last)))
}

/// The same in the last block, which has these `stops` and overlaps what has been read. The end of input is a
/// stop too.
#[inline(always)]
fn last_run(bytes: &[u8], at: usize, stops: u16) -> usize {
    at + ((stops as u32 | 1 << 16) >> (at + 16 - bytes.len())).trailing_zeros() as usize
}

#[inline(never)]
fn short_run(bytes: &[u8], mut at: usize, stays: impl Fn(u8) -> bool) -> usize {
    while at < bytes.len() && stays(bytes[at]) {
        at += 1;
    }
    at
}

/// With the vectors that every x86-64 processor has.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[allow(unsafe_code)]
mod vectors {
    use core::arch::x86_64::{
        __m128i, _mm_add_epi8, _mm_cmpgt_epi8, _mm_movemask_epi8, _mm_or_si128,
    };
    use core::mem::transmute;

    /// The comparison is signed, so a range has what moves it to start at the least signed byte, and its end
    /// after that. They are constants because an unoptimised build is slow to make a vector.
    pub struct ByteRange(__m128i, __m128i);

    const fn splat(byte: u8) -> __m128i {
        // SAFETY: any sixteen bytes are a vector.
        unsafe { transmute([byte; 16]) }
    }

    impl ByteRange {
        /// It must not have all bytes.
        pub const fn new(first: u8, last: u8) -> ByteRange {
            ByteRange(splat(0x80_u8.wrapping_sub(first)), splat((last - first).wrapping_add(0x81)))
        }
    }

    /// One bit for each byte of `block` that is in `ranges`.
    #[inline(always)]
    pub fn among(block: u128, mut ranges: &[ByteRange]) -> u16 {
        // SAFETY: as above. The functions take no pointer, and need only SSE2, which this is compiled for.
        unsafe {
            let (block, mut found) = (transmute::<u128, __m128i>(block), const { splat(0) });
            while let [ByteRange(shift, end), rest @ ..] = ranges {
                found = _mm_or_si128(found, _mm_cmpgt_epi8(*end, _mm_add_epi8(block, *shift)));
                ranges = rest;
            }
            _mm_movemask_epi8(found) as u16
        }
    }
}

/// The same for any processor.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
mod words {
    const ONES: u64 = 0x0101_0101_0101_0101;

    /// Its first byte, and the one after its last.
    pub struct ByteRange(u64, u64);

    impl ByteRange {
        pub const fn new(first: u8, last: u8) -> ByteRange {
            ByteRange(first as u64, last as u64 + 1)
        }
    }

    #[inline(always)]
    pub fn among(block: u128, ranges: &[ByteRange]) -> u16 {
        in_word(block as u64, ranges) | in_word((block >> 64) as u64, ranges) << 8
    }

    #[inline(always)]
    fn in_word(word: u64, mut ranges: &[ByteRange]) -> u16 {
        let mut found = 0;
        while let [ByteRange(first, end), rest @ ..] = ranges {
            found |= at_least(word, *first) & !at_least(word, *end);
            ranges = rest;
        }
        // The product gathers the top bits.
        ((found >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u16
    }

    /// Sets the top bit of each byte that is at least `least`, by adding a gap to its low seven bits.
    #[inline(always)]
    fn at_least(word: u64, least: u64) -> u64 {
        let low = word & (0x7f * ONES);
        match least {
            ..0x80 => (low + (0x80 - least) * ONES) | word,
            _ => (low + (0x100 - least) * ONES) & word,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_range_has_its_own_bytes_and_no_others() {
        let bytes: [u8; 256] = core::array::from_fn(|byte| byte as u8);
        let ranges = (0..=255).flat_map(|first| (first..=255).map(move |last| (first, last)));
        for (first, last) in ranges.filter(|&range| range != (0, 255)) {
            for &block in bytes.as_chunks().0 {
                let bit = |(at, byte): (usize, &u8)| u16::from((first..=last).contains(byte)) << at;
                let wanted = block.iter().enumerate().map(bit).sum();
                let block = u128::from_le_bytes(block);
                assert_eq!(among(block, &[ByteRange::new(first, last)]), wanted);
                assert_eq!(words::among(block, &[words::ByteRange::new(first, last)]), wanted);
            }
        }
    }
}
