//! Lanes read a block in an order that processors do not foresee.

/// Starts to bring `bytes` into the cache, and does not wait for them.
#[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
pub(super) fn prefetch(bytes: &[u8]) {
    use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    for line in bytes.chunks(64) {
        // SAFETY: the function needs only SSE, which this code is compiled for.
        #[allow(unsafe_code)]
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast());
        }
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
pub(super) fn prefetch(_: &[u8]) {}
