//! The waveform between the samples, at four times the rate. BS.1770-5, Annex 2.
//!
//! The rate is doubled twice. After the first time the signal fills less than half of the band, so
//! the second filter can be short. Together they hold a sine within 0.05 dB up to 0.4 of the rate.

use bs775_core::dsp::windowed_sinc;
use fearless_simd::{f32x16, prelude::*};

use crate::meter::block::BLOCK;

/// Each filter's samples on one side of a point.
const FIRST_REACH: usize = 8;
const SECOND_REACH: usize = 3;

/// The frames before a block that its points depend on.
pub(super) const HISTORY: usize = 2 * FIRST_REACH - 1;
/// The same for the midpoints.
pub(super) const EARLIER_MIDPOINTS: usize = SECOND_REACH - 1;

/// The values in a vector: sixteen frames of one channel, or two frames of eight.
const WIDTH: usize = 16;

/// The vectors that are summed side by side, so that none waits for its last addition.
const RUN: usize = 2;

/// Half of each filter's taps, from the middle out.
#[derive(Clone, Copy)]
pub(super) struct Oversampler {
    first: [f32; FIRST_REACH],
    second: [f32; SECOND_REACH],
}

/// `STRIDE` is the distance from one frame to the next: eight where the lanes are channels,
/// and 1 where they are successive frames.
impl Oversampler {
    pub(super) fn new() -> Oversampler {
        Oversampler { first: midpoint_taps(54.0), second: midpoint_taps(58.0) }
    }

    /// The most by which a point can exceed the samples around it, as a factor.
    pub(super) fn largest_overshoot(self) -> f32 {
        let gain = |taps: &[f32]| 2.0 * taps.iter().map(|tap| tap.abs()).sum::<f32>();
        gain(&self.first) * gain(&self.second)
    }

    /// The true peak of the block of one channel that ends `samples`.
    #[inline(always)]
    pub(super) fn block_peak<S: Simd>(
        self,
        simd: S,
        samples: &[f32],
        midpoints: &mut [f32],
    ) -> f32 {
        self.find_midpoints::<S, 1>(simd, samples, midpoints);
        let mut peak = f32x16::splat(simd, 0.0);
        for vector in 0..BLOCK / WIDTH {
            let [a, b, c, d] = self.rectified::<S, 1>(simd, samples, midpoints, vector);
            peak = peak.max(a.max(b).max(c.max(d)));
        }
        peak.reduce_max()
    }

    /// Moves `midpoints` on by the block that ends `samples`.
    #[inline(always)]
    pub(super) fn find_midpoints<S: Simd, const STRIDE: usize>(
        self,
        simd: S,
        samples: &[f32],
        midpoints: &mut [f32],
    ) {
        midpoints.copy_within(BLOCK * STRIDE.., 0);
        let (midpoints, _) = midpoints[EARLIER_MIDPOINTS * STRIDE..].as_chunks_mut::<WIDTH>();
        for run in 0..BLOCK * STRIDE / WIDTH / RUN {
            let mut sums = [f32x16::splat(simd, 0.0); RUN];
            for tap in 0..FIRST_REACH {
                for index in 0..RUN {
                    let samples = &samples[(run * RUN + index) * WIDTH..];
                    let pair = frame::<S, STRIDE>(simd, samples, FIRST_REACH - 1 - tap)
                        + frame::<S, STRIDE>(simd, samples, FIRST_REACH + tap);
                    sums[index] = pair.mul_add(self.first[tap], sums[index]);
                }
            }
            for index in 0..RUN {
                sums[index].store_array(&mut midpoints[run * RUN + index]);
            }
        }
    }

    /// A vector of rectified samples, and the three points that follow each.
    #[inline(always)]
    pub(super) fn rectified<S: Simd, const STRIDE: usize>(
        self,
        simd: S,
        samples: &[f32],
        midpoints: &[f32],
        vector: usize,
    ) -> [f32x16<S>; 4] {
        let samples = &samples[vector * WIDTH + (FIRST_REACH - SECOND_REACH) * STRIDE..];
        let midpoints = &midpoints[vector * WIDTH..];
        // Samples and midpoints in turn: the signal at twice the rate.
        let mut doubled = [f32x16::splat(simd, 0.0); 2 * SECOND_REACH + 1];
        for (index, point) in doubled.iter_mut().enumerate() {
            let from = if index % 2 == 0 { samples } else { midpoints };
            *point = frame::<S, STRIDE>(simd, from, index / 2);
        }
        let [a, b, sample, middle, e, f, g] = doubled;
        let [near, between, far] = self.second;
        let before = (sample + middle).mul_add(near, (b + e).mul_add(between, (a + f) * far));
        let after = (middle + e).mul_add(near, (sample + f).mul_add(between, (b + g) * far));
        [sample.abs(), before.abs(), middle.abs(), after.abs()]
    }
}

#[inline(always)]
fn frame<S: Simd, const STRIDE: usize>(simd: S, samples: &[f32], frame: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &samples[frame * STRIDE..][..WIDTH])
}

fn midpoint_taps<const REACH: usize>(stop_band_db: f64) -> [f32; REACH] {
    let tap = |index| windowed_sinc(index as f64 + 0.5, 0.5, REACH as f64, stop_band_db);
    let sum: f64 = (0..REACH).map(tap).sum();
    std::array::from_fn(|index| (tap(index) / (2.0 * sum)) as f32)
}
