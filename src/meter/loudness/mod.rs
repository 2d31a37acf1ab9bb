//! BS.1770 loudness of the source and of its two folds.

mod histogram;
mod weighting;
mod windows;

use fearless_simd::prelude::*;

use super::block::{LANES, Lanes, Strip, Ticker};
use super::level::Bank;
use super::stage::{BANKS, LEFT, MONO, RIGHT, SOURCE};
use crate::layout::Layout;
use weighting::Weighting;
use windows::{STEPS_A_SECOND, Windows};

/// What is left of a filter's ringing under this is not a reading.
const SILENT_LUFS: f64 = -160.0;

/// BS.1770-5, Annex 1, equation 2.
fn lufs(power: f64) -> Option<f64> {
    (power > 0.0).then(|| -0.691 + 10.0 * libm::log10(power)).filter(|&lufs| lufs > SILENT_LUFS)
}

pub(super) struct LoudnessMeter {
    weightings: [Weighting; BANKS],
    /// For each channel of the source.
    weights: [f64; LANES],
    channels: usize,
    ticker: Ticker,
    pub(super) windows: Windows,
}

impl LoudnessMeter {
    pub(super) fn new(sample_rate: f64) -> LoudnessMeter {
        LoudnessMeter {
            weightings: std::array::from_fn(|_| Weighting::new(sample_rate)),
            weights: [0.0; LANES],
            channels: 0,
            ticker: Ticker::new(sample_rate, STEPS_A_SECOND),
            windows: Windows::new(),
        }
    }

    pub(super) fn set_sample_rate(&mut self, sample_rate: f64) {
        self.weightings.fill(Weighting::new(sample_rate));
        self.ticker = Ticker::new(sample_rate, STEPS_A_SECOND);
    }

    pub(super) fn set_source(&mut self, source: &Layout) {
        self.channels = source.channels();
        for (weight, &speaker) in self.weights.iter_mut().zip(source.speakers()) {
            *weight = source.loudness_weight(speaker);
        }
    }

    /// Drops the step that is being gathered, so that a measurement begins now.
    pub(super) fn begin(&mut self) {
        self.ticker.restart();
        self.weightings.iter_mut().for_each(|weighting| weighting.energy = Lanes::ZERO);
        self.windows.break_run();
    }

    /// Takes the first `frames` of the banks' last block, and tells whether a step has ended.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        banks: &[Bank; BANKS],
        frames: usize,
        measuring: bool,
    ) -> bool {
        let (mut done, mut stepped) = (0, false);
        while done < frames {
            let span = done..frames.min(done + self.ticker.left());
            for (index, (weighting, bank)) in self.weightings.iter_mut().zip(banks).enumerate() {
                let in_use = (SOURCE + self.channels).saturating_sub(index * LANES);
                for strip in Strip::covering(simd, in_use) {
                    weighting.process(strip, &bank.frames()[span.clone()]);
                }
            }
            done = span.end;
            if let Some(length) = self.ticker.advance(span.len()) {
                self.end_step(length, measuring);
                stepped = true;
            }
        }
        stepped
    }

    #[inline(never)]
    fn end_step(&mut self, frames: usize, measuring: bool) {
        let energies = self.weightings.each_mut().map(|each| std::mem::take(&mut each.energy));
        let power = |lane: usize| f64::from(energies[lane / LANES].0[lane % LANES]) / frames as f64;
        let weights = self.weights[..self.channels].iter().zip(SOURCE..);
        let source = weights.map(|(weight, lane)| weight * power(lane)).sum();
        self.windows.step([source, power(LEFT) + power(RIGHT), power(MONO)], measuring);
    }
}
