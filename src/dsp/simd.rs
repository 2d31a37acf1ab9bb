//! What the SIMD kernels share.

use fearless_simd::prelude::*;

/// Turns the rows of a square into its columns. The vectors must have four lanes.
#[inline(always)]
pub(crate) fn transpose<S: Simd, V: SimdBase<S>>([a, b, c, d]: [V; 4]) -> [V; 4] {
    const { assert!(V::LEN == 4) };
    let (even, odd) = (a.interleave(c), b.interleave(d));
    let (low, high) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
    [low.0, low.1, high.0, high.1]
}

/// Copies into `f32`, with silence for what is under `smallest`: its square could be denormal.
#[inline(always)]
pub(crate) fn narrow(samples: &[f64], output: &mut [f32], smallest: f32) {
    for (out, &sample) in output.iter_mut().zip(samples) {
        let sample = sample as f32;
        *out = if sample.abs() < smallest { 0.0 } else { sample };
    }
}
