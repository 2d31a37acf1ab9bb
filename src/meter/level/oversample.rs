//! The waveform between the samples, at four times the rate. BS.1770-5, Annex 2.

use fearless_simd::prelude::*;

use crate::dsp::windowed_sinc;
use crate::meter::block::{Lanes, Strip, repeat};

/// Samples on each side of a point. Eight hold a sine within 0.05 dB up to 0.4 of the sample rate.
const REACH: usize = 8;
const STOP_BAND_DB: f64 = 54.0;

/// The frames that one step looks at.
pub(super) const WINDOW: usize = 2 * REACH;

/// A windowed sinc, folded about its middle: the point at one half needs only the sums of
/// opposite samples, and those at one and three quarters are `even` ± `odd`.
pub(super) struct Oversampler {
    half: [f32; REACH],
    even: [f32; REACH],
    odd: [f32; REACH],
}

impl Oversampler {
    pub(super) fn new() -> Oversampler {
        let kernel = |distance| windowed_sinc(distance, 0.5, REACH as f64, STOP_BAND_DB);
        let taps = |offset: f64| {
            let taps: [f64; WINDOW] =
                std::array::from_fn(|tap| kernel(tap as f64 - (REACH - 1) as f64 - offset));
            let sum: f64 = taps.iter().sum();
            taps.map(|tap| (tap / sum) as f32)
        };
        let (half, quarter) = (taps(0.5), taps(0.25));
        Oversampler {
            half: std::array::from_fn(|tap| half[tap]),
            even: std::array::from_fn(|tap| (quarter[tap] + quarter[WINDOW - 1 - tap]) / 2.0),
            odd: std::array::from_fn(|tap| (quarter[tap] - quarter[WINDOW - 1 - tap]) / 2.0),
        }
    }

    /// The rectified sample before the window's middle, and the three points that follow it.
    #[inline(always)]
    pub(super) fn rectified<S: Simd>(
        &self,
        strip: Strip<S>,
        window: &[Lanes; WINDOW],
    ) -> [S::f32s; 4] {
        let [mut half, mut even, mut odd] = [strip.splat(0.0); 3];
        repeat!(tap < REACH, {
            let (early, late) = (strip.load(&window[tap]), strip.load(&window[WINDOW - 1 - tap]));
            let (sum, difference) = (early + late, early - late);
            half = sum.mul_add(self.half[tap], half);
            even = sum.mul_add(self.even[tap], even);
            odd = difference.mul_add(self.odd[tap], odd);
        });
        [strip.load(&window[REACH - 1]).abs(), (even + odd).abs(), half.abs(), (even - odd).abs()]
    }
}
