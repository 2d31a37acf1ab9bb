//! The ramp behind every switch.

use std::iter::zip;

use super::{Row, SILENCE};

const SECONDS: f64 = 0.02;

/// The share of the ramp at each end over which its slope builds up and dies away. A sharp corner
/// would itself be a faint click on a loud signal.
const CORNER: f64 = 0.05;

/// A value that moves to its target in a straight line of 20 ms, counts samples and lands exactly.
#[derive(Clone, Copy, Debug)]
pub struct Ramp {
    start: f64,
    target: f64,
    length: u32,
    remaining: u32,
    /// Zero if the ramp was already moving, so that steady automation does not stall it.
    first_corner: f64,
}

/// The shares of the way in one run of a ramp. Ramps that start together have the same ones.
pub(crate) struct Course {
    /// The ramp's `remaining` and `first_corner`, and the frames.
    of: (u32, f64, usize),
    shares: Row,
}

impl Course {
    pub(crate) const NONE: Course = Course { of: (0, 0.0, 0), shares: SILENCE };
}

impl Ramp {
    pub fn new(sample_rate: f64, value: f64) -> Ramp {
        let length = (SECONDS * sample_rate).round().max(1.0) as u32;
        Ramp { start: value, target: value, length, remaining: 0, first_corner: 0.0 }
    }

    /// Starts towards `target` from wherever the value is.
    pub fn set_target(&mut self, target: f64) {
        if target != self.target {
            self.start = self.value();
            self.first_corner = if self.is_moving() { 0.0 } else { CORNER };
            self.target = target;
            self.remaining = self.length;
        }
    }

    /// Starts from zero towards one, wherever the value was.
    pub fn rise(&mut self) {
        (self.target, self.remaining) = (0.0, 0);
        self.set_target(1.0);
    }

    /// Lands at once.
    pub fn finish(&mut self) {
        self.remaining = 0;
    }

    pub fn target(&self) -> f64 {
        self.target
    }

    pub fn is_moving(&self) -> bool {
        self.remaining > 0
    }

    pub fn rests_at(&self, value: f64) -> bool {
        !self.is_moving() && self.target == value
    }

    pub fn value(&self) -> f64 {
        if !self.is_moving() {
            return self.target;
        }
        self.start + (self.target - self.start) * self.share()
    }

    fn share(&self) -> f64 {
        let left = f64::from(self.remaining) / f64::from(self.length);
        let done = 1.0 - left;
        let whole = 1.0 - (self.first_corner + CORNER) / 2.0;
        let covered = if done < self.first_corner {
            done * done / (2.0 * self.first_corner)
        } else if left < CORNER {
            whole - left * left / (2.0 * CORNER)
        } else {
            done - self.first_corner / 2.0
        };
        covered / whole
    }

    /// Moves on by one sample and gives the value there.
    #[inline]
    pub fn step(&mut self) -> f64 {
        self.remaining = self.remaining.saturating_sub(1);
        self.value()
    }

    /// Moves on by `frames` samples.
    pub fn skip(&mut self, frames: usize) {
        self.remaining = self.remaining.saturating_sub(frames as u32);
    }

    /// Moves on by the length of `samples` and multiplies each by the value there.
    #[inline]
    pub fn apply(&mut self, samples: &mut [f64]) {
        if self.is_moving() {
            samples.iter_mut().for_each(|sample| *sample *= self.step());
        } else if self.target != 1.0 {
            samples.iter_mut().for_each(|sample| *sample *= self.target);
        }
    }

    /// As [`apply`](Self::apply), for one of several ramps at the same rate.
    #[inline]
    pub(crate) fn apply_along(&mut self, course: &mut Course, samples: &mut [f64]) {
        let frames = samples.len().min(self.remaining.saturating_sub(1) as usize);
        let (ramped, landed) = samples.split_at_mut(frames);
        if frames > 0 {
            self.follow(course, ramped);
        }
        self.apply(landed);
    }

    #[inline(never)]
    fn follow(&mut self, course: &mut Course, samples: &mut [f64]) {
        let of = (self.remaining, self.first_corner, samples.len());
        if std::mem::replace(&mut course.of, of) != of {
            for (share, remaining) in zip(&mut course.shares[..of.2], (0..self.remaining).rev()) {
                *share = Ramp { remaining, ..*self }.share();
            }
        }
        let (start, distance) = (self.start, self.target - self.start);
        zip(samples, &course.shares).for_each(|(it, share)| *it *= start + distance * share);
        self.skip(of.2);
    }

    /// Moves on by `frames` samples and gives the value at each.
    pub fn steps<'a>(&mut self, values: &'a mut [f64], frames: usize) -> &'a [f64] {
        let values = &mut values[..frames];
        if self.is_moving() {
            values.iter_mut().for_each(|value| *value = self.step());
        } else {
            values.fill(self.target);
        }
        values
    }
}
