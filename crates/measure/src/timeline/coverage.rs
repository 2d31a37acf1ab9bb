//! How much of a range the figures rest on.

use std::ops::Range;

use bs775_core::text::clock;
use serde_json::{Value, json};

use super::moments::Moment;
use super::settings_hash::Stale;
use crate::analysis::{Code, Finding};
use crate::report::Section;

/// A range is measured to the nearest tenth, so less than this at either end is no gap.
const SHORTEST_GAP_S: f64 = 0.06;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// The range that was asked for, or else from the first to the last that was measured.
    pub range: Range<f64>,
    pub covered_s: f64,
    /// What has not been played, in order.
    pub gaps: Vec<Range<f64>>,
    /// What was measured with other settings, or may have changed since, in order.
    pub stale: Vec<(Range<f64>, Stale)>,
}

impl Coverage {
    /// The gaps and what is stale, in order. With a few seconds more at each end, playing these
    /// completes the measurement.
    pub fn to_play(&self) -> Vec<Range<f64>> {
        let all = self.gaps.iter().chain(self.stale.iter().map(|(range, _)| range));
        let mut all: Vec<_> = all.cloned().collect();
        all.sort_by(|one, other| one.start.total_cmp(&other.start));
        all
    }

    /// Whether any of these times may have changed since they were measured.
    pub fn is_doubtful(&self, times: Range<f64>) -> bool {
        let reaches = |range: &Range<f64>| range.end > times.start && range.start < times.end;
        self.stale.iter().any(|(range, stale)| *stale == Stale::Changed && reaches(range))
    }

    /// Says so in each finding that other settings have put out of date.
    pub(crate) fn mark_stale(&self, findings: &mut [Finding]) {
        for finding in findings {
            let least = match finding.code {
                Code::FoldOverload
                | Code::FoldCancellation
                | Code::MonoCancellation
                | Code::OverloadProtection => Stale::Peaks,
                Code::LoudnessShift | Code::DialogueMasked => Stale::Folds,
                _ => Stale::Source,
            };
            let reaches = |it: &Range<f64>| it.end > finding.start_s && it.start < finding.end_s;
            if self.stale.iter().any(|it| (least..Stale::Changed).contains(&it.1) && reaches(&it.0))
            {
                finding.message += " This was measured with other settings: play it again.";
            }
        }
    }

    /// Takes the next moment, which is `origin_s` later than its own time.
    pub(super) fn add(&mut self, moment: &Moment, origin_s: f64) {
        let Range { start, end } = moment.seconds();
        let (start, end) = (origin_s + start, origin_s + end);
        if self.covered_s == 0.0 {
            self.range = start..start;
        } else if start > self.range.end {
            self.gaps.push(self.range.end..start);
        }
        self.range.end = end;
        // Counted in steps, so that no rounding builds up.
        let steps =
            (100.0 * self.covered_s).round() + f64::from(moment.interval.steps.count_ones());
        self.covered_s = steps / 100.0;
        match (moment.stale, self.stale.last_mut()) {
            (Some(stale), Some((last, kind))) if *kind == stale && last.end >= start => {
                last.end = end
            }
            (Some(stale), _) => self.stale.push((start..end, stale)),
            (None, _) => {}
        }
    }

    /// After the last moment.
    pub(super) fn extend_to(&mut self, range: Range<f64>) {
        let measured = if self.covered_s > 0.0 { self.range.clone() } else { range.end..range.end };
        let is_gap = |gap: &Range<f64>| gap.end - gap.start >= SHORTEST_GAP_S;
        self.gaps.splice(..0, Some(range.start..measured.start).filter(is_gap));
        self.gaps.extend(Some(measured.end..range.end).filter(is_gap));
        self.range = range;
    }
}

impl Section for Coverage {
    fn json(&self) -> (&'static str, Value) {
        let rounded = |seconds: f64| (seconds * 1000.0).round() / 1000.0;
        let span = |range: &Range<f64>| json!({ "start_s": rounded(range.start), "end_s": rounded(range.end) });
        let stale = self.stale.iter().map(|(range, stale)| {
            let mut span = span(range);
            span["what"] = stale.id().into();
            span
        });
        let (gaps, stale): (Value, Value) = (self.gaps.iter().map(span).collect(), stale.collect());
        ("timeline", json!({ "covered_s": rounded(self.covered_s), "gaps": gaps, "stale": stale }))
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let whole = clock(self.range.end - self.range.start, 1);
        vec![("Measured", format!("{} of {whole}", clock(self.covered_s, 1)))]
    }
}
