//! A small, dry room around a binaural signal: a few early reflections and a short tail.
//!
//! It works on the two ears, so it costs the same for any number of loudspeakers. A reflection with
//! the ears exchanged comes from the opposite side, as one from a side wall does.

use std::f64::consts::TAU;

use super::{Ramp, db_to_gain, flush};

const REVERBERATION_SECONDS: f64 = 0.25;
/// For each ear: the delay in ms, the gain, and the ear that the reflection is taken from.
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
const FULL_POWER: f64 = 0.3;

pub(crate) struct SmallRoom {
    /// Each ear's send, then the tail's lines: rings of one length.
    rings: Box<[f64]>,
    position: usize,
    reflections: [[usize; 3]; 2],
    lines: [(usize, f64); 4],
    /// The coefficients of the one-pole low-passes at the two ends of the band.
    poles: (f64, f64),
    /// For each ear, two for the high-passes and one for the low-pass.
    states: [[f64; 3]; 2],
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

    pub(crate) fn new(sample_rate: f64) -> SmallRoom {
        let frames = |ms: f64| (ms / 1000.0 * sample_rate).round() as usize;
        let pole = |hz: f64| 1.0 - libm::exp(-TAU * hz / sample_rate);
        // Halved, to make the network's Hadamard matrix lossless.
        let feedback = |ms: f64| db_to_gain(-60.0 * ms / 1000.0 / REVERBERATION_SECONDS) / 2.0;
        SmallRoom {
            rings: vec![0.0; 6 * (frames(LINES_MS[3]) + 1).next_power_of_two()].into(),
            position: 0,
            reflections: REFLECTIONS.map(|ear| ear.map(|(ms, ..)| frames(ms))),
            lines: LINES_MS.map(|ms| (frames(ms), feedback(ms))),
            poles: (pole(BAND_HZ.0), pole(BAND_HZ.1)),
            states: [[0.0; 3]; 2],
            send: Ramp::new(sample_rate, 0.0),
            cut: Ramp::new(sample_rate, 0.0),
            ringing_frames: frames(1000.0 * SmallRoom::RINGING_SECONDS),
            frames_left: 0,
            was_fed: false,
        }
    }

    /// `amount` is from 0 to 1.
    pub(crate) fn set_target(&mut self, amount: f64) {
        self.send.set_target(amount);
        self.cut.set_target(1.0 - 1.0 / (1.0 + FULL_POWER * amount * amount).sqrt());
    }

    pub(crate) fn is_silent(&self) -> bool {
        self.frames_left == 0 && !self.was_fed
    }

    pub(crate) fn process(&mut self, [left, right]: [&mut [f64]; 2]) {
        let sounds = |ear: &[f64]| ear.iter().any(|&sample| sample != 0.0);
        self.was_fed |= !self.send.rests_at(0.0) && (sounds(left) || sounds(right));
        if self.is_silent() {
            self.send.skip(left.len());
            return self.cut.skip(left.len());
        }
        let length = self.rings.len() / 6;
        let (mut states, (low_pole, high_pole)) = (self.states, self.poles);
        let (mut send, mut cut) = (self.send.target(), self.cut.target());
        for (left, right) in left.iter_mut().zip(right) {
            if self.send.is_moving() {
                (send, cut) = (self.send.step(), self.cut.step());
            }
            self.position = (self.position + 1) & (length - 1);
            let place = |ring: usize, age: usize| {
                ring * length + (self.position.wrapping_sub(age) & (length - 1))
            };
            let [a, b, c, d]: [f64; 4] = std::array::from_fn(|line| {
                self.lines[line].1 * self.rings[place(2 + line, self.lines[line].0)]
            });
            let (mixed, tails) = (
                [a + b + (c + d), a - b + (c - d), a + b - (c + d), a - b - (c - d)],
                [a - d, b + c],
            );
            for (ear, (sample, [first, second, top])) in
                [left, right].into_iter().zip(&mut states).enumerate()
            {
                let once = *sample - *first;
                let twice = once - *second;
                (*first, *second) = (*first + low_pole * once, *second + low_pole * twice);
                *top += high_pole * (twice - *top);
                let sent = send * (1.0 - cut) * *top;
                self.rings[place(ear, 0)] = sent;
                self.rings[place(2 + ear, 0)] = mixed[ear] + sent;
                self.rings[place(5 - ear, 0)] = mixed[3 - ear] - sent;
                let mut room = 2.0 * TAIL_GAIN * tails[ear];
                for (&age, (_, gain, from)) in self.reflections[ear].iter().zip(REFLECTIONS[ear]) {
                    room += gain * self.rings[place(from, age)];
                }
                *sample += room - cut * once;
            }
        }
        self.states = states;
    }

    /// To be called after every `frames` frames.
    pub(crate) fn tick(&mut self, frames: usize) {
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
    pub(crate) fn clear(&mut self) {
        self.forget();
        self.send.finish();
        self.cut.finish();
    }

    fn forget(&mut self) {
        if !self.is_silent() {
            self.rings.fill(0.0);
            (self.states, self.frames_left, self.was_fed) = ([[0.0; 3]; 2], 0, false);
        }
    }
}
