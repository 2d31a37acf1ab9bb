//! Takes one programme through the meters and the analysis.

use std::path::PathBuf;

use super::args::Args;
use crate::analysis::{Code, Finding};
use crate::cli::diagnostics::Diagnostics;
use crate::cli::error::{Error, Result};
use crate::cli::job::{Inspect, Observe};
use crate::cli::source::Source;
use crate::line_up::{LineUp, Recogniser};
use crate::report::{Outcome, Timecode};
use crate::spec::Spec;
use crate::text::clock;
use crate::timeline::{FileMeasurement, Query, Summary};

pub(super) fn open(
    args: &Args,
    paths: &[PathBuf],
    diagnostics: &mut Diagnostics,
) -> Result<Source> {
    args.input.open(paths, diagnostics)
}

pub(super) fn measure(
    mut source: Source,
    spec: Option<Spec>,
    diagnostics: &mut Diagnostics,
) -> Result<Outcome> {
    let (name, sample_rate) = (source.name.clone(), source.sample_rate);
    let (layout, settings) = (source.plan.source, source.plan.settings);
    let timecode = source.metadata.time_reference().map(|reference_samples| Timecode {
        reference_samples,
        sample_rate,
        rate: source.metadata.timecode_rate,
    });
    let mut measurement = FileMeasurement::new(&source.plan, sample_rate.into())
        .map_err(|error| Error::new(format!("cannot start the analysis: {error}")))?;
    let mut job = Observe::new(&source.plan, sample_rate, &mut measurement)?;
    let mut recogniser = Recogniser::new(sample_rate, source.plan.input.channels());
    let mut listen = Inspect::new(&source.plan, |channels, _| recogniser.push(channels));
    let plan = source.plan.clone();
    let reading = source.feed(&mut [&mut job, &mut listen], diagnostics)?;
    let seconds = reading.frames as f64 / f64::from(sample_rate);
    let (timeline, query) = (measurement.finish(seconds), Query::whole(&plan, sample_rate.into()));
    let Summary { readings, report, .. } = timeline.summary(&query);
    let mut outcome = Outcome {
        seconds,
        range: 0.0..seconds,
        timecode,
        readings,
        report,
        ..Outcome::new(name, sample_rate, layout, settings)
    };
    timeline.points(&query).for_each(|point| outcome.curves.add(&point));
    let line_up = recogniser.finish().map(|line_up| counted(&line_up, &outcome));
    outcome.add_findings(line_up);
    if let Some(spec) = spec {
        outcome.hold_to(spec, timeline.points(&query));
    }
    Ok(outcome)
}

/// The warning for line-up that was measured with the programme.
fn counted(line_up: &LineUp, outcome: &Outcome) -> Finding {
    let from_s = outcome.range.start;
    let start_s = from_s + line_up.programme_start_s;
    Finding {
        code: Code::LineUp,
        start_s: from_s,
        end_s: from_s + line_up.end_s,
        channels: Vec::new(),
        value: start_s,
        band_hz: None,
        message: format!(
            "The figures include {}. The programme starts at {}.",
            line_up.describe(),
            outcome.time(start_s)
        ),
        advice: format!("Measure from there with --start auto, or --start {}.", clock(start_s, 3)),
    }
}
