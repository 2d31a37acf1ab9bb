//! The tenths of a range, brought up to date with the settings, and the windows that end with each.

use std::array::from_fn;
use std::collections::VecDeque;
use std::ops::Range;

use bs775_core::engine::Plan;

use super::settings_hash::{Refold, Stale};
use super::store::{Timeline, WINDOWS};
use crate::meter::{Interval, LoudnessPoint, decibels, lufs};

/// What a reader wants to know.
#[derive(Clone)]
pub struct Query<'a> {
    /// The settings now.
    pub plan: &'a Plan,
    pub sample_rate: f64,
    /// In seconds, to the nearest tenth; `None` for all that was measured.
    pub range: Option<Range<f64>>,
    /// Whether that is the whole programme, so that even a short one is judged as a whole.
    pub is_whole: bool,
}

impl<'a> Query<'a> {
    pub fn whole(plan: &'a Plan, sample_rate: f64) -> Query<'a> {
        Query { plan, sample_rate, range: None, is_whole: true }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub(super) index: i64,
    /// Its `highest` holds only windows that lie in the range and reach into no gap.
    pub(super) interval: Interval,
    pub(super) stale: Option<Stale>,
    /// The powers of the last whole momentary and short-term window, if there is one since a gap.
    pub(super) windows: [Option<[f64; 4]>; 2],
}

impl Moment {
    /// From its first step to its last.
    pub(super) fn seconds(&self) -> Range<f64> {
        let last = u16::BITS - self.interval.steps.leading_zeros();
        let time = |step: u32| (10 * self.index + i64::from(step)) as f64 / 100.0;
        time(self.interval.steps.trailing_zeros().min(last))..time(last)
    }

    /// The powers of both windows of each mix, and then the four peaks.
    pub(super) fn curves(&self) -> [f64; 10] {
        from_fn(|curve| match curve {
            0..6 => self.windows[curve / 3].map_or(0.0, |powers| powers[curve % 3]),
            _ => self.interval.peak[curve - 6].into(),
        })
    }
}

/// From [`Moment::curves`].
pub(super) fn point(time_s: f64, curves: [f64; 10]) -> LoudnessPoint {
    let loudness = |curve: usize| Some(lufs(curves[curve])? as f32);
    let peak = |curve: usize| Some(decibels(curves[curve] as f32)? as f32);
    LoudnessPoint {
        time_s,
        momentary_lufs: [0, 1, 2].map(loudness),
        short_term_lufs: [3, 4, 5].map(loudness),
        true_peak_dbtp: [6, 7, 8].map(peak),
        programme_true_peak_dbtp: peak(9),
    }
}

/// The whole tenths since the last gap, as far back as a window reaches.
#[derive(Clone, Default)]
struct Recent {
    /// Newest first: the four powers, and then those that stereo and mono were recorded with.
    powers: VecDeque<[f64; 6]>,
    next_index: i64,
}

impl Recent {
    fn moment(
        &mut self,
        index: i64,
        recorded: &Interval,
        mut interval: Interval,
        stale: Option<Stale>,
    ) -> Moment {
        if index != self.next_index || interval.steps & 1 == 0 {
            self.powers.clear();
        }
        let before = self.powers.len();
        if interval.is_whole() {
            self.powers.truncate(WINDOWS[1]);
            let power =
                |at: usize| interval.power.get(at).unwrap_or_else(|| &recorded.power[at - 3]);
            self.powers.push_front(from_fn(|at| f64::from(*power(at))));
            self.next_index = index + 1;
        }
        let windows = from_fn(|window| {
            let length = WINDOWS[window];
            // Summed afresh: a running sum would keep the rounding of every loud passage.
            let add = |sum: [f64; 6], power: &[f64; 6]| from_fn(|at| sum[at] + power[at]);
            let sum = self.powers.iter().take(length).fold([0.0; 6], add);
            let change = |mix: usize| (sum[mix] / sum[mix + 3].max(f64::MIN_POSITIVE)) as f32;
            let [source, stereo, mono] = interval.highest[window];
            let scaled =
                |highest: f32, mix| if highest > 0.0 { highest * change(mix) } else { 0.0 };
            let highest = [source, scaled(stereo, 1), scaled(mono, 2)];
            interval.highest[window] = if before >= length { highest } else { [0.0; 3] };
            (self.powers.len() >= length).then(|| from_fn(|at| sum[at] / length as f64))
        });
        Moment { index, interval, stale, windows }
    }
}

impl Timeline {
    /// The time of tenth 0.
    pub(super) fn origin_s(&self) -> f64 {
        self.file_s.as_ref().map_or(0.0, |file| file.start)
    }

    pub(super) fn tenths(&self, query: &Query<'_>) -> Range<i64> {
        let index = |time_s: f64| ((time_s - self.origin_s()) * 10.0).round() as i64;
        query
            .range
            .as_ref()
            .map_or(i64::MIN..i64::MAX, |range| index(range.start)..index(range.end))
    }

    pub(super) fn moments(
        &self,
        query: &Query<'_>,
    ) -> impl Iterator<Item = Moment> + Clone + use<'_> {
        let (refold, mut recent) = (Refold::new(query.plan), Recent::default());
        self.entries(self.tenths(query)).map(move |(index, entry)| {
            let mut interval = entry.interval;
            let stale = refold.apply(&mut interval, entry.hash);
            recent.moment(index, &entry.interval, interval, stale)
        })
    }

    /// One for each tenth that was measured, in order.
    pub fn points(&self, query: &Query<'_>) -> impl Iterator<Item = LoudnessPoint> + use<'_> {
        let origin_s = self.origin_s();
        self.moments(query)
            .map(move |moment| point(origin_s + moment.seconds().end, moment.curves()))
    }
}
