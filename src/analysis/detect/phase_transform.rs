//! The lag at which two channels agree, from the phases of their spectra alone (GCC-PHAT).
//!
//! Whatever is panned between two channels is in phase at no lag, however much reverberation and
//! however few loud notes lie over it. An inversion turns that peak over, and a delay moves it.

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

use super::detector::Scene;
use crate::analysis::bands::power;
use crate::analysis::frame::total;
use crate::analysis::stft::Stft;

/// The bins that are compared. The first two hold any DC offset.
const FIRST_BIN: usize = 2;
const HIGHEST_HZ: f64 = 8000.0;
const LAGS: usize = 1024;
/// Longer lags, over a third of the window, could be aliases of still longer ones.
const REACH: usize = LAGS / 3;

/// A pair is judged when both reach this level and are this close, in the bins within this range.
const FLOOR_DBFS: f32 = -60.0;
const BALANCE_DB: f32 = -15.0;
const RANGE_DB: f32 = -70.0;

/// About half a second makes a block, and each block has this share in the running mean.
const BLOCK_FRAMES: usize = 6;
const BLOCK_SHARE: f32 = 0.25;

/// A peak is clear from this height, if it exceeds any of the other sign by this factor.
const CLEAR: f32 = 0.08;
const LEAD: f32 = 1.2;
/// The mean outlasts a fault, so the latest sound must have this share of its peak too.
const LASTING: f32 = 0.3;
/// A lag under this is no offset.
const IN_TIME_MS: f64 = 0.2;
/// An offset leaves no more than this share of its peak at no lag.
const LEFT_IN_TIME: f32 = 0.6;

/// A clear peak confirms a fault after the first time, and one of this height after the second.
const NEEDED_S: f64 = 15.0;
const STRONG: f32 = 0.4;
const NEEDED_WHEN_STRONG_S: f64 = 4.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alignment {
    Unclear,
    InPhase,
    Inverted,
    /// The second channel is late by so many milliseconds.
    Offset(f64),
}

pub(super) struct PhaseTransform {
    channels: [usize; 2],
    ms_per_lag: f64,
    /// They fall by 3 dB an octave, so that the bass counts though it has few bins. Their sum makes
    /// a block of identical channels peak at 1.
    weights: Vec<f32>,
    transform: Arc<dyn ComplexToReal<f32>>,
    cross: Vec<Complex32>,
    phases: Vec<Complex32>,
    /// The correlation at no lag, of the block so far.
    at_no_lag: f32,
    frames: usize,
    /// The correlation at each lag, of the latest block and as a running mean.
    latest: Vec<f32>,
    mean: Vec<f32>,
    blocks: f32,
    alignment: Alignment,
    /// The height of the peak behind `alignment`.
    pub(super) height: f32,
}

impl PhaseTransform {
    pub(super) fn new(channels: [usize; 2], treble: &Stft) -> PhaseTransform {
        let bins = ((HIGHEST_HZ / treble.bin_hz) as usize).min(treble.bins());
        let weight = |bin: usize| if bin < FIRST_BIN { 0.0 } else { 1.0 / (bin as f32).sqrt() };
        let sum = 2.0 * BLOCK_FRAMES as f32 * (0..bins).map(weight).sum::<f32>();
        let transform = RealFftPlanner::new().plan_fft_inverse(LAGS);
        PhaseTransform {
            channels,
            ms_per_lag: 1000.0 / (LAGS as f64 * treble.bin_hz),
            weights: (0..bins).map(|bin| weight(bin) / sum).collect(),
            cross: vec![Complex32::ZERO; bins],
            phases: transform.make_input_vec(),
            transform,
            at_no_lag: 0.0,
            frames: 0,
            latest: vec![0.0; LAGS],
            mean: vec![0.0; LAGS],
            blocks: 0.0,
            alignment: Alignment::Unclear,
            height: 0.0,
        }
    }

    /// For how long the present alignment must hold to be a fault.
    pub(super) fn needed_s(&self) -> f64 {
        if self.height >= STRONG { NEEDED_WHEN_STRONG_S } else { NEEDED_S }
    }

