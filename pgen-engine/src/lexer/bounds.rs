//! Finds the states that start a token, 64 at a time.

/// One bit for each of `states` that is at least `least`.
/// All are below 2¹⁵, and `least` is not 0.
#[inline]
pub(super) fn at_least(states: &[u16; 64], least: u16) -> u64 {
    // SAFETY: the function needs only SSE2, which this code is compiled for.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[allow(unsafe_code)]
    let bits = unsafe { sse2::at_least(states, least) };
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    let bits = portable(states, least);
    bits
}

/// Four states to a word: adding the gap to 2¹⁵ sets the top bit of those that are high enough,
/// and a product gathers those bits.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline]
fn portable(states: &[u16; 64], least: u16) -> u64 {
    const ONES: u64 = 0x0001_0001_0001_0001;
    const GATHER: u64 = 1 << 60 | 1 << 45 | 1 << 30 | 1 << 15;
    let mut bits = 0;
    for (index, four) in states.as_chunks::<4>().0.iter().enumerate() {
        let word = four.iter().rev().fold(0, |word, &state| word << 16 | u64::from(state));
        let high = (word + ONES * u64::from(0x8000 - least)) >> 15 & ONES;
        bits |= high.wrapping_mul(GATHER) >> 60 << (4 * index);
    }
    bits
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::{
        __m128i, _mm_cmpgt_epi16, _mm_movemask_epi8, _mm_packs_epi16, _mm_set1_epi16,
        _mm_setr_epi16,
    };

    #[inline]
    #[target_feature(enable = "sse2")]
    pub fn at_least(states: &[u16; 64], least: u16) -> u64 {
        let below = _mm_set1_epi16(least as i16 - 1);
        let mut bits = 0;
        for (index, [low, high]) in states.as_chunks().0.as_chunks().0.iter().enumerate() {
            let (low, high) =
                (_mm_cmpgt_epi16(load(low), below), _mm_cmpgt_epi16(load(high), below));
            bits |= (_mm_movemask_epi8(_mm_packs_epi16(low, high)) as u64) << (16 * index);
        }
        bits
    }

    /// This compiles to one load, and needs no pointer.
    #[inline]
    #[target_feature(enable = "sse2")]
    fn load(states: &[u16; 8]) -> __m128i {
        let at = |index: usize| states[index] as i16;
        _mm_setr_epi16(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_and_portable_paths_agree_with_a_plain_loop() {
        let mut seed = 1_u32;
        let mut random = move |below: u32| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            ((seed >> 8) % below) as u16
        };
        for below in [2, 3, 300, 1 << 15].into_iter().cycle().take(10_000) {
            let states = core::array::from_fn(|_| random(below));
            let least = 1 + random(below - 1);
            let bits = (0..64).filter(|&bit| states[bit] >= least).map(|bit| 1 << bit).sum();
            assert_eq!(at_least(&states, least), bits);
            assert_eq!(portable(&states, least), bits);
        }
    }
}
