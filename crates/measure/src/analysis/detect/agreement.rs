//! How well two channels agree in phase over some seconds, from −1 to 1.
//!
//! In wide or reverberant music the plain correlation is near zero, inverted or not. But long waves
//! reach spaced microphones together, and bass is mixed to the middle, so the bass still agrees.

use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner};

use super::detector::Scene;
use super::phases::{HIGHEST_HZ, phases, shared_power};
use crate::analysis::bands::power;
use crate::analysis::filterbank::{BASS_WINDOW, Filterbank};
use crate::analysis::stft::Stft;

/// The bass has this share of the figure, and its lowest octaves the most of that.
const BASS_HZ: Range<f64> = 29.0..446.0;
const BASS_SHARE: f32 = 0.75;
/// Bins this far under the pair's level count for less.
const BASS_RANGE_DB: f32 = -50.0;
const TREBLE_RANGE_DB: f32 = -70.0;

const MEMORY_S: f32 = 4.0;
const RECENT_S: f32 = 0.5;

/// Under this the channels are opposed, unless their bass agrees so many times better at some lag
/// within this reach: a delay turns some of the bass over too.
const OPPOSED: f32 = -0.04;
const DELAY_LEAD: f32 = 1.5;
const REACH_S: f64 = 0.03;

/// Under this the mean would outlast an inversion, so the latest sound must have this share of it.
const PLAINLY_OPPOSED: f32 = -0.2;
const LASTING: f32 = 0.3;

pub(super) enum Phase {
    Unclear,
    Agreed,
    /// With the agreement.
    Opposed(f32),
}

/// The bins of one transform that are compared.
struct Bins {
    first: usize,
    weights: Vec<f32>,
}

impl Bins {
    /// The weights fall with this power of the frequency, and sum to `share`.
    fn new(stft: &Stft, hz: Range<f64>, slope: f32, share: f32) -> Bins {
        let [first, end] =
            [hz.start, hz.end].map(|hz| ((hz / stft.bin_hz).round() as usize).min(stft.bins()));
        let weight = |bin: usize| libm::powf(bin as f32, -slope);
        let sum: f32 = (first..end).map(weight).sum();
        Bins { first, weights: (first..end).map(|bin| share * weight(bin) / sum).collect() }
    }
}

pub(super) struct Agreement {
    channels: [usize; 2],
    bass: Bins,
    treble: Bins,
    frames: f32,
    mean: f32,
    recent: f32,
    /// The running mean of each weighted bass bin.
    bass_means: Vec<Complex32>,
    transform: Arc<dyn ComplexToReal<f32>>,
}

impl Agreement {
    pub(super) fn new(channels: [usize; 2], filterbank: &Filterbank) -> Agreement {
        let bass = Bins::new(&filterbank.bass, BASS_HZ, 1.5, BASS_SHARE);
        Agreement {
            channels,
            bass_means: vec![Complex32::ZERO; bass.weights.len()],
            bass,
            treble: Bins::new(&filterbank.treble, BASS_HZ.end..HIGHEST_HZ, 1.0, 1.0 - BASS_SHARE),
            frames: 0.0,
            mean: 0.0,
            recent: 0.0,
            transform: RealFftPlanner::new().plan_fft_inverse(BASS_WINDOW),
        }
    }

    pub(super) fn judge(&mut self, scene: &Scene<'_>) -> Phase {
        let Some(shared) = shared_power(scene, self.channels) else { return Phase::Unclear };
        self.frames += 1.0;
        let seconds = scene.frame.seconds as f32;
        let share = (seconds / MEMORY_S).max(1.0 / self.frames);

        let Agreement { channels, bass, treble, .. } = &*self;
        let highs = phases(scene.treble, *channels, treble.first, shared * power(TREBLE_RANGE_DB));
        let mut now: f32 =
            highs.zip(&treble.weights).map(|(phase, weight)| phase.re * weight).sum();
        let lows = phases(scene.bass, *channels, bass.first, shared * power(BASS_RANGE_DB));
        for ((phase, weight), mean) in lows.zip(&self.bass.weights).zip(&mut self.bass_means) {
            now += phase.re * weight;
            *mean += (phase * weight - *mean) * share;
        }
        self.mean += share * (now - self.mean);
        self.recent += share.max(seconds / RECENT_S) * (now - self.recent);

        if self.mean < PLAINLY_OPPOSED && now > LASTING * self.mean {
            if self.recent > LASTING * self.mean {
                self.mean = 0.0;
                self.bass_means.fill(Complex32::ZERO);
            }
            Phase::Unclear
        } else if self.mean < OPPOSED && self.best_at_a_lag(scene.bass) < -DELAY_LEAD * self.mean {
            Phase::Opposed(self.mean)
        } else if self.mean > 0.0 {
            Phase::Agreed
        } else {
            Phase::Unclear
        }
    }

    fn best_at_a_lag(&self, bass: &Stft) -> f32 {
        let (mut bins, mut lags) = (self.transform.make_input_vec(), [0.0; BASS_WINDOW]);
        bins[self.bass.first..][..self.bass_means.len()].copy_from_slice(&self.bass_means);
        self.transform.process(&mut bins, &mut lags).expect("buffers of the transform's size");
        let reach = (REACH_S * bass.bin_hz * BASS_WINDOW as f64) as usize;
        let near = lags[..=reach].iter().chain(&lags[BASS_WINDOW - reach..]);
        // The transform counts each bin twice.
        near.copied().fold(0.0, f32::max) / 2.0
    }
}
