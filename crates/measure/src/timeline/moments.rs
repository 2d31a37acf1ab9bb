//! The tenths of a range, brought up to date with the settings, and the windows that end with each.

use std::array::from_fn;
use std::ops::Range;

use bs775_core::engine::Plan;

use super::settings_hash::{Refold, Stale};
use super::store::Timeline;
use crate::meter::{Integration, Interval, LoudnessPoint, Sliding};
use crate::receiver::Blocks;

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

    pub(super) fn curves(&self) -> Curves {
        let window = |powers: Option<[f64; 4]>| from_fn(|mix| powers.map_or(0.0, |it| it[mix]));
        let [momentary, short_term] = self.windows.map(window);
        Curves { momentary, short_term, peaks: self.interval.peak }
    }
}

/// The powers of each mix's windows, and the peaks of the mixes and the programme.
#[derive(Clone, Copy)]
pub(super) struct Curves {
    momentary: [f64; 3],
    short_term: [f64; 3],
    peaks: [f32; 4],
}

impl Curves {
    pub(super) fn higher(self, other: Curves) -> Curves {
        Curves {
            momentary: from_fn(|mix| self.momentary[mix].max(other.momentary[mix])),
            short_term: from_fn(|mix| self.short_term[mix].max(other.short_term[mix])),
            peaks: from_fn(|signal| self.peaks[signal].max(other.peaks[signal])),
        }
    }

    pub(super) fn at(self, time_s: f64) -> LoudnessPoint {
        LoudnessPoint::new(time_s, [self.momentary, self.short_term], self.peaks)
    }
}

/// The whole tenths since the last gap, as far back as a window reaches.
#[derive(Clone)]
struct Recent {
    /// The four powers, and then those that stereo and mono were recorded with.
    powers: Sliding<6>,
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
        let was_full = Integration::ALL.map(|window| self.powers.is_full(window));
        if interval.is_whole() {
            let power =
                |at: usize| interval.power.get(at).unwrap_or_else(|| &recorded.power[at - 3]);
            self.powers.push(from_fn(|at| f64::from(*power(at))));
            self.next_index = index + 1;
        }
        let windows = Integration::ALL.map(|window| {
            let highest = &mut interval.highest[window as usize];
            let [source, stereo, mono] = std::mem::take(highest);
            let mean = self.powers.mean(window)?;
            let change = |mix: usize| (mean[mix] / mean[mix + 3].max(f64::MIN_POSITIVE)) as f32;
            let scaled =
                |highest: f32, mix| if highest > 0.0 { highest * change(mix) } else { 0.0 };
            if was_full[window as usize] {
                *highest = [source, scaled(stereo, 1), scaled(mono, 2)];
            }
            Some(from_fn(|at| mean[at]))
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
        let (refold, doubtful) = (Refold::new(query.plan), self.changes.doubtful());
        let mut recent = Recent { powers: Sliding::new(1), next_index: 0 };
        self.entries(self.tenths(query)).map(move |(index, entry)| {
            let mut interval = entry.interval;
            let stale = refold.apply(&mut interval, entry.hash);
            let stale = doubtful.contains(&index).then_some(Stale::Changed).or(stale);
            recent.moment(index, &entry.interval, interval, stale)
        })
    }

    /// Each tenth that was measured: its start in seconds, its readings and its blocks.
    pub(crate) fn blocks(
        &self,
        query: &Query<'_>,
    ) -> impl Iterator<Item = (f64, Interval, Blocks)> + use<'_> {
        let (refold, origin_s) = (Refold::new(query.plan), self.origin_s());
        self.entries(self.tenths(query)).map(move |(index, entry)| {
            let mut interval = entry.interval;
            refold.apply(&mut interval, entry.hash);
            (origin_s + index as f64 / 10.0, interval, entry.blocks)
        })
    }

    /// One for each tenth that was measured, in order.
    pub fn points(&self, query: &Query<'_>) -> impl Iterator<Item = LoudnessPoint> + use<'_> {
        let origin_s = self.origin_s();
        self.moments(query).map(move |moment| moment.curves().at(origin_s + moment.seconds().end))
    }
}
