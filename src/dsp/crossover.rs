//! A fourth-order Linkwitz-Riley crossover for many channels at once, one in each SIMD lane.
//!
//! It gives each channel's all-pass and its low band; the high band is their difference. State
//! variable filters keep their accuracy at 40 Hz and 384 kHz, and stay quiet while they glide.

use std::f64::consts::SQRT_2;
use std::iter::zip;

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, f64x2, f64x8, prelude::*};
use fearless_simd_macros::simd;

use super::biquad::prewarp;
use super::{CHUNK, Ramp, Row, flush};

const LANES: usize = 8;

/// The band-pass and low-pass states of a channel's two sections.
type State = [f64; 4];

/// A channel's state, its samples, and the place for its low band.
type Lane<'a> = (&'a mut State, (&'a mut Row, &'a mut Row));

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

/// A crossover for up to 32 channels.
pub(crate) struct Crossover<const CHANNELS: usize> {
    sample_rate: f64,
    warped: Ramp,
    /// From no filter at 0 to the whole all-pass at 1.
    wet: Ramp,
    is_idle: bool,
    tunings: [Tuning; CHUNK],
    /// Whether all of `tunings` holds the ramps' final values.
    tuned: bool,
    states: [State; CHANNELS],
}

impl<const CHANNELS: usize> Crossover<CHANNELS> {
    pub(crate) fn new(sample_rate: f64) -> Box<Self> {
        Box::new(Crossover {
            sample_rate,
            warped: Ramp::new(sample_rate, 0.0),
            wet: Ramp::new(sample_rate, 0.0),
            is_idle: true,
            tunings: [Tuning::default(); CHUNK],
            tuned: false,
            states: [State::default(); CHANNELS],
        })
    }

    /// Glides to a frequency, or fades out for `None`.
    pub(crate) fn set_target(&mut self, hz: Option<f64>) {
        if let Some(hz) = hz {
            self.warped.set_target(prewarp(self.sample_rate, hz));
            if self.is_idle {
                self.restart();
                self.is_idle = false;
            }
        }
        self.wet.set_target(if hz.is_some() { 1.0 } else { 0.0 });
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
        self.states = [State::default(); CHANNELS];
        self.is_idle = self.wet.rests_at(0.0);
    }

    /// Flushes the state, and falls idle once it has faded out.
    pub(crate) fn tick(&mut self) {
        if !self.is_idle {
            flush(self.states.as_flattened_mut());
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
        let tunings = &self.tunings[..frames];
        let all = zip(&mut self.states, zip(rows, lows)).enumerate();
        let mut lanes: ArrayVec<Lane<'_>, CHANNELS> =
            all.filter(|(channel, _)| channels >> channel & 1 == 1).map(|(_, lane)| lane).collect();
        for batch in lanes.chunks_mut(LANES) {
            dispatch!(level, simd => filter(simd, tunings, batch));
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

#[simd]
fn filter<S: Simd>(simd: S, tunings: &[Tuning], lanes: &mut [Lane<'_>]) {
    let mut states = [f64x8::splat(simd, 0.0); 4];
    for (part, vector) in states.iter_mut().enumerate() {
        *vector = f64x8::from_fn(simd, |lane| lanes.get(lane).map_or(0.0, |it| it.0[part]));
    }
    let (pairs, odd) = tunings.as_chunks::<2>();
    for (pair, tunings) in pairs.iter().enumerate().take(CHUNK / 2) {
        filter_pair(simd, &mut states, tunings, lanes, pair);
    }
    if !odd.is_empty() {
        filter_pair(simd, &mut states, odd, lanes, pairs.len());
    }
    for (part, vector) in states.into_iter().enumerate() {
        zip(&mut *lanes, vector.to_array()).for_each(|((state, _), value)| state[part] = value);
    }
}

/// Filters as many of two frames as there are `tunings`. Past those a row holds nothing of value.
#[inline(always)]
fn filter_pair<S: Simd>(
    simd: S,
    [band_a, low_a, band_b, low_b]: &mut [f64x8<S>; 4],
    tunings: &[Tuning],
    lanes: &mut [Lane<'_>],
    pair: usize,
) {
    let mut inputs = [f64x2::splat(simd, 0.0); LANES];
    for (lane, input) in inputs.iter_mut().enumerate() {
        if let Some((_, (row, _))) = lanes.get(lane) {
            *input = f64x2::load_array_ref(simd, &row.as_chunks().0[pair]);
        }
    }
    let [a, b, c, d, e, f, g, h] = inputs;
    let even = a.combine(c).combine(e.combine(g));
    let mut passed = exchange([even, b.combine(d).combine(f.combine(h))]);
    let mut lows = passed;
    for (tuning, (passed, low)) in zip(tunings, zip(&mut passed, &mut lows)) {
        let (twice_band, half_way) = section(tuning, band_a, low_a, *passed);
        *passed -= twice_band * tuning.depth;
        *low = section(tuning, band_b, low_b, half_way).1;
    }
    let (passed, lows) = (by_channel(passed), by_channel(lows));
    for lane in 0..LANES {
        if let Some((_, (row, low))) = lanes.get_mut(lane) {
            passed[lane].store_array(&mut row.as_chunks_mut().0[pair]);
            lows[lane].store_array(&mut low.as_chunks_mut().0[pair]);
        }
    }
}

#[inline(always)]
fn by_channel<S: Simd>(frames: [f64x8<S>; 2]) -> [f64x2<S>; LANES] {
    let [even, odd] = exchange(frames);
    let (even, odd) = (even.split(), odd.split());
    let ((a, c), (e, g)) = (even.0.split(), even.1.split());
    let ((b, d), (f, h)) = (odd.0.split(), odd.1.split());
    [a, b, c, d, e, f, g, h]
}

/// Turns two frames of every channel into pairs of frames, and back. Unlike `interleave` it keeps
/// to each quarter of a vector, which is several times cheaper.
#[inline(always)]
fn exchange<S: Simd>([first, second]: [f64x8<S>; 2]) -> [f64x8<S>; 2] {
    let (simd, x, y) = (first.simd, first.to_array(), second.to_array());
    [
        f64x8::load_array(simd, [x[0], y[0], x[2], y[2], x[4], y[4], x[6], y[6]]),
        f64x8::load_array(simd, [x[1], y[1], x[3], y[3], x[5], y[5], x[7], y[7]]),
    ]
}

/// One step of a Butterworth section with trapezoidal integrators: twice its band-pass, and its
/// low-pass. Each is taken from a state before and after the step, which keeps the recursion short.
#[inline(always)]
fn section<S: Simd>(
    tuning: &Tuning,
    band: &mut f64x8<S>,
    low: &mut f64x8<S>,
    input: f64x8<S>,
) -> (f64x8<S>, f64x8<S>) {
    let (last_band, last_low) = (*band, *low);
    let error = input - last_low;
    *band = last_band * tuning.keep + error * tuning.into_first;
    *low = (last_low + last_band * tuning.into_first) + error * tuning.into_second;
    (last_band + *band, (last_low + *low) * 0.5)
}
