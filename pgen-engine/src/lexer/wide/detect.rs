//! Asks the processor what it can do. `is_x86_feature_detected!` would need `std`.

use core::arch::x86_64::{__cpuid_count, _xgetbv};
use core::sync::atomic::{AtomicU8, Ordering};

/// Whether the features that this module's neighbours enable may be used.
pub(super) fn is_available() -> bool {
    const UNKNOWN: u8 = 2;
    // Asking takes microseconds in a virtual machine.
    static ANSWER: AtomicU8 = AtomicU8::new(UNKNOWN);
    if ANSWER.load(Ordering::Relaxed) == UNKNOWN {
        ANSWER.store(ask().into(), Ordering::Relaxed);
    }
    ANSWER.load(Ordering::Relaxed) == 1
}

#[cold]
fn ask() -> bool {
    let has = |register: u32, bits: &[u32]| bits.iter().all(|bit| register >> bit & 1 == 1);
    // SAFETY: every x86-64 processor has the instruction. Newer Rust calls the function safe.
    #[allow(unsafe_code, unused_unsafe)]
    let cpuid = |leaf| unsafe { __cpuid_count(leaf, 0) };
    // SSE3, SSSE3, FMA, SSE4.1, SSE4.2, POPCNT, XSAVE, OSXSAVE, AVX and F16C.
    if cpuid(0).eax < 7 || !has(cpuid(1).ecx, &[0, 9, 12, 19, 20, 23, 26, 27, 28, 29]) {
        return false;
    }
    // SAFETY: OSXSAVE says that the instruction is there and enabled.
    #[allow(unsafe_code)]
    let saved = unsafe { _xgetbv(0) } as u32;
    let extended = cpuid(7);
    // The system saves the vector and mask registers; AVX2, AVX-512 F and BW; VBMI and VBMI2.
    has(saved, &[1, 2, 5, 6, 7]) && has(extended.ebx, &[5, 16, 30]) && has(extended.ecx, &[1, 6])
}

#[cfg(test)]
mod tests {
    extern crate std;

    use std::is_x86_feature_detected as has;

    #[test]
    fn the_standard_library_finds_the_same() {
        let expected =
            has!("avx512bw") && has!("avx512vbmi") && has!("avx512vbmi2") && has!("popcnt");
        assert_eq!(super::is_available(), expected);
    }
}
