//! Second-order sections: their design, response and plain recursion.

use std::f64::consts::{PI, TAU};
use std::ops::{Add, Mul, Sub};

use realfft::num_complex::Complex64;

/// The coefficients of (b0 + b1 z⁻¹ + b2 z⁻²) / (1 + a1 z⁻¹ + a2 z⁻²).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Biquad<C = f64> {
    pub b0: C,
    pub b1: C,
    pub b2: C,
    pub a1: C,
    pub a2: C,
}

/// The bilinear transform's tan(πf/fs), kept finite for a frequency that the rate cannot carry.
pub(crate) fn prewarp(sample_rate: f64, hz: f64) -> f64 {
    libm::tan(PI * (hz / sample_rate).min(0.49))
}

impl Biquad {
    pub(crate) const UNITY: Biquad = Biquad { b0: 1.0, b1: 0.0, b2: 0.0, a1: 0.0, a2: 0.0 };

    /// The digital form of an analogue section whose frequency 1 lands on `hz`. Both polynomials
    /// are given as the factors of s², s and 1.
    pub(crate) fn from_analogue(
        sample_rate: f64,
        hz: f64,
        top: [f64; 3],
        bottom: [f64; 3],
    ) -> Biquad {
        let k = prewarp(sample_rate, hz);
        let transform = |[s2, s1, s0]: [f64; 3]| {
            let (s1, s0) = (s1 * k, s0 * k * k);
            [s2 + s1 + s0, 2.0 * (s0 - s2), s2 - s1 + s0]
        };
        let ([b0, b1, b2], [a0, a1, a2]) = (transform(top), transform(bottom));
        Biquad { b0: b0 / a0, b1: b1 / a0, b2: b2 / a0, a1: a1 / a0, a2: a2 / a0 }
    }

    pub fn low_pass(sample_rate: f64, hz: f64, q: f64) -> Biquad {
        Biquad::from_analogue(sample_rate, hz, [0.0, 0.0, 1.0], [1.0, 1.0 / q, 1.0])
    }

    pub fn high_pass(sample_rate: f64, hz: f64, q: f64) -> Biquad {
        Biquad::from_analogue(sample_rate, hz, [1.0, 0.0, 0.0], [1.0, 1.0 / q, 1.0])
    }

    pub fn response(&self, sample_rate: f64, hz: f64) -> Complex64 {
        let delay = Complex64::cis(-TAU * hz / sample_rate);
        (self.b0 + delay * (self.b1 + delay * self.b2))
            / (1.0 + delay * (self.a1 + delay * self.a2))
    }
}

impl<C: Copy> Biquad<C> {
    /// Filters one sample, or a vector of channels, in transposed direct form II.
    #[inline(always)]
    pub fn step<T>(&self, state: &mut [T; 2], input: T) -> T
    where
        T: Copy + Add<Output = T> + Sub<Output = T> + Mul<C, Output = T>,
    {
        let output = input * self.b0 + state[0];
        *state =
            [(input * self.b1 + state[1]) - output * self.a1, input * self.b2 - output * self.a2];
        output
    }
}
