//! The two halves of a look-ahead true-peak limiter: finding peaks, and the gain that holds them.

use std::collections::VecDeque;

use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;

use super::fir::windowed_sinc;
use super::{CHUNK, Row};

/// Eight points a sample miss a peak at 20 kHz by 0.14 dB at most; four would miss it by 0.55.
const POINTS: usize = 8;
const TAPS: usize = 40;
const STOP_BAND_DB: f64 = 60.0;
/// Meters use a filter this short (BS.1770-5, Annex 2). Near half the sample rate it can read
/// higher than the truth, so its points are held too.
const METER_POINTS: usize = 4;
const METER_TAPS: usize = 12;
const KERNELS: usize = (POINTS - 1) + (METER_POINTS - 1);

const ATTACK_SECONDS: f64 = 0.0015;
/// Half a cycle of 40 Hz, so that the gain does not ride on bass waveforms.
const HOLD_SECONDS: f64 = 0.0125;
const RELEASE_SECONDS: f64 = 0.08;
/// Samples of level gain on each side of a peak, since its neighbours shape it too.
const MARGIN: usize = 4;
/// Reductions are summed as integers of this scale, so that the gain comes back to exactly 1.
const FULL_REDUCTION: f64 = (1_u64 << 40) as f64;

/// One channel's latest samples, followed by room for a chunk.
pub(crate) type PeakHistory = [f64; TAPS - 1 + CHUNK];

pub(crate) struct PeakFinder {
    between: [[f64; TAPS]; KERNELS],
    /// The most by which an interpolated value can exceed the samples around it.
    largest_overshoot: f64,
}

impl PeakFinder {
    pub fn new() -> PeakFinder {
        let kernel = |fraction: f64, length: usize| {
            let half = (length / 2) as f64;
            std::array::from_fn(|tap| match tap as f64 - (TAPS / 2 - 1) as f64 - fraction {
                offset if offset.abs() < half => windowed_sinc(offset, 0.5, half, STOP_BAND_DB),
                _ => 0.0,
            })
        };
        let between: [[f64; TAPS]; KERNELS] = std::array::from_fn(|index| match index + 1 {
            point @ ..POINTS => kernel(point as f64 / POINTS as f64, TAPS),
            point => {
                let fraction = (point + 1 - POINTS) as f64 / METER_POINTS as f64;
                kernel(fraction, METER_TAPS)
            }
        });
        let overshoots = between.iter().map(|taps| taps.iter().map(|tap| tap.abs()).sum());
        PeakFinder { between, largest_overshoot: overshoots.fold(0.0, f64::max) }
    }

    /// Raises each of `peaks` to the channel's true peak half the filter's length earlier. Peaks
    /// that cannot reach `ceiling` may be left out.
    pub fn raise(
        &self,
        level: Level,
        history: &mut PeakHistory,
        samples: &[f64],
        ceiling: f64,
        peaks: &mut Row,
    ) {
        let frames = samples.len();
        history[TAPS - 1..][..frames].copy_from_slice(samples);
        let safe = ceiling / self.largest_overshoot;
        if history[..TAPS - 1 + frames]
            .iter()
            .fold(false, |loud, sample| loud | (sample.abs() >= safe))
        {
            dispatch!(level, simd => interpolate(simd, &self.between, history, frames, peaks));
        }
        history.copy_within(frames..frames + TAPS - 1, 0);
    }
}

/// Works on whole vectors; what it writes past `frames` is never read.
#[simd]
fn interpolate<S: Simd>(
    simd: S,
    between: &[[f64; TAPS]; KERNELS],
    history: &PeakHistory,
    frames: usize,
    peaks: &mut Row,
) {
    let width = S::f64s::LEN;
    for start in (0..frames).step_by(width) {
        let window = &history[start..start + TAPS - 1 + width];
        let mut sums = [S::f64s::splat(simd, 0.0); KERNELS];
        for tap in 0..TAPS {
            let samples = S::f64s::from_slice(simd, &window[tap..tap + width]);
            for (sum, taps) in sums.iter_mut().zip(between) {
                *sum += samples * taps[tap];
            }
        }
        let peaks = &mut peaks[start..start + width];
        let on_sample = S::f64s::from_slice(simd, &window[TAPS / 2 - 1..][..width]).abs();
        let mut peak = S::f64s::from_slice(simd, peaks).max(on_sample);
        for sum in sums {
            peak = peak.max(sum.abs());
        }
        peak.store_slice(peaks);
    }
}

/// Turns peaks into a gain that has fallen far enough by the time each peak leaves the delay.
pub(crate) struct LimiterGain {
    clock: u64,
    hold: u64,
    /// The reductions that could still become the largest within the hold, and when each came.
    candidates: VecDeque<(u64, f64)>,
    release: f64,
    reduction: f64,
    recent: Box<[u64]>,
    position: usize,
    recent_sum: u64,
}

impl LimiterGain {
    pub fn new(sample_rate: f64) -> LimiterGain {
        let attack = attack_samples(sample_rate);
        let hold = attack + 2 * MARGIN + 1 + (HOLD_SECONDS * sample_rate) as usize;
        LimiterGain {
            clock: 0,
            hold: hold as u64,
            candidates: VecDeque::with_capacity(hold + 1),
            release: libm::exp(-1.0 / (RELEASE_SECONDS * sample_rate)),
            reduction: 0.0,
            recent: vec![0; attack].into(),
            position: 0,
            recent_sum: 0,
        }
    }

    /// How long the signal must be delayed to meet its gain.
    pub fn latency(sample_rate: f64) -> usize {
        TAPS / 2 + attack_samples(sample_rate) - 1 + MARGIN
    }

    pub fn step(&mut self, peak: f64, ceiling: f64) -> f64 {
        self.clock += 1;
        self.candidates.pop_front_if(|(since, _)| self.clock - *since >= self.hold);
        if peak > ceiling {
            let needed = 1.0 - ceiling / peak;
            while self.candidates.pop_back_if(|(_, reduction)| *reduction <= needed).is_some() {}
            self.candidates.push_back((self.clock, needed));
        }
        let held = self.candidates.front().map_or(0.0, |&(_, reduction)| reduction);
        let released = if self.reduction > 1e-6 { self.reduction * self.release } else { 0.0 };
        self.reduction = held.max(released);

        let newest = (self.reduction * FULL_REDUCTION) as i64 as u64;
        self.recent_sum =
            self.recent_sum + newest - std::mem::replace(&mut self.recent[self.position], newest);
        self.position = if self.position + 1 == self.recent.len() { 0 } else { self.position + 1 };
        1.0 - self.recent_sum as f64 / (FULL_REDUCTION * self.recent.len() as f64)
    }

    pub fn clear(&mut self) {
        self.candidates.clear();
        self.recent.fill(0);
        (self.reduction, self.recent_sum) = (0.0, 0);
    }
}

fn attack_samples(sample_rate: f64) -> usize {
    (ATTACK_SECONDS * sample_rate).ceil() as usize
}
