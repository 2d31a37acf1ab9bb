//! The loudness and the true peak of the programme alone, which is all that levelling needs.

use std::iter::zip;
use std::ops::Range;

use bs775_core::dsp::{Biquad, db_to_gain, flush, gain_to_db, k_weighting};
use bs775_core::engine::{Observer, Plan, Taps};
use bs775_measure::meter::{Histogram, TruePeakWatch, lufs};
use fearless_simd::{Level, dispatch, f64x2, prelude::*};
use fearless_simd_macros::simd;

use crate::job::Channels;

/// The windows of BS.1770 and of EBU Tech 3341's short-term loudness, in tenths of a second.
const MOMENTARY: usize = 4;
const SHORT_TERM: usize = 30;

pub(super) struct LoudnessWatch {
    filters: [Biquad; 2],
    /// Each channel's weight, and the state of its filters.
    channels: Vec<(f64, [[f64; 2]; 2])>,
    peak: TruePeakWatch,
    to_skip: u64,
    tenth_frames: usize,
    /// The frames and the energy of the tenth that is being gathered.
    gathered: (usize, f64),
    powers: Vec<f32>,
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
    pub(super) fn new(plan: &Plan, sample_rate: u32, to_skip: u64) -> LoudnessWatch {
        let layout = plan.programme;
        let at_rest = |&speaker| (layout.loudness_weight(speaker), [[0.0; 2]; 2]);
        LoudnessWatch {
            filters: k_weighting(sample_rate.into()),
            channels: layout.speakers().iter().map(at_rest).collect(),
            peak: TruePeakWatch::new(layout.channels(), 0.0),
            to_skip,
            tenth_frames: (sample_rate as usize + 5) / 10,
            gathered: (0, 0.0),
            powers: Vec::new(),
        }
    }

    pub(super) fn finish(mut self) -> Measured {
        let true_peak_dbtp = gain_to_db(self.peak.finish().map_or(0.0, |peak| peak.value));
        Measured { powers: self.powers, true_peak_dbtp }
    }
}

impl Observer for LoudnessWatch {
    fn observe(&mut self, taps: &Taps<'_>) {
        let mut done = self.to_skip.min(taps.frames as u64) as usize;
        self.to_skip -= done as u64;
        let speakers = taps.programme.layout.speakers().iter();
        let rows: Channels<_> = speakers.map(|&speaker| taps.programme.channel(speaker)).collect();
        self.peak.scan(rows.iter().map(|row| &row[done..]));
        while done < taps.frames {
            let span = done..taps.frames.min(done + self.tenth_frames - self.gathered.0);
            for (rows, channels) in zip(rows.chunks(2), self.channels.chunks_mut(2)) {
                let rows = [rows[0], rows[rows.len() - 1]].map(|row| &row[span.clone()]);
                let mut states = [channels[0].1, channels[channels.len() - 1].1];
                let energies = dispatch!(Level::new(), simd => weighted_energies(simd, &self.filters, &mut states, rows));
                for ((weight, kept), (state, energy)) in zip(channels, zip(states, energies)) {
                    self.gathered.1 += *weight * energy;
                    *kept = state;
                    flush(kept.as_flattened_mut());
                }
            }
            (done, self.gathered.0) = (span.end, self.gathered.0 + span.len());
            if self.gathered.0 == self.tenth_frames {
                self.powers
                    .push((std::mem::take(&mut self.gathered).1 / self.tenth_frames as f64) as f32);
            }
        }
    }
}

/// Of two channels at once, so that each filter works while the other waits for its last result.
#[simd]
fn weighted_energies<S: Simd>(
    simd: S,
    filters: &[Biquad; 2],
    [left, right]: &mut [[[f64; 2]; 2]; 2],
    rows: [&[f64]; 2],
) -> [f64; 2] {
    let pair = |section: usize, part: usize| {
        f64x2::load_array(simd, [left[section][part], right[section][part]])
    };
    let mut states = [[pair(0, 0), pair(0, 1)], [pair(1, 0), pair(1, 1)]];
    let mut energies = f64x2::splat(simd, 0.0);
    for (&one, &other) in zip(rows[0], rows[1]) {
        let shelved = filters[0].step(&mut states[0], f64x2::load_array(simd, [one, other]));
        let weighted = filters[1].step(&mut states[1], shelved);
        energies += weighted * weighted;
    }
    [*left, *right] = [0, 1].map(|side| states.map(|section| section.map(|it| it[side])));
    energies.to_array()
}

impl Measured {
    /// What `target` is compared with, as it would be after a gain.
    pub(super) fn lufs_for(&self, target: &Target, gain_db: f64) -> Option<f64> {
        let Some(speech) = &target.speech else { return self.integrated_lufs(gain_db) };
        let tenth = |seconds: f64| ((10.0 * seconds).round() as usize).min(self.powers.len());
        let spoken = speech.iter().flat_map(|at| &self.powers[tenth(at.start)..tenth(at.end)]);
        Measured { powers: spoken.copied().collect(), ..*self }.integrated_lufs(gain_db)
    }

    /// As it would be after a gain, which moves quiet passages across the absolute gate.
    pub(super) fn integrated_lufs(&self, gain_db: f64) -> Option<f64> {
        self.histogram(MOMENTARY, gain_db).integrated_lufs()
    }

    pub(super) fn range_lu(&self) -> Option<f64> {
        self.histogram(SHORT_TERM, 0.0).range_lu()
    }

    pub(super) fn highest_short_term_lufs(&self) -> Option<f64> {
        lufs(self.windows(SHORT_TERM).fold(0.0, f64::max))
    }

    fn histogram(&self, tenths: usize, gain_db: f64) -> Histogram {
        let (mut histogram, gain) = (Histogram::default(), db_to_gain(2.0 * gain_db));
        self.windows(tenths).for_each(|power| histogram.add(gain * power));
        histogram
    }

    fn windows(&self, tenths: usize) -> impl Iterator<Item = f64> {
        let mean = |window: &[f32]| {
            window.iter().map(|&it| f64::from(it)).sum::<f64>() / window.len() as f64
        };
        self.powers.windows(tenths).map(mean)
    }
}
