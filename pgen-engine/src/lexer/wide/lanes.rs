//! Runs a small DFA over a block in 128 lanes, with one byte of a vector for each.
//!
//! The lanes' text is taken in *tiles* of 16 bytes and transposed, so that a vector holds the next
//! byte of 64 lanes. A lane's first state is guessed by running the last tile of the lane before.

use alloc::vec::Vec;
use core::arch::x86_64::*;

use pgen_tables::{PAGE, PageIndex, Tables};

use super::vector::{Vector, cast, look_up, look_up_in_pages, transpose};
use crate::lexer::dfa::Dfa;

/// Two vectors take their steps by turns, because each step waits for the one before.
const VECTORS: usize = 2;
const LANES: usize = 64 * VECTORS;
const TILE: usize = 16;
const TILES_IN_A_LANE: usize = 8;
const LANE: usize = TILES_IN_A_LANE * TILE;
pub(in crate::lexer) const BLOCK: usize = LANES * LANE;

#[target_feature(enable = "avx512bw,avx512vbmi")]
pub(super) fn run(tables: &Tables, state: u16, text: &[u8], states: &mut [u8]) {
    let (dfa, index, pages) = (Dfa::new(tables), tables.page_index.get(0), tables.pages.bytes());
    let mut padded = Vec::new();
    let bytes = text.first_chunk().unwrap_or_else(|| {
        padded.resize(BLOCK, 0);
        padded[..text.len()].copy_from_slice(text);
        padded.first_chunk().expect("it is a block long")
    });
    let states = states.first_chunk_mut().expect("there is room for a block");

    let mut lanes = [0; LANES];
    side_by_side(&index, pages, &mut lanes, TILES_IN_A_LANE - 1, bytes, None);
    lanes.copy_within(..LANES - 1, 1);
    lanes[0] = state as u8;
    let guesses = lanes;
    side_by_side(&index, pages, &mut lanes, 0, bytes, Some(states));
    for lane in 1..text.len().div_ceil(LANE) {
        let (guess, before) = (guesses[lane], states[lane * LANE - 1]);
        if guess != before {
            let lane = lane * LANE..(lane + 1) * LANE;
            dfa.correct(before.into(), &bytes[lane.clone()], &mut states[lane]);
        }
    }
}

/// Moves `lanes` from the start of the tile `first` to their ends.
#[inline(never)]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn side_by_side(
    index: &PageIndex,
    pages: &[[u8; PAGE]],
    lanes: &mut [u8; LANES],
    first: usize,
    bytes: &[u8; BLOCK],
    mut states: Option<&mut [u8; BLOCK]>,
) {
    let mut now: [Vector; VECTORS] = cast(lanes);
    let mut steps = [[_mm512_setzero_si512(); TILE]; VECTORS];
    for tile in first..TILES_IN_A_LANE {
        for (steps, bytes) in steps.iter_mut().zip(bytes.as_chunks().0) {
            *steps = read_tile(bytes, tile);
        }
        // Each step's states take the place of its bytes.
        let [low, high] = &mut steps;
        for (low, high) in low.iter_mut().zip(high) {
            now = next(index, pages, now, [*low, *high]);
            [*low, *high] = now;
        }
        let Some(states) = &mut states else { continue };
        for (steps, states) in steps.iter().zip(states.as_chunks_mut().0) {
            write_tile(steps, tile, states);
        }
    }
    *lanes = cast(&now);
}

/// One step of each lane.
#[inline]
#[target_feature(enable = "avx512bw,avx512vbmi")]
fn next(
    index: &PageIndex,
    pages: &[[u8; PAGE]],
    states: [Vector; VECTORS],
    bytes: [Vector; VECTORS],
) -> [Vector; VECTORS] {
    let (mut own_pages, mut entries) = (states, states);
    for vector in 0..VECTORS {
        let is_ascii = !_mm512_movepi8_mask(bytes[vector]);
        let (rows, classes) =
            (look_up(&index.rows, states[vector]), look_up(&index.classes, bytes[vector]));
        entries[vector] = _mm512_add_epi8(rows, _mm512_maskz_mov_epi8(is_ascii, classes));
        own_pages[vector] = look_up(&index.pages, states[vector]);
    }
    look_up_in_pages(pages, own_pages, entries)
}

/// Where the tile is that a quarter of the vector `row` has before it is transposed.
#[inline(always)]
fn place(row: usize, quarter: usize, tile: usize) -> usize {
    (quarter * TILE + row) * TILES_IN_A_LANE + tile
}

/// For each byte of a tile, that byte of 64 lanes.
#[inline]
#[target_feature(enable = "avx512bw")]
fn read_tile(bytes: &[u8; 64 * LANE], tile: usize) -> [Vector; TILE] {
    let tiles = bytes.as_chunks::<TILE>().0;
    let mut rows = [_mm512_setzero_si512(); TILE];
    for (row, own) in rows.iter_mut().enumerate() {
        let quarter = |quarter| cast(&tiles[place(row, quarter, tile)]);
        *own = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(quarter(0)), quarter(1));
        *own = _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(*own, quarter(2)), quarter(3));
    }
    transpose(rows)
}

/// The reverse of [`read_tile`].
#[inline]
#[target_feature(enable = "avx512bw")]
fn write_tile(steps: &[Vector; TILE], tile: usize, states: &mut [u8; 64 * LANE]) {
    let tiles = states.as_chunks_mut::<TILE>().0;
    for (row, own) in transpose(*steps).iter().enumerate() {
        for (quarter, part) in cast::<_, [__m128i; 4]>(own).iter().enumerate() {
            tiles[place(row, quarter, tile)] = cast(part);
        }
    }
}
