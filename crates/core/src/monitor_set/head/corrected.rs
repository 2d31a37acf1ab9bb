//! A head with our corrections, which make it as good a reference as a calibrated room.
//!
//! The fronts are equalised to be flat on average, every direction gets a set loudness, and the
//! bass is flat. Each response is then rebuilt with the least delay that its magnitudes allow, and
//! the far ear is delayed as it was measured. So all loudspeakers arrive together, with no latency.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};
use std::ops::Range;

use realfft::num_complex::Complex64;

use super::level::{Taps, Weights, corrected_gain_db, levelled, spectra_of};
use super::measured::{Ear, Head};
use crate::dsp::{Fft, rotation};
use crate::layout::Speaker::{self, C, L, R};

/// The directions that set a head's tone.
const FRONTS: [Speaker; 3] = [L, R, C];
/// What follows is the room that the head was measured in.
const RESPONSE_SECONDS: f64 = 0.008;
const BIN_HZ: f64 = 24.0;
/// Flat below, and as measured above.
const BASS_HZ: Range<f64> = 170.0..340.0;
/// Measurements fade into noise up here, so above it each response keeps its mean over this band.
const TOP_HZ: Range<f64> = 14_000.0..18_000.0;
/// The band in which we hear the delay between the ears.
const DELAY_HZ: Range<f64> = 200.0..1500.0;
const LONGEST_DELAY_SECONDS: f64 = 0.0011;
/// The least and the most power of a response: −40 and +12 dB.
const POWERS: (f64, f64) = (1e-4, 16.0);

/// Rises smoothly from 0 to 1 over `range`.
fn rise(value: f64, range: &Range<f64>) -> f64 {
    match (value - range.start) / (range.end - range.start) {
        ..=0.0 => 0.0,
        1.0.. => 1.0,
        share => 0.5 - 0.5 * libm::cos(PI * share),
    }
}

pub(super) fn design(head: &Head, sample_rate: f64) -> Taps {
    let analysis = Fft::new((head.sample_rate / BIN_HZ) as usize);
    let measured: Vec<_> =
        head.ears.iter().map(|ears| Measured::new(ears, head, &analysis)).collect();
    let tone = tone_of_the_fronts(&measured);

    let fft = Fft::new((sample_rate / BIN_HZ) as usize);
    let bin_hz = sample_rate / fft.length() as f64;
    let weights = Weights::pink(sample_rate, fft.length());
    let spectra: Vec<_> = measured
        .iter()
        .map(|measured| {
            let logarithms =
                [0, 1].map(|ear| measured.equalised(ear, &tone, bin_hz, fft.length() / 2));
            let logarithms = with_flat_bass(logarithms, bin_hz, &weights);
            logarithms.map(|logarithms| fft.minimum_phase(&logarithms))
        })
        .collect();

    let length = (RESPONSE_SECONDS * sample_rate) as usize;
    let taps = spectra.iter().zip(&measured).map(|(ears, measured)| {
        let lag = measured.lag_of_the_left(ears, bin_hz, sample_rate);
        [(&ears[0], lag), (&ears[1], -lag)].map(|(spectrum, lag)| {
            let delayed =
                std::iter::repeat_n(0.0, lag.max(0) as usize).chain(fft.samples(spectrum));
            let fade = |index: usize| 1.0 - rise(index as f64 / length as f64, &(0.75..1.0));
            delayed.take(length).enumerate().map(|(index, tap)| tap * fade(index)).collect()
        })
    });
    let taps: Taps = taps.collect();
    // With the delays between the ears, which decide how two loudspeakers add up.
    let spectra = spectra_of(&taps, &fft);
    levelled(taps, |direction| corrected_gain_db(&spectra, &weights, direction))
}

/// One direction's spectra, without the room.
struct Measured {
    bin_hz: f64,
    powers: [Vec<f64>; 2],
    /// The left ear's spectrum times the conjugate of the right's, both from their onsets.
    cross: Vec<Complex64>,
    /// How much later the left ear's onset is, in seconds.
    onset_lag: f64,
}

impl Measured {
    fn new(ears: &[Ear; 2], head: &Head, fft: &Fft) -> Measured {
        let length = (RESPONSE_SECONDS * head.sample_rate) as usize;
        let [(left, left_start), (right, right_start)] =
            ears.each_ref().map(|Ear { taps, delay }| {
                let peak = taps.iter().fold(0.0, |peak, tap| tap.abs().max(peak));
                let onset = taps.iter().position(|tap| tap.abs() >= 0.2 * peak).unwrap_or(0);
                let start = onset.saturating_sub(length / 8);
                let fade = |index: usize| 1.0 - rise(index as f64 / length as f64, &(0.6..1.0));
                let kept = taps[start..].iter().take(length).enumerate();
                let kept: Vec<f64> = kept.map(|(index, tap)| tap * fade(index)).collect();
                (fft.spectrum(&kept), start as f64 + delay)
            });
        Measured {
            bin_hz: head.sample_rate / fft.length() as f64,
            cross: left.iter().zip(&right).map(|(left, right)| left * right.conj()).collect(),
            powers: [left, right]
                .map(|bins| bins.iter().map(|bin| bin.norm_sqr() + 1e-30).collect()),
            onset_lag: (left_start - right_start) / head.sample_rate,
        }
    }

