//! The inner loops, written so that they vectorise wherever they are inlined.

use realfft::num_complex::Complex32;

/// The sum of products of two slices whose length is a multiple of 16.
#[inline(always)]
pub(super) fn dot(left: &[f32], right: &[f32]) -> f32 {
    let mut lanes = [0.0; 16];
    for (left, right) in left.as_chunks::<16>().0.iter().zip(right.as_chunks::<16>().0) {
        for lane in 0..16 {
            lanes[lane] += left[lane] * right[lane];
        }
    }
    lanes.iter().sum()
}

/// The real part of the cross-power of two spectra.
#[inline(always)]
pub(super) fn cross_power(left: &[Complex32], right: &[Complex32]) -> f32 {
    let (left, left_rest) = left.as_chunks::<4>();
    let (right, right_rest) = right.as_chunks::<4>();
    let mut lanes = [Complex32::ZERO; 4];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..4 {
            lanes[lane].re += left[lane].re * right[lane].re;
            lanes[lane].im += left[lane].im * right[lane].im;
        }
    }
    let rest = left_rest.iter().zip(right_rest).map(|(a, b)| a.re * b.re + a.im * b.im);
    lanes.iter().map(|lane| lane.re + lane.im).chain(rest).sum()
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
