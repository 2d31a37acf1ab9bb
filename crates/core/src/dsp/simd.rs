//! What the SIMD kernels share.

use fearless_simd::{f64x8, prelude::*};

/// Turns the rows of a square into its columns. The vectors must have four lanes.
#[inline(always)]
pub fn transpose<S: Simd, V: SimdBase<S>>([a, b, c, d]: [V; 4]) -> [V; 4] {
    const { assert!(V::LEN == 4) };
    let (even, odd) = (a.interleave(c), b.interleave(d));
    let (low, high) = (even.0.interleave(odd.0), even.1.interleave(odd.1));
    [low.0, low.1, high.0, high.1]
}

/// Copies into `f32`, with silence for what is under `smallest`: its square could be denormal.
#[inline(always)]
pub fn narrow(samples: &[f64], output: &mut [f32], smallest: f32) {
    for (out, &sample) in output.iter_mut().zip(samples) {
        let sample = sample as f32;
        *out = if sample.abs() < smallest { 0.0 } else { sample };
    }
}

/// The highest size among finite samples.
#[inline(always)]
pub fn peak<S: Simd>(simd: S, samples: &[f64]) -> f64 {
    let (vectors, rest) = samples.as_chunks();
    let mut peaks = f64x8::splat(simd, 0.0);
    for vector in vectors {
        peaks = peaks.max(f64x8::load_array_ref(simd, vector).abs());
    }
    rest.iter().fold(peaks.reduce_max(), |peak, sample| peak.max(sample.abs()))
}