    pub(super) fn judge(&mut self, scene: &Scene<'_>) -> Alignment {
        let [one, other] = self.channels.map(|channel| total(scene.frame.channel(channel)));
        let floor = power(FLOOR_DBFS).max(one.max(other) * power(BALANCE_DB));
        if scene.is_line_up || one.min(other) < floor {
            return Alignment::Unclear;
        }
        let [first, second] = self.channels.map(|channel| scene.treble.spectrum(channel));
        for (cross, (first, second)) in self.cross.iter_mut().zip(first.iter().zip(second)) {
            *cross = first.conj() * second;
        }
        let floor = (one * other).sqrt() * power(RANGE_DB);
        for (phase, (cross, weight)) in
            self.phases.iter_mut().zip(self.cross.iter().zip(&self.weights))
        {
            *phase += cross * (weight / (cross.norm_sqr().sqrt() + floor));
        }
        let at_no_lag = 2.0 * self.phases.iter().map(|phase| phase.re).sum::<f32>();
        let own =
            (at_no_lag - std::mem::replace(&mut self.at_no_lag, at_no_lag)) * BLOCK_FRAMES as f32;
        self.frames = (self.frames + 1) % BLOCK_FRAMES;
        if self.frames == 0 {
            self.end_block();
        }
        // An inversion is dated to the frame, as the plain correlation dates it.
        let has_ended = self.alignment == Alignment::Inverted && -own < LASTING * self.height;
        if has_ended { Alignment::Unclear } else { self.alignment }
    }

    fn end_block(&mut self) {
        self.transform
            .process(&mut self.phases, &mut self.latest)
            .expect("the buffers were made for this transform");
        self.phases.fill(Complex32::ZERO);
        self.at_no_lag = 0.0;
        self.latest.rotate_right(LAGS / 2);
        self.blocks += 1.0;
        let share = BLOCK_SHARE.max(1.0 / self.blocks);
        for (mean, latest) in self.mean.iter_mut().zip(&self.latest) {
            *mean += share * (latest - *mean);
        }
        (self.alignment, self.height) = self.read_peaks();
        // A strong fault has ended. Its fading mean would later pass for a weak one by chance.
        let has_ended = |at: usize| {
            let is_fault = self.mean[at] < 0.0 || at.abs_diff(LAGS / 2) > 1;
            is_fault && self.mean[at].abs() >= STRONG && self.latest[at] / self.mean[at] < 0.3
        };
        if self.alignment == Alignment::Unclear && (0..LAGS).any(has_ended) {
            self.mean.fill(0.0);
        }
    }

    fn read_peaks(&self) -> (Alignment, f32) {
        let (mut top, mut bottom) = (LAGS / 2, LAGS / 2);
        for at in LAGS / 2 - REACH..=LAGS / 2 + REACH {
            top = if self.mean[at] > self.mean[top] { at } else { top };
            bottom = if self.mean[at] < self.mean[bottom] { at } else { bottom };
        }
        let (high, low, in_time) = (self.mean[top], -self.mean[bottom], self.mean[LAGS / 2]);
        let lag_ms = |at: usize| (at as f64 - (LAGS / 2) as f64) * self.ms_per_lag;
        let is_in_time = |at: usize| lag_ms(at).abs() < IN_TIME_MS;
        let lasts = |at: usize| self.latest[at] / self.mean[at] > LASTING;
        if low > CLEAR.max(LEAD * high) && is_in_time(bottom) && lasts(bottom) {
            (Alignment::Inverted, low)
        } else if high > low && is_in_time(top) {
            (Alignment::InPhase, high)
        } else if high > CLEAR.max(LEAD * low) && in_time < LEFT_IN_TIME * high && lasts(top) {
            let (before, after) = (self.mean[top - 1], self.mean[top + 1]);
            let between =
                (after - before) / (4.0 * high - 2.0 * (before + after)).max(f32::EPSILON);
            let between_ms = f64::from(between.clamp(-0.5, 0.5)) * self.ms_per_lag;
            (Alignment::Offset(lag_ms(top) + between_ms), high)
        } else {
            (Alignment::Unclear, 0.0)
        }
    }
}
