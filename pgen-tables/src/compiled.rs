//! What the generator and the engine agree on for a compiled parser.

/// The most frames that one compiled function pushes for itself.
pub const COMPILED_FRAMES: usize = 6;

/// What a keyword is hashed by, given its bytes as a little-endian word. It is the same in any case.
#[inline(always)]
pub const fn keyword_key(word: u64) -> u64 {
    word | 0x2020_2020_2020_2020
}

/// The slot for a keyword with this key, in a table that has 2 to the power of `bits` slots.
#[inline(always)]
pub const fn keyword_slot(key: u64, multiplier: u64, bits: u32) -> usize {
    (key.wrapping_mul(multiplier) >> (u64::BITS - bits)) as usize
}
