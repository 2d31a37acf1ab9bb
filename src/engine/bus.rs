//! A chunk of audio with a row for every speaker.

use fearless_simd::Level;

use crate::dsp::{Crossover, Row, SILENCE};
use crate::layout::{Speaker, SpeakerSet};

/// A crossover with a channel for every speaker.
pub(super) type SpeakerCrossover = Crossover<{ Speaker::COUNT }>;

/// Only the live rows hold samples; the others stand for silence and cost nothing.
#[repr(C, align(64))]
pub(super) struct Bus {
    pub(super) rows: [Row; Speaker::COUNT],
    pub(super) live: SpeakerSet,
    pub(super) frames: usize,
}

impl Bus {
    pub(super) fn new() -> Box<Bus> {
        Box::new(Bus { rows: [SILENCE; Speaker::COUNT], live: SpeakerSet::EMPTY, frames: 0 })
    }

    /// Makes it `frames` of silence.
    pub(super) fn start(&mut self, frames: usize) {
        self.live = SpeakerSet::EMPTY;
        self.frames = frames;
    }

    #[inline]
    pub(super) fn row(&self, speaker: Speaker) -> &[f64] {
        let row = if self.live.contains(speaker) { &self.rows[speaker as usize] } else { &SILENCE };
        &row[..self.frames]
    }

    /// The row, to change it.
    #[inline]
    pub(super) fn row_mut(&mut self, speaker: Speaker) -> &mut [f64] {
        if self.live.contains(speaker) {
            return &mut self.rows[speaker as usize][..self.frames];
        }
        let row = self.overwrite(speaker);
        row.fill(0.0);
        row
    }

    /// The row with whatever it held, to write all of it.
    #[inline]
    pub(super) fn overwrite(&mut self, speaker: Speaker) -> &mut [f64] {
        self.live.insert(speaker);
        &mut self.rows[speaker as usize][..self.frames]
    }

    pub(super) fn copy_from(&mut self, other: &Bus) {
        self.start(other.frames);
        other
            .live
            .iter()
            .for_each(|speaker| self.overwrite(speaker).copy_from_slice(other.row(speaker)));
    }

    /// Replaces each of `speakers` by its all-pass, and `lows` by their low bands.
    pub(super) fn split(
        &mut self,
        crossover: &mut SpeakerCrossover,
        simd: Level,
        speakers: SpeakerSet,
        lows: &mut Bus,
    ) {
        for speaker in speakers.minus(self.live).iter() {
            self.row_mut(speaker);
        }
        (lows.live, lows.frames) = (speakers, self.frames);
        crossover.split(simd, speakers.bits(), &mut self.rows, &mut lows.rows, self.frames);
    }

    /// Multiplies every channel by a gain for each frame.
    pub(super) fn scale(&mut self, gains: &[f64]) {
        for speaker in self.live.iter() {
            self.row_mut(speaker).iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
        }
    }
}
