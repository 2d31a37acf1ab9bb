//! When a loudspeaker's direct sound arrives, and with which polarity.

use std::f64::consts::FRAC_1_SQRT_2;

use bs775_core::dsp::Biquad;
use realfft::num_complex::Complex64;

use super::spectrum::{filtered, inverse, taper};

/// Responses are read at this rate, which places an arrival to 10 µs.
const RATE: usize = 96_000;
/// A reflection, or several at once, can be this much stronger than the direct sound.
const FIRST_OF_PEAK: f64 = 0.3;
/// Under the swings that a room's modes build up, and over the ringing ahead of a linear-phase filter.
const FIRST_SWING_OF_PEAK: f64 = 0.35;
const SUBWOOFER_LOW_PASS_HZ: f64 = 300.0;

#[derive(Clone, Copy, Debug)]
pub(super) struct Arrival {
    /// From the response's time zero.
    pub(super) time_s: f64,
    /// Of length 1. Loudspeakers of opposite polarity point opposite ways.
    pub(super) phase: Complex64,
}

impl Arrival {
    /// The first peak of the envelope, not the highest.
    pub(super) fn of_main(response: &[Complex64]) -> Arrival {
        let wide = analytic(response, 8000.0);
        let envelope: Vec<_> = wide.iter().map(|value| value.norm_sqr().sqrt()).collect();
        let frame = first_peak(&envelope, FIRST_OF_PEAK);
        // Polarity is read below the tweeter, which a crossover may invert on purpose.
        let phase = analytic(response, 3000.0)[frame].arg();
        Arrival { time_s: frame as f64 / RATE as f64, phase: Complex64::cis(phase) }
    }

    /// The first swing of the cone, which no filter ahead of it can turn round.
    pub(super) fn of_subwoofer(response: &[Complex64]) -> Arrival {
        let low_pass = Biquad::low_pass(RATE as f64, SUBWOOFER_LOW_PASS_HZ, FRAC_1_SQRT_2);
        let impulse = inverse(filtered(response, |hz| low_pass.response(RATE as f64, hz)), RATE);
        let sizes: Vec<_> = impulse.iter().map(|sample| sample.abs()).collect();
        let frame = first_peak(&sizes, FIRST_SWING_OF_PEAK);
        Arrival { time_s: frame as f64 / RATE as f64, phase: impulse[frame].signum().into() }
    }
}

/// The impulse response from 200 Hz to `top_hz`, with its Hilbert transform.
fn analytic(response: &[Complex64], top_hz: f64) -> Vec<Complex64> {
    let band = |hz| taper(hz, 200.0, 600.0) * taper(hz, top_hz, 600.0);
    let [real, imaginary] = [Complex64::ONE, -Complex64::I]
        .map(|turn| inverse(filtered(response, |hz| turn * band(hz)), RATE));
    real.into_iter().zip(imaginary).map(|(re, im)| Complex64::new(re, im)).collect()
}

/// The first local maximum that reaches `share` of the highest.
fn first_peak(sizes: &[f64], share: f64) -> usize {
    let threshold = share * sizes.iter().copied().fold(0.0, f64::max);
    sizes.windows(2).position(|pair| pair[0] >= threshold && pair[0] >= pair[1]).unwrap_or(0)
}

/// Which of the main loudspeakers are the wrong way round.
///
/// The microphone's own polarity is unknown, so the majority is right. In a tie, those that push
/// first are.
pub(super) fn inverted(phases: &[Complex64]) -> Vec<bool> {
    let axis = phases.iter().map(|phase| phase * phase).sum::<Complex64>().sqrt();
    let against: Vec<_> = phases.iter().map(|phase| (phase * axis.conj()).re < 0.0).collect();
    let is_majority = 2 * against.iter().filter(|&&against| against).count() > phases.len();
    against.into_iter().map(|against| against != is_majority).collect()
}
