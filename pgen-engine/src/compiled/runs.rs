//! Finds the end of a run of bytes sixteen at a time, with the vectors that every x86-64 processor has.
//!
//! Most tokens then end within the first block, so the processor foresees the loop's exit. Near the end of
//! the input, and on other processors, the compiled lexer goes on with words of eight bytes.

use super::Descent;

/// The bytes in some ranges, each given by its first and its last. No range has all bytes.
type Ranges<'a> = &'a [(u8, u8)];

impl Descent<'_, '_> {
    /// Moves `at` over the bytes in `ranges`, or over the others if the ranges `are_stops`. Says whether it
    /// has come to the end of that run.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn run(&self, at: &mut usize, ranges: Ranges<'_>, are_stops: bool) -> bool {
        while let Some(found) = among(&self.text.bytes[*at..], ranges) {
            let stops = if are_stops { found } else { found ^ 0xffff };
            if stops != 0 {
                *at += stops.trailing_zeros() as usize;
                return true;
            }
            *at += 16;
        }
        false
    }
}

/// One bit for each of the first 16 of `bytes` that is in `ranges`, if there are so many.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(not(debug_assertions), inline(always))]
fn among(bytes: &[u8], ranges: Ranges<'_>) -> Option<u32> {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmplt_epi8, _mm_movemask_epi8, _mm_or_si128, _mm_set_epi64x,
        _mm_set1_epi8, _mm_setzero_si128,
    };

    let word = u128::from_le_bytes(*bytes.first_chunk()?);
    // SAFETY: the functions take no pointer and need only SSE2, which this code is compiled for.
    #[allow(unsafe_code)]
    unsafe {
        let (block, mut found) =
            (_mm_set_epi64x((word >> 64) as i64, word as i64), _mm_setzero_si128());
        for &(first, last) in ranges {
            // The comparison is signed, so the range is moved to start at the least signed byte.
            let moved = _mm_add_epi8(block, _mm_set1_epi8(0x80_u8.wrapping_sub(first) as i8));
            let end = _mm_set1_epi8((last - first).wrapping_add(0x81) as i8);
            found = _mm_or_si128(found, _mm_cmplt_epi8(moved, end));
        }
        Some(_mm_movemask_epi8(found) as u32)
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
#[inline(always)]
fn among(_: &[u8], _: Ranges<'_>) -> Option<u32> {
    None
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    #[test]
    fn every_range_has_its_own_bytes_and_no_others() {
        let bytes: [u8; 256] = core::array::from_fn(|byte| byte as u8);
        let ranges = (0..=255).flat_map(|first| (first..=255).map(move |last| (first, last)));
        for (first, last) in ranges.filter(|&range| range != (0, 255)) {
            for block in bytes.chunks(16) {
                let bit = |(at, byte): (usize, &u8)| u32::from((first..=last).contains(byte)) << at;
                let wanted = block.iter().enumerate().map(bit).sum();
                assert_eq!(super::among(block, &[(first, last)]), Some(wanted));
            }
        }
    }
}
