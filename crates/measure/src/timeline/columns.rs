//! The loudness curves of a whole timeline, ready to be drawn at any zoom.

use std::ops::Range;

use super::moments::{Curves, Query};
use super::store::Timeline;
use crate::meter::LoudnessPoint;

/// The editor and the page both draw these.
pub struct Columns {
    /// The time of interval 0.
    origin_s: f64,
    /// Each measured interval's number and curves.
    intervals: Vec<(i64, Curves)>,
}

impl Columns {
    /// The query's range is ignored.
    pub fn new(timeline: &Timeline, query: &Query<'_>) -> Columns {
        let moments = timeline.moments(&Query { range: None, ..*query });
        let intervals = moments.map(|it| (it.index, it.curves()));
        Columns { origin_s: timeline.origin_s(), intervals: intervals.collect() }
    }

    /// From the first to the last tenth that was measured, in seconds.
    pub fn extent(&self) -> Option<Range<f64>> {
        let time = |index: i64| self.origin_s + index as f64 / 10.0;
        Some(time(self.intervals.first()?.0)..time(self.intervals.last()?.0 + 1))
    }

    /// Cuts `range` into `count` columns, and gives the highest of each curve in each, dated at
    /// the column's middle. `None` where nothing was measured.
    pub fn over(&self, range: Range<f64>, count: usize) -> Vec<Option<LoudnessPoint>> {
        let width_s = (range.end - range.start) / count as f64;
        let place =
            |index: f64| self.intervals.partition_point(|interval| (interval.0 as f64) < index);
        let column = |column: usize| {
            let start_s = range.start + column as f64 * width_s;
            let [first, end] =
                [start_s, start_s + width_s].map(|it| (10.0 * (it - self.origin_s)).floor());
            let tenths = self.intervals.get(place(first)..place(end.max(first + 1.0)))?;
            let highest = tenths.iter().map(|interval| interval.1).reduce(Curves::higher)?;
            Some(highest.at(start_s + width_s / 2.0))
        };
        (0..count).map(column).collect()
    }
}
