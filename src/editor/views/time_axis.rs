//! The host's timeline as the axis of a plot.

use std::ops::Range;

use bs775_measure::report::{Outcome, round_step};

use crate::editor::style::Plot;
use crate::measuring::TimelineReport;

const SHORTEST_WHOLE_S: f64 = 60.0;
/// Room for a timecode.
const TICK_POINTS: f64 = 92.0;

/// The programme, with a margin. It grows in steps, so that the curves stand still during play.
pub fn whole(programme: &TimelineReport) -> Range<f64> {
    let chosen = &programme.coverage.range;
    let played = programme.extent().unwrap_or(chosen.clone());
    let range = chosen.start.min(played.start)..chosen.end.max(played.end);
    let length = (range.end - range.start).max(SHORTEST_WHOLE_S);
    let step = round_step(length / 10.0);
    let start = (range.start / step).floor() * step;
    start..(((range.start + length) / step).floor() + 1.0) * step
}

pub fn grid(plot: &Plot, outcome: &Outcome, span: &Range<f64>) {
    let seconds_a_point = (span.end - span.start) / f64::from(plot.area.width());
    let apart_s = TICK_POINTS * seconds_a_point;
    // A label at the very edge would leave the panel.
    let ticks = outcome.ticks(span.start + 0.2 * apart_s..span.end - 0.4 * apart_s, apart_s);
    plot.x_grid(ticks, |seconds| outcome.tick_label(seconds));
}
