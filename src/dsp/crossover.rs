//! A fourth-order Linkwitz-Riley crossover for many channels at once, one in each SIMD lane.
//!
//! It gives each channel's all-pass and its low band; the high band is their difference. State
//! variable filters keep their accuracy at 40 Hz and 384 kHz, and stay quiet while they glide.

use std::f64::consts::SQRT_2;
use std::iter::zip;

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, f64x2, f64x4, prelude::*};
use fearless_simd_macros::simd;

use super::biquad::prewarp;
use super::{CHUNK, Ramp, Row, SILENCE, flush, transpose};

/// Two vectors of four channels, so that one works while the other waits for its last result.
const LANES: usize = 8;
/// Few enough frames to stay in the first cache.
const PIECE: usize = 64;

/// The band-pass and low-pass states of a channel's two sections.
type State = [f64; 4];

/// Some frames with a channel in each lane.
#[repr(align(64))]
struct Piece([[f64; LANES]; PIECE]);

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
    /// Working space, for the all-pass and the low band.
    pieces: [Piece; 2],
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
            pieces: [const { Piece([[0.0; _]; _]) }; 2],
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
        let channels: ArrayVec<usize, CHANNELS> =
            (0..CHANNELS).filter(|channel| channels >> channel & 1 == 1).collect();
        for batch in channels.chunks(LANES) {
            dispatch!(level, simd => match batch.len() <= LANES / 2 {
                true => self.filter::<_, 1>(simd, batch, rows, lows, frames),
                false => self.filter::<_, 2>(simd, batch, rows, lows, frames),
            });
        }
    }

    /// Turns the rows into frames, filters those, and turns them back: in one loop, the three would
    /// not fit the registers.
    #[inline(always)]
    fn filter<S: Simd, const VECTORS: usize>(
        &mut self,
        simd: S,
        batch: &[usize],
        rows: &mut [Row],
        lows: &mut [Row],
        frames: usize,
    ) {
        let mut states = [[f64x4::splat(simd, 0.0); 4]; VECTORS];
        for (lane, &channel) in batch.iter().enumerate() {
            states[lane / 4][lane % 4] = f64x4::load_array(simd, self.states[channel]);
        }
        transpose_each(&mut states);
        let [passed, low] = &mut self.pieces;
        for (tunings, start) in zip(self.tunings[..frames].chunks(PIECE), (0..).step_by(PIECE)) {
            // The last pair may reach past the frames in use, where a row holds nothing of value.
            let span = start..start + tunings.len().next_multiple_of(2);
            let row =
                |lane: usize| &batch.get(lane).map_or(&SILENCE, |&at| &rows[at])[span.clone()];
            for lane in (0..4 * VECTORS).step_by(2) {
                passed.fill_pair(simd, lane, [row(lane), row(lane + 1)]);
            }
            states = recurse(simd, states, tunings, passed, low);
            for (lane, &channel) in batch.iter().enumerate() {
                passed.read(lane, &mut rows[channel][span.clone()]);
                low.read(lane, &mut lows[channel][span.clone()]);
            }
        }
        transpose_each(&mut states);
        for (&channel, state) in zip(batch, states.as_flattened()) {
            self.states[channel] = state.to_array();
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

impl Piece {
    /// Fills `lane` and the next.
    #[inline(always)]
    fn fill_pair<S: Simd>(&mut self, simd: S, lane: usize, [one, other]: [&[f64]; 2]) {
        let rows = zip(one.as_chunks().0, other.as_chunks().0);
        for ([first, second], (&one, &other)) in zip(self.0.as_chunks_mut().0, rows) {
            let frames = f64x2::load_array(simd, one).interleave(f64x2::load_array(simd, other));
            frames.0.store_slice(&mut first[lane..][..2]);
            frames.1.store_slice(&mut second[lane..][..2]);
        }
    }

    #[inline(always)]
    fn read(&self, lane: usize, row: &mut [f64]) {
        for (pair, [first, second]) in zip(row.as_chunks_mut().0, self.0.as_chunks().0) {
            *pair = [first[lane], second[lane]];
        }
    }
}

/// Between a vector for each channel and a vector for each state.
#[inline(always)]
fn transpose_each<S: Simd>(squares: &mut [[f64x4<S>; 4]]) {
    for square in squares {
        *square = transpose(*square);
    }
}

#[simd]
fn recurse<S: Simd, const VECTORS: usize>(
    simd: S,
    mut states: [[f64x4<S>; 4]; VECTORS],
    tunings: &[Tuning],
    passed: &mut Piece,
    low: &mut Piece,
) -> [[f64x4<S>; 4]; VECTORS] {
    for (tuning, (passed, low)) in zip(tunings, zip(&mut passed.0, &mut low.0)) {
        let lanes = zip(passed.as_chunks_mut().0, low.as_chunks_mut().0);
        for ([band_a, low_a, band_b, low_b], (passed, low)) in zip(&mut states, lanes) {
            let input = f64x4::load_array_ref(simd, passed);
            let (twice_band, half_way) = section(tuning, band_a, low_a, input);
            (input - twice_band * tuning.depth).store_array(passed);
            section(tuning, band_b, low_b, half_way).1.store_array(low);
        }
    }
    states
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
