//! Samples on their way from the engine's thread to the analysis.

use fearless_simd::{Level, dispatch};

use super::routing::Setup;
use crate::dsp::{CHUNK, narrow};
use crate::engine::{Plan, Taps};
use crate::layout::{Layout, MAX_CHANNELS, Speaker};
use crate::settings::Settings;

const SMALLEST_SAMPLE: f32 = 1e-9;

/// A run of the source's channels, and then of the subwoofer's feed.
pub(crate) struct Block {
    /// As they were at the block's start.
    pub(super) setup: Setup,
    simd: Level,
    has_sub: bool,
    samples: Vec<f32>,
    frames: usize,
}

impl Block {
    pub(crate) fn new(capacity: usize) -> Block {
        let plan = Plan::new(Layout::STEREO, None, &Settings::default());
        let samples = vec![0.0; (MAX_CHANNELS + 1) * capacity.max(CHUNK)];
        Block {
            setup: Setup::new(&plan, 0.0),
            simd: Level::new(),
            has_sub: false,
            samples,
            frames: 0,
        }
    }

    fn capacity(&self) -> usize {
        self.samples.len() / (MAX_CHANNELS + 1)
    }

    pub(crate) fn frames(&self) -> usize {
        self.frames
    }

    pub(crate) fn clear(&mut self) {
        self.frames = 0;
    }

    /// Whether these taps fit, and go on from what is here.
    pub(crate) fn takes(&self, taps: &Taps<'_>, sample_rate: f64) -> bool {
        self.frames == 0
            || (self.frames + taps.frames <= self.capacity()
                && sample_rate == self.setup.sample_rate
                && taps.plan.source.set() == self.setup.source.set())
    }

    /// Copies taps that the block [`takes`](Self::takes).
    pub(crate) fn append(&mut self, taps: &Taps<'_>, sample_rate: f64) {
        if self.frames == 0 {
            self.setup = Setup::new(taps.plan, sample_rate);
            self.has_sub = taps.plan.room.is_some_and(|room| room.has_lfe());
        }
        let source =
            self.setup.source.speakers().iter().map(|&speaker| taps.source.channel(speaker));
        let channels = source.chain(self.has_sub.then(|| taps.feeds.channel(Speaker::Lfe)));
        let capacity = self.capacity();
        for (row, channel) in self.samples.chunks_exact_mut(capacity).zip(channels) {
            dispatch!(self.simd, _ => narrow(channel, &mut row[self.frames..], SMALLEST_SAMPLE));
        }
        self.frames += taps.frames;
    }

    /// Empty for a subwoofer that is not there.
    pub(super) fn row(&self, row: usize) -> &[f32] {
        let is_there = row < self.setup.source.channels() + usize::from(self.has_sub);
        &self.samples[row * self.capacity()..][..if is_there { self.frames } else { 0 }]
    }
}
