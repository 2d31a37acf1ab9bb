//! A Linkwitz-Riley crossover for many channels at once. At the usual fourth order each channel has
//! a SIMD lane.
//!
//! It gives each channel's all-pass and its low band; the high band is their difference. State
//! variable filters keep their accuracy at 40 Hz and 384 kHz, and stay quiet while they glide.
//! At the second order one band must be inverted for the two to add up, and that is the low one.

use std::array::from_fn;
use std::f64::consts::SQRT_2;
use std::iter::zip;
use std::ops::{Add, Mul, Sub};

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, f64x2, f64x4, f64x8, prelude::*};
use fearless_simd_macros::simd;
use realfft::num_complex::Complex64;

use super::biquad::prewarp;
use super::{Biquad, CHUNK, Ramp, Row, flush, transpose};

const LANES: usize = 8;

/// The band-pass and low-pass states of a channel's sections, of which the eighth order has five.
type State = [[f64; 2]; 5];

/// 1/Q of each section of the Butterworth filter whose square is a crossover of this order. At the
/// second order the one section is that square.
fn dampings(order: i32) -> &'static [f64] {
    match order {
        2 => &[2.0],
        8 => &[1.847_759_065_022_573_5, 0.765_366_864_730_179_6],
        _ => &[SQRT_2],
    }
}

/// The all-pass and the low band of a crossover at `crossover_hz`.
pub fn crossover_response(
    order: i32,
    sample_rate: f64,
    crossover_hz: f64,
    hz: f64,
) -> [Complex64; 2] {
    let section = |top, damping| {
        Biquad::from_analogue(sample_rate, crossover_hz, top, [1.0, damping, 1.0])
            .response(sample_rate, hz)
    };
    if order == 2 {
        return [[1.0, 0.0, -1.0], [0.0, 0.0, -1.0]].map(|top| section(top, 2.0));
    }
    let dampings = || dampings(order).iter().copied();
    [
        dampings().map(|damping| section([1.0, -damping, 1.0], damping)).product(),
        dampings().map(|damping| section([0.0, 0.0, 1.0], damping).powu(2)).product(),
    ]
}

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
    fn new(warped: f64, wet: f64, damping: f64) -> Tuning {
        let scale = 2.0 / (1.0 + warped * (warped + damping));
        Tuning {
            keep: scale - 1.0,
            into_first: scale * warped,
            into_second: scale * warped * warped,
            depth: damping * wet,
        }
    }
}

/// A crossover for up to 32 channels.
pub struct Crossover<const CHANNELS: usize> {
    sample_rate: f64,
    order: i32,
    warped: Ramp,
    /// From no filter at 0 to the whole all-pass at 1.
    wet: Ramp,
    is_idle: bool,
    /// For each of the dampings.
    tunings: Vec<[Tuning; CHUNK]>,
    /// Whether all of `tunings` holds the ramps' final values.
    tuned: bool,
    states: [State; CHANNELS],
}

impl<const CHANNELS: usize> Crossover<CHANNELS> {
    /// `order` is 2, 4 or 8.
    pub fn new(sample_rate: f64, order: i32) -> Box<Self> {
        Box::new(Crossover {
            sample_rate,
            order,
            warped: Ramp::new(sample_rate, 0.0),
            wet: Ramp::new(sample_rate, 0.0),
            is_idle: true,
            tunings: vec![[Tuning::default(); CHUNK]; dampings(order).len()],
            tuned: false,
            states: [State::default(); CHANNELS],
        })
    }

