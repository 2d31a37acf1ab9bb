//! Pink noise, unrelated from one speaker to the next.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use arrayvec::ArrayVec;

use crate::dsp::{Biquad, Noise, k_weighting, lufs_to_power};
use crate::layout::Speaker;

/// Under the audible band, so that no loudspeaker is fed a rumble.
const LOWEST_HZ: f64 = 8.0;
/// Over it, for the sake of tweeters at high sample rates.
const HIGHEST_HZ: f64 = 30_000.0;
/// The corner that leaves the LFE flat up to 120 Hz. BS.775-4, Annex 7.
const LFE_HZ: f64 = 140.0;
/// EBU Tech 3343.
const BAND_HZ: (f64, f64) = (500.0, 2000.0);
const BAND_LUFS: f64 = -23.0;

const MOST_SECTIONS: usize = 12;

/// Filters in series, and the gain that takes white noise through them to the wanted level.
#[derive(Clone)]
struct Shape {
    sections: ArrayVec<Biquad, MOST_SECTIONS>,
    gain: f64,
}

impl Shape {
    /// −3 dB an octave within 0.15 dB, from poles two octaves apart with a zero between each two.
    fn pink(sample_rate: f64) -> Shape {
        // Flattens the top octaves, where the sampled poles and zeros fall too slowly.
        let top = Biquad { b0: 1.0, b1: 0.092, b2: -0.028, a1: 0.0, a2: 0.0 };
        let mut sections = ArrayVec::new();
        sections.push(top);
        let root = |radians: f64| libm::exp(-radians);
        let mut pole = 2.0;
        for _ in 0..6 {
            let zeros = [root(2.0 * pole), root(pole / 2.0)];
            let poles = [root(pole), root(pole / 4.0)];
            sections.push(Biquad {
                b0: 1.0,
                b1: -(zeros[0] + zeros[1]),
                b2: zeros[0] * zeros[1],
                a1: -(poles[0] + poles[1]),
                a2: poles[0] * poles[1],
            });
            pole /= 16.0;
            if pole * sample_rate / TAU < LOWEST_HZ / 8.0 {
                break;
            }
        }
        sections.push(Biquad::high_pass(sample_rate, LOWEST_HZ, FRAC_1_SQRT_2));
        Shape { sections, gain: 1.0 }
    }

    /// Adds a Butterworth filter of an even order.
    fn with(mut self, order: u32, section: impl Fn(f64) -> Biquad) -> Shape {
        let q = |pair| 0.5 / libm::sin(PI * f64::from(2 * pair + 1) / f64::from(2 * order));
        self.sections.extend((0..order / 2).map(|pair| section(q(pair))));
        self
    }

    /// Sets the gain that gives this mean square when measured through `weighting`.
    fn scaled_to(self, mean_square: f64, weighting: &[Biquad], sample_rate: f64) -> Shape {
        const POINTS: u32 = 1000;
        const WHITE_MEAN_SQUARE: f64 = 1.0 / 3.0;
        let step = libm::log(sample_rate / 2.0) / f64::from(POINTS);
        let power_at = |point| {
            let hz = libm::exp(step * (f64::from(point) + 0.5));
            let sections = self.sections.iter().chain(weighting);
            let power: f64 = sections.map(|part| power_gain(part, hz / sample_rate)).product();
            power * hz * step / (sample_rate / 2.0)
        };
        let power = WHITE_MEAN_SQUARE * (0..POINTS).map(power_at).sum::<f64>();
        Shape { gain: (mean_square / power).sqrt(), ..self }
    }
}

/// |H|² at a frequency in turns a sample, by `libm` alone, since the gain reaches the output.
fn power_gain(section: &Biquad, turns: f64) -> f64 {
    let (sin, cos) = libm::sincos(TAU * turns);
    let power = |first: f64, middle: f64, last: f64| {
        let (real, imaginary) = ((first + last) * cos + middle, (first - last) * sin);
        real * real + imaginary * imaginary
    };
    power(section.b0, section.b1, section.b2) / power(1.0, section.a1, section.a2)
}

/// A signal's shape on a main channel, and on the LFE at the same level in each band.
struct Shapes {
    main: Shape,
    lfe: Shape,
}

/// One speaker's noise.
struct Voice {
    noise: Noise,
    states: [[f64; 2]; MOST_SECTIONS],
}

impl Voice {
    fn new(speaker: Speaker) -> Voice {
        Voice { noise: Noise::new(speaker as u64), states: [[0.0; 2]; _] }
    }

    fn fill(&mut self, speaker: Speaker, shapes: &Shapes, samples: &mut [f64]) {
        let shape = if speaker == Speaker::Lfe { &shapes.lfe } else { &shapes.main };
        samples.fill_with(|| {
            let sections = shape.sections.iter().zip(&mut self.states);
            let white = shape.gain * self.noise.sample();
            sections.fold(white, |sample, (section, state)| section.step(state, sample))
        });
    }
}

pub(super) struct Pink {
    wide: Shapes,
    band: Shapes,
    voices: [Voice; Speaker::COUNT],
}

impl Pink {
    pub(super) fn new(rate: f64) -> Pink {
        let pink = Shape::pink(rate);
        let lfe = pink.clone().with(8, |q| Biquad::low_pass(rate, LFE_HZ, q));
        let with_lfe = |main: Shape| Shapes { lfe: Shape { gain: main.gain, ..lfe.clone() }, main };

        let top_order = if rate > 2.0 * HIGHEST_HZ { 4 } else { 0 };
        let wide = pink.clone().with(top_order, |q| Biquad::low_pass(rate, HIGHEST_HZ, q));
        let band = pink
            .with(4, |q| Biquad::high_pass(rate, BAND_HZ.0, q))
            .with(4, |q| Biquad::low_pass(rate, BAND_HZ.1, q));
        // Like a tone, a band that the rate cannot carry is silent.
        let band_mean_square = if rate > 2.0 * BAND_HZ.1 { lufs_to_power(BAND_LUFS) } else { 0.0 };
        Pink {
            wide: with_lfe(wide.scaled_to(0.5, &[], rate)),
            band: with_lfe(band.scaled_to(band_mean_square, &k_weighting(rate), rate)),
            voices: Speaker::ALL.map(Voice::new),
        }
    }

    pub(super) fn restart(&mut self) {
        self.voices = Speaker::ALL.map(Voice::new);
    }

    /// The whole band, with the RMS level of a sine whose amplitude is `gains`.
    pub(super) fn fill_wide(&mut self, speaker: Speaker, samples: &mut [f64], gains: &[f64]) {
        self.voices[speaker as usize].fill(speaker, &self.wide, samples);
        for (sample, gain) in samples.iter_mut().zip(gains) {
            // At the highest alignment level a rare sample would pass full scale.
            *sample = (*sample * gain).clamp(-1.0, 1.0);
        }
    }

    pub(super) fn fill_band(&mut self, speaker: Speaker, samples: &mut [f64]) {
        self.voices[speaker as usize].fill(speaker, &self.band, samples);
    }
}
