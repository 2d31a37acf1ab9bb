//! The loudness and the true peak of one signal, which is all that levelling needs.

use std::ops::Range;

use bs775_core::dsp::{db_to_gain, gain_to_db};
use bs775_core::engine::{Observer, Taps};
use bs775_core::layout::Layout;
use bs775_measure::meter::{Histogram, Integration, Meters, Mode, TruePeakWatch, lufs};

use crate::job::Channels;

const ALL: Range<f64> = 0.0..f64::MAX;

/// As an observer it takes the programme.
pub(super) struct LoudnessWatch {
    meters: Meters,
    peak: TruePeakWatch,
    to_skip: u64,
}

/// A loudness to reach.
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
        LoudnessWatch { meters, peak: TruePeakWatch::new(layout.channels(), 0.0), to_skip }
    }

    pub(super) fn push(&mut self, rows: &[&[f64]]) {
        let skipped = self.to_skip.min(rows[0].len() as u64);
        self.to_skip -= skipped;
        let rows: Channels<_> = rows.iter().map(|row| &row[skipped as usize..]).collect();
        self.peak.scan(rows.iter().copied());
        self.meters.push(&rows);
    }

    pub(super) fn finish(mut self) -> Measured {
        let true_peak_dbtp = gain_to_db(self.peak.finish().map_or(0.0, |peak| peak.value));
        self.meters.finish();
        Measured { powers: self.meters.into_powers(), true_peak_dbtp }
    }
}

impl Observer for LoudnessWatch {
    fn observe(&mut self, taps: &Taps<'_>) {
        let speakers = taps.programme.layout.speakers().iter();
        self.push(&speakers.map(|&it| taps.programme.channel(it)).collect::<Channels<_>>());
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

    /// As it would be after a gain, which moves quiet passages across the absolute gate.
    pub(super) fn integrated_lufs(&self, gain_db: f64) -> Option<f64> {
        self.histogram(Integration::Momentary, gain_db).integrated_lufs()
    }

    pub(super) fn range_lu(&self) -> Option<f64> {
        self.histogram(Integration::ShortTerm, 0.0).range_lu()
    }

    pub(super) fn highest_momentary_lufs(&self) -> Option<f64> {
        self.highest_lufs(Integration::Momentary)
    }

    pub(super) fn highest_short_term_lufs(&self) -> Option<f64> {
        self.highest_lufs(Integration::ShortTerm)
    }

    fn highest_lufs(&self, window: Integration) -> Option<f64> {
        lufs(window.over(self.powers.iter().map(|&power| power.into())).fold(0.0, f64::max))
    }

    fn histogram(&self, window: Integration, gain_db: f64) -> Histogram {
        let gain = db_to_gain(2.0 * gain_db);
        window.histogram(self.powers.iter().map(|&power| gain * f64::from(power)))
    }
}
