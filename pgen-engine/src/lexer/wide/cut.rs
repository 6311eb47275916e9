//! Makes tokens from a block's states, and terminals from tokens, eight to a vector.
//!
//! Both append whole vectors and then take back what was too much, which needs no branch.

use alloc::vec::Vec;
use core::arch::x86_64::*;

use pgen_tables::Tables;

use super::vector::{Vector, cast, look_up, look_up_in_pages};
use crate::growth;
use crate::lexer::cut::Uncut;
use crate::lexer::dfa::Dfa;
use crate::lexer::{StoredToken, Terminal};

/// The numbers from 0 to 63.
const COUNTING: [u8; 64] = {
    let (mut numbers, mut at) = ([0; 64], 0);
    while at < 64 {
        numbers[at] = at as u8;
        at += 1;
    }
    numbers
};

#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
pub(super) fn tokens(
    tables: &Tables,
    uncut: Uncut<'_, u16>,
    tokens: &mut Vec<StoredToken>,
) -> bool {
    let dfa = Dfa::new(tables);
    let even = _mm512_add_epi8(cast(&COUNTING), cast(&COUNTING));
    let low_bytes = |[low, high]: [Vector; 2]| _mm512_permutex2var_epi8(low, even, high);
    for (at, before, after) in windows(&uncut) {
        let at_least = |state: u16| {
            let ([low, high], state) = (cast(after), _mm512_set1_epi16(state as i16));
            u64::from(_mm512_cmpge_epu16_mask(low, state))
                | u64::from(_mm512_cmpge_epu16_mask(high, state)) << 32
        };
        let (starts, stops) = (at_least(dfa.first_byte_states), at_least(dfa.quit));
        let [low, high] = cast(before);
        let pages = low_bytes([_mm512_srli_epi16::<7>(low), _mm512_srli_epi16::<7>(high)]);
        let [kinds] =
            look_up_in_pages(tables.accept_pages.bytes(), [pages], [low_bytes([low, high])]);
        append::<4>(at, starts & stops.wrapping_sub(1) & !stops, kinds, tokens);
        if stops != 0 {
            return false;
        }
    }
    true
}

/// The same for states that fit one page. Such a lexer is mostly for data, which has longer tokens.
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
pub(super) fn tokens_of_small_dfa(
    tables: &Tables,
    uncut: Uncut<'_, u8>,
    tokens: &mut Vec<StoredToken>,
) -> bool {
    let (dfa, accepts) = (Dfa::new(tables), tables.accept_pages.get(0));
    for (at, before, after) in windows(&uncut) {
        let at_least =
            |state: u16| _mm512_cmpge_epu8_mask(cast(after), _mm512_set1_epi8(state as i8));
        let (starts, stops) = (at_least(dfa.first_byte_states), at_least(dfa.quit));
        let kinds = look_up(&accepts, cast(before));
        if stops != 0 {
            append::<2>(at, starts & (stops - 1) & !stops, kinds, tokens);
            return false;
        }
        append::<2>(at, starts, kinds, tokens);
    }
    true
}

/// For each 64 bytes: where they start, the state before each, and the state after each.
#[inline(always)]
fn windows<'a, N>(uncut: &Uncut<'a, N>) -> impl Iterator<Item = (usize, &'a [N; 64], &'a [N; 64])> {
    let (start, before, after) =
        (uncut.start, uncut.states.as_chunks().0, uncut.states[1..].as_chunks().0);
    let numbered = before.iter().zip(after).enumerate();
    numbered.map(move |(number, (before, after))| (start + 64 * number, before, after))
}

/// Appends a token that ends before each of `starts`, which are among the 64 bytes from `at` on.
/// `VECTORS` is enough for most windows, so that the loop's branch is seldom missed.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn append<const VECTORS: usize>(
    at: usize,
    starts: u64,
    kinds: Vector,
    tokens: &mut Vec<StoredToken>,
) {
    /// The lowest bytes of the `end` and the `kind` in each of eight tokens.
    const FILLED: u64 = 0x1111_1111_1111_1111;
    let ends = _mm512_maskz_compress_epi8(starts, cast(&COUNTING));
    let kinds = _mm512_maskz_compress_epi8(starts, kinds);
    // Where those bytes come from. The entries of `kinds` count from 64.
    let mut sources = _mm512_setr_epi32(0, 64, 1, 65, 2, 66, 3, 67, 4, 68, 5, 69, 6, 70, 7, 71);
    let count = tokens.len() + starts.count_ones() as usize;
    loop {
        let mut made = [[StoredToken::default(); 8]; VECTORS];
        for eight in &mut made {
            let filled = _mm512_maskz_permutex2var_epi8(FILLED, ends, sources, kinds);
            *eight = cast(&_mm512_add_epi32(filled, _mm512_set1_epi64(at as i64)));
            sources = _mm512_add_epi8(sources, _mm512_set1_epi8(8));
        }
        growth::ensure(tokens, 8 * VECTORS);
        tokens.extend_from_slice(made.as_flattened());
        if tokens.len() >= count {
            return tokens.truncate(count);
        }
    }
}

#[target_feature(enable = "avx512bw,popcnt")]
pub(super) fn terminals(
    tokens: &[[StoredToken; 8]],
    first: usize,
    significant: u16,
    terminals: &mut Vec<Terminal>,
) {
    // The kind is at the same place in a token and in a terminal.
    let as_kinds = |kind: u16| _mm512_set1_epi64(i64::from(kind) << 32);
    let mut indices = _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7);
    indices = _mm512_add_epi64(indices, _mm512_set1_epi64(first as i64));
    for eight in tokens {
        let kinds = _mm512_and_si512(cast(eight), as_kinds(u16::MAX));
        let wanted = _mm512_cmplt_epi64_mask(kinds, as_kinds(significant));
        let listed = _mm512_maskz_compress_epi64(wanted, _mm512_or_si512(kinds, indices));
        let count = terminals.len() + wanted.count_ones() as usize;
        terminals.extend_from_slice(&cast::<_, [Terminal; 8]>(&listed));
        terminals.truncate(count);
        indices = _mm512_add_epi64(indices, _mm512_set1_epi64(8));
    }
}
