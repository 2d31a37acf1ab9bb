//! The inner loops. They take the instruction set of the function that they are inlined into.

use aligned_vec::AVec;
use fearless_simd::{f32x8, prelude::*};
use realfft::num_complex::Complex32;

/// Values that start on a cache line, so that no vector straddles two.
pub(super) type Aligned<T> = AVec<T>;

pub(super) fn aligned<T>(values: impl IntoIterator<Item = T>) -> Aligned<T> {
    AVec::from_iter(0, values)
}

pub(super) fn zeros<T: Default>(length: usize) -> Aligned<T> {
    aligned((0..length).map(|_| T::default()))
}

/// The real part of the cross-power of two spectra.
#[inline(always)]
pub(super) fn cross_power<S: Simd>(simd: S, left: &[Complex32], right: &[Complex32]) -> f32 {
    let (left, left_rest) = left.as_chunks::<4>();
    let (right, right_rest) = right.as_chunks::<4>();
    let mut lanes = f32x8::splat(simd, 0.0);
    for (left, right) in left.iter().zip(right) {
        lanes += parts(simd, left) * parts(simd, right);
    }
    let rest = left_rest.iter().zip(right_rest);
    rest.fold(lanes.reduce_sum(), |sum, (left, right)| {
        sum + (left.re * right.re + left.im * right.im)
    })
}

#[inline(always)]
pub(super) fn parts<S: Simd>(simd: S, [a, b, c, d]: &[Complex32; 4]) -> f32x8<S> {
    f32x8::simd_from(simd, [a.re, a.im, b.re, b.im, c.re, c.im, d.re, d.im])
}

#[inline(always)]
pub(super) fn add_power(sum: &mut [f32], spectrum: &[Complex32], weight: f32) {
    for (sum, bin) in sum.iter_mut().zip(spectrum) {
        *sum += weight * bin.norm_sqr();
    }
}

#[inline(always)]
pub(super) fn add_scaled(sum: &mut [Complex32], spectrum: &[Complex32], gain: f32) {
    for (sum, bin) in sum.iter_mut().zip(spectrum) {
        *sum += bin * gain;
    }
}

/// Adds up a term of each bin's number and two values, in eight sums so that it vectorises.
#[inline(always)]
pub(super) fn sum_over(first: &[f32], second: &[f32], term: impl Fn(i32, f32, f32) -> f32) -> f32 {
    let ((first, first_rest), (second, second_rest)) =
        (first.as_chunks::<8>(), second.as_chunks::<8>());
    let (mut sums, mut bin) = ([0.0; 8], 0);
    for (first, second) in first.iter().zip(second) {
        for lane in 0..8 {
            sums[lane] += term(bin + lane as i32, first[lane], second[lane]);
        }
        bin += 8;
    }
    let [a, b, c, d, e, f, g, h] = sums;
    let mut sum = ((a + e) + (c + g)) + ((b + f) + (d + h));
    for (&first, &second) in first_rest.iter().zip(second_rest) {
        sum += term(bin, first, second);
        bin += 1;
    }
    sum
}

#[inline(always)]
pub(super) fn total(powers: &[f32]) -> f32 {
    sum_over(powers, powers, |_, power, _| power)
}
