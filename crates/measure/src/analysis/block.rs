//! Samples on their way from the engine's thread to the analysis.

use bs775_core::dsp::{CHUNK, narrow};
use bs775_core::engine::{Plan, Taps};
use bs775_core::layout::{Layout, MAX_CHANNELS, Speaker};
use bs775_core::settings::Settings;
use fearless_simd::{Level, dispatch};

use super::routing::Setup;

const SMALLEST_SAMPLE: f32 = 1e-9;

/// A run of the source's channels, and then of the subwoofer's feed.
pub struct Block {
    /// As they were at the block's start.
    pub(super) setup: Setup,
    simd: Level,
    has_sub: bool,
    samples: Vec<f32>,
    frames: usize,
}

impl Block {
    pub fn new(capacity: usize) -> Block {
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

    pub fn frames(&self) -> usize {
        self.frames
    }

    pub fn clear(&mut self) {
        self.frames = 0;
    }

    /// Whether these taps fit, and go on from what is here.
    pub fn takes(&self, taps: &Taps<'_>, sample_rate: f64) -> bool {
        self.frames == 0
            || (self.frames + taps.frames <= self.capacity()
                && sample_rate == self.setup.sample_rate
                && taps.plan.source.set() == self.setup.source.set())
    }

    /// Copies taps that the block [`takes`](Self::takes).
    pub fn append(&mut self, taps: &Taps<'_>, sample_rate: f64) {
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
