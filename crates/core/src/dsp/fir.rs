//! What FIR filters are made of: windowed sincs, a sliding history and a dot product.

use std::f64::consts::PI;

/// A low-pass's impulse response `offset` samples from its middle, under a Kaiser window that
/// reaches `half_length` samples each way. `cutoff` is in cycles a sample.
pub fn windowed_sinc(offset: f64, cutoff: f64, half_length: f64, stop_band_db: f64) -> f64 {
    kaiser(offset, half_length, stop_band_db) * sinc(offset, cutoff)
}

fn kaiser(offset: f64, half_length: f64, stop_band_db: f64) -> f64 {
    // Kaiser's formula for more than 50 dB.
    let beta = 0.1102 * (stop_band_db - 8.7);
    let reach = offset / half_length;
    bessel_i0(beta * (1.0 - reach * reach).max(0.0).sqrt()) / bessel_i0(beta)
}

fn sinc(offset: f64, cutoff: f64) -> f64 {
    if offset == 0.0 { 2.0 * cutoff } else { libm::sin(2.0 * PI * cutoff * offset) / (PI * offset) }
}

pub(super) fn window(half_length: usize, stop_band_db: f64) -> Vec<f64> {
    let half = half_length as f64;
    (0..=2 * half_length).map(|index| kaiser(index as f64 - half, half, stop_band_db)).collect()
}

/// Makes `taps` a low-pass with unity gain at DC, under a window that is as long.
pub(super) fn tune_low_pass(taps: &mut [f64], window: &[f64], cutoff: f64) {
    let half = (window.len() / 2) as f64;
    for (index, (tap, window)) in taps.iter_mut().zip(window).enumerate() {
        *tap = window * sinc(index as f64 - half, cutoff);
    }
    let sum: f64 = taps.iter().sum();
    taps.iter_mut().for_each(|tap| *tap /= sum);
}

/// The 2 × `half_length` + 1 taps of a low-pass with unity gain at DC.
pub(super) fn low_pass(cutoff: f64, half_length: usize, stop_band_db: f64) -> Vec<f64> {
    let mut taps = vec![0.0; 2 * half_length + 1];
    tune_low_pass(&mut taps, &window(half_length, stop_band_db), cutoff);
    taps
}

fn bessel_i0(x: f64) -> f64 {
    let mut term = 1.0;
    (1..40).fold(1.0, |sum, k| {
        term *= x / f64::from(2 * k);
        sum + term * term
    })
}

/// The latest samples, always readable as one slice.
pub(super) struct RecentSamples {
    twice: Box<[f64]>,
    position: usize,
}

impl RecentSamples {
    pub(super) fn new(length: usize) -> RecentSamples {
        RecentSamples { twice: vec![0.0; 2 * length].into(), position: 0 }
    }

    #[inline]
    pub(super) fn push(&mut self, sample: f64) {
        let length = self.twice.len() / 2;
        self.position = self.position.checked_sub(1).unwrap_or(length - 1);
        self.twice[self.position] = sample;
        self.twice[self.position + length] = sample;
    }

    /// The sum of `taps` times the samples, newest first.
    #[inline]
    pub(super) fn convolve(&self, taps: &[f64]) -> f64 {
        let (samples, last_samples) = self.twice[self.position..][..taps.len()].as_chunks::<8>();
        let (taps, last_taps) = taps.as_chunks::<8>();
        // Eight sums in a fixed order vectorise, and round alike everywhere.
        let mut sums = [0.0; 8];
        for (samples, taps) in samples.iter().zip(taps) {
            sums = std::array::from_fn(|lane| sums[lane] + samples[lane] * taps[lane]);
        }
        let rest = last_samples.iter().zip(last_taps).map(|(sample, tap)| sample * tap);
        sums.into_iter().chain(rest).sum()
    }

    pub(super) fn clear(&mut self) {
        self.twice.fill(0.0);
    }
}
