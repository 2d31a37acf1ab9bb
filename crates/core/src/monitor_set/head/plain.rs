//! A head without correction: its own responses at the engine's rate, and one gain for them all.

use super::level::{Taps, levelled, plain_gain_db, spectra_of};
use super::measured::{Ear, Head};
use crate::dsp::{Fft, windowed_sinc};

pub(super) fn design(head: &Head, sample_rate: f64) -> Taps {
    let kernel = Kernel::new();
    let resample = |ear: &Ear| kernel.resample(ear, sample_rate / head.sample_rate);
    let taps: Vec<_> = head.ears.iter().map(|ears| ears.each_ref().map(resample)).collect();

    let longest = taps.iter().flatten().map(Vec::len).max().unwrap_or(0);
    let fft = Fft::new((2 * longest).max((sample_rate / 24.0) as usize));
    let gain_db = plain_gain_db(&spectra_of(&taps, &fft), sample_rate, fft.length());
    levelled(taps, |_| gain_db)
}

/// One side of a windowed sinc, finely enough to be read in straight lines.
struct Kernel(Vec<f64>);

impl Kernel {
    const REACH: usize = 32;
    const STEPS: usize = 512;

    fn new() -> Kernel {
        let value =
            |step| windowed_sinc(step as f64 / Self::STEPS as f64, 0.47, Self::REACH as f64, 90.0);
        Kernel((0..=Self::REACH * Self::STEPS).map(value).collect())
    }

    fn at(&self, offset: f64) -> f64 {
        let place = offset.abs() * Self::STEPS as f64;
        match self.0.get(place as usize..place as usize + 2) {
            Some(&[before, after]) => before + (after - before) * place.fract(),
            _ => 0.0,
        }
    }

    /// The same filter, with its delay, at `ratio` times the rate.
    fn resample(&self, Ear { taps, delay }: &Ear, ratio: f64) -> Vec<f64> {
        if ratio == 1.0 && delay.fract() == 0.0 {
            return [&vec![0.0; *delay as usize], &taps[..]].concat();
        }
        let band = ratio.min(1.0);
        let reach = Self::REACH as f64 / band;
        let tap = |index: usize| {
            let centre = index as f64 / ratio - delay;
            let near =
                (centre - reach).ceil() as usize..taps.len().min((centre + reach + 1.0) as usize);
            let sum: f64 =
                near.map(|from| taps[from] * self.at((from as f64 - centre) * band)).sum();
            // More taps a second would otherwise be more gain.
            sum * band / ratio
        };
        (0..((taps.len() as f64 + delay + reach) * ratio) as usize).map(tap).collect()
    }
}
