//! Finds how late one signal is against another, by whitened cross-correlation.

use std::f32::consts::PI;
use std::iter::zip;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

/// A peak counts if its power is so many times the mean. Unrelated sound reaches about 30, and a
/// steady tone 2.
const CLEAR_PEAK: f32 = 100.0;
/// Bins this far under the mean are not raised to its level: they hold noise.
const WHITENING_FLOOR: f32 = 0.01;

#[derive(Default)]
pub(super) struct Synchroniser {
    planner: RealFftPlanner<f32>,
    /// Where the source was last found.
    place: Option<usize>,
}

impl Synchroniser {
    pub(super) fn last_place(&self) -> Option<usize> {
        self.place
    }

    /// The frame of `supplied` at which `source` begins, or where it last did if that is unclear.
    /// The sides are searched apart, since one may be inverted.
    pub(super) fn find(&mut self, mut source: Vec<f32>, supplied: [&[f32]; 2]) -> Option<usize> {
        let places = supplied[0].len() - source.len() + 1;
        let length = supplied[0].len().next_power_of_two();
        fade_ends(&mut source);
        let source = self.spectrum(source, length);
        let mut scores = vec![0.0; places];
        for side in supplied {
            let mut side = side.to_vec();
            fade_ends(&mut side);
            let mut cross = self.spectrum(side, length);
            zip(&mut cross, &source).for_each(|(bin, source)| *bin *= source.conj());
            let correlation = self.whitened_inverse(cross, length);
            zip(&mut scores, correlation).for_each(|(score, value)| *score += value * value);
        }
        let best = (0..places).max_by(|&one, &other| scores[one].total_cmp(&scores[other]))?;
        let mean = scores.iter().sum::<f32>() / places as f32;
        // Looped music, or a delay in the mix, gives further peaks. They do not move the place.
        let holds = self.place.is_some_and(|place| scores[place] > 0.25 * scores[best]);
        if scores[best] > CLEAR_PEAK * mean && !holds {
            self.place = Some(best);
        }
        self.place
    }

    fn spectrum(&mut self, mut samples: Vec<f32>, length: usize) -> Vec<Complex32> {
        let fft = self.planner.plan_fft_forward(length);
        let mut spectrum = fft.make_output_vec();
        samples.resize(length, 0.0);
        fft.process(&mut samples, &mut spectrum).expect("buffers of the FFT's size");
        spectrum
    }

    fn whitened_inverse(&mut self, mut cross: Vec<Complex32>, length: usize) -> Vec<f32> {
        let size = |bin: &Complex32| bin.norm_sqr().sqrt();
        let mean = cross.iter().map(|bin| f64::from(size(bin))).sum::<f64>() / cross.len() as f64;
        let floor = (WHITENING_FLOOR * mean as f32).max(f32::MIN_POSITIVE);
        cross.iter_mut().for_each(|bin| *bin /= size(bin) + floor);
        (cross[0], cross[length / 2]) = Default::default();
        let fft = self.planner.plan_fft_inverse(length);
        let mut correlation = fft.make_output_vec();
        fft.process(&mut cross, &mut correlation).expect("buffers of the FFT's size");
        correlation
    }
}

/// A cut is a click, which whitening would make the loudest thing in the signal.
fn fade_ends(samples: &mut [f32]) {
    let (frames, last) = (samples.len() / 50, samples.len() - 1);
    for frame in 0..frames {
        let gain = 0.5 - 0.5 * libm::cosf(PI * frame as f32 / frames as f32);
        samples[frame] *= gain;
        samples[last - frame] *= gain;
    }
}
