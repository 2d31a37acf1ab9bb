//! The inner loops. They take the instruction set of the function that they are inlined into.

use aligned_vec::AVec;
use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{f32x16, prelude::*};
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
    let (left, left_rest) = cast_slice(left).as_chunks();
    let (right, right_rest) = cast_slice(right).as_chunks();
    let mut lanes = f32x16::splat(simd, 0.0);
    for (left, right) in left.iter().zip(right) {
        lanes += f32x16::load_array_ref(simd, left) * f32x16::load_array_ref(simd, right);
    }
    let rest = left_rest.as_chunks().0.iter().zip(right_rest.as_chunks().0);
    rest.fold(lanes.reduce_sum(), |sum, ([a, b], [c, d])| sum + (a * c + b * d))
}

#[inline(always)]
pub(super) fn add_power(sum: &mut [f32], spectrum: &[Complex32], weight: f32) {
    for (sum, bin) in sum.iter_mut().zip(spectrum) {
        *sum += weight * bin.norm_sqr();
    }
}

#[inline(always)]
pub(super) fn add_scaled(sum: &mut [Complex32], spectrum: &[Complex32], gain: f32) {
    for (sum, part) in cast_slice_mut::<_, f32>(sum).iter_mut().zip(cast_slice::<_, f32>(spectrum))
    {
        *sum += part * gain;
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
    // Added in pairs, they would lead the compiler to vectors of two.
    let mut sum: f32 = sums.iter().sum();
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
