//! What each fiftieth of a second holds.

use std::f64::consts::TAU;
use std::iter::zip;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

pub(super) const SLICE_S: f64 = 0.02;

/// −60 dBFS as a power: under this a slice is silent, even with the hiss of a tape.
const SOUNDING: f32 = 1e-6;
/// −80 dBFS as a sample: a fade-in is kept from here on. Dither stays under it.
const FAINT: f32 = 1e-4;
/// A channel 30 dB under the loudest holds only crosstalk.
const CROSSTALK: f32 = 1e-3;
/// The share of a channel's power that makes it a tone.
const PURITY: f32 = 0.98;
/// Channels that correlate this well carry one signal.
const MONO_CORRELATION: f32 = 0.95;

/// Alignment tones, the tones of BLITS, and those that check a tape's response.
const TONES_HZ: [f32; 7] = [400.0, 660.0, 880.0, 1000.0, 1320.0, 2000.0, 10_000.0];
/// The LFE's tone in either ident, and the low tone of a response check.
const LOW_TONES_HZ: std::ops::Range<f32> = 45.0..110.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Silence,
    /// A usual frequency, or 0 for a low tone, and nothing else. The level is the loudest channel's.
    Tone {
        hz: f32,
        dbfs: f32,
    },
    /// With the strongest frequency.
    Other {
        hz: f32,
        is_mono: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Slice {
    pub(super) content: Content,
    /// The mean square of the loudest channel.
    pub(super) power: f32,
    /// The first frame that is more than faint, and the first within 20 dB of the slice's peak.
    pub(super) first_faint: Option<usize>,
    pub(super) onset: usize,
}

pub(super) struct Slicer {
    sample_rate: f32,
    /// Of each channel, the slice before and what there is of this one.
    recent: Vec<Vec<f32>>,
    frames: usize,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    spectrum: Vec<Complex32>,
}

impl Slicer {
    pub(super) fn new(sample_rate: u32, channels: usize) -> Slicer {
        let frames = (f64::from(sample_rate) * SLICE_S).round() as usize;
        let fft = RealFftPlanner::new().plan_fft_forward(2 * frames);
        let hann = |frame| 0.5 - 0.5 * libm::cos(TAU * frame as f64 / (2 * frames) as f64) as f32;
        Slicer {
            sample_rate: sample_rate as f32,
            recent: vec![vec![0.0; frames]; channels],
            frames,
            window: (0..2 * frames).map(hann).collect(),
            spectrum: fft.make_output_vec(),
            fft,
        }
    }

    /// The length of a slice.
    pub(super) fn frames(&self) -> usize {
        self.frames
    }

    pub(super) fn push(&mut self, channels: &[&[f64]], mut take: impl FnMut(Slice)) {
        for (recent, samples) in zip(&mut self.recent, channels) {
            recent.extend(samples.iter().map(|&sample| sample as f32));
        }
        while self.recent.first().is_some_and(|recent| recent.len() >= 2 * self.frames) {
            take(self.slice());
            self.recent.iter_mut().for_each(|recent| drop(recent.drain(..self.frames)));
        }
    }

    fn latest(&self, channel: usize) -> &[f32] {
        &self.recent[channel][self.frames..2 * self.frames]
    }

    fn slice(&mut self) -> Slice {
        let channels = 0..self.recent.len();
        let power = |channel| dot(self.latest(channel), self.latest(channel)) / self.frames as f32;
        let mut powers: Vec<_> =
            channels.clone().map(|channel| (channel, power(channel))).collect();
        powers.sort_by(|one, other| other.1.total_cmp(&one.1));
        let (loudest, power) = powers[0];
        powers.retain(|(_, its_power)| *its_power > CROSSTALK * power);

        let first_over = |channel, level| self.latest(channel).iter().position(|x| x.abs() > level);
        let peak = self.latest(loudest).iter().fold(0.0, |peak: f32, x| peak.max(x.abs()));
        let first_faint = channels.filter_map(|channel| first_over(channel, FAINT)).min();
        let onset = first_over(loudest, 0.1 * peak).unwrap_or(0);
        let content = if power > SOUNDING { self.content(&powers) } else { Content::Silence };
        Slice { content, power, first_faint, onset }
    }

    /// `sounding` are channels with their powers, the loudest first.
    fn content(&mut self, sounding: &[(usize, f32)]) -> Content {
        let (mut tone, mut strongest) = (None, None);
        for &(channel, _) in sounding {
            let (hz, dbfs, purity) = self.peak(channel);
            let strongest = *strongest.get_or_insert(hz);
            let is_low = LOW_TONES_HZ.contains(&hz);
            let usual = TONES_HZ.into_iter().find(|usual| (hz / usual - 1.0).abs() < 0.02);
            // The LFE has a tone of its own; the other channels must agree.
            tone = match (tone, usual) {
                _ if purity < PURITY || (usual.is_none() && !is_low) => None,
                (None, None) => Some((0.0, dbfs)),
                (None | Some((0.0, _)), Some(usual)) => Some((usual, dbfs)),
                (Some((held, _)), Some(usual)) if held != usual => None,
                (held, _) => held,
            };
            if tone.is_none() {
                return Content::Other { hz: strongest, is_mono: self.is_mono(sounding) };
            }
        }
        tone.map_or(Content::Silence, |(hz, dbfs)| Content::Tone { hz, dbfs })
    }

    /// The strongest sine in a channel: its frequency, its level, and its share of the power.
    fn peak(&mut self, channel: usize) -> (f32, f32, f32) {
        let mut windowed: Vec<_> =
            zip(&self.recent[channel], &self.window).map(|(x, window)| x * window).collect();
        self.fft.process(&mut windowed, &mut self.spectrum).expect("buffers of the FFT's size");
        let powers: Vec<f32> = self.spectrum.iter().map(Complex32::norm_sqr).collect();
        let top = (0..powers.len()).max_by(|&one, &other| powers[one].total_cmp(&powers[other]));
        // The window spreads a sine over two bins on either side.
        let lobe = top.map_or(0..0, |top| top.saturating_sub(2)..powers.len().min(top + 3));
        let power = powers[lobe.clone()].iter().sum::<f32>().max(f32::MIN_POSITIVE);
        let bin = lobe.map(|bin| bin as f32 * powers[bin]).sum::<f32>() / power;
        let length = windowed.len() as f32;
        let peak_squared = power * 32.0 / (3.0 * length * length);
        let purity = power / powers.iter().sum::<f32>().max(power);
        (bin * self.sample_rate / length, 10.0 * peak_squared.log10(), purity)
    }

    fn is_mono(&self, sounding: &[(usize, f32)]) -> bool {
        let (loudest, power) = sounding[0];
        sounding[1..].iter().all(|&(channel, its_power)| {
            let product = dot(self.latest(loudest), self.latest(channel)) / self.frames as f32;
            product > MONO_CORRELATION * (power * its_power).sqrt()
        })
    }
}

fn dot(one: &[f32], other: &[f32]) -> f32 {
    zip(one, other).map(|(one, other)| one * other).sum()
}
