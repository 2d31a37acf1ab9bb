//! A fourth-order Linkwitz-Riley crossover for many channels at once, one in each SIMD lane.
//!
//! It gives each channel's all-pass and its low band; the high band is their difference. State
//! variable filters keep their accuracy at 40 Hz and 384 kHz, and stay quiet while they glide.

use std::f64::consts::SQRT_2;

use fearless_simd::{Level, dispatch, f64x8, prelude::*};
use fearless_simd_macros::simd;

use super::biquad::prewarp;
use super::{CHUNK, Ramp, Row, flush};

pub(crate) const LANES: usize = 8;

/// One value for each channel of a batch.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Lanes([f64; LANES]);

/// One frame's coefficients: how much of the first state stays in it, what the input adds to each
/// state, and how much of the band-pass the all-pass takes away.
#[derive(Clone, Copy, Default)]
struct Tuning {
    keep: f64,
    into_first: f64,
    into_second: f64,
    depth: f64,
}

impl Tuning {
    fn new(warped: f64, wet: f64) -> Tuning {
        let scale = 2.0 / (1.0 + warped * (warped + SQRT_2));
        Tuning {
            keep: scale - 1.0,
            into_first: scale * warped,
            into_second: scale * warped * warped,
            depth: SQRT_2 * wet,
        }
    }
}

/// A crossover for `BATCHES` × [`LANES`] channels.
pub(crate) struct Crossover<const BATCHES: usize> {
    sample_rate: f64,
    warped: Ramp,
    /// From no filter at 0 to the whole all-pass at 1.
    wet: Ramp,
    is_idle: bool,
    tunings: [Tuning; CHUNK],
    /// Whether all of `tunings` holds the ramps' final values.
    tuned: bool,
    states: [[Lanes; 4]; BATCHES],
    passed: [Lanes; CHUNK],
    low: [Lanes; CHUNK],
}

impl<const BATCHES: usize> Crossover<BATCHES> {
    pub(crate) fn new(sample_rate: f64) -> Box<Self> {
        Box::new(Crossover {
            sample_rate,
            warped: Ramp::new(sample_rate, 0.0),
            wet: Ramp::new(sample_rate, 0.0),
            is_idle: true,
            tunings: [Tuning::default(); CHUNK],
            tuned: false,
            states: [Default::default(); BATCHES],
            passed: [Lanes::default(); CHUNK],
            low: [Lanes::default(); CHUNK],
        })
    }

    /// Glides to a frequency, or fades out for `None`.
    pub(crate) fn aim(&mut self, hz: Option<f64>) {
        if let Some(hz) = hz {
            self.warped.aim(prewarp(self.sample_rate, hz));
            if self.is_idle {
                self.restart();
                self.is_idle = false;
            }
        }
        self.wet.aim(if hz.is_some() { 1.0 } else { 0.0 });
        self.tuned = false;
    }

    pub(crate) fn is_idle(&self) -> bool {
        self.is_idle
    }

    /// Lands on the targets and forgets the signal.
    pub(crate) fn restart(&mut self) {
        self.warped.finish();
        self.wet.finish();
        self.tuned = false;
        self.states = [Default::default(); BATCHES];
        self.is_idle = self.wet.rests_at(0.0);
    }

    /// Flushes the state, and falls idle once it has faded out.
    pub(crate) fn tick(&mut self) {
        if !self.is_idle {
            self.states.as_flattened_mut().iter_mut().for_each(|state| flush(&mut state.0));
            self.is_idle = self.wet.rests_at(0.0);
        }
    }

    /// Replaces each channel whose bit is set in `channels` by its all-pass, and writes its low
    /// band to the same row of `lows`.
    pub(crate) fn split(
        &mut self,
        level: Level,
        channels: u32,
        rows: &mut [Row],
        lows: &mut [Row],
        frames: usize,
    ) {
        self.tune(frames);
        let batches = rows.chunks_mut(LANES).zip(lows.chunks_mut(LANES)).zip(&mut self.states);
        for (batch, ((rows, lows), state)) in batches.enumerate() {
            let used = (channels >> (batch * LANES)) as u8;
            if used == 0 {
                continue;
            }
            let (passed, low) = (&mut self.passed[..frames], &mut self.low[..frames]);
            let lanes = (0..rows.len()).filter(|lane| used >> lane & 1 == 1);
            passed.fill(Lanes::default());
            for lane in lanes.clone() {
                passed
                    .iter_mut()
                    .zip(&rows[lane])
                    .for_each(|(frame, &sample)| frame.0[lane] = sample);
            }
            dispatch!(level, simd => filter(simd, state, &self.tunings, passed, low));
            for lane in lanes {
                rows[lane]
                    .iter_mut()
                    .zip(&*passed)
                    .for_each(|(sample, frame)| *sample = frame.0[lane]);
                lows[lane]
                    .iter_mut()
                    .zip(&*low)
                    .for_each(|(sample, frame)| *sample = frame.0[lane]);
            }
        }
    }

    fn tune(&mut self, frames: usize) {
        if self.warped.is_moving() || self.wet.is_moving() {
            self.tunings[..frames].fill_with(|| Tuning::new(self.warped.step(), self.wet.step()));
        } else if !self.tuned {
            self.tunings.fill(Tuning::new(self.warped.value(), self.wet.value()));
            self.tuned = true;
        }
    }
}

/// Two Butterworth sections with trapezoidal integrators. Each output is the mean of a state
/// before and after the step, which keeps the recursion as short as it can be.
#[simd]
fn filter<S: Simd>(
    simd: S,
    state: &mut [Lanes; 4],
    tunings: &[Tuning],
    passed: &mut [Lanes],
    low: &mut [Lanes],
) {
    let mut band_a = f64x8::from_slice(simd, &state[0].0);
    let mut low_a = f64x8::from_slice(simd, &state[1].0);
    let mut band_b = f64x8::from_slice(simd, &state[2].0);
    let mut low_b = f64x8::from_slice(simd, &state[3].0);
    for ((tuning, passed), low) in tunings.iter().zip(passed).zip(low) {
        let input = f64x8::from_slice(simd, &passed.0);
        let error = input - low_a;
        let next_band = band_a * tuning.keep + error * tuning.into_first;
        let next_low = (low_a + band_a * tuning.into_first) + error * tuning.into_second;
        (input - (band_a + next_band) * tuning.depth).store_slice(&mut passed.0);
        let error = (low_a + next_low) * 0.5 - low_b;
        (band_a, low_a) = (next_band, next_low);

        let next_band = band_b * tuning.keep + error * tuning.into_first;
        let next_low = (low_b + band_b * tuning.into_first) + error * tuning.into_second;
        ((low_b + next_low) * 0.5).store_slice(&mut low.0);
        (band_b, low_b) = (next_band, next_low);
    }
    band_a.store_slice(&mut state[0].0);
    low_a.store_slice(&mut state[1].0);
    band_b.store_slice(&mut state[2].0);
    low_b.store_slice(&mut state[3].0);
}
