//! A chunk of audio with a row for every speaker, and the set of them that the stages share.

use std::ops::{Deref, DerefMut, Index, IndexMut};

use fearless_simd::Level;

use crate::dsp::{Crossover, Row, SILENCE};
use crate::layout::{Speaker, SpeakerSet};

/// A crossover with a channel for every speaker.
pub(super) type SpeakerCrossover = Crossover<{ Speaker::COUNT }>;

#[repr(align(64))]
pub(super) struct Rows(pub(super) [Row; Speaker::COUNT]);

impl Deref for Rows {
    type Target = [Row];

    #[inline]
    fn deref(&self) -> &[Row] {
        &self.0
    }
}

impl DerefMut for Rows {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Row] {
        &mut self.0
    }
}

/// Only the live rows hold samples; the others stand for silence and cost nothing.
pub(super) struct Bus {
    /// Apart from the rest, so that a silent bus takes no page of its own in the CPU's caches.
    pub(super) rows: Box<Rows>,
    pub(super) live: SpeakerSet,
    pub(super) frames: usize,
}

impl Bus {
    pub(super) fn new() -> Bus {
        Bus { rows: Box::new(Rows([SILENCE; _])), live: SpeakerSet::EMPTY, frames: 0 }
    }

    /// Makes it `frames` of silence.
    #[inline]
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

    #[inline]
    pub(super) fn copy_from(&mut self, other: &Bus) {
        self.start(other.frames);
        other
            .live
            .iter()
            .for_each(|speaker| self.overwrite(speaker).copy_from_slice(other.row(speaker)));
    }

    /// Replaces each of `speakers` by its all-pass, and `lows` by their low bands.
    #[inline]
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

/// One of the engine's buses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BusId {
    Input,
    SideChain,
    Generated,
    Source,
    Prepared,
    Programme,
    Audition,
    Heard,
    Spread,
    Output,
    /// Holds nothing from one stage to the next. It stays last, since it gives their number.
    Scratch,
}

/// Every bus, and where the signal at each tap is. A stage with nothing to do copies nothing, so
/// several taps can be on one bus.
pub(super) struct Buses {
    all: [Bus; BusId::Scratch as usize + 1],
    pub(super) source: BusId,
    pub(super) prepared: BusId,
    pub(super) programme: BusId,
    pub(super) feeds: BusId,
}

impl Buses {
    pub(super) fn new() -> Buses {
        let (all, input) = (std::array::from_fn(|_| Bus::new()), BusId::Input);
        Buses { all, source: input, prepared: input, programme: input, feeds: input }
    }

    /// Several buses at once. No stage reads a bus that it also writes, so they all differ.
    #[inline]
    pub(super) fn get<const N: usize>(&mut self, ids: [BusId; N]) -> [&mut Bus; N] {
        let buses = self.all.get_disjoint_mut(ids.map(|id| id as usize));
        buses.expect("a stage names each bus once")
    }

    /// Puts the signal of `from` on `to`, unless they are one, so that it can be changed there.
    #[inline]
    pub(super) fn copy(&mut self, from: BusId, to: BusId) -> BusId {
        if from != to {
            let [from, to] = self.get([from, to]);
            to.copy_from(from);
        }
        to
    }
}

impl Index<BusId> for Buses {
    type Output = Bus;

    #[inline]
    fn index(&self, id: BusId) -> &Bus {
        &self.all[id as usize]
    }
}

impl IndexMut<BusId> for Buses {
    #[inline]
    fn index_mut(&mut self, id: BusId) -> &mut Bus {
        &mut self.all[id as usize]
    }
}
