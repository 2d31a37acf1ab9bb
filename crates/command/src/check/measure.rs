//! Takes one programme through the meters and the analysis.

use std::path::PathBuf;

use bs775_core::text::clock;
use bs775_measure::analysis::{Code, Finding};
use bs775_measure::line_up::LineUp;
use bs775_measure::report::Outcome;
use bs775_measure::timeline::Query;

use super::args::Args;
use super::stereo_mix::Compare;
use crate::diagnostics::Diagnostics;
use crate::error::Result;
use crate::file::Programme;
use crate::input::Extras;
use crate::job::{FindLineUp, Job, Observe};
use crate::source::Source;

pub(super) fn open(
    args: &Args,
    paths: &[PathBuf],
    programme: Option<&Programme>,
    diagnostics: &mut Diagnostics,
) -> Result<Source> {
    let extras = Extras {
        finds_stereo_mix: true,
        stereo_mix: args.stereo_mix.as_deref(),
        skips_line_up: args.spec.is_some(),
        programme,
    };
    args.input.open_with(paths, &extras, diagnostics)
}

pub(super) fn measure(
    mut source: Source,
    args: &Args,
    diagnostics: &mut Diagnostics,
) -> Result<Outcome> {
    let (plan, sample_rate) = (source.plan.clone(), source.sample_rate);
    let (spec, start_s) = (args.spec.clone(), source.seconds(source.start));
    // Line-up is left out of the figures, but what its ident shows still counts.
    let line_up = source.skips_line_up.then_some(0..source.start);
    let line_up =
        line_up.map(|frames| source.summarise(&plan, frames, &mut Diagnostics::default()));
    let skipped_ident = line_up.transpose()?.and_then(|summary| summary.readings.ident);
    let mut measurement = source.measurement(&plan, args.html.is_some())?.starting_at(start_s);
    let mut observe = Observe::new(&plan, sample_rate, &mut measurement)?;
    let mut listen = FindLineUp::new(&plan, sample_rate);
    let mut compare =
        source.stereo_mix_name().map(|name| Compare::new(name, &source)).transpose()?;
    let mut jobs: Vec<&mut dyn Job> = vec![&mut observe, &mut listen];
    jobs.extend(compare.as_mut().map(|job| job as &mut dyn Job));
    let reading = source.feed(&mut jobs, diagnostics)?;
    diagnostics.warnings_for(&source.name).into_iter().for_each(|it| source.rests_on(it));

    drop(observe);
    let line_up = listen.finish();
    let timeline = measurement.finish(source.seconds(reading.frames));
    let query = Query::whole(&plan, sample_rate.into());
    let end = source.start + reading.frames;
    let mut outcome = Outcome::new(source.name.clone(), &timeline, &query);
    outcome.seconds = source.seconds(source.length.unwrap_or(0).max(end));
    outcome.range = start_s..source.seconds(end);
    (outcome.timecode, outcome.notes) = (source.timecode(), source.basis);
    outcome.keep_ident(skipped_ident);
    for unread in &reading.unread {
        let file =
            if unread.file == outcome.name { String::new() } else { format!("{}: ", unread.file) };
        outcome.note_unmeasured(format!("{file}{unread}"));
    }
    outcome.add_findings(reading.findings(plan.input, sample_rate));
    outcome.add_findings(line_up.map(|line_up| counted(&line_up, &outcome)));
    if let Some(stream) = source.stream {
        outcome.add_stream(stream);
    }
    if let Some(compare) = compare {
        compare.add_to(&mut outcome, spec.as_ref());
    }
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
