//! Asks the processor for memory before it is needed.

use fearless_simd::Simd;

/// Requests what lies `distance` after each of `bytes`. Any address will do, since nothing is read.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn prefetch(simd: impl Simd, bytes: &[u8], distance: usize) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    const CACHE_LINE: usize = 64;
    fearless_simd::kernel!(
        #[inline(always)]
        fn request(_sse2: Sse2, byte: *const u8) {
            _mm_prefetch::<_MM_HINT_T0>(byte.cast());
        }
    );
    if let Some(sse2) = simd.level().as_sse2() {
        for line in 0..bytes.len().div_ceil(CACHE_LINE) {
            request(sse2, bytes.as_ptr().wrapping_add(distance + line * CACHE_LINE));
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) fn prefetch(_: impl Simd, _: &[u8], _: usize) {}
