//! The loudness and the true peak of one signal, which is all that levelling needs.

use std::ops::Range;

use bs775_core::dsp::{SILENCE, db_to_gain, gain_to_db};
use bs775_core::layout::Layout;
use bs775_measure::meter::{Histogram, Integration, Meters, Mode, TruePeakWatch, lufs};

use super::pipeline::{Chunk, Step};
use crate::error::Result;
use crate::file::Loudness;
use crate::job::Channels;

const ALL: Range<f64> = 0.0..f64::MAX;

/// It takes the last rows of each chunk.
pub(super) struct LoudnessWatch {
    channels: usize,
    meters: Meters,
    peak: TruePeakWatch,
    to_skip: u64,
}

/// A loudness to reach.
#[derive(PartialEq)]
pub(super) struct Target {
    pub(super) lufs: f64,
    /// When someone speaks, in seconds, if only that counts.
    pub(super) speech: Option<Vec<Range<f64>>>,
}

pub(super) struct Measured {
    /// The K-weighted mean square of each tenth of a second.
    powers: Vec<f32>,
    pub(super) true_peak_dbtp: f64,
}

impl LoudnessWatch {
    /// The first `to_skip` frames do not count.
    pub(super) fn new(layout: Layout, sample_rate: u32, to_skip: u64) -> LoudnessWatch {
        let meters = Meters::of_channels(sample_rate.into(), layout, Mode::Powers);
        let channels = layout.channels();
        LoudnessWatch { channels, meters, peak: TruePeakWatch::new(channels, 0.0), to_skip }
    }

    pub(super) fn finish(mut self) -> Measured {
        let true_peak_dbtp = gain_to_db(self.peak.finish().map_or(0.0, |peak| peak.value));
        self.meters.finish();
        Measured { powers: self.meters.into_powers(), true_peak_dbtp }
    }
}

impl Step for LoudnessWatch {
    fn take(&mut self, chunk: &mut Chunk) -> Result<()> {
        let (skipped, all) = (self.to_skip.min(chunk.frames as u64), chunk.rows());
        self.to_skip -= skipped;
        let counted = skipped as usize..chunk.frames;
        let own = all[all.len() - self.channels..].iter();
        let rows: Channels<_> = own
            .map(|&row| &(if row.is_empty() { &SILENCE } else { row })[counted.clone()])
            .collect();
        self.peak.scan(rows.iter().copied());
        self.meters.push(&rows);
        Ok(())
    }
}

impl Measured {
    /// What `target` is compared with, as it would be after a gain.
    pub(super) fn lufs_for(&self, target: &Target, gain_db: f64) -> Option<f64> {
        let mut blocks = Histogram::default();
        self.add_to(&mut blocks, target, gain_db);
        blocks.integrated_lufs()
    }

    /// Adds the blocks that count for `target`, as they would be after a gain.
    pub(super) fn add_to(&self, blocks: &mut Histogram, target: &Target, gain_db: f64) {
        let tenth = |seconds: f64| ((10.0 * seconds).round() as usize).min(self.powers.len());
        let passages =
            target.speech.iter().flatten().chain(target.speech.is_none().then_some(&ALL));
        let powers = passages.flat_map(|at| &self.powers[tenth(at.start)..tenth(at.end)]);
        let gain = db_to_gain(2.0 * gain_db);
        let powers = powers.map(|&power| gain * f64::from(power));
        Integration::Momentary.over(powers).for_each(|power| blocks.add(power));
    }

    fn tenths(&self) -> impl Iterator<Item = f64> {
        self.powers.iter().map(|&power| f64::from(power))
    }

    pub(super) fn integrated_lufs(&self) -> Option<f64> {
        Integration::Momentary.histogram(self.tenths()).integrated_lufs()
    }

    pub(super) fn loudness(&self) -> Loudness {
        let highest = |window: Integration| lufs(window.over(self.tenths()).fold(0.0, f64::max));
        Loudness {
            integrated: self.integrated_lufs(),
            range: Integration::ShortTerm.histogram(self.tenths()).range_lu(),
            true_peak: Some(self.true_peak_dbtp),
            highest_momentary: highest(Integration::Momentary),
            highest_short_term: highest(Integration::ShortTerm),
        }
    }
}
