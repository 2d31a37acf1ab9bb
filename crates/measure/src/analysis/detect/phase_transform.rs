//! The lag at which two channels agree, from the phases of their spectra alone (GCC-PHAT).
//!
//! Whatever is panned between two channels is in phase at no lag, however much reverberation and
//! however few loud notes lie over it. A delay moves that peak.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

use super::detector::Scene;
use super::phases::{HIGHEST_HZ, phases, shared_power};
use crate::analysis::bands::power;
use crate::analysis::frame::highest;
use crate::analysis::stft::Stft;

/// The first two bins hold any DC offset.
const FIRST_BIN: usize = 2;
/// Bins this far under the pair's level count for less.
const RANGE_DB: f32 = -70.0;
const LAGS: usize = 1024;
/// Longer lags, over a third of the window, could be aliases of still longer ones.
const REACH: usize = LAGS / 3;

/// About half a second makes a block. A quick mean of the blocks follows changes, and a slow one
/// brings a faint peak out of the reverberation. These are a block's shares in them.
const BLOCK_FRAMES: usize = 6;
const SHARES: [f32; 2] = [1.0 / 4.0, 1.0 / 24.0];
/// A peak is clear from these heights, if it exceeds any of the other sign by this factor.
const CLEAR: [f32; 2] = [0.15, 0.02];
const LEAD: f32 = 1.2;
/// A mean outlasts a fault, so the latest block must have this share of its peak too.
const LASTING: f32 = 0.3;
/// A lag under this is no offset.
const IN_TIME_MS: f64 = 0.2;
/// An offset leaves no more than this share of its peak in time.
const LEFT_IN_TIME: f32 = 0.6;

#[derive(Clone, Copy)]
pub(super) enum Alignment {
    Unclear,
    InTime,
    /// The second channel is late by `ms`. Channels that differ in nothing else peak at about 1.
    Offset {
        ms: f64,
        height: f32,
    },
}

pub(super) struct PhaseTransform {
    channels: [usize; 2],
    ms_per_lag: f64,
    bins: usize,
    transform: Arc<dyn ComplexToReal<f32>>,
    /// The sum over the block so far.
    phases: Vec<Complex32>,
    frames: usize,
    /// The correlation at each lag, of the latest block and as running means.
    latest: Vec<f32>,
    means: [Vec<f32>; 2],
    alignment: Alignment,
}

impl PhaseTransform {
    pub(super) fn new(channels: [usize; 2], treble: &Stft) -> PhaseTransform {
        let transform = RealFftPlanner::new().plan_fft_inverse(LAGS);
        PhaseTransform {
            channels,
            ms_per_lag: 1000.0 / (LAGS as f64 * treble.bin_hz),
            bins: ((HIGHEST_HZ / treble.bin_hz) as usize).min(treble.bins()),
            phases: transform.make_input_vec(),
            transform,
            frames: 0,
            latest: vec![0.0; LAGS],
            means: [vec![0.0; LAGS], vec![0.0; LAGS]],
            alignment: Alignment::Unclear,
        }
    }

    pub(super) fn judge(&mut self, scene: &Scene<'_>) -> Alignment {
        let Some(shared) = shared_power(scene, self.channels) else { return Alignment::Unclear };
        let now = phases(scene.treble, self.channels, FIRST_BIN, shared * power(RANGE_DB));
        let sums = &mut self.phases[FIRST_BIN..self.bins];
        sums.iter_mut().zip(now).for_each(|(sum, phase)| *sum += phase);
        self.frames += 1;
        if self.frames.is_multiple_of(BLOCK_FRAMES) {
            self.end_block();
        }
        self.alignment
    }

    fn end_block(&mut self) {
        self.transform
            .process(&mut self.phases, &mut self.latest)
            .expect("the buffers were made for this transform");
        self.phases.fill(Complex32::ZERO);
        self.latest.rotate_right(LAGS / 2);
        let scale = 1.0 / (2 * BLOCK_FRAMES * (self.bins - FIRST_BIN)) as f32;
        self.latest.iter_mut().for_each(|value| *value *= scale);
        for (means, share) in self.means.iter_mut().zip(SHARES) {
            let share = share.max(BLOCK_FRAMES as f32 / self.frames as f32);
            for (mean, latest) in means.iter_mut().zip(&self.latest) {
                *mean += share * (latest - *mean);
            }
        }
        let mut readings = self.means.iter().zip(CLEAR);
        let reading = readings.find_map(|(mean, clear)| self.read(mean, clear));
        self.alignment = reading.unwrap_or(Alignment::Unclear);
    }

    /// `None` if no peak is clear.
    fn read(&self, mean: &[f32], clear: f32) -> Option<Alignment> {
        let lag_ms = |at: usize| (at as f64 - (LAGS / 2) as f64) * self.ms_per_lag;
        let around = |reach: usize| &mean[LAGS / 2 - reach..=LAGS / 2 + reach];
        let (height, in_time) =
            (highest(around(REACH)), highest(around((IN_TIME_MS / self.ms_per_lag) as usize)));
        let low = around(REACH).iter().copied().fold(0.0, f32::min);
        if height <= clear.max(-LEAD * low) {
            return None;
        } else if in_time == height {
            return Some(Alignment::InTime);
        }
        let top = LAGS / 2 - REACH + around(REACH).iter().position(|&value| value == height)?;
        if in_time > LEFT_IN_TIME * height || self.latest[top] < LASTING * height {
            return Some(Alignment::Unclear);
        }
        let (before, after) = (mean[top - 1], mean[top + 1]);
        let between = (after - before) / (4.0 * height - 2.0 * (before + after)).max(f32::EPSILON);
        let ms = lag_ms(top) + f64::from(between.clamp(-0.5, 0.5)) * self.ms_per_lag;
        Some(Alignment::Offset { ms, height })
    }
}
