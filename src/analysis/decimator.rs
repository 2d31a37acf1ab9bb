//! Lowers the sample rate, so that a short transform resolves the bass.

use std::f64::consts::{PI, TAU};

use fearless_simd::Simd;

use super::kernels::dot;

/// The lower rate is at least this: three times the highest frequency that is read from it, which
/// leaves the filter a third of the rate to fall in.
const LOWEST_RATE: f64 = 1350.0;

/// Taps for each step of the factor. With a Blackman window, aliases lie 74 dB down or more.
const TAPS_PER_STEP: usize = 16;

pub(super) struct Decimator {
    taps: Vec<f32>,
}

impl Decimator {
    pub(super) fn new(sample_rate: f64) -> Decimator {
        let factor = 1usize << ((sample_rate / LOWEST_RATE) as usize).max(1).ilog2();
        let length = TAPS_PER_STEP * factor;
        let tap = |index: usize| {
            let offset = index as f64 - (length - 1) as f64 / 2.0;
            let turn = TAU * offset / length as f64;
            let window = 0.42 + 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos();
            window * (PI * offset / factor as f64).sin() / offset
        };
        let sum: f64 = (0..length).map(tap).sum();
        Decimator { taps: (0..length).map(|index| (tap(index) / sum) as f32).collect() }
    }

    /// A power of two.
    pub(super) fn factor(&self) -> usize {
        self.taps.len() / TAPS_PER_STEP
    }

    /// Fills `output` from the end of `history`, which must also hold the taps' length before that.
    #[inline(always)]
    pub(super) fn run(&self, simd: impl Simd, history: &[f32], output: &mut [f32]) {
        let first = history.len() - (output.len() - 1) * self.factor() - self.taps.len();
        let windows = history[first..].windows(self.taps.len()).step_by(self.factor());
        for (sample, window) in output.iter_mut().zip(windows) {
            *sample = dot(simd, window, &self.taps);
        }
    }
}
