//! A recording with the sweep divided out, which leaves an impulse response where each sweep began.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use bs775_core::dsp::Biquad;
use realfft::num_complex::Complex64;

use super::spectrum::{Spectrum, TOP_HZ, forward, inverse, taper};
use super::sweep::{self, HIGHEST_HZ, LOWEST_HZ, Sweep};

/// A response is read over one second, of which this much is ahead of its time.
pub(super) const LEAD_S: f64 = 0.1;
const FADE_IN_S: f64 = 0.03;
const FADE_OUT_S: f64 = 0.3;
/// Keeps rumble out. It is a causal filter, so nothing rings ahead of an arrival.
const HIGH_PASS_HZ: f64 = 14.0;
/// Bounds the division where the sweep has next to no energy.
const REGULARISATION: f64 = 1e-3;

pub(super) struct Impulses {
    /// In frames for each second of the sweep's own clock.
    sample_rate: f64,
    /// Negative times wrap round to the end.
    samples: Vec<f64>,
}

impl Impulses {
    pub(super) fn new(recording: &[f32], sample_rate: f64) -> Impulses {
        let played = Sweep::samples(sample_rate);
        let size = (recording.len() + 2 * played.len()).next_power_of_two();
        let mut bins = forward(recording.iter().map(|&sample| sample.into()), size);
        let high_pass = Biquad::high_pass(sample_rate, HIGH_PASS_HZ, FRAC_1_SQRT_2);
        for (index, (bin, played)) in bins.iter_mut().zip(forward(played, size)).enumerate() {
            let hz = index as f64 * sample_rate / size as f64;
            let usual_power =
                sample_rate.powi(2) * sweep::time_constant_s() / (4.0 * hz.max(LOWEST_HZ));
            let gain = taper(hz, HIGHEST_HZ, TOP_HZ as f64)
                / (played.norm_sqr() + REGULARISATION * usual_power);
            *bin *= played.conj() * high_pass.response(sample_rate, hz) * gain;
        }
        Impulses { sample_rate, samples: inverse(bins, size) }
    }

    fn at(&self, frame: i64) -> f64 {
        self.samples[frame.rem_euclid(self.samples.len() as i64) as usize]
    }

    /// The highest squared sample from `start_s` for `seconds`.
    pub(super) fn peak_power(&self, start_s: f64, seconds: f64) -> f64 {
        let [first, end] =
            [start_s, start_s + seconds].map(|time_s| (time_s * self.sample_rate) as i64);
        (first..end).map(|frame| self.at(frame).powi(2)).fold(0.0, f64::max)
    }

    /// The response round `time_s`, whose own time zero is [`LEAD_S`] before that.
    pub(super) fn spectrum(&self, time_s: f64) -> Spectrum {
        let size = self.sample_rate.round() as usize;
        let start = (time_s - LEAD_S) * self.sample_rate;
        let windowed = (0..size).map(|frame| {
            let time_s = frame as f64 / size as f64;
            let window = taper(time_s, 0.0, FADE_IN_S) * taper(time_s, 1.0, 1.0 - FADE_OUT_S);
            window * self.at(start.floor() as i64 + frame as i64)
        });
        let fraction_s = (start - start.floor()) / self.sample_rate;
        let bins = forward(windowed, size).into_iter().take(TOP_HZ + 1).zip(0..);
        bins.map(|(bin, hz)| bin * Complex64::cis(TAU * f64::from(hz) * fraction_s)).collect()
    }
}
