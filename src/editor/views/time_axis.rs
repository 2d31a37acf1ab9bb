//! The host's timeline as the axis of a plot.

use std::ops::Range;

use bs775_measure::report::Outcome;

use crate::editor::style::Plot;
use crate::measuring::TimelineReport;

const SHORTEST_WHOLE_S: f64 = 60.0;
/// Room for a timecode.
const TICK_POINTS: f64 = 92.0;
const TICKS_S: [f64; 14] =
    [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0];

/// The programme, with a margin. It grows in steps, so that the curves stand still during play.
pub fn whole(programme: &TimelineReport) -> Range<f64> {
    let chosen = &programme.coverage.range;
    let played = programme.extent().unwrap_or(chosen.clone());
    let range = chosen.start.min(played.start)..chosen.end.max(played.end);
    let length = (range.end - range.start).max(SHORTEST_WHOLE_S);
    let step = tick_for(length / 10.0);
    let start = (range.start / step).floor() * step;
    start..(((range.start + length) / step).floor() + 1.0) * step
}

fn tick_for(seconds: f64) -> f64 {
    let hours = || (seconds / 3600.0).ceil() * 3600.0;
    TICKS_S.into_iter().find(|&tick| tick >= seconds).unwrap_or_else(hours)
}

pub fn grid(plot: &Plot, outcome: &Outcome, span: &Range<f64>) {
    let seconds_a_point = (span.end - span.start) / f64::from(plot.area.width());
    // A second of 23.976 or non-drop 29.97 timecode lasts 1.001 s.
    let rate = outcome.timecode.and_then(|timecode| timecode.rate).filter(|rate| !rate.drop_frame);
    let second = rate.map_or(1.0, |rate| {
        let frames = f64::from(rate.numerator) / f64::from(rate.denominator);
        frames.ceil() / frames
    });
    let tick = tick_for(TICK_POINTS * seconds_a_point) * second;
    // A label at the very edge would leave the panel.
    let margin = 0.4 * TICK_POINTS * seconds_a_point;
    let (first, last) = (span.start + 0.5 * margin, span.end - margin);
    let ticks = (first / tick).ceil() as i64..=(last / tick).floor() as i64;
    plot.x_grid(ticks.map(|count| count as f64 * tick), |seconds| {
        let time = outcome.time(seconds);
        time.strip_suffix(".000").or(time.strip_suffix(".0")).unwrap_or(&time).into()
    });
}
