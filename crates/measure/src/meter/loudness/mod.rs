//! BS.1770 loudness of the source and of its two folds.
//!
//! The `weighting` filters give a power for each 10 ms. The `sliding` windows average those, and a
//! `histogram` gates them: in `windows` for the running figures, and later from the tenths that the
//! `recorder` keeps for a timeline.

mod histogram;
mod recorder;
mod sliding;
mod weighting;
mod windows;

use std::iter::zip;

use arrayvec::ArrayVec;
use bs775_core::layout::{Layout, MAX_CHANNELS};
use fearless_simd::prelude::*;
pub use histogram::{Histogram, lufs};
pub(super) use recorder::Recorder;
pub use sliding::Integration;
pub(crate) use sliding::Sliding;
use weighting::Weighting;
use windows::{HOP, STEPS_A_SECOND, Windows};

use super::block::{LANES, Track};
use super::input_block::InputBlock;
use super::mode::Mode;
use super::ticker::Ticker;

/// The lanes hold the folds' left, right and mono, and then the source.
const FOLDS: usize = 3;
const BANKS: usize = (FOLDS + MAX_CHANNELS).div_ceil(LANES);

#[derive(Clone)]
pub(super) struct LoudnessMeter {
    mode: Mode,
    weightings: [Weighting; BANKS],
    /// The source's channels that count, with their weights. Without the LFE, 5.1 fills one bank.
    weights: ArrayVec<(usize, f64), MAX_CHANNELS>,
    ticker: Ticker,
    pub(super) windows: Windows,
    pub(super) recorder: Option<Box<Recorder>>,
    /// For [`Mode::Powers`]: the source's power in each tenth, and the steps of the next one.
    pub(super) tenths: Vec<f32>,
    steps: ArrayVec<f64, HOP>,
}

impl LoudnessMeter {
    pub(super) fn new(sample_rate: f64, mode: Mode) -> LoudnessMeter {
        LoudnessMeter {
            mode,
            weightings: std::array::from_fn(|_| Weighting::new(sample_rate)),
            weights: ArrayVec::new(),
            ticker: Ticker::new(sample_rate, STEPS_A_SECOND),
            windows: Windows::new(),
            recorder: None,
            tenths: Vec::new(),
            steps: ArrayVec::new(),
        }
    }

    /// Puts the steps on the grid of a clock that now reads `start_s`, and records them.
    pub(super) fn record_from(&mut self, sample_rate: f64, start_s: f64) {
        self.set_sample_rate(sample_rate);
        let step_frames = sample_rate / STEPS_A_SECOND as f64;
        let start = (start_s * sample_rate).round();
        let step = ((start + 0.5) / step_frames).floor();
        let missed = (start - step * step_frames).round() as usize;
        self.ticker.advance(missed.min(self.ticker.left() - 1));
        self.recorder = Some(Box::new(Recorder::new(sample_rate, step as i64)));
    }

    /// Of the three mixes and the programme, in the block that comes next.
    pub(super) fn add_true_peaks(&mut self, peaks: [f32; 4], measuring: bool) {
        if measuring {
            self.windows.add_true_peaks(peaks);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.add_true_peaks(peaks);
        }
    }

    pub(super) fn finish(&mut self) {
        self.windows.finish();
        if let Some(recorder) = &mut self.recorder {
            recorder.finish();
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

    /// Drops the step that is being gathered, so that a measurement begins now. A recording keeps
    /// its grid.
    pub(super) fn begin(&mut self) {
        if self.recorder.is_none() {
            self.ticker.restart();
            self.weightings.iter_mut().for_each(|weighting| weighting.energy = [0.0; _]);
        }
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
        let is_silent = self.recorder.is_none()
            && tracks.as_flattened().iter().all(|track| track.is_silent())
            && self.weightings.iter().all(Weighting::is_at_rest);
        let banks = if is_silent { 0 } else { (FOLDS + self.weights.len()).div_ceil(LANES) };
        for (weighting, tracks) in zip(&mut self.weightings[..banks], tracks) {
            weighting.frames.push(simd, tracks);
        }
        if let Some(recorder) = &mut self.recorder {
            recorder.push(simd, block);
        }
        let (mut done, mut stepped) = (0, false);
        while done < frames {
            let span = done..frames.min(done + self.ticker.left());
            if let Some(recorder) = &mut self.recorder {
                recorder.process(simd, &mut self.weightings[0], span.clone());
            }
            for weighting in &mut self.weightings[usize::from(self.recorder.is_some())..banks] {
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
        if self.mode == Mode::Powers {
            self.steps.push(source);
            if self.steps.is_full() {
                self.tenths.push((self.steps.drain(..).sum::<f64>() / HOP as f64) as f32);
            }
            return;
        }
        let powers = [source, power(0) + power(1), power(2)];
        self.windows.step(powers, measuring && self.mode != Mode::Timeline);
        if let Some(recorder) = &mut self.recorder {
            recorder.end_step(frames, powers, self.windows.powers());
        }
    }
}