    /// The logarithms of one ear's magnitudes without `tone`, at bins 0 to `last` of `bin_hz`.
    fn equalised(&self, ear: usize, tone: &[f64], bin_hz: f64, last: usize) -> Vec<f64> {
        let powers: Vec<f64> =
            self.powers[ear].iter().zip(tone).map(|(power, tone)| power / tone).collect();
        let scale = (0.9 * self.bin_hz * (powers.len() - 1) as f64 / TOP_HZ.end).min(1.0);
        let top = scale * TOP_HZ.start..scale * TOP_HZ.end;
        let held = &powers[(top.start / self.bin_hz) as usize..(top.end / self.bin_hz) as usize];
        let held = held.iter().sum::<f64>() / held.len() as f64;
        let logarithm = |power| 0.5 * libm::log(power);
        let held_logarithm = logarithm(held);
        let at = |bin: usize| {
            let hz = bin as f64 * bin_hz;
            if hz >= top.end {
                return held_logarithm;
            }
            let place = hz / self.bin_hz;
            let (before, after) = (powers[place as usize], powers[place as usize + 1]);
            let power = before + (after - before) * place.fract();
            logarithm(power + (held - power) * rise(hz, &top))
        };
        (0..=last).map(at).collect()
    }

    /// The delay of the left ear, in samples, that gives `ears` the measured phase between them.
    fn lag_of_the_left(&self, ears: &[Vec<Complex64>; 2], bin_hz: f64, sample_rate: f64) -> i32 {
        let reach = (LONGEST_DELAY_SECONDS * sample_rate) as i32;
        let mut scores = vec![0.0; 2 * reach as usize + 1];
        for (bin, (left, right)) in ears[0].iter().zip(&ears[1]).enumerate() {
            let hz = bin as f64 * bin_hz;
            if !DELAY_HZ.contains(&hz) {
                continue;
            }
            let measured = self.cross[(hz / self.bin_hz).round() as usize];
            let earliest = f64::from(-reach) / sample_rate - self.onset_lag;
            let mut error = measured * (left * right.conj()).conj() * rotation(TAU * hz * earliest);
            error /= error.norm_sqr().sqrt() + 1e-150;
            let step = rotation(TAU * hz / sample_rate);
            for score in &mut scores {
                *score += error.re;
                error *= step;
            }
        }
        let best = scores.iter().zip(-reach..).max_by(|a, b| a.0.total_cmp(b.0));
        best.map_or(0, |(_, lag)| lag)
    }
}

/// The power of the front loudspeakers at both ears, smoothed over a third of an octave.
fn tone_of_the_fronts(measured: &[Measured]) -> Vec<f64> {
    let ears = FRONTS.map(|front| &measured[front as usize].powers);
    let power = |bin: usize| ears.iter().map(|[left, right]| left[bin] + right[bin]).sum::<f64>();
    let powers: Vec<f64> =
        (0..ears[0][0].len()).map(|bin| power(bin) / FRONTS.len() as f64).collect();
    let smoothed = |bin: usize| {
        let near = &powers[bin - bin / 9..powers.len().min(bin + bin / 9 + 1)];
        near.iter().sum::<f64>() / near.len() as f64
    };
    (0..powers.len()).map(smoothed).collect()
}

/// Gives each ear half the power in the bass, and the rest the level that makes the loudness one.
fn with_flat_bass(logarithms: [Vec<f64>; 2], bin_hz: f64, weights: &Weights) -> [Vec<f64>; 2] {
    let bass = libm::log(FRAC_1_SQRT_2);
    let (least, most) = (0.5 * libm::log(POWERS.0), 0.5 * libm::log(POWERS.1));
    let at = |ear: usize, bin: usize, level: f64| {
        let measured = (logarithms[ear][bin] + level).clamp(least, most);
        bass + (measured - bass) * rise(bin as f64 * bin_hz, &BASS_HZ)
    };
    let power = |at: &dyn Fn(usize, usize) -> f64| {
        weights.mean(|bin| libm::exp(2.0 * at(0, bin)) + libm::exp(2.0 * at(1, bin)))
    };
    let mut level = -0.5 * libm::log(power(&|ear, bin| logarithms[ear][bin]));
    // The bass does not follow the level, so each round leaves a fifth of the error.
    for _ in 0..2 {
        level -= 0.5 * libm::log(power(&|ear, bin| at(ear, bin, level)));
    }
    [0, 1].map(|ear| (0..logarithms[ear].len()).map(|bin| at(ear, bin, level)).collect())
}
