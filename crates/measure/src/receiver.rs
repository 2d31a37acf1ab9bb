//! What a broadcast decoder does to a programme, for each tenth of a second.
//!
//! A timeline is asked about any dialnorm and profile afterwards. So it keeps the level and the peak
//! of each of the coder's [`Blocks`], and a report runs the compressor over them.

use std::collections::BTreeMap;

use bs775_core::dsp::{CHUNK, SILENCE, db_to_gain, gain_to_db, power_to_lufs};
use bs775_core::engine::{Observer, Plan, Taps};
use bs775_core::receiver::{Compressor, Detector, Reading};

/// A tenth holds 18.75 blocks, so a place is empty in one tenth of four.
const PLACES: usize = 19;

/// Levels have nine bits and peaks seven, in steps from these floors. A lower peak never needs a
/// cut, and could only hold back a large boost.
const STEP_DB: f64 = 0.3;
const LOWEST_LEVEL_DB: f64 = -120.0;
const LOWEST_PEAK_DB: f64 = -15.0;
const PEAK_BITS: u32 = 7;
const PEAK_MASK: u16 = (1 << PEAK_BITS) - 1;

/// No dialnorm has a lower peak ducked by enough for a finding.
const HOT_DB: f64 = 1.5;

/// How far a block's level usually lies above its loudness.
const LEVEL_OVER_LOUDNESS_DB: f64 = 2.0;
/// How far the worst peak usually lies above the stereo fold's true peak.
const WORST_OVER_TRUE_PEAK_DB: f64 = 1.0;

/// The readings of one tenth, with 0 for none. Saved timelines hold these codes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Blocks(pub(crate) [u16; PLACES]);

impl Blocks {
    /// From the source's K-weighted power, and the true peak of its stereo fold.
    pub(crate) fn estimate(power: f64, peak: f64) -> Blocks {
        let level_db = power_to_lufs(power) + LEVEL_OVER_LOUDNESS_DB;
        let peak_db = gain_to_db(peak) + WORST_OVER_TRUE_PEAK_DB;
        Blocks([encode(Reading { level_db, peak_db }); _])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0 == [0; _]
    }

    pub(crate) fn is_hot(&self) -> bool {
        self.readings().any(|reading| reading.peak_db > HOT_DB)
    }

    /// With those of `earlier` in the places that a pass has not reached.
    pub(crate) fn or(self, earlier: Blocks) -> Blocks {
        Blocks(std::array::from_fn(|at| if self.0[at] == 0 { earlier.0[at] } else { self.0[at] }))
    }

    fn readings(&self) -> impl Iterator<Item = Reading> {
        self.0.into_iter().filter(|&code| code != 0).map(|code| Reading {
            level_db: LOWEST_LEVEL_DB + STEP_DB * f64::from(code >> PEAK_BITS),
            peak_db: match code & PEAK_MASK {
                0 => f64::NEG_INFINITY,
                steps => LOWEST_PEAK_DB + STEP_DB * f64::from(steps),
            },
        })
    }

    /// It must not be empty.
    pub(crate) fn gains(&self, compressor: &mut Compressor) -> Gains {
        let mut gains = Gains { lowest_db: f32::MAX, highest_db: f32::MIN, ..Gains::default() };
        for reading in self.readings() {
            let gain = compressor.step(reading);
            gains.lowest_db = gains.lowest_db.min(gain.db() as f32);
            gains.highest_db = gains.highest_db.max(gain.db() as f32);
            gains.protection_db = gains.protection_db.min(gain.protection_db as f32);
            gains.before += db_to_gain(2.0 * reading.level_db) as f32;
            gains.after += db_to_gain(2.0 * (reading.level_db + gain.db())) as f32;
        }
        gains
    }
}

fn encode(Reading { level_db, peak_db }: Reading) -> u16 {
    let steps = |db: f64, lowest_db: f64| ((db - lowest_db) / STEP_DB).round() as u16;
    let level = steps(level_db, LOWEST_LEVEL_DB).clamp(1, u16::MAX >> PEAK_BITS);
    level << PEAK_BITS | steps(peak_db, LOWEST_PEAK_DB).min(PEAK_MASK)
}

/// The gains of one tenth of a second.
#[derive(Clone, Copy, Debug, Default)]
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
    /// What the tenth's power is multiplied by.
    pub(crate) fn power_ratio(&self) -> f64 {
        if self.before > 0.0 { f64::from(self.after) / f64::from(self.before) } else { 1.0 }
    }
}

/// Reads the blocks of an unbroken run of the source.
pub(crate) struct BlockMeter {
    detector: Detector,
    block_s: f64,
    /// The number of the block in hand. They count from the timeline's zero, as an export's do.
    block: u64,
    tenths: BTreeMap<i64, Blocks>,
}

impl BlockMeter {
    pub(crate) fn new(plan: &Plan, sample_rate: f64, start_s: f64) -> BlockMeter {
        let mut detector = Detector::new(sample_rate);
        detector.set(plan.source, &plan.settings);
        let (start, length) = ((start_s * sample_rate).round() as u64, detector.block_frames());
        let missed = (start % length as u64) as usize;
        for done in (0..missed).step_by(CHUNK) {
            detector.push(CHUNK.min(missed - done), |_| &SILENCE);
        }
        let (block_s, block) = (length as f64 / sample_rate, start / length as u64);
        BlockMeter { detector, block_s, block, tenths: BTreeMap::new() }
    }

    pub(crate) fn follow(&mut self, plan: &Plan) {
        self.detector.set(plan.source, &plan.settings);
    }

    pub(crate) fn take(&mut self, tenth: i64) -> Blocks {
        self.tenths.remove(&tenth).unwrap_or_default()
    }
}

impl Observer for BlockMeter {
    fn observe(&mut self, taps: &Taps<'_>) {
        let mut start = 0;
        while start < taps.frames {
            let frames = self.detector.room().min(taps.frames - start);
            let channel = |speaker| &taps.prepared.channel(speaker)[start..];
            if let Some(reading) = self.detector.push(frames, channel) {
                let middle = 10.0 * (self.block as f64 + 0.5) * self.block_s;
                let Blocks(places) = self.tenths.entry(middle as i64).or_default();
                places[(middle.fract() * PLACES as f64) as usize] = encode(reading);
                self.block += 1;
            }
            start += frames;
        }
    }
}
