//! Lowers the sample rate, so that a short transform resolves the bass.

use bs775_core::dsp::windowed_sinc;
use fearless_simd::{f32x16, prelude::*};

use super::kernels::{Aligned, aligned};

/// The lower rate is at least this: three times the highest frequency that is read from it, which
/// leaves the filter a third of the rate to fall in.
const LOWEST_RATE: f64 = 1350.0;

/// Taps for each step of the factor. So many keep the aliases this far down.
const TAPS_PER_STEP: usize = 16;
const STOP_BAND_DB: f64 = 80.0;

/// The outputs that are summed side by side.
const RUN: usize = 4;

pub(super) struct Decimator {
    taps: Aligned<f32>,
}

impl Decimator {
    pub(super) fn new(sample_rate: f64) -> Decimator {
        let factor = 1usize << ((sample_rate / LOWEST_RATE) as usize).max(1).ilog2();
        let length = TAPS_PER_STEP * factor;
        let half = length as f64 / 2.0;
        let tap = |index: usize| {
            windowed_sinc(index as f64 + 0.5 - half, 0.5 / factor as f64, half, STOP_BAND_DB)
        };
        let sum: f64 = (0..length).map(tap).sum();
        Decimator { taps: aligned((0..length).map(|index| (tap(index) / sum) as f32)) }
    }

    /// A power of two.
    pub(super) fn factor(&self) -> usize {
        self.taps.len() / TAPS_PER_STEP
    }

    /// Fills `output`, a multiple of four long, from the end of `history`, which must also hold
    /// the taps' length before that.
    #[inline(always)]
    pub(super) fn run<S: Simd>(&self, simd: S, history: &[f32], output: &mut [f32]) {
        let (factor, (taps, _)) = (self.factor(), self.taps.as_chunks::<16>());
        let first = history.len() - (output.len() - 1) * factor - self.taps.len();
        for (run, output) in output.as_chunks_mut::<RUN>().0.iter_mut().enumerate() {
            let mut windows = [taps; RUN];
            for (index, window) in windows.iter_mut().enumerate() {
                let start = first + (run * RUN + index) * factor;
                *window = &history[start..].as_chunks().0[..taps.len()];
            }
            let mut sums = [f32x16::splat(simd, 0.0); RUN];
            for place in 0..taps.len() {
                let taps = f32x16::load_array_ref(simd, &taps[place]);
                for index in 0..RUN {
                    let samples = f32x16::load_array_ref(simd, &windows[index][place]);
                    sums[index] = samples.mul_add(taps, sums[index]);
                }
            }
            for index in 0..RUN {
                output[index] = sums[index].reduce_sum();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use bs775_core::dsp::gain_to_db;

    use super::*;

    #[test]
    fn the_bass_passes_and_its_aliases_do_not() {
        let decimator = Decimator::new(48_000.0);
        let peak_db = |hz: f64| {
            let tone = |index| (TAU * hz * f64::from(index) / 48_000.0).cos() as f32;
            let history: Vec<_> = (0..49_000).map(tone).collect();
            let mut output = [0.0; 1496];
            decimator.run(fearless_simd::Fallback::new(), &history, &mut output);
            gain_to_db(output.iter().fold(0.0, |peak, sample| sample.abs().max(peak)).into())
        };
        // The lower rate is 1500 Hz.
        for hz in [23.0, 121.0, 447.0] {
            assert!(peak_db(hz).abs() < 0.01, "{hz} Hz");
            for alias in [1500.0 - hz, 1500.0 + hz, 3000.0 - hz] {
                assert!(peak_db(alias) < -STOP_BAND_DB, "{alias} Hz");
            }
        }
    }
}
