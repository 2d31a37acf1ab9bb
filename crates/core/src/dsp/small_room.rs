//! A small, dry room around a binaural signal: a few early reflections and a short tail.
//!
//! It works on the two ears, so it costs the same for any number of loudspeakers. A reflection with
//! the ears exchanged comes from the opposite side, as one from a side wall does.

use std::f64::consts::TAU;

use fearless_simd::{Level, dispatch, f64x2, prelude::*};
use fearless_simd_macros::simd;

use super::{Ramp, db_to_gain, flush};

const REVERBERATION_SECONDS: f64 = 0.25;
/// For each ear, earliest first: the delay in ms, the gain, and the ear that it is taken from.
const REFLECTIONS: [[(f64, f64, usize); 3]; 2] = [
    [(7.3, 0.40, 1), (11.9, -0.33, 0), (16.1, 0.26, 1)],
    [(8.3, 0.40, 0), (10.7, 0.33, 1), (14.9, -0.26, 0)],
];
/// The lines of the tail's feedback delay network.
const LINES_MS: [f64; 4] = [17.9, 23.3, 29.3, 37.1];
const TAIL_GAIN: f64 = 0.3;
/// The room leaves the bass flat, and its walls take the top away.
const BAND_HZ: (f64, f64) = (250.0, 7000.0);
/// At 100 %, the room's K-weighted power as a share of the direct sound's.
const FULL_POWER: f64 = 0.25;

/// The most frames that are worked out together.
const RUN: usize = 64;

type Run = [f64; RUN];

pub(crate) struct SmallRoom {
    simd: Level,
    /// Each ear's send, then the tail's lines. After each ring its first run stands again.
    rings: Box<[f64]>,
    length: usize,
    longest_run: usize,
    position: usize,
    reflections: [[usize; 3]; 2],
    lines: [(usize, f64); 4],
    /// The coefficients of the one-pole low-passes at the two ends of the band.
    poles: (f64, f64),
    /// Two for the high-passes and one for the low-pass, each for both ears.
    states: [[f64; 2]; 3],
    send: Ramp,
    /// How much of the direct sound above the bass makes way, so that the loudness stays.
    cut: Ramp,
    ringing_frames: usize,
    frames_left: usize,
    was_fed: bool,
}

impl SmallRoom {
    /// Until it is 120 dB down.
    pub(crate) const RINGING_SECONDS: f64 = 2.0 * REVERBERATION_SECONDS + 0.04;

    pub fn new(simd: Level, sample_rate: f64) -> SmallRoom {
        let frames = |ms: f64| (ms / 1000.0 * sample_rate).round() as usize;
        let pole = |hz: f64| 1.0 - libm::exp(-TAU * hz / sample_rate);
        // Halved, to make the network's Hadamard matrix lossless.
        let feedback = |ms: f64| db_to_gain(-60.0 * ms / 1000.0 / REVERBERATION_SECONDS) / 2.0;
        let length = frames(LINES_MS[3]).next_multiple_of(RUN);
        SmallRoom {
            simd,
            rings: vec![0.0; 6 * (length + RUN)].into(),
            length,
            longest_run: frames(REFLECTIONS[0][0].0).clamp(1, RUN),
            position: 0,
            reflections: REFLECTIONS.map(|ear| ear.map(|(ms, ..)| frames(ms))),
            lines: LINES_MS.map(|ms| (frames(ms), feedback(ms))),
            poles: (pole(BAND_HZ.0), pole(BAND_HZ.1)),
            states: [[0.0; 2]; 3],
            send: Ramp::new(sample_rate, 0.0),
            cut: Ramp::new(sample_rate, 0.0),
            ringing_frames: frames(1000.0 * SmallRoom::RINGING_SECONDS),
            frames_left: 0,
            was_fed: false,
        }
    }

    /// `amount` is from 0 to 1.
    pub fn set_target(&mut self, amount: f64) {
        self.send.set_target(amount);
        self.cut.set_target(1.0 - 1.0 / (1.0 + FULL_POWER * amount * amount).sqrt());
    }

    pub fn is_silent(&self) -> bool {
        self.frames_left == 0 && !self.was_fed
    }

    pub fn process(&mut self, [left, right]: [&mut [f64]; 2]) {
        let sounds = |ear: &[f64]| ear.iter().any(|&sample| sample != 0.0);
        self.was_fed |= !self.send.rests_at(0.0) && (sounds(left) || sounds(right));
        if self.is_silent() {
            self.send.skip(left.len());
            return self.cut.skip(left.len());
        }
        let (mut done, frames) = (0, left.len());
        while done < frames {
            let count = self.longest_run.min(frames - done).min(self.length - self.position);
            let ears = [&mut left[done..][..count], &mut right[done..][..count]];
            dispatch!(self.simd, simd => add_room(simd, self, ears));
            (done, self.position) = (done + count, (self.position + count) % self.length);
        }
    }

