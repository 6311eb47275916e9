//! Makes tokens from a block's states, and words from tokens, eight to a vector.
//!
//! Both append whole vectors and then take back what was too much, which needs no branch.

use alloc::vec::Vec;
use core::arch::x86_64::*;

use pgen_core::table::{PAGE, Tables};

use super::vector::{Vector, cast, look_up};
use crate::growth;
use crate::lexer::cut::Uncut;
use crate::lexer::dfa::Dfa;
use crate::lexer::{Stored, Word};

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
pub(super) fn tokens(tables: &Tables, uncut: Uncut<'_, u8>, tokens: &mut Vec<Stored>) -> bool {
    let (dfa, accepts) = (Dfa::new(tables), tables.page_index.get(0).accepts);
    let everywhere = |state: u16| _mm512_set1_epi8(state as i8);
    let (first_byte_states, careful) = (everywhere(dfa.first_byte_states), everywhere(dfa.careful));
    let (before, after) = (uncut.states.as_chunks::<64>().0, uncut.states[1..].as_chunks::<64>().0);
    for (at, (before, after)) in (uncut.start..).step_by(64).zip(before.iter().zip(after)) {
        let starts = _mm512_cmpge_epu8_mask(cast(after), first_byte_states);
        let stops = _mm512_cmpeq_epi8_mask(cast(after), careful);
        if stops != 0 {
            append(at, starts & (stops - 1) & !stops, cast(before), &accepts, tokens);
            return false;
        }
        append(at, starts, cast(before), &accepts, tokens);
    }
    true
}

/// Appends a token that ends before each of `starts`, which are among the 64 bytes from `at` on.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn append(at: usize, starts: u64, before: Vector, accepts: &[u8; PAGE], tokens: &mut Vec<Stored>) {
    /// The lowest bytes of the `end` and the `kind` in each of eight tokens.
    const FILLED: u64 = 0x1111_1111_1111_1111;
    let ends = _mm512_maskz_compress_epi8(starts, cast(&COUNTING));
    let kinds = _mm512_maskz_compress_epi8(starts, look_up(accepts, before));
    // Where those bytes come from. The entries of `kinds` count from 64.
    let mut sources = _mm512_setr_epi32(0, 64, 1, 65, 2, 66, 3, 67, 4, 68, 5, 69, 6, 70, 7, 71);
    let mut next_eight = || {
        let eight = _mm512_maskz_permutex2var_epi8(FILLED, ends, sources, kinds);
        sources = _mm512_add_epi8(sources, _mm512_set1_epi8(8));
        _mm512_add_epi32(eight, _mm512_set1_epi64(at as i64))
    };
    let count = tokens.len() + starts.count_ones() as usize;
    loop {
        growth::ensure(tokens, 16);
        tokens.extend_from_slice(&cast::<_, [Stored; 16]>(&[next_eight(), next_eight()]));
        if tokens.len() >= count {
            return tokens.truncate(count);
        }
    }
}

#[target_feature(enable = "avx512bw,popcnt")]
pub(super) fn words(tokens: &[[Stored; 8]], first: usize, significant: u16, words: &mut Vec<Word>) {
    // The kind is at the same place in a token and in a word.
    let as_kinds = |kind: u16| _mm512_set1_epi64(i64::from(kind) << 32);
    let mut indices = _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7);
    indices = _mm512_add_epi64(indices, _mm512_set1_epi64(first as i64));
    for eight in tokens {
        let kinds = _mm512_and_si512(cast(eight), as_kinds(u16::MAX));
        let wanted = _mm512_cmplt_epi64_mask(kinds, as_kinds(significant));
        let listed = _mm512_maskz_compress_epi64(wanted, _mm512_or_si512(kinds, indices));
        let count = words.len() + wanted.count_ones() as usize;
        words.extend_from_slice(&cast::<_, [Word; 8]>(&listed));
        words.truncate(count);
        indices = _mm512_add_epi64(indices, _mm512_set1_epi64(8));
    }
}
