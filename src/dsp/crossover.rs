//! A fourth-order Linkwitz-Riley crossover for many channels at once, one in each SIMD lane.
//!
//! It gives each channel's all-pass and its low band; the high band is their difference. State
//! variable filters keep their accuracy at 40 Hz and 384 kHz, and stay quiet while they glide.

use std::f64::consts::SQRT_2;

use fearless_simd::{Level, dispatch, f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::biquad::prewarp;
use super::{CHUNK, Ramp, Row, flush, transpose};

pub(crate) const LANES: usize = 4;

/// One value for each channel of a batch.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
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
            let used = (channels >> (batch * LANES)) as u8 & ((1 << LANES) - 1);
            if used != 0 {
                let tunings = &self.tunings[..frames];
                dispatch!(level, simd => filter(simd, state, tunings, used, rows, lows));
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

/// Takes the rows in squares of four channels by four frames. The last square may reach past the
/// frames in use, where a row holds nothing of value.
#[simd]
fn filter<S: Simd>(
    simd: S,
    state: &mut [Lanes; 4],
    tunings: &[Tuning],
    used: u8,
    rows: &mut [Row],
    lows: &mut [Row],
) {
    let zeros = [f64x4::splat(simd, 0.0); LANES];
    let is_used = |lane: usize| used >> lane & 1 == 1;
    let mut states = [zeros[0]; 4];
    for (vector, lanes) in states.iter_mut().zip(&*state) {
        *vector = f64x4::from_slice(simd, &lanes.0);
    }
    for (square, tunings) in tunings.chunks(LANES).enumerate() {
        let span = square * LANES..(square + 1) * LANES;
        let (mut passed, mut low) = (zeros, zeros);
        for lane in 0..LANES {
            if is_used(lane) {
                passed[lane] = f64x4::from_slice(simd, &rows[lane][span.clone()]);
            }
        }
        passed = transpose(passed);
        for frame in 0..LANES {
            if let Some(tuning) = tunings.get(frame) {
                let [band_a, low_a, band_b, low_b] = &mut states;
                let (twice_band, half_way) = section(tuning, band_a, low_a, passed[frame]);
                passed[frame] -= twice_band * tuning.depth;
                low[frame] = section(tuning, band_b, low_b, half_way).1;
            }
        }
        (passed, low) = (transpose(passed), transpose(low));
        for lane in 0..LANES {
            if is_used(lane) {
                passed[lane].store_slice(&mut rows[lane][span.clone()]);
                low[lane].store_slice(&mut lows[lane][span.clone()]);
            }
        }
    }
    for (vector, lanes) in states.iter().zip(state) {
        vector.store_slice(&mut lanes.0);
    }
}

/// One step of a Butterworth section with trapezoidal integrators: twice its band-pass, and its
/// low-pass. Each is taken from a state before and after the step, which keeps the recursion short.
#[inline(always)]
fn section<S: Simd>(
    tuning: &Tuning,
    band: &mut f64x4<S>,
    low: &mut f64x4<S>,
    input: f64x4<S>,
) -> (f64x4<S>, f64x4<S>) {
    let (last_band, last_low) = (*band, *low);
    let error = input - last_low;
    *band = last_band * tuning.keep + error * tuning.into_first;
    *low = (last_low + last_band * tuning.into_first) + error * tuning.into_second;
    (last_band + *band, (last_low + *low) * 0.5)
}