    /// Glides to a frequency, or fades out for `None`.
    pub fn set_target(&mut self, hz: Option<f64>) {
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

    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    /// Lands on the targets and forgets the signal.
    pub fn restart(&mut self) {
        self.warped.finish();
        self.wet.finish();
        self.tuned = false;
        self.states = [State::default(); CHANNELS];
        self.is_idle = self.wet.rests_at(0.0);
    }

    /// Flushes the state, and falls idle once it has faded out.
    pub fn tick(&mut self) {
        if !self.is_idle {
            let used = [1, 2, 5][self.order as usize / 4];
            self.states.iter_mut().for_each(|state| flush(state[..used].as_flattened_mut()));
            self.is_idle = self.wet.rests_at(0.0);
        }
    }

    /// Replaces each channel whose bit is set in `channels` by its all-pass, and writes its low
    /// band to the same row of `lows`.
    pub fn split(
        &mut self,
        level: Level,
        channels: u32,
        rows: &mut [Row],
        lows: &mut [Row],
        frames: usize,
    ) {
        self.tune(frames);
        let tunings = &self.tunings[0][..frames];
        let all = zip(&mut self.states, zip(rows, lows)).enumerate();
        let mut all = all.filter(|(channel, _)| channels >> channel & 1 == 1).map(|(_, lane)| lane);
        match self.order {
            2 => return all.for_each(|lane| second_order(tunings, lane)),
            8 => return all.for_each(|lane| eighth_order([tunings, &self.tunings[1]], lane)),
            _ => {}
        }
        for _ in 0..(channels.count_ones() as usize).div_ceil(LANES) {
            let mut lanes = ArrayVec::<Lane<'_>, LANES>::new();
            lanes.extend(all.by_ref().take(LANES));
            fourth_order(level, tunings, &mut lanes);
        }
    }

    fn tune(&mut self, frames: usize) {
        let sections = zip(&mut self.tunings, dampings(self.order));
        if self.warped.is_moving() || self.wet.is_moving() {
            for (tunings, &damping) in sections {
                let (mut warped, mut wet) = (self.warped, self.wet);
                tunings[..frames].fill_with(|| Tuning::new(warped.step(), wet.step(), damping));
            }
            self.warped.skip(frames);
            self.wet.skip(frames);
        } else if !self.tuned {
            for (tunings, &damping) in sections {
                tunings.fill(Tuning::new(self.warped.value(), self.wet.value(), damping));
            }
            self.tuned = true;
        }
    }
}

fn second_order(tunings: &[Tuning], ([[band, low], ..], (row, lows)): Lane<'_>) {
    for (tuning, (sample, low_band)) in zip(tunings, zip(row, lows)) {
        let (twice_band, passed) = section(tuning, band, low, *sample);
        *sample -= (0.5 * twice_band + passed) * tuning.depth;
        *low_band = -passed;
    }
}

/// With a second caller, [`filter`] would not be inlined, and would be slower.
#[inline(never)]
fn fourth_order(level: Level, tunings: &[Tuning], lanes: &mut [Lane<'_>]) {
    dispatch!(level, simd => match lanes {
        [a] => filter(simd, tunings, [a]),
        [a, b] => filter(simd, tunings, [a, b]),
        [a, b, c] => filter(simd, tunings, [a, b, c]),
        [a, b, c, d] => filter(simd, tunings, [a, b, c, d]),
        [a, b, c, d, e] => filter(simd, tunings, [a, b, c, d, e]),
        [a, b, c, d, e, f] => filter(simd, tunings, [a, b, c, d, e, f]),
        [a, b, c, d, e, f, g] => filter(simd, tunings, [a, b, c, d, e, f, g]),
        [a, b, c, d, e, f, g, h] => filter(simd, tunings, [a, b, c, d, e, f, g, h]),
        _ => {}
    });
}

fn eighth_order([wide, narrow]: [&[Tuning]; 2], (state, (row, lows)): Lane<'_>) {
    for ((wide, narrow), (sample, low_band)) in zip(zip(wide, narrow), zip(row, lows)) {
        let mut step = |index: usize, tuning, input| {
            let [band, low] = &mut state[index];
            section(tuning, band, low, input)
        };
        let (twice_band, low) = step(0, wide, *sample);
        *sample -= twice_band * wide.depth;
        *sample -= step(1, narrow, *sample).0 * narrow.depth;
        let later = [(2, wide), (3, narrow), (4, narrow)];
        *low_band = later.into_iter().fold(low, |low, (index, tuning)| step(index, tuning, low).1);
    }
}

#[simd]
fn filter<S: Simd, const USED: usize>(simd: S, tunings: &[Tuning], lanes: [&mut Lane<'_>; USED]) {
    let mut lanes = lanes.map(reborrow);
    let mut states = load_states(simd, &lanes);
    let (pairs, odd) = tunings.as_chunks::<2>();
    for (pair, tunings) in pairs.iter().enumerate().take(CHUNK / 2) {
        filter_pair(simd, &mut states, tunings, &mut lanes, pair);
    }
    if !odd.is_empty() {
        filter_pair(simd, &mut states, odd, &mut lanes, pairs.len());
    }
    store_states(states, &mut lanes);
}

#[inline(always)]
fn reborrow<'a>((state, (row, low)): &'a mut Lane<'_>) -> Lane<'a> {
    (state, (row, low))
}

#[inline(always)]
fn load_states<S: Simd>(simd: S, lanes: &[Lane<'_>]) -> [f64x8<S>; 4] {
    let mut states = [[f64x4::splat(simd, 0.0); 4]; 2];
    for (vector, (state, _)) in zip(states.as_flattened_mut(), lanes) {
        *vector = f64x4::load_array_ref(simd, &state.as_flattened().as_chunks().0[0]);
    }
    let ([a, b, c, d], [e, f, g, h]) = (transpose(states[0]), transpose(states[1]));
    [a.combine(e), b.combine(f), c.combine(g), d.combine(h)]
}

#[inline(always)]
fn store_states<S: Simd>([a, b, c, d]: [f64x8<S>; 4], lanes: &mut [Lane<'_>]) {
    let (a, b, c, d) = (a.split(), b.split(), c.split(), d.split());
    let states = [transpose([a.0, b.0, c.0, d.0]), transpose([a.1, b.1, c.1, d.1])];
    for (vector, (state, _)) in zip(states.as_flattened(), lanes) {
        vector.store_array(&mut state.as_flattened_mut().as_chunks_mut().0[0]);
    }
}

/// Filters as many of two frames as there are `tunings`. Past those a row holds nothing of value.
#[inline(always)]
fn filter_pair<S: Simd, const USED: usize>(
    simd: S,
    [band_a, low_a, band_b, low_b]: &mut [f64x8<S>; 4],
    tunings: &[Tuning],
    lanes: &mut [Lane<'_>; USED],
    pair: usize,
) {
    let mut inputs = [f64x2::splat(simd, 0.0); LANES];
    for (input, (_, (row, _))) in zip(&mut inputs, &*lanes) {
        *input = f64x2::load_array_ref(simd, &row.as_chunks().0[pair]);
    }
    let [a, b, c, d, e, f, g, h] = inputs;
    let mut passed =
        exchange([a.combine(c).combine(e.combine(g)), b.combine(d).combine(f.combine(h))]);
    let mut lows = passed;
    for (tuning, (passed, low)) in zip(tunings, zip(&mut passed, &mut lows)) {
        let (twice_band, half_way) = section(tuning, band_a, low_a, *passed);
        *passed -= twice_band * tuning.depth;
        *low = section(tuning, band_b, low_b, half_way).1;
    }
    let (passed, lows) = (pairs(passed), pairs(lows));
    for (lane, (_, (row, low))) in lanes.iter_mut().enumerate() {
        passed[lane].store_array(&mut row.as_chunks_mut().0[pair]);
        lows[lane].store_array(&mut low.as_chunks_mut().0[pair]);
    }
}

/// Each channel's part of two frames.
#[inline(always)]
fn pairs<S: Simd>(frames: [f64x8<S>; 2]) -> [f64x2<S>; LANES] {
    let both = exchange(frames);
    // The widest vectors go through memory: taking them apart would compete with the arithmetic.
    let [even, odd] = if S::f64s::LEN == LANES { std::hint::black_box(both) } else { both };
    let ((ac, eg), (bd, fh)) = (even.split(), odd.split());
    let ((a, c), (e, g), (b, d), (f, h)) = (ac.split(), eg.split(), bd.split(), fh.split());
    [a, b, c, d, e, f, g, h]
}

/// Turns two frames of eight channels into pairs of frames, and back. Unlike `interleave` it keeps
/// to each quarter of a vector, which is several times cheaper.
#[inline(always)]
fn exchange<S: Simd>([first, second]: [f64x8<S>; 2]) -> [f64x8<S>; 2] {
    let (simd, both) = (first.simd, [first.to_array(), second.to_array()]);
    let even = from_fn(|lane| both[lane % 2][lane & !1]);
    let odd = from_fn(|lane| both[lane % 2][lane | 1]);
    [f64x8::load_array(simd, even), f64x8::load_array(simd, odd)]
}

/// One step of a section with trapezoidal integrators: twice its band-pass, and its
/// low-pass. Each is taken from a state before and after the step, which keeps the recursion short.
#[inline(always)]
fn section<T>(tuning: &Tuning, band: &mut T, low: &mut T, input: T) -> (T, T)
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    let (last_band, last_low) = (*band, *low);
    let error = input - last_low;
    *band = last_band * tuning.keep + error * tuning.into_first;
    *low = (last_low + last_band * tuning.into_first) + error * tuning.into_second;
    (last_band + *band, (last_low + *low) * 0.5)
}