    /// Lowers the direct sound, and gives what is sent to the room.
    #[inline(always)]
    fn send<S: Simd>(&mut self, simd: S, [left, right]: &mut [&mut [f64]; 2]) -> [Run; 2] {
        let ((low, high), count) = (self.poles, left.len().min(right.len()).min(RUN));
        let [first, second, top] = self.states;
        let mut first = f64x2::load_array(simd, first);
        let (mut second, mut top) = (f64x2::load_array(simd, second), f64x2::load_array(simd, top));
        let (mut bright, mut sent) = ([[0.0; RUN]; 2], [[0.0; RUN]; 2]);
        for frame in 0..count {
            let ears = f64x2::load_array(simd, [left[frame], right[frame]]);
            let once = ears - first;
            top = pole(top, once - second, high);
            (first, second) = (pole(first, ears, low), pole(second, once, low));
            [bright[0][frame], bright[1][frame]] = once.to_array();
            [sent[0][frame], sent[1][frame]] = top.to_array();
        }
        self.states = [first.to_array(), second.to_array(), top.to_array()];

        let (mut sends, mut cuts) = ([0.0; RUN], [0.0; RUN]);
        let (sends, cuts) = (self.send.steps(&mut sends, count), self.cut.steps(&mut cuts, count));
        for (ear, samples) in [&mut left[..count], &mut right[..count]].into_iter().enumerate() {
            for frame in 0..count {
                sent[ear][frame] *= sends[frame] * (1.0 - cuts[frame]);
                samples[frame] -= cuts[frame] * bright[ear][frame];
            }
        }
        sent
    }

    #[inline(always)]
    fn past(&self, ring: usize, age: usize) -> &[f64] {
        let start = self.position + if age > self.position { self.length } else { 0 } - age;
        &self.rings[ring * (self.length + RUN) + start..][..RUN]
    }

    #[inline(always)]
    fn record(&mut self, ring: usize, samples: &[f64]) {
        let ring = &mut self.rings[ring * (self.length + RUN)..][..self.length + RUN];
        ring[self.position..][..samples.len()].copy_from_slice(samples);
        if self.position < RUN {
            ring.copy_within(..RUN, self.length);
        }
    }

    /// To be called after every `frames` frames.
    pub fn tick(&mut self, frames: usize) {
        flush(self.states.as_flattened_mut());
        if std::mem::take(&mut self.was_fed) {
            self.frames_left = self.ringing_frames;
        } else if self.frames_left > frames {
            self.frames_left -= frames;
        } else {
            self.forget();
        }
    }

    /// Forgets the signal, and lands on the target.
    pub fn clear(&mut self) {
        self.forget();
        self.send.finish();
        self.cut.finish();
    }

    fn forget(&mut self) {
        if !self.is_silent() {
            self.rings.fill(0.0);
            (self.states, self.frames_left, self.was_fed) = ([[0.0; 2]; 3], 0, false);
        }
    }
}

/// One step of a one-pole low-pass.
#[inline(always)]
fn pole<S: Simd>(state: f64x2<S>, input: f64x2<S>, share: f64) -> f64x2<S> {
    state * (1.0 - share) + input * share
}

/// A run is no longer than any delay, so all that it reads was recorded before it.
#[simd]
fn add_room<S: Simd>(simd: S, room: &mut SmallRoom, mut ears: [&mut [f64]; 2]) {
    let count = ears[0].len().min(RUN);
    let sent = room.send(simd, &mut ears);
    let (mut tails, mut fed_back) = ([[0.0; RUN]; 2], [[0.0; RUN]; 4]);
    let line = |line: usize| (room.past(2 + line, room.lines[line].0), room.lines[line].1);
    let (a, b, c, d) = (line(0), line(1), line(2), line(3));
    for frame in 0..RUN {
        let (a, b, c, d) = (a.1 * a.0[frame], b.1 * b.0[frame], c.1 * c.0[frame], d.1 * d.0[frame]);
        (tails[0][frame], tails[1][frame]) = (a - d, b + c);
        fed_back[0][frame] = a + b + (c + d) + sent[0][frame];
        fed_back[1][frame] = a - b + (c - d) + sent[1][frame];
        fed_back[2][frame] = a + b - (c + d) - sent[1][frame];
        fed_back[3][frame] = a - b - (c - d) - sent[0][frame];
    }
    for (ear, added) in tails.iter_mut().enumerate() {
        added.iter_mut().for_each(|tail| *tail *= 2.0 * TAIL_GAIN);
        for (&(_, gain, from), &age) in REFLECTIONS[ear].iter().zip(&room.reflections[ear]) {
            added.iter_mut().zip(room.past(from, age)).for_each(|(sum, past)| *sum += gain * past);
        }
        ears[ear].iter_mut().zip(&*added).for_each(|(sample, added)| *sample += added);
    }
    for (ring, samples) in sent.iter().chain(&fed_back).enumerate() {
        room.record(ring, &samples[..count]);
    }
}
