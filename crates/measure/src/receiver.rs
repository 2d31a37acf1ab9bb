//! What a broadcast decoder does to a programme, for each tenth of a second.
//!
//! A file's gains come from its samples. A plugin's timeline keeps no samples, and is asked about
//! any dialnorm and profile afterwards, so its gains are estimated from the tenths that it keeps.

use bs775_core::dsp::{db_to_gain, gain_to_db, power_to_lufs};
use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::receiver::{BLOCK_S, Compressor, Detector, Reading, ReceiverGain};
use bs775_core::settings::Setting;

/// How far a block's level usually lies above its loudness.
const LEVEL_OVER_LOUDNESS_DB: f64 = 2.0;
/// How far the worst peak usually lies above the stereo fold's true peak.
const WORST_OVER_TRUE_PEAK_DB: f64 = 1.0;

/// The gains of one tenth of a second.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gains {
    pub(crate) lowest_db: f32,
    pub(crate) highest_db: f32,
    /// The most that overload protection took: zero or negative.
    pub(crate) protection_db: f32,
    /// The weighted power of its blocks, before and after their gains.
    before: f32,
    after: f32,
}

impl Gains {
    const NONE: Gains = Gains {
        lowest_db: f32::INFINITY,
        highest_db: f32::NEG_INFINITY,
        protection_db: 0.0,
        before: 0.0,
        after: 0.0,
    };

    fn add(&mut self, level_db: f64, gain: ReceiverGain) {
        self.lowest_db = self.lowest_db.min(gain.db() as f32);
        self.highest_db = self.highest_db.max(gain.db() as f32);
        self.protection_db = self.protection_db.min(gain.protection_db as f32);
        self.before += db_to_gain(2.0 * level_db) as f32;
        self.after += db_to_gain(2.0 * (level_db + gain.db())) as f32;
    }

    /// What the tenth's power is multiplied by.
    pub(crate) fn power_ratio(&self) -> f64 {
        if self.before > 0.0 { f64::from(self.after) / f64::from(self.before) } else { 1.0 }
    }
}

/// Measures the gains of an unbroken run of the source.
pub(crate) struct ReceiverMeter {
    detector: Detector,
    compressor: Compressor,
    block_s: f64,
    blocks: u64,
    pub(crate) tenths: Vec<Gains>,
}

impl ReceiverMeter {
    /// `None` while `receiver` is off.
    pub(crate) fn new(plan: &Plan, sample_rate: f64) -> Option<ReceiverMeter> {
        plan.settings.is_on(Setting::Receiver).then(|| {
            let mut detector = Detector::new(sample_rate);
            detector.set(plan.source, &plan.settings);
            let block_s = detector.block_frames() as f64 / sample_rate;
            let compressor = Compressor::new(&plan.settings);
            ReceiverMeter { detector, compressor, block_s, blocks: 0, tenths: Vec::new() }
        })
    }
}

impl Observer for ReceiverMeter {
    fn observe(&mut self, taps: &Taps<'_>) {
        let mut start = 0;
        while start < taps.frames {
            let frames = self.detector.room().min(taps.frames - start);
            let channel = |speaker| &taps.prepared.channel(speaker)[start..];
            if let Some(reading) = self.detector.push(frames, channel) {
                let tenth = (10.0 * (self.blocks as f64 + 0.5) * self.block_s) as usize;
                self.tenths.resize(tenth + 1, Gains::NONE);
                self.tenths[tenth].add(reading.level_db, self.compressor.step(reading));
                self.blocks += 1;
            }
            start += frames;
        }
    }
}

/// Overload protection in the next tenth, from the source's K-weighted power and the true peak of
/// its stereo fold.
pub(crate) fn estimate_protection_db(compressor: &mut Compressor, power: f64, peak: f64) -> f64 {
    let reading = Reading {
        level_db: power_to_lufs(power) + LEVEL_OVER_LOUDNESS_DB,
        peak_db: gain_to_db(peak) + WORST_OVER_TRUE_PEAK_DB,
    };
    let blocks = 0..(0.1 / BLOCK_S).round() as usize;
    blocks.map(|_| compressor.step(reading).protection_db).fold(0.0, f64::min)
}
