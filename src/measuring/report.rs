//! The report on the timeline, for the editor and for `FOLD775_REPORT`.

use std::ops::Range;

use bs775_core::engine::Plan;
use bs775_core::layout::Layout;
use bs775_core::settings::{Scope, Setting, Settings};
use bs775_core::text::clock;
use bs775_measure::meter::LoudnessPoint;
use bs775_measure::report::{Outcome, Timecode};
use bs775_measure::timeline::{Coverage, Query, Timeline};

use super::choices::Choices;

/// The bus and the settings that a report is made for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Basis {
    input: Layout,
    sample_rate: f64,
    settings: Settings,
}

impl Basis {
    pub(crate) fn new(input: Layout, sample_rate: f64, settings: Settings) -> Basis {
        let is_left_out = |it: Setting| it.scope() != Scope::Programme && it != Setting::SideChain;
        Basis { input, sample_rate, settings: settings.with_defaults(is_left_out) }
    }
}

pub(crate) struct TimelineReport {
    pub(crate) outcome: Outcome,
    pub(crate) coverage: Coverage,
}

impl TimelineReport {
    /// `has_ended` says that nothing more will be played.
    pub(super) fn new(
        timeline: &Timeline,
        basis: &Basis,
        choices: Choices,
        timecode: Option<Timecode>,
        has_ended: bool,
    ) -> TimelineReport {
        let Basis { input, sample_rate, settings } = *basis;
        let plan = Plan::new(input, None, &settings);
        let is_covered = |range: &Range<f64>| {
            timeline.covers(range.start + 0.1) && timeline.covers(range.end - 0.1)
        };
        let is_whole = has_ended || choices.range.as_ref().is_some_and(is_covered);
        let query = Query { plan: &plan, sample_rate, range: choices.range, is_whole };
        let mut outcome = Outcome::new("timeline".into(), timeline, &query);
        let coverage = outcome.coverage().clone();
        outcome.sections.push(Box::new(coverage.clone()));
        (outcome.timecode, outcome.notes) = (timecode, notes(&coverage));
        if let Some(spec) = choices.spec {
            // What has not been played yet has not failed.
            match coverage.covered_s > 0.0 || has_ended {
                true => outcome.hold_to(spec, timeline.points(&query)),
                false => outcome.spec = Some(spec),
            }
        }
        TimelineReport { outcome, coverage }
    }

    /// All that was measured, in or out of the programme's range.
    pub(crate) fn extent(&self) -> Option<Range<f64>> {
        self.outcome.curves.extent()
    }

    /// The highest of each curve in each of `count` columns of `range`; `None` in a gap.
    pub(crate) fn columns(&self, range: Range<f64>, count: usize) -> Vec<Option<LoudnessPoint>> {
        self.outcome.curves.over(range, count)
    }
}

fn notes(coverage: &Coverage) -> Vec<String> {
    let length = |range: &Range<f64>| range.end - range.start;
    let mut notes = Vec::new();
    if !coverage.gaps.is_empty() {
        let missing = clock(coverage.gaps.iter().map(length).sum(), 1);
        notes
            .push(format!("{missing} of the range has not been measured, and counts for nothing."));
    }
    if let Some(worst) = coverage.stale.iter().map(|(_, stale)| stale).max() {
        let stale = clock(coverage.stale.iter().map(|(range, _)| length(range)).sum(), 1);
        let subject = worst.subject();
        notes.push(format!(
            "{stale} was measured with other settings. Play it again to update {subject}."
        ));
    }
    notes
}
