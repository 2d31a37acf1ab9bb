//! BS.1770 loudness of the source and of its two folds.

mod histogram;
mod weighting;
mod windows;

use std::iter::zip;

use arrayvec::ArrayVec;
use fearless_simd::prelude::*;

use super::block::{LANES, Track};
use super::input_block::InputBlock;
use super::ticker::Ticker;
use crate::dsp::power_to_lufs;
use crate::layout::{Layout, MAX_CHANNELS};
use weighting::Weighting;
use windows::{STEPS_A_SECOND, Windows};

/// The lanes hold the folds' left, right and mono, and then the source.
const FOLDS: usize = 3;
const BANKS: usize = (FOLDS + MAX_CHANNELS).div_ceil(LANES);

/// What is left of a filter's ringing under this is not a reading.
const SILENT_LUFS: f64 = -160.0;

fn lufs(power: f64) -> Option<f64> {
    Some(power_to_lufs(power)).filter(|&lufs| lufs > SILENT_LUFS)
}

pub(super) struct LoudnessMeter {
    weightings: [Weighting; BANKS],
    /// The source's channels that count, with their weights. Without the LFE, 5.1 fills one bank.
    weights: ArrayVec<(usize, f64), MAX_CHANNELS>,
    ticker: Ticker,
    pub(super) windows: Windows,
}

impl LoudnessMeter {
    pub(super) fn new(sample_rate: f64) -> LoudnessMeter {
        LoudnessMeter {
            weightings: std::array::from_fn(|_| Weighting::new(sample_rate)),
            weights: ArrayVec::new(),
            ticker: Ticker::new(sample_rate, STEPS_A_SECOND),
            windows: Windows::new(),
        }
    }

    pub(super) fn set_sample_rate(&mut self, sample_rate: f64) {
        self.weightings.fill(Weighting::new(sample_rate));
        self.ticker = Ticker::new(sample_rate, STEPS_A_SECOND);
    }

    pub(super) fn set_source(&mut self, source: &Layout) {
        let weights = source.speakers().iter().map(|&speaker| source.loudness_weight(speaker));
        self.weights = weights.enumerate().filter(|&(_, weight)| weight > 0.0).collect();
    }

    /// Drops the step that is being gathered, so that a measurement begins now.
    pub(super) fn begin(&mut self) {
        self.ticker.restart();
        self.weightings.iter_mut().for_each(|weighting| weighting.energy = [0.0; _]);
        self.windows.break_run();
    }

    /// Takes the first `frames` of the gathered block, and tells whether a step has ended.
    #[inline(always)]
    pub(super) fn process<S: Simd>(
        &mut self,
        simd: S,
        block: &InputBlock,
        frames: usize,
        measuring: bool,
    ) -> bool {
        let mut tracks = [[&Track::SILENCE; LANES]; BANKS];
        let source = self.weights.iter().map(|&(lane, _)| &block.lanes.as_flattened()[lane]);
        for (place, track) in zip(tracks.as_flattened_mut(), block.folds.iter().chain(source)) {
            *place = track;
        }
        let banks = (FOLDS + self.weights.len()).div_ceil(LANES);
        for (weighting, tracks) in zip(&mut self.weightings[..banks], tracks) {
            weighting.frames.push(simd, tracks);
        }
        let (mut done, mut stepped) = (0, false);
        while done < frames {
            let span = done..frames.min(done + self.ticker.left());
            for weighting in &mut self.weightings[..banks] {
                weighting.process(simd, span.clone());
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
        let power = |lane: usize| f64::from(energies.as_flattened()[lane]) / frames as f64;
        let weights = zip(&self.weights, FOLDS..);
        let source = weights.map(|((_, weight), lane)| weight * power(lane)).sum();
        self.windows.step([source, power(0) + power(1), power(2)], measuring);
    }
}
