//! Finds the end of a run of bytes, sixteen at a time and with no branch for each.
//!
//! Most tokens end within the first block, so the processor foresees the loop's exit.

use super::Descent;

/// The bytes in some ranges, each given by its first and its last. No range has all bytes.
type Ranges<'a> = &'a [(u8, u8)];

/// The last sixteen of `bytes`. Fewer fill the top of the block, by loads that may overlap.
#[inline]
pub(super) fn tail(bytes: &[u8]) -> u128 {
    let length = bytes.len();
    if let Some(&last) = bytes.last_chunk() {
        u128::from_le_bytes(last)
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let low = u64::from_le_bytes(first) << 8 << (8 * (15 - length));
        u128::from(u64::from_le_bytes(last)) << 64 | u128::from(low)
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let low = u64::from(u32::from_le_bytes(first)) << (8 * (8 - length));
        u128::from(u64::from(u32::from_le_bytes(last)) << 32 | low) << 64
    } else {
        u128::from(bytes.iter().fold(0, |word, &byte| word >> 8 | u64::from(byte) << 56)) << 64
    }
}

impl Descent<'_, '_> {
    /// Where the run from `at` on ends. `stops` gives a bit for each byte of a block that is no part of it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, at: usize, stops: impl Fn(u128) -> u16) -> usize {
        let bytes = self.text.bytes;
        if at + 16 > bytes.len() {
            return end_in_tail(bytes, at, stops(self.tail));
        }
        match bytes[at..].first_chunk().map_or(0, |&block| stops(u128::from_le_bytes(block))) {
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
    end_in_tail(bytes, at, stops(tail(bytes)))
}

/// The first stop from `at` on, given those in the [`tail`] of `bytes`. The end of input is one too.
#[inline(always)]
fn end_in_tail(bytes: &[u8], at: usize, stops: u16) -> usize {
    at + ((stops as u32 | 1 << 16) >> (at + 16 - bytes.len())).trailing_zeros() as usize
}

/// One bit for each byte of `block` that is in `ranges`, by the vectors that every x86-64 processor has.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn among(block: u128, ranges: Ranges<'_>) -> u16 {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmplt_epi8, _mm_movemask_epi8, _mm_or_si128, _mm_set_epi64x,
        _mm_set1_epi8, _mm_setzero_si128,
    };

    // SAFETY: the functions take no pointer and need only SSE2, which this code is compiled for.
    #[allow(unsafe_code)]
    unsafe {
        let (block, mut found) =
            (_mm_set_epi64x((block >> 64) as i64, block as i64), _mm_setzero_si128());
        for &(first, last) in ranges {
            // The comparison is signed, so the range is moved to start at the least signed byte.
            let moved = _mm_add_epi8(block, _mm_set1_epi8(0x80_u8.wrapping_sub(first) as i8));
            let end = _mm_set1_epi8((last - first).wrapping_add(0x81) as i8);
            found = _mm_or_si128(found, _mm_cmplt_epi8(moved, end));
        }
        _mm_movemask_epi8(found) as u16
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub use among_by_words as among;

/// The same for any processor. Adding its gap to 128 sets the top bit of a byte's low seven bits if those are
/// high enough, and a product gathers the top bits.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn among_by_words(block: u128, ranges: Ranges<'_>) -> u16 {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let mut bits = 0;
    for word in [(block >> 64) as u64, block as u64] {
        let at_least = |least: u64| match least {
            ..0x80 => ((word & (0x7f * ONES)) + (0x80 - least) * ONES) | word,
            _ => ((word & (0x7f * ONES)) + (0x100 - least) * ONES) & word,
        };
        let mut found = 0;
        for &(first, last) in ranges {
            found |= at_least(first.into()) & !at_least(u64::from(last) + 1);
        }
        bits = bits << 8 | ((found >> 7 & ONES).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u16;
    }
    bits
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
                assert_eq!(among(u128::from_le_bytes(block), &[(first, last)]), wanted);
                assert_eq!(among_by_words(u128::from_le_bytes(block), &[(first, last)]), wanted);
            }
        }
    }

    #[test]
    fn the_tail_of_any_length_ends_with_the_input() {
        let bytes: [u8; 20] = core::array::from_fn(|byte| byte as u8 + 1);
        for length in 0..=20 {
            let padded = [&[0; 16], &bytes[..length]].concat();
            assert_eq!(tail(&bytes[..length]).to_le_bytes(), padded[length..]);
        }
    }
}
