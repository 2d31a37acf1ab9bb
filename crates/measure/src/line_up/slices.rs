//! What each fiftieth of a second holds.

use std::iter::zip;

use crate::tone::{Sine, SineFinder};

/// Half the window of a [`SineFinder`].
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
    /// With the strongest frequency, and whether it is in just one channel of a surround mix.
    Other {
        hz: f32,
        is_mono: bool,
        is_lone: bool,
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
    finder: SineFinder,
    /// Of each channel, the slice before and what there is of this one.
    recent: Vec<Vec<f32>>,
    frames: usize,
}

impl Slicer {
    pub(super) fn new(sample_rate: u32, channels: usize) -> Slicer {
        let finder = SineFinder::new(sample_rate.into());
        let frames = finder.frames() / 2;
        Slicer { finder, recent: vec![vec![0.0; frames]; channels], frames }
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

    fn slice(&self) -> Slice {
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
    fn content(&self, sounding: &[(usize, f32)]) -> Content {
        let (mut tone, mut strongest) = (None, None);
        for &(channel, _) in sounding {
            let Sine { hz, dbfs, purity } = self.finder.strongest(&self.recent[channel]);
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
                let is_lone = sounding.len() == 1 && self.recent.len() > 2;
                return Content::Other { hz: strongest, is_mono: self.is_mono(sounding), is_lone };
            }
        }
        tone.map_or(Content::Silence, |(hz, dbfs)| Content::Tone { hz, dbfs })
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
