//! Vectors of 64 bytes, and the ways between them and plain data.

use core::arch::x86_64::*;
use core::mem::transmute_copy;

use pgen_tables::PAGE;

use crate::lexer::{StoredToken, Terminal};

pub(super) type Vector = __m512i;

/// A type that has no padding, and of which every pattern of bits is a value.
///
/// # Safety
///
/// That must be so.
#[allow(unsafe_code)]
pub(super) unsafe trait Plain: Copy {}

#[allow(unsafe_code)]
const _: () = {
    // SAFETY: integers, vectors of them, and `repr(C)` structs of a `u32` and two `u16`s.
    unsafe impl Plain for u8 {}
    unsafe impl Plain for u16 {}
    unsafe impl Plain for __m128i {}
    unsafe impl Plain for Vector {}
    unsafe impl Plain for StoredToken {}
    unsafe impl Plain for Terminal {}
    unsafe impl<T: Plain, const N: usize> Plain for [T; N] {}
};

/// The same bytes as another type. This is all the loading and storing that there is.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn cast<From: Plain, To: Plain>(from: &From) -> To {
    const { assert!(size_of::<From>() == size_of::<To>()) };
    // SAFETY: the sizes are equal, both are `Plain`, and the read needs no alignment.
    unsafe { transmute_copy(from) }
}

/// The entry of `page` for each of `indices`, whose top bits are ignored.
#[inline]
#[target_feature(enable = "avx512vbmi")]
pub(super) fn look_up(page: &[u8; PAGE], indices: Vector) -> Vector {
    let [low, high] = cast(page);
    _mm512_permutex2var_epi8(low, indices, high)
}

/// The same where each byte has a page number too. It reads every page, once for all `N` vectors.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
pub(super) fn look_up_in_pages<const N: usize>(
    pages: &[[u8; PAGE]],
    numbers: [Vector; N],
    indices: [Vector; N],
) -> [Vector; N] {
    let (mut found, mut number) = (indices, _mm512_setzero_si512());
    for page in pages {
        for vector in 0..N {
            let is_here = _mm512_cmpeq_epi8_mask(numbers[vector], number);
            found[vector] =
                _mm512_mask_mov_epi8(found[vector], is_here, look_up(page, indices[vector]));
        }
        number = _mm512_add_epi8(number, _mm512_set1_epi8(1));
    }
    found
}

/// Each quarter of 16 vectors is a square of bytes. This swaps the rows and columns of all four.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn transpose(mut rows: [Vector; 16]) -> [Vector; 16] {
    // Each perfect shuffle moves one bit of a byte's row into its column, and one the other way.
    for _ in 0..4 {
        let before = rows;
        for row in 0..8 {
            rows[2 * row] = _mm512_unpacklo_epi8(before[row], before[row + 8]);
            rows[2 * row + 1] = _mm512_unpackhi_epi8(before[row], before[row + 8]);
        }
    }
    rows
}
