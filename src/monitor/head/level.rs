//! How loud a head is, and how loud it should be.

use std::f64::consts::FRAC_1_SQRT_2;

use realfft::num_complex::Complex64;

use crate::layout::Speaker::{self, *};

/// The directions that set a head's tone and level.
pub(super) const FRONTS: [Speaker; 3] = [L, R, C];

/// About what one loudspeaker gives each ear in the bass, with any head.
pub(crate) const USUAL_BASS_GAIN: f64 = 0.64;

/// The impulse responses of each direction, at the engine's rate.
pub(super) struct Design {
    pub(super) taps: Vec<[Vec<f64>; 2]>,
    pub(super) bass_gain: f64,
}

impl Design {
    /// From responses that play one loudspeaker at the loudness that it has in stereo.
    pub(super) fn levelled(mut taps: Vec<[Vec<f64>; 2]>, gain: f64, headroom: f64) -> Design {
        taps.iter_mut().flatten().flatten().for_each(|tap| *tap *= gain * headroom);
        Design { taps, bass_gain: FRAC_1_SQRT_2 * headroom }
    }
}

/// How much each bin of a spectrum counts in the loudness of pink noise. They add up to one.
pub(super) struct Weights(Vec<f64>);

impl Weights {
    pub(super) fn new(sample_rate: f64, length: usize) -> Weights {
        let weight = |bin: usize| {
            let hz = bin as f64 * sample_rate / length as f64;
            // BS.1770's K-weighting: a high-pass at 38 Hz, and a shelf of 4 dB at 1.5 kHz.
            let (low, high) = (hz * hz / (hz * hz + 38.0 * 38.0), hz * hz / (1500.0 * 1500.0));
            let shelf = (1.0 + 2.51 * high * high) / (1.0 + high * high);
            if (20.0..=20_000.0).contains(&hz) { low * low * shelf / hz } else { 0.0 }
        };
        let weights: Vec<f64> = (0..=length / 2).map(weight).collect();
        let sum: f64 = weights.iter().sum();
        Weights(weights.iter().map(|weight| weight / sum).collect())
    }

    /// The mean of a power that is given for each bin.
    pub(super) fn mean(&self, power: impl Fn(usize) -> f64) -> f64 {
        let counted = self.0.iter().enumerate().filter(|(_, weight)| **weight > 0.0);
        counted.map(|(bin, weight)| weight * power(bin)).sum()
    }

    /// Of one loudspeaker at both ears together.
    pub(super) fn power(&self, [left, right]: &[Vec<Complex64>; 2]) -> f64 {
        self.mean(|bin| left[bin].norm_sqr() + right[bin].norm_sqr())
    }

    /// The gain that keeps every mix near its stereo fold's loudness.
    ///
    /// Each ear hears both L and R, so what they have in common gains up to 3 dB and the rest gains
    /// nothing. The surrounds gain the 3 dB that the fold takes from them. This splits the difference.
    pub(super) fn headroom(&self, spectra: &[[Vec<Complex64>; 2]]) -> f64 {
        const LEAST_EXCESS: f64 = 1.5;

        let (left, right) = (&spectra[L as usize], &spectra[R as usize]);
        let together = |ear: usize| self.mean(|bin| (left[ear][bin] + right[ear][bin]).norm_sqr());
        let excess = (together(0) + together(1)) / (self.power(left) + self.power(right));
        1.0 / excess.max(LEAST_EXCESS).sqrt().sqrt()
    }
}
