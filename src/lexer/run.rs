//! Crosses the bytes that keep the lexer in one state: the inside of a string, digits, blanks.

use pgen_core::table::Run;

/// The index of the first byte from `at` on that is not in `run`, or the length.
#[inline(always)]
pub(super) fn end(run: &Run, bytes: &[u8], mut at: usize) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    while let Some(block) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        // SAFETY: the function needs only SSE2, which this code is compiled for.
        #[allow(unsafe_code)]
        let outside = unsafe { sse2::outside(run, block) };
        if outside != 0 {
            return at + outside.trailing_zeros() as usize;
        }
        at += block.len();
    }
    portable_end(run, bytes, at)
}

fn portable_end(run: &Run, bytes: &[u8], mut at: usize) -> usize {
    let inside =
        |byte: u8, lane: usize| byte.wrapping_add(run.biases[lane]) as i8 <= run.limits[lane] as i8;
    while bytes.get(at).is_some_and(|&byte| (0..4).any(|range| inside(byte, 16 * range))) {
        at += 1;
    }
    at
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::*;

    use super::Run;

    /// One bit for each byte of `block` that is not in `run`.
    #[inline]
    #[target_feature(enable = "sse2")]
    pub fn outside(run: &Run, block: &[u8; 16]) -> i32 {
        let (biases, limits) = (run.biases.as_chunks().0, run.limits.as_chunks().0);
        let (block, mut outside) = (load(block), _mm_set1_epi8(-1));
        for (bias, limit) in biases.iter().zip(limits) {
            let above = _mm_cmpgt_epi8(_mm_add_epi8(block, load(bias)), load(limit));
            outside = _mm_and_si128(outside, above);
        }
        _mm_movemask_epi8(outside)
    }

    /// This compiles to one load, and needs no pointer.
    #[inline]
    #[target_feature(enable = "sse2")]
    fn load(bytes: &[u8; 16]) -> __m128i {
        let bits = i128::from_le_bytes(*bytes);
        _mm_set_epi64x((bits >> 64) as i64, bits as i64)
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::*;

    #[test]
    fn the_vector_and_portable_paths_agree_with_the_ranges() {
        let mut seed = 1_u32;
        let mut random = move || {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 24) as u8
        };
        for _ in 0..5_000 {
            let ends = (0..=random() % 4).map(|_| (random(), random()));
            let ranges: Vec<_> = ends.map(|(a, b)| (a.min(b), a.max(b))).collect();
            let inside =
                |byte: &u8| ranges.iter().any(|(first, last)| (first..=last).contains(&byte));
            let members: Vec<_> = (0..=255).filter(inside).collect();
            let bytes: Vec<_> = (0..random() % 80)
                .map(|_| {
                    if random() < 12 {
                        random()
                    } else {
                        members[usize::from(random()) % members.len()]
                    }
                })
                .collect();
            let at = usize::from(random()) % (bytes.len() + 1);
            let expected = at + bytes[at..].iter().take_while(|byte| inside(byte)).count();
            let run = Run::new(&ranges);
            assert_eq!(end(&run, &bytes, at), expected, "{ranges:?} {bytes:?} {at}");
            assert_eq!(portable_end(&run, &bytes, at), expected, "{ranges:?} {bytes:?} {at}");
        }
    }
}
