//! The report on the timeline, for the editor and for `FOLD775_REPORT`.

use std::ops::Range;

use bs775_core::engine::Plan;
use bs775_core::layout::Layout;
use bs775_core::settings::{Scope, Setting, Settings};
use bs775_measure::analysis::{Code, Finding};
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
        use Setting::{Dialnorm, Receiver, ReceiverProfile, SideChain};
        let is_left_out = |it: Setting| {
            it.scope() != Scope::Programme
                && !matches!(it, SideChain | Receiver | ReceiverProfile | Dialnorm)
        };
        Basis { input, sample_rate, settings: settings.with_defaults(is_left_out) }
    }
}

pub(crate) struct TimelineReport {
    pub(crate) outcome: Outcome,
    pub(crate) coverage: Coverage,
    /// Whether the user or an export has said where the programme ends.
    pub(crate) has_end: bool,
    pub(crate) can_take_back: bool,
    /// From which time the audio has moved by a ripple edit, and by how much.
    pub(crate) ripple_s: Option<(f64, f64)>,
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
        let range = choices.range.or_else(|| timeline.whole_export());
        let is_whole = has_ended || range.as_ref().is_some_and(is_covered);
        let has_end = range.is_some();
        let mut query = Query { plan: &plan, sample_rate, range, is_whole };
        let mut outcome = Outcome::new("timeline".into(), timeline, &query);
        // As in `check --spec`. Counted, a tone could lift a quiet programme to its target.
        if let Some(programme) =
            after_line_up(&outcome).filter(|_| choices.spec.is_some() && (has_end || has_ended))
        {
            let ident = outcome.readings.ident;
            query.range = Some(programme);
            outcome = Outcome::new("timeline".into(), timeline, &query);
            outcome.keep_ident(ident);
            outcome.notes.push("The line-up ahead of the programme was skipped.".into());
        }
        let coverage = outcome.coverage().clone();
        outcome.sections.push(Box::new(coverage.clone()));
        let (rate, frame_rate) = (sample_rate.round() as u32, timecode.and_then(|it| it.rate));
        outcome.timecode = Timecode::parse(&choices.timecode, rate, frame_rate).ok().or(timecode);
        if let Some(spec) = choices.spec {
            // What has not been played yet has not failed.
            match coverage.covered_s > 0.0 || has_ended {
                true => outcome.hold_to(spec, timeline.points(&query)),
                false => outcome.spec = Some(spec),
            }
        }
        let (can_take_back, ripple_s) = (timeline.can_take_back(), timeline.ripple_s());
        TimelineReport { outcome, coverage, has_end, can_take_back, ripple_s }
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

/// The rest of the outcome's range, if that opens with line-up.
fn after_line_up(outcome: &Outcome) -> Option<Range<f64>> {
    let range = &outcome.range;
    // A tone within the programme has the same code, but names its channels.
    let is_line_up = |it: &&Finding| it.code == Code::LineUp && it.channels.is_empty();
    let start_s = outcome.report.findings.iter().find(is_line_up)?.value;
    range.contains(&start_s).then_some(start_s..range.end)
}
